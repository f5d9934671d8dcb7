"""Moves that change when and where tasks are done. Each is false if it finds nothing to try."""

from math import inf

from scheduling.engine.compiler import kernel
from scheduling.engine.instance.changeover_table import FORBIDDEN
from scheduling.engine.search.local.chains import move_before
from scheduling.engine.search.local.evaluation import is_open
from scheduling.engine.search.local.chance import below, coin, distance, offset, uniform
from scheduling.engine.search.local.journal import (
    position_at,
    reach,
    shift,
    take_option,
    touch,
    touch_lot,
    window_end,
)
from scheduling.engine.search.local.lots import (
    moment_of,
    move_transfer,
    place_of,
    resize,
    sequence_of,
)
from scheduling.engine.search.local.sizing import allows
from scheduling.engine.search.local.state import ListedTask, LotTransfer, Machine, Option, Search

REPEGGING_SHARE = 0.7
"""Of the moves in time that also change the task's turn for its materials and its orders."""
NEARBY = 24
"""Places on a machine within which a task looks for one with its setup."""
SORTED_TASKS = 40


@kernel
def shift_task(search: Search, task: ListedTask) -> bool:
    """To another place in the list, which changes who has a shared resource first."""
    step = offset(search, len(search.machines) if coin(search) else 4.0)
    search.pulls = step < 0
    shift(search, task, task.position + step)
    return True


@kernel
def overtake_blocker(search: Search, task: ListedTask) -> bool:
    """Reverses an arc of a critical path, or takes the task past a few more of them."""
    other = task.blocker
    if not (other and task.pressure):
        return False
    search.pulls = coin(search)
    for _ in range(distance(search, 1.0) - 1):
        other = other.blocker or other
    if other.fixed or other.position < search.head:
        return False
    mover, anchor = (task if search.pulls else other), other.position
    ticks = other.kept_start - task.kept_start if search.pulls else task.kept_end - other.kept_end
    touch(search, other)
    touch(search, task)
    move_before(search, mover, anchor if search.pulls else task.position + 1)
    if uniform(search) < REPEGGING_SHARE:
        repeg(search, mover, ticks)
    return True


@kernel
def sort_by_start(search: Search, task: ListedTask) -> bool:
    """A stretch of the list, since the other moves take it to be in order of time."""
    order, first = search.order, task.position
    for i in range(first + 1, min(first + SORTED_TASKS, window_end(search))):
        place = i
        while place > first and order[place - 1].kept_start > order[i].kept_start:
            place -= 1
        if place < i:
            shift(search, order[i], place)
    search.pulls, search.reorders = True, True
    return True


@kernel
def change_option(search: Search, task: ListedTask) -> bool:
    """Where it brings other materials, a second task of the lot may make room for them."""
    lot = task.lot
    for _ in range(2):
        option = task.options[below(search, len(task.options))]
        if option is task.option or not is_open(search, option, task.quantity):
            break
        same_materials = option.variant == task.option.variant
        touch(search, task)
        take_option(task, option)
        if not same_materials:
            resize(search, lot, lot.size)
        if same_materials or coin(search):
            break
        task = lot.tasks[below(search, len(lot.tasks))]
    search.pulls = True
    return search.last_changed >= 0


@kernel
def shift_lot(search: Search, task: ListedTask) -> bool:
    """All its tasks by about the same time, each to the machine that is then best."""
    lot = task.lot
    length = task.kept_end - task.kept_start + 1
    ticks = int(length * offset(search, 3.0) * uniform(search))
    slack = task.latest_end - task.kept_end
    if coin(search) and abs(slack) < search.site.horizon:
        ticks = int(slack * 1.5 * uniform(search))
    if not lot.proposed or len(lot.tasks) > SORTED_TASKS:
        return False
    touch_lot(search, lot)
    if search.blocked:
        return True
    search.pulls, repegs = ticks < 0, uniform(search) < REPEGGING_SHARE
    for each in lot.tasks:
        if not each.fixed:
            shift(search, each, position_at(search, each.kept_start + ticks))
            each.undecided = True
            if repegs:
                repeg(search, each, ticks)
    return True


