"""The rule for cycles: a crew and a time for each turn."""

from scheduling.engine.compiler import kernel
from scheduling.engine.instance.modes import CrewWork, Mode
from scheduling.engine.instance.plant import UNIT
from scheduling.engine.network import NEVER
from scheduling.engine.schedule.bookings import Placement, Turn
from scheduling.engine.schedule.timeline import MEMO_SLOTS, Site, Timeline
from scheduling.engine.time.worktime import WorkTime


@kernel
def lay_out_turns(site: Site, booking: Placement, ready: int) -> bool:
    """Gives each turn the crew that is done soonest. False if one finds none."""
    cycle, first = booking.mode.cycle, booking.runs + 2 - len(booking.turns)
    assert cycle
    for number in range(first, booking.runs + 2):
        turn = booking.turns[number - first]
        ready = max(ready, turn.start) if booking.follows_turns else ready
        turn.start = turn.end = NEVER
        if booking.follows_turns:
            offer_turn(site, turn, turn.crew, turn.crew.turn(number, booking.runs), ready)
        for crew in cycle.crews:
            if turn.start > crew.time.next_open(ready) or turn.end == NEVER:
                offer_turn(site, turn, crew, crew.turn(number, booking.runs), ready)
        if turn.end >= NEVER:
            return False
        ready = turn.end + (cycle.run if number else 0)
    return True


@kernel
def offer_turn(site: Site, turn: Turn, crew: CrewWork, work: int, ready: int) -> None:
    """Gives the turn to this crew, if it is done sooner than the one that has it."""
    start = crew.time.next_open(ready) if work else ready
    if work and crew.resource:
        start = first_gap(site.timelines[crew.resource.number], crew.time, work, start, turn.end)
    end = crew.time.add(start, work) if start < turn.end else NEVER
    if end < turn.end:
        turn.crew, turn.start, turn.end = crew, start, end


@kernel
def first_gap(crew: Timeline, time: WorkTime, work: int, ready: int, before: int) -> int:
    """The crew's first start with room for the work, or one from which it ends too late.

    A busy crew's days are full of gaps that are too short, so the longest stretch without a start
    is remembered for each kind of work.
    """
    kind, since, until = work + (time.number << 32), 0, 0
    memo, slot = crew.memo, 4 * (kind % MEMO_SLOTS)
    if memo and memo[slot] == kind and memo[slot + 1] == crew.version:
        since, until = memo[slot + 2], memo[slot + 3]
    start = tick = ready
    while True:
        start = time.next_open(until if since <= tick < until else tick)
        end = time.add(start, work)
        tick = 0 if end >= before else crew.blocked_until(start, end, UNIT)
        if not tick:
            break
    if ready <= until and since <= start:
        since, until = min(since, ready), max(until, start)
    elif start - ready > until - since:
        since, until = ready, start
    if memo:
        memo[slot], memo[slot + 1], memo[slot + 2], memo[slot + 3] = (
            kind,
            crew.version,
            since,
            until,
        )
    return start


def unhindered(mode: Mode, runs: int, first: int, tick: int) -> int:
    """When a cycle ends if each turn from number `first` on gets the quickest crew at once."""
    assert mode.cycle is not None
    crews, end = {crew.terms: crew for crew in mode.cycle.crews}.values(), tick
    for number in range(first, runs + 2):
        end = min(crew.time.add(tick, crew.turn(number, runs)) for crew in crews)
        tick = end + (mode.cycle.run if number else 0)
    return end
