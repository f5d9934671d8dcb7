"""Shifts, days and weeks on the plant's clock."""

from collections import Counter
from datetime import UTC, date, datetime, time, timedelta
from enum import StrEnum
from itertools import pairwise

from scheduling.engine.instance.availability import Period
from scheduling.reports.index import HOUR, PlanIndex

DAY = timedelta(days=1)
SHORTEST_SHIFT = 4 * HOUR
USUAL_SHIFT_CHANGES = (6 * HOUR, 14 * HOUR, 22 * HOUR)


class Scale(StrEnum):
    SHIFT = "shift"
    DAY = "day"
    WEEK = "week"

    @property
    def days(self) -> int:
        """How many days a page of this scale covers."""
        return {Scale.SHIFT: 7, Scale.DAY: 21, Scale.WEEK: 18 * 7}[self]


def periods(index: PlanIndex, scale: Scale, first: date, days: int) -> list[Period]:
    """The periods that touch these days. Weeks start on Monday."""
    begin = datetime.combine(first, time(), index.zone)
    end = begin + days * DAY
    midnights = [begin + day * DAY for day in range(-7, days + 8)]
    if scale == Scale.SHIFT:
        changes = _shift_changes(index) or USUAL_SHIFT_CHANGES
        cuts = [day + change for day in midnights for change in changes]
    else:
        cuts = [day for day in midnights if scale == Scale.DAY or day.weekday() == 0]
    moments = sorted({cut.astimezone(UTC) for cut in cuts})
    return [(a, b) for a, b in pairwise(moments) if b > max(begin, index.problem.now) and a < end]


def _shift_changes(index: PlanIndex) -> list[timedelta]:
    """The times of day at which the plant's shifts start or end.

    Odd hours, such as an office day beside two shifts, must not cut those into slivers. So the
    times that most resources keep come first, and others count only if they are far from them.
    """
    votes = Counter(change for name in index.resources for change in _own_changes(index, name))
    changes: list[timedelta] = []
    for change in sorted(votes, key=lambda each: (-votes[each], each)):
        if all(SHORTEST_SHIFT <= abs(change - other) <= DAY - SHORTEST_SHIFT for other in changes):
            changes.append(change)
    return changes


def _own_changes(index: PlanIndex, resource: str) -> set[timedelta]:
    calendars = index.availability.plant.calendars.by_name
    return {
        change % DAY
        for name in filter(None, index.resources[resource].calendars)
        for bucket in calendars[name].buckets
        if bucket.value and (bucket.end_time - bucket.start_time) % DAY
        for change in (bucket.start_time, bucket.end_time)
    }
