"""What the searches have in common: each takes turns on the best solution, and proposes others."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field
from decimal import Decimal
from random import Random
from typing import NamedTuple, Protocol

from scheduling.engine.network import Network
from scheduling.engine.schedule.bookings import Booking
from scheduling.engine.schedule.objective import ObjectiveFunction, Score
from scheduling.engine.schedule.schedule import Schedule
from scheduling.engine.schedule.stability import Stability

SLICE_SECONDS = 0.25
"""The shortest turn, and what a turn counts as where work is counted."""


class Solution(NamedTuple):
    """Lots, with a schedule for them. Searches only read it."""

    network: Network
    schedule: Schedule
    objective: ObjectiveFunction
    score: Score
    short: dict[str, Decimal]
    """What is left unplanned of each order."""
    stability: Stability | None = None


class LowerBound(NamedTuple):
    """No schedule of the lots in hand scores lower, comparing field by field."""

    overdue: float = 0.0
    main: float = 0.0
    rank: float = 0.0
    cost: float = 0.0


class Relotted(NamedTuple):
    """Other lots, with their schedule."""

    network: Network
    schedule: Schedule
    short: dict[str, Decimal]


class Proposal(NamedTuple):
    bookings: list[Booking] | None = None
    """Their starts give the order in which the decoder places them."""
    bound: LowerBound | None = None
    exhausted: bool = False
    """The search has nothing more to offer for these lots."""
    base: Solution | None = None
    """Whose steps the bookings are for, if not the solution that the turn began with."""
    relotted: Relotted | None = None
    """In place of bookings."""


@dataclass(slots=True, kw_only=True)
class Effort:
    """One turn of one search."""

    chance: Random
    seconds: float = SLICE_SECONDS
    """How long it should take. A search that is done sooner is called again for the rest."""
    counted: bool = False
    """Whether to go by work done and ignore the clock, so that a run repeats exactly."""
    workers: int = 1
    """The threads that it may use."""
    offer: Callable[[Proposal], object] = lambda _: None
    """Hands in a proposal before the turn is over."""
    interrupted: bool = False
    stop_solver: Callable[[], None] | None = None
    begun: float = field(default_factory=time.monotonic)

    @property
    def seconds_left(self) -> float:
        return self.seconds - (0.0 if self.counted else time.monotonic() - self.begun)

    def interrupt(self) -> None:
        """From another thread, to cut the turn short."""
        self.interrupted = True
        if self.stop_solver:
            self.stop_solver()


class Searcher(Protocol):
    def work(self, solution: Solution, effort: Effort) -> Proposal:
        """`solution` is the best so far."""
        ...
