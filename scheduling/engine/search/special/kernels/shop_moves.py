"""Moves in a job shop with due dates: of one critical task, and of a whole job's priority."""

from typing import NamedTuple

from scheduling.engine.search.special.kernels.arrays import (
    Floats,
    Ints,
    Ints2,
    below,
    helper,
    uniform,
)
from scheduling.engine.search.special.kernels.graph import (
    SETUP,
    WORK,
    Graph,
    Shop,
    change,
    job_head,
    link,
    longest_tail,
    seat_head,
)
from scheduling.engine.search.special.kernels.worktime import Times, done_at

ONWARD = 0.4
"""The chance that a task which is inserted elsewhere passes one more task."""
EXCHANGES = 0.4
"""The share of the shifts in which two jobs change places."""
RUSHES = 0.5
"""The share of the shifts in which a job that moves up also loses the waits between its tasks."""
FAR = 1 << 40
"""Later than any end, and small enough to multiply by the number of tasks."""


class Dues(NamedTuple):
    first_task: Ints
    tasks: Ints
    """Those that each order waits for."""
    due: Floats
    due_position: Ints
    """The due date in working time."""
    weight: Floats
    job: Ints
    """By task: one of the orders that it serves, or -1."""
    times: Times


class ShopState(NamedTuple):
    critical: Ints
    """The seats on the late orders' critical paths that a move can start from."""
    kept: Ints
    """By task, its end before the move in hand."""
    key: Ints
    """By task, what a list is sorted by."""
    last: Ints
    """By resource, its last seat while a list is scheduled."""
    walkers: Ints2
    """The population's saved schedules, one below the other."""
    fitness: Floats
    """By walker, the least weighted lateness of its last stint."""
    saved: Ints2
    """A schedule on its way from one graph to another."""
    elite: Ints2
    figures: Floats
    seed: Ints


@helper
def last_task(graph: Graph, dues: Dues, order: int) -> int:
    last = dues.tasks[dues.first_task[order]]
    for i in range(dues.first_task[order] + 1, dues.first_task[order + 1]):
        last = dues.tasks[i] if graph.end[dues.tasks[i]] > graph.end[last] else last
    return int(last)


@helper
def ticks_late(graph: Graph, dues: Dues, order: int) -> float:
    end = done_at(dues.times, 0, 0, graph.end[last_task(graph, dues, order)])
    return float(max(0.0, end - dues.due[order]))


@helper
def weighted_lateness(graph: Graph, dues: Dues) -> float:
    total = 0.0
    for order in range(len(dues.due)):
        total += dues.weight[order] * ticks_late(graph, dues, order)
    return total


@helper
def find_critical(shop: Shop, graph: Graph, dues: Dues, state: ShopState) -> int:
    """Fills `critical` from one longest path to each late order, and gives its length."""
    count = 0
    for order in range(len(dues.due)):
        task = last_task(graph, dues, order) if ticks_late(graph, dues, order) else -1
        while task >= 0 and not graph.marked[task]:
            head, cause, found = graph.end[task] - graph.work[task], -1, -1
            if shop.first_option[task + 1] - shop.first_option[task] > 1:
                found = 2 * task
            for i in range(shop.first_before[task], shop.first_before[task + 1]):
                if graph.end[shop.before[i, 0]] + shop.before[i, 1] == head:
                    cause = shop.before[i, 0]
            for seat in range(2 * task, 2 * task + 2):
                if graph.previous[seat] >= 0 and seat_head(graph, graph.end, seat) == head:
                    cause, found = graph.previous[seat] >> 1, seat
            state.critical[count], count = found, count + (found >= 0)
            graph.marked[task], task = 1, cause
    for task in range(len(graph.order)):
        graph.marked[task] = 0
    return count


@helper
def any_option_of(shop: Shop, state: ShopState, task: int) -> int:
    first = shop.first_option[task]
    return int(first + below(state.seed, shop.first_option[task + 1] - first))


@helper
def around(graph: Graph, resource: int, earlier: int, moment: int) -> tuple[int, int]:
    """The last seat to end by `moment` and the next one, looked for from the seat `earlier`."""
    if resource < 0:
        return -1, -1
    while earlier >= 0 and graph.end[earlier >> 1] > moment:
        earlier = graph.previous[earlier]
    later = graph.following[earlier] if earlier >= 0 else graph.first[resource]
    while later >= 0 and graph.end[later >> 1] <= moment:
        earlier, later = later, graph.following[later]
    return earlier, later


@helper
def may_reach(graph: Graph, one: int, other: int) -> bool:
    """False only if no path leads from one task to the other."""
    in_time = graph.end[one] <= graph.end[other] - graph.work[other]
    return bool(min(one, other) >= 0 and (one == other or in_time))


@helper
def may_close_cycle(shop: Shop, graph: Graph, task: int, place: tuple[int, int]) -> bool:
    """Whether it is unsafe to put the task between these two seats."""
    for i in range(shop.first_after[task], shop.first_after[task + 1]):
        if may_reach(graph, shop.after[i, 0], place[0] >> 1):
            return True
    for i in range(shop.first_before[task], shop.first_before[task + 1]):
        if may_reach(graph, place[1] >> 1, shop.before[i, 0]):
            return True
    return False


