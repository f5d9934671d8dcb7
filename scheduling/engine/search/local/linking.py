"""The pegs, links and shipments that follow from the search's sequences, in exact quantities."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from scheduling.engine.instance.instance import Instance
from scheduling.engine.instance.materials import Stock, amount, batches
from scheduling.engine.network import STOCK, Anchor, Link, NodePeg, Shipment, Step, StepKind, Window
from scheduling.engine.problem import ZERO
from scheduling.engine.schedule.deliveries import MOST_EARLY_PARTS, next_part
from scheduling.engine.search.local.assembling import LotRecord
from scheduling.engine.search.local.model import SearchModel
from scheduling.engine.search.local.replenishment import Commodity, Outbound, Traffic
from scheduling.engine.search.local.state import ListedTask, LotTransfer, SearchInventory, SearchLot
from scheduling.engine.settings import Objective
from scheduling.engine.supply.shipping import least_shipment

DUST = Decimal("5e-10")


@dataclass(slots=True)
class Placed:
    """Where the search's tasks and lots are in the new network."""

    steps: dict[ListedTask, int] = field(default_factory=dict)
    first_nodes: dict[SearchLot, int] = field(default_factory=dict)

    def node(self, record: LotRecord, element: int) -> int:
        return self.first_nodes[record.lot] + element

    def posttime(self, instance: Instance, record: LotRecord, leaf: int, other: int | None) -> int:
        """The longest of a leaf and of the elements above it that do not hold the other leaf."""
        longest = 0
        element: int | None = leaf
        while element is not None and other not in record.layout.leaves[element]:
            node = instance.nodes[self.node(record, element)]
            longest = max(longest, 0 if node.fixed else instance.ways[node.alternative].posttime)
            element = record.layout.elements[element].parent
        return longest


class Piece(NamedTuple):
    """A transfer, or one of its batches."""

    quantity: Decimal
    anchors: tuple[Anchor, ...] = ()
    node: int | None = None
    soft_lag: int = 0


Portions = list[tuple[Piece, Decimal]]


