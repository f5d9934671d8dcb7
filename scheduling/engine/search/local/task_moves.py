"""Moves that change when and where tasks are done. Each is false if it finds nothing to try."""

from scheduling.engine.compiler import kernel
from scheduling.engine.search.local.chains import move_before
from scheduling.engine.search.local.chance import below, coin, distance, offset, uniform
from scheduling.engine.search.local.evaluation import is_open
from scheduling.engine.search.local.journal import (
    position_at,
    shift,
    take_option,
    touch,
    touch_lot,
)
from scheduling.engine.search.local.lots import (
    moment_of,
    move_transfer,
    place_of,
    resize,
    sequence_of,
)
from scheduling.engine.search.local.state import ListedTask, LotTransfer, SearchState

REPEGGING_SHARE = 0.7
"""Of the moves in time that also change the task's turn for its materials and its orders."""
SORTED_TASKS = 40


@kernel
def shift_task(search: SearchState, task: ListedTask) -> bool:
    """To another place in the list, which changes who has a shared resource first."""
    step = offset(search, len(search.machines) if coin(search) else 4.0)
    search.pulls = step < 0
    shift(search, task, task.position + step)
    return True


@kernel
def overtake_blocker(search: SearchState, task: ListedTask) -> bool:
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
def sort_by_start(search: SearchState, task: ListedTask) -> bool:
    """A stretch of the list, since the other moves take it to be in order of time."""
    order, first = search.order, task.position
    for i in range(first + 1, min(first + SORTED_TASKS, len(search.order))):
        place = i
        while place > first and order[place - 1].kept_start > order[i].kept_start:
            place -= 1
        if place < i:
            shift(search, order[i], place)
    search.pulls, search.reorders = True, True
    return True


@kernel
def change_option(search: SearchState, task: ListedTask) -> bool:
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
def shift_lot(search: SearchState, task: ListedTask) -> bool:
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
def repeg(search: SearchState, task: ListedTask, ticks: int) -> None:
    """Gives a task that moves by this much the turns that then are its own."""
    for transfer in task.inputs:
        overtake(search, transfer, ticks)
    for transfer in task.outputs:
        overtake(search, transfer, ticks)


@kernel
def overtake(search: SearchState, transfer: LotTransfer, ticks: int) -> None:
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
