"""Moves that give tasks other neighbours on a machine. Each is false if it finds nothing to try.

Most are ruled out by their changeovers and their work alone, before anything is decoded.
"""

from math import inf

from scheduling.engine.compiler import kernel
from scheduling.engine.instance.changeover_table import FORBIDDEN
from scheduling.engine.search.local.chains import move_before
from scheduling.engine.search.local.chance import below, coin, distance, uniform
from scheduling.engine.search.local.evaluation import work_energy
from scheduling.engine.search.local.journal import (
    position_at,
    reach,
    shift,
    take_option,
    touch,
)
from scheduling.engine.search.local.sizing import allows
from scheduling.engine.search.local.state import ListedTask, Machine, SearchState, TaskOption
from scheduling.engine.search.local.task_moves import REPEGGING_SHARE, repeg

NEARBY = 24
"""Places on a machine within which a task looks for one with its setup."""
CHAINED_SHARE = 0.7
"""Of the moves that leave the order on all other machines as it is."""


@kernel
def option_on(search: SearchState, task: ListedTask, machine: int) -> TaskOption | None:
    """One for that machine with the same materials; its own, if that is where it is."""
    if task.option.machine == machine:
        return task.option
    count = len(task.options)
    first = below(search, count)
    for i in range(first, first + count):
        option = task.options[i if i < count else i - count]
        if option.machine == machine and option.variant == task.option.variant:
            return option if allows(option.sizes, task.quantity) else None
    return None


@kernel
def place_near(search: SearchState, task: ListedTask, option: TaskOption) -> int:
    """A place on the option's machine: near the task's time, or beside a task with its setup."""
    tasks = search.machines[option.machine].tasks
    low, high = 0, len(tasks)
    while low < high:
        middle = (low + high) >> 1
        if tasks[middle].kept_start < task.kept_start:
            low = middle + 1
        else:
            high = middle
    step = 1 if coin(search) else -1
    far = distance(search, 1.5 if below(search, 4) else len(tasks) / 4)
    place = low + (far - 1) * step
    if option.machine == task.option.machine:
        place = task.place_on_machine + far * step + (step > 0)
    if option.mode.setup_on and coin(search):
        for i in range(place, place + NEARBY * step, step):
            if 0 <= i < len(tasks) and tasks[i].mode.setup_number == option.mode.setup_number:
                return i + below(search, 2)
    return min(max(place, 0), len(tasks))


@kernel
def changeover(
    search: SearchState, option: TaskOption, machine: Machine, place: int, new: int
) -> float:
    """The energy of changing to a setup after the task before this place."""
    if place and not machine.tasks[place - 1].mode.setup_on:
        return 0.0
    old = machine.tasks[place - 1].mode.setup_number if place else machine.first_setup
    return transition(search, option, old, new)


@kernel
def transition(search: SearchState, option: TaskOption, old: int, new: int) -> float:
    line, weights = option.mode.setup_on, search.weights
    if not (line and line.changeovers):
        return 0.0
    position = line.changeovers.between(old, new)
    if position == FORBIDDEN:
        return weights.fault
    rule = line.changeovers.transitions[position]
    rate = line.hourly_cost * search.site.tick_hours + search.site.changeover_rate
    return weights.cost * (rule.cost + rate * rule.work) + weights.changeover * rule.work


@kernel
def detour(
    search: SearchState, first: TaskOption, last: TaskOption, place: int, following: int
) -> float:
    """The changeover energy of a block that stands between the tasks around these places."""
    if not (first.mode.setup_on and last.mode.setup_on):
        return 0.0
    machine = search.machines[first.machine]
    energy = changeover(search, first, machine, place, first.mode.setup_number)
    if following < len(machine.tasks) and machine.tasks[following].mode.setup_on:
        new = machine.tasks[following].mode.setup_number
        energy += transition(search, last, last.mode.setup_number, new)
        energy -= changeover(search, first, machine, place, new)
    return energy


@kernel
def is_hopeless(search: SearchState, task: ListedTask, rise: float) -> bool:
    """Whether a move is not worth decoding, since its changeovers and work alone rule it out.

    Only a task that makes something late may pay more than the limit for being elsewhere.
    """
    freed = task.kept_end - task.kept_start + task.into.work * task.into.needed
    hope = min(search.kept_distress, search.weights.frontier * task.pressure * freed)
    return rise > search.limit + (hope if search.holding == 0 else inf)


