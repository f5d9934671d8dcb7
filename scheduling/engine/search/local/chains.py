"""Moving a task in the list together with all that has to stay on the same side of it.

The decoder would mend the list by itself, but only by changing the order on other machines.
"""

from scheduling.engine.compiler import kernel
from scheduling.engine.search.local.journal import shift
from scheduling.engine.search.local.state import ListedTask, SearchState


@kernel
def mark_awaited(task: ListedTask, mark: int) -> None:
    for before in task.predecessors:
        before.mark = mark
    for taking in task.inputs:
        for i in range(taking.first, taking.last + 1):
            for before in taking.inventory.entries[i].tasks:
                before.mark = mark


@kernel
def waits_for_marked(task: ListedTask, mark: int) -> bool:
    for before in task.predecessors:
        if before.mark == mark:
            return True
    for taking in task.inputs:
        for i in range(taking.first, taking.last + 1):
            for before in taking.inventory.entries[i].tasks:
                if before.mark == mark:
                    return True
    return False


@kernel
def move_before(search: SearchState, task: ListedTask, anchor: int) -> None:
    """Lists the task before the one that is now at this position."""
    search.mark += 1
    anchor = max(anchor, search.head, 1)
    if anchor <= task.position:
        pull(search, task, anchor)
    else:
        push(search, task, anchor - 1)


@kernel
def pull(search: SearchState, task: ListedTask, first: int) -> None:
    order, mark, last = search.order, search.mark, task.position
    mark_awaited(task, mark)
    for position in range(last - 1, first - 1, -1):
        other = order[position]
        if other.mark == mark or is_on_marked(search, other):
            mark_awaited(other, mark)
            join(search, other, task)
    task.mark = mark
    for position in range(first, last + 1):
        if order[position].mark == mark:
            shift(search, order[position], first)
            first += 1


@kernel
def push(search: SearchState, task: ListedTask, last: int) -> None:
    order, mark, first = search.order, search.mark, task.position
    task.mark = mark
    for position in range(first + 1, last + 1):
        if is_on_marked(search, order[position]) or waits_for_marked(order[position], mark):
            join(search, order[position], task)
    for position in range(last, first - 1, -1):
        if order[position].mark == mark:
            shift(search, order[position], last)
            last -= 1


@kernel
def is_on_marked(search: SearchState, task: ListedTask) -> bool:
    return task.option.machine >= 0 and search.machines[task.option.machine].mark == search.mark


@kernel
def join(search: SearchState, other: ListedTask, task: ListedTask) -> None:
    other.mark = search.mark
    if other.option.machine >= 0 and other.option.machine != task.option.machine:
        search.machines[other.option.machine].mark = search.mark
