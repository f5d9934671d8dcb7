"""Fitting a kernel into a turn."""

import time
from collections.abc import Iterator

from scheduling.engine.compiler.loading import Entry, compiled
from scheduling.engine.search.slices import Effort

BURST_SECONDS = 0.03
"""How long one call of a kernel should take. A turn can be cut short only between two."""
FEWEST_BURSTS = 50
"""In a search that ends by its count of moves, so that its temperature falls smoothly."""
COMPILER_SECONDS = 0.05
"""The pause after finding that a kernel is still being compiled."""


def kernel_for(function: Entry, effort: Effort) -> Entry | None:
    """The compiled function. While there is none, the turn is given up to the other searches."""
    kernel = compiled(function, wait=effort.counted)
    if kernel is None:
        time.sleep(COMPILER_SECONDS)
        effort.interrupt()
    return kernel


def bursts(
    effort: Effort, seconds: float, moves_per_second: float, most_moves: float
) -> Iterator[tuple[int, float]]:
    """The moves of each call of a kernel, and the share of the seconds or the moves used so far.

    Counted work goes by the guess of `moves_per_second`. Timed work measures its pace.
    """
    if effort.counted:
        most_moves = min(most_moves, seconds * moves_per_second)
    moves, done, used, begun = BURST_SECONDS * moves_per_second, 0, 0.0, time.monotonic()
    while used < 1 and not effort.interrupted:
        count, before = max(1, int(min(moves, most_moves / FEWEST_BURSTS))), time.monotonic()
        yield count, used
        done += count
        used = done / max(1.0, most_moves)
        if not effort.counted:
            now = time.monotonic()
            moves = count * BURST_SECONDS / max(now - before, BURST_SECONDS / 4)
            used = max(used, (now - begun) / max(seconds, BURST_SECONDS))
