"""Which lots feed which: back from an order, and both ways from a lot."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from datetime import datetime
from decimal import Decimal
from functools import lru_cache

from scheduling.engine.plan import Peg
from scheduling.reports.index import PlanIndex


@dataclass(frozen=True, slots=True, kw_only=True)
class PegLine:
    """Material from a lot or, with no lot, from stock. With no item, a lot that must run first."""

    depth: int
    """0 goes to the customer; each further step is one more."""
    item: str | None
    location: str | None
    quantity: Decimal
    lot: str | None = None
    activity: int | None = None
    operation: str | None = None
    resources: tuple[str, ...] = ()
    start: datetime | None = None
    end: datetime | None = None


class Pegs:
    def __init__(self, index: PlanIndex) -> None:
        self.index = index
        self.into: dict[str, list[Peg]] = defaultdict(list)
        self.out_of: dict[str, list[Peg]] = defaultdict(list)
        self.shipped: dict[str, list[Peg]] = defaultdict(list)
        for peg in index.plan.pegs:
            if peg.producer:
                self.out_of[peg.producer].append(peg)
            if peg.consumer:
                self.into[peg.consumer].append(peg)
            elif peg.order:
                self.shipped[peg.order].append(peg)

    def producers(self, lot: str) -> list[str]:
        return [peg.producer for peg in self.into.get(lot, ()) if peg.producer]

    def consumers(self, lot: str) -> list[str]:
        return [peg.consumer for peg in self.out_of.get(lot, ()) if peg.consumer]

    def chain(self, lot: str) -> set[str]:
        """The lot and its campaign, all that they wait for and all that waits for them."""
        campaigns = {activity.campaign for activity in self.index.lots[lot]} - {None}
        lots = {lot} | {a.lot for a in self.index.plan.activities if a.campaign in campaigns}
        return _reached(lots, self.producers) | _reached(lots, self.consumers)

    def of_order(self, order: str) -> list[PegLine]:
        """Depth first. What feeds a lot is listed under that lot's first line only."""
        item, location = self.index.orders[order].item, self.index.orders[order].location
        deliveries = [
            Peg(item=item, location=location, quantity=activity.quantity, producer=activity.lot)
            for activity in self.index.plan.activities
            if activity.delivers == order
        ]
        pending = [(0, peg) for peg in reversed([*deliveries, *self.shipped.get(order, ())])]
        lines, seen = [], set()
        while pending:
            depth, peg = pending.pop()
            lines.append(self.line(peg, peg.producer, depth))
            if peg.producer and peg.producer not in seen:
                seen.add(peg.producer)
                pending += [(depth + 1, each) for each in reversed(self.into.get(peg.producer, []))]
        return lines

    def line(self, peg: Peg, lot: str | None, depth: int = 0) -> PegLine:
        """A peg, with the facts of the lot at one of its ends."""
        line = PegLine(depth=depth, item=peg.item, location=peg.location, quantity=peg.quantity)
        if lot is None:
            return line
        activities = self.index.lots[lot]
        return replace(
            line,
            lot=lot,
            activity=activities[0].id,
            operation=activities[0].operation,
            resources=tuple(dict.fromkeys(u.resource for a in activities for u in a.uses)),
            start=min(activity.start for activity in activities),
            end=max(activity.end for activity in activities),
        )


@lru_cache(maxsize=4)
def pegs(index: PlanIndex) -> Pegs:
    return Pegs(index)


def _reached(lots: Iterable[str], neighbours: Callable[[str], list[str]]) -> set[str]:
    reached, pending = set(lots), list(lots)
    while pending:
        new = set(neighbours(pending.pop())) - reached
        reached |= new
        pending += new
    return reached
