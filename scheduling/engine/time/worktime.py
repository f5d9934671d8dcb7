"""The arithmetic of working time."""

from bisect import bisect_left, bisect_right
from itertools import accumulate

from scheduling.engine.compiler import struct
from scheduling.engine.time.clock import NEVER

Span = tuple[int, int]
NEAR_SPANS = 3
"""Most work ends within this many open spans, and is found there sooner than by bisection."""


@struct
class WorkTime:
    """Open spans of ticks. A position counts the open ticks since now."""

    starts: list[int]
    ends: list[int]
    before: list[int]
    """The position at which each span starts."""
    total: int
    unbroken: bool
    number: int
    recent: int
    """The span that was last looked up. A decoder asks for nearly the same time again and again."""

    def __init__(self, spans: list[Span], horizon: int, number: int = 0) -> None:
        self.starts = [start for start, _ in spans]
        self.ends = [end for _, end in spans]
        self.before = [0, *accumulate(end - start for start, end in spans)]
        self.total = self.before.pop()
        self.unbroken = spans == [(0, horizon)]
        self.number, self.recent = number, 0

    def span_at(self, tick: int) -> int:
        """The first span that ends after this tick."""
        i, ends = self.recent, self.ends
        if i < len(ends) and tick < ends[i] and (not i or ends[i - 1] <= tick):
            return i
        i = self.recent = bisect_right(ends, tick)
        return i

    def spans(self, start: int = 0, end: int = NEVER) -> list[Span]:
        within = range(bisect_right(self.ends, start), bisect_left(self.starts, end))
        return [(max(start, self.starts[i]), min(end, self.ends[i])) for i in within]

    def position(self, tick: int) -> int:
        i = self.span_at(tick)
        return self.before[i] + max(0, tick - self.starts[i]) if i < len(self.ends) else self.total

    def tick_at(self, position: int) -> int:
        """The open tick with this many open ticks before it."""
        if position >= self.total:
            return NEVER
        position = max(position, 0)
        i = bisect_right(self.before, position) - 1
        return self.starts[i] + position - self.before[i]

    def next_open(self, tick: int) -> int:
        if self.unbroken:
            return max(tick, 0) if tick < self.total else NEVER
        i = self.span_at(tick)
        return max(tick, self.starts[i]) if i < len(self.ends) else NEVER

    def closing_after(self, tick: int) -> int:
        """The end of the open span that holds this tick."""
        return self.ends[bisect_right(self.ends, tick)]

    def add(self, start: int, work: int) -> int:
        """When work that may begin at `start` is done."""
        if not work:
            return start
        if self.unbroken:
            return start + work if start + work <= self.total else NEVER
        i = self.span_at(start)
        for each in range(i, min(i + NEAR_SPANS, len(self.ends))):
            start = max(start, self.starts[each])
            if start + work <= self.ends[each]:
                return start + work
            work -= self.ends[each] - start
            start = self.ends[each]
        return min(NEVER, self.tick_at(self.position(start) + work - 1) + 1)

    def subtract(self, end: int, work: int) -> int:
        """The latest start of work that is done by `end`; negative if that is before now."""
        if not work:
            return end
        position = self.position(end) - work
        return self.tick_at(position) if position >= 0 else position + min(end, 0)

    def reaching(self, end: int, work: int) -> int:
        """The earliest start from which the work is not done before `end`."""
        if not work or end <= 0:
            return end
        position = self.position(end - 1) + 1 - work
        return min(NEVER, self.tick_at(position - 1) + 1) if position > 0 else 0

    def between(self, start: int, end: int) -> int:
        return self.position(end) - self.position(start)

    def shift(self, tick: int, offset: int) -> int:
        return self.add(tick, offset) if offset >= 0 else max(0, self.subtract(tick, -offset))

    def unshift(self, tick: int, offset: int) -> int:
        """The earliest tick that `shift` takes to `tick` or later, were it not held at now."""
        return self.reaching(tick, offset) if offset >= 0 else self.add(tick, -offset)
