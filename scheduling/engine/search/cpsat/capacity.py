"""Resources take no more than they have free."""

from bisect import bisect_right

from scheduling.engine.instance.plant import UNLIMITED
from scheduling.engine.schedule.schedule import Schedule
from scheduling.engine.search.cpsat.variables import Variables


def without_the_free(variables: Variables) -> Schedule:
    """The schedule less all that moves with the free bookings."""
    schedule, scope = variables.schedule.copy(), variables.scope
    for position in list(schedule.held):
        if not variables.by_step.keys().isdisjoint(schedule.instance.holds[position].steps):
            schedule.hold(position, None)
    for free in variables.free:
        schedule.lift(free.booking)
    for booking, change in list(schedule.changeovers.items()):
        if change.start < scope.last and booking.start > scope.first:
            schedule.prepare(booking, None)
    return schedule


def capacity_holds(variables: Variables, rest: Schedule) -> None:
    model, first, last = variables.model, variables.scope.first, variables.scope.last
    for resource, loads in variables.loads.items():
        profile, peak, taken = rest.profiles[resource], resource.peak, []
        ends = [*profile.times[1:], last]
        for i in range(bisect_right(profile.times, first) - 1, bisect_right(profile.times, last)):
            start, end = max(first, profile.times[i]), min(last, ends[i])
            if start < end and profile.free[i] < peak:
                interval = model.new_fixed_size_interval_var(start, end - start, "")
                taken.append((interval, peak - max(0, profile.free[i])))
        intervals, units = zip(*loads, *taken, strict=True)
        if 2 * min(units) > peak:
            model.add_no_overlap(intervals)
        elif taken or peak < UNLIMITED:
            model.add_cumulative(intervals, units, peak)
