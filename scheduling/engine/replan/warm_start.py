"""Starting from the last plan: its lots, its order of work, its choices and its pins."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from scheduling.engine.network import Network, Note
from scheduling.engine.plan import FindingKind, Plan
from scheduling.engine.replan.previous_lots import previous_lots
from scheduling.engine.replan.stored import StoredWork, step_keys
from scheduling.engine.schedule.bookings import Booking, Changeover, Placement
from scheduling.engine.schedule.fitting import blank, follow_turns
from scheduling.engine.schedule.objective import BROKEN, faults
from scheduling.engine.schedule.placing import lay_out
from scheduling.engine.schedule.replay import replay
from scheduling.engine.schedule.schedule import Schedule
from scheduling.engine.search.incumbent import merit, scored
from scheduling.engine.search.local.replenishment import Replenishment
from scheduling.engine.search.slices import Solution
from scheduling.engine.settings import Settings
from scheduling.engine.stopping import Poll
from scheduling.engine.supply.orders import Supplied

MOST_ATTEMPTS = 30


class WarmStart(NamedTuple):
    solution: Solution
    known: list[int]
    """The steps that the last plan had too."""


def must_stay(previous: Plan, settings: Settings) -> bool:
    return settings.stability > 0 or any(activity.pinned for activity in previous.activities)


def warm_starts(supplied: Supplied, previous: Plan, poll: Poll) -> Iterator[WarmStart]:
    """The last plan on its own lots and on today's, the one to prefer first.

    That is the better one or, if work must stay in place, the one with its own lots.
    """
    today, old = scored(*supplied[:3]), previous.network or Network()
    found = []
    if not has_same_lots(old, today.network) and (
        own := previous_lots(Replenishment(supplied), today, previous, poll)
    ):
        found.append(rescheduled(scored(*own.relotted), previous, own.steps, poll))
    if must_stay(previous, today.schedule.instance.plant.settings):
        yield from found
        found = []
    steps = {key: step for step, key in enumerate(step_keys(today.network))}
    alike = {step: steps[key] for step, key in enumerate(step_keys(old)) if key in steps}
    found.append(rescheduled(today, previous, alike, poll))
    yield from sorted(found, key=lambda each: merit(each.solution))


def has_same_lots(one: Network, other: Network) -> bool:
    def lots(network: Network) -> list[tuple[object, ...]]:
        return [(network.ways[node.alternative], *node[1:]) for node in network.nodes]

    same_pegs = (one.claims, one.shipments) == (other.claims, other.shipments)
    return same_pegs and lots(one) == lots(other)


def rescheduled(first: Solution, previous: Plan, steps: dict[int, int], poll: Poll) -> WarmStart:
    """With the last plan's times, unless the first schedule is better and nothing must stay."""
    schedule, settings = first.schedule, first.schedule.instance.plant.settings
    stored = StoredWork(schedule.instance, previous, steps)
    bookings, known = stored.over(schedule)
    proposal = [as_pinned(schedule, b) if b.pinned else b for b in bookings]
    pairs = zip(bookings, proposal, strict=True)
    changeovers = {new: stored.changeovers[old] for old, new in pairs if old in stored.changeovers}
    replays = [with_most_pins(first, proposal, changeovers, poll)]
    if not (settings.stability > 0 and replays[0]):
        replays.insert(0, with_most_pins(first, proposal, None, poll))
    found = [scored(first.network, each, first.short) for each in replays if each]
    if not (found and settings.stability > 0):
        found.insert(0, first)
    best = min(found, key=lambda each: (-len(pins_of(each.schedule)), merit(each)))
    pinned = pins_of(best.schedule)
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
    network = replace(best.network, notes=(*best.network.notes, *notes))
    return WarmStart(best._replace(network=network), [] if best is first else known)


def pins_of(schedule: Schedule) -> set[int]:
    return {booking.number for booking in schedule if booking.pinned}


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
    first: Solution,
    proposal: list[Booking],
    changeovers: Mapping[Booking, Changeover] | None,
    poll: Poll,
) -> Schedule | None:
    """All the pins if they hold together; else as many as can be added one by one.

    Given the last plan's changeovers, no work starts sooner than proposed.
    """
    instance, keep_times = first.schedule.instance, changeovers is not None

    def trial(pins: list[Booking]) -> Schedule | None:
        poll()
        bookings = [b if b in pins or not b.pinned else replace(b, pinned=False) for b in proposal]
        found = replay(instance, bookings, keep_times=keep_times, changeovers=changeovers)
        return found if found and faults(found) < BROKEN else None

    pins = [booking for booking in proposal if booking.pinned]
    if (best := trial(pins)) or not pins:
        return best
    kept: list[Booking] = []
    best = trial(kept)
    for pin in pins[:MOST_ATTEMPTS]:
        if found := trial([*kept, pin]):
            best, kept = found, [*kept, pin]
    return best
