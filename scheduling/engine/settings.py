"""How to plan: the objective, the time grid and the effort."""

from dataclasses import dataclass
from datetime import timedelta
from enum import StrEnum

from scheduling.engine.errors import InputError

SECONDS_PER_DAY = 86_400


class Objective(StrEnum):
    LATENESS = "lateness"
    MAKESPAN = "makespan"
    COST = "cost"


class Timing(StrEnum):
    EARLY = "early"
    JUST_IN_TIME = "just_in_time"


class SearchMethod(StrEnum):
    AUTO = "auto"
    CPSAT = "cpsat"
    LOCAL = "local"


@dataclass(frozen=True, slots=True, kw_only=True)
class Settings:
    objective: Objective = Objective.LATENESS
    timing: Timing = Timing.EARLY
    time_units_per_day: int = 1440
    hard_due_dates: bool = False
    fence: bool = True
    horizon_days: int = 730
    """How far work may reach beyond the last due date, or beyond now if that is later."""

    lateness_cost_per_hour: float = 100.0
    """What the `cost` objective charges for an hour late on an order of the lowest priority."""
    holding_rate: float = 0.05
    """The yearly cost of holding stock, as a share of the item's cost."""
    changeover_weight: float = 100.0
    """What an hour of changeover counts as, beside money, under `lateness` and `makespan`."""
    rank_weight: float = 100.0
    """What each step down from the best-ranked alternate counts as, beside changeovers."""

    auto_fence: timedelta = timedelta()
    """How long to wait for a late confirmed receipt before proposing more supply."""
    batch_window: timedelta = timedelta(days=14)
    """How far apart two needs may be and still share a lot, unless the operation says otherwise."""
    individual_pool_resources: bool = False
    """Whether a load of N on a pool takes N members rather than one member of size N."""
    wip_consume_material: bool = True
    wip_consume_capacity: bool = True

    search: SearchMethod = SearchMethod.AUTO
    """Which searches improve the first plan: those that suit it, CP-SAT alone or local search."""
    time_limit: float = 30.0
    """Seconds from the snapshot's start to the verified plan."""
    workers: int = 0
    """Threads for the search; 0 takes every core."""
    seed: int = 0
    work_limit: int = 0
    """Above 0, the search does this many slices of work, ignores the clock and repeats exactly."""
    stability: float = 0.0
    """Hours that a re-plan must gain for each lot that it moves."""

    def __post_init__(self) -> None:
        if self.time_units_per_day < 24 or SECONDS_PER_DAY % self.time_units_per_day:
            raise InputError(
                f"time_units_per_day is {self.time_units_per_day}: it must be at least 24 "
                "and divide a day into whole seconds, as 24, 96, 1440 and 86400 do"
            )

    @property
    def grid(self) -> timedelta:
        return timedelta(seconds=SECONDS_PER_DAY // self.time_units_per_day)
