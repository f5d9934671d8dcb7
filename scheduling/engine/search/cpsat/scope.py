"""What a model may change of a schedule."""

from collections.abc import Sequence
from dataclasses import dataclass

from scheduling.engine.instance.modes import CycleWork, Mode
from scheduling.engine.network import NEVER, StepKind
from scheduling.engine.schedule.bookings import Booking
from scheduling.engine.schedule.fitting import ready
from scheduling.engine.schedule.replay import is_fixed
from scheduling.engine.schedule.schedule import Schedule
from scheduling.engine.time.worktime import Span


@dataclass(frozen=True, slots=True, kw_only=True)
class Scope:
    """Bookings that are neither free nor floating stay as they are."""

    free: dict[Booking, list[Mode]]
    """These take any of their modes and any time from `first` to `until`."""
    floating: Sequence[Booking] = ()
    """These keep their modes and their order on each resource, and move by at most `reach`."""
    first: int = 0
    until: int = NEVER
    last: int
    """Nothing that moves ends later."""
    reach: int = 0
    loose_turns: Span = (0, 0)
    """A floating cycle's turns that start between these ticks may change places."""

    def span(self, booking: Booking, start: int, end: int) -> Span:
        """The earliest start and the latest end for a booking, or for one of its turns."""
        if start < self.first:
            return start, end
        if booking in self.free:
            return self.first, max(end, min(self.until, self.last))
        return max(self.first, start - self.reach), max(end, min(self.last, end + self.reach))


def is_loaded(mode: Mode) -> bool:
    return bool(mode.uses or mode.draws or mode.cycle)


def can_move(schedule: Schedule, booking: Booking) -> bool:
    instance = schedule.instance
    if is_fixed(instance, booking):
        return False
    if booking.step in instance.underway:
        timelines = (schedule.timeline(resource) for resource, _ in booking.uses)
        return bool(booking.turns) and not any(t.overloaded(0, booking.end) for t in timelines)
    return not is_settled(schedule, booking)


def is_settled(schedule: Schedule, booking: Booking) -> bool:
    """Whether it needs nothing and is as early as can be, as most purchases are."""
    instance, step, mode = schedule.instance, booking.step, booking.mode
    if is_loaded(mode) or len(instance.modes[step]) > 1 or instance.holds:
        return False
    if any(True for _ in instance.predecessors(step)):
        return False
    tick = ready(schedule, step, mode)
    return booking.start <= (mode.time.next_open(tick) if booking.work else tick)


def movable(schedule: Schedule) -> list[Booking]:
    """In the order of their starts."""
    found = (booking for booking in schedule if can_move(schedule, booking))
    return sorted(found, key=lambda booking: (booking.start, booking.step))


def other_modes(schedule: Schedule, booking: Booking) -> list[Mode]:
    """A cycle keeps its yield and its crews' times, so that its campaign stays as it is."""
    instance, own = schedule.instance, booking.mode
    if instance.steps[booking.step].kind == StepKind.RUNNING:
        return []
    others = [mode for mode in instance.modes[booking.step] if mode is not own]
    if own.cycle is None:
        return others
    return [mode for mode in others if mode.cycle and are_alike(own.cycle, mode.cycle)]


def are_alike(one: CycleWork, other: CycleWork) -> bool:
    if (one.output, one.most_runs) != (other.output, other.most_runs):
        return False
    if one.crews is other.crews:
        return True
    ours, theirs = ([(c.resource, c.terms) for c in each.crews] for each in (one, other))
    return ours == theirs