@kernel
def repeg(search: Search, task: ListedTask, ticks: int) -> None:
    """Gives a task that moves by this much the turns that then are its own."""
    for transfer in task.inputs:
        overtake(search, transfer, ticks)
    for transfer in task.outputs:
        overtake(search, transfer, ticks)


@kernel
def overtake(search: Search, transfer: LotTransfer, ticks: int) -> None:
    sequence = sequence_of(transfer)
    if not transfer.amount or len(sequence) < 2:
        return
    old = place = place_of(transfer)
    tick = moment_of(transfer) + ticks
    while ticks < 0 and place and moment_of(sequence[place - 1]) > tick:
        place -= 1
    while ticks > 0 and place + 1 < len(sequence) and moment_of(sequence[place + 1]) < tick:
        place += 1
    if place != old:
        move_transfer(search, transfer, place)


@kernel
def option_on(search: Search, task: ListedTask, machine: int) -> Option | None:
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
def place_near(search: Search, task: ListedTask, option: Option) -> int:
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
def changeover(search: Search, option: Option, machine: Machine, place: int, new: int) -> float:
    """The energy of changing to a setup after the task before this place."""
    if place and not machine.tasks[place - 1].mode.setup_on:
        return 0.0
    old = machine.tasks[place - 1].mode.setup_number if place else machine.first_setup
    return transition(search, option, old, new)


@kernel
def transition(search: Search, option: Option, old: int, new: int) -> float:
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
def detour(search: Search, first: Option, last: Option, place: int, following: int) -> float:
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
def work_energy(search: Search, task: ListedTask, option: Option) -> float:
    mode, weights = option.mode, search.weights
    work = 0 if task.runs else mode.work(task.quantity)
    energy = weights.effort * work + weights.rank * mode.rank * task.quantity
    return energy + weights.cost * mode.cost(task.quantity, work, task.runs)


@kernel
def is_hopeless(search: Search, task: ListedTask, rise: float) -> bool:
    """Whether a move is not worth decoding, since its changeovers and work alone rule it out.

    Only a task that makes something late may pay more than the limit for being elsewhere.
    """
    freed = task.kept_end - task.kept_start + task.into.work * task.into.needed
    hope = min(search.kept_distress, search.weights.hope * task.pressure * freed)
    return rise > search.limit + (hope if search.holding == 0 else inf)


@kernel
def block_length(search: Search, task: ListedTask) -> int:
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
def insert_block(search: Search, task: ListedTask) -> bool:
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
def relocate(search: Search, source: list[ListedTask], first: int, place: int) -> None:
    """Lists tasks between their new neighbours, with the options in `search.options`."""
    task, target = source[first], search.machines[search.options[0].machine].tasks
    low = target[place - 1].position + 1 if place else search.head
    high = target[place].position if place < len(target) else window_end(search)
    tick = target[place - 1].kept_end if place else 0
    if place < len(target) and target[place].kept_start < task.kept_start:
        tick = max(tick, target[place].kept_start)
    else:
        tick = max(tick, task.ready if coin(search) else task.kept_start)
    anchor = min(max(position_at(search, tick), low), high)
    search.pulls, repegs = anchor <= task.position, uniform(search) < REPEGGING_SHARE
    ticks, chained = tick - task.kept_start, uniform(search) < search.weights.x1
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
def swap_tasks(search: Search, task: ListedTask) -> bool:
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
def replacing(search: Search, old: ListedTask, new: ListedTask, option: Option) -> float:
    """The changeover and work energy that it adds to put one task in the place of another."""
    place = old.place_on_machine
    rise = detour(search, option, option, place, place + 1) + work_energy(search, new, option)
    rise -= detour(search, old.option, old.option, place, place + 1)
    return rise - work_energy(search, old, old.option)
