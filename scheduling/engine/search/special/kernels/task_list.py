"""Annealing one list of all tasks, in which each comes after those that it waits for.

Tasks are booked in the list's order, each behind the last on its resources. A move takes a task to
another place or option, and takes along whatever must stay before or after it.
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
)
from scheduling.engine.search.special.kernels.worktime import Times, clear_of_blocks, done_at

WORK, CALENDAR, RELEASE, SETUP, STATION = range(5)
"""Columns of an option. Its resources follow, the one with the setup first; -1 ends them."""
DUE, WEIGHT, DEADLINE = range(3)
ORDER, CHOSEN, START, END = range(4)
REFUSED = 1e30


class Shop(NamedTuple):
    options: Ints2
    prices: Floats
    first_option: Ints
    dates: Floats2
    first_before: Ints
    before: Ints2
    """The tasks that each one waits for, with the lag from their end, or if 1 from their start."""
    calendars: Ints
    """By resource, for its changeovers."""
    tables: Ints2
    changeovers: Floats2
    times: Times


class State(NamedTuple):
    present: Ints2
    """The list, then each task's option, start and end."""
    trial: Ints2
    best: Ints2
    best_score: Floats
    totals: Floats2
    """Weighted lateness, price, last end and sum of ends before each place."""
    trial_totals: Floats2
    free: Ints
    setup: Ints
    marked: Ints
    seed: Ints


class Rates(NamedTuple):
    """What each counts as, beside a unit of price."""

    late: float
    last_end: float
    ends: float


@helper
def worth(totals: Floats2, place: int, rates: Rates) -> float:
    late, price, last, ends = totals[place, 0], totals[place, 1], totals[place, 2], totals[place, 3]
    return float(rates.late * late + price + rates.last_end * last + rates.ends * ends)


@helper
def leave(instance: Shop, state: State, option: int, end: int) -> None:
    for column in range(STATION, instance.options.shape[1]):
        if instance.options[option, column] >= 0:
            state.free[instance.options[option, column]] = end
    if instance.options[option, SETUP] >= 0:
        state.setup[instance.options[option, STATION]] = instance.options[option, SETUP]


@helper
def book(instance: Shop, state: State, task: int) -> float:
    """Gives the task its times in the trial, and tells its price."""
    trial, option = state.trial, state.trial[CHOSEN, task]
    terms, price = instance.options[option], instance.prices[option]
    start = terms[RELEASE]
    for i in range(instance.first_before[task], instance.first_before[task + 1]):
        start = max(
            start, trial[END - instance.before[i, 2], instance.before[i, 0]] + instance.before[i, 1]
        )
    if terms[SETUP] >= 0:
        line = terms[STATION]
        change = (
            instance.tables[line, 0] + state.setup[line] * instance.tables[line, 1] + terms[SETUP]
        )
        ticks = int(instance.changeovers[change, 0])
        start = max(
            start, done_at(instance.times, instance.calendars[line], state.free[line], ticks)
        )
        price += instance.changeovers[change, 1]
    for column in range(STATION, len(terms)):
        if terms[column] >= 0:
            start = max(start, state.free[terms[column]])
    end = done_at(instance.times, terms[CALENDAR], start, terms[WORK])
    for column in range(STATION, len(terms)):
        later = (
            clear_of_blocks(instance.times, terms[column], start, end - start)
            if terms[column] >= 0
            else start
        )
        if later > start:
            start, end = later, done_at(instance.times, terms[CALENDAR], later, terms[WORK])
    trial[START, task], trial[END, task] = start, end
    leave(instance, state, option, end)
    return float(price)


@helper
def play(instance: Shop, state: State, first: int, rates: Rates, limit: float) -> float:
    """Books the trial from this place on and gives its worth, unless that passes the limit."""
    trial, totals = state.trial, state.trial_totals
    for resource in range(len(state.free)):
        state.free[resource] = state.setup[resource] = 0
    for place in range(first):
        leave(instance, state, trial[CHOSEN, trial[ORDER, place]], trial[END, trial[ORDER, place]])
    for column in range(4):
        totals[first, column] = state.totals[first, column]
    for place in range(first, trial.shape[1]):
        task = trial[ORDER, place]
        price, dates = book(instance, state, task), instance.dates[task]
        end = trial[END, task]
        late = dates[WEIGHT] * max(0.0, end - dates[DUE]) + 100 * max(0.0, end - dates[DEADLINE])
        totals[place + 1, 0], totals[place + 1, 1] = (
            totals[place, 0] + late,
            totals[place, 1] + price,
        )
        totals[place + 1, 2], totals[place + 1, 3] = (
            max(totals[place, 2], end),
            totals[place, 3] + end,
        )
        if worth(totals, place + 1, rates) > limit:
            return REFUSED
    return worth(totals, trial.shape[1], rates)


