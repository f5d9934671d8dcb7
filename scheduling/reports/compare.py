"""Two plans side by side: their figures and the orders that moved."""

from dataclasses import dataclass
from datetime import datetime

from scheduling.reports.index import HOUR, PlanIndex
from scheduling.reports.orders import OrderLine, OrderState, order_lines

FIGURES = {
    "late_orders": "Late orders",
    "lateness_hours": "Hours late",
    "unplanned_orders": "Unplanned orders",
    "makespan_hours": "Makespan, hours",
    "changeovers": "Changeovers",
    "changeover_hours": "Changeover hours",
    "changeover_cost": "Changeover cost",
    "operating_cost": "Operating cost",
    "holding_cost": "Holding cost",
}
"""The figures that are compared. For each, less is better."""


@dataclass(frozen=True, slots=True, kw_only=True)
class FigureChange:
    name: str
    label: str
    before: float
    after: float
    change: float


@dataclass(frozen=True, slots=True, kw_only=True)
class OrderChange:
    """A state of `None` means that the order is not in that plan's data."""

    order: str
    item: str
    due: datetime
    before: datetime | None
    after: datetime | None
    state_before: OrderState | None
    state_after: OrderState | None
    hours: float | None
    """How much later it is delivered."""


@dataclass(frozen=True, slots=True)
class Comparison:
    figures: list[FigureChange]
    orders: list[OrderChange]
    """The orders whose state changed first, then by the size of the move."""


def compare(before: PlanIndex, after: PlanIndex) -> Comparison:
    figures = []
    for name, label in FIGURES.items():
        old, new = (getattr(index.plan.summary, name) for index in (before, after))
        change = round(new - old, 4)
        figures.append(FigureChange(name=name, label=label, before=old, after=new, change=change))
    olds, news = order_lines(before), order_lines(after)
    changes = [
        _change(line, olds.get(name), news.get(name)) for name, line in (olds | news).items()
    ]
    moved = [c for c in changes if c.before != c.after or c.state_before != c.state_after]
    moved.sort(key=lambda c: (c.state_before == c.state_after, -abs(c.hours or 0)))
    return Comparison(figures, moved)


def _change(line: OrderLine, old: OrderLine | None, new: OrderLine | None) -> OrderChange:
    before, after = (each.planned if each else None for each in (old, new))
    return OrderChange(
        order=line.name,
        item=line.item,
        due=line.due,
        before=before,
        after=after,
        state_before=old.state if old else None,
        state_after=new.state if new else None,
        hours=(after - before) / HOUR if before and after else None,
    )
