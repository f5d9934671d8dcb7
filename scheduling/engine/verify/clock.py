"""The verifier's own calendar arithmetic. Moments are whole seconds since the epoch."""

import heapq
import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from datetime import date, datetime, time, timedelta
from itertools import accumulate, pairwise
from zoneinfo import ZoneInfo

from scheduling.engine.problem import Bucket, Calendar, Dated, Problem

DAY = timedelta(days=1)
HOUR = 3600
FOR_EVER = 10**12
MARGIN = 40 * 24 * HOUR
"""Calendars are read this far around the plan, to cover the months in which it starts and ends."""

Span = tuple[int, int]


def seconds(moment: datetime) -> int:
    return math.ceil(moment.timestamp())


def in_force(record: Dated, moment: int) -> bool:
    start, end = record.effective_start, record.effective_end
    return (start is None or seconds(start) <= moment) and (end is None or moment < seconds(end))


def within(record: Dated, start: int, end: int) -> bool:
    """Whether work starts and ends within a record's effective dates."""
    first, last = record.effective_start, record.effective_end
    return (first is None or seconds(first) <= start) and (last is None or end <= seconds(last))


class OpenTime:
    """Sorted spans of working time that do not touch."""

    def __init__(self, spans: Iterable[Span]) -> None:
        self.spans = list(spans)
        self._starts = [start for start, _ in self.spans]
        self._worked = [0, *accumulate(end - start for start, end in self.spans)]

    def _until(self, moment: int) -> int:
        index = bisect_right(self._starts, moment) - 1
        if index < 0:
            return 0
        start, end = self.spans[index]
        return self._worked[index] + min(moment, end) - start

    def work(self, start: int, end: int) -> int:
        return self._until(end) - self._until(start)

    def finish(self, start: int, work: int) -> int:
        """The first moment by which this much work is done."""
        if not work:
            return start
        target = self._until(start) + work
        index = bisect_left(self._worked, target) - 1
        if index >= len(self.spans):
            return FOR_EVER
        return self._starts[index] + target - self._worked[index]

    def resume(self, moment: int, work: int) -> int:
        """The open moment that lies this much work after another or, if negative, before it."""
        target = self._until(moment) + work
        index = bisect_right(self._worked, target) - 1
        if not 0 <= index < len(self.spans):
            return -FOR_EVER if index < 0 else FOR_EVER
        return self._starts[index] + target - self._worked[index]

    def __and__(self, other: "OpenTime") -> "OpenTime":
        shared = []
        mine = theirs = 0
        while mine < len(self.spans) and theirs < len(other.spans):
            (start, end), (other_start, other_end) = self.spans[mine], other.spans[theirs]
            if max(start, other_start) < min(end, other_end):
                shared.append((max(start, other_start), min(end, other_end)))
            if end < other_end:
                mine += 1
            else:
                theirs += 1
        return OpenTime(shared)


class Steps:
    """A number over time. Each step is a stretch in which one bucket wins."""

    def __init__(self, starts: list[int], values: list[float]) -> None:
        self.starts, self.values = starts, values

    def index(self, moment: int) -> int:
        return max(0, bisect_right(self.starts, moment) - 1)

    def at(self, moment: int) -> float:
        return self.values[self.index(moment)]

    def between(self, start: int, end: int) -> Iterator[tuple[int, int, float]]:
        index = self.index(start)
        while start < end:
            stop = min(end, self.starts[index + 1]) if index + 1 < len(self.starts) else end
            yield start, stop, self.values[index]
            start, index = stop, index + 1


