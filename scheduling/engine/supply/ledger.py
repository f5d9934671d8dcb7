"""What is free to be allocated: stock, receipts and the leftovers of lots."""

from bisect import bisect_right
from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from scheduling.engine.instance.materials import Stock
from scheduling.engine.network import Anchor
from scheduling.engine.schedule.schedule import Schedule


class Release(NamedTuple):
    """Runs of a blocking operation, which the blocked one draws on as if they were stock."""

    blocker: str
    blocked: str


StockItem = Stock | Release


@dataclass(eq=False, slots=True, kw_only=True)
class Supply:
    free: Decimal
    ready: int = 0
    anchors: tuple[Anchor, ...] = ()
    """It is there once all these have passed."""
    node: int | None = None
    soft_lag: int = 0
    cause: str = ""
    need: int | None = None
    """When a proposed lot was needed for; `None` for what exists already."""


class Portion(NamedTuple):
    supply: Supply
    quantity: Decimal


class Ledger:
    def __init__(self, schedule: Schedule) -> None:
        self.schedule = schedule
        self._free: dict[tuple[StockItem, str], list[Supply]] = defaultdict(list)

    def offer(self, stock_item: StockItem, supply: Supply, only_for: str = "") -> None:
        supplies = self._free[stock_item, only_for]
        place = bisect_right(supplies, supply.ready, key=lambda each: each.ready)
        supplies.insert(place, supply)
        self.schedule.trail.append((supplies.pop, (place,)))

    def free(self, stock_item: StockItem, only_for: str = "") -> list[Supply]:
        """Earliest first."""
        return list(self._free.get((stock_item, only_for), ()))

    def take(
        self, stock_item: StockItem, supply: Supply, wanted: Decimal, only_for: str = ""
    ) -> Portion:
        portion = Portion(supply, min(wanted, supply.free))
        self.schedule.trail.append((setattr, (supply, "free", supply.free)))
        supply.free -= portion.quantity
        if not supply.free:
            supplies = self._free[stock_item, only_for]
            place = supplies.index(supply)
            del supplies[place]
            self.schedule.trail.append((supplies.insert, (place, supply)))
        return portion
