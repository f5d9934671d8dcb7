"""Asking the decoder for room on a schedule, one step at a time."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

from scheduling.engine.instance.instance import Instance
from scheduling.engine.instance.modes import Mode, start_for
from scheduling.engine.instance.plant import UNIT
from scheduling.engine.network import NEVER, Hold
from scheduling.engine.schedule import placing
from scheduling.engine.schedule.bookings import Booking, Changeover, Placement, Turn
from scheduling.engine.schedule.changeovers import first_opening, fit_changeover
from scheduling.engine.schedule.cycles import lay_out_turns
from scheduling.engine.schedule.decoder import fit_span
from scheduling.engine.schedule.schedule import Schedule

Blank = TypeVar("Blank", bound=Placement)


def blank(kind: type[Blank], instance: Instance, step: int, mode: Mode, runs: int = 0) -> Blank:
    """A step in a mode, ready for the decoder."""
    record, cycle = instance.steps[step], mode.cycle if runs else None
    quantity = float(cycle.output * runs if cycle else record.quantity)
    booking = kind(step, mode, runs=runs, quantity=quantity, release=record.release)
    booking.work, booking.taken = mode.work(quantity), [use.members[0] for use in mode.uses]
    if cycle:
        booking.turns = [Turn(cycle.crews[0]) for _ in range(runs + 2)]
    booking.limit(record.window)
    return booking


def follow_turns(booking: Placement, turns: Sequence[Turn]) -> None:
    """Takes these as hints, if they are as many as it has."""
    assert booking.mode.cycle is not None
    if len(turns) == len(booking.turns):
        crews = {crew.resource: crew for crew in booking.mode.cycle.crews}
        booking.follows_turns = True
        for own, hint in zip(booking.turns, turns, strict=True):
            own.crew, own.start = crews.get(hint.crew.resource, own.crew), hint.start


def ready(schedule: Schedule, step: int, mode: Mode, *, soft_lags: bool = False) -> int:
    """The earliest start that the step's window and everything that it waits for allow."""
    record = schedule.instance.steps[step]
    tick = max(record.window.start_min, mode.start_min)
    for link in schedule.instance.links_in[step]:
        moment = schedule.moment(link.before) + (link.soft_lag if soft_lags else 0)
        _, part, whole, offset, calendar = link.after
        if offset:
            moment = schedule.calendars.work_time(calendar).unshift(moment, offset)
        if part:
            moment = start_for(mode, mode.work(float(record.quantity)), moment, part / whole)
        tick = max(tick, moment)
    return tick


def fit(schedule: Schedule, step: int, mode: Mode, tick: int, runs: int = 0) -> Placement | None:
    """The earliest room from `tick` on, which must already allow for `ready`."""
    booking = blank(Placement, schedule.instance, step, mode, runs)
    return booking if placing.fit(schedule.site, booking, tick) else None


def refit(schedule: Schedule, old: Booking, place: int, first: int, last: int) -> Placement | None:
    """Room for a lifted booking on the same resources, at this place in its sequence."""
    booking = blank(Placement, schedule.instance, old.step, old.mode, old.runs)
    booking.taken, booking.keeps_members, booking.number = old.taken, True, old.number
    booking.start_max = min(booking.start_max, last)
    first = max(first, booking.start_min, old.mode.start_min)
    if old.mode.setup_on:
        return booking if placing.fit_at(schedule.site, booking, first, place) else None
    return booking if placing.fit_slot(schedule.site, booking, first, NEVER) else None


def force(schedule: Schedule, booking: Booking) -> None:
    """Books work that cannot move, whatever else is there."""
    place = schedule.add(booking)
    if line := booking.mode.setup_on:
        for each in schedule.timeline(line).sequence[place : place + 2]:
            prepare_in_place(schedule, each)
    resources = {resource for resource, _ in booking.uses}
    if any(schedule.timeline(each).overloaded(booking.start, booking.end) for each in resources):
        # A changeover that was prepared for other such work has to give way.
        for each, change in list(schedule.changeovers.items()):
            if resources & {each.mode.setup_on, change.technician}:
                prepare_in_place(schedule, each)


