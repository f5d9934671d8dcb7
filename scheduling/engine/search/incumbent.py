"""The best solution and the best lower bound so far."""

from collections.abc import Collection
from decimal import Decimal
from threading import Lock

from scheduling.engine.network import Network
from scheduling.engine.schedule.holding import score_as_timed
from scheduling.engine.schedule.objective import BROKEN, ObjectiveFunction, promises, weights
from scheduling.engine.schedule.schedule import Schedule
from scheduling.engine.schedule.stability import Stability
from scheduling.engine.search.slices import LowerBound, Solution

CLOSE = 1e-3
"""A score this near to its bound has reached it; CP-SAT rounds each term by as much."""


def scored(
    network: Network,
    schedule: Schedule,
    short: dict[str, Decimal],
    stability: Stability | None = None,
) -> Solution:
    plant = schedule.instance.plant
    objective = ObjectiveFunction(plant, promises(plant, network.shipments))
    score = score_as_timed(network, schedule, objective)
    return Solution(network, schedule, objective, score, short, stability)


def merit(solution: Solution) -> tuple[float, ...]:
    """Lower is better: the weighted share of orders left unplanned, and then the score."""
    problem, unplanned = solution.schedule.instance.plant.problem, 0.0
    if short := solution.short:
        weight = weights(problem)
        left = ((o, short[o.name] / o.quantity) for o in problem.orders if o.name in short)
        unplanned = round(sum(weight[order.priority] * float(share) for order, share in left), 9)
    steady = solution.stability
    return unplanned, *(steady.net(solution.schedule, solution.score) if steady else solution.score)


class Incumbent:
    def __init__(
        self,
        network: Network,
        schedule: Schedule,
        short: dict[str, Decimal],
        known: Collection[int] = (),
    ) -> None:
        """`known` are the steps that stability wants to keep in place."""
        self.best = scored(network, schedule, short)
        if known and schedule.instance.plant.settings.stability > 0:
            self.best = self.best._replace(
                stability=Stability(self.best.objective, schedule, known)
            )
        self.merit = merit(self.best)
        self.bound = LowerBound()
        """True of every lawful plan that delivers the same quantities."""
        self._lock = Lock()

    def offer(self, solution: Solution) -> tuple[tuple[float, ...], tuple[float, ...]] | None:
        """Keeps a better solution, and gives the merit before and after."""
        found = merit(solution)
        with self._lock:
            if solution.score.faults >= BROKEN or found >= (before := self.merit):
                return None
            if solution.short != self.best.short:
                self.bound = LowerBound()
            self.best, self.merit = solution, found
        return before, found

    def raise_bound(self, bound: LowerBound) -> None:
        with self._lock:
            self.bound = max(self.bound, bound)

    @property
    def reaches_bound(self) -> bool:
        """Whether only ties are left to settle."""
        score, rounding = self.best.score, CLOSE * (1 + len(self.best.schedule.bookings))
        pairs = zip(score[1:5], self.bound, (CLOSE, CLOSE, CLOSE, rounding), strict=True)
        reached = all(own <= least + slack for own, least, slack in pairs)
        return reached and not score.faults and not self.best.short

    @property
    def is_hopeless(self) -> bool:
        """Whether hard dates are missed, and by the least possible."""
        return CLOSE < self.bound.overdue >= self.best.score.overdue - CLOSE
