"""How many moves make a slice, and how far an annealing round has cooled."""

import time
from collections.abc import Callable, Iterator

from scheduling.engine.search.lanes import Effort

SLICE_SECONDS = 0.25
STEPS = 8
"""A slice cools in this many steps, and can be cut short after each."""


class Pace:
    def __init__(self, moves_per_second: float) -> None:
        """The guess is all that counted work goes by; timed work measures."""
        self.per_step = max(1, round(moves_per_second * SLICE_SECONDS / STEPS))
        self.cooled = 0.0

    def run(self, effort: Effort, round_moves: float, kernel: Callable[[int, float], None]) -> bool:
        """Calls `kernel(moves, cooled)` for one slice, and tells whether that ended the round.

        A round lasts `round_moves` moves, or as long as the lane has left.
        """
        for step in self._steps(effort):
            moves, begun = int(min(self.per_step, max(1, round_moves / 50))), time.monotonic()
            kernel(moves, self.cooled)
            if effort.seconds_left is not None:
                wanted = moves * SLICE_SECONDS / STEPS / max(1e-5, time.monotonic() - begun)
                self.per_step = max(
                    1, round(min(4 * self.per_step, max(self.per_step / 4, wanted)))
                )
            steps_left = max(1.0, (effort.slices_left * 0.95 - 1) * STEPS - step, STEPS - step)
            self.cooled += max(moves / round_moves, (1 - self.cooled) / steps_left)
            if self.cooled >= 1 - 1e-9:
                self.cooled = 0.0
                return True
        return False

    @staticmethod
    def _steps(effort: Effort) -> Iterator[int]:
        interrupted: list[bool] = []
        effort.interrupts.append(lambda: interrupted.append(True))
        return (step for step in range(STEPS) if not interrupted)


def between(first: float, last: float, share: float) -> float:
    """Geometrically."""
    return float(first * (last / first) ** share)
