"""What a kernel needs to know of the work that it does not move."""

from collections.abc import Iterable, Sequence

import numpy as np

from scheduling.engine.instance.plant import LeafResource
from scheduling.engine.schedule.bookings import Booking
from scheduling.engine.schedule.schedule import Schedule
from scheduling.engine.search.special.kernels.arrays import (
    Floats,
    Floats2,
    Ints2,
    floats,
    ints,
    offsets,
)
from scheduling.engine.search.special.kernels.worktime import Times
from scheduling.engine.search.tables import transition
from scheduling.engine.time.clock import NEVER
from scheduling.engine.time.worktime import Span, WorkTime

FORBIDDEN = 1e9
"""The price of a changeover that is not allowed."""
MOST_BLOCKS = 60
MOST_ENTRIES = 16_000_000
"""In the tables of working time. Beyond them a kernel takes time to be always open."""


def without(schedule: Schedule, bookings: Iterable[Booking]) -> Schedule:
    """A copy for reading profiles from: these bookings and their changeovers take no room on it."""
    rest = schedule.copy()
    for booking in bookings:
        rest.occupy(booking, 1)
        if booking.mode.setup_on:
            rest.prepare(booking, None)
        rest.trail.clear()
    return rest


def blocked(rest: Schedule, resource: LeafResource) -> list[Span]:
    """When a resource has no room left, downtime included."""
    profile = rest.profiles[resource]
    spans = zip(profile.times, [*profile.times[1:], NEVER], profile.free, strict=True)
    return [(start, end) for start, end, free in spans if free <= 0][:MOST_BLOCKS]


def changeover_tables(
    schedule: Schedule, setups: dict[LeafResource, dict[str, int]]
) -> tuple[Ints2, Floats2]:
    """For each resource, where its table begins and its size; then ticks and price, row by row."""
    index, plant = [], schedule.instance.plant
    rows: list[tuple[float, float]] = []
    for resource, names in setups.items():
        index.append((len(rows), len(names)))
        if resource.matrix is None:
            rows.append((0.0, 0.0))
        else:
            rows += [
                transition(plant, resource, a, b) or (0.0, FORBIDDEN) for a in names for b in names
            ]
    return ints(index, 2), floats(rows, 2)


def typical(prices: Floats) -> float:
    """The mean of those that are neither free nor forbidden; 0 if there are none."""
    real = prices[(prices > 0) & (prices < FORBIDDEN)]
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
