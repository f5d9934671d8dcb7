"""The shapes of problem that the local searches recognise."""

from collections import defaultdict
from graphlib import CycleError, TopologicalSorter

from scheduling.engine.instance.groups import Groups
from scheduling.engine.instance.modes import Mode
from scheduling.engine.instance.plant import UNIT, LeafResource
from scheduling.engine.network import StepKind
from scheduling.engine.schedule.bookings import Booking
from scheduling.engine.schedule.replay import is_fixed
from scheduling.engine.schedule.schedule import Schedule


def queues_of(mode: Mode) -> list[LeafResource]:
    """The resources on which this work queues, one lot at a time; that of its setup first."""
    whole = [resource for resource, units in mode.uses if resource.single and 2 * units > UNIT]
    return list(dict.fromkeys([mode.setup_on, *whole])) if mode.setup_on else whole


def line_of(mode: Mode) -> LeafResource | None:
    return next(iter(queues_of(mode)), None)


def is_loaded(booking: Booking) -> bool:
    return bool(booking.mode.uses or booking.mode.draws or booking.runs)


def line_work(schedule: Schedule) -> list[Booking]:
    """Ordinary work that is free to move and queues on a resource."""
    instance = schedule.instance
    work = (b for b in schedule if instance.steps[b.step].kind == StepKind.WORK and not b.pinned)
    return [booking for booking in work if line_of(booking.mode)]


def campaigns(schedule: Schedule) -> list[int]:
    """The campaigns that hold a machine and have no pinned cycle."""
    return [
        step
        for step, bookings in schedule.bookings.items()
        if schedule.instance.steps[step].kind == StepKind.CAMPAIGN
        and all(booking.mode.uses and not booking.pinned for booking in bookings)
    ]


def is_flat(schedule: Schedule) -> bool:
    """Whether no loaded work waits for other loaded work, and each takes a single resource."""
    instance = schedule.instance
    fed: set[int] = set()
    for step in sorted(schedule.bookings):
        booking, waits = schedule.bookings[step][0], not fed.isdisjoint(instance.predecessors(step))
        if is_loaded(booking) and not is_fixed(instance, booking):
            if waits or len(booking.mode.picks) > 1 or not line_of(booking.mode):
                return False
            fed.add(step)
        elif waits:
            fed.add(step)
    return not schedule.held


def is_job_instance(schedule: Schedule) -> bool:
    """Whether steps never overlap, and all loaded work is free, on one resource and one calendar."""
    instance, times = schedule.instance, set()
    for booking in schedule:
        modes = instance.modes[booking.step]
        if any(
            schedule.end(earlier) > booking.start for earlier in instance.predecessors(booking.step)
        ):
            return False
        if is_loaded(booking):
            if instance.steps[booking.step].kind != StepKind.WORK or booking.pinned:
                return False
            if any(len(mode.picks) > 1 or not line_of(mode) for mode in modes):
                return False
            times |= {mode.time for mode in modes}
    return len(times) == 1 and not schedule.held


def is_reentrant(schedule: Schedule) -> bool:
    """Whether lines cannot be resequenced one stage at a time.

    That is so where work queues on two resources at once, or waits for work on its own lines.
    """
    work, groups = line_work(schedule), line_groups(schedule)
    group = {booking.step: groups.leader(line_of(booking.mode)) for booking in work}
    feeds: dict[object, set[object]] = defaultdict(set)
    for step, own in group.items():
        feeds[own] |= {
            group[each] for each in schedule.instance.predecessors(step) if each in group
        }
    try:
        TopologicalSorter(feeds).prepare()
    except CycleError:
        return True
    return any(len(queues_of(booking.mode)) > 1 for booking in work)


def line_groups(schedule: Schedule) -> Groups:
    """Joins the lines that can take each other's work."""
    groups = Groups()
    for booking in line_work(schedule):
        for mode in schedule.instance.modes[booking.step]:
            groups.join(line_of(booking.mode), line_of(mode) or booking)
    return groups
