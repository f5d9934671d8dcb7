"""A rolling horizon: searching a long list a window at a time, from its start to its end.

The work beyond the window is not placed. In its stead, the window pays for each tick by which it
holds that work up beyond its latest start.
"""

from scheduling.engine.compiler import kernel
from scheduling.engine.network import NEVER
from scheduling.engine.schedule.tasks import BEYOND
from scheduling.engine.search.local.backward import taken_at
from scheduling.engine.search.local.dispatching import dispatch
from scheduling.engine.search.local.evaluation import decode_next
from scheduling.engine.search.local.journal import touch_position
from scheduling.engine.search.local.pegging import touch_repegged
from scheduling.engine.search.local.state import SearchState


@kernel
def widen(search: SearchState) -> None:
    """Takes all tasks back into the list."""
    for task in search.beyond:
        task.position = len(search.order)
        search.order.append(task)
    search.beyond.clear()
    if search.tail:
        search.head = search.frozen = search.tail = 0
        set_frontier(search, len(search.order))
    search.head = search.frozen = 0


@kernel
def set_frontier(search: SearchState, end: int) -> None:
    """Gives due dates to the tasks that those from this position on wait for."""
    for task in search.order:
        task.window_end = NEVER
        for successor in task.successors:
            if successor.position >= end:
                task.window_end = min(task.window_end, successor.latest_start)
        for taking in task.inputs:
            taking.terms = None
            if task.position >= end and taking.frontier and not taking.excused:
                taking.frontier.due = max(-NEVER, taken_at(search, taking, False))
                taking.terms = taking.frontier
    for inventory in search.inventories:
        touch_repegged(search, inventory)


@kernel
def roll(search: SearchState, tasks: int) -> bool:
    """Takes so many more tasks into the window. False if they wait for each other in a circle."""
    order, placed = search.order, search.placed
    widen(search)
    end = min(placed + tasks, len(order))
    while search.placed < placed:
        if not decode_next(search):
            return False
    if search.rule.candidates and not dispatch(search, end):
        return False
    set_frontier(search, end)
    touch_position(search, 0)
    for position in range(end, len(order)):
        search.beyond.append(order[position])
        order[position].position = BEYOND
    while len(order) > end:
        order.pop(len(order) - 1)
    search.head, search.tail = max(0, end - search.window_tasks), len(search.beyond)
    search.frozen = max(0, search.head - search.window_tasks // 2)
    return True
