"""Playing out cycles on their machines: a free crew takes the waiting turn with the least slack.

A slot is a cycle that a campaign may need. Each machine has a linked list of slots, which begins
and ends at the machine's own node; those of no runs are skipped. All times are clock ticks.
"""

from typing import NamedTuple

from scheduling.engine.search.special.kernels.arrays import (
    Floats,
    Floats2,
    Ints,
    Ints2,
    helper,
    pop,
    push,
)
from scheduling.engine.search.special.kernels.worktime import Times, clear_of_blocks, done_at

MACHINE, YIELD, MOST_RUNS, RUN, SETUP, TIMES = range(6)
FIRST_SLOT, FIRST_OPTION, QUANTITY, RELEASE, FIRST_TURN, RIGID, ORDER, DUE, DEADLINE = range(9)
WEIGHT, URGENCY = range(2)
TURNS, COST, CREW_WORK, OVERLAP = range(4)
CALENDAR, SETUP_WORK, LOAD_WORK, UNLOAD_WORK = range(4)
LONG = 1 << 40
SLOT_BITS = 20


class Mill(NamedTuple):
    options: Ints2
    costs: Floats
    """Of one run, by option."""
    campaigns: Ints2
    """With one row more, which ends the ranges. A running cycle's first turn is not 0."""
    campaign_of: Ints
    option_on: Ints2
    """By campaign and machine; -1 for none."""
    times: Ints2
    """Four columns for each crew."""
    clock: Times
    """Its resources are the machines, then the crews."""
    running: Ints
    """By machine, its running slot or -1."""
    tables: Ints2
    changeovers: Floats2
    orders: Floats2
    """What a tick late counts, and what a tick of delay counts where plans tie."""
    last_end: int
    """The crews work as if nothing were due later than this."""
    pace: float
    """Clock ticks for each tick of the crews' working time."""


class Sequences(NamedTuple):
    option: Ints
    runs: Ints
    rank: Ints
    """Each campaign's slots, in the order in which they are filled; the last in use is partial."""
    bias: Ints
    following: Ints
    previous: Ints


class Playout(NamedTuple):
    """What playing out works in and leaves behind."""

    latest: Ints
    turn: Ints
    start: Ints
    end: Ints
    waiting: Ints
    ready: Ints
    free: Ints
    log: Ints2
    """Slot, crew and start of each turn, in order."""
    totals: Floats
    """Turns, cost, crew work and ticks of overlap with blocks."""


@helper
def turn_work(mill: Mill, option: int, crew: int, turn: int, runs: int) -> int:
    times = mill.times[mill.options[option, TIMES]]
    if turn < 2:
        return int(times[4 * crew + (LOAD_WORK if turn else SETUP_WORK)])
    return int(times[4 * crew + UNLOAD_WORK] + (times[4 * crew + LOAD_WORK] if turn <= runs else 0))


@helper
def crew_work(mill: Mill, option: int, runs: int) -> int:
    times = mill.times[mill.options[option, TIMES]]
    return int(times[SETUP_WORK] + runs * (times[LOAD_WORK] + times[UNLOAD_WORK])) if runs else 0


@helper
def length(mill: Mill, option: int, runs: int) -> int:
    """About how long these runs hold their machine."""
    return int(runs * mill.options[option, RUN] + crew_work(mill, option, runs) * mill.pace)


@helper
def set_latest_ends(mill: Mill, plan: Sequences, playout: Playout, machine: int) -> None:
    node, latest = len(plan.option) + machine, mill.last_end
    slot = plan.previous[node]
    while slot != node:
        if plan.runs[slot]:
            playout.latest[slot] = latest = min(latest, mill.campaigns[mill.campaign_of[slot], DUE])
            latest -= length(mill, plan.option[slot], plan.runs[slot])
        slot = plan.previous[slot]
    slot = mill.running[machine]
    if slot >= 0:
        playout.latest[slot] = min(latest, mill.campaigns[mill.campaign_of[slot], DUE])


@helper
def open_next(
    mill: Mill, plan: Sequences, playout: Playout, machine: int, done: int, waiting: int
) -> int:
    """Lets the cycle after slot `done` (-1: the first) wait for a crew. Gives how many wait."""
    node = len(plan.option) + machine
    slot = plan.following[node if done < 0 or done == mill.running[machine] else done]
    while slot != node and not plan.runs[slot]:
        slot = plan.following[slot]
    if slot == node:
        return waiting
    option, size = plan.option[slot], mill.tables[machine, 1]
    free = max(
        playout.end[done] if done >= 0 else 0, mill.campaigns[mill.campaign_of[slot], RELEASE]
    )
    if size > 1:
        old = mill.options[plan.option[done], SETUP] if done >= 0 else 0
        change = mill.changeovers[
            mill.tables[machine, 0] + old * size + mill.options[option, SETUP]
        ]
        free += int(change[0])
        playout.totals[COST] += change[1]
    playout.turn[slot] = 0
    playout.totals[COST] += mill.costs[option] * plan.runs[slot]
    free = clear_of_blocks(mill.clock, machine, free, length(mill, option, plan.runs[slot]))
    return push(playout.waiting, waiting, min(free, LONG) << SLOT_BITS | slot)


