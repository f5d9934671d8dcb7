"""One activity in depth, as the Gantt chart's panel shows it."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from scheduling.engine.plan import Activity
from scheduling.reports.index import PlanIndex, is_fixed, natural
from scheduling.reports.orders import OrderLine, order_lines
from scheduling.reports.pegging import PegLine, pegs


@dataclass(frozen=True, slots=True, kw_only=True)
class ActivityDetails:
    id: int
    lot: str
    operation: str
    item: str | None
    quantity: Decimal
    start: datetime
    end: datetime
    resources: list[str]
    allowed_resources: list[str]
    setup: str
    runs: int
    speed: int
    pinned: bool
    fixed: str | None
    """Why it cannot move: it is `running`, `confirmed` or `completed`."""
    orders: list[OrderLine]
    made_from: list[PegLine]
    goes_into: list[PegLine]
    chain: list[str]
    """The lots that it waits for and those that wait for it, at any distance."""


def activity_details(
    index: PlanIndex, activity: Activity, allowed_resources: Sequence[str]
) -> ActivityDetails:
    links, lot = pegs(index), activity.lot
    tasks = [task for task in index.tasks if task.activity == activity.id]
    fixed = "running" if activity.running else activity.status.value
    return ActivityDetails(
        id=activity.id,
        lot=lot,
        operation=activity.operation,
        item=index.item_of(activity),
        quantity=activity.quantity,
        start=activity.start,
        end=activity.end,
        resources=list(dict.fromkeys(name for task in tasks for name in index.resources_of(task))),
        allowed_resources=sorted(allowed_resources, key=natural),
        setup=activity.setup,
        runs=activity.runs,
        speed=activity.speed,
        pinned=activity.pinned,
        fixed=fixed if is_fixed(activity) else None,
        orders=[order_lines(index)[name] for name in activity.orders],
        made_from=[links.line(peg, peg.producer) for peg in links.into.get(lot, ())],
        goes_into=[links.line(p, p.consumer) for p in links.out_of.get(lot, ()) if p.consumer],
        chain=sorted(links.chain(lot), key=natural),
    )
