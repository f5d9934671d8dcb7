"""From a problem to a verified plan: supply, improve, time, verify."""

import gc
import logging
import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

from scheduling.engine.errors import InvalidPlanError, StoppedError
from scheduling.engine.instance.plant import Plant
from scheduling.engine.network import Ahead, Network
from scheduling.engine.output.assembly import assemble
from scheduling.engine.output.refusal import refused
from scheduling.engine.plan import Finding, FindingKind, Plan, Status
from scheduling.engine.problem import Problem
from scheduling.engine.replan.warm_start import must_stay, warm_starts
from scheduling.engine.schedule.objective import ObjectiveFunction, promises
from scheduling.engine.schedule.retiming import retime
from scheduling.engine.schedule.schedule import Schedule
from scheduling.engine.schedule.stability import Stability
from scheduling.engine.search.bounds import lots_are_forced, quick_bound
from scheduling.engine.search.driver import Driver
from scheduling.engine.search.incumbent import CLOSE, Incumbent, merit
from scheduling.engine.search.portfolio import contenders
from scheduling.engine.search.slices import Solution
from scheduling.engine.settings import Objective
from scheduling.engine.stopping import StopRequest
from scheduling.engine.supply.orders import Supplied, supply
from scheduling.engine.supply.revision import revised
from scheduling.engine.verify import verify

logger = logging.getLogger(__name__)

