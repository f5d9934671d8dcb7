"""From a problem to a verified plan: supply, improve, time, verify."""

import os
import time
from collections.abc import Callable
from dataclasses import dataclass, replace

from scheduling.engine.assembly.whole import assemble
from scheduling.engine.errors import InvalidPlanError
from scheduling.engine.network import Network
from scheduling.engine.plan import Plan, Status
from scheduling.engine.plant import Plant
from scheduling.engine.problem import Problem
from scheduling.engine.refusal import refused
from scheduling.engine.search.board import Board
from scheduling.engine.search.goal import Goal, promises
from scheduling.engine.search.improvement import CLOSE, Improvement
from scheduling.engine.search.timing import retime
from scheduling.engine.search.warm_start import warm_start
from scheduling.engine.settings import Objective
from scheduling.engine.supply.orders import supply
from scheduling.engine.supply.revision import revised
from scheduling.engine.verify import verify

REVISION_SHARE = 0.15
"""Of the time limit, for deciding the lots again."""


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
    this thread, after each improvement and at least twice a second while the search lasts.
    """
    return Solver(problem, started, watch, should_stop).run(previous)


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Solver:
    def __init__(
        self,
        problem: Problem,
        started: float | None,
        watch: Callable[[Progress], None] | None,
        should_stop: Callable[[], bool] | None,
    ) -> None:
        self.problem, self.settings, self.plant = problem, problem.settings, Plant(problem)
        self.started = time.monotonic() if started is None else started
        self.watch, self.should_stop = watch, should_stop or (lambda: False)
        self.first_plan_seconds = self.finishing_seconds = 0.0

    def elapsed(self) -> float:
        return time.monotonic() - self.started

    def run(self, previous: Plan | None) -> Plan:
        supplied = supply(self.plant, (previous and previous.network or Network()).ahead)
        supplying = self.elapsed()
        first = self._checked(self._built(supplied.network, supplied.board.copy()))
        self.first_plan_seconds = self.elapsed()
        self.finishing_seconds = self.first_plan_seconds - supplying
        pins = previous is not None and any(activity.pinned for activity in previous.activities)
        dispatched, share = supplied.board, REVISION_SHARE * self.settings.time_limit
        if not pins and not (previous and self.settings.stability):
            counted = self.settings.work_limit > 0
            supplied = revised(
                self.plant, supplied, lambda: counted or self.elapsed() + supplying < share
            )
        self.network, board, known = supplied.network, supplied.board, []
        self.goal = Goal(self.plant, promises(self.plant, self.network.shipments))
        if previous:
            board, known, notes = warm_start(self.network, board, self.goal, previous)
            self.network = replace(self.network, notes=(*self.network.notes, *notes))
        self.complete = not supplied.short
        self.provable = self.network.forced and self.complete and not pins
        self.search = Improvement(board, self.goal, known)
        self._made = (self.search.score(), first) if board is dispatched and not previous else None
        self._improve()
        return self._best()

    def _improve(self) -> None:
        if self._poll() or (self.settings.hard_due_dates and not self.complete):
            return
        if self.settings.work_limit:
            self.search.run_counted(self.settings.work_limit, self._poll)
        else:
            self.search.run_timed(self.settings.workers or cores(), self._deadline, self._poll)

    def _deadline(self) -> float:
        return self.started + self.settings.time_limit - 1.3 * self.finishing_seconds

    def _poll(self) -> bool:
        if self.watch:
            objective = self.goal.figure(self.search.score().main)
            self.watch(
                Progress(
                    seconds=self.elapsed(),
                    objective=objective,
                    bound=self._bound(),
                    plan=self._best,
                )
            )
        return self.should_stop()

    def _bound(self) -> float | None:
        """A bound for the lots in hand is true of the whole problem only if they were forced."""
        if self.provable and self.settings.objective != Objective.COST:
            return round(self.goal.figure(self.search.floor().main), 6)
        if self.provable:
            return self.search.floor().main
        return 0.0 if self.settings.objective == Objective.LATENESS else None

    def _best(self) -> Plan:
        score = self.search.score()
        if self._made is None or self._made[0] != score:
            self._made = score, self._checked(self._built(self.network, self.search.best()))
        plan, bound = self._made[1], self._bound()
        objective = plan.summary.objective
        bound = None if bound is None else min(bound, objective)
        gap = None if bound is None else (objective - bound) / objective if objective else 0.0
        summary = replace(
            plan.summary,
            bound=bound,
            gap=None if gap is None else round(gap, 6),
            first_plan_seconds=round(self.first_plan_seconds, 3),
            seconds=round(self.elapsed(), 3),
        )
        plan = replace(plan, summary=summary)
        if self._misses_a_hard_date(plan):
            return refused(plan, proved=self.network.forced and self.search.floor().overdue > CLOSE)
        return replace(plan, status=Status.OPTIMAL) if self._is_optimal(plan) else plan

    def _is_optimal(self, plan: Plan) -> bool:
        summary = plan.summary
        if not self.complete or summary.gap is None or summary.gap > 1e-5:
            return False
        flawless = not (summary.objective or summary.operating_cost or self.search.score().price)
        return flawless or (self.provable and self.search.is_optimal())

    def _built(self, network: Network, board: Board) -> Plan:
        retime(board, Goal(self.plant, promises(self.plant, network.shipments)))
        return assemble(network, board)

    def _misses_a_hard_date(self, plan: Plan) -> bool:
        summary = plan.summary
        return self.settings.hard_due_dates and bool(
            summary.late_orders or summary.unplanned_orders
        )

    def _checked(self, plan: Plan) -> Plan:
        if not self._misses_a_hard_date(plan) and (faults := verify(self.problem, plan)):
            raise InvalidPlanError("; ".join(faults[:5]))
        return plan
