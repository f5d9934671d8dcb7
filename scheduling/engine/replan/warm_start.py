"""Starting from the last plan: its order of work, its choices and its pins."""

from dataclasses import replace
from typing import NamedTuple

from scheduling.engine.network import Network, Note
from scheduling.engine.plan import FindingKind, Plan
from scheduling.engine.replan.stored import StoredWork, step_keys
from scheduling.engine.schedule.bookings import Booking, Placement
from scheduling.engine.schedule.fitting import blank, follow_turns
from scheduling.engine.schedule.objective import BROKEN, ObjectiveFunction
from scheduling.engine.schedule.placing import lay_out
from scheduling.engine.schedule.replay import replay
from scheduling.engine.schedule.schedule import Schedule

MOST_ATTEMPTS = 30


class WarmStart(NamedTuple):
    schedule: Schedule
    known: list[int]
    """The steps that the last plan had too."""
    notes: list[Note]


def warm_start(
    network: Network, schedule: Schedule, objective: ObjectiveFunction, previous: Plan
) -> WarmStart:
    """The last plan on today's lots, unless the first schedule is better and nothing must stay."""
    instance = schedule.instance
    today = {key: step for step, key in enumerate(step_keys(network))}
    keys = step_keys(previous.network or Network())
    carried = StoredWork(
        instance, previous, {old: today[key] for old, key in enumerate(keys) if key in today}
    )
    bookings, known = carried.over(schedule)
    proposal = [as_pinned(schedule, b) if b.pinned else b for b in bookings]
    steady = instance.plant.settings.stability > 0
    best = with_most_pins(schedule, objective, proposal, steady) or schedule
    pinned = {booking.number for booking in best if booking.pinned}
    if not steady and not pinned and objective.score(schedule) <= objective.score(best):
        best = schedule
    notes = [
        Note(
            FindingKind.WARNING,
            a.lot,
            f"The pin on {a.operation} (lot {a.lot} of the last plan) no longer fits the data, "
            "and is released",
        )
        for a in previous.activities
        if a.pinned and a.id not in pinned
    ]
    return WarmStart(best, known if best is not schedule else [], notes)


def as_pinned(schedule: Schedule, booking: Booking) -> Booking:
    """Laid out afresh, as its quantity or calendars may have changed; unpinned if it cannot be."""
    instance = schedule.instance
    if booking.step in instance.underway:
        return replace(booking, pinned=False)
    laid = blank(Placement, instance, booking.step, booking.mode, booking.runs)
    laid.taken, laid.keeps_members = booking.taken, True
    if booking.runs:
        follow_turns(laid, booking.turns)
    fits = lay_out(Schedule(instance).site, laid, booking.start)
    window = instance.steps[booking.step].window.within(booking.mode.window)
    if not fits or laid.start != booking.start or not window.allows(laid.start, laid.end):
        return replace(booking, pinned=False)
    return replace(laid, pinned=True, number=booking.number)


def with_most_pins(
    schedule: Schedule, objective: ObjectiveFunction, proposal: list[Booking], steady: bool
) -> Schedule | None:
    """All the pins if they hold together; else as many as can be added one by one."""

    def trial(pins: list[Booking]) -> Schedule | None:
        bookings = [b if b in pins or not b.pinned else replace(b, pinned=False) for b in proposal]
        found = replay(schedule.instance, bookings, keep_times=steady)
        return found if found and objective.score(found).faults < BROKEN else None

    pins = [booking for booking in proposal if booking.pinned]
    if (best := trial(pins)) or not pins:
        return best
    kept: list[Booking] = []
    best = trial(kept)
    for pin in pins[:MOST_ATTEMPTS]:
        if found := trial([*kept, pin]):
            best, kept = found, [*kept, pin]
    return best
