"""Critical paths: the chains of tasks, each held up by the last, that end in a delay."""

from scheduling.engine.compiler import kernel
from scheduling.engine.search.local.state import ListedTask, SearchState

LOOK_BACK = 40
"""Places in the list within which a task on a shared capacity looks for what held it up."""


@kernel
def trace(search: SearchState) -> None:
    """Sets each task's pressure and blocker, for the window as it is placed."""
    order, weights, end = search.order, search.weights, len(search.order)
    for machine in search.machines:
        machine.last = None
    for position in range(search.head, end):
        task = order[position]
        is_late = task.late or task.faults or task.end > min(weights.target, task.window_end)
        task.pressure, task.blocker = 1 if is_late else 0, None
        if task.booked:
            task.blocker = follow(search, task)
    search.critical = 0
    for position in range(end - 1, search.head - 1, -1):
        task = order[position]
        if task.pressure:
            search.critical += 1
            cause = task.blocker or feeder(task)
            if cause:
                cause.pressure += task.pressure


@kernel
def follow(search: SearchState, task: ListedTask) -> ListedTask | None:
    """Makes the task the last on its resources. Gives the one that it waited for there, if any."""
    blocker: ListedTask | None = None
    latest, mode = -1, task.mode
    changes = mode.setup_on and task.into.needed
    for i in range(len(mode.uses)):
        machine = search.machines[task.taken[i]]
        if machine.last:
            on_line = changes and mode.setup_on and mode.setup_on.number == task.taken[i]
            free = task.into.end if on_line else machine.last.end
            if free > latest:
                blocker, latest = machine.last, free
        machine.last = task
    if changes and task.into.technician:
        machine = search.machines[task.into.technician.number]
        if latest == task.into.end and blocker and machine.last:
            blocker = machine.last if machine.last.into.end > blocker.end else blocker
        machine.last = task
    if task.option.machine >= 0 or task.start <= task.ready:
        return blocker if latest > task.ready else None
    for position in range(task.position - 1, max(search.head, task.position - LOOK_BACK) - 1, -1):
        if search.order[position].end == task.start:
            return search.order[position]
    return blocker


@kernel
def feeder(task: ListedTask) -> ListedTask | None:
    """Of the tasks that it waits for, the one that ends last."""
    found: ListedTask | None = None
    for before in task.predecessors:
        found = found if found and found.end >= before.end else before
    for taking in task.inputs:
        for i in range(taking.first, taking.last + 1):
            for before in taking.inventory.entries[i].tasks:
                found = found if found and found.end >= before.end else before
    return found
