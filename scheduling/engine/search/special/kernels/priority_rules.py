"""List scheduling by a priority rule, which gives the tabu search its starts."""

from typing import NamedTuple

from scheduling.engine.search.special.kernels.arrays import Floats, Ints, Ints2, helper, pop, push
from scheduling.engine.search.special.kernels.graph import (
    LONG,
    OPTION,
    SETUP,
    START,
    TASK,
    WORK,
    Shop,
    change,
    job_head,
)

TASK_BITS = 22
UNRATED = -1 << 62
"""The key of a task that has just become eligible. A key only rises, when it comes to the top."""


class Lists(NamedTuple):
    """What list scheduling works in."""

    heap: Ints
    waits: Ints
    end: Ints
    free: Ints
    setup: Ints
    """These two are by resource, with a spare last element."""


@helper
def best_option(shop: Shop, lists: Lists, task: int) -> tuple[int, int]:
    """The option that ends first, with its work charged twice, and its start."""
    head, best, found = job_head(shop, lists.end, task), LONG, (-1, 0)
    for option in range(shop.first_option[task], shop.first_option[task + 1]):
        line, work = shop.options[option, 0], shop.options[option, WORK]
        gap = change(shop, line, lists.setup[line], shop.options[option, SETUP]) if line >= 0 else 0
        start = max(head, lists.free[line] + gap, lists.free[shop.options[option, 1]])
        if start + 2 * work + gap < best:
            best, found = start + 2 * work + gap, (option, start)
    return found


def dispatch(shop: Shop, lists: Lists, priority: Floats, haste: float, saved: Ints2) -> int:
    """Saves a schedule and gives its makespan.

    Of the tasks whose predecessors are placed, the next is that with the least sum of its
    priority and `haste` times its earliest start. A great haste gives a non-delay schedule.
    """
    size = placed = makespan = 0
    for resource in range(len(lists.free)):
        lists.free[resource] = lists.setup[resource] = 0
    for task in range(len(priority)):
        lists.waits[task] = shop.first_before[task + 1] - shop.first_before[task]
        size = size if lists.waits[task] else push(lists.heap, size, UNRATED | task)
    while size:
        task, size = lists.heap[0] & ((1 << TASK_BITS) - 1), pop(lists.heap, size)
        option, start = best_option(shop, lists, task)
        entry = int(priority[task] + haste * start) << TASK_BITS | task
        if size and entry > lists.heap[0]:
            size = push(lists.heap, size, entry)
            continue
        saved[OPTION, task], saved[TASK, placed], saved[START, task] = option, task, start
        lists.end[task] = end = start + shop.options[option, WORK]
        placed, makespan = placed + 1, max(makespan, end)
        lists.free[shop.options[option, 0]] = lists.free[shop.options[option, 1]] = end
        lists.free[-1], lists.setup[shop.options[option, 0]] = 0, shop.options[option, SETUP]
        for i in range(shop.first_after[task], shop.first_after[task + 1]):
            later = shop.after[i, 0]
            lists.waits[later] -= 1
            size = size if lists.waits[later] else push(lists.heap, size, UNRATED | later)
    return makespan