class CalendarReader:
    """The grid and the calendars from now to the plan's last moment."""

    def __init__(self, problem: Problem, last: int) -> None:
        self.zone = ZoneInfo(problem.timezone)
        self.grid = int(problem.settings.grid.total_seconds())
        self._midnight = self.wall(problem.now.astimezone(self.zone).date())
        self.now = self.up(seconds(problem.now))
        self._window = (self.now - MARGIN, max(last, self.now) + MARGIN)
        self._calendars = {calendar.name: calendar for calendar in problem.calendars}
        self._steps: dict[str, Steps] = {}
        self._open = {frozenset[str](): OpenTime([(-FOR_EVER, FOR_EVER)])}

    def up(self, moment: int) -> int:
        return moment + (self._midnight - moment) % self.grid

    def down(self, moment: int) -> int:
        return moment - (moment - self._midnight) % self.grid

    def length(self, duration: timedelta, divisor: int = 1) -> int:
        """A duration in seconds, rounded up to the grid."""
        return -(-duration // timedelta(seconds=self.grid * divisor)) * self.grid

    def from_now(self, moment: datetime) -> int:
        return max(self.now, self.up(seconds(moment)))

    def wall(self, day: date, since_midnight: timedelta = timedelta()) -> int:
        return seconds(datetime.combine(day, time(), self.zone) + since_midnight)

    def day(self, moment: int) -> date:
        return datetime.fromtimestamp(moment, self.zone).date()

    def show(self, moment: int) -> str:
        if abs(moment) >= FOR_EVER:
            return "no time at all"
        return f"{datetime.fromtimestamp(moment, self.zone):%Y-%m-%d %H:%M:%S}".removesuffix(":00")

    def steps(self, calendar: str | None, otherwise: float = 0.0) -> Steps:
        if calendar is None:
            return Steps([-FOR_EVER], [otherwise])
        if calendar not in self._steps:
            self._steps[calendar] = self._read(self._calendars[calendar])
        return self._steps[calendar]

    def open_time(self, calendars: Iterable[str | None]) -> OpenTime:
        """When all of these calendars are open."""
        names = frozenset(name for name in calendars if name is not None)
        if names not in self._open:
            first, *others = names
            self._open[names] = (
                self.open_time([first]) & self.open_time(others) if others else self._opens(first)
            )
        return self._open[names]

    def _opens(self, calendar: str) -> OpenTime:
        spans = _merged(
            (a, b) for a, b, value in self.steps(calendar).between(*self._window) if value
        )
        shrunk = ((self.up(start), self.down(end)) for start, end in spans)
        return OpenTime((start, end) for start, end in shrunk if start < end)

    def _read(self, calendar: Calendar) -> Steps:
        ranked = sorted(
            calendar.buckets,
            key=lambda bucket: (
                bucket.priority,
                -seconds(bucket.start) if bucket.start else FOR_EVER,
            ),
        )
        waiting = [(*span, rank) for rank, each in enumerate(ranked) for span in self._spans(each)]
        waiting.append((*self._window, len(ranked)))
        waiting.sort(reverse=True)
        values = [*(bucket.value for bucket in ranked), calendar.default]
        edges = sorted({edge for start, end, _ in waiting for edge in (start, end)})
        active: list[tuple[int, int]] = []
        steps, winner = Steps([], []), None
        for moment, _ in pairwise(edges):
            while waiting and waiting[-1][0] <= moment:
                _, end, rank = waiting.pop()
                heapq.heappush(active, (rank, end))
            while active[0][1] <= moment:
                heapq.heappop(active)
            if active[0][0] != winner:
                winner = active[0][0]
                steps.starts.append(moment)
                steps.values.append(values[winner])
        return steps

    def _spans(self, bucket: Bucket) -> Iterator[Span]:
        first, last = self._window
        first = max(first, seconds(bucket.start)) if bucket.start else first
        last = min(last, seconds(bucket.end)) if bucket.end else last
        if first >= last:
            return
        closes = bucket.end_time + (DAY if bucket.end_time <= bucket.start_time else timedelta())
        # The day before counts too: its night shift may reach into the first.
        for ordinal in range(self.day(first).toordinal() - 1, self.day(last).toordinal() + 1):
            day = date.fromordinal(ordinal)
            if day.weekday() in bucket.weekdays:
                start = max(first, self.wall(day, bucket.start_time))
                end = min(last, self.wall(day, closes))
                if start < end:
                    yield start, end


def _merged(spans: Iterable[Span]) -> list[Span]:
    merged: list[Span] = []
    for start, end in spans:
        if merged and merged[-1][1] == start:
            merged[-1] = (merged[-1][0], end)
        else:
            merged.append((start, end))
    return merged
