"""The lots queued on lines, and what a change to a queue costs, from running totals.

An option is one task on one line. A stretch is a line with a first place and the place after
its last. A splice replaces some places of a line by three stretches, of which some may be empty.
"""

from typing import NamedTuple

from scheduling.engine.search.special.kernels.arrays import Floats, Floats2, Ints, Ints2, helper
from scheduling.engine.search.special.kernels.worktime import Times, done_at

TASK, LINE, SETUP, WORK, CALENDAR, RELEASE, DEADLINE, FIRST_DUE = range(8)
"""The columns of an option. `FIRST_DUE` is the last end at which it is late for nothing."""
NONE = -1
"""For no option, no setup, and a calendar that never closes."""
REFUSED = 1e30

Places = tuple[int, int, int]
Splice = tuple[Places, tuple[Places, Places, Places]]


class LineShop(NamedTuple):
    options: Ints2
    costs: Floats
    first_option: Ints
    option_on: Ints2
    """By task and line."""
    first_due: Ints
    dues: Floats2
    """Each task's due ticks, with their weights."""
    deadline_weight: float
    calendars: Ints
    """Of each line, for its changeovers."""
    tables: Ints2
    """For each line, where its changeovers begin and how many setups it has. It starts in 0."""
    changeovers: Floats2
    """Ticks and cost."""
    times: Times
    typical_cost: float


class Queues(NamedTuple):
    queue: Ints2
    length: Ints
    where: Ints2
    """Each task's line and place."""
    setup: Ints2
    """This and the next four hold, for each place, the state that the lots before it leave."""
    end: Ints2
    cost: Floats2
    late: Floats2
    felt: Floats2
    """Lateness times stress."""
    stress: Floats
    """By task, how many times its lateness counts on the way."""
    spare: Ints2
    best_queue: Ints2
    best_length: Ints
    best: Floats
    """Lateness, last end and cost."""
    seed: Ints


class Rates(NamedTuple):
    """What each figure counts on the way, in units of temperature."""

    cost: float
    late: float
    overrun: float
    """For the square of the ticks by which a line ends after `target`."""
    target: float
    late_money: float
    """If not 0, the best is judged with lateness as a cost at this rate."""
    greed: float
    """The share of the moves that look for the place with the cheapest changeovers."""
    reach: int
    """In places."""


@helper
def finish(shop: LineShop, line: int, calendar: int, start: int, work: int) -> int:
    """When work that may begin at `start` ends, clear of what else occupies the line."""
    times = shop.times
    end = start + work if calendar == NONE else done_at(times, calendar, start, work)
    for block in range(times.first_block[line], times.first_block[line + 1]):
        if end <= times.blocks[block, 0]:
            break
        if work and start < times.blocks[block, 1]:
            start = times.blocks[block, 1]
            end = start + work if calendar == NONE else done_at(times, calendar, start, work)
    return end


@helper
def change(shop: LineShop, line: int, setup: int, option: int) -> tuple[int, int, float]:
    """The setup after one more lot, the ticks of its changeover, and the cost of both."""
    wanted = shop.options[option, SETUP]
    if wanted == NONE:
        return setup, 0, shop.costs[option]
    cell = shop.tables[line, 0] + setup * shop.tables[line, 1] + wanted
    return wanted, int(shop.changeovers[cell, 0]), shop.costs[option] + shop.changeovers[cell, 1]


@helper
def run(shop: LineShop, line: int, option: int, free: int, ticks: int) -> tuple[int, float]:
    """The end and the weighted lateness of a lot that follows a changeover of so many ticks."""
    options, late = shop.options, 0.0
    start = max(finish(shop, line, shop.calendars[line], free, ticks), options[option, RELEASE])
    end = finish(shop, line, options[option, CALENDAR], start, options[option, WORK])
    if end > options[option, FIRST_DUE]:
        task = options[option, TASK]
        late = shop.deadline_weight * max(0, end - options[option, DEADLINE])
        for due in range(shop.first_due[task], shop.first_due[task + 1]):
            late += shop.dues[due, 1] * max(0.0, end - shop.dues[due, 0])
    return end, late


@helper
def option_for(shop: LineShop, state: Queues, origin: int, place: int, line: int) -> int:
    option = state.queue[origin, place]
    return int(option if origin == line else shop.option_on[shop.options[option, TASK], line])


@helper
def added_cost(shop: LineShop, state: Queues, splice: Splice) -> float:
    """In constant time for the stretches that stay on their line."""
    (line, low, high), stretches = splice
    count, setup = state.length[line], state.setup[line, low]
    added = state.cost[line, low] - state.cost[line, count]
    for i in range(4):
        origin, first, last = stretches[i] if i < 3 else (line, high, count)
        for place in range(first, last):
            if origin == line and setup == state.setup[line, place]:
                added += state.cost[line, last] - state.cost[line, place]
                setup = state.setup[line, last]
                break
            option = option_for(shop, state, origin, place, line)
            if option == NONE:
                return REFUSED
            setup, _, cost = change(shop, line, setup, option)
            added += cost
    return float(added)


@helper
def overrun(rates: Rates, end: int) -> float:
    return rates.overrun * max(0.0, end - rates.target) ** 2


@helper
def penalty_from(state: Queues, rates: Rates, line: int, place: int) -> float:
    """For the lateness from this place on, and for the line's end."""
    count = state.length[line]
    late = state.felt[line, count] - state.felt[line, place]
    return float(rates.late * late + overrun(rates, state.end[line, count]))


@helper
def penalty_after(
    shop: LineShop, state: Queues, rates: Rates, splice: Splice, limit: float
) -> float:
    """What `penalty_from` the splice would become. It stops as soon as that exceeds `limit`."""
    (line, low, high), stretches = splice
    setup, end, total = state.setup[line, low], state.end[line, low], 0.0
    for i in range(4):
        origin, first, last = stretches[i] if i < 3 else (line, high, state.length[line])
        for place in range(first, last):
            if i == 3 and setup == state.setup[line, place]:
                rest, before = penalty_from(state, rates, line, place), state.end[line, place]
                if end == before or (total + rest > limit if end > before else rest == 0):
                    return total + rest
            option = option_for(shop, state, origin, place, line)
            setup, ticks, _ = change(shop, line, setup, option)
            end, late = run(shop, line, option, end, ticks)
            total += rates.late * late * float(state.stress[shop.options[option, TASK]])
            if total > limit:
                return total
    return total + overrun(rates, end)


@helper
def recount(shop: LineShop, state: Queues, line: int, low: int) -> None:
    setup, end = state.setup[line, low], state.end[line, low]
    for place in range(low, state.length[line]):
        option = state.queue[line, place]
        setup, ticks, cost = change(shop, line, setup, option)
        end, late = run(shop, line, option, end, ticks)
        state.setup[line, place + 1], state.end[line, place + 1] = setup, end
        state.cost[line, place + 1] = state.cost[line, place] + cost
        state.late[line, place + 1] = state.late[line, place] + late
        task = shop.options[option, TASK]
        state.felt[line, place + 1] = state.felt[line, place] + late * state.stress[task]
        state.where[task, 0], state.where[task, 1] = line, place
