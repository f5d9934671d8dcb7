"""Finding a time and a technician for a changeover."""

from scheduling.engine.instance.plant import UNIT, LeafResource
from scheduling.engine.instance.setups import FREE
from scheduling.engine.problem import SetupRule
from scheduling.engine.schedule.bookings import Booking, Changeover
from scheduling.engine.schedule.profile import WHOLE
from scheduling.engine.schedule.schedule import START, Schedule
from scheduling.engine.settings import Objective
from scheduling.engine.time.clock import NEVER


class NoRoomError(Exception):
    """The changeover is forbidden, or cannot be done in time."""


def state_before(schedule: Schedule, resource: LeafResource, place: int) -> tuple[str, int]:
    """The setup that precedes this place in the resource's sequence, and when its work ends."""
    if not place:
        return resource.record.setup, 0
    sequence = schedule.sequences[resource]
    setup, free = sequence[place - 1].mode.setup, sequence[place - 1].end
    # Confirmed work that clashes may end before the work that it overlaps does.
    while schedule.unprepared and place > 1 and sequence[place - 1] in schedule.unprepared:
        place -= 1
        free = max(free, sequence[place - 1].end)
    return setup, free


def changeover(
    schedule: Schedule,
    resource: LeafResource,
    old: str,
    new: str,
    ready: int,
    deadline: int = NEVER,
) -> Changeover | None:
    """The earliest changeover from `ready` on, or `None` if none is needed."""
    assert resource.matrix is not None
    rule = resource.matrix.changeover(old, new)
    if rule is None or ready > deadline:
        raise NoRoomError
    if rule is FREE:
        return None
    if not rule.duration:
        return Changeover(old, rule, ready, ready, 0, None, rule.cost)
    best = None
    for technician in schedule.instance.plant.members(rule.resource) if rule.resource else (None,):
        limit = best.end - 1 if best else min(deadline, NEVER - 1)
        best = with_technician(schedule, resource, technician, old, rule, ready, limit) or best
    if best is None:
        raise NoRoomError
    return best


def with_technician(
    schedule: Schedule,
    resource: LeafResource,
    technician: LeafResource | None,
    old: str,
    rule: SetupRule,
    ready: int,
    deadline: int,
) -> Changeover | None:
    clock = schedule.instance.plant.clock
    work, time, hourly = clock.ticks(rule.duration), resource.time, resource.record.cost
    if technician:
        time = schedule.calendars.work_time(*resource.calendars, *technician.calendars)
        hourly += technician.record.cost
    units = UNIT if resource.single else WHOLE
    while (end := time.add(start := time.next_open(ready), work)) <= deadline:
        ready = schedule.profiles[resource].blocked_until(start, end, units)
        if technician and not ready:
            ready = schedule.profiles[technician].blocked_until(start, end, UNIT)
        if not ready:
            cost = rule.cost + hourly * work * clock.hours
            return Changeover(old, rule, start, end, work, technician, cost)
    return None


def price(schedule: Schedule, change: Changeover | None) -> float:
    """What the search charges for a changeover."""
    if change is None:
        return 0.0
    plant = schedule.instance.plant
    if plant.settings.objective == Objective.COST:
        return change.cost
    return change.cost + change.work * plant.clock.hours * plant.settings.changeover_weight


def release(schedule: Schedule, step: int) -> int:
    return schedule.instance.steps[step].release


def prepare_in_place(schedule: Schedule, booking: Booking) -> None:
    """Gives a booking that cannot move the changeover that it needs, or marks it as lacking one."""
    resource = booking.mode.setup_on
    assert resource is not None
    schedule.prepare(booking, None)
    if booking.step in schedule.instance.underway:
        return
    old, free = state_before(schedule, resource, schedule.place_of(booking))
    try:
        ready = max(free, release(schedule, booking.step))
        change = changeover(schedule, resource, old, booking.mode.setup, ready, booking.start)
        schedule.prepare(booking, change)
    except NoRoomError:
        schedule.put(schedule.unprepared, booking, True)


def move_up_to_their_work(schedule: Schedule) -> None:
    """Changeovers are found as early as can be, but a line is best prepared just before it runs."""
    for booking in sorted(schedule.changeovers, key=START, reverse=True):
        resource, early = booking.mode.setup_on, schedule.changeovers[booking]
        assert resource is not None
        theirs = early.technician.calendars if early.technician else ()
        time = schedule.calendars.work_time(*resource.calendars, *theirs)
        start = time.subtract(booking.start, early.work)
        if start > early.start:
            schedule.prepare(booking, None)
            late: Changeover | None = early._replace(start=start, end=start)
            if early.work:
                late = with_technician(
                    schedule,
                    resource,
                    early.technician,
                    early.old,
                    early.rule,
                    start,
                    booking.start,
                )
            schedule.prepare(booking, late or early)
