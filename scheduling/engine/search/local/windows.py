"""Searching a long list a window at a time, so that a trial costs no more in a large plant.

The work beyond the window is not placed. In its stead, the window pays for each tick by which it
would push that work past its latest times.
"""

from scheduling.engine.compiler import kernel
from scheduling.engine.network import NEVER
from scheduling.engine.schedule.decoder import rewind
from scheduling.engine.search.local.backward import before_start, begin_pass, pass_back, taken_at
from scheduling.engine.search.local.evaluation import decode_window
from scheduling.engine.search.local.journal import touch_position, window_end
from scheduling.engine.search.local.pegging import touch_repegged
from scheduling.engine.search.local.state import Search


@kernel
def focus(search: Search, head: int, end: int) -> None:
    """Narrows the search to these positions. The whole list has to be placed."""
    order = search.order
    begin_pass(search)
    pass_back(search, end, len(order), False)
    for machine in search.machines:
        machine.free_by = machine.needed_from
    pass_back(search, head, end, False)
    for position in range(head, end):
        task = order[position]
        for successor in task.successors:
            if successor.position >= end:
                task.window_end = min(task.window_end, before_start(task, successor))
    for position in range(end, len(order)):
        for taking in order[position].inputs:
            if taking.frontier and not taking.excused:
                taking.frontier.due = max(-NEVER, taken_at(search, taking, False)) * 1.0
                taking.terms = taking.frontier
    rewind(search, head)
    for inventory in search.inventories:
        touch_repegged(search, inventory)
    search.head, search.tail = head, len(order) - end
    touch_position(search, search.placed)
    decode_window(search)


@kernel
def widen(search: Search) -> bool:
    """Returns to the whole list. False if its tasks wait for each other in a circle."""
    order = search.order
    for position in range(window_end(search), len(order)):
        for taking in order[position].inputs:
            taking.terms = None
    for position in range(search.head, window_end(search)):
        order[position].window_end = NEVER
    for machine in search.machines:
        machine.free_by = NEVER
    touch_position(search, search.head)
    search.head = search.tail = 0
    for inventory in search.inventories:
        touch_repegged(search, inventory)
    return decode_window(search)
