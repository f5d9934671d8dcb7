"""Changeovers. Sequence flags exist only on resources with a matrix, and only inside the scope."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from ortools.sat.python.cp_model import IntVar, LinearExprT

from scheduling.engine.instance.plant import LeafResource
from scheduling.engine.schedule.bookings import Booking
from scheduling.engine.schedule.changeovers import state_before
from scheduling.engine.schedule.schedule import Schedule
from scheduling.engine.search.cpsat.variables import Variables
from scheduling.engine.search.tables import transition


class Stop(NamedTuple):
    """A place in a resource's sequence."""

    setup: str
    start: LinearExprT
    end: LinearExprT
    booking: Booking | None = None
    present: IntVar | None = None
    """`None` for what is fixed."""


def changeovers_fit(variables: Variables, rest: Schedule) -> list[tuple[IntVar, float]]:
    """Gives each sequence flag with its price."""
    stops: dict[LeafResource, list[Stop]] = defaultdict(list)
    for free in variables.free:
        for mode, chosen in free.modes.items():
            if mode.setup_on:
                booking = free.booking if mode is free.booking.mode else None
                stops[mode.setup_on].append(Stop(mode.setup, free.start, free.end, booking, chosen))
    return [
        arc for resource, each in stops.items() for arc in sequence(variables, rest, resource, each)
    ]


def sequence(
    variables: Variables, rest: Schedule, resource: LeafResource, free: list[Stop]
) -> Iterator[tuple[IntVar, float]]:
    model, scope, sequence = variables.model, variables.scope, rest.sequences.get(resource, [])
    place = sum(booking.end <= scope.first for booking in sequence)
    old, since = state_before(rest, resource, place)
    count = sum(booking.start < scope.last for booking in sequence[place:])
    fixed = [Stop(b.mode.setup, b.start, b.end, b) for b in sequence[place : place + count + 1]]
    stops = [Stop(old, 0, since), *fixed, *free]
    booked = sorted((s.booking.start, i) for i, s in enumerate(stops) if s.booking)
    current = set(pairwise([0, *(i for _, i in booked), 0]))
    arcs = [(i, i, ~stop.present) for i, stop in enumerate(stops) if stop.present is not None]
    if not fixed:
        arcs.append((0, 0, variables.flag(not booked)))
    for i, before in enumerate(stops):
        if i and i >= len(fixed):
            arcs.append((i, 0, variables.flag((i, 0) in current)))
        for j, after in enumerate(stops[1:], 1):
            both_fixed = before.present is None and after.present is None
            if i == j or (both_fixed and j != i + 1):
                continue
            change = transition(rest.instance.plant, resource, before.setup, after.setup)
            excused = after.booking is not None and (
                after.booking.step in rest.instance.underway
                or after.booking in variables.schedule.unprepared
            )
            if change is None and not excused:
                continue
            work, price = (0, 0.0) if change is None or excused else change
            flag = variables.flag((i, j) in current)
            arcs.append((i, j, flag))
            model.add(before.end + work <= after.start).only_enforce_if(flag)
            yield flag, price
    model.add_circuit(arcs)
