"""Other working hours or days for a calendar. Its holidays and breaks stay."""

from dataclasses import replace
from datetime import timedelta

from scheduling.engine.errors import InputError
from scheduling.engine.problem import Bucket, Calendar

DAY = timedelta(days=1)


def reshape(
    calendar: Calendar,
    start: timedelta | None,
    end: timedelta | None,
    weekdays: tuple[int, ...] | None,
) -> Calendar:
    """Each day's first shift starts at `start` and its last one ends at `end`."""
    shifts = [bucket for bucket in calendar.buckets if bucket.value]
    closures = [bucket for bucket in calendar.buckets if not bucket.value]
    if calendar.default:
        lowest = max((bucket.priority for bucket in calendar.buckets), default=0) + 1
        shifts.append(Bucket(value=calendar.default, priority=lowest))
    if weekdays is not None:
        shifts = _on_days(shifts, set(weekdays))
    shifts = [moved for shift in shifts if (moved := _between(shift, shifts, start, end))]
    if not shifts:
        raise InputError(f"With these hours the calendar '{calendar.name}' would never be open.")
    return replace(calendar, default=0.0, buckets=(*shifts, *closures))


def _on_days(shifts: list[Bucket], days: set[int]) -> list[Bucket]:
    """A new working day gets the shifts of the week's first one."""
    lasting = [shift for shift in shifts if shift.end is None] or shifts
    worked = {day for shift in lasting for day in shift.weekdays}
    first = min(worked, default=0)
    moved = []
    for shift in shifts:
        added = days - worked if shift in lasting and first in shift.weekdays else set()
        if kept := days.intersection(shift.weekdays) | added:
            moved.append(replace(shift, weekdays=tuple(sorted(kept))))
    return moved


def _between(
    shift: Bucket, shifts: list[Bucket], start: timedelta | None, end: timedelta | None
) -> Bucket | None:
    same_days = [
        other
        for other in shifts
        if (other.start, other.end) == (shift.start, shift.end)
        and not set(other.weekdays).isdisjoint(shift.weekdays)
    ] or [shift]
    opens, closes = min(s.start_time for s in same_days), max(map(_finish, same_days))
    begin, finish = shift.start_time, _finish(shift)
    if start is not None:
        begin = start if begin == opens else max(begin, start)
    if end is not None:
        limit = end if end > (opens if start is None else start) else end + DAY
        finish = limit if finish == closes else min(finish, limit)
    if finish <= begin:
        return None
    return replace(shift, start_time=begin, end_time=min(finish, begin + DAY) % DAY or DAY)


def _finish(shift: Bucket) -> timedelta:
    """From the midnight before its start."""
    return shift.end_time if shift.end_time > shift.start_time else shift.end_time + DAY
