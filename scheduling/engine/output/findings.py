"""The plan's problems list."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime, timedelta

from scheduling.engine.instance.catalog import manual_times
from scheduling.engine.instance.operations import microseconds
from scheduling.engine.instance.plant import LeafResource, Plant
from scheduling.engine.network import StepKind
from scheduling.engine.output.activities import Activities
from scheduling.engine.plan import Finding, FindingKind
from scheduling.engine.schedule.bookings import Booking
from scheduling.engine.schedule.schedule import Schedule
from scheduling.engine.schedule.timeline import TOLERANCE
from scheduling.engine.time.clock import HOUR

ROUNDING_LIMIT = 0.05
FIRM = (StepKind.CONFIRMED, StepKind.RUNNING)


def findings(built: Activities, delivered: dict[str, datetime]) -> Iterator[Finding]:
    """`delivered` has each order's last delivery."""
    for kind, subject, message in built.network.notes:
        yield Finding(kind=FindingKind(kind), subject=subject, message=message)
    yield from late_orders(built.plant, delivered)
    yield from clashes(built)
    yield from past_phase_ends(built.plant)
    yield from coarse_grid(built.schedule)
    for message in built.plant.problem.warnings:
        yield Finding(kind=FindingKind.WARNING, subject="", message=message)


def duration_text(duration: timedelta) -> str:
    hours = duration / HOUR
    if hours < 1:
        return f"{hours * 60:.3g} minutes"
    return f"{hours:.3g} hours" if hours < 48 else f"{hours / 24:,.1f} days"


def late_orders(plant: Plant, delivered: dict[str, datetime]) -> Iterator[Finding]:
    for order in plant.problem.orders:
        date = delivered.get(order.name, order.due)
        if date > order.due and plant.is_watched(order.operation):
            due, done = (
                f"{d.astimezone(plant.clock.zone):%Y-%m-%d %H:%M}" for d in (order.due, date)
            )
            late = duration_text(date - order.due)
            message = f"{order.name} is {late} late: due {due}, delivered {done}"
            yield Finding(kind=FindingKind.LATE, subject=order.name, message=message)


def clashes(built: Activities) -> Iterator[Finding]:
    schedule = built.schedule
    for booking, position in built.bookings.items():
        activity = built.activities[position]
        firm = booking.step < 0 or schedule.instance.steps[booking.step].kind in FIRM
        if not firm or not built.plant.is_watched(activity.operation):
            continue
        faults = [
            f"overloads {s.name} or meets its downtime" for s in overloaded(schedule, booking)
        ]
        if lacks_its_resources(schedule, booking):
            faults.append("has no resource with the right skill, size and dates")
        if booking in schedule.unprepared:
            faults.append(f"has no room or no rule for its changeover to {booking.mode.setup!r}")
        if faults:
            what = "Running" if activity.running else "Confirmed"
            message = f"{what} lot {activity.lot} ({activity.operation}) {' and '.join(faults)}"
            yield Finding(kind=FindingKind.CLASH, subject=activity.lot, message=message)


def lacks_its_resources(schedule: Schedule, booking: Booking) -> bool:
    instance = schedule.instance
    if booking.step < 0 or instance.steps[booking.step].kind != StepKind.CONFIRMED:
        return False
    loading = booking.start < booking.end and instance.plant.settings.wip_consume_capacity
    only_unloaded = len(instance.modes[booking.step]) == 1
    return (
        loading
        and only_unloaded
        and bool(instance.catalog.operation(booking.mode.alternative).loads)
    )


def overloaded(schedule: Schedule, booking: Booking) -> Iterator[LeafResource]:
    for resource, _ in booking.uses:
        if schedule.timeline(resource).overloaded(booking.start, booking.end):
            yield resource
    for draw in booking.mode.draws:
        timeline = schedule.timeline(draw.resource)
        down = any(a < booking.end and booking.start < b for a, b in draw.resource.downtime)
        if down or timeline.period_room[timeline.period_at(booking.start)] < -TOLERANCE:
            yield draw.resource
    underway = schedule.instance.underway.get(booking.step)
    if underway and underway.crew and (crew := underway.crew.resource):
        yield from [crew] * schedule.timeline(crew).overloaded(0, underway.turn_end)


def past_phase_ends(plant: Plant) -> Iterator[Finding]:
    for running in plant.problem.running:
        if running.phase_end < plant.problem.now:
            ended = running.phase_end.astimezone(plant.clock.zone)
            message = (
                f"The {running.phase} on {running.machine} was to end on {ended:%Y-%m-%d %H:%M}, "
                "which is past: it is taken to end now"
            )
            yield Finding(kind=FindingKind.WARNING, subject=running.machine, message=message)


def coarse_grid(schedule: Schedule) -> Iterator[Finding]:
    """Warns where rounding up to the grid adds much to a resource's load."""
    instance, grid = schedule.instance, microseconds(schedule.instance.plant.clock.grid)
    planned: dict[LeafResource, float] = defaultdict(float)
    exact: dict[LeafResource, float] = defaultdict(float)
    for booking in schedule:
        mode, step = booking.mode, instance.steps[booking.step]
        if step.kind == StepKind.WORK and not mode.efficiencies:
            for resource, _ in booking.uses:
                planned[resource] += booking.work
                exact[resource] += mode.fixed_ticks + mode.unit_ticks * booking.quantity
        elif booking.runs and (cycle := instance.catalog.operation(mode.alternative).cycle):
            setup, load, unload = manual_times(cycle, mode.picks[0].load)
            first = booking.runs + 2 - len(booking.turns)
            for number, crew in enumerate((turn.crew for turn in booking.turns), first):
                if crew.resource:
                    shared = load * (0 < number <= booking.runs) + unload * (number > 1)
                    time = shared / crew.resource.record.headcount if number else setup
                    planned[crew.resource] += crew.turn(number, booking.runs)
                    exact[crew.resource] += microseconds(time) / grid
    for resource, ticks in planned.items():
        if exact[resource] and (added := ticks / exact[resource] - 1) > ROUNDING_LIMIT:
            message = (
                f"Rounding up to the time grid adds {added:.0%} to the load of {resource.name}: "
                "a higher time_units_per_day would plan it more tightly"
            )
            yield Finding(kind=FindingKind.WARNING, subject=resource.name, message=message)
