"""What is booked on each resource: its free capacity over time, its queue and its setups."""

from bisect import bisect_left, bisect_right
from copy import copy

from scheduling.engine.compiler import struct
from scheduling.engine.instance.plant import LeafResource, Plant
from scheduling.engine.network import NEVER
from scheduling.engine.schedule.bookings import Booking, Changeover
from scheduling.engine.settings import Objective

WHOLE = -1
"""In place of a number of units: all there are, as a changeover takes."""
TOLERANCE = 1e-7
MEMO_SLOTS = 31


@struct
class Timeline:
    resource: LeafResource
    times: list[int]
    capacity: list[int]
    free: list[int]
    """The resource profile: from each of `times`, the thousandths that there are and are free."""
    profiled: bool
    """Whether bookings go into the profile. A search spares itself that where a queue will do."""
    queued: bool
    """Whether exclusive work is done in the order in which it is placed."""
    queue_end: int
    sequence: list[Booking]
    """The work that names a setup, in order."""
    changeovers: list[Changeover]
    """Into each of those."""
    overlapping: bool
    """Whether confirmed work in the sequence may overlap."""
    period_starts: list[int]
    period_room: list[float]
    crowded: int
    """Up to where the first plan has given up looking for gaps."""
    version: int
    """Rises whenever capacity is given back."""
    memo: list[int]
    """For kinds of crew work: kind, version, and a stretch in which it finds no start."""

    def __init__(self, resource: LeafResource) -> None:
        self.resource = resource
        self.times = [tick for tick, _ in resource.capacity]
        self.capacity = [int(units) for _, units in resource.capacity]
        self.free = self.capacity.copy()
        self.profiled, self.queued, self.overlapping = True, False, False
        self.queue_end = self.crowded = self.version = 0
        self.sequence, self.changeovers = [], []
        self.period_starts = [tick for tick, _ in resource.periods or ()]
        self.period_room = [float(amount) for _, amount in resource.periods or ()]
        self.memo = [0] * (4 * MEMO_SLOTS * resource.crew)

    def twin(self) -> "Timeline":
        other = copy(self)
        vars(other).update({k: v[:] for k, v in vars(self).items() if isinstance(v, list)})
        return other

    def has_room(self, i: int, units: int) -> bool:
        return self.free[i] >= units if units != WHOLE else self.free[i] == self.capacity[i] > 0

    def blocked_until(self, start: int, end: int, units: int) -> int:
        """0 if the units are free throughout, else the next start that is worth trying."""
        times, last = self.times, len(self.times) - 1
        i = last if times[last] < end else bisect_left(times, end) - 1
        while i >= 0 and self.has_room(i, units):
            if times[i] <= start:
                return 0
            i -= 1
        for later in range(i + 1, last + 1):
            if self.has_room(later, units):
                return times[later]
        return NEVER

    def overloaded(self, start: int, end: int) -> bool:
        first, last = bisect_right(self.times, start) - 1, bisect_left(self.times, end)
        return start < end and min(self.free[first:last]) < 0

    def change(self, start: int, end: int, units: int, sign: int) -> None:
        """Takes the units with a sign of -1, and gives them back with +1."""
        if start >= end or not self.profiled:
            return
        self.version += sign > 0
        first, last = self.cut(start), self.cut(end)
        for i in range(first, last):
            self.free[i] += sign * (self.capacity[i] if units == WHOLE else units)
        self.mend(last)
        self.mend(first)

    def cut(self, tick: int) -> int:
        """The position of the stretch that starts at this tick, which is made if need be."""
        i = bisect_left(self.times, tick)
        if i == len(self.times) or self.times[i] != tick:
            self.times.insert(i, tick)
            self.free.insert(i, self.free[i - 1])
            self.capacity.insert(i, self.capacity[i - 1])
        return i

    def mend(self, i: int) -> None:
        """Joins a stretch to the one before it, if they are alike."""
        if i and self.free[i] == self.free[i - 1] and self.capacity[i] == self.capacity[i - 1]:
            self.times.pop(i)
            self.free.pop(i)
            self.capacity.pop(i)

    def period_at(self, tick: int) -> int:
        return bisect_right(self.period_starts, tick) - 1

    def drained_until(self, amount: float, tick: int) -> int:
        """0 if the period of this tick has room, else the start of the next period."""
        period = self.period_at(tick)
        if amount <= self.period_room[period] + TOLERANCE:
            return 0
        return self.period_starts[period + 1] if period + 1 < len(self.period_starts) else NEVER

    def draw(self, amount: float, tick: int) -> None:
        self.period_room[self.period_at(tick)] -= amount

    def place_after(self, tick: int) -> int:
        """The place in the sequence that follows all that has started by this tick."""
        low, high = 0, len(self.sequence)
        if not high or self.sequence[high - 1].start <= tick:
            return high
        while low < high:
            middle = (low + high) >> 1
            if self.sequence[middle].start <= tick:
                low = middle + 1
            else:
                high = middle
        return low

    def setup_before(self, place: int) -> int:
        return self.sequence[place - 1].mode.setup_number if place else self.resource.first_setup

    def end_before(self, place: int) -> int:
        """When the work that precedes this place in the sequence ends."""
        end = self.sequence[place - 1].end if place else 0
        for i in range(place if self.overlapping else 0):
            end = max(end, self.sequence[i].end)
        return end


@struct
class Site:
    """The timelines of all resources, by number."""

    timelines: list[Timeline]
    horizon: int
    tick_hours: float
    changeover_rate: float
    """What the objective counts for a tick of changeover, beside its money."""
    hurried: bool
    """Whether to skip over crowded time, which keeps the first plan near linear."""

    def __init__(self, plant: Plant) -> None:
        self.timelines = [Timeline(resource) for resource in plant.leaves]
        self.horizon, self.tick_hours, self.hurried = plant.clock.horizon, plant.clock.hours, False
        by_money = plant.settings.objective == Objective.COST
        self.changeover_rate = (
            0.0 if by_money else plant.settings.changeover_weight * self.tick_hours
        )