FINISHING, HANDING_IN = 1.3, 0.7
"""Kept back from the time limit for making the last plan, and for the searches to hand in their
work: in times as long as it took to assemble and verify the first plan."""
FIRST_TURN = 15
"""In the same unit, of which a search needs about two to build its model and hand it back."""
PROVED_GAP = 1e-5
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
    this thread, after each improvement and twice a second while the search lasts. A stop
    that is a second old before there is any plan raises `StoppedError`.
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
        self.stop = StopRequest(should_stop)
        pins = previous is not None and any(activity.pinned for activity in previous.activities)
        ahead = previous.network.ahead if previous and previous.network else Ahead(by_due_date=True)
        begun = self.elapsed()
        supplied = first = supply(self.plant, ahead, self.stop.is_overdue)
        supplying = self.elapsed() - begun
        plan = self._plan_of(first.network, first.schedule)
        self.first_plan_seconds, self.stop.has_plan = self.elapsed(), True
        self.finishing_seconds = self.first_plan_seconds - begun - supplying
        if not (previous and must_stay(previous, self.settings)):
            supplied = revised(
                self.plant, first, lambda: self._has_time_for(supplying), self.stop.is_overdue
            )
        self._made = first.schedule, plan
        """The last schedule that was made a plan of, and that plan."""
        self._rejected = ""
        self.incumbent = Incumbent(*supplied[:3])
        if previous and (warm := self._warm_start(first, previous)):
            supplied, self.incumbent = first, warm
        elif supplied is not first:
            self._made = supplied.schedule, self._plan_of(supplied.network, supplied.schedule)
        start = self.incumbent.best
        self.provable = not pins and lots_are_forced(start)
        self.incumbent.raise_bound(quick_bound(start, forced=self.provable))
        self.driver = Driver(self.incumbent, contenders(supplied, start), self.provable)

    def elapsed(self) -> float:
        return time.monotonic() - self.started

    def _has_time_for(self, supplying: float) -> bool:
        if self.settings.work_limit:
            return True
        share = max(QUICK_SECONDS, REVISION_SHARE * self.settings.time_limit)
        return (
            self.elapsed() + supplying < self.first_plan_seconds + share and not self.should_stop()
        )

    def _warm_start(self, first: Supplied, previous: Plan) -> Incumbent | None:
        """`None` if the incumbent is better and nothing must stay, or if a stop cuts it short."""
        stays = must_stay(previous, self.settings)

        def poll() -> None:
            if self.stop.is_overdue():
                raise StoppedError

        try:
            for warm in warm_starts(first, previous, poll):
                if not stays and merit(warm.solution) > self.incumbent.merit:
                    break
                found = warm.solution
                incumbent = Incumbent(found.network, found.schedule, found.short, warm.known)
                if self._passes(incumbent.best):
                    return incumbent
        except StoppedError:
            # Today's first plan cannot stand in for one that has to keep work in place.
            if stays:
                raise
        return None

    def _passes(self, solution: Solution) -> bool:
        try:
            plan = self._plan_of(solution.network, solution.schedule, solution.stability)
            self._made = solution.schedule, plan
        except InvalidPlanError:
            if self.settings.work_limit:
                raise
            logger.exception("A warm start failed its check")
            return False
        return True

    def improve(self, watch: Callable[[Progress], None] | None) -> None:
        def poll() -> bool:
            if watch:
                best = self.incumbent.best
                objective = best.objective.figure(best.score.main)
                seconds, bound = self.elapsed(), self._bound()
                watch(Progress(seconds=seconds, objective=objective, bound=bound, plan=self.best))
            return self.should_stop()

        if poll():
            return
        if self.settings.work_limit:
            self.driver.run_counted(self.settings.work_limit, poll)
            return
        handing_in = HANDING_IN * self.finishing_seconds
        deadline = self.started + self.settings.time_limit - FINISHING * self.finishing_seconds
        workers = self.settings.workers or cores()
        first_turn = FIRST_TURN * self.finishing_seconds
        self.driver.run_timed(deadline - handing_in, workers, poll, 2 * handing_in, first_turn)

    def _bound(self) -> float | None:
        main = self.incumbent.bound.main
        known = main > 0 or self.provable or self.settings.objective == Objective.LATENESS
        return self.incumbent.best.objective.figure(main) if known else None

    def best(self) -> Plan:
        plan, bound, gap = self._verified(), self._bound(), None
        if bound is not None:
            objective = plan.summary.objective
            bound = round(min(bound, objective), 6)
            gap = round((objective - bound) / objective, 6) if objective else 0.0
        first, seconds = round(self.first_plan_seconds, 3), round(self.elapsed(), 3)
        summary = replace(
            plan.summary, bound=bound, gap=gap, first_plan_seconds=first, seconds=seconds
        )
        searches = tuple(each.statistics() for each in self.driver.contenders)
        problems = (*plan.problems, *self._warnings())
        plan = replace(plan, summary=summary, searches=searches, problems=problems)
        if self._misses_a_hard_date(plan):
            return refused(plan, proved=self.incumbent.bound.overdue > CLOSE)
        proved = self.incumbent.reaches_bound and not self._rejected
        optimal = proved and gap is not None and gap <= PROVED_GAP
        return replace(plan, status=Status.OPTIMAL) if optimal else plan

    def _verified(self) -> Plan:
        """The incumbent's plan or, should the verifier reject that, the last one that it passed."""
        best = self.incumbent.best
        if self._made[0] is not best.schedule:
            try:
                plan = self._plan_of(best.network, best.schedule, best.stability)
                self._made, self._rejected = (best.schedule, plan), ""
            except InvalidPlanError as error:
                if self.settings.work_limit:
                    raise
                logger.exception("A search's plan failed its check")
                self._made, self._rejected = (best.schedule, self._made[1]), str(error)
        return self._made[1]

    def _warnings(self) -> Iterator[Finding]:
        for each in (each for each in self.driver.contenders if each.failure):
            message = f"The search '{each.name}' failed, and the run went on without it: "
            yield Finding(kind=FindingKind.WARNING, subject="", message=message + each.failure)
        if self._rejected:
            message = f"A better plan failed its check, so an earlier one is kept: {self._rejected}"
            yield Finding(kind=FindingKind.WARNING, subject="", message=message)

    def _plan_of(
        self, network: Network, schedule: Schedule, stability: Stability | None = None
    ) -> Plan:
        objective = ObjectiveFunction(self.plant, promises(self.plant, network.shipments))
        retime(schedule := schedule.copy(), objective, poll := self.stop.poll, stability)
        plan = assemble(network, schedule, poll)
        if not self._misses_a_hard_date(plan) and (faults := verify(self.problem, plan, poll=poll)):
            raise InvalidPlanError("; ".join(faults[:5]))
        return plan

    def _misses_a_hard_date(self, plan: Plan) -> bool:
        missed = plan.summary.late_orders or plan.summary.unplanned_orders
        return self.settings.hard_due_dates and bool(missed)
