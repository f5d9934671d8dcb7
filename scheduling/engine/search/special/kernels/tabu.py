"""Tabu search for the shortest makespan: move a task of the critical path to any place on any of
its resources, judged by the longest path through it (after Mastrolilli and Gambardella, 2000).
"""

from typing import NamedTuple

from scheduling.engine.search.special.kernels.arrays import Ints, Ints2, below, helper
from scheduling.engine.search.special.kernels.graph import (
    LONG,
    SETUP,
    WORK,
    Graph,
    Shop,
    change,
    earliest_end,
    job_head,
    job_tail,
    link,
    longest_tail,
    measure,
    reorder,
    restore,
    save,
    seat_head,
    unlink,
)

ITERATION, ELITE, ELITE_WORK, STALE = range(4)
ROAMING = 32
"""One move in this many has to change resources, or equal moves in one sequence would never end."""
MOST_CANDIDATES = 100
"""Of a longer critical path, a move looks at one stretch of this many tasks."""


class TabuState(NamedTuple):
    path: Ints
    end_without: Ints
    tail_without: Ints
    """Estimates of the graph's, were the task in hand taken out of its sequences."""
    tabu: Ints
    """By task: the iteration before which it may move only to beat the elite schedule."""
    elite: Ints2
    """The best schedule since the last fresh start."""
    counters: Ints
    seed: Ints


class TabuTuning(NamedTuple):
    patience: int
    """The moves without a better schedule after which the search goes back to the elite one."""
    thrift: int
    """What added work counts in a move's merit, in sixteenths of itself."""
    tenure: int
    """How long a task stays tabu on average, in sixteenths of the critical path's tasks."""


@helper
def critical_path(shop: Shop, graph: Graph, state: TabuState, makespan: int) -> int:
    """Fills `path` with one longest path, drawn at random, and gives its length."""
    task, ties, length = -1, 0, 0
    for each in range(len(graph.order)):
        if graph.end[each] == makespan:
            ties += 1
            task = each if below(state.seed, ties) == 0 else task
    while task >= 0:
        state.path[length], length = task, length + 1
        head, cause, ties = graph.end[task] - graph.work[task], -1, 0
        for seat in range(2 * task, 2 * task + 2):
            if graph.previous[seat] >= 0 and seat_head(graph, graph.end, seat) == head:
                ties += 1
                cause = graph.previous[seat] >> 1 if below(state.seed, ties) == 0 else cause
        for i in range(shop.first_before[task], shop.first_before[task + 1]):
            if graph.end[shop.before[i, 0]] + shop.before[i, 1] == head:
                ties += 1
                cause = shop.before[i, 0] if below(state.seed, ties) == 0 else cause
        task = cause
    return length


@helper
def may_lead(graph: Graph, one: int, other: int) -> bool:
    """False only if no path leads from one task to the other."""
    in_time = graph.end[one] <= graph.end[other] - graph.work[other]
    return bool(
        one == other or (in_time and graph.tail[one] - graph.work[one] >= graph.tail[other])
    )


@helper
def may_follow(shop: Shop, graph: Graph, task: int, other: int) -> bool:
    for i in range(shop.first_after[task], shop.first_after[task + 1]):
        if may_lead(graph, shop.after[i, 0], other):
            return False
    return True


@helper
def may_precede(shop: Shop, graph: Graph, task: int, seat: int) -> bool:
    if seat >= 0:
        for i in range(shop.first_before[task], shop.first_before[task + 1]):
            if may_lead(graph, seat >> 1, shop.before[i, 0]):
                return False
    return True


@helper
def estimate_without(shop: Shop, graph: Graph, state: TabuState, task: int, undo: bool) -> None:
    """Carries the gain from an unlinked task along its sequences as far as it lasts."""
    ends, tails = state.end_without, state.tail_without
    for own in range(2 * task, 2 * task + 2):
        seat = graph.following[own]
        while seat >= 0:
            other = seat >> 1
            end = graph.end[other] if undo else earliest_end(shop, graph, ends, other)
            seat = (
                graph.following[seat] if graph.end[other] != (ends[other] if undo else end) else -1
            )
            ends[other] = end
        seat = graph.previous[own]
        while seat >= 0:
            other = seat >> 1
            tail = graph.tail[other] if undo else longest_tail(shop, graph, tails, other)
            seat = (
                graph.previous[seat]
                if graph.tail[other] != (tails[other] if undo else tail)
                else -1
            )
            tails[other] = tail


@helper
def first_place(shop: Shop, graph: Graph, resource: int, head: int) -> tuple[int, int]:
    """The seats on both sides of the first place that is worth trying for a task with this head."""
    earlier, later = -1, graph.first[resource] if resource >= 0 else -1
    while later >= 0 and graph.end[later >> 1] <= head:
        earlier, later = later, graph.following[later]
    return earlier, later


