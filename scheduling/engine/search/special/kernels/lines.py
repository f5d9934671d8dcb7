"""Annealing the sequences of lines by moving and swapping blocks of lots.

An option is one task on one line. Each line counts its own working ticks. A trial replaces a
stretch of a line and is costed from running totals, stopping as soon as its outcome is clear.
"""

from typing import NamedTuple

from scheduling.engine.search.special.kernels.arrays import (
    Floats,
    Floats2,
    Ints,
    Ints2,
    below,
    entry,
    helper,
    tolerance,
    uniform,
)

TASK, LINE, SETUP = range(3)
WORK, PRICE, RELEASE, DUE, WEIGHT, DEADLINE, DEADLINE_WEIGHT = range(7)
REFUSED = 1e30


class Plant(NamedTuple):
    options: Ints2
    terms: Floats2
    first_option: Ints
    """Each task's options lie together."""
    option_on: Ints2
    """By task and line; -1 for none."""
    tables: Ints2
    """For each line, where its changeovers begin and how many setups it has. It starts in 0."""
    changeovers: Floats2
    """Ticks and price."""
    first_block: Ints
    blocks: Floats2
    """Start and end of what else occupies each line."""
    unit: float
    """The price of a typical changeover."""


class State(NamedTuple):
    queue: Ints2
    length: Ints
    where: Ints2
    """Each task's line and place."""
    setup: Ints2
    """This and the next three hold, for each place, the state that the lots before it leave."""
    end: Floats2
    price: Floats2
    late: Floats2
    spare: Ints2
    best_queue: Ints2
    best_length: Ints
    best: Floats
    """Lateness and price."""
    seed: Ints


@helper
def advance(
    plant: Plant, line: int, option: int, setup: int, end: float
) -> tuple[int, float, float, float]:
    """The setup and the end after one more lot, with its price and its weighted lateness."""
    terms, wanted = plant.terms[option], plant.options[option, SETUP]
    price = terms[PRICE]
    if wanted >= 0:
        change = plant.changeovers[plant.tables[line, 0] + setup * plant.tables[line, 1] + wanted]
        end, price, setup = end + change[0], price + change[1], wanted
    start = max(end, terms[RELEASE])
    for block in range(plant.first_block[line], plant.first_block[line + 1]):
        if start < plant.blocks[block, 1] and start + terms[WORK] > plant.blocks[block, 0]:
            start = plant.blocks[block, 1]
    end = start + terms[WORK]
    late = terms[WEIGHT] * max(0.0, end - terms[DUE])
    return setup, end, price, late + terms[DEADLINE_WEIGHT] * max(0.0, end - terms[DEADLINE])


@helper
def trial(
    plant: Plant,
    state: State,
    line: int,
    edit: tuple[int, int, int, int],
    rate: float,
    limit: float,
) -> float:
    """What it adds to replace places `low` to `high` by `size` options from a spare row."""
    row, size, low, high = edit
    count, prices, lates = state.length[line], state.price[line], state.late[line]
    setup, end = state.setup[line, low], state.end[line, low]
    added = prices[low] - prices[count] + rate * (lates[low] - lates[count])
    for i in range(size):
        setup, end, price, late = advance(plant, line, state.spare[row, i], setup, end)
        added += price + rate * late
    for place in range(high, count):
        if setup == state.setup[line, place]:
            rest, overdue = prices[count] - prices[place], rate * (lates[count] - lates[place])
            before = state.end[line, place]
            if end == before or (end < before and overdue == 0):
                return float(added + rest + overdue)
            if added + rest + (overdue if end > before else 0.0) > limit:
                return REFUSED
        setup, end, price, late = advance(plant, line, state.queue[line, place], setup, end)
        added += price + rate * late
    return float(added)


@helper
def recount(plant: Plant, state: State, line: int, low: int) -> None:
    setup, end = state.setup[line, low], state.end[line, low]
    for place in range(low, state.length[line]):
        option = state.queue[line, place]
        setup, end, price, late = advance(plant, line, option, setup, end)
        state.setup[line, place + 1], state.end[line, place + 1] = setup, end
        state.price[line, place + 1] = state.price[line, place] + price
        state.late[line, place + 1] = state.late[line, place] + late
        task = plant.options[option, TASK]
        state.where[task, 0], state.where[task, 1] = line, place


@helper
def commit(plant: Plant, state: State, line: int, edit: tuple[int, int, int, int]) -> None:
    row, size, low, high = edit
    queue, count, growth = state.queue[line], state.length[line], size - (high - low)
    if growth > 0:
        for place in range(count - 1, high - 1, -1):
            queue[place + growth] = queue[place]
    elif growth < 0:
        for place in range(high, count):
            queue[place + growth] = queue[place]
    for i in range(size):
        queue[low + i] = state.spare[row, i]
    state.length[line] += growth
    recount(plant, state, line, low)


