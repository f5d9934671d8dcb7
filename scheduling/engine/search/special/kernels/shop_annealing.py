"""Simulated annealing on the disjunctive graph, for the least total weighted tardiness."""

from math import inf

from scheduling.engine.search.special.kernels.arrays import (
    Ints,
    below,
    helper,
    tolerance,
    uniform,
)
from scheduling.engine.search.special.kernels.graph import (
    Graph,
    Shop,
    earliest_end,
    link,
    reorder,
    restore,
    save,
    unlink,
)
from scheduling.engine.search.special.kernels.shop_moves import (
    Dues,
    ShopState,
    around,
    draw_insertion,
    find_critical,
    may_close_cycle,
    schedule_list,
    shift_priority,
    sort_by_start,
    spend_slack,
    weighted_lateness,
)

LEAST, TEMPERATURE = range(2)
"""The state's figures: the weighted lateness of the elite schedule, and the temperature."""
SHIFTS = 0.05
"""The share of the moves that shift a job's priority. One takes as long as several insertions."""
SHIFT_HEAT = 5.0
"""A shift disturbs many tasks, so it is judged at this many times the temperature."""
ADAPTATION = 2e-3
"""The share by which the temperature falls when a worse schedule is accepted."""


@helper
def copy_into(target: Ints, source: Ints) -> None:
    for i in range(len(source)):
        target[i] = source[i]


@helper
def lateness_from(shop: Shop, graph: Graph, dues: Dues, low: int) -> float:
    """Works out the ends from rank `low` up, and gives the weighted lateness."""
    for rank in range(low, len(graph.order)):
        task = graph.order[rank]
        graph.end[task] = earliest_end(shop, graph, graph.end, task)
    return weighted_lateness(graph, dues)


@helper
def try_insertion(
    shop: Shop, graph: Graph, dues: Dues, state: ShopState, move: tuple[int, int, int], limit: float
) -> float:
    """The weighted lateness after a move, which is undone if above `limit`; -1 for no move."""
    task, option, moment = move
    present, home = graph.chosen[task], (graph.previous[2 * task], graph.previous[2 * task + 1])
    near = home if option == present else (-1, -1)
    unlink(shop, graph, task)
    one = around(graph, shop.options[option, 0], near[0], moment)
    two = around(graph, shop.options[option, 1], near[1], moment)
    if may_close_cycle(shop, graph, task, one) or may_close_cycle(shop, graph, task, two):
        link(shop, graph, task, present, home)
        return -1.0
    copy_into(state.kept, graph.end)
    link(shop, graph, task, option, (one[0], two[0]))
    found = lateness_from(shop, graph, dues, reorder(shop, graph, task)[0])
    if found > limit:
        unlink(shop, graph, task)
        link(shop, graph, task, present, home)
        reorder(shop, graph, task)
        copy_into(graph.end, state.kept)
    return found


@helper
def try_shift(
    shop: Shop, graph: Graph, trial: Graph, dues: Dues, state: ShopState, limit: float
) -> float:
    """The weighted lateness after a shift of priority, which is kept unless above `limit`."""
    sort_by_start(graph, state)
    spend_slack(shop, graph, dues, state, uniform(state.seed))
    shift_priority(shop, graph, dues, state)
    schedule_list(shop, graph, trial, state)
    found = weighted_lateness(trial, dues)
    if found > limit:
        return found
    sort_by_start(trial, state)
    save(trial, state.saved)
    restore(shop, graph, state.saved)
    return lateness_from(shop, graph, dues, 0)


@helper
def stint(
    shop: Shop,
    graph: Graph,
    trial: Graph,
    dues: Dues,
    state: ShopState,
    acceptance: float,
    moves: int,
) -> float:
    """Anneals the graph, and gives the least weighted lateness that a move led to."""
    figures, count, least = state.figures, -1, inf
    current = lateness_from(shop, graph, dues, 0)
    for _ in range(moves):
        if count < 0:
            count = find_critical(shop, graph, dues, state)
        allowed = tolerance(state.seed, figures[TEMPERATURE])
        if not count or uniform(state.seed) < SHIFTS:
            allowed *= SHIFT_HEAT
            found = try_shift(shop, graph, trial, dues, state, current + allowed)
        else:
            move = draw_insertion(shop, graph, state, state.critical[below(state.seed, count)])
            found = try_insertion(shop, graph, dues, state, move, current + allowed)
            if found > current:
                figures[TEMPERATURE] *= 1 + ADAPTATION * (acceptance - (found <= current + allowed))
        if 0 <= found <= current + allowed:
            current, count = found, -1
        least = min(least, current)
        if current < figures[LEAST]:
            figures[LEAST] = current
            save(graph, state.elite)
    return least


def anneal_shop(
    shop: Shop,
    graph: Graph,
    trial: Graph,
    dues: Dues,
    state: ShopState,
    acceptance: float,
    moves: int,
) -> None:
    """Gives each walker a stint of so many moves.

    The temperature adapts so that the share `acceptance` of the worse insertions is accepted.
    """
    rows = len(state.elite)
    for walker in range(len(state.fitness)):
        saved = state.walkers[rows * walker : rows * (walker + 1)]
        restore(shop, graph, saved)
        state.fitness[walker] = stint(shop, graph, trial, dues, state, acceptance, moves)
        save(graph, saved)
