"""The disjunctive graph of a job shop: sequences on the resources, and the longest paths.

An option is one task on one resource or on two, such as a machine and a worker. Task `t` has the
seats `2t` and `2t + 1` in their sequences. -1 stands for no resource, seat or task; the arrays by
seat and by task have a spare last element, so that it reads as zero.
"""

from typing import NamedTuple

from scheduling.engine.search.special.kernels.arrays import Ints, Ints2, helper

WORK, SETUP = 2, 3
"""The columns of an option after its two resources. The setup is that of the first."""
OPTION, TASK, START = range(3)
"""The rows of a saved schedule: each task's option, a topological order, and each task's start."""
LONG = 1 << 50


class Shop(NamedTuple):
    options: Ints2
    first_option: Ints
    release: Ints
    first_before: Ints
    before: Ints2
    """The tasks that each one waits for, with the lag."""
    first_after: Ints
    after: Ints2
    tables: Ints2
    """For each resource, where its changeovers begin and how many setups it has; it starts in 0."""
    changeovers: Ints


class Graph(NamedTuple):
    chosen: Ints
    work: Ints
    end: Ints
    """The task's earliest: its head plus its work."""
    tail: Ints
    """From the task's start to the end of the schedule."""
    order: Ints
    rank: Ints
    """A topological order of the tasks, and each one's place in it."""
    previous: Ints
    following: Ints
    setup: Ints
    gap: Ints
    """These four are by seat. The gap is the changeover before it."""
    first: Ints
    """By resource."""
    marked: Ints
    spare: Ints


@helper
def change(shop: Shop, resource: int, old: int, new: int) -> int:
    size = shop.tables[resource, 1]
    return int(shop.changeovers[shop.tables[resource, 0] + old * size + new]) if size > 1 else 0


@helper
def job_head(shop: Shop, ends: Ints, task: int) -> int:
    head = shop.release[task]
    for i in range(shop.first_before[task], shop.first_before[task + 1]):
        head = max(head, ends[shop.before[i, 0]] + shop.before[i, 1])
    return int(head)


@helper
def job_tail(shop: Shop, tails: Ints, task: int) -> int:
    tail = 0
    for i in range(shop.first_after[task], shop.first_after[task + 1]):
        tail = max(tail, tails[shop.after[i, 0]] + shop.after[i, 1])
    return tail


@helper
def seat_head(graph: Graph, ends: Ints, seat: int) -> int:
    return int(ends[graph.previous[seat] >> 1] + graph.gap[seat])


@helper
def seat_tail(graph: Graph, tails: Ints, seat: int) -> int:
    later = graph.following[seat]
    return int(tails[later >> 1] + graph.gap[later])


@helper
def earliest_end(shop: Shop, graph: Graph, ends: Ints, task: int) -> int:
    free = max(seat_head(graph, ends, 2 * task), seat_head(graph, ends, 2 * task + 1))
    return int(max(free, job_head(shop, ends, task)) + graph.work[task])


@helper
def longest_tail(shop: Shop, graph: Graph, tails: Ints, task: int) -> int:
    rest = max(seat_tail(graph, tails, 2 * task), seat_tail(graph, tails, 2 * task + 1))
    return int(max(rest, job_tail(shop, tails, task)) + graph.work[task])


@helper
def measure(shop: Shop, graph: Graph, low: int, high: int) -> int:
    """Works out the ends from rank `low` up and the tails from `high` down. Gives the makespan."""
    for rank in range(low, len(graph.order)):
        task = graph.order[rank]
        graph.end[task] = earliest_end(shop, graph, graph.end, task)
    for rank in range(high, -1, -1):
        task = graph.order[rank]
        graph.tail[task] = longest_tail(shop, graph, graph.tail, task)
    makespan = 0
    for task in range(len(graph.order)):
        makespan = max(makespan, graph.end[task])
    return makespan


@helper
def join(shop: Shop, graph: Graph, resource: int, earlier: int, later: int) -> None:
    """Makes two seats neighbours."""
    if earlier >= 0:
        graph.following[earlier] = later
    else:
        graph.first[resource] = later
    if later >= 0:
        graph.previous[later] = earlier
        graph.gap[later] = change(shop, resource, graph.setup[earlier], graph.setup[later])


@helper
def unlink(shop: Shop, graph: Graph, task: int) -> None:
    """Takes a task out of its sequences. Its own seats still tell where it was."""
    for seat in range(2 * task, 2 * task + 2):
        resource = shop.options[graph.chosen[task], seat & 1]
        if resource >= 0:
            join(shop, graph, resource, graph.previous[seat], graph.following[seat])


@helper
def link(shop: Shop, graph: Graph, task: int, option: int, behind: tuple[int, int]) -> None:
    """Puts a task into its option's sequences, behind these seats."""
    graph.chosen[task], graph.work[task] = option, shop.options[option, WORK]
    graph.setup[2 * task] = shop.options[option, SETUP]
    for side in range(2):
        seat, resource, earlier = 2 * task + side, shop.options[option, side], behind[side]
        graph.previous[seat], graph.following[seat], graph.gap[seat] = -1, -1, 0
        if resource >= 0:
            later = graph.following[earlier] if earlier >= 0 else graph.first[resource]
            join(shop, graph, resource, earlier, seat)
            join(shop, graph, resource, seat, later)


@helper
def reorder(shop: Shop, graph: Graph, task: int) -> tuple[int, int]:
    """Mends the order after a task has moved, and gives the first and last rank that it touched."""
    low = high = graph.rank[task]
    for seat in range(2 * task, 2 * task + 2):
        if graph.following[seat] >= 0:
            low = min(low, graph.rank[graph.following[seat] >> 1])
        if graph.previous[seat] >= 0:
            high = max(high, graph.rank[graph.previous[seat] >> 1])
    # Between these, the task and all that waits for it go behind the rest.
    marked, count, place = graph.marked, 1, low
    graph.spare[0], marked[task] = task, 1
    for rank in range(low, high + 1):
        other = graph.order[rank]
        if other == task:
            continue
        waits = marked[graph.previous[2 * other] >> 1] | marked[graph.previous[2 * other + 1] >> 1]
        for i in range(shop.first_before[other], shop.first_before[other + 1]):
            waits |= marked[shop.before[i, 0]]
        if waits:
            graph.spare[count], marked[other], count = other, 1, count + 1
        else:
            graph.order[place], graph.rank[other], place = other, place, place + 1
    for i in range(count):
        other = graph.spare[i]
        graph.order[place + i], graph.rank[other], marked[other] = other, place + i, 0
    return low, high


@helper
def save(graph: Graph, saved: Ints2) -> None:
    for i in range(len(graph.order)):
        saved[OPTION, i], saved[TASK, i] = graph.chosen[i], graph.order[i]
        saved[START, i] = graph.end[i] - graph.work[i]


@helper
def restore(shop: Shop, graph: Graph, saved: Ints2) -> None:
    for resource in range(len(graph.first)):
        graph.first[resource] = -1
    for rank in range(len(graph.order) - 1, -1, -1):
        task = saved[TASK, rank]
        graph.order[rank], graph.rank[task] = task, rank
        link(shop, graph, task, saved[OPTION, task], (-1, -1))
