"""Shifts, days and weeks on the plant's clock."""

from collections.abc import Iterable
from datetime import UTC, date, datetime, time, timedelta
from enum import StrEnum
from itertools import pairwise

from scheduling.engine.availability import Period
from scheduling.reports.index import HOUR, PlanIndex

DAY = timedelta(days=1)
USUAL_SHIFT_CHANGES = (6 * HOUR, 14 * HOUR, 22 * HOUR)


class Scale(StrEnum):
    SHIFT = "shift"
    DAY = "day"
    WEEK = "week"

    @property
    def days(self) -> int:
        """How many days a page of this scale covers."""
        return {Scale.SHIFT: 7, Scale.DAY: 21, Scale.WEEK: 18 * 7}[self]


def periods(
    index: PlanIndex, scale: Scale, first: date, days: int, resources: Iterable[str]
) -> list[Period]:
    """Those that touch these days. Weeks start on Monday, and shifts are those of `resources`."""
    begin = datetime.combine(first, time(), index.zone)
    end = begin + days * DAY
    midnights = [begin + day * DAY for day in range(-7, days + 8)]
    if scale == Scale.SHIFT:
        changes = _shift_changes(index, resources) or _shift_changes(index, index.stations)
        cuts = [day + change for day in midnights for change in changes or USUAL_SHIFT_CHANGES]
    else:
        cuts = [day for day in midnights if scale == Scale.DAY or day.weekday() == 0]
    moments = sorted({cut.astimezone(UTC) for cut in cuts})
    return [(a, b) for a, b in pairwise(moments) if b > max(begin, index.problem.now) and a < end]


def _shift_changes(index: PlanIndex, resources: Iterable[str]) -> set[timedelta]:
    """The times of day at which these resources' working hours start or end."""
    names = {calendar for name in resources for calendar in index.stations[name].calendars}
    return {
        change % DAY
        for calendar in index.problem.calendars
        if calendar.name in names
        for bucket in calendar.buckets
        if bucket.value and (bucket.end_time - bucket.start_time) % DAY
        for change in (bucket.start_time, bucket.end_time)
    }