@helper
def first_entries(mill: Mill, plan: Sequences, playout: Playout) -> int:
    waiting = 0
    for machine in range(len(mill.running)):
        set_latest_ends(mill, plan, playout, machine)
        slot = mill.running[machine]
        if slot >= 0:
            campaign = mill.campaigns[mill.campaign_of[slot]]
            playout.turn[slot], playout.start[slot] = campaign[FIRST_TURN], 0
            waiting = push(playout.waiting, waiting, campaign[RELEASE] << SLOT_BITS | slot)
        else:
            waiting = open_next(mill, plan, playout, machine, -1, waiting)
    return waiting


@helper
def first_free(mill: Mill, playout: Playout, now: int) -> tuple[int, int]:
    """The crew that can start soonest, and when."""
    best, soonest = 0, LONG << 1
    for crew in range(len(playout.free)):
        if playout.free[crew] < soonest:
            calendar = mill.times[0, 4 * crew + CALENDAR]
            start = done_at(mill.clock, calendar, max(now, playout.free[crew]), 1) - 1
            if start < soonest:
                best, soonest = crew, start
    return best, soonest


@helper
def take_turn(
    mill: Mill,
    plan: Sequences,
    playout: Playout,
    slot: int,
    crew: int,
    span: tuple[int, int],
    waiting: int,
) -> int:
    """Logs a slot's next turn, and lets what follows it wait for a crew. Gives how many wait."""
    option, turn, (start, end) = plan.option[slot], playout.turn[slot], span
    row = int(playout.totals[TURNS])
    playout.log[row, 0], playout.log[row, 1], playout.log[row, 2] = slot, crew, start
    playout.totals[TURNS], playout.turn[slot] = row + 1, turn + 1
    playout.start[slot] = start = playout.start[slot] if turn else start
    if turn <= plan.runs[slot]:
        end += mill.options[option, RUN] if turn else 0
        return push(playout.waiting, waiting, end << SLOT_BITS | slot)
    machine, playout.end[slot] = mill.options[option, MACHINE], end
    is_blocked = clear_of_blocks(mill.clock, machine, start, end - start) > start
    if is_blocked and slot != mill.running[machine]:
        playout.totals[OVERLAP] += end - start
    return open_next(mill, plan, playout, machine, slot, waiting)


@helper
def play_out(mill: Mill, plan: Sequences, playout: Playout) -> None:
    machines, mask = len(mill.running), (1 << SLOT_BITS) - 1
    for i in range(len(playout.totals)):
        playout.totals[i] = 0
    for crew in range(len(playout.free)):
        playout.free[crew] = 0
    waiting, ready, now = first_entries(mill, plan, playout), 0, 0
    while waiting or ready:
        now = now if ready else max(now, playout.waiting[0] >> SLOT_BITS)
        crew, now = first_free(mill, playout, now)
        while waiting and playout.waiting[0] >> SLOT_BITS <= now:
            since, slot = playout.waiting[0] >> SLOT_BITS, playout.waiting[0] & mask
            waiting = pop(playout.waiting, waiting)
            option, turn, runs = plan.option[slot], playout.turn[slot], plan.runs[slot]
            if turn_work(mill, option, crew, turn, runs):
                slack = playout.latest[slot] - length(mill, option, runs - max(0, turn - 1))
                ready = push(playout.ready, ready, (slack + plan.bias[slot]) << SLOT_BITS | slot)
            else:
                waiting = take_turn(mill, plan, playout, slot, crew, (since, since), waiting)
        if not ready:
            continue
        slot = playout.ready[0] & mask
        work = turn_work(mill, plan.option[slot], crew, playout.turn[slot], plan.runs[slot])
        calendar = mill.times[mill.options[plan.option[slot], TIMES], 4 * crew + CALENDAR]
        end = done_at(mill.clock, calendar, now, work)
        later = clear_of_blocks(mill.clock, machines + crew, now, end - now)
        playout.free[crew] = later if later > now else end
        if later == now:
            ready = pop(playout.ready, ready)
            playout.totals[CREW_WORK] += work
            waiting = take_turn(mill, plan, playout, slot, crew, (now, end), waiting)
