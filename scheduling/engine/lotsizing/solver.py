"""From a lot problem to a verified lot plan. OR-Tools and Numba load only when a solve starts."""

import time
from collections.abc import Callable
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from scheduling.engine.errors import InvalidPlanError
from scheduling.engine.lotsizing.construct import first_schedule, resume
from scheduling.engine.lotsizing.costing import cost_schedule, findings
from scheduling.engine.lotsizing.line import Schedule
from scheduling.engine.lotsizing.plan import Effort, LotPlan
from scheduling.engine.lotsizing.problem import LotProblem
from scheduling.engine.lotsizing.tidy import tidy
from scheduling.engine.lotsizing.verify import verify
from scheduling.engine.plan import Status
from scheduling.engine.solver import cores

if TYPE_CHECKING:
    from scheduling.engine.lotsizing.search.incumbent import LotIncumbent

MOST_WORKERS = 8
"""Threads by default. More than this mostly wait for each other to build their models."""
POLL_SECONDS = 0.1
REPORT_SECONDS = 1.0
GRACE_SECONDS = 0.3
"""How long the threads get to hand in their last results."""
FINISHING_FACTOR = 3
"""Tidying and verifying the last plan takes up to this many times as long as the first check."""


@dataclass(frozen=True, slots=True)
class Progress:
    seconds: float
    objective: float
    bound: float | None


def solve(
    problem: LotProblem,
    *,
    previous: LotPlan | None = None,
    started: float | None = None,
    watch: Callable[[Progress], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> LotPlan:
    """The cheapest plan found within the time limit, which counts from `started` (monotonic).

    `previous` is a warm start, and may be for other days, data, rules or modes. `watch` and
    `should_stop` are called on this thread; `watch` on each gain and about every second.
    """
    started = time.monotonic() if started is None else started
    start = first_schedule(problem)
    if previous is not None:
        resumed = resume(problem, previous, start)
        start = min(resumed, start, key=lambda s: cost_schedule(problem, s).costs.total)
    began = time.monotonic()
    first = _verified(problem, start)
    effort = Effort(
        first_plan_seconds=time.monotonic() - started,
        first_cost=float(first.costs.total),
        warm_start=previous is not None and start is resumed,
    )
    reserve = GRACE_SECONDS + FINISHING_FACTOR * (time.monotonic() - began)

    from scheduling.engine.lotsizing.search.incumbent import LotIncumbent

    incumbent = LotIncumbent(
        problem, start, deadline=started + problem.settings.time_limit - reserve
    )

    def report() -> None:
        if watch:
            watch(Progress(time.monotonic() - started, incumbent.best.cost, incumbent.lower_bound))

    report()
    _search(incumbent, effort.warm_start, report, should_stop or (lambda: False))
    proven, bound, best = incumbent.proven, incumbent.lower_bound, incumbent.best
    plan = _verified(problem, tidy(problem, best.schedule), bound)
    effort = replace(
        effort,
        seconds=time.monotonic() - started,
        best_plan_seconds=best.found - started,
        model=incumbent.model,
    )
    return replace(plan, status=Status.OPTIMAL if proven else Status.FEASIBLE, effort=effort)


def _search(
    incumbent: "LotIncumbent",
    warm: bool,
    report: Callable[[], None],
    should_stop: Callable[[], bool],
) -> None:
    from scheduling.engine.lotsizing.search.strategy import work

    if not incumbent.left() or should_stop():
        return
    workers = incumbent.problem.settings.workers or min(cores(), MOST_WORKERS)
    pool = ThreadPoolExecutor(workers, thread_name_prefix="lot-search")
    threads = [pool.submit(work, incumbent, number, workers, warm) for number in range(workers)]
    try:
        told, told_at = incumbent.best, time.monotonic()
        while incumbent.left() and not should_stop():
            if wait(threads, min(POLL_SECONDS, incumbent.left()), FIRST_EXCEPTION).done:
                break
            if incumbent.best is not told or time.monotonic() - told_at >= REPORT_SECONDS:
                told, told_at = incumbent.best, time.monotonic()
                report()
    finally:
        incumbent.end()
        # A thread that is compiling, or deep in one linear program, ends by itself a little later.
        pool.shutdown(wait=False)
    for thread in wait(threads, GRACE_SECONDS).done:
        thread.result()


def _verified(problem: LotProblem, schedule: Schedule, bound: float | None = None) -> LotPlan:
    plan = cost_schedule(problem, schedule)
    plan = replace(
        plan,
        bound=bound and min(bound, float(plan.costs.total)),
        problems=tuple(findings(problem, plan)),
    )
    if faults := verify(problem, plan):
        raise InvalidPlanError("; ".join(faults[:5]))
    return plan
