"""Playing out cycles on their machines: a free crew takes the waiting turn with the least slack.

A slot is a cycle that a campaign may need. Each machine has a linked list of slots, which begins
and ends at the machine's own node; those of no runs are skipped. All times are clock ticks.
"""

from typing import NamedTuple

from scheduling.engine.search.special.kernels.arrays import Floats, Floats2, Ints, Ints2, helper
from scheduling.engine.search.special.kernels.worktime import Times, clear_of_blocks, done_at

MACHINE, YIELD, MOST_RUNS, RUN, SETUP, TIMES = range(6)
FIRST_SLOT, FIRST_OPTION, QUANTITY, RELEASE, FIRST_TURN, RIGID, ORDER, DUE, DEADLINE = range(9)
CALENDAR, SETUP_WORK, LOAD_WORK, UNLOAD_WORK = range(4)
LONG = 1 << 40
SLOT_BITS = 20


class Mill(NamedTuple):
    options: Ints2
    prices: Floats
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
    weights: Floats
    """By order."""
    pace: float
    """Clock ticks for each tick of the crews' working time."""


class Plan(NamedTuple):
    option: Ints
    runs: Ints
    rank: Ints
    """Each campaign's slots, in the order in which they are filled; the last in use is partial."""
    bias: Ints
    following: Ints
    previous: Ints


class Floor(NamedTuple):
    """What dispatching works in and leaves behind."""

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
    """Turns, price, crew work and ticks of overlap with blocks."""


@helper
def push(heap: Ints, size: int, value: int) -> int:
    at = size
    while at and heap[(at - 1) >> 1] > value:
        heap[at] = heap[(at - 1) >> 1]
        at = (at - 1) >> 1
    heap[at] = value
    return size + 1


@helper
def pop(heap: Ints, size: int) -> int:
    size, at = size - 1, 0
    while 2 * at + 1 < size:
        child = 2 * at + 1
        child += child + 1 < size and heap[child + 1] < heap[child]
        if heap[child] >= heap[size]:
            break
        heap[at] = heap[child]
        at = child
    heap[at] = heap[size]
    return size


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
def set_latest_ends(mill: Mill, plan: Plan, floor: Floor, machine: int) -> None:
    node, latest = len(plan.option) + machine, LONG
    slot = plan.previous[node]
    while slot != node:
        if plan.runs[slot]:
            floor.latest[slot] = latest = min(latest, mill.campaigns[mill.campaign_of[slot], DUE])
            latest -= length(mill, plan.option[slot], plan.runs[slot])
        slot = plan.previous[slot]
    slot = mill.running[machine]
    if slot >= 0:
        floor.latest[slot] = min(latest, mill.campaigns[mill.campaign_of[slot], DUE])


@helper
def open_next(mill: Mill, plan: Plan, floor: Floor, machine: int, done: int, waiting: int) -> int:
    """Lets the cycle after slot `done` (-1: the first) wait for a crew. Gives how many wait."""
    node = len(plan.option) + machine
    slot = plan.following[node if done < 0 or done == mill.running[machine] else done]
    while slot != node and not plan.runs[slot]:
        slot = plan.following[slot]
    if slot == node:
        return waiting
    option, size = plan.option[slot], mill.tables[machine, 1]
    free = max(floor.end[done] if done >= 0 else 0, mill.campaigns[mill.campaign_of[slot], RELEASE])
    if size > 1:
        old = mill.options[plan.option[done], SETUP] if done >= 0 else 0
        change = mill.changeovers[
            mill.tables[machine, 0] + old * size + mill.options[option, SETUP]
        ]
        free += int(change[0])
        floor.totals[1] += change[1]
    floor.turn[slot] = 0
    floor.totals[1] += mill.prices[option] * plan.runs[slot]
    free = clear_of_blocks(mill.clock, machine, free, length(mill, option, plan.runs[slot]))
    return push(floor.waiting, waiting, min(free, LONG) << SLOT_BITS | slot)


@helper
def first_entries(mill: Mill, plan: Plan, floor: Floor) -> int:
    waiting = 0
    for machine in range(len(mill.running)):
        set_latest_ends(mill, plan, floor, machine)
        slot = mill.running[machine]
        if slot >= 0:
            campaign = mill.campaigns[mill.campaign_of[slot]]
            floor.turn[slot], floor.start[slot] = campaign[FIRST_TURN], 0
            waiting = push(floor.waiting, waiting, campaign[RELEASE] << SLOT_BITS | slot)
        else:
            waiting = open_next(mill, plan, floor, machine, -1, waiting)
    return waiting


@helper
def first_free(mill: Mill, floor: Floor, now: int) -> tuple[int, int]:
    """The crew that can start soonest, and when."""
    best, soonest = 0, LONG << 1
    for crew in range(len(floor.free)):
        if floor.free[crew] < soonest:
            calendar = mill.times[0, 4 * crew + CALENDAR]
            start = done_at(mill.clock, calendar, max(now, floor.free[crew]), 1) - 1
            if start < soonest:
                best, soonest = crew, start
    return best, soonest


@helper
def dispatch(mill: Mill, plan: Plan, floor: Floor) -> None:
    machines, mask = len(mill.running), (1 << SLOT_BITS) - 1
    for i in range(len(floor.totals)):
        floor.totals[i] = 0
    for crew in range(len(floor.free)):
        floor.free[crew] = 0
    waiting, ready, now, turns = first_entries(mill, plan, floor), 0, 0, 0
    while waiting or ready:
        crew, now = first_free(
            mill, floor, now if ready else max(now, floor.waiting[0] >> SLOT_BITS)
        )
        while waiting and floor.waiting[0] >> SLOT_BITS <= now:
            slot = floor.waiting[0] & mask
            waiting = pop(floor.waiting, waiting)
            left = plan.runs[slot] - max(0, floor.turn[slot] - 1)
            slack = floor.latest[slot] - length(mill, plan.option[slot], left) + plan.bias[slot]
            ready = push(floor.ready, ready, slack << SLOT_BITS | slot)
        slot = floor.ready[0] & mask
        option, turn, runs = plan.option[slot], floor.turn[slot], plan.runs[slot]
        work = turn_work(mill, option, crew, turn, runs)
        end = done_at(
            mill.clock, mill.times[mill.options[option, TIMES], 4 * crew + CALENDAR], now, work
        )
        later = clear_of_blocks(mill.clock, machines + crew, now, end - now)
        if later > now:
            floor.free[crew] = later
            continue
        ready = pop(floor.ready, ready)
        floor.log[turns, 0], floor.log[turns, 1], floor.log[turns, 2] = slot, crew, now
        floor.free[crew], floor.turn[slot], turns = end, turn + 1, turns + 1
        floor.totals[2] += work
        floor.start[slot] = floor.start[slot] if turn else now
        if turn <= runs:
            end += mill.options[option, RUN] if turn else 0
            waiting = push(floor.waiting, waiting, end << SLOT_BITS | slot)
            continue
        machine, start = mill.options[option, MACHINE], floor.start[slot]
        floor.end[slot] = end
        if (
            slot != mill.running[machine]
            and clear_of_blocks(mill.clock, machine, start, end - start) > start
        ):
            floor.totals[3] += end - start
        waiting = open_next(mill, plan, floor, machine, slot, waiting)
    floor.totals[0] = turns
