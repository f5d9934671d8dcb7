"""How each sales order fares in a plan."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from enum import StrEnum
from functools import lru_cache

from scheduling.engine.plan import Delivery, FindingKind
from scheduling.engine.problem import ZERO, Order
from scheduling.reports.index import HOUR, PlanIndex, mentions, natural


class OrderState(StrEnum):
    ON_TIME = "on_time"
    LATE = "late"
    UNPLANNED = "unplanned"


@dataclass(frozen=True, slots=True, kw_only=True)
class OrderLine:
    """An order that is left out in part is unplanned, whenever the rest is delivered."""

    name: str
    item: str
    location: str | None
    customer: str | None
    priority: int
    quantity: Decimal
    planned_quantity: Decimal
    due: datetime
    planned: datetime | None
    """The last delivery."""
    hours_late: float
    state: OrderState
    reason: str
    """Why it is unplanned."""


@lru_cache(maxsize=4)
def order_lines(index: PlanIndex) -> dict[str, OrderLine]:
    """Each order's line, by due date."""
    deliveries = defaultdict(list)
    for delivery in index.plan.deliveries:
        deliveries[delivery.order].append(delivery)
    reasons = {
        finding.subject: finding.message
        for finding in index.plan.problems
        if finding.kind in (FindingKind.UNPLANNED, FindingKind.CONFLICT)
    }
    orders = sorted(index.problem.orders, key=lambda order: (order.due, natural(order.name)))
    return {o.name: _line(o, deliveries[o.name], reasons.get(o.name, "")) for o in orders}


def _line(order: Order, deliveries: list[Delivery], reason: str) -> OrderLine:
    delivered = sum((delivery.quantity for delivery in deliveries), ZERO)
    last = max((delivery.date for delivery in deliveries), default=None)
    hours_late = max(0.0, (last - order.due) / HOUR) if last else 0.0
    state = OrderState.LATE if hours_late else OrderState.ON_TIME
    return OrderLine(
        name=order.name,
        item=order.item,
        location=order.location,
        customer=order.customer,
        priority=order.priority,
        quantity=order.quantity,
        planned_quantity=delivered,
        due=order.due,
        planned=last,
        hours_late=hours_late,
        state=OrderState.UNPLANNED if delivered < order.quantity else state,
        reason=reason,
    )


def find_orders(index: PlanIndex, q: str = "", state: str = "") -> list[OrderLine]:
    return [
        line
        for line in order_lines(index).values()
        if state in ("", line.state) and mentions(q, line.name, line.item, line.customer)
    ]
