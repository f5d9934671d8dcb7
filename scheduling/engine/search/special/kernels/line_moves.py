"""Simulated annealing on the sequences of lines, by moving and swapping blocks of lots."""

from scheduling.engine.search.special.kernels.arrays import below, helper, tolerance, uniform
from scheduling.engine.search.special.kernels.line_costs import (
    LINE,
    SETUP,
    LineShop,
    Queues,
    Rates,
    Splice,
    added_cost,
    option_for,
    penalty_after,
    penalty_from,
    recount,
)

LONGEST_BLOCK = 12
"""In lots, on each side of the one that is drawn."""
REACHES = 4
"""A block goes at most 2, 4, 8 and so on places from its time: so many choices."""
LOTS_PER_LOOK = 100
"""For each so many lots, one more move is taken between two looks for a new best."""
DUST = 1e-6


@helper
def changeover_cost(shop: LineShop, state: Queues, line: int, place: int) -> float:
    own = shop.costs[state.queue[line, place]]
    return float(state.cost[line, place + 1] - state.cost[line, place] - own)


@helper
def block_around(shop: LineShop, state: Queues, line: int, place: int) -> tuple[int, int]:
    """One lot, a few, or those that cheap changeovers join to it on one side or both."""
    kind, count, low, high = below(state.seed, 10), state.length[line], place, place + 1
    if kind < 2:
        return low, high
    if kind < 3:
        return low, min(count, high + 1 + below(state.seed, LONGEST_BLOCK))
    cheap = shop.typical_cost * uniform(state.seed) ** 2 + DUST
    first = low if kind == 3 else max(0, low - LONGEST_BLOCK)
    last = high if kind == 4 else min(count, low + LONGEST_BLOCK)
    if not shop.typical_cost:
        return low, high
    while low > first and changeover_cost(shop, state, line, low) < cheap:
        low -= 1
    while high < last and changeover_cost(shop, state, line, high) < cheap:
        high += 1
    return low, high


@helper
def place_near(shop: LineShop, state: Queues, option: int, tick: int) -> int:
    """A place on the option's line near this tick, often beside a lot with the same setup."""
    line, seed = shop.options[option, LINE], state.seed
    count, low, high = state.length[line], 0, state.length[line]
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if state.end[line, middle] < tick else (low, middle)
    reach = 2 << below(seed, REACHES)
    low, high = max(0, low - reach), min(count, low + reach)
    place = near = low + below(seed, high - low + 1)
    for _ in range(high - low if below(seed, 3) == 0 else 0):
        near = near + 1 if near < high else low + 1
        if state.setup[line, near] == shop.options[option, SETUP]:
            return near - below(seed, 2)
    return place


@helper
def draw_move(shop: LineShop, state: Queues) -> tuple[int, tuple[Splice, Splice]]:
    """How many lines change, and the splice of each."""
    task = below(state.seed, len(state.where))
    line, place, option = state.where[task, 0], state.where[task, 1], shop.first_option[task]
    option += below(state.seed, shop.first_option[task + 1] - option)
    other, nothing = shop.options[option, LINE], (line, 0, 0)
    low, high = block_around(shop, state, line, place)
    first = last = place_near(shop, state, option, state.end[line, place])
    if below(state.seed, 3) == 0 and first < state.length[other]:
        first, last = block_around(shop, state, other, first)
    if other != line:
        own, theirs = (line, low, high), (other, first, last)
        return 2, ((theirs, (own, nothing, nothing)), (own, (theirs, nothing, nothing)))
    if last <= low:
        low, high, first, last = first, last, low, high
    splice = (line, low, last), ((line, first, last), (line, high, first), (line, low, high))
    idle = first < high or (first == high and (low == high or first == last))
    return 0 if idle else 1, (splice, splice)


@helper
def is_taken(
    shop: LineShop, state: Queues, rates: Rates, count: int, splices: tuple[Splice, Splice]
) -> bool:
    """Most moves are refused for their cost alone, as if they ended all lateness after them."""
    limit = tolerance(state.seed, 1.0)
    for i in range(count):
        line, low, _ = splices[i][0]
        limit += penalty_from(state, rates, line, low)
        limit -= rates.cost * added_cost(shop, state, splices[i])
    for i in range(count):
        if limit >= 0:
            limit -= penalty_after(shop, state, rates, splices[i], limit)
    return limit >= 0


@helper
def apply(shop: LineShop, state: Queues, count: int, splices: tuple[Splice, Splice]) -> None:
    for i in range(count):
        (line, size, high), stretches = splices[i]
        for j in range(4):
            origin, first, last = stretches[j] if j < 3 else (line, high, state.length[line])
            for place in range(first, last):
                state.spare[i, size] = option_for(shop, state, origin, place, line)
                size += 1
        state.length[line] = size
    for i in range(count):
        line, low, _ = splices[i][0]
        for place in range(low, state.length[line]):
            state.queue[line, place] = state.spare[i, place]
        recount(shop, state, line, low)


@helper
def keep_if_best(state: Queues, rates: Rates) -> None:
    late = end = cost = 0.0
    for line in range(len(state.length)):
        count = state.length[line]
        late, cost = late + state.late[line, count], cost + state.cost[line, count]
        end = max(end, state.end[line, count] if rates.overrun else 0)
    if rates.late_money:
        late, cost = 0.0, cost + rates.late_money * late
    best = state.best
    breaks_tie = end < best[1] or (end == best[1] and cost < best[2] - DUST)
    if late < best[0] - DUST or (late < best[0] + DUST and breaks_tie):
        best[0], best[1], best[2] = late, end, cost
        for line in range(len(state.length)):
            state.best_length[line] = state.length[line]
            for place in range(state.length[line]):
                state.best_queue[line, place] = state.queue[line, place]


def resequence(shop: LineShop, state: Queues, rates: Rates, moves: int) -> None:
    """Tries so many moves at one temperature."""
    for line in range(len(state.length)):
        recount(shop, state, line, 0)
    keep_if_best(state, rates)
    taken, interval = 0, 1 + len(state.where) // LOTS_PER_LOOK
    for _ in range(moves):
        count, splices = draw_move(shop, state)
        if count and is_taken(shop, state, rates, count, splices):
            apply(shop, state, count, splices)
            taken += 1
            if taken % interval == 0:
                keep_if_best(state, rates)
    keep_if_best(state, rates)
