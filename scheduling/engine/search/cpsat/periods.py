"""Work draws on the period in which it starts, and no period gives more than it has."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise
from math import floor

from ortools.sat.python.cp_model import IntVar, LinearExpr

from scheduling.engine.instance.modes import Draw
from scheduling.engine.schedule.timeline import TOLERANCE, Timeline
from scheduling.engine.search.cpsat.variables import BookingVariables, Moment, Variables

PARTS = 1 << 30
"""Amounts count in this many parts of the room in their period, rounded down."""


def periods_have_room(variables: Variables, activities: Iterable[BookingVariables]) -> None:
    drawn: dict[tuple[Timeline, int], list[tuple[IntVar, float]]] = defaultdict(list)
    for activity in activities:
        start, quantity = activity.stretch.start, activity.booking.quantity
        for mode, _, chosen, _ in activity.options:
            for draw in mode.draws:
                timeline = variables.rest.timeline(draw.resource)
                for tick, flag in periods_of(variables, start, draw, chosen):
                    amount = draw.amount(quantity, tick)
                    drawn[timeline, timeline.period_at(tick)].append((flag, amount))
    for (timeline, period), amounts in drawn.items():
        room = timeline.period_room[period] + TOLERANCE
        # Confirmed work may have overdrawn the period since the rest was placed.
        room = max(room, sum(amount for flag, amount in amounts if variables.was(flag)), TOLERANCE)
        if sum(amount for _, amount in amounts) > room:
            parts = [floor(min(2.0, amount / room) * PARTS) for _, amount in amounts]
            variables.model.add(LinearExpr.weighted_sum([f for f, _ in amounts], parts) <= PARTS)


def periods_of(
    variables: Variables, start: Moment, draw: Draw, chosen: IntVar
) -> Iterator[tuple[int, IntVar]]:
    """A flag for each stretch of one period and one efficiency, with its first tick."""
    axis, timeline = variables.axis, variables.rest.timeline(draw.resource)
    first, last = axis.start_tick(start.low), axis.start_tick(start.high)
    cuts = {t for t in (*timeline.period_starts, *draw.efficiency.ticks) if first < t <= last}
    ranges = {a: axis.starts(a, b - 1) for a, b in pairwise([first, *sorted(cuts), last + 1])}
    was = variables.was(chosen)
    hints = [was and low <= start.hint <= high for low, high in ranges.values()]
    for (tick, positions), flag in zip(
        ranges.items(), variables.one_of(hints, chosen), strict=True
    ):
        variables.within(start, [positions], flag)
        yield tick, flag
