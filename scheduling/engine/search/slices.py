"""What the searches have in common: each is a search that works on a part in short slices."""

from collections.abc import Callable
from dataclasses import dataclass
from random import Random
from typing import NamedTuple, Protocol

from scheduling.engine.schedule.bookings import Booking
from scheduling.engine.schedule.schedule import Schedule

SLICE_SECONDS = 0.25
"""How long a slice is meant to last."""


@dataclass(slots=True, kw_only=True)
class Effort:
    """One slice of work."""

    chance: Random
    seconds_left: float | None
    """`None` where the work is counted and the clock ignored, so that a run repeats exactly."""
    slices_left: float
    """About how many more this search will get."""
    copy: int = 0
    """Tells apart the searches of one kind that work on one part."""
    interrupted: bool = False
    stop_solver: Callable[[], None] | None = None

    def interrupt(self) -> None:
        """From another thread, to cut the slice short."""
        self.interrupted = True
        if self.stop_solver:
            self.stop_solver()


class LowerBound(NamedTuple):
    """No schedule of a part's lots scores lower, comparing field by field."""

    overdue: float = 0.0
    main: float = 0.0
    price: float = 0.0


class Proposal(NamedTuple):
    bookings: list[Booking] | None = None
    """Their starts give the order in which to replay them."""
    floor: LowerBound | None = None
    exhausted: bool = False
    """The search has nothing more to offer."""
    slices: int = 1
    """What this counts as, where work is counted."""


class Searcher(Protocol):
    def work(self, schedule: Schedule, effort: Effort) -> Proposal:
        """`schedule` is the part's best schedule so far, and is only read."""
        ...
