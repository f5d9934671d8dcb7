"""A changeover lies between two neighbours on a line, and takes the line and a technician."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from ortools.sat.python.cp_model import IntVar

from scheduling.engine.instance.changeover_table import Transition
from scheduling.engine.instance.plant import UNIT, LeafResource, Technician
from scheduling.engine.schedule.bookings import Booking
from scheduling.engine.schedule.timeline import WHOLE
from scheduling.engine.search.cpsat.calendars import Duration, working
from scheduling.engine.search.cpsat.sequences import Stop
from scheduling.engine.search.cpsat.variables import (
    LoadInterval,
    Members,
    Stretch,
    Variables,
    members,
)


class Tended(NamedTuple):
    """A changeover that may need a technician, whose time the decoder has to be told."""

    booking: Booking
    stretch: Stretch
    stop: Stop
    pools: list[tuple[Members, IntVar]]


def changeovers_fit(variables: Variables, lines: dict[LeafResource, list[Stop]]) -> list[Tended]:
    rest, tended, shared = variables.rest, [], has_other_work(variables) if lines else set()
    for line, stops in lines.items():
        plain = variables.axis.counts(line.time) and len(line.capacity) == 1 and line not in shared
        for stop in stops:
            assert stop.booking is not None
            if stop.booking in rest.changeovers:
                rest.prepare(stop.booking, None)
            arcs = list(transitions(line, stop))
            variables.costs += ((flag, cost(variables, line, each)) for _, each, flag in arcs)
            needs_nothing = plain and all(each.pool < 0 for _, each, _ in arcs)
            if not any(each.work for _, each, _ in arcs) or (
                needs_nothing and not release(variables, stop.booking)
            ):
                for before, transition, flag in arcs:
                    variables.in_order(before.end.plus(transition.work), stop.start, flag)
            elif (found := changeover_is_a_task(variables, line, stop)).pools:
                tended.append(found)
    return tended


def transitions(line: LeafResource, stop: Stop) -> Iterator[tuple[Stop, Transition, IntVar]]:
    assert line.changeovers is not None
    listed = line.changeovers.transitions
    return ((before, listed[position], flag) for before, position, flag in stop.arcs)


def has_other_work(variables: Variables) -> set[LeafResource]:
    """The resources with work that names no setup, which a changeover has to avoid."""
    schedule = variables.schedule
    modes = {booking.mode for booking in (*schedule, *schedule.held.values())}
    modes.update(mode for each in variables.scope.free.values() for mode in each)
    uses = ((mode, each) for mode in modes for use in mode.uses for each in use.resources)
    return {resource for mode, resource in uses if resource is not mode.setup_on}


def release(variables: Variables, booking: Booking) -> int:
    moves = booking in variables.activities and booking.step not in variables.instance.underway
    tick = variables.instance.steps[booking.step].release if moves else booking.release
    return variables.axis.position(tick)


def cost(variables: Variables, line: LeafResource, transition: Transition) -> float:
    """Its technician's time aside."""
    site = variables.schedule.site
    rate = line.hourly_cost * site.tick_hours + site.changeover_rate
    return transition.cost + rate * transition.work


def changeover_is_a_task(variables: Variables, line: LeafResource, stop: Stop) -> Tended:
    assert stop.booking is not None
    booked = variables.schedule.changeovers.get(stop.booking)
    booked = booked if booked and booked.work and variables.was(stop.present) else None
    low = max(min(before.end.low for before, _, _ in stop.arcs), release(variables, stop.booking))
    hint = variables.axis.position(booked.start) if booked else stop.start.hint
    start = variables.moment(min(low, stop.start.high), stop.start.high, hint)
    kinds: dict[tuple[int, int], list[IntVar]] = defaultdict(list)
    for before, transition, flag in transitions(line, stop):
        variables.in_order(before.end.plus(transition.work), stop.start, flag)
        if transition.work:
            variables.in_order(before.end, start, flag)
            kinds[transition.work, transition.pool].append(flag)
    durations, pools = [], []
    for (work, pool), flags in kinds.items():
        if pool < 0:
            durations.append(Duration(line.time, work, variables.any_of(flags)))
            continue
        groups, given = equal_technicians(line.technicians[pool]), variables.any_of(flags)
        person = booked.technician if booked and variables.was(given) else None
        hints = [any(each.resource is person for each in group) for group in groups]
        for group, chosen in zip(groups, variables.one_of(hints, given), strict=True):
            durations.append(Duration(group[0].time, work, chosen))
            pools.append((members(each.resource for each in group), chosen))
            hours = work * variables.schedule.site.tick_hours
            variables.costs.append((chosen, group[0].resource.hourly_cost * hours))
    needed = variables.any_of([each.chosen for each in durations])
    idle = variables.flag(not variables.was(needed))
    variables.model.add_exactly_one([needed, idle])
    stretch = working(variables, start, [*durations, Duration(line.time, 0, idle)], start.high)
    variables.in_order(stretch.end, stop.start)
    units = UNIT if line.single else WHOLE
    variables.loads[line,].append(LoadInterval(variables.interval(stretch, needed), units, stretch))
    for people, chosen in pools:
        variables.loads[people].append(
            LoadInterval(variables.interval(stretch, chosen), UNIT, stretch)
        )
    return Tended(stop.booking, stretch, stop, pools)


def equal_technicians(pool: list[Technician]) -> list[list[Technician]]:
    alike = defaultdict(list)
    for each in pool:
        alike[each.time, each.resource.hourly_cost, each.resource.peak].append(each)
    return list(alike.values())
