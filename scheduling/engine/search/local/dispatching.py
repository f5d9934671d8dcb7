"""Building the list anew by a dispatching rule, which keeps machines busy with urgent work."""

from math import inf

from scheduling.engine.compiler import kernel
from scheduling.engine.network import NEVER
from scheduling.engine.schedule.decoder import move_in_list
from scheduling.engine.schedule.placing import fit
from scheduling.engine.schedule.readiness import find_ready
from scheduling.engine.search.local.backward import start_to_end_by, wanted_by
from scheduling.engine.search.local.evaluation import (
    MOST_OPTIONS,
    decode_next,
    option_energy,
    work_energy,
)
from scheduling.engine.search.local.journal import renumber, take_option, touch_position
from scheduling.engine.search.local.sizing import allows
from scheduling.engine.search.local.state import ListedTask, SearchState, TaskOption


@kernel
def set_due_dates(search: SearchState) -> None:
    """Each task's latest times if it had the plant to itself, less an allowance for queueing."""
    for position in range(len(search.order) - 1, -1, -1):
        task = search.order[position]
        task.latest_end = task.end if task.fixed else wanted_by(search, task, False)
        task.latest_start = task.start if task.fixed else start_to_end_by(task, task.latest_end)
        if task.mode.uses and not task.fixed and task.latest_start < NEVER:
            task.latest_start = task.mode.time.subtract(task.latest_start, search.rule.allowance)


@kernel
def sort_by_urgency(search: SearchState) -> None:
    """Shell's sort."""
    order, gap = search.order, len(search.order)
    touch_position(search, 0)
    touch_position(search, len(order) - 1)
    while gap > 1:
        gap = gap // 3 + 1 if gap > 2 else 1
        for i in range(gap + 1, len(order)):
            task, place = order[i], i
            while place > gap and urgency(search, order[place - gap]) > urgency(search, task):
                order[place], place = order[place - gap], place - gap
            order[place] = task
    renumber(search, 0)


@kernel
def urgency(search: SearchState, task: ListedTask) -> float:
    """Lower is more urgent. Work that is given or takes no resource comes as soon as it can."""
    if task.fixed or not task.mode.uses:
        return -1.0 * NEVER if not task.inputs and not task.predecessors else task.latest_start
    tick = min(task.latest_start, search.site.horizon)
    return tick + search.rule.patience * task.work


@kernel
def dispatch(search: SearchState, end: int) -> bool:
    """Places the list up to this position. False if its tasks wait for each other in a circle."""
    search.repairs_left, search.pulls = len(search.order) * 50, True
    while search.placed < end:
        chosen = next_task(search) if search.placed else search.order[0]
        move_in_list(search, chosen.position, search.placed)
        if not decode_next(search):
            return False
    return True


@kernel
def next_task(search: SearchState) -> ListedTask:
    """Of the most urgent few, the one that can start soonest, counting its urgency and cost."""
    order, first, rule = search.order, search.placed, search.rule
    chosen, least = order[first], inf
    chosen_option = chosen.option
    for position in range(first, min(len(order), first + rule.candidates)):
        task = order[position]
        if find_ready(task, first):
            continue
        if task.fixed or not task.mode.uses:
            return task
        delay, own = rule.urgency * urgency(search, task), task.option
        for i in range(min(len(task.options), MOST_OPTIONS)):
            option = task.options[
                (i + first * (len(task.options) > MOST_OPTIONS)) % len(task.options)
            ]
            if soonest(search, task, option) + delay < least and is_alike(task, own, option):
                take_option(task, option)
                task.lenient, search.steps = False, search.steps + 1
                if fit(search.site, task, task.ready):
                    value = task.start + delay + rule.thrift * extra_energy(search, task, own)
                    if value < least:
                        chosen, chosen_option, least = task, option, value
        take_option(task, own)
    take_option(chosen, chosen_option)
    return chosen


@kernel
def is_alike(task: ListedTask, own: TaskOption, option: TaskOption) -> bool:
    return option.variant == own.variant and allows(option.sizes, task.quantity)


@kernel
def soonest(search: SearchState, task: ListedTask, option: TaskOption) -> int:
    free = search.site.timelines[option.machine].queue_end if option.machine >= 0 else 0
    return max(task.ready, free)


@kernel
def extra_energy(search: SearchState, task: ListedTask, own: TaskOption) -> float:
    """Of the option as it has been fitted, beyond the least that any of the task's has."""
    least = inf
    for i in range(min(len(task.options), MOST_OPTIONS)):
        if task.options[i].variant == own.variant:
            least = min(least, work_energy(search, task, task.options[i]))
    return max(0.0, option_energy(search, task) - least)
