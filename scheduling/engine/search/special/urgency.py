"""By when each step has to end, for searches that look at some resources and not at the rest."""

from collections import defaultdict
from typing import NamedTuple

from scheduling.engine.instance.plant import LeafResource
from scheduling.engine.schedule.bookings import Booking
from scheduling.engine.schedule.objective import ObjectiveFunction
from scheduling.engine.schedule.replay import is_fixed
from scheduling.engine.schedule.schedule import Schedule
from scheduling.engine.settings import Objective
from scheduling.engine.time.clock import NEVER


class Urgency(NamedTuple):
    due: float = NEVER
    """For its most pressing order to be on time, were the resources downstream free."""
    order: int = -1
    """By position among the objective's due dates."""


def urgencies(
    schedule: Schedule, objective: ObjectiveFunction, last_end: float | None, *, excused: bool
) -> dict[int, Urgency]:
    """With `last_end`, everything is due then and orders count only if their dates are hard.

    With `excused`, an order that is late is due when it is now delivered.
    """
    found = dict.fromkeys(schedule.bookings, Urgency() if last_end is None else Urgency(last_end))
    promises = objective.promises if last_end is None or objective.hard else []
    for number, promise in enumerate(promises):
        due = max(promise.due, *map(schedule.end, promise.steps)) if excused else promise.due
        for step in promise.steps:
            found[step] = min(found[step], Urgency(due, number))
    for step in sorted(schedule.bookings, reverse=True):
        for link in schedule.instance.links_out[step]:
            later = found[link.after.step]
            if later.due < NEVER:
                lead = schedule.end(link.after.step) - schedule.end(step) - schedule.slack(link)
                found[step] = min(found[step], later._replace(due=later.due - lead))
    return found


def deadlines(schedule: Schedule, objective: ObjectiveFunction) -> dict[int, int]:
    """The latest end that delays no delivery, if the work downstream keeps its order."""
    instance, own = schedule.instance, dict.fromkeys(schedule.bookings, NEVER)
    if objective.kind == Objective.MAKESPAN:
        own = dict.fromkeys(own, max(booking.end for booking in schedule))
    for promise in objective.promises:
        last = max(int(promise.due), *map(schedule.end, promise.steps))
        own |= {step: min(own[step], last) for step in promise.steps}
    delay: dict[int, int] = defaultdict(lambda: NEVER)
    following: dict[LeafResource, tuple[Booking, int]] = {}
    for booking in sorted(schedule, key=lambda b: (b.start, b.end, b.step), reverse=True):
        step, end = booking.step, schedule.end(booking.step)
        for link in instance.links_out[step]:
            own[step] = min(own[step], end + schedule.slack(link) + delay.get(link.after.step, 0))
        latest = min(own[step], instance.steps[step].window.end_max)
        lines = [resource for resource, _ in booking.uses if resource.single]
        for resource in lines:
            if resource in following:
                after, start = following[resource]
                change = schedule.changeovers.get(after)
                latest = min(latest, resource.time.subtract(start, change.work if change else 0))
        start = booking.start
        if not is_fixed(instance, booking) and latest > booking.end:
            time = booking.mode.time
            work = time.between(booking.start, booking.end)
            start = max(start, time.subtract(latest, work)) if latest < NEVER else NEVER
        delay[step] = min(delay[step], start - booking.start)
        following |= dict.fromkeys(lines, (booking, start))
    return own