@helper
def draw_insertion(shop: Shop, graph: Graph, state: ShopState, seat: int) -> tuple[int, int, int]:
    """A task, its option and the moment by which the tasks before it are to have ended.

    The seat's task and the one before it change places, and with the chance `ONWARD` one of them
    passes a further task each time. Or the task takes another option.
    """
    task, other = seat >> 1, graph.previous[seat]
    option = any_option_of(shop, state, task)
    if other < 0 or (option != graph.chosen[task] and below(state.seed, 2)):
        head = job_head(shop, graph.end, task)
        return task, option, head + int(uniform(state.seed) * (graph.end[task] - head))
    back = below(state.seed, 2)
    if not back:
        task, other = other >> 1, seat
    while uniform(state.seed) < ONWARD:
        further = graph.previous[other] if back else graph.following[other]
        other = further if further >= 0 else other
    return task, graph.chosen[task], graph.end[other >> 1] - back


@helper
def sort_by_key(order: Ints, key: Ints) -> None:
    """Insertion sort, since few tasks are out of place. Ties go by number, which is topological."""
    size = len(order)
    for i in range(1, size):
        task, at = order[i], i
        while at and key[order[at - 1]] * size + order[at - 1] > key[task] * size + task:
            order[at], at = order[at - 1], at - 1
        order[at] = task


@helper
def sort_by_start(graph: Graph, state: ShopState) -> None:
    for task in range(len(graph.order)):
        state.key[task] = graph.end[task] - graph.work[task]
    sort_by_key(graph.order, state.key)
    for rank in range(len(graph.order)):
        graph.rank[graph.order[rank]] = rank


@helper
def spend_slack(shop: Shop, graph: Graph, dues: Dues, state: ShopState, share: float) -> None:
    """Sets each key this share of the way from the task's start to its latest harmless start."""
    for rank in range(len(graph.order) - 1, -1, -1):
        task = graph.order[rank]
        tail, start = (
            longest_tail(shop, graph, graph.tail, task),
            graph.end[task] - graph.work[task],
        )
        if dues.job[task] >= 0 and shop.first_after[task] == shop.first_after[task + 1]:
            deadline = max(graph.end[task], dues.due_position[dues.job[task]])
            tail = max(tail, FAR - deadline + graph.work[task])
        graph.tail[task], state.key[task] = tail, start + int(share * (FAR - tail - start))


@helper
def shift_priority(shop: Shop, graph: Graph, dues: Dues, state: ShopState) -> None:
    """Moves the keys of one job, or has two jobs change places. No key passes its successors'."""
    key, orders = state.key, len(dues.due)
    one, other = below(state.seed, orders), below(state.seed, orders)
    end = graph.end[last_task(graph, dues, one)]
    shift = graph.end[last_task(graph, dues, other)] - end
    if uniform(state.seed) >= EXCHANGES:
        other, shift = orders, int((2 * uniform(state.seed) - 1) * uniform(state.seed) * end)
    rushes = uniform(state.seed) < RUSHES
    for task in range(len(graph.order) - 1, -1, -1):
        own = shift * (int(dues.job[task] == one) - int(dues.job[task] == other))
        key[task] += own
        for i in range(shop.first_after[task], shop.first_after[task + 1]):
            latest = key[shop.after[i, 0]] - graph.work[task]
            key[task], own = latest if rushes and own < 0 else min(key[task], latest), 0


@helper
def fill_gap(shop: Shop, graph: Graph, state: ShopState, task: int, option: int) -> None:
    """Puts a task into the first gap that it fits, as serial schedule generation does."""
    line, second = shop.options[option, 0], shop.options[option, 1]
    work, setup = shop.options[option, WORK], shop.options[option, SETUP]
    head = job_head(shop, graph.end, task)
    earlier, later = around(graph, line, state.last[line], head + work)
    earlier2, later2 = around(graph, second, state.last[second], head + work)
    while True:
        start = max(head, graph.end[earlier2 >> 1])
        if line >= 0:
            gap = change(shop, line, graph.setup[earlier], setup)
            start = max(start, graph.end[earlier >> 1] + gap)
        if later >= 0 and (
            start + work + change(shop, line, setup, graph.setup[later])
            > graph.end[later >> 1] - graph.work[later >> 1]
        ):
            earlier, later = later, graph.following[later]
        elif later2 >= 0 and start + work > graph.end[later2 >> 1] - graph.work[later2 >> 1]:
            earlier2, later2 = later2, graph.following[later2]
        else:
            break
    link(shop, graph, task, option, (earlier, earlier2))
    graph.end[task] = start + work
    if later < 0:
        state.last[line] = 2 * task
    if later2 < 0:
        state.last[second] = 2 * task + 1


@helper
def schedule_list(shop: Shop, graph: Graph, trial: Graph, state: ShopState) -> None:
    """Builds `trial` from the graph's tasks and options, in the order of their keys."""
    for resource in range(len(trial.first)):
        trial.first[resource] = state.last[resource] = -1
    for rank in range(len(graph.order)):
        trial.order[rank] = graph.order[rank]
    sort_by_key(trial.order, state.key)
    for task in trial.order:
        fill_gap(shop, trial, state, task, graph.chosen[task])
