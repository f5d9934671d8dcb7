"""Changeovers, working time and the work that a kernel does not move, as its arrays."""

from collections.abc import Iterable, Sequence

import numpy as np

from scheduling.engine.instance.changeover_table import FORBIDDEN
from scheduling.engine.instance.modes import Mode
from scheduling.engine.instance.plant import LeafResource
from scheduling.engine.schedule.bookings import Booking
from scheduling.engine.schedule.placing import GIVE
from scheduling.engine.schedule.schedule import Schedule
from scheduling.engine.schedule.timeline import Site
from scheduling.engine.search.special.kernels.arrays import (
    Floats,
    Floats2,
    Ints2,
    floats,
    ints,
    offsets,
)
from scheduling.engine.search.special.kernels.worktime import Times
from scheduling.engine.time.clock import NEVER
from scheduling.engine.time.worktime import Span, WorkTime

PROHIBITIVE = 1e9
"""The cost of a changeover that is not allowed."""
MOST_BLOCKS = 60
"""For each resource. The kernel takes it to be free after these."""
MOST_ENTRIES = 16_000_000
"""In the tables of working time. Beyond them a kernel takes time to be always open."""


def without(schedule: Schedule, bookings: Iterable[Booking]) -> Schedule:
    """A copy for reading profiles from: these bookings and their changeovers take no room on it."""
    rest = schedule.copy()
    for booking in bookings:
        rest.occupy(booking, GIVE)
        if booking.mode.setup_on:
            rest.prepare(booking, None)
        rest.trail.clear()
    return rest


def blocked(rest: Schedule, resource: LeafResource) -> list[Span]:
    """When a resource has no room left, downtime included."""
    profile = rest.timeline(resource)
    spans = zip(profile.times, [*profile.times[1:], NEVER], profile.free, strict=True)
    return [(start, end) for start, end, free in spans if free <= 0][:MOST_BLOCKS]


class Setups:
    """Numbers the resources as they are met, and the setups of each from its present one."""

    def __init__(self) -> None:
        self.resources: dict[LeafResource, int] = {}
        self._setups: dict[LeafResource, dict[int, int]] = {}
        self._tables: dict[LeafResource, Floats2] = {}

    def resource(self, resource: LeafResource) -> int:
        if resource not in self.resources:
            self.resources[resource] = len(self.resources)
            self._setups[resource] = {resource.first_setup: 0}
        return self.resources[resource]

    def setup(self, mode: Mode) -> int:
        if not mode.setup_on:
            return 0
        self.resource(mode.setup_on)
        known = self._setups[mode.setup_on]
        return known.setdefault(mode.setup_number, len(known))

    def tables(self, site: Site) -> tuple[Ints2, Floats2]:
        """For each resource, where its table begins and its size; then ticks and cost, by row."""
        index: list[tuple[int, int]] = []
        tables, cells = [floats([], 2)], 0
        for line, setups in self._setups.items():
            if len(self._tables.get(line, ())) != len(setups) ** 2:
                rows = [changeover(site, line, old, new) for old in setups for new in setups]
                self._tables[line] = floats(rows, 2)
            index.append((cells, len(setups)))
            tables.append(self._tables[line])
            cells += len(setups) ** 2
        return ints(index, 2), np.concatenate(tables)


def changeover(site: Site, line: LeafResource, old: int, new: int) -> tuple[float, float]:
    """Its ticks and its cost, the technician's aside."""
    if not (table := line.changeovers):
        return 0, 0
    if (position := table.between(old, new)) == FORBIDDEN:
        return 0, PROHIBITIVE
    rule, rate = table.transitions[position], line.hourly_cost * site.tick_hours
    return rule.work, rule.cost + (rate + site.changeover_rate) * rule.work


def typical(costs: Floats) -> float:
    """The mean of those that are neither free nor forbidden; 0 if there are none."""
    real = costs[(costs > 0) & (costs < PROHIBITIVE)]
    return float(real.mean()) if len(real) else 0.0


def tabulated(
    rest: Schedule, calendars: list[WorkTime], resources: Sequence[LeafResource | None], end: int
) -> Times:
    """For schedules that end at about `end`."""
    ticks = min(2 * end + 1000, MOST_ENTRIES // len(calendars))
    is_open = np.zeros((len(calendars), ticks), bool)
    tick = np.zeros(is_open.shape, np.int64)
    for number, time in enumerate(calendars):
        for first, last in time.spans(0, ticks):
            is_open[number, first:last] = True
        opened = np.flatnonzero(is_open[number])
        tick[number] = np.concatenate([opened, ticks + np.arange(ticks - len(opened))])
    blocks = [blocked(rest, resource) if resource else [] for resource in resources]
    spans = ints([span for each in blocks for span in each], 2)
    return Times(np.cumsum(is_open, 1, np.int64) - is_open, tick, offsets(blocks), spans)