class Linker:
    def __init__(
        self,
        model: SearchModel,
        instance: Instance,
        records: dict[SearchLot, LotRecord],
        placed: Placed,
    ) -> None:
        self.model, self.instance, self.records, self.placed = model, instance, records, placed
        self.pegs: list[NodePeg] = []
        self.shipments: list[Shipment] = []

    def link_all(self) -> dict[str, Decimal]:
        """Gives what is left unplanned of each order."""
        for commodity, inventory in self.model.assembler.inventories.items():
            if inventory.exits:
                self._link(commodity, inventory)
        orders = self.model.orders.items()
        whole = {order.name for taking, (order, _) in orders if is_admitted(taking)}
        return {name: left for name, left in self.model.solution.short.items() if name not in whole}

    def _link(self, commodity: Commodity, inventory: SearchInventory) -> None:
        supply = Drawer([p for entry in inventory.entries for p in self._pieces(commodity, entry)])
        item = commodity.item if isinstance(commodity, Stock) else None
        owed = [(piece, ZERO) for piece, _ in supply.take(Decimal(repr(inventory.owed)))]
        for taking in inventory.exits:
            portions: Portions = []
            links: dict[Link, None] = {}
            for use in self._pieces(commodity, taking):
                portions += (found := supply.take(use.quantity))
                for after in () if taking.excused else use.anchors:
                    links |= dict.fromkeys(links_to(after, owed + found, item))
            for link in links:
                if link.before.step != link.after.step:
                    self.instance.add_link(link)
            order = self.model.orders[taking][0].name if taking in self.model.orders else None
            if isinstance(commodity, Outbound):
                self._deliver(taking, portions)
                continue
            self._peg(commodity, portions, use.node, order)
            if item and not taking.tasks:
                self._ship(taking, item, owed, portions)

    def _pieces(self, commodity: Commodity, transfer: LotTransfer) -> Iterator[Piece]:
        model, lot = self.model, transfer.lot
        if transfer in model.orders:
            yield Piece(self._planned(transfer))
        elif transfer in model.safety:
            yield Piece(model.safety[transfer][0])
        elif lot is None:
            yield Piece(model.replenishment.onhand(commodity))
        else:
            yield from self._lot_pieces(self.records[lot], transfer)

    def _planned(self, taking: LotTransfer) -> Decimal:
        order, planned = self.model.orders[taking]
        return max(order.quantity, least_shipment(order)) if is_admitted(taking) else planned

    def _lot_pieces(self, record: LotRecord, transfer: LotTransfer) -> Iterator[Piece]:
        traffic, layout = record.traffic[transfer], record.layout
        node = self.placed.node(record, traffic.element)
        size, dependency = self.instance.nodes[node].quantity, traffic.dependency
        material = self.model.replenishment.material(layout, traffic)
        if (total := record.amounts.get(transfer)) is None:
            total = size * dependency.quantity if dependency and not traffic.entering else size
            total = abs(amount(material.flow, size)) if material else total
        anchor = self.model.assembler.anchor(layout.elements[traffic.element], traffic, material)
        soft_lag = self._soft_lag(record, traffic, anchor) if traffic.entering else 0
        steps = list(dict.fromkeys(self.placed.steps[task] for task in transfer.tasks))
        parts = [(total, anchor.part, anchor.whole)]
        if material and transfer.batch:
            parts = list(batches(material.flow, total if traffic.entering else -total))
        for quantity, part, whole in parts:
            anchors = tuple(Anchor(step, part, whole, *anchor[3:]) for step in steps)
            yield Piece(quantity, anchors, node, soft_lag)

    def _soft_lag(self, record: LotRecord, traffic: Traffic, anchor: Anchor) -> int:
        """After an output: its post-operation time, or what is left of a dependency's soft gap."""
        lasts = record.layout.lasts[traffic.element]
        lags = [self.placed.posttime(self.instance, record, leaf, None) for leaf in lasts]
        if traffic.dependency:
            gap = self.instance.plant.clock.ticks(traffic.dependency.soft_gap)
            lags.append(gap - anchor.offset)
        return max(lags)

    def _peg(
        self, commodity: Commodity, portions: Portions, consumer: int | None, order: str | None
    ) -> None:
        item, location, batch = commodity if isinstance(commodity, Stock) else (None, None, "")
        totals: dict[int | None, Decimal] = defaultdict(Decimal)
        for piece, quantity in portions:
            totals[piece.node] += quantity
        self.pegs += [
            NodePeg(item, location, q, node, consumer, order, batch) for node, q in totals.items()
        ]

    def _ship(self, taking: LotTransfer, item: str, owed: Portions, portions: Portions) -> None:
        """A safety stock that is wanted later has a step too, so that its supply can wait."""
        terms, total = taking.terms, sum((quantity for _, quantity in portions), ZERO)
        if terms is None:
            need = self.model.safety[taking][1]
            if need and self.instance.plant.settings.objective != Objective.MAKESPAN:
                self._add_step(Step(StepKind.SHIPMENT, (), total, Window(need)), item, portions)
            return
        name, rest, shipped = self.model.orders[taking][0].name, Drawer.of(portions), ZERO
        window = Window(terms.release, end_max=terms.deadline)
        total = self._planned(taking)
        for left in range(MOST_EARLY_PARTS, -1, -1):
            early = next_part(taking, terms, float(shipped)) if left else 0.0
            part = rest.take_about(Decimal(early)) if early else rest.take(total)
            quantity = sum((each for _, each in part), ZERO) if early else total - shipped
            step = Step(StepKind.SHIPMENT, (), quantity, window, name, terms.release)
            position = self._add_step(step, item, owed + part)
            self.shipments.append(Shipment(name, quantity, (position,)))
            if (shipped := shipped + quantity) >= total:
                return

    def _add_step(self, step: Step, item: str, portions: Portions) -> int:
        position = self.instance.add_step(step)
        for link in dict.fromkeys(links_to(Anchor(position, part=0), portions, item)):
            self.instance.add_link(link)
        return position

    def _deliver(self, taking: LotTransfer, portions: Portions) -> None:
        """Runs below the minimum shipment count as one delivery, when the last is done."""
        order = self.model.orders[taking][0]
        runs = [
            Shipment(order.name, q, tuple(a.step for a in p.anchors), p.node) for p, q in portions
        ]
        if any(run.quantity < least_shipment(order) for run in runs):
            steps = tuple(step for run in runs for step in run.steps)
            total = sum((run.quantity for run in runs), ZERO)
            runs = [Shipment(order.name, total, steps, runs[-1].node)]
        self.shipments += runs


def is_admitted(taking: LotTransfer) -> bool:
    """Whether an order that was short is now planned in full."""
    return taking.lot is not None and taking.lot.size == taking.lot.ordered


def links_to(after: Anchor, portions: Portions, item: str | None) -> Iterator[Link]:
    for piece, _ in portions:
        for before in piece.anchors or [Anchor(STOCK)] * (after.offset < 0):
            yield Link(before, after, piece.soft_lag, item)


class Drawer:
    """Hands out pieces first in, first out."""

    def __init__(self, pieces: list[Piece]) -> None:
        self._pieces, self._used = pieces[::-1], ZERO

    @classmethod
    def of(cls, portions: Portions) -> "Drawer":
        return cls([piece._replace(quantity=quantity) for piece, quantity in portions])

    def take(self, wanted: Decimal) -> Portions:
        portions = []
        while wanted > DUST and self._pieces:
            piece = self._pieces[-1]
            portions.append((piece, quantity := min(wanted, piece.quantity - self._used)))
            wanted, self._used = wanted - quantity, self._used + quantity
            if piece.quantity - self._used <= DUST:
                self._pieces.pop()
                self._used = ZERO
        return portions

    def take_about(self, wanted: Decimal) -> Portions:
        """Whole pieces, which add up to this but for rounding."""
        portions = []
        while self._pieces and wanted > self._pieces[-1].quantity / 2:
            portions.append((piece := self._pieces.pop(), piece.quantity))
            wanted -= piece.quantity
        return portions
