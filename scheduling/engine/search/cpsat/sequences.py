"""The order of work on each line with a setup matrix: a circuit, with a flag for each arc.

Only free work and the work beside it are in the circuit. Elsewhere the neighbours are known.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

from ortools.sat.python.cp_model import IntVar, LiteralT

from scheduling.engine.instance.changeover_table import FORBIDDEN
from scheduling.engine.instance.plant import LeafResource
from scheduling.engine.schedule.bookings import Booking
from scheduling.engine.search.cpsat.variables import Moment, Variables


@dataclass(eq=False, slots=True)
class Stop:
    """Work that needs a setup, as a node of a line's sequence."""

    booking: Booking | None
    """`None` for the state in which the model finds the line."""
    setup: int
    start: Moment
    end: Moment
    present: IntVar
    arcs: "list[tuple[Stop, int, IntVar]]" = field(default_factory=list)
    """Each stop that may come just before it, with the transition's position and a flag."""


def lines_have_a_sequence(variables: Variables) -> dict[LeafResource, list[Stop]]:
    """Gives the stops of each line on which something may move."""
    found = {}
    for line, free in free_stops(variables).items():
        kept = kept_stops(variables, line)
        booked = [kept[0], *(s for s in (*kept[1:], *free) if variables.was(s.present))]
        places = {b: i for i, b in enumerate(variables.schedule.timeline(line).sequence)}
        booked.sort(key=lambda stop: places[stop.booking] if stop.booking else -1)
        Sequence(variables, line, booked).connect(kept, free)
        found[line] = [*kept[1:], *free]
    return found


def is_free(variables: Variables, booking: Booking) -> bool:
    return booking in variables.scope.free and booking.step not in variables.instance.underway


def free_stops(variables: Variables) -> dict[LeafResource, list[Stop]]:
    stops: dict[LeafResource, list[Stop]] = {}
    for booking, activity in variables.activities.items():
        flags: dict[tuple[LeafResource, int], list[IntVar]] = defaultdict(list)
        for mode, _, chosen, _ in activity.options:
            if mode.setup_on:
                stops.setdefault(mode.setup_on, [])
                flags[mode.setup_on, mode.setup_number].append(chosen)
        start, _, end = activity.stretch
        for (line, setup), some in flags.items() if is_free(variables, booking) else ():
            stops[line].append(Stop(booking, setup, start, end, variables.any_of(some)))
    return stops


def kept_stops(variables: Variables, line: LeafResource) -> list[Stop]:
    """The line's state, and the work that keeps its order, up to the first that nothing reaches."""
    timeline, scope, true = variables.schedule.timeline(line), variables.scope, variables.true
    sequence, moves = timeline.sequence, variables.activities.__contains__
    inside = (i for i, each in enumerate(sequence) if moves(each) or each.end > scope.first)
    first = next(inside, len(sequence))
    inside = (i + 1 for i, each in enumerate(sequence) if moves(each) or each.start < scope.last)
    last = max(first, max(inside, default=0))
    since = Moment.fixed(variables.axis.position(timeline.end_before(first)))
    stops = [Stop(None, timeline.setup_before(first), since, since, true)]
    for booking in sequence[first : last + 1]:
        if not is_free(variables, booking):
            start, _, end = variables.stretch_of(booking)
            stops.append(Stop(booking, booking.mode.setup_number, start, end, true))
    return stops


class Sequence:
    def __init__(self, variables: Variables, line: LeafResource, booked: list[Stop]) -> None:
        """`booked` are the stops of the schedule in hand, in its order."""
        assert line.changeovers is not None
        self.variables, self.table = variables, line.changeovers
        self.following: dict[Stop, Stop | None] = dict(pairwise(booked))
        self.following[booked[-1]] = None

    def connect(self, kept: list[Stop], free: list[Stop]) -> None:
        variables, first, last = self.variables, len(kept), len(kept)
        if free:
            low, high = min(stop.start.low for stop in free), max(stop.end.high for stop in free)
            first = max(i for i, stop in enumerate(kept) if not i or stop.start.hint < low)
            last = next((i for i in range(first + 1, last) if kept[i].start.hint >= high), last)
        for i, (before, after) in enumerate(pairwise(kept)):
            if not self.is_excused(before, after):
                variables.in_order(before.end, after.start)
                if not first <= i < last:
                    position = self.table.between(before.setup, after.setup)
                    after.arcs.append((before, position, variables.true))
        if free:
            arcs = self.circuit(kept[first : last + 1], free, closed=last < len(kept))
            variables.model.add_circuit(list(arcs))

    def is_excused(self, before: Stop, after: Stop) -> bool:
        """Running work needs no changeover, and confirmed work may have to do without one."""
        variables, booking = self.variables, after.booking
        if booking and booking.step in variables.instance.underway:
            return True
        return booking in variables.schedule.unprepared and self.following.get(before) is after

    def circuit(
        self, kept: list[Stop], free: list[Stop], *, closed: bool
    ) -> Iterator[tuple[int, int, LiteralT]]:
        """With `closed`, the last kept stop ends the sequence."""
        variables, stops = self.variables, [*kept, *free]
        for i, before in enumerate(stops):
            is_kept, is_last = i < len(kept), i == len(kept) - 1
            if not is_kept:
                yield i, i, ~before.present
            if closed and is_last:
                yield i, 0, variables.true
                continue
            if not closed and (is_last or not is_kept):
                yield i, 0, variables.flag(self.following.get(before, before) is None)
            onward = range(min(i + 1, len(kept)), min(i + 2, len(kept))) if is_kept else ()
            for j in (*onward, *range(len(kept) if is_kept else 1, len(stops))):
                if (flag := self.arc(before, stops[j], is_kept and j < len(kept))) is not None:
                    yield i, j, flag

    def arc(self, before: Stop, after: Stop, both_kept: bool) -> IntVar | None:
        variables, booking = self.variables, after.booking
        was = self.following.get(before) is after
        if booking and booking.step in variables.instance.underway:
            return variables.flag(was) if both_kept else None
        if self.is_excused(before, after):
            return variables.flag(was)
        position = self.table.between(before.setup, after.setup)
        too_late = before.end.low > after.start.high
        if before.booking is booking or position == FORBIDDEN or too_late:
            return None
        after.arcs.append((before, position, flag := variables.flag(was)))
        return flag
