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
        calendar, opens = -1, ready
        for crew in cycle.crews:
            if crew.time.number != calendar:
                calendar, opens = crew.time.number, crew.time.next_open(ready)
            if turn.start > opens or turn.end == NEVER:
                work = crew.turn(number, booking.runs)
                if turn.end == NEVER or not is_no_sooner(site, turn, crew, work, opens):
                    offer_turn(site, turn, crew, work, opens if work else ready)
        if turn.end >= NEVER:
            return False
        ready = turn.end + (cycle.run if number else 0)
    return True


@kernel
def is_no_sooner(site: Site, turn: Turn, crew: CrewWork, work: int, opens: int) -> bool:
    """Whether it works like the crew that has the turn, and is known to be busy until then."""
    best = turn.crew
    if not crew.resource or crew.time.number != best.time.number or crew.setup < best.setup:
        return False
    timeline, kind = site.timelines[crew.resource.number], work + (crew.time.number << 32)
    memo, slot = timeline.memo, 4 * (kind % MEMO_SLOTS)
    if not memo or memo[slot] != kind or memo[slot + 1] != timeline.version:
        return False
    no_quicker = crew.load >= best.load and crew.unload >= best.unload
    return no_quicker and memo[slot + 2] <= opens and memo[slot + 3] >= turn.start


@kernel
def offer_turn(site: Site, turn: Turn, crew: CrewWork, work: int, ready: int) -> None:
    """Gives the turn to this crew, if it is done sooner than the one that has it."""
    if work and crew.resource:
        timeline = site.timelines[crew.resource.number]
        start, end = first_gap(timeline, crew.time, work, ready, turn.end)
    else:
        start = crew.time.next_open(ready) if work else ready
        end = crew.time.add(start, work)
    if end < turn.end:
        turn.crew, turn.start, turn.end = crew, start, end


@kernel
def first_gap(
    crew: Timeline, time: WorkTime, work: int, ready: int, before: int
) -> tuple[int, int]:
    """The crew's first start and end with room for the work, or some that are too late.

    A busy crew's days are full of gaps that are too short, so the longest stretch without a start
    is remembered for each kind of work.
    """
    kind, since, until = work + (time.number << 32), 0, 0
    memo, slot = crew.memo, 4 * (kind % MEMO_SLOTS)
    if memo and memo[slot] == kind and memo[slot + 1] == crew.version:
        since, until = memo[slot + 2], memo[slot + 3]
    start = end = tick = ready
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
    return start, end


def unhindered(mode: Mode, runs: int, first: int, tick: int) -> int:
    """When a cycle ends if each turn from number `first` on gets the quickest crew at once."""
    assert mode.cycle is not None
    crews, end = {crew.terms: crew for crew in mode.cycle.crews}.values(), tick
    for number in range(first, runs + 2):
        end = min(crew.time.add(tick, crew.turn(number, runs)) for crew in crews)
        tick = end + (mode.cycle.run if number else 0)
    return end
