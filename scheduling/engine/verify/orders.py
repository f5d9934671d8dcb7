"""Sales orders are delivered on their terms, and the plan is honest about them."""

import math
from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal

from scheduling.engine.plan import Delivery, FindingKind, Plan, TaskKind
from scheduling.engine.problem import ZERO, Order, Problem
from scheduling.engine.settings import Timing
from scheduling.engine.verify.case import Case
from scheduling.engine.verify.clock import HOUR, seconds
from scheduling.engine.verify.operations import total

FURTHEST_DUE = 20 * 365 * 24 * HOUR
"""Seconds from now. An order that is due later is planned as if it were due then."""


def _by_order(case: Case) -> Iterator[tuple[Order, list[Delivery]]]:
    deliveries = defaultdict(list)
    for delivery in case.plan.deliveries:
        deliveries[delivery.order].append(delivery)
    return ((order, deliveries[order.name]) for order in case.problem.orders)


def _delivered(deliveries: list[Delivery]) -> Decimal:
    return sum((delivery.quantity for delivery in deliveries), ZERO)


def _hours_late(order: Order, deliveries: list[Delivery]) -> float:
    due = seconds(order.due)
    return max([0, *(seconds(delivery.date) - due for delivery in deliveries)]) / HOUR


def deliveries_keep_their_terms(case: Case) -> Iterator[str]:
    for order, deliveries in _by_order(case):
        least = order.quantity // 10 if order.min_shipment is None else order.min_shipment
        if _delivered(deliveries) > max(order.quantity, least):
            yield f"Order {order.name} gets more than was ordered"
        for delivery in deliveries:
            if delivery.quantity < least or delivery.quantity <= 0:
                yield f"Order {order.name} gets {delivery.quantity}, below its minimum shipment"
            faults = (
                *_date_faults(case, order, delivery),
                *_shipping_faults(case, order, delivery),
            )
            yield from (f"Order {order.name} {fault}" for fault in faults)


def _date_faults(case: Case, order: Order, delivery: Delivery) -> Iterator[str]:
    date, due = seconds(delivery.date), seconds(order.due)
    if date < case.clock.now:
        yield "is delivered before now"
    if order.max_lateness is not None and date > due + order.max_lateness.total_seconds():
        yield "is delivered later than its maximum lateness allows"
    shipped = delivery.activity is None
    awaited = case.clock.down(min(due, case.clock.now + FURTHEST_DUE))
    if case.settings.timing is Timing.JUST_IN_TIME and shipped and date < awaited:
        yield "ships before it is due"


def _shipping_faults(case: Case, order: Order, delivery: Delivery) -> Iterator[str]:
    if delivery.activity is None:
        if order.operation:
            yield "is delivered without its delivery operation"
        return
    work = case.works[delivery.activity]
    activity = work.activity
    if (activity.operation, activity.delivers, activity.parent) != (
        order.operation,
        order.name,
        None,
    ):
        yield "is delivered by something other than its delivery operation"
    elif seconds(delivery.date) < work.end:
        yield "is delivered before its delivery operation ends"


def delivery_operations_cover_their_deliveries(case: Case) -> Iterator[str]:
    runs = defaultdict(list)
    for work in case.works:
        if work.activity.delivers:
            runs[work.activity.delivers].append(work)
    for order, deliveries in _by_order(case):
        for delivery in deliveries if order.operation else ():
            done = [run for run in runs[order.name] if run.end <= seconds(delivery.date)]
            if total(done) < _delivered([d for d in deliveries if d.date <= delivery.date]):
                yield f"Order {order.name} gets more than its delivery operation has handled"


def late_and_short_orders_are_reported(case: Case) -> Iterator[str]:
    for order, deliveries in _by_order(case):
        for kind, true in (
            (FindingKind.LATE, _hours_late(order, deliveries) > 0),
            (FindingKind.UNPLANNED, _delivered(deliveries) < order.quantity),
        ):
            if true and case.settings.hard_due_dates:
                yield f"Order {order.name} is {kind}, although due dates are hard"
            elif true and order.name not in case.reported[kind] and _is_watched(case, order, kind):
                yield f"Order {order.name} is {kind}, and the plan does not say so"
            elif not true and order.name in case.reported[kind]:
                yield f"Order {order.name} is reported as {kind}, and is not"


def _is_watched(case: Case, order: Order, kind: FindingKind) -> bool:
    if kind is FindingKind.UNPLANNED or order.operation is None:
        return True
    return case.plant.operations[order.operation].detect_problems


def the_summary_adds_up(case: Case) -> Iterator[str]:
    orders = list(_by_order(case))
    late = [_hours_late(order, deliveries) for order, deliveries in orders]
    last = max((work.end for work in case.works), default=case.clock.now)
    changeovers = [task for task in case.plan.tasks if task.kind is TaskKind.CHANGEOVER]
    figures = {
        "makespan_hours": (last - case.clock.now) / HOUR,
        "lateness_hours": sum(late),
        "late_orders": sum(hours > 0 for hours in late),
        "unplanned_orders": sum(_delivered(each) < order.quantity for order, each in orders),
        "changeovers": len(changeovers),
        "changeover_hours": sum(task.work_hours for task in changeovers),
    }
    for name, figure in figures.items():
        stated = getattr(case.plan.summary, name)
        if not math.isclose(stated, figure, abs_tol=0.01):
            yield f"The summary's {name} is {stated:g}, and the plan's is {figure:g}"
    summary = case.plan.summary
    if summary.bound is not None and summary.bound > summary.objective + 0.01:
        yield "The summary's bound is above its objective"


def a_refusal_gives_its_reason(problem: Problem, plan: Plan) -> Iterator[str]:
    if not problem.settings.hard_due_dates:
        yield "The plan is refused, although due dates are soft"
    if not any(finding.kind is FindingKind.CONFLICT for finding in plan.problems):
        yield "The plan is refused without a reason"
