"""Finding the earliest room on the schedule for one step in one mode. Every placing rule is here."""

from bisect import bisect_right
from dataclasses import dataclass

from scheduling.engine.instance.modes import Mode
from scheduling.engine.instance.plant import LeafResource
from scheduling.engine.network import Hold, Window
from scheduling.engine.schedule import changeovers
from scheduling.engine.schedule.bookings import Booking, Changeover, Fit, Turn
from scheduling.engine.schedule.changeovers import NoRoomError, changeover, state_before
from scheduling.engine.schedule.cycles import lay_out
from scheduling.engine.schedule.schedule import START, Schedule
from scheduling.engine.time.clock import NEVER

PATIENCE = 40
"""Gaps tried on a crowded resource before skipping ahead, which keeps a first plan near linear."""


@dataclass(slots=True)
class Request:
    step: int
    mode: Mode
    not_before: int = 0
    runs: int = 0
    turns: tuple[Turn, ...] = ()
    """Hints for a cycle."""
    changeover: Changeover | None = None
    """A hint, followed if the line comes from the same setup."""
    place: int | None = None
    """The only place in the resource's sequence to try."""
    latest_start: int = NEVER


def ready(schedule: Schedule, step: int, mode: Mode, *, soft_lags: bool = False) -> int:
    """The earliest start that the step's window and everything that it waits for allow."""
    tick = max(schedule.instance.steps[step].window.start_min, mode.window.start_min)
    for link in schedule.instance.links_in[step]:
        moment = schedule.moment(link.before) + (link.soft_lag if soft_lags else 0)
        _, part, whole, offset, calendar = link.after
        if offset:
            moment = schedule.calendars.work_time(calendar).unshift(moment, offset)
        if part and mode.cycle is None and mode.nominal is None:
            moment = mode.time.reaching(moment, mode.work * part // whole)
        tick = max(tick, moment)
    return tick


def fit(schedule: Schedule, request: Request) -> Fit | None:
    """`request.not_before` must already allow for `ready`."""
    window = schedule.instance.steps[request.step].window.within(request.mode.window)
    if request.latest_start < window.start_max:
        window = window._replace(start_max=request.latest_start)
    if request.mode.setup_on:
        return fit_in_sequence(schedule, request, request.mode.setup_on, window)
    booking = slot(schedule, request, request.not_before, window)
    return Fit(booking) if booking else None


def slot(schedule: Schedule, request: Request, tick: int, window: Window) -> Booking | None:
    """The earliest booking from `tick` on, setups aside."""
    mode, tries = request.mode, 0
    while tick <= window.start_max and tick < NEVER:
        booking = attempt(schedule, request, tick)
        if booking is None or booking.start > window.start_max or booking.end > window.end_max:
            return None
        if booking.end < window.end_min:
            tick = max(booking.start + 1, reaching(booking, window.end_min))
            continue
        tick = blocked_until(schedule, mode, booking.start, booking.end)
        if not tick:
            if tries >= PATIENCE and schedule.crowded is not None and mode.uses:
                schedule.crowded[mode.uses[0][0]] = booking.start
            return booking
        if (tries := tries + 1) == PATIENCE and mode.uses:
            tick = max(tick, skip_to(schedule, mode.uses[0][0], window))
    return None


def reaching(booking: Booking, end: int) -> int:
    mode = booking.mode
    if mode.cycle or mode.nominal is not None:
        return booking.start + (end - booking.end) // 2
    return mode.time.reaching(end, mode.work)


def skip_to(schedule: Schedule, resource: LeafResource, window: Window) -> int:
    if schedule.crowded is None or min(window.start_max, window.end_max) < NEVER:
        return 0
    return schedule.crowded.get(resource, 0)


def attempt(schedule: Schedule, request: Request, tick: int) -> Booking | None:
    """The work laid over its calendars from `tick` on, whether or not its resources are free."""
    mode = request.mode
    if mode.cycle:
        shortest = max(1, mode.cycle.shortest(request.runs))
        while tick < NEVER and (later := blocked_until(schedule, mode, tick, tick + shortest)):
            tick = later
        turns = lay_out(schedule, mode.cycle, request.runs, 0, tick, request.turns)
        if turns is None or turns[-1].end > schedule.instance.plant.clock.horizon:
            return None
        return Booking(request.step, mode, turns[0].start, turns[-1].end, request.runs, turns)
    if not mode.work:
        return Booking(request.step, mode, tick, tick)
    start = mode.time.next_open(tick)
    while (work := mode.work_at(start)) == NEVER and start < NEVER:
        changes = (t for pick in mode.picks for t, _ in pick.resource.efficiency if t > start)
        start = mode.time.next_open(min(changes, default=NEVER))
    end = mode.time.add(start, work)
    return Booking(request.step, mode, start, end) if end < NEVER else None


def blocked_until(schedule: Schedule, mode: Mode, start: int, end: int) -> int:
    """0 if the mode's resources have room, else the next start that is worth trying."""
    if start < end:
        for resource, units in mode.uses:
            if later := schedule.profiles[resource].blocked_until(start, end, units):
                return later
    for resource, amount in mode.draws:
        down = start < end and schedule.profiles[resource].blocked_until(start, end, 1)
        if later := down or schedule.drained_until(resource, amount, start):
            return later
    return 0


def fit_in_sequence(
    schedule: Schedule, request: Request, resource: LeafResource, window: Window
) -> Fit | None:
    sequence, mode, tick = schedule.sequences.get(resource, []), request.mode, request.not_before
    if request.place is not None:
        return fit_at(schedule, request, resource, request.place, window)
    length = mode.cycle.shortest(request.runs) if mode.cycle else mode.work * (mode.nominal is None)
    place, tries = bisect_right(sequence, tick, key=START), 0
    while place <= len(sequence):
        free = sequence[place - 1].end if place else 0
        if free > window.start_max:
            return None
        has_gap = place == len(sequence) or sequence[place].start - max(tick, free) >= length
        if has_gap and (found := fit_at(schedule, request, resource, place, window)):
            if tries >= PATIENCE and schedule.crowded is not None:
                schedule.crowded[resource] = found.booking.start
            return found
        place += 1
        if (tries := tries + 1) == PATIENCE:
            place = max(
                place, bisect_right(sequence, skip_to(schedule, resource, window), key=START)
            )
    return None


def fit_at(
    schedule: Schedule, request: Request, resource: LeafResource, place: int, window: Window
) -> Fit | None:
    sequence, setup = schedule.sequences.get(resource, []), request.mode.setup
    following = sequence[place] if place < len(sequence) else None
    old, free = state_before(schedule, resource, place)
    free = max(free, changeovers.release(schedule, request.step))
    if request.changeover and request.changeover.old == old:
        free = max(free, request.changeover.start)
    if following:
        if resource.time.between(
            max(free, request.not_before), following.start
        ) < request.mode.work * (request.mode.nominal is None):
            return None
        window = window._replace(end_max=min(window.end_max, following.start))
    mark = schedule.mark()
    try:
        if following:
            schedule.prepare(following, None)
        into = changeover(
            schedule, resource, old, setup, free, min(window.start_max, window.end_max)
        )
        booking = slot(
            schedule, request, max(request.not_before, into.end if into else free), window
        )
        if booking is None or following is None:
            return Fit(booking, into) if booking else None
        after = max(booking.end, changeovers.release(schedule, following.step))
        onward = changeover(schedule, resource, setup, following.mode.setup, after, following.start)
        return Fit(booking, into, onward)
    except NoRoomError:
        return None
    finally:
        schedule.undo(mark)


def force(schedule: Schedule, booking: Booking) -> None:
    """Books work that cannot move, whatever else is there."""
    schedule.book(Fit(booking))
    if resource := booking.mode.setup_on:
        place = schedule.place_of(booking)
        for each in schedule.sequences[resource][place : place + 2]:
            changeovers.prepare_in_place(schedule, each)
    resources = {resource for resource, _ in booking.mode.uses}
    if any(schedule.profiles[s].overloaded(booking.start, booking.end) for s in resources):
        # A changeover that was prepared for other such work has to give way.
        for each, change in list(schedule.changeovers.items()):
            if resources & {each.mode.setup_on, change.technician}:
                changeovers.prepare_in_place(schedule, each)


def resume(schedule: Schedule, step: int, hints: tuple[Turn, ...] = ()) -> Booking | None:
    """The rest of a running cycle."""
    mode, runs, current, number, tick = schedule.instance.underway[step]
    assert mode.cycle is not None
    turns = lay_out(schedule, mode.cycle, runs, number, tick, hints)
    if turns is None:
        return None
    last = turns[-1] if turns else current
    assert last is not None
    return Booking(step, mode, 0, last.end, runs, turns)


def fit_hold(schedule: Schedule, hold: Hold, modes: list[Mode]) -> Booking | int:
    """A booking that spans the hold's steps, or else the next start that is worth trying."""
    start = min(schedule.start(step) for step in hold.steps)
    end = max(schedule.end(step) for step in hold.steps)
    retry = NEVER
    for mode in modes:
        if start < mode.window.start_min:
            retry = min(retry, mode.window.start_min)
        elif start <= mode.window.start_max:
            if not (later := blocked_until(schedule, mode, start, end)):
                return Booking(-1, mode, start, end)
            retry = min(retry, later)
    return retry
