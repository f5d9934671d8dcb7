"""Why a step found no room on the schedule, in a planner's words."""

from collections.abc import Iterable

from scheduling.engine.instance.modes import Mode
from scheduling.engine.instance.plant import LeafResource
from scheduling.engine.schedule.schedule import Schedule
from scheduling.engine.time.clock import NEVER

MOST_NAMES = 3


def why_no_room(schedule: Schedule, step: int) -> str:
    instance = schedule.instance
    name, group = instance.name(step), instance.steps[step].ways
    if instance.modes[step]:
        return why_no_time(schedule, step)
    if all(instance.ways[alternative].window.empty for alternative in group):
        return f"{name} is no longer in force"
    loads = (
        load for alternative in group for load in instance.catalog.operation(alternative).loads
    )
    if asked := listed(dict.fromkeys(load.resource for load in loads), "and"):
        return f"{name} needs {asked}, and no resource has the right skill, size and dates"
    return f"{name} has no machine to run on"


def why_no_time(schedule: Schedule, step: int) -> str:
    instance = schedule.instance
    name, modes, clock = instance.name(step), instance.modes[step], instance.plant.clock
    window = instance.steps[step].window
    last = max(min(window.end_max, mode.window.end_max) for mode in modes)
    if all(any(map(is_down, resources(mode))) for mode in modes):
        down = {s.name: s for mode in modes for s in resources(mode) if is_down(s)}
        return f"{name} can only run on {listed(map(described, down.values()))}"
    if all(not mode.time.total for mode in modes):
        return f"the calendars of {name} and its resources are never open together"
    if last < NEVER:
        return f"{name} cannot be done by {clock.text(last)}, after which it is not allowed"
    if any(min(window.start_max, mode.window.start_max) < NEVER for mode in modes):
        return f"{name} cannot start while its materials and resources are in force"
    if all(is_forbidden(schedule, mode) for mode in modes):
        lines = listed({mode.setup_on.name: None for mode in modes if mode.setup_on})
        return f"the changeover to {modes[0].setup!r} that {name} needs is forbidden on {lines}"
    return f"{name} finds no free capacity before the horizon, {clock.text(clock.horizon)}"


def resources(mode: Mode) -> list[LeafResource]:
    crews = [crew.resource for crew in mode.cycle.crews if crew.resource] if mode.cycle else []
    return [each for pick in mode.picks for each in stuck(pick.members)] + (
        crews if all(map(is_down, crews)) else []
    )


def stuck(members: tuple[LeafResource, ...]) -> tuple[LeafResource, ...]:
    """A pool is down only if all of it is."""
    return members if all(map(is_down, members)) else ()


def is_down(resource: LeafResource) -> bool:
    return not resource.capacity[-1][1]


def described(resource: LeafResource) -> str:
    if not resource.downtime:
        return f"{resource.name}, which has no capacity"
    reason = next((down.reason for down in resource.record.downtime if down.end is None), "")
    return f"{resource.name}, which is broken down" + (f" ({reason})" if reason else "")


def is_forbidden(schedule: Schedule, mode: Mode) -> bool:
    resource = mode.setup_on
    if resource is None or resource.matrix is None:
        return False
    sequence = schedule.timeline(resource).sequence
    old = sequence[-1].mode.setup if sequence else resource.record.setup
    return resource.matrix.changeover(old, mode.setup) is None


def listed(names: Iterable[str], word: str = "or") -> str:
    every = list(names)
    more = [f"{len(every) - MOST_NAMES} more"] if len(every) > MOST_NAMES else []
    return f" {word} ".join([*every[:MOST_NAMES], *more])