def prepare_in_place(schedule: Schedule, booking: Booking) -> None:
    """Gives a booking that cannot move the changeover that it needs, or marks it as lacking one."""
    assert booking.mode.setup_on is not None
    line, place = schedule.timeline(booking.mode.setup_on), schedule.place_of(booking)
    schedule.prepare(booking, None, place)
    if booking.step in schedule.instance.underway:
        return
    change, free = Changeover(old=line.setup_before(place)), line.end_before(place)
    fits = fit_changeover(
        schedule.site, line, change, booking.mode.setup_number, max(free, booking.release)
    )
    if fits and change.end <= booking.start:
        schedule.prepare(booking, change, place)
    else:
        schedule.put(schedule.unprepared, booking, True)
        line.overlapping |= free > booking.start


def move_changeovers_up(schedule: Schedule) -> None:
    """Changeovers are found as early as can be, but a line is best prepared just before it runs."""
    for booking in sorted(schedule.changeovers, key=lambda each: each.start, reverse=True):
        line, early = booking.mode.setup_on, schedule.changeovers[booking]
        assert line is not None
        person = early.technician
        time = schedule.calendars.work_time(*line.calendars, *(person.calendars if person else ()))
        start = end = time.subtract(booking.start, early.work)
        if start > early.start:
            schedule.prepare(booking, None)
            if early.work:
                timelines = schedule.timeline(line), schedule.timeline(person) if person else None
                start, end = first_opening(*timelines, time, early.work, start, booking.start)
            schedule.prepare(
                booking, replace(early, start=start, end=end) if end < NEVER else early
            )


def take_current_turn(schedule: Schedule, step: int) -> None:
    underway = schedule.instance.underway[step]
    if underway.crew and underway.crew.resource:
        schedule.load(underway.crew.resource, 0, underway.turn_end, UNIT, placing.TAKE)


def resume(schedule: Schedule, step: int, hints: Sequence[Turn] = ()) -> Placement | None:
    """The rest of a running cycle."""
    underway = schedule.instance.underway[step]
    booking = blank(Placement, schedule.instance, step, underway.mode, underway.runs)
    del booking.turns[: underway.next_turn]
    follow_turns(booking, hints)
    if not lay_out_turns(schedule.site, booking, underway.ready):
        return None
    booking.end = booking.turns[-1].end if booking.turns else underway.turn_end
    return booking


def blank_hold(instance: Instance, hold: Hold, modes: list[Mode]) -> Placement:
    booking = Placement(-1, modes[0], quantity=float(instance.nodes[hold.node].quantity))
    booking.taken = [use.members[0] for use in modes[0].uses]
    booking.taken += [0] * (max(len(mode.uses) for mode in modes) - len(booking.taken))
    return booking


def fit_hold(schedule: Schedule, hold: Hold, modes: list[Mode]) -> Booking | int:
    """A booking that spans the hold's steps, or else the next start that is worth trying."""
    if not modes:
        return NEVER
    booking = blank_hold(schedule.instance, hold, modes)
    start, end = min(map(schedule.start, hold.steps)), max(map(schedule.end, hold.steps))
    return fit_span(schedule.site, booking, modes, start, end) or booking


def given_hold(schedule: Schedule, hold: Hold) -> Booking:
    """Confirmed work keeps its resource whether or not there is room."""
    modes = schedule.instance.hold_modes(hold)
    if isinstance(found := fit_hold(schedule, hold, modes), Booking):
        return found
    booking = blank_hold(schedule.instance, hold, modes)
    booking.start = min(map(schedule.start, hold.steps))
    booking.end = max(map(schedule.end, hold.steps))
    booking.work = booking.end - booking.start
    return booking
