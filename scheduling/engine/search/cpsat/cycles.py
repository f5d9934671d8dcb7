"""A cycle is a row of turns, each by one crew, with an unattended run between two of them."""

from collections import defaultdict
from itertools import pairwise

from ortools.sat.python.cp_model import IntVar

from scheduling.engine.instance.modes import CrewWork
from scheduling.engine.instance.plant import UNIT
from scheduling.engine.schedule.bookings import Booking, Turn
from scheduling.engine.search.cpsat.calendars import Duration, after_clock_time, working
from scheduling.engine.search.cpsat.variables import (
    BookingVariables,
    LoadInterval,
    ModeChoice,
    Moment,
    Variables,
    Visit,
    members,
)


def cycle_has_its_turns(
    variables: Variables, booking: Booking, options: list[ModeChoice]
) -> BookingVariables:
    """It holds its machine from its first turn to its last. A running one holds it from now."""
    first = booking.runs + 2 - len(booking.turns)
    visits = [visit(variables, booking, turn, n) for n, turn in enumerate(booking.turns, first)]
    speeds: dict[int, list[IntVar]] = defaultdict(list)
    for mode, _, chosen, _ in options:
        assert mode.cycle is not None
        speeds[mode.cycle.run].append(chosen)
    runs = {
        run: variables.any_of(flags) if len(speeds) > 1 else variables.true
        for run, flags in speeds.items()
    }
    for number, (before, after) in enumerate(pairwise(visits), first):
        for run, chosen in runs.items() if number else [(0, variables.true)]:
            after_clock_time(variables, before.stretch.end, run, after.stretch.start, chosen)
    start = visits[0].stretch.start
    if underway := variables.instance.underway.get(booking.step):
        variables.in_order(Moment.fixed(variables.axis.position(underway.ready)), start)
        start = Moment.fixed(0)
    stretch = variables.between(start, visits[-1].stretch.end)
    return BookingVariables(booking, booking in variables.scope.free, stretch, options, visits)


def visit(variables: Variables, booking: Booking, turn: Turn, number: int) -> Visit:
    """Crews that work alike are one pool, whose members are named after solving."""
    scope, position = variables.scope, variables.axis.position
    first, last = scope.span(booking, turn.start, turn.end)
    loose = booking in scope.free or scope.loose_turns[0] <= turn.start < scope.loose_turns[1]
    groups = [g for g in crew_groups(booking) if loose or g[0].terms == turn.crew.terms]
    flags = variables.one_of([group[0].terms == turn.crew.terms for group in groups])
    durations = [
        Duration(group[0].time, group[0].turn(number, booking.runs), chosen)
        for group, chosen in zip(groups, flags, strict=True)
    ]
    start = variables.moment(position(first), position(last), position(turn.start))
    stretch = working(variables, start, durations, position(last))
    for group, (_, work, chosen) in zip(groups, durations, strict=True):
        if work and (pool := members(crew.resource for crew in group if crew.resource)):
            interval = variables.interval(stretch, chosen)
            variables.loads[pool].append(LoadInterval(interval, UNIT, stretch, queued=not loose))
    if not loose and turn.crew.resource and turn.start < turn.end:
        variables.queues[turn.crew.resource].append((stretch, UNIT))
    return Visit(stretch, list(zip(groups, flags, strict=True)))


def crew_groups(booking: Booking) -> list[list[CrewWork]]:
    assert booking.mode.cycle is not None
    alike = defaultdict(list)
    for crew in booking.mode.cycle.crews:
        alike[crew.terms].append(crew)
    return list(alike.values())
