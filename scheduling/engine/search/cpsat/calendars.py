"""Work counts its calendar's working time, and pauses over closed time."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from ortools.sat.python.cp_model import IntVar

from scheduling.engine.search.cpsat.axis import Lengths, lengths
from scheduling.engine.search.cpsat.variables import Moment, Stretch, Variables
from scheduling.engine.time.worktime import WorkTime


class Duration(NamedTuple):
    time: WorkTime
    work: int
    chosen: IntVar


def working(
    variables: Variables, start: Moment, durations: Sequence[Duration], latest: int
) -> Stretch:
    """The stretch that lasts for the chosen one of these durations, and ends by `latest`."""
    alike: dict[tuple[WorkTime | None, int], list[IntVar]] = defaultdict(list)
    for time, work, chosen in durations:
        alike[None if not work or variables.axis.counts(time) else time, work].append(chosen)
    sizes: list[tuple[int, IntVar]] = []
    for (calendar, work), flags in alike.items():
        chosen = variables.true if len(alike) == 1 else variables.any_of(flags)
        if calendar is None:
            sizes.append((work, chosen))
        else:
            found = lengths(calendar, work, start.low, start.high)
            sizes += by_start(variables, start, found, chosen)
    return sized(variables, start, sizes, latest)


def by_start(
    variables: Variables, start: Moment, found: Lengths, chosen: IntVar
) -> list[tuple[int, IntVar]]:
    """A flag for each of the handful of lengths, which holds the start to where it gives that."""
    was = variables.was(chosen)
    hints = [was and any(a <= start.hint <= b for a, b in ranges) for ranges in found.values()]
    flags = variables.one_of(hints, chosen)
    for ranges, flag in zip(found.values(), flags, strict=True):
        variables.within(start, ranges, flag)
    return list(zip(found, flags, strict=True))


def sized(
    variables: Variables, start: Moment, sizes: list[tuple[int, IntVar]], latest: int
) -> Stretch:
    """One of the flags is set."""
    values = {size for size, _ in sizes} or {0}
    if len(values) == 1:
        end = start.plus(size := values.pop())
        variables.in_order(end, Moment.fixed(latest))
        return Stretch(start, size, end._replace(high=min(end.high, latest)))
    hint = next((size for size, flag in sizes if variables.was(flag)), min(values))
    length = variables.among(values, hint)
    variables.model.add(length == sum(size * flag for size, flag in sizes))
    for size, flag in sizes:
        variables.model.add(length == size).only_enforce_if(flag)
    high = min(latest, start.high + max(values))
    end = variables.moment(start.low + min(values), high, start.hint + hint)
    variables.model.new_interval_var(start.at, length, end.at, "")
    return Stretch(start, length, end)


def after_working_time(variables: Variables, moment: Moment, time: WorkTime, ticks: int) -> Moment:
    """A moment that is at least so much of a calendar's working time later, on the clock's axis."""
    if time.unbroken:
        return moment.plus(ticks)
    start = variables.moment(*map(time.next_open, (moment.low, moment.high, moment.hint)))
    variables.in_order(moment, start)
    horizon = variables.axis.time.total
    return working(variables, start, [Duration(time, ticks, variables.true)], horizon).end


def after_clock_time(
    variables: Variables, end: Moment, ticks: int, following: Moment, given: IntVar
) -> None:
    """If `given` is set, `following` is at least so much clock time after some work's end."""
    axis = variables.axis
    if axis.time.unbroken or not ticks:
        variables.in_order(end.plus(ticks), following, given)
        return
    found = axis.waits(ticks, end.low, end.high)
    ranges = sorted(each for listed in found.values() for each in listed) or [[end.low, end.low]]
    hint = next((max(low, end.hint) for low, high in ranges if high >= end.hint), end.hint)
    since = variables.moment(ranges[0][0], ranges[-1][1], hint)
    variables.in_order(end, since, given)
    if found:
        variables.in_order(since.plus(min(found)), following, given)
    for wait, flag in by_start(variables, since, found, given):
        variables.in_order(since.plus(wait), following, flag)
