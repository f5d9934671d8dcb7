"""The model's variables, each with a hint from the schedule in hand."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ortools.sat.python.cp_model import CpModel, Domain, IntervalVar, IntVar, LinearExpr

from scheduling.engine.instance.modes import CrewWork, Mode
from scheduling.engine.instance.plant import LeafResource
from scheduling.engine.schedule.bookings import Booking
from scheduling.engine.schedule.schedule import Schedule
from scheduling.engine.search.cpsat.axis import axis_for
from scheduling.engine.search.cpsat.pools import contested, equal_machines
from scheduling.engine.search.cpsat.scope import Scope

Members = tuple[LeafResource, ...]


class Moment(NamedTuple):
    """A position on the axis: a variable plus an offset, or just a number."""

    base: IntVar | None
    offset: int
    hint: int
    low: int
    high: int

    @classmethod
    def fixed(cls, position: int) -> "Moment":
        return cls(None, position, position, position, position)

    @property
    def at(self) -> LinearExpr | int:
        if self.base is None:
            return self.offset
        return self.base + self.offset if self.offset else self.base

    @property
    def variable(self) -> IntVar:
        """Of a moment that is just a variable."""
        assert self.base is not None
        assert not self.offset
        return self.base

    def plus(self, length: int) -> "Moment":
        base, offset, hint, low, high = self
        return Moment(base, offset + length, hint + length, low + length, high + length)

    def value(self, values: Sequence[int]) -> int:
        """`values` are by variable index."""
        return self.offset + (0 if self.base is None else values[self.base.index])


class Stretch(NamedTuple):
    start: Moment
    size: IntVar | int
    end: Moment


class ModeChoice(NamedTuple):
    """A mode, with the work that it takes. Where the efficiency varies, a mode has several."""

    mode: Mode
    work: int
    chosen: IntVar
    named: tuple[int | None, ...] = ()
    """For each of the mode's uses, the member that it takes if the model says which."""


class Visit(NamedTuple):
    """A turn of a cycle, with a flag for each group of crews that work alike."""

    stretch: Stretch
    crews: list[tuple[list[CrewWork], IntVar]]


@dataclass(eq=False, slots=True)
class BookingVariables:
    """A booking that may move."""

    booking: Booking
    free: bool
    stretch: Stretch
    options: list[ModeChoice]
    visits: list[Visit] = field(default_factory=list)


class LoadInterval(NamedTuple):
    interval: IntervalVar
    units: int
    stretch: Stretch
    queued: bool = False
    """Whether it keeps its resource and its order there."""


class Variables:
    def __init__(self, schedule: Schedule, scope: Scope, poll: Callable[[], None]) -> None:
        """`poll` is called for each variable, and may raise to stop the building."""
        self.schedule, self.instance, self.scope = schedule, schedule.instance, scope
        self.model, self.axis, self.poll = CpModel(), axis_for(schedule, scope), poll
        self.hints: list[int] = []
        self.highs: list[int] = []
        """These two are by variable index."""
        self.true = self.number(1, 1, 1)
        self.rest = without_what_moves(schedule, scope, poll)
        self.machines = equal_machines(self.rest, scope)
        self.contested = contested(self.rest, scope)
        self.activities: dict[Booking, BookingVariables] = {}
        self.loads: dict[Members, list[LoadInterval]] = defaultdict(list)
        """By the resources of which each takes any one."""
        self.queues: dict[LeafResource, list[tuple[Stretch, int]]] = defaultdict(list)
        """The work that keeps its order on each resource, with its units."""
        self.costs: list[tuple[IntVar, float]] = []

    def number(self, low: int, high: int, hint: int) -> IntVar:
        return self._noted(self.model.new_int_var(low, high, ""), high, hint)

    def among(self, values: Iterable[int], hint: int) -> IntVar:
        domain = Domain.from_values(list(values))
        return self._noted(self.model.new_int_var_from_domain(domain, ""), domain.max(), hint)

    def _noted(self, variable: IntVar, high: int, hint: int) -> IntVar:
        self.poll()
        self.hints.append(hint)
        self.highs.append(high)
        return variable

    def moment(self, low: int, high: int, hint: int) -> Moment:
        low, high = min(low, hint), max(high, hint)
        return Moment(self.number(low, high, hint), 0, hint, low, high)

    def flag(self, hint: bool) -> IntVar:
        return self.number(0, 1, int(hint))

    def was(self, flag: IntVar) -> bool:
        """Whether it is set in the schedule in hand."""
        return bool(self.hints[flag.index])

    def one_of(self, hints: Sequence[bool], given: IntVar | None = None) -> list[IntVar]:
        """Flags of which one is set if `given` is, and else none."""
        given = self.true if given is None else given
        if len(hints) == 1:
            return [given]
        flags = [self.flag(hint) for hint in hints]
        self.model.add_exactly_one([*flags, ~given])
        return flags

    def any_of(self, flags: Sequence[IntVar]) -> IntVar:
        """Of flags that exclude each other."""
        if len(flags) == 1:
            return flags[0]
        found = self.flag(any(map(self.was, flags)))
        self.model.add_exactly_one([*flags, ~found])
        return found

    def in_order(self, before: Moment, after: Moment, given: IntVar | None = None) -> None:
        if before.high > after.low:
            constraint = self.model.add(before.at <= after.at)
            if given is not None and given is not self.true:
                constraint.only_enforce_if(given)

    def within(self, moment: Moment, ranges: Sequence[Sequence[int]], given: IntVar) -> None:
        """Each range has its first and its last position."""
        if not any(low <= moment.low and moment.high <= high for low, high in ranges):
            domain = Domain.from_intervals([[low, high] for low, high in ranges if low <= high])
            constraint = self.model.add_linear_expression_in_domain(moment.at, domain)
            if given is not self.true:
                constraint.only_enforce_if(given)

    def between(self, start: Moment, end: Moment) -> Stretch:
        least, most = max(0, end.low - start.high), end.high - start.low
        size = self.number(least, most, end.hint - start.hint)
        self.model.add(start.at + size == end.at)
        return Stretch(start, size, end)

    def interval(self, stretch: Stretch, given: IntVar, size: int | None = None) -> IntervalVar:
        """`size` is the length that the stretch is known to have if `given` is set."""
        start, length, end = stretch.start.at, size or stretch.size, stretch.end.at
        if isinstance(length, int):
            return self.model.new_optional_fixed_size_interval_var(start, length, given, "")
        return self.model.new_optional_interval_var(start, length, end, given, "")

    def stretch_of(self, booking: Booking) -> Stretch:
        """Of any booking, whether or not it moves."""
        if activity := self.activities.get(booking):
            return activity.stretch
        start, end = self.axis.position(booking.start), self.axis.position(booking.end)
        return Stretch(Moment.fixed(start), end - start, Moment.fixed(end))


def members(resources: Iterable[LeafResource]) -> Members:
    return tuple(sorted(resources, key=lambda resource: resource.number))


def without_what_moves(schedule: Schedule, scope: Scope, poll: Callable[[], None]) -> Schedule:
    rest, moving = schedule.copy(), [*scope.free, *scope.floating]
    steps = {booking.step for booking in moving}
    for position in schedule.held:
        if not steps.isdisjoint(schedule.instance.holds[position].steps):
            rest.hold(position, None)
    for booking in moving:
        poll()
        rest.lift(booking)
    return rest