@helper
def best_place(
    shop: Shop,
    graph: Graph,
    state: TabuState,
    task: int,
    option: int,
    job: tuple[int, int],
    limit: int,
) -> tuple[int, int, int]:
    """The shortest path through the unlinked task in this option, and the seats that it follows.

    `job` is its head and tail by its job alone. Two sequences are walked as one, by their tasks'
    ends, so that no place closes a circle. Paths longer than `limit` are not looked for.
    """
    line, work, setup = (
        shop.options[option, 0],
        shop.options[option, WORK],
        shop.options[option, SETUP],
    )
    ends, tails, (head, tail) = state.end_without, state.tail_without, job
    done = 0 if shop.tables[line, 1] > 1 else head
    earlier, later = first_place(shop, graph, line, done)
    earlier2, later2 = first_place(shop, graph, shop.options[option, 1], done)
    own, best, ties = option == graph.chosen[task], (LONG, -1, -1), 0
    while True:
        start = max(head, ends[earlier >> 1], ends[earlier2 >> 1])
        if start + work + tail > limit:
            return best
        start = max(start, ends[earlier >> 1] + change(shop, line, graph.setup[earlier], setup))
        onward = change(shop, line, setup, graph.setup[later]) if later >= 0 else 0
        length = start + work + max(tail, onward + tails[later >> 1], tails[later2 >> 1])
        stays = own and (earlier, earlier2) == (
            graph.previous[2 * task],
            graph.previous[2 * task + 1],
        )
        if (
            length <= limit
            and not stays
            and may_precede(shop, graph, task, later)
            and may_precede(shop, graph, task, later2)
        ):
            limit, ties = length, ties + 1 if length == best[0] else 1
            best = (length, earlier, earlier2) if below(state.seed, ties) == 0 else best
        passed = later >> 1
        if later2 >= 0 and (later < 0 or graph.end[later2 >> 1] < graph.end[passed]):
            passed = later2 >> 1
        if passed < 0 or not may_follow(shop, graph, task, passed):
            return best
        if later >> 1 == passed:
            earlier, later = later, graph.following[later]
        if later2 >> 1 == passed:
            earlier2, later2 = later2, graph.following[later2]


@helper
def best_move(
    shop: Shop, graph: Graph, state: TabuState, tuning: TabuTuning, length: int
) -> tuple[int, int, int, int]:
    """The task, option and seats to follow of the best move that is not tabu; task -1 for none."""
    now, best, move, ties = state.counters[ITERATION], LONG, (-1, -1, -1, -1), 0
    offset, roams = below(state.seed, length), below(state.seed, ROAMING) == 0
    for i in range(min(length, MOST_CANDIDATES)):
        task = state.path[(offset + i) % length]
        present, tabu = graph.chosen[task], state.tabu[task]
        barred = tabu > now + tuning.tenure
        if shop.options[present, 0] < 0 or (barred and best < LONG // 2):
            continue
        job = job_head(shop, graph.end, task), job_tail(shop, graph.tail, task)
        home = graph.previous[2 * task], graph.previous[2 * task + 1]
        unlink(shop, graph, task)
        estimate_without(shop, graph, state, task, False)
        for option in range(shop.first_option[task], shop.first_option[task + 1]):
            extra = tuning.thrift * (shop.options[option, WORK] - graph.work[task])
            limit = (best - extra) >> 4
            too_long = job[0] + shop.options[option, WORK] + job[1] > limit
            if too_long or (roams and option == present):
                continue
            through, earlier, earlier2 = best_place(shop, graph, state, task, option, job, limit)
            merit = 16 * through + extra
            if barred or (tabu > now and through >= state.counters[ELITE]):
                merit = LONG // 2 + tabu
            if through < LONG and merit <= best:
                ties = ties + 1 if merit == best else 1
                if below(state.seed, ties) == 0:
                    best, move = merit, (task, option, earlier, earlier2)
        estimate_without(shop, graph, state, task, True)
        link(shop, graph, task, present, home)
    return move


@helper
def keep_if_elite(graph: Graph, state: TabuState, makespan: int) -> None:
    counters = state.counters
    counters[STALE] += 1
    if makespan <= counters[ELITE]:
        found, elite = (makespan, graph.work.sum()), (counters[ELITE], counters[ELITE_WORK])
        if found < elite:
            counters[STALE] = 0
        if found <= elite:
            counters[ELITE], counters[ELITE_WORK] = found
            save(graph, state.elite)


def search(shop: Shop, graph: Graph, state: TabuState, tuning: TabuTuning, moves: int) -> None:
    """Goes on from where it was, or from the elite schedule once its patience is spent."""
    counters, size = state.counters, len(graph.order)
    low, high = 0, size - 1
    for _ in range(moves):
        if counters[STALE] >= tuning.patience:
            restore(shop, graph, state.elite)
            counters[STALE], low, high = 0, 0, size - 1
            counters[ITERATION] += size * tuning.tenure  # Nothing is tabu any more.
        makespan = measure(shop, graph, low, high)
        for task in range(size):
            state.end_without[task], state.tail_without[task] = graph.end[task], graph.tail[task]
        keep_if_elite(graph, state, makespan)
        counters[ITERATION] += 1
        length = critical_path(shop, graph, state, makespan)
        task, option, earlier, earlier2 = best_move(shop, graph, state, tuning, length)
        if task >= 0:
            span = min(length, MOST_CANDIDATES) * tuning.tenure // 16
            state.tabu[task] = counters[ITERATION] + 2 + below(state.seed, 1 + span) + span // 2
            unlink(shop, graph, task)
            link(shop, graph, task, option, (earlier, earlier2))
            low, high = reorder(shop, graph, task)
