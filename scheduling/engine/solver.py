"""From a problem to a verified plan: supply, improve, time, verify."""

import gc
import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

from scheduling.engine.errors import InvalidPlanError
from scheduling.engine.instance.plant import Plant
from scheduling.engine.network import Ahead, Network
from scheduling.engine.output.assembly import assemble
from scheduling.engine.output.refusal import refused
from scheduling.engine.plan import Plan, Status
from scheduling.engine.problem import Problem
from scheduling.engine.replan.warm_start import warm_start
from scheduling.engine.schedule.objective import ObjectiveFunction, Score, promises
from scheduling.engine.schedule.retiming import retime
from scheduling.engine.schedule.schedule import Schedule
from scheduling.engine.search.driver import Driver
from scheduling.engine.search.incumbent import CLOSE, Incumbent
from scheduling.engine.settings import Objective
from scheduling.engine.supply.orders import Supplied, supply
from scheduling.engine.supply.revision import revised
from scheduling.engine.verify import verify

REVISION_SHARE = 0.15
"""Of the time limit, for deciding the lots again."""
QUICK_SECONDS = 0.2
"""Revising may take this long however short the limit, so that small plans do not depend on it."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Progress:
    seconds: float
    objective: float
    bound: float | None
    plan: Callable[[], Plan]
    """Builds and verifies the best plan so far."""


def solve(
    problem: Problem,
    *,
    previous: Plan | None = None,
    started: float | None = None,
    watch: Callable[[Progress], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Plan:
    """The best plan found within the time limit, which counts from `started` (`time.monotonic`).

    The search starts from `previous` and keeps its pins. `watch` and `should_stop` are called on
    this thread, after each improvement and twice a second while the search lasts.
    """
    started = time.monotonic() if started is None else started
    with rare_collections():
        solver = Solver(problem, previous, started, should_stop or (lambda: False))
        solver.improve(watch)
        return solver.best()


@contextmanager
def rare_collections() -> Iterator[None]:
    """A large plan is millions of live objects, which the collector would walk again and again."""
    thresholds = gc.get_threshold()
    gc.set_threshold(100_000, 50, 100)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)


def cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Solver:
    """Has a verified plan from the moment that it is built."""

    def __init__(
        self,
        problem: Problem,
        previous: Plan | None,
        started: float,
        should_stop: Callable[[], bool],
    ) -> None:
        self.problem, self.settings, self.plant = problem, problem.settings, Plant(problem)
        self.started, self.should_stop = started, should_stop
        pins = previous is not None and any(activity.pinned for activity in previous.activities)
        must_match = previous is not None and (pins or self.settings.stability > 0)
        ahead = Ahead(by_due_date=True)
        if must_match and previous and previous.network:
            ahead = previous.network.ahead
        begun = self.elapsed()
        supplied = first = supply(self.plant, ahead)
        supplying = self.elapsed() - begun
        plan = self._plan_of(first.network, first.schedule.copy())
        self.first_plan_seconds = self.elapsed()
        self.finishing_seconds = self.first_plan_seconds - begun - supplying
        if not must_match:
            supplied = revised(self.plant, first, lambda: self._has_time_for(supplying))
        self.network, self.incumbent = self._start_from(supplied, previous)
        self.complete = not supplied.short
        self.provable = self.network.forced and self.complete and not pins
        self._made: tuple[Score, Plan] | None = None
        if supplied is first and previous is None:
            self._made = self.incumbent.score(), plan

    def elapsed(self) -> float:
        return time.monotonic() - self.started

    def _has_time_for(self, supplying: float) -> bool:
        if self.settings.work_limit:
            return True
        share = max(QUICK_SECONDS, REVISION_SHARE * self.settings.time_limit)
        return (
            self.elapsed() + supplying < self.first_plan_seconds + share and not self.should_stop()
        )

    def _start_from(self, supplied: Supplied, previous: Plan | None) -> tuple[Network, Incumbent]:
        network = supplied.network
        objective = ObjectiveFunction(self.plant, promises(self.plant, network.shipments))
        if previous is None:
            return network, Incumbent(supplied.schedule, objective)
        schedule, known, notes = warm_start(network, supplied.schedule, objective, previous)
        return replace(network, notes=(*network.notes, *notes)), Incumbent(
            schedule, objective, known
        )

    def improve(self, watch: Callable[[Progress], None] | None) -> None:
        def poll() -> bool:
            if watch:
                objective = self.incumbent.objective.figure(self.incumbent.score().main)
                watch(
                    Progress(
                        seconds=self.elapsed(),
                        objective=objective,
                        bound=self._bound(),
                        plan=self.best,
                    )
                )
            return self.should_stop()

        if poll() or (self.settings.hard_due_dates and not self.complete):
            return
        if self.settings.work_limit:
            Driver(self.incumbent, 1).run_counted(self.settings.work_limit, poll)
        else:
            deadline = self.started + self.settings.time_limit - 1.3 * self.finishing_seconds
            Driver(self.incumbent, self.settings.workers or cores()).run_timed(deadline, poll)

    def _bound(self) -> float | None:
        """A bound for the lots in hand is true of the whole problem only if they were forced."""
        if self.provable:
            return self.incumbent.objective.figure(self.incumbent.floor().main)
        return 0.0 if self.settings.objective == Objective.LATENESS else None

    def best(self) -> Plan:
        score = self.incumbent.score()
        if self._made is None or self._made[0] != score:
            self._made = score, self._plan_of(self.network, self.incumbent.schedule())
        plan, bound, gap = self._made[1], self._bound(), None
        if bound is not None:
            objective = plan.summary.objective
            bound = round(min(bound, objective), 6)
            gap = round((objective - bound) / objective, 6) if objective else 0.0
        first, seconds = round(self.first_plan_seconds, 3), round(self.elapsed(), 3)
        summary = replace(
            plan.summary, bound=bound, gap=gap, first_plan_seconds=first, seconds=seconds
        )
        plan = replace(plan, summary=summary)
        if self._misses_a_hard_date(plan):
            proved = self.network.forced and self.incumbent.floor().overdue > CLOSE
            return refused(plan, proved=proved)
        return replace(plan, status=Status.OPTIMAL) if self._is_optimal(plan) else plan

    def _is_optimal(self, plan: Plan) -> bool:
        summary = plan.summary
        if not self.complete or summary.gap is None or summary.gap > 1e-5:
            return False
        flawless = not (summary.objective or summary.operating_cost or self.incumbent.score().price)
        return flawless or (self.provable and not self.incumbent.open_parts())

    def _plan_of(self, network: Network, schedule: Schedule) -> Plan:
        retime(schedule, ObjectiveFunction(self.plant, promises(self.plant, network.shipments)))
        plan = assemble(network, schedule)
        if not self._misses_a_hard_date(plan) and (faults := verify(self.problem, plan)):
            raise InvalidPlanError("; ".join(faults[:5]))
        return plan

    def _misses_a_hard_date(self, plan: Plan) -> bool:
        missed = plan.summary.late_orders or plan.summary.unplanned_orders
        return self.settings.hard_due_dates and bool(missed)
