"""Projected stock, and the purchases and transfers that a plan proposes."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from functools import lru_cache
from itertools import groupby

from scheduling.engine.plan import Movement, TaskKind
from scheduling.engine.problem import ZERO, Buffer, OrderStatus
from scheduling.engine.time.calendars import stretches
from scheduling.reports.index import PlanIndex, mentions, natural
from scheduling.snapshot.records import pooled

Place = tuple[str, str | None]
"""An item and its location."""


@dataclass(frozen=True, slots=True, kw_only=True)
class StockLine:
    item: str
    location: str | None
    onhand: Decimal
    received: Decimal
    used: Decimal
    lowest: Decimal
    final: Decimal
    safety_stock: Decimal
    """The stock at the plan's end."""
    unlimited: bool


@dataclass(frozen=True, slots=True, kw_only=True)
class StockChange:
    date: datetime
    quantity: Decimal
    onhand: Decimal
    """After the change."""
    activity: int | None
    lot: str | None
    operation: str | None
    order: str | None


@dataclass(frozen=True, slots=True, kw_only=True)
class ProposedSupply:
    lot: str
    activity: int
    kind: TaskKind
    item: str | None
    location: str | None
    source: str | None
    """The supplier, or the location that a transfer leaves."""
    quantity: Decimal
    start: datetime
    end: datetime
    cost: float
    orders: tuple[str, ...]


@lru_cache(maxsize=4)
def _movements(index: PlanIndex) -> dict[Place, list[Movement]]:
    """At one moment, production counts before consumption."""
    found = defaultdict(list)
    for movement in sorted(index.plan.movements, key=lambda each: (each.date, each.quantity < 0)):
        found[movement.item, movement.location].append(movement)
    return dict(found)


@lru_cache(maxsize=4)
def _buffers(index: PlanIndex) -> dict[Place, Buffer]:
    """One for each item and location, with its batches added up."""
    batches = defaultdict(list)
    for buffer in index.problem.buffers:
        batches[buffer.item, buffer.location].append(buffer)
    found = {place: Buffer(item=place[0], location=place[1]) for place in _movements(index)}
    found |= {place: pooled(group) for place, group in batches.items()}
    return {p: found[p] for p in sorted(found, key=lambda p: (natural(p[0]), p[1] or ""))}


@lru_cache(maxsize=4)
def stock_lines(index: PlanIndex) -> dict[Place, StockLine]:
    lines = {}
    for place, buffer in _buffers(index).items():
        movements = _movements(index).get(place, [])
        levels = [buffer.onhand]
        for _, together in groupby(movements, key=lambda movement: movement.date):
            levels.append(levels[-1] + sum(movement.quantity for movement in together))
        lines[place] = StockLine(
            item=buffer.item,
            location=buffer.location,
            onhand=buffer.onhand,
            received=sum((each.quantity for each in movements if each.quantity > 0), ZERO),
            used=sum((-each.quantity for each in movements if each.quantity < 0), ZERO),
            lowest=min(levels),
            final=levels[-1],
            safety_stock=safety_stock(index, place)[-1][1],
            unlimited=buffer.infinite,
        )
    return lines


def find_stock(index: PlanIndex, q: str = "") -> list[StockLine]:
    return [line for place, line in stock_lines(index).items() if mentions(q, *place)]


def projection(index: PlanIndex, place: Place) -> list[StockChange]:
    onhand = _buffers(index)[place].onhand
    changes = []
    for movement in _movements(index).get(place, ()):
        onhand += movement.quantity
        activity = None if movement.activity is None else index.plan.activities[movement.activity]
        changes.append(
            StockChange(
                date=movement.date,
                quantity=movement.quantity,
                onhand=onhand,
                activity=movement.activity,
                lot=activity.lot if activity else None,
                operation=activity.operation if activity else None,
                order=movement.order or (activity.delivers if activity else None),
            )
        )
    return changes


def safety_stock(index: PlanIndex, place: Place) -> list[tuple[datetime, Decimal]]:
    """Its value from each moment on, up to the plan's end."""
    buffer, now = _buffers(index)[place], index.problem.now
    if not buffer.minimum_calendar:
        return [(now, buffer.minimum)]
    calendar = index.availability.plant.calendars.by_name[buffer.minimum_calendar]
    return [
        (datetime.fromtimestamp(stretch.start, index.zone), Decimal(str(stretch.value)))
        for stretch in stretches(calendar, index.zone, now.timestamp(), index.end.timestamp() + 1)
    ]


def proposals(index: PlanIndex, q: str = "", kind: str = "") -> list[ProposedSupply]:
    """The proposed purchases and transfers, in the order in which they must be placed."""
    found = []
    for task in index.tasks:
        activity = index.plan.activities[task.activity]
        source = activity.supplier or activity.origin
        if (
            task.kind in (TaskKind.PURCHASE, TaskKind.TRANSFER)
            and kind in ("", task.kind)
            and activity.status == OrderStatus.PROPOSED
            and mentions(q, activity.item, activity.location, source, *activity.orders)
        ):
            found.append(
                ProposedSupply(
                    lot=activity.lot,
                    activity=activity.id,
                    kind=task.kind,
                    item=activity.item,
                    location=activity.location,
                    source=source,
                    quantity=activity.quantity,
                    start=activity.start,
                    end=activity.end,
                    cost=activity.cost,
                    orders=activity.orders,
                )
            )
    return found
