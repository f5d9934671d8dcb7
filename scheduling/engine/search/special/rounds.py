"""Running a kernel in slices, and annealing in rounds that cool over the time that is left."""

import time
from collections.abc import Callable, Iterator
from math import inf
from typing import Protocol

from scheduling.engine.schedule.bookings import Booking
from scheduling.engine.schedule.schedule import Schedule
from scheduling.engine.search.slices import SLICE_SECONDS, Effort, Proposal

STEPS = 8
"""A slice is done in this many steps, and can be cut short after each."""
MOST_MOVES = 10**7
"""In a step. A kernel that finds no move to make returns at once, however many it is given."""


class Pace:
    """The moves in a step. Counted work goes by the first guess; timed work measures."""

    def __init__(self, moves_per_second: float) -> None:
        self.moves = max(1, round(moves_per_second * SLICE_SECONDS / STEPS))

    def steps(self, effort: Effort, most: float = inf) -> Iterator[int]:
        """The moves of each step of one slice."""
        for _ in range(STEPS):
            if effort.interrupted:
                return
            moves, begun = int(min(self.moves, max(1, most))), time.monotonic()
            yield moves
            if effort.seconds_left is not None:
                wanted = moves * SLICE_SECONDS / STEPS / max(1e-5, time.monotonic() - begun)
                self.moves = max(
                    1, round(min(4 * self.moves, max(self.moves / 4, wanted), MOST_MOVES))
                )


class Round(Protocol):
    moves: float
    """More would be wasted."""
    moves_per_second: float
    share: float
    """Of the search's remaining time. Below 1 others follow, and it proposes only when it is done."""
    pieces: int
    """Bookings or turns, which tell how long its proposal takes to replay."""

    def anneal(self, moves: int, cooled: float) -> None: ...
    def best(self) -> float: ...
    def proposal(self, schedule: Schedule) -> list[Booking]:
        """Its best for the work that it covers, and this schedule's for the rest."""
        ...


class Annealing:
    def __init__(self, begin: Callable[[Schedule, int, int], Round | None]) -> None:
        """`begin` takes the best schedule, a number that rises with each round, and a seed.

        It gives `None` if other searches have moved all the work out of this one's reach.
        """
        self.begin = begin
        self.round: Round | None = None
        self.number: int | None = None
        self.pace = Pace(1)
        self.cooled = self.offered = self.slices_left = 0.0
        self.waited = 0

    def work(self, schedule: Schedule, effort: Effort) -> Proposal:
        current = self.round or self._next_round(schedule, effort)
        if current is None:
            return Proposal(exhausted=True)
        # Only a round that has the search to itself follows the clock as it goes.
        self.slices_left = effort.slices_left if current.share >= 1 else self.slices_left - 1
        for step, moves in enumerate(self.pace.steps(effort, current.moves / 50)):
            current.anneal(moves, self.cooled)
            steps_left = max((0.95 * self.slices_left - 1) * STEPS, STEPS) - step
            self.cooled += max(moves / current.moves, (1 - self.cooled) / steps_left)
            if self.cooled > 1 - 1e-9:
                self.round = None
                break
        self.waited += 1
        # Replaying a piece takes as long as some thousands of moves.
        rested = self.waited >= min(current.pieces / 100, effort.slices_left / 2)
        if current.best() >= self.offered or not (
            self.round is None or (current.share >= 1 and rested)
        ):
            return Proposal()
        self.offered, self.waited = current.best(), 0
        return Proposal(current.proposal(schedule))

    def _next_round(self, schedule: Schedule, effort: Effort) -> Round | None:
        self.number = effort.copy if self.number is None else self.number + 1
        self.round = self.begin(schedule, self.number, effort.chance.randrange(1 << 62))
        if self.round is None:
            return None
        self.pace = Pace(self.round.moves_per_second)
        self.slices_left = 1 + effort.slices_left * self.round.share
        self.cooled, self.offered, self.waited = 0.0, inf, 0
        return self.round


def between(first: float, last: float, share: float) -> float:
    """Geometrically."""
    return float(first * (last / first) ** share)