@helper
def copy_from(first: int, source: Ints2, target: Ints2) -> None:
    for place in range(first, source.shape[1]):
        task = source[ORDER, place]
        target[ORDER, place] = task
        for row in range(CHOSEN, END + 1):
            target[row, task] = source[row, task]


@helper
def landing(instance: Shop, state: State, place: int, resource: int) -> int:
    """The place of a task on this resource that is some few before or after this place."""
    order, step = state.present[ORDER], 2 * below(state.seed, 2) - 1
    left, found = 1 + below(state.seed, 1 << below(state.seed, 4)), place
    place += step
    while left and 0 <= place < len(order):
        option = state.present[CHOSEN, order[place]]
        for column in range(STATION, instance.options.shape[1]):
            if instance.options[option, column] == resource:
                left, found = left - 1, place
        place += step
    return found


@helper
def carry(instance: Shop, state: State, place: int, target: int) -> None:
    """Rewrites the trial's list between the two places, with the task at the far end."""
    order, marked, step = state.present[ORDER], state.marked, 1 if target > place else -1
    marked[order[place]] = 1
    for at in range(place, target + step, step):
        task = order[at]
        for i in range(instance.first_before[task], instance.first_before[task + 1]):
            if step > 0:
                marked[task] |= marked[instance.before[i, 0]]
            else:
                marked[instance.before[i, 0]] |= marked[task]
    filled = place
    for taken in range(2):
        for at in range(place, target + step, step):
            if marked[order[at]] == taken:
                state.trial[ORDER, filled] = order[at]
                filled += step
    for task in range(len(marked)):
        marked[task] = 0


@helper
def disturb(instance: Shop, state: State) -> int:
    """Changes the trial and gives the first place that differs, or -1 for no change."""
    place = below(state.seed, state.present.shape[1])
    task = state.present[ORDER, place]
    option, count = (
        state.present[CHOSEN, task],
        instance.first_option[task + 1] - instance.first_option[task],
    )
    if count > 1 and below(state.seed, 5) < 2:
        option = instance.first_option[task] + below(state.seed, count)
    changed, target = option != state.present[CHOSEN, task], place
    if instance.options[option, STATION] >= 0 and not (changed and below(state.seed, 2)):
        target = landing(instance, state, place, instance.options[option, STATION])
    if target == place and not changed:
        return -1
    state.trial[CHOSEN, task] = option
    if target != place:
        carry(instance, state, place, target)
    return min(place, target)


@helper
def sort_by_start(state: State) -> None:
    """The schedule stays as it is, and neighbours in the list become neighbours in time."""
    order, starts = state.trial[ORDER], state.trial[START]
    for place in range(1, len(order)):
        task, at = order[place], place
        while at and starts[order[at - 1]] > starts[task]:
            order[at] = order[at - 1]
            at -= 1
        order[at] = task


@helper
def accept(state: State, first: int, judged: Rates) -> None:
    copy_from(first, state.trial, state.present)
    for place in range(first, len(state.totals)):
        for column in range(4):
            state.totals[place, column] = state.trial_totals[place, column]
    score = worth(state.totals, len(state.totals) - 1, judged)
    if score < state.best_score[0]:
        state.best_score[0] = score
        copy_from(0, state.present, state.best)


@entry
def search(
    instance: Shop, state: State, moves: int, temperature: float, rates: Rates, judged: Rates
) -> None:
    """`rates` count on the way, and `judged` in telling the best."""
    cost, tasks = REFUSED, state.present.shape[1]
    for move in range(moves):
        first = 0
        if move % (4 * tasks):
            first = disturb(instance, state)
        else:
            sort_by_start(state)
            cost = REFUSED / 2
        if first < 0:
            continue
        trial = play(instance, state, first, rates, cost + tolerance(state.seed, temperature))
        if trial < REFUSED:
            cost = trial
            accept(state, first, judged)
        else:
            copy_from(first, state.present, state.trial)