@kernel
def block_length(search: SearchState, task: ListedTask) -> int:
    """One task, a few, or the run of tasks with its setup."""
    tasks, first = search.machines[task.option.machine].tasks, task.place_on_machine
    kind, length = below(search, 4 if task.mode.setup_on else 12), 1
    if kind == 0:
        return min(1 + distance(search, 1.5), len(tasks) - first)
    while kind == 1 and task.mode.setup_on and first + length < len(tasks):
        if tasks[first + length].mode.setup_number != task.mode.setup_number:
            break
        length += 1
    return length


@kernel
def insert_block(search: SearchState, task: ListedTask) -> bool:
    """Puts the task, and perhaps some that follow it, elsewhere on its machine or on another."""
    head = task.options[below(search, len(task.options))] if below(search, 3) else task.option
    if task.place_on_machine < 0 or head.machine < 0 or search.machines[head.machine].shut:
        return False
    source, first = search.machines[task.option.machine].tasks, task.place_on_machine
    place, end = place_near(search, task, head), first + block_length(search, task)
    if head.machine == task.option.machine and first <= place <= end:
        return False
    rise, options = 0.0, search.options
    options.clear()
    for i in range(first, end):
        option = head if i == first else option_on(search, source[i], head.machine)
        if not (option and option.variant == source[i].option.variant):
            return False
        if option is not source[i].option:
            rise += work_energy(search, source[i], option)
            rise -= work_energy(search, source[i], source[i].option)
        options.append(option)
    rise += detour(search, head, options[end - first - 1], place, place)
    rise -= detour(search, task.option, source[end - 1].option, first, end)
    if is_hopeless(search, task, rise) or not allows(head.sizes, task.quantity):
        return False
    relocate(search, source, first, place)
    return True


@kernel
def relocate(search: SearchState, source: list[ListedTask], first: int, place: int) -> None:
    """Lists tasks between their new neighbours, with the options in `search.options`."""
    task, target = source[first], search.machines[search.options[0].machine].tasks
    low = target[place - 1].position + 1 if place else search.head
    high = target[place].position if place < len(target) else len(search.order)
    tick = target[place - 1].kept_end if place else 0
    if place < len(target) and target[place].kept_start < task.kept_start:
        tick = max(tick, target[place].kept_start)
    else:
        tick = max(tick, task.ready if coin(search) else task.kept_start)
    anchor = min(max(position_at(search, tick), low), high)
    search.pulls, repegs = anchor <= task.position, uniform(search) < REPEGGING_SHARE
    ticks, chained = tick - task.kept_start, uniform(search) < CHAINED_SHARE
    for i in range(len(search.options)):
        task = source[first + i]
        touch(search, task)
        take_option(task, search.options[i])
        if chained:
            move_before(search, task, anchor)
        else:
            shift(search, task, anchor - (task.position < anchor))
        anchor = task.position + 1
        if repegs:
            repeg(search, task, ticks)
    if place < len(target):
        reach(search, target[place])


@kernel
def swap_tasks(search: SearchState, task: ListedTask) -> bool:
    """With one that is near in time, on its machine or on another."""
    mine = task.options[below(search, len(task.options))] if below(search, 4) else task.option
    if task.place_on_machine < 0 or mine.machine < 0 or mine.variant != task.option.variant:
        return False
    tasks, own = search.machines[mine.machine].tasks, task.place_on_machine
    place = place_near(search, task, mine) - below(search, 2)
    if not 0 <= place < len(tasks) or (
        tasks[place].option.machine == task.option.machine and abs(place - own) < 2
    ):
        return False
    other = tasks[place]
    theirs = option_on(search, other, task.option.machine)
    if not (theirs and allows(mine.sizes, task.quantity)):
        return False
    rise = replacing(search, other, task, mine) + replacing(search, task, other, theirs)
    if is_hopeless(search, task, rise) and is_hopeless(search, other, rise):
        return False
    position, ticks = task.position, other.kept_start - task.kept_start
    touch(search, other)
    shift(search, task, other.position)
    shift(search, other, position)
    take_option(task, mine)
    take_option(other, theirs)
    if uniform(search) < REPEGGING_SHARE:
        repeg(search, task, ticks)
        repeg(search, other, -ticks)
    search.pulls = coin(search)
    return True


@kernel
def replacing(search: SearchState, old: ListedTask, new: ListedTask, option: TaskOption) -> float:
    """The changeover and work energy that it adds to put one task in the place of another."""
    place = old.place_on_machine
    rise = detour(search, option, option, place, place + 1) + work_energy(search, new, option)
    rise -= detour(search, old.option, old.option, place, place + 1)
    return rise - work_energy(search, old, old.option)
