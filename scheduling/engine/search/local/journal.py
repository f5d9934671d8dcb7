"""Noting what a trial changes. A task is taken off the site before anything about it changes."""

from scheduling.engine.compiler import kernel
from scheduling.engine.schedule.decoder import move_in_list, rewind
from scheduling.engine.schedule.tasks import BEYOND, UNLISTED
from scheduling.engine.search.local.state import (
    ListedTask,
    SearchInventory,
    SearchLot,
    SearchState,
    TaskOption,
)


@kernel
def touch_position(search: SearchState, position: int) -> None:
    if position < search.placed:
        rewind(search, position)
    search.first_changed = min(search.first_changed, position)
    search.last_changed = max(search.last_changed, position)


@kernel
def touch(search: SearchState, task: ListedTask) -> None:
    search.blocked = search.blocked or task.position < search.frozen or task.position == BEYOND
    if task.position < BEYOND:
        touch_position(search, task.position)
        if task.mode.setup_on and task.kept_option.machine >= 0:
            tasks = search.machines[task.kept_option.machine].tasks
            if 0 <= task.place_on_machine < len(tasks) - 1:
                reach(search, tasks[task.place_on_machine + 1])


@kernel
def notice(search: SearchState, task: ListedTask) -> None:
    """Like `touch`, for a task that does not itself change, and so may stay on the site."""
    if task.position < search.frozen:
        search.blocked = True
    else:
        touch(search, task)


@kernel
def is_within_reach(search: SearchState, lot: SearchLot) -> bool:
    for task in lot.tasks:
        if task.position < search.frozen or task.position == BEYOND:
            return False
    return True


@kernel
def reach(search: SearchState, task: ListedTask) -> None:
    """Puts the trial's verdict off until this task is placed, whose changeover may be another."""
    if task.position < len(search.order):
        search.last_changed = max(search.last_changed, task.position)


@kernel
def note_lot(search: SearchState, lot: SearchLot) -> None:
    if not lot.changed:
        lot.changed = True
        search.changed_lots.append(lot)


@kernel
def touch_lot(search: SearchState, lot: SearchLot) -> None:
    note_lot(search, lot)
    for task in lot.tasks:
        touch(search, task)


@kernel
def touch_inventory(search: SearchState, inventory: SearchInventory) -> None:
    if not inventory.changed:
        inventory.changed = True
        search.changed_inventories.append(inventory)
    if not inventory.stale:
        inventory.stale = True
        search.stale.append(inventory)


@kernel
def take_option(task: ListedTask, option: TaskOption) -> None:
    task.option, task.mode, task.release = option, option.mode, task.lot.release
    task.start_min, task.start_max = max(option.start_min, task.release), option.start_max
    task.end_min, task.end_max = option.end_min, option.end_max


@kernel
def shift(search: SearchState, task: ListedTask, position: int) -> None:
    """Moves a task in the list, but not out of the window or ahead of the list's first task."""
    touch(search, task)
    position = min(max(position, search.head, 1), len(search.order) - 1)
    touch_position(search, position)
    move_in_list(search, task.position, position)


@kernel
def enlist(search: SearchState, task: ListedTask, position: int) -> None:
    position = min(max(position, search.head, 1), len(search.order))
    search.last_changed += search.last_changed >= position
    touch_position(search, position)
    search.order.insert(position, task)
    renumber(search, position)


@kernel
def delist(search: SearchState, task: ListedTask) -> None:
    touch(search, task)
    search.order.pop(task.position)
    renumber(search, task.position)
    task.position = UNLISTED
    search.last_changed = min(search.last_changed, len(search.order) - 1)


@kernel
def renumber(search: SearchState, first: int) -> None:
    for position in range(first, len(search.order)):
        search.order[position].position = position


@kernel
def position_at(search: SearchState, tick: int) -> int:
    """Where in the window work that starts at this tick belongs. The list is nearly in order."""
    low, high = search.head, len(search.order)
    while low < high:
        middle = (low + high) >> 1
        if search.order[middle].kept_start < tick:
            low = middle + 1
        else:
            high = middle
    return low
