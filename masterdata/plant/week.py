"""A stored calendar's values, day by day on the wall clock, for showing and checking it."""

from collections.abc import Iterator
from datetime import date, datetime, time, timedelta, tzinfo
from itertools import pairwise
from typing import NamedTuple

from masterdata.models import Calendar, CalendarBucket, Holiday

DAY = timedelta(days=1)


class DayPart(NamedTuple):
    start: datetime
    end: datetime
    value: float
    cause: CalendarBucket | Holiday | None
    """What gives the value; `None` for the calendar's default."""


def day_of(calendar: Calendar, day: date, zone: tzinfo) -> list[DayPart]:
    """The parts of a day, midnight to midnight. Prefetch the calendar's buckets and holidays."""
    midnight = datetime.combine(day, time(), zone)
    for holiday in calendar.holidays.all():
        if holiday.first_day <= day <= (holiday.last_day or holiday.first_day):
            return [DayPart(midnight, midnight + DAY, 0, holiday)]
    ranked = sorted(calendar.buckets.all(), key=_rank)
    covers = [cover for bucket in ranked for cover in _covered_by(bucket, midnight)]
    edges = sorted({midnight, midnight + DAY}.union(*(cover[:2] for cover in covers)))
    parts: list[DayPart] = []
    for start, end in pairwise(edges):
        default = DayPart(start, end, calendar.defaultvalue, None)
        winner = next((cover for cover in covers if cover.start <= start < cover.end), default)
        joins = parts and parts[-1].cause is winner.cause
        parts.append(winner._replace(start=parts.pop().start if joins else start, end=end))
    return parts


def ever_opens(calendar: Calendar, now: datetime) -> bool:
    """Between the dates that it names every week is the same, so one week after each will do."""
    assert now.tzinfo
    turns = {now.date()}
    for bucket in calendar.buckets.all():
        turns |= {m.astimezone(now.tzinfo).date() for m in (bucket.startdate, bucket.enddate) if m}
    turns |= {holiday.last_day or holiday.first_day for holiday in calendar.holidays.all()}
    days = {turn + DAY * ahead for turn in turns if turn >= now.date() for ahead in range(8)}
    return any(
        stretch.value and stretch.end > now
        for day in sorted(days)
        for stretch in day_of(calendar, day, now.tzinfo)
    )


def _rank(bucket: CalendarBucket) -> tuple[int, float]:
    return bucket.priority, -bucket.startdate.timestamp() if bucket.startdate else float("inf")


def _covered_by(bucket: CalendarBucket, midnight: datetime) -> Iterator[DayPart]:
    """The day's own shift, and what is left of the one that began the evening before."""
    zone = midnight.tzinfo
    first = max(midnight, (bucket.startdate or midnight).astimezone(zone))
    last = min(midnight + DAY, (bucket.enddate or midnight + DAY).astimezone(zone))
    for day in (midnight - DAY, midnight):
        if first < last and day.weekday() in bucket.weekdays:
            start = datetime.combine(day, bucket.starttime, zone)
            end = datetime.combine(day, bucket.endtime, zone)
            start, end = max(start, first), min(end if end > start else end + DAY, last)
            if start < end:
                yield DayPart(start, end, bucket.value, bucket)
