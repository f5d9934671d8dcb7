"""From a problem to a verified plan."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace

from scheduling.engine.assembly.whole import assemble
from scheduling.engine.errors import InvalidPlanError
from scheduling.engine.plan import Plan
from scheduling.engine.plant import Plant
from scheduling.engine.problem import Problem
from scheduling.engine.search.goal import Goal, promises
from scheduling.engine.search.timing import retime
from scheduling.engine.supply.orders import supply
from scheduling.engine.verify import verify


@dataclass(frozen=True, slots=True, kw_only=True)
class Progress:
    seconds: float
    objective: float
    bound: float | None
    plan: Callable[[], Plan]


def solve(
    problem: Problem,
    *,
    previous: Plan | None = None,
    started: float | None = None,
    watch: Callable[[Progress], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Plan:
    started = time.monotonic() if started is None else started
    plant = Plant(problem)
    network, board, _ = supply(plant)
    first = time.monotonic() - started
    retime(board, Goal(plant, promises(plant, network.shipments)))
    plan = assemble(network, board)
    if faults := verify(problem, plan):
        raise InvalidPlanError("; ".join(faults[:5]))
    return replace(
        plan,
        summary=replace(plan.summary, first_plan_seconds=first, seconds=time.monotonic() - started),
    )
