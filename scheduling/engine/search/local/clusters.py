"""Searching a few machines at a time, where little else depends on their work.

Their tasks, with all that these could hold up, go to the list's end. That changes no time, and a
trial then places nothing else.
"""

from scheduling.engine.compiler import kernel
from scheduling.engine.instance.modes import Mode
from scheduling.engine.search.local.chains import waits_for_marked
from scheduling.engine.search.local.chance import below
from scheduling.engine.search.local.journal import renumber, touch_position
from scheduling.engine.search.local.state import ListedTask, SearchState

MOST_MACHINES = 4


@kernel
def choose_machines(search: SearchState) -> None:
    """Marks the machine of some task, and others that its tasks could go to."""
    task = search.order[below(search, len(search.order))]
    for _ in range(20):
        task = task if task.pressure else search.order[below(search, len(search.order))]
        if below(search, 8) == 0:
            break
    if task.option.machine < 0 or task.fixed:
        return
    search.machines[task.option.machine].mark = search.mark
    tasks, wanted = search.machines[task.option.machine].tasks, 1 + below(search, MOST_MACHINES - 1)
    for _ in range(len(tasks)):
        number = task.options[below(search, len(task.options))].machine
        if number >= 0 and search.machines[number].mark != search.mark:
            search.machines[number].mark, wanted = search.mark, wanted - 1
        if not wanted:
            return
        task = tasks[below(search, len(tasks))]


@kernel
def visit(search: SearchState, mode: Mode, marking: bool) -> bool:
    """Whether the mode may take a marked resource. With `marking`, all that it may take are so."""
    found = False
    for use in mode.uses:
        for member in use.members:
            found = note(search, member, marking) or found
    for draw in mode.draws:
        found = note(search, draw.resource.number, marking) or found
    for i in range(len(mode.cycle.crews) if mode.cycle else 0):
        assert mode.cycle
        crew = mode.cycle.crews[i].resource
        found = (crew is not None and note(search, crew.number, marking)) or found
    for i in range(len(mode.setup_on.technicians) if mode.setup_on else 0):
        assert mode.setup_on
        for technician in mode.setup_on.technicians[i]:
            found = note(search, technician.resource.number, marking) or found
    return found


@kernel
def note(search: SearchState, number: int, marking: bool) -> bool:
    if marking:
        search.machines[number].mark = search.mark
    return search.machines[number].mark == search.mark


@kernel
def is_affected(search: SearchState, task: ListedTask) -> bool:
    return visit(search, task.mode, False) or waits_for_marked(task, search.mark)


@kernel
def mark_cluster(search: SearchState, most: int) -> bool:
    """False if it has no task, or more than `most`."""
    order, moved = search.order, search.set_aside
    search.mark += 1
    choose_machines(search)
    moved.clear()
    for task in order:
        if is_affected(search, task):
            if len(moved) == most or task.holds:
                return False
            task.mark = search.mark
            visit(search, task.mode, True)
            moved.append(task)
    return len(moved) > 0


@kernel
def gather(search: SearchState) -> None:
    """Makes the marked cluster the window, at the list's end."""
    order, moved = search.order, search.set_aside
    first = free = moved[0].position
    touch_position(search, first)
    for position in range(first, len(order)):
        if order[position].mark != search.mark:
            order[free], free = order[position], free + 1
    for i in range(len(moved)):
        order[free + i] = moved[i]
    renumber(search, first)
    for machine in search.machines:
        machine.shut = machine.mark != search.mark
    search.head = free


@kernel
def scatter(search: SearchState) -> None:
    """Merges the window's tasks back among the others by their starts."""
    order, moved, rest = search.order, search.set_aside, search.head - 1
    moved.clear()
    for position in range(search.head, len(order)):
        moved.append(order[position])
    for machine in search.machines:
        machine.shut = False
    earliest = moved[0].kept_start if moved else 0
    for task in moved:
        earliest = min(earliest, task.kept_start)
    first = search.head
    for position in range(search.head - 1, 0, -1):
        first = position if order[position].kept_start > earliest else first
    touch_position(search, first)
    for position in range(len(order) - 1, 0, -1):
        if not moved:
            break
        if rest >= first and order[rest].kept_start > moved[len(moved) - 1].kept_start:
            order[position], rest = order[rest], rest - 1
        else:
            order[position] = moved.pop(len(moved) - 1)
    renumber(search, first)
    search.head = 0
