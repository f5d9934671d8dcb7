"""What a kernel needs to know of the work that it does not move."""

from collections.abc import Iterable

from scheduling.engine.calendars import Span
from scheduling.engine.clock import NEVER
from scheduling.engine.plant import Station
from scheduling.engine.search.board import Board
from scheduling.engine.search.bookings import Booking
from scheduling.engine.search.kernels.arrays import Floats, Floats2, Ints2, floats, ints
from scheduling.engine.search.tables import transition

FORBIDDEN = 1e9
"""The price of a changeover that is not allowed."""
MOST_BLOCKS = 60


def without(board: Board, bookings: Iterable[Booking]) -> Board:
    """A copy for reading profiles from: these bookings and their changeovers take no room on it."""
    rest = board.copy()
    for booking in bookings:
        rest.occupy(booking, 1)
        if booking.mode.setup_on:
            rest.prepare(booking, None)
        rest.trail.clear()
    return rest


def blocked(rest: Board, station: Station, since: int = 0) -> list[Span]:
    """When a station has no room left, downtime included."""
    profile = rest.profiles[station]
    spans = zip(profile.times, [*profile.times[1:], NEVER], profile.free, strict=True)
    return [(start, end) for start, end, free in spans if free <= 0 and end > since][:MOST_BLOCKS]


def changeover_tables(board: Board, setups: dict[Station, dict[str, int]]) -> tuple[Ints2, Floats2]:
    """For each station, where its table begins and its size; then ticks and price, row by row."""
    index, plant = [], board.shop.plant
    rows: list[tuple[float, float]] = []
    for station, names in setups.items():
        index.append((len(rows), len(names)))
        if station.matrix is None:
            rows.append((0.0, 0.0))
        else:
            rows += [
                transition(plant, station, a, b) or (0.0, FORBIDDEN) for a in names for b in names
            ]
    return ints(index, 2), floats(rows, 2)


def typical(prices: Floats) -> float:
    """The mean of those that are neither free nor forbidden; 0 if there are none."""
    real = prices[(prices > 0) & (prices < FORBIDDEN)]
    return float(real.mean()) if len(real) else 0.0
