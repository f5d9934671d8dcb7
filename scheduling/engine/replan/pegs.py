"""The last plan's pegs, as each inventory's entries and exits in a model of today's data."""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from itertools import groupby
from math import inf
from typing import NamedTuple

from scheduling.engine.instance.materials import Stock
from scheduling.engine.network import NodePeg
from scheduling.engine.plan import Plan
from scheduling.engine.replan.matching import LotMatcher
from scheduling.engine.search.local.replenishment import Commodity, Outbound
from scheduling.engine.search.local.state import LotTransfer, SearchInventory
from scheduling.engine.supply.ledger import Release


class Pegged(NamedTuple):
    """What was pegged from one source or to one need."""

    transfers: list[LotTransfer]
    """Today's for it. There are none if it is gone."""
    quantity: float


class Pegging(NamedTuple):
    """In an order in which they meet first in, first out."""

    entries: list[Pegged]
    exits: list[Pegged]


def is_unbroken(keys: list[Hashable]) -> bool:
    """Whether equal keys follow each other."""
    return sum(1 for _ in groupby(keys)) == len(set(keys))


class PreviousPegs:
    def __init__(self, matcher: LotMatcher, previous: Plan) -> None:
        self.matcher, self.network, self.model = matcher, matcher.network, matcher.model
        self.inventories = self.model.assembler.inventories
        self._orders = {order.name: taking for taking, (order, _) in self.model.orders.items()}
        self._safety = defaultdict(list)
        for taking in self.model.safety:
            self._safety[taking.inventory].append(taking)
        self._times = self._need_times(previous)
        self._pegs: dict[Commodity, list[NodePeg]] = defaultdict(list)
        for peg in self.network.claims:
            for commodity in self._commodities(peg):
                self._pegs[commodity].append(peg)
        self._add_deliveries()

    def _need_times(self, previous: Plan) -> dict[int | str | None, float]:
        """By node and by order."""
        times: dict[int | str | None, float] = {}
        for delivery in sorted(previous.deliveries, key=lambda each: each.date):
            times[delivery.order] = delivery.date.timestamp()
        for position, node in reversed(list(enumerate(self.network.nodes))):
            if node.step is not None:
                starts = (each.start.timestamp() for each in self.matcher.activities[node.step])
                times[position] = min(starts, default=inf)
            if node.parent is not None:
                times[node.parent] = min(times.get(node.parent, inf), times.get(position, inf))
        return times

    def _commodities(self, peg: NodePeg) -> Iterator[Commodity]:
        if peg.item is not None:
            yield Stock(peg.item, peg.location, peg.batch)
        elif peg.producer is not None and peg.consumer is not None:
            nodes, ways = self.network.nodes, self.network.ways
            blockers, blocked = (ways[nodes[n].alternative].path for n in peg[3:5] if n is not None)
            yield from (Release(one, other) for one in blockers for other in blocked)

    def _add_deliveries(self) -> None:
        """A network has no pegs from the runs of a delivery operation to their order."""
        turns = {each.node: turn for turn, each in enumerate(self.network.shipments)}
        for root in sorted(self.matcher.trees, key=lambda root: turns.get(root, -1)):
            if order := (node := self.network.nodes[root]).delivers:
                peg = NodePeg(None, None, node.quantity, root, None, order)
                self._pegs[Outbound(order)].append(peg)

    def of(self, commodity: Commodity) -> Pegging:
        """The local search's pegs are in that order already. Others are put in order of time."""

        def need(peg: NodePeg) -> int | str | None:
            return peg.order if peg.consumer is None else peg.consumer

        inventory, pegs = self.inventories[commodity], self._pegs.get(commodity, [])
        if not (is_unbroken([p.producer for p in pegs]) and is_unbroken([*map(need, pegs)])):
            pegs = sorted(pegs, key=lambda peg: self._times.get(need(peg), inf))
        given: dict[int | None, float] = defaultdict(float)
        taken: dict[int | str | None, float] = defaultdict(float)
        for peg in pegs:
            given[peg.producer] += float(peg.quantity)
            taken[need(peg)] += float(peg.quantity)
        return Pegging(
            [Pegged(self._entries(inventory, node), total) for node, total in given.items()],
            [Pegged(self._exits(inventory, each), total) for each, total in taken.items()],
        )

    def _entries(self, inventory: SearchInventory, node: int | None) -> list[LotTransfer]:
        if node is None:
            return [entry for entry in inventory.entries[:1] if entry.lot is None]
        return [each for each in self._transfers(inventory, node) if each.entering]

    def _exits(self, inventory: SearchInventory, need: int | str | None) -> list[LotTransfer]:
        if need is None:
            return self._safety[inventory]
        if isinstance(need, str):
            taking = self._orders.get(need)
            return [taking] if taking and taking.inventory is inventory else []
        return [each for each in self._transfers(inventory, need) if not each.entering]

    def _transfers(self, inventory: SearchInventory, node: int) -> Iterator[LotTransfer]:
        if node in self.matcher.records:
            record, element = self.matcher.records[node]
            for transfer, traffic in record.traffic.items():
                if transfer.inventory is inventory and traffic.element == element:
                    yield transfer
