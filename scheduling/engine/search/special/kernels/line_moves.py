"""Simulated annealing on the sequences of lines, by moving and swapping blocks of lots."""

from scheduling.engine.search.special.kernels.arrays import below, helper, tolerance, uniform
from scheduling.engine.search.special.kernels.line_costs import (
    LINE,
    NONE,
    REFUSED,
    SETUP,
    WORK,
    LineShop,
    Places,
    Queues,
    Rates,
    Splice,
    added_cost,
    change,
    option_for,
    penalty_after,
    penalty_from,
    recount,
)

LONGEST_BLOCK = 12
"""In lots, on each side of the one that is drawn."""
REACHES = 4
"""A block goes at most 1, 2, 4 and so on times the reach from its time: so many choices."""
NOISE = 0.3
"""In looking for the cheapest place, in typical changeovers."""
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
def places_near(state: Queues, rates: Rates, line: int, tick: int) -> Places:
    count, low, high = state.length[line], 0, state.length[line]
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if state.end[line, middle] < tick else (low, middle)
    reach = rates.reach << below(state.seed, REACHES)
    return line, max(0, low - reach), min(count, low + reach)


@helper
def draw_place(state: Queues, near: Places, setup: int) -> int:
    """Often beside a lot with this setup."""
    line, low, high = near
    place = other = low + below(state.seed, high - low + 1)
    for _ in range(high - low if below(state.seed, 3) == 0 else 0):
        other = other + 1 if other < high else low + 1
        if state.setup[line, other] == setup:
            return other - below(state.seed, 2)
    return place


@helper
def cheapest_place(shop: LineShop, state: Queues, block: Places, near: Places, gap: Places) -> int:
    """Where the block adds least to the changeovers, once the lots of `gap` have left that line."""
    (origin, first, last), (line, low, high) = block, near
    head = option_for(shop, state, origin, first, line)
    tail = option_for(shop, state, origin, last - 1, line)
    least, chosen = REFUSED, gap[1]
    for place in range(low, high + 1 if min(head, tail) > NONE else 0):
        if gap[1] < place <= gap[2] or (origin == line and place == first):
            continue
        before, following = state.setup[line, place], gap[2] if place == gap[1] else place
        added = change(shop, line, before, head)[2]
        if following < state.length[line]:
            option = state.queue[line, following]
            added += change(shop, line, change(shop, line, before, tail)[0], option)[2]
            added -= change(shop, line, before, option)[2]
        # Noise settles ties, and gives the next best places their turn.
        added += NOISE * shop.typical_cost * uniform(state.seed)
        if added < least:
            least, chosen = added, place
    return chosen


@helper
def exchange(gap: Places, block: Places, place: int) -> Splice:
    """Takes the lots of `gap` off their line, and puts the block in at this place."""
    line, low, high = gap
    if place <= low:
        return (line, place, high), (block, (line, place, low), (line, 0, 0))
    return (line, low, place), ((line, high, place), block, (line, 0, 0))


@helper
def draw_option(shop: LineShop, state: Queues, task: int) -> int:
    """Of two at random, often the quicker."""
    first, count = shop.first_option[task], shop.first_option[task + 1] - shop.first_option[task]
    one, two = first + below(state.seed, count), first + below(state.seed, count)
    quicker = count > 2 and shop.options[two, WORK] < shop.options[one, WORK]
    return int(two if quicker else one)


@helper
def draw_move(shop: LineShop, state: Queues, rates: Rates) -> tuple[int, tuple[Splice, Splice]]:
    """How many lines change, and the splice of each."""
    seed = state.seed
    task = below(seed, len(state.where))
    line, place = state.where[task, 0], state.where[task, 1]
    option = draw_option(shop, state, task)
    other, tick = shop.options[option, LINE], state.end[line, place]
    low, high = block_around(shop, state, line, place)
    own, near = (line, low, high), places_near(state, rates, other, tick)
    first = last = draw_place(state, near, shop.options[option, SETUP])
    greedy, swaps = uniform(seed) < rates.greed, below(seed, 5) < 2 and first < state.length[other]
    if swaps:
        first, last = block_around(shop, state, other, first)
    if other != line:
        theirs, here, there = (other, first, last), low, first
        if greedy:
            there = cheapest_place(shop, state, own, near, theirs)
        if greedy and swaps:
            here = cheapest_place(shop, state, theirs, places_near(state, rates, line, tick), own)
        if not swaps:
            theirs = other, there, there
        return 2, (exchange(theirs, own, there), exchange(own, theirs, here))
    if greedy and not swaps:
        first = last = cheapest_place(shop, state, own, near, own)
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
        count, splices = draw_move(shop, state, rates)
        if count and is_taken(shop, state, rates, count, splices):
            apply(shop, state, count, splices)
            taken += 1
            if taken % interval == 0:
                keep_if_best(state, rates)
    keep_if_best(state, rates)
