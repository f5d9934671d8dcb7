"""The objective's levels, as whole-number expressions."""

from math import floor
from typing import NamedTuple

from ortools.sat.python.cp_model import IntVar, LinearExpr

from scheduling.engine.schedule.objective import ObjectiveFunction
from scheduling.engine.search.cpsat.variables import Variables
from scheduling.engine.search.stability import Stability
from scheduling.engine.settings import Objective

SCALE = 1000
"""Prices and lateness count in thousandths, rounded down so that bounds stay true."""

Level = LinearExpr | int


class Levels(NamedTuple):
    """As in `Score`, with the first three times `SCALE`."""

    overdue: Level
    main: Level
    price: Level
    ends: Level


def scaled(value: float) -> int:
    return floor(value * SCALE + 1e-6)


def levels(
    variables: Variables, objective: ObjectiveFunction, changeovers: list[tuple[IntVar, float]]
) -> Levels:
    priced = [
        (chosen, mode.price * (free.booking.runs or 1))
        for free in variables.free
        for mode, chosen in free.modes.items()
    ]
    price = weighted([(flag, scaled(each)) for flag, each in (*priced, *changeovers) if each])
    late = (
        lateness(variables, objective)
        if objective.hard or objective.kind != Objective.MAKESPAN
        else []
    )
    hours = weighted([(ticks, round(weight)) for ticks, weight in late])
    overdue = hours if objective.hard else 0
    ends = LinearExpr.sum([free.end for free in variables.free])
    if objective.kind == Objective.MAKESPAN:
        return Levels(overdue, SCALE * last_end(variables), price, ends)
    if objective.kind == Objective.LATENESS:
        return Levels(overdue, hours, price, ends)
    charged = variables.number(0, 1 << 50, 0) if late else 0
    if late:
        variables.model.add(SCALE * charged + SCALE > hours * scaled(objective.tick_cost))
    return Levels(overdue, charged + price, 0, ends)


def weighted(terms: list[tuple[IntVar, int]]) -> Level:
    return LinearExpr.weighted_sum(*zip(*terms, strict=True)) if terms else 0


def lateness(variables: Variables, objective: ObjectiveFunction) -> list[tuple[IntVar, float]]:
    """In thousandths of a tick, for the orders that the free bookings bear on."""
    schedule, found = variables.schedule, []
    for promise in objective.promises:
        moving = [free for step in promise.steps for free in variables.by_step.get(step, ())]
        due = -scaled(-promise.due)
        if not moving or promise.due >= max(
            variables.scope.last, *map(schedule.end, promise.steps)
        ):
            continue
        others = {b for step in promise.steps for b in schedule.bookings[step]} - {
            f.booking for f in moving
        }
        least = max([0, *(SCALE * booking.end - due for booking in others)])
        now = max(0, SCALE * max(map(schedule.end, promise.steps)) - due)
        late = variables.number(least, max(now, SCALE * variables.scope.last - due), now)
        for free in moving:
            variables.model.add(late >= SCALE * free.end - due)
        found.append((late, promise.weight))
    return found


def last_end(variables: Variables) -> IntVar:
    ends = {booking: booking.end for booking in variables.schedule}
    now = max(ends.values())
    for free in variables.free:
        del ends[free.booking]
    last = variables.number(max(ends.values(), default=0), now, now)
    for free in variables.free:
        variables.model.add(last >= free.end)
    return last


def moves(variables: Variables, stability: Stability) -> Level:
    """How many of the bookings that are still where the last plan had them would move."""
    flags = []
    for free in variables.free:
        if free.booking.mode.picks and not stability.has_moved(free.booking):
            flags.append(variables.flag(False))
            variables.model.add(free.start == free.booking.start).only_enforce_if(~flags[-1])
            variables.model.add_implication(~flags[-1], free.modes[free.booking.mode])
    return LinearExpr.sum(flags)
