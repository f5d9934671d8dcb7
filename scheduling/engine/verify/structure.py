"""A plan is a well-formed tree of activities on the grid."""

from collections.abc import Iterator

from scheduling.engine.plan import Plan, TaskKind
from scheduling.engine.problem import OperationType, Problem
from scheduling.engine.verify.case import BOUGHT_OR_MOVED, PARENTS, Case, Work


def references_resolve(problem: Problem, plan: Plan) -> Iterator[str]:
    resources = {None, *(resource.name for resource in problem.resources)}
    orders = {None, *(order.name for order in problem.orders)}
    positions = {None, *range(len(plan.activities))}
    yield from _activity_references(problem, plan)
    for activity in plan.activities:
        if not all(use.resource in resources for use in activity.uses):
            yield f"Lot {activity.lot} names an unknown resource"
        if not orders.issuperset((*activity.orders, activity.delivers)):
            yield f"Lot {activity.lot} names an unknown order"
    for task in plan.tasks:
        if task.activity not in positions or not {task.resource, task.operator} <= resources:
            yield f"A task of lot {task.lot} names an unknown activity or resource"
    for delivery in plan.deliveries:
        if delivery.order not in orders or delivery.activity not in positions:
            yield f"A delivery of {delivery.order} names an unknown order or activity"
    for movement in plan.movements:
        if movement.order not in orders or movement.activity not in positions:
            yield f"A movement of {movement.item} names an unknown order or activity"


def _activity_references(problem: Problem, plan: Plan) -> Iterator[str]:
    operations = {operation.name for operation in problem.operations}
    kinds = {t.activity: t.kind for t in reversed(plan.tasks) if t.kind is not TaskKind.CHANGEOVER}
    for position, activity in enumerate(plan.activities):
        parent_first = activity.parent is None or 0 <= activity.parent < position
        if activity.id != position or not parent_first:
            yield f"Lot {activity.lot} is out of place among the activities"
        if activity.operation not in operations and kinds.get(position) not in BOUGHT_OR_MOVED:
            yield f"Lot {activity.lot} names an unknown operation, {activity.operation}"
        if activity.source is not None and not 0 <= activity.source < len(problem.sources):
            yield f"Lot {activity.lot} names an unknown source"


def moments_are_on_the_grid(case: Case) -> Iterator[str]:
    up = case.clock.up
    for work in case.works:
        for bar in (*work.changeovers, *work.bars):
            if up(bar.start) != bar.start or up(bar.end) != bar.end:
                yield f"{work}: its {bar.task.kind} is off the grid"
            if bar.end < bar.start:
                yield f"{work}: its {bar.task.kind} ends before it starts"


def activities_span_their_parts(case: Case) -> Iterator[str]:
    for work in case.works:
        if work.activity.quantity <= 0:
            yield f"{work} has no quantity"
        if fault := _wrong_parts(work):
            yield f"{work} {fault}"
        elif parts := [(part.start, part.end) for part in work.children or work.bars]:
            span = min(start for start, _ in parts), max(end for _, end in parts)
            if span != (work.start, work.end):
                yield f"{work} does not span its parts"
        for bar in work.bars:
            if (bar.task.lot, bar.task.operation) != (work.activity.lot, work.activity.operation):
                yield f"{work} has a task of another lot or operation"


def _wrong_parts(work: Work) -> str | None:
    if work.type in PARENTS and (work.children or not work.frozen):
        return "needs children and no task" if work.bars or not work.children else None
    if work.children or not work.bars:
        return "needs a task and no children"
    if work.type is OperationType.CYCLE:
        return None
    task = work.bars[0].task
    if len(work.bars) > 1 or (work.operation and task.kind is not TaskKind.PROCESS):
        return "needs exactly one task, of its own kind"
    if task.quantity != work.activity.quantity:
        return "has a task of another quantity"
    used = {use.resource for use in work.activity.uses}
    if (used and task.resource not in used) or task.operator not in {None, *used}:
        return "has a task on a resource that it does not use"
    return None
