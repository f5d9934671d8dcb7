"""Calendars as values over time, and the arithmetic of working time."""

import math
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime, time, timedelta
from functools import cache, reduce
from typing import NamedTuple
from zoneinfo import ZoneInfo

from scheduling.engine.errors import InputError
from scheduling.engine.problem import Bucket, Calendar
from scheduling.engine.time.clock import Clock
from scheduling.engine.time.worktime import Span, WorkTime

DAY = timedelta(days=1)
SINCE_EVER = datetime.min.replace(tzinfo=UTC)


class BucketSpan(NamedTuple):
    """A time in which one bucket wins, in POSIX seconds."""

    start: float
    end: float
    value: float


def occurrences(
    bucket: Bucket, zone: ZoneInfo, start: float, end: float
) -> Iterator[tuple[float, float]]:
    start = max(start, bucket.start.timestamp()) if bucket.start else start
    end = min(end, bucket.end.timestamp()) if bucket.end else end
    closes = bucket.end_time if bucket.end_time > bucket.start_time else bucket.end_time + DAY
    if start >= end:
        return
    if len(set(bucket.weekdays)) == 7 and closes - bucket.start_time >= DAY:
        yield start, end
        return
    day = datetime.combine(datetime.fromtimestamp(start, zone).date() - DAY, time(), zone)
    while day.timestamp() < end:
        if day.weekday() in bucket.weekdays:
            # Adding to an aware datetime moves its wall clock, which is what a shift follows.
            first = max(start, (day + bucket.start_time).timestamp())
            last = min(end, (day + closes).timestamp())
            if first < last:
                yield first, last
        day += DAY


def stretches(calendar: Calendar, zone: ZoneInfo, start: float, end: float) -> list[BucketSpan]:
    """The calendar from `start` to `end`, without gaps."""
    latest_first = sorted(calendar.buckets, key=lambda b: b.start or SINCE_EVER, reverse=True)
    ranked = sorted(latest_first, key=lambda bucket: bucket.priority)
    events: dict[float, list[tuple[int, int]]] = {start: [], end: []}
    for rank, bucket in enumerate(ranked):
        for first, last in occurrences(bucket, zone, start, end):
            events.setdefault(first, []).append((rank, 1))
            events.setdefault(last, []).append((rank, -1))
    values = [*(bucket.value for bucket in ranked), calendar.default]
    active = {len(ranked): 1}
    found: list[BucketSpan] = []
    since, winner = start, len(ranked)
    for moment in sorted(events):
        for rank, change in events[moment]:
            active[rank] = active.get(rank, 0) + change
            if not active[rank]:
                del active[rank]
        if min(active) != winner or moment == end:
            if since < moment:
                found.append(BucketSpan(since, moment, values[winner]))
            since, winner = moment, min(active)
    return found


def joined(spans: Iterable[Span]) -> list[Span]:
    """Sorted spans, with those that touch or overlap made one."""
    result: list[Span] = []
    for start, end in spans:
        if result and start <= result[-1][1]:
            result[-1] = (result[-1][0], max(end, result[-1][1]))
        elif start < end:
            result.append((start, end))
    return result


def overlap(left: list[Span], right: list[Span]) -> list[Span]:
    result, i, j = [], 0, 0
    while i < len(left) and j < len(right):
        start, end = max(left[i][0], right[j][0]), min(left[i][1], right[j][1])
        if start < end:
            result.append((start, end))
        if left[i][1] < right[j][1]:
            i += 1
        else:
            j += 1
    return result


class Calendars:
    """A problem's calendars on its grid, each worked out when first asked for."""

    def __init__(self, calendars: Iterable[Calendar], clock: Clock) -> None:
        self.clock = clock
        self.by_name = {calendar.name: calendar for calendar in calendars}
        self.stretches = cache(self._stretches)
        self._open = cache(self._open_spans)
        self._by_names: dict[frozenset[str | None], WorkTime] = {}
        self._by_spans: dict[tuple[Span, ...], WorkTime] = {}
        self.always = self.work_time()

    def _stretches(self, name: str) -> list[BucketSpan]:
        if name not in self.by_name:
            raise InputError(f"There is no calendar named {name!r}")
        end = self.clock.epoch + self.clock.horizon * self.clock.seconds
        return stretches(self.by_name[name], self.clock.zone, self.clock.epoch, end)

    def tick(self, seconds: float) -> float:
        return (seconds - self.clock.epoch) / self.clock.seconds

    def _open_spans(self, name: str) -> list[Span]:
        exact = joined((round(s.start), round(s.end)) for s in self.stretches(name) if s.value)
        return joined((math.ceil(self.tick(a)), math.floor(self.tick(b))) for a, b in exact)

    def work_time(self, *names: str | None) -> WorkTime:
        """When all these calendars are open. Equal working times are one object."""
        key = frozenset(names)
        if (found := self._by_names.get(key)) is None:
            horizon = self.clock.horizon
            spans = reduce(overlap, (self._open(name) for name in key if name), [(0, horizon)])
            found = self._by_spans.setdefault(
                tuple(spans), WorkTime(spans, horizon, len(self._by_spans))
            )
            self._by_names[key] = found
        return found

    def values(self, name: str) -> list[tuple[int, float]]:
        """The value at each tick's start, as (first tick, value) for each change."""
        changes = {math.ceil(self.tick(s.start)): s.value for s in self.stretches(name)}
        return without_repeats(changes)

    def least_values(self, name: str) -> list[tuple[int, float]]:
        """Like `values`, but a tick in which the value changes has the lowest."""
        changes: dict[int, float] = {}
        for start, end, value in self.stretches(name):
            first, last = math.floor(self.tick(start)), math.floor(self.tick(end))
            changes[first] = min(value, changes.get(first, value))
            if first + 1 < self.tick(end):
                changes[first + 1] = value
            if first < last < self.tick(end):
                changes[last] = value
        return without_repeats(changes)


def without_repeats(changes: dict[int, float]) -> list[tuple[int, float]]:
    result: list[tuple[int, float]] = []
    for tick, value in sorted(changes.items()):
        if not result or result[-1][1] != value:
            result.append((tick, value))
    return result


def value_at(changes: list[tuple[int, float]], tick: int) -> float:
    return changes[max(0, bisect_right(changes, tick, key=lambda change: change[0]) - 1)][1]