@helper
def changing(plant: Plant, state: State, line: int, place: int) -> float:
    """The price of the changeover into this place."""
    own = plant.terms[state.queue[line, place], PRICE]
    return float(state.price[line, place + 1] - state.price[line, place] - own)


@helper
def block_around(plant: Plant, state: State, line: int, place: int) -> tuple[int, int]:
    """One lot, a few, or those that cheap changeovers join to it on one side or both."""
    kind, count, low, high = below(state.seed, 10), state.length[line], place, place + 1
    if kind < 2:
        return low, high
    if kind < 3:
        return low, min(count, high + 1 + below(state.seed, 8))
    cheap = plant.unit * uniform(state.seed) ** 2 + 1e-6
    while kind != 3 and low > 0 and place - low < 12 and changing(plant, state, line, low) < cheap:
        low -= 1
    while (
        kind != 4
        and high < count
        and high - place < 12
        and changing(plant, state, line, high) < cheap
    ):
        high += 1
    return low, high


@helper
def target(plant: Plant, state: State, option: int, moment: float) -> int:
    """A place on the option's line near this moment, often beside a lot with the same setup."""
    line, seed = plant.options[option, LINE], state.seed
    count, low, high = state.length[line], 0, state.length[line]
    while low < high:
        middle = (low + high) // 2
        if state.end[line, middle] < moment:
            low = middle + 1
        else:
            high = middle
    reach = 2 << below(seed, 4)
    low, high = max(0, low - reach), min(count, low + reach)
    place = low + below(seed, high - low + 1)
    if below(seed, 3) == 0:
        for i in range(high - low):
            near = low + (place - low + i) % (high - low)
            if state.setup[line, near + 1] == plant.options[option, SETUP]:
                return near + below(seed, 2)
    return place


@helper
def carry(
    plant: Plant, state: State, source: tuple[int, int, int], line: int, row: int, size: int
) -> int:
    """Appends a stretch's tasks, as options on `line`, to a spare row; -1 if one has none."""
    origin, low, high = source
    for place in range(low, high):
        option = state.queue[origin, place]
        if origin != line:
            option = plant.option_on[plant.options[option, TASK], line]
        if option < 0:
            return -1
        state.spare[row, size] = option
        size += 1
    return size


@helper
def move(plant: Plant, state: State, rate: float, limit: float) -> bool:
    seed = state.seed
    task = below(seed, len(state.where))
    line, place = state.where[task, 0], state.where[task, 1]
    low, high = block_around(plant, state, line, place)
    first = plant.first_option[task]
    option = first + below(seed, plant.first_option[task + 1] - first)
    other = plant.options[option, LINE]
    begin = finish = target(plant, state, option, state.end[line, place])
    if below(seed, 3) == 0 and begin < state.length[other]:
        begin, finish = block_around(plant, state, other, begin)
    if other == line:
        if begin < high and low < finish:
            return False
        if finish <= low:
            low, high, begin, finish = begin, finish, low, high
        size = carry(plant, state, (line, begin, finish), line, 0, 0)
        size = carry(plant, state, (line, high, begin), line, 0, size)
        here = 0, carry(plant, state, (line, low, high), line, 0, size), low, finish
        if trial(plant, state, line, here, rate, limit) > limit:
            return False
    else:
        here = 0, carry(plant, state, (other, begin, finish), line, 0, 0), low, high
        there = 1, carry(plant, state, (line, low, high), other, 1, 0), begin, finish
        if here[1] < 0 or there[1] < 0:
            return False
        limit -= trial(plant, state, line, here, rate, REFUSED)
        if trial(plant, state, other, there, rate, limit) > limit:
            return False
        commit(plant, state, other, there)
    commit(plant, state, line, here)
    return True


@helper
def keep_if_best(state: State, worth: float) -> None:
    late = price = 0.0
    for line in range(len(state.length)):
        late += state.late[line, state.length[line]]
        price += state.price[line, state.length[line]]
    if (late - state.best[0]) * worth + price - state.best[1] < -1e-6:
        state.best[0], state.best[1] = late, price
        for line in range(len(state.length)):
            state.best_length[line] = state.length[line]
            for place in range(state.length[line]):
                state.best_queue[line, place] = state.queue[line, place]


@entry
def search(
    plant: Plant, state: State, moves: int, temperature: float, rate: float, worth: float
) -> None:
    """A weighted tick late costs `rate` on the way, and `worth` in judging the best."""
    for line in range(len(state.length)):
        recount(plant, state, line, 0)
    keep_if_best(state, worth)
    taken, interval = 0, 1 + len(state.where) // 100
    for _ in range(moves):
        if move(plant, state, rate, tolerance(state.seed, temperature)):
            taken += 1
            if taken % interval == 0:
                keep_if_best(state, worth)
    keep_if_best(state, worth)
