"""What waits for what: earlier steps, materials and transfer batches."""

from functools import cache, partial
from math import ceil

from scheduling.engine.instance.modes import EXACT
from scheduling.engine.network import STOCK, Anchor
from scheduling.engine.schedule.replay import is_fixed
from scheduling.engine.search.cpsat.axis import lengths
from scheduling.engine.search.cpsat.calendars import Duration, after_working_time, working
from scheduling.engine.search.cpsat.variables import BookingVariables, Moment, Variables
from scheduling.engine.time.worktime import WorkTime


def links_hold(variables: Variables) -> None:
    instance, schedule = variables.instance, variables.schedule
    steps = dict.fromkeys(booking.step for booking in variables.activities)
    links = (k for step in steps for k in (*instance.links_in[step], *instance.links_out[step]))
    made, longest = cache(partial(moments_made, variables)), cache(longest_span)
    for link in dict.fromkeys(links):
        variables.poll()
        waiting, (_, part, whole, offset, calendar) = schedule.bookings[link.after.step], link.after
        time = schedule.calendars.work_time(calendar)
        for booking in waiting:
            if not (activity := variables.activities.get(booking)):
                if is_fixed(instance, booking) and schedule.slack(link) < 0:
                    continue  # The plan reports this clash.
                tick = time.shift(booking.part_way(part / whole, False), offset)
                for before in made(link.before):
                    if before.low < before.high:
                        variables.in_order(before, Moment.fixed(variables.axis.position(tick)))
                continue
            needed = part_way(variables, activity, 0 if booking.runs else part / whole, made=False)
            for before in made(link.before):
                if offset < 0:
                    variables.in_order(after_working_time(variables, before, time, -offset), needed)
                else:
                    variables.in_order(before, needed.plus(longest(time, offset)))


def moments_made(variables: Variables, anchor: Anchor) -> list[Moment]:
    """An anchor's moment in each of its step's bookings."""
    schedule, position = variables.schedule, variables.axis.position
    step, part, whole, offset, calendar = anchor
    if step == STOCK:
        return [Moment.fixed(position(schedule.moment(anchor)))]
    time, found, bookings = schedule.calendars.work_time(calendar), [], schedule.bookings[step]
    for booking in bookings if part else [min(bookings, key=lambda each: each.start)]:
        if activity := variables.activities.get(booking):
            moment = part_way(variables, activity, part / whole, made=True)
            if offset > 0:
                found.append(after_working_time(variables, moment, time, offset))
            else:
                found.append(moment.plus(-longest_span(time, -offset)))
        else:
            tick = time.shift(booking.part_way(part / whole, True), offset)
            found.append(Moment.fixed(position(tick)))
    return found


def part_way(
    variables: Variables, activity: BookingVariables, share: float, *, made: bool
) -> Moment:
    """When a share of the work is done: rounded up for what is made, down for what is used."""
    start, _, end = activity.stretch
    if share <= 0 or share >= 1 or activity.booking.runs:
        return end if share else start
    # What is used is needed at the start of the next tick of work.
    durations = [
        Duration(
            mode.time, ceil(work * share * EXACT) if made else int(work * share / EXACT) + 1, c
        )
        if work
        else Duration(variables.axis.time, int(not made), c)
        for mode, work, c, _ in activity.options
    ]
    return working(variables, start, durations, end.high + 1).end.plus(0 if made else -1)


def longest_span(time: WorkTime, work: int) -> int:
    """The most clock time that an offset can span. The model allows a link that much leeway."""
    if time.unbroken or not work:
        return work
    return max(lengths(time, work + 2, 0, time.ends[-1]), default=time.ends[-1]) + time.starts[0]
