"""What the search's threads share: the best schedule, the best bound and the clock."""

import time
from dataclasses import dataclass
from math import inf
from threading import Lock

from scheduling.engine.lotsizing.construct import mend
from scheduling.engine.lotsizing.costing import cost_schedule
from scheduling.engine.lotsizing.line import Schedule
from scheduling.engine.lotsizing.plan import ModelSize
from scheduling.engine.lotsizing.problem import LotProblem
from scheduling.engine.lotsizing.search.mip import Interrupter

PROOF_GAP = 0.005
"""A plan within half a cent of the bound is optimal."""
ROUNDING = 1e-9
"""The share of a cost that floating-point error may account for."""


@dataclass(frozen=True, slots=True)
class Candidate:
    """A valid schedule, its cost, and when it was found (`time.monotonic`)."""

    schedule: Schedule
    cost: float
    found: float


def candidate(problem: LotProblem, wanted: Schedule) -> Candidate:
    schedule = mend(problem, wanted)
    return Candidate(
        schedule, float(cost_schedule(problem, schedule).costs.total), time.monotonic()
    )


class LotIncumbent:
    def __init__(self, problem: LotProblem, start: Schedule, deadline: float) -> None:
        self.problem = problem
        self.best = candidate(problem, start)
        self.bound = 0.0
        self.model: ModelSize | None = None
        self.interrupter = Interrupter()
        self.began = time.monotonic()
        self.deadline = deadline
        self._lock = Lock()

    def offer(self, found: Candidate) -> bool:
        with self._lock:
            better = found.cost < self.best.cost
            if better:
                self.best = found
        self._end_if_proven()
        return better

    def raise_bound(self, bound: float | None) -> None:
        with self._lock:
            self.bound = max(self.bound, bound or 0.0)
        self._end_if_proven()

    @property
    def proven(self) -> bool:
        return self.best.cost - self.bound <= PROOF_GAP + ROUNDING * self.best.cost

    @property
    def lower_bound(self) -> float | None:
        if self.proven:
            return self.best.cost
        return self.bound if self.bound > 0 else None

    def _end_if_proven(self) -> None:
        if self.proven:
            self.end()

    def end(self) -> None:
        self.interrupter.interrupt()

    def moment(self, share: float) -> float:
        """When that share of the search's time will have gone."""
        return self.began + share * (self.deadline - self.began)

    def left(self, until: float = inf) -> float:
        """Seconds before `until` or the end, whichever comes first."""
        if self.interrupter.interrupted.is_set():
            return 0.0
        return max(0.0, min(until, self.deadline) - time.monotonic())
