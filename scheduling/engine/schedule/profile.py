"""A resource's free capacity over time."""

from bisect import bisect_left, bisect_right

from scheduling.engine.time.clock import NEVER

WHOLE = -1
"""In place of a number of units: all there are, as a changeover takes."""


class Profile:
    __slots__ = ("capacity", "free", "full", "times")

    def __init__(self, capacity: list[tuple[int, float]]) -> None:
        self.times = [tick for tick, _ in capacity]
        self.capacity = [int(units) for _, units in capacity]
        self.free = self.capacity.copy()
        self.full: dict[object, tuple[int, int]] = {}
        """For each kind of work, a stretch in which it is known to find no start."""

    def copy(self) -> "Profile":
        twin = Profile([])
        twin.times, twin.capacity, twin.free = self.times[:], self.capacity[:], self.free[:]
        return twin

    def blocked_until(self, start: int, end: int, units: int) -> int:
        """0 if the units are free throughout, else the next start that is worth trying."""
        times, free = self.times, self.free
        i = bisect_left(times, end) - 1
        while i >= 0 and (free[i] >= units if units != WHOLE else self._idle(i)):
            if times[i] <= start:
                return 0
            i -= 1
        while (i := i + 1) < len(times):
            if free[i] >= units if units != WHOLE else self._idle(i):
                return times[i]
        return NEVER

    def _idle(self, i: int) -> bool:
        return self.free[i] == self.capacity[i] > 0

    def overloaded(self, start: int, end: int) -> bool:
        first, last = bisect_right(self.times, start) - 1, bisect_left(self.times, end)
        return start < end and min(self.free[first:last]) < 0

    def change(self, start: int, end: int, units: int, sign: int) -> None:
        """Takes the units with a sign of -1, and gives them back with +1."""
        if start >= end:
            return
        if sign > 0:
            self.full.clear()
        first, last = self._cut(start), self._cut(end)
        free, capacity = self.free, self.capacity
        for i in range(first, last):
            free[i] += sign * (capacity[i] if units == WHOLE else units)
        for i in (last, first):
            if i and free[i] == free[i - 1] and capacity[i] == capacity[i - 1]:
                del self.times[i], free[i], capacity[i]

    def _cut(self, tick: int) -> int:
        i = bisect_left(self.times, tick)
        if i == len(self.times) or self.times[i] != tick:
            self.times.insert(i, tick)
            self.free.insert(i, self.free[i - 1])
            self.capacity.insert(i, self.capacity[i - 1])
        return i
