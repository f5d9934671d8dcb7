"""Independent parts of a plan, which share no resource, link or order and are solved apart."""

from collections import defaultdict
from collections.abc import Iterator

from scheduling.engine.instance.groups import Groups
from scheduling.engine.instance.modes import Mode
from scheduling.engine.instance.plant import LeafResource
from scheduling.engine.schedule.objective import ObjectiveFunction
from scheduling.engine.schedule.schedule import Schedule


def resources_of(mode: Mode) -> Iterator[LeafResource]:
    yield from (pick.resource for pick in mode.picks)
    if mode.cycle:
        yield from (crew.resource for crew in mode.cycle.crews if crew.resource)


def coupled(schedule: Schedule, objective: ObjectiveFunction) -> Groups:
    """Joins steps, by position, and resources."""
    instance, groups = schedule.instance, Groups()
    first_user: dict[int, int] = {}
    lines: dict[LeafResource, None] = {}
    crews: set[int] = set()
    for step, modes in enumerate(instance.modes):
        for earlier in instance.predecessors(step):
            groups.join(step, earlier)
        if (first := first_user.setdefault(id(modes), step)) != step:
            if any(mode.picks or mode.cycle for mode in modes):
                groups.join(first, step)
            continue
        for mode in modes:
            seen = mode.cycle is not None and id(mode.cycle.crews) in crews and mode is not modes[0]
            for resource in (p.resource for p in mode.picks) if seen else resources_of(mode):
                groups.join(step, resource)
            crews.add(id(mode.cycle.crews) if mode.cycle else 0)
            lines |= {mode.setup_on: None} if mode.setup_on else {}
    for line in lines:
        for technician in technicians(schedule, line):
            groups.join(line, technician)
    held = (
        (*h.steps, *(s for m in instance.hold_modes(h) for s in resources_of(m)))
        for h in instance.holds
    )
    for leader, *others in (*held, *(promise.steps for promise in objective.promises)):
        for other in others:
            groups.join(leader, other)
    return groups


def technicians(schedule: Schedule, line: LeafResource) -> Iterator[LeafResource]:
    assert line.matrix is not None
    for name in dict.fromkeys(rule.resource for rule in line.matrix.rules if rule.resource):
        yield from schedule.instance.plant.members(name)


def split(
    schedule: Schedule, objective: ObjectiveFunction
) -> list[tuple[Schedule, ObjectiveFunction]]:
    """The schedules share their contents with the whole one, which must not change afterwards."""
    instance, leader = schedule.instance, coupled(schedule, objective).leader
    parts: dict[object, Schedule] = defaultdict(lambda: Schedule(instance))
    for step, bookings in sorted(schedule.bookings.items()):
        parts[leader(step)].bookings[step] = bookings
    for position, booking in schedule.held.items():
        parts[leader(instance.holds[position].steps[0])].held[position] = booking
    for booking, changeover in schedule.changeovers.items():
        parts[leader(booking.step)].changeovers[booking] = changeover
    for booking in schedule.unprepared:
        parts[leader(booking.step)].unprepared[booking] = True
    for resource, profile in schedule.profiles.items():
        if leader(resource) in parts:
            parts[leader(resource)].profiles[resource] = profile
    for resource, sequence in schedule.sequences.items():
        if sequence:
            parts[leader(resource)].sequences[resource] = sequence
    for (resource, period), amount in schedule.drawn.items():
        parts[leader(resource)].drawn[resource, period] = amount
    promised = defaultdict(list)
    for promise in objective.promises:
        promised[leader(promise.steps[0])].append(promise)
    return [(part, ObjectiveFunction(instance.plant, promised[key])) for key, part in parts.items()]
