"""When work may start and how long it takes."""

import math
from collections import defaultdict
from collections.abc import Iterator
from datetime import timedelta
from decimal import Decimal
from functools import cache, partial

from scheduling.engine.problem import NO_TIME, OperationType
from scheduling.engine.verify.case import Case, TimedTask, Work
from scheduling.engine.verify.clock import HOUR, OpenTime, seconds

MICROSECOND = timedelta(microseconds=1)


def nothing_starts_too_early(case: Case) -> Iterator[str]:
    now = seconds(case.problem.now)
    releases = {o.name: seconds(o.release) if o.release else now for o in case.problem.orders}
    for_open_orders = cache(partial(_made_for_open_orders, case))
    for work in case.works:
        if any(bar.start < case.clock.now for bar in (*work.changeovers, *work.bars)):
            yield f"{work} starts before now"
        if not work.proposed:
            continue
        # A lot's surplus may serve later orders too: it is made for the earliest.
        release = min((releases[name] for name in work.activity.orders), default=now)
        if now <= work.start < release and work.root.activity.lot not in for_open_orders():
            yield f"{work} starts before its order's release"
        fence = _fence(case, work)
        if case.settings.fence and fence and work.start < now + fence.total_seconds():
            yield f"{work} starts within its fence"


def _made_for_open_orders(case: Case) -> set[str]:
    """The lots upstream of work that exists already, which no sales order holds back."""
    roots = {work.activity.lot: work.root.activity.lot for work in case.works}
    suppliers = defaultdict(set)
    for peg in case.plan.pegs:
        if peg.producer in roots and peg.consumer in roots:
            suppliers[roots[peg.consumer]].add(roots[peg.producer])
    pending = [work.root.activity.lot for work in case.works if not work.proposed]
    found: set[str] = set()
    while pending:
        new = suppliers[pending.pop()] - found
        found |= new
        pending += new
    return found


def _fence(case: Case, work: Work) -> timedelta:
    if work.operation:
        return work.operation.fence
    source = work.activity.source
    return NO_TIME if source is None else case.problem.sources[source].fence


def tasks_take_their_working_time(case: Case) -> Iterator[str]:
    for work, operation in case.of_type(OperationType.FIXED_TIME, OperationType.TIME_PER):
        per_unit = operation.duration_per if operation.type is OperationType.TIME_PER else NO_TIME
        yield from duration_faults(case, work, operation.duration, per_unit)


def duration_faults(case: Case, work: Work, fixed: timedelta, per_unit: timedelta) -> Iterator[str]:
    if work.frozen or not work.bars:
        return
    uses = work.activity.uses
    efficiency = min((case.efficiency(use.resource, work.start) for use in uses), default=100.0)
    microseconds = fixed // MICROSECOND + per_unit // MICROSECOND * work.activity.quantity
    if efficiency <= 0:
        yield f"{work} starts while a resource has no efficiency"
        return
    ticks = math.ceil(microseconds / (Decimal(str(efficiency)) * 10_000 * case.clock.grid))
    if fault := bar_fault(work.bars[0], case.working_time(work), ticks * case.clock.grid):
        yield f"{work} {fault}"


def bar_fault(bar: TimedTask, open_time: OpenTime, needed: int) -> str | None:
    """A bar starts at an open moment and ends as soon as its work is done."""
    worked = open_time.work(bar.start, bar.end)
    if worked != needed:
        return f"has {worked / HOUR:g} h of working time, not {needed / HOUR:g} h"
    if needed and open_time.resume(bar.start, 0) != bar.start:
        return "starts in closed time"
    if open_time.finish(bar.start, needed) != bar.end:
        return "lasts beyond the end of its work"
    if not math.isclose(bar.task.work_hours, needed / HOUR, abs_tol=1e-3):
        return f"reports {bar.task.work_hours:g} h of work, not {needed / HOUR:g} h"
    return None
