"""Making a lot's tasks and transfers from its layout."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import count

from scheduling.engine.instance.materials import Stock, at_start
from scheduling.engine.network import NEVER, Anchor, Material
from scheduling.engine.problem import FlowType
from scheduling.engine.schedule.bookings import Booking, Placement, Turn
from scheduling.engine.schedule.holding import tick_rate
from scheduling.engine.schedule.replay import point_of
from scheduling.engine.schedule.tasks import HeldSpan, Precedence, Terms
from scheduling.engine.search.local.journal import take_option
from scheduling.engine.search.local.layouts import LayoutNode, LotLayout
from scheduling.engine.search.local.replenishment import (
    Commodity,
    Outbound,
    Replenishment,
    Traffic,
)
from scheduling.engine.search.local.state import (
    ListedTask,
    LotTransfer,
    SearchInventory,
    SearchLot,
    TaskOption,
)


@dataclass(eq=False, slots=True)
class LotRecord:
    """What the export has to know of a lot, and compiled code does not."""

    lot: SearchLot
    layout: LotLayout
    batch: str = ""
    delivers: str | None = None
    tasks: dict[int, list[ListedTask]] = field(default_factory=dict)
    """By element."""
    holds: dict[tuple[int, int], HeldSpan] = field(default_factory=dict)
    """By element and level."""
    traffic: dict[LotTransfer, Traffic] = field(default_factory=dict)
    amounts: dict[LotTransfer, Decimal] = field(default_factory=dict)
    """Those that are given."""


class Assembler:
    def __init__(self, replenishment: Replenishment, frontier_weight: float) -> None:
        self.replenishment, self.frontier_weight = replenishment, frontier_weight
        self.instance, self.plant = replenishment.instance, replenishment.plant
        self.inventories: dict[Commodity, SearchInventory] = {}
        self._numbers = count()

    def inventory(self, commodity: Commodity) -> SearchInventory:
        if commodity not in self.inventories:
            rate = tick_rate(self.plant, commodity.item) if isinstance(commodity, Stock) else 0.0
            self.inventories[commodity] = SearchInventory(holding_rate=rate)
        return self.inventories[commodity]

    def transfer(
        self, commodity: Commodity, tasks: Sequence[ListedTask], *, entering: bool
    ) -> LotTransfer:
        transfer = LotTransfer(
            inventory=self.inventory(commodity),
            number=next(self._numbers),
            tasks=list(tasks),
            entering=entering,
        )
        for task in tasks:
            (task.outputs if entering else task.inputs).append(transfer)
        if tasks and not entering:
            transfer.frontier = Terms(due=NEVER, weight=self.frontier_weight)
        return transfer

    def add_task(
        self,
        record: LotRecord,
        element: int,
        options: list[TaskOption],
        like: Booking | None = None,
    ) -> ListedTask:
        option = next((each for each in options if like and each.mode is like.mode), options[0])
        task = ListedTask(
            -1,
            option.mode,
            lot=record.lot,
            options=options,
            option=option,
            kept_option=option,
            best_option=option,
        )
        task.taken = [0] * max(len(each.mode.uses) for each in options)
        task.queues_were = task.taken.copy()
        take_option(task, option)
        if like:
            task.quantity, task.runs, task.number = like.quantity, like.runs, like.number
            task.kept_start, task.kept_end = task.start, task.end = like.start, like.end
        if like and like.runs and option.mode.cycle:
            task.turns = [Turn(option.mode.cycle.crews[0]) for _ in range(like.runs + 2)]
        record.tasks.setdefault(element, []).append(task)
        record.lot.tasks.append(task)
        return task

    def regular(self, commodity: Commodity, layout: LotLayout) -> LotRecord:
        """A spare lot."""
        record = LotRecord(SearchLot(proposed=True), layout, self.replenishment.batch(commodity))
        for position, element in enumerate(layout.elements):
            if element.is_leaf:
                self.add_task(record, position, self.replenishment.options(element))
            else:
                rank, cost = self.instance.unit_terms(element.variants[0].ways[0], ())
                record.lot.unit_rank += rank
                record.lot.unit_cost += cost
        record.delivers = commodity.order if isinstance(commodity, Outbound) else None
        self.connect(record, self.replenishment.layout_traffic(layout, record.batch))
        for position, element in enumerate(layout.elements):
            for level in element.holds:
                self.add_hold(record, position, level)
        inventory = self.inventory(commodity)
        record.lot.output = next(t for t in record.lot.transfers if t.inventory is inventory)
        return record

    def connect(self, record: LotRecord, traffic: Sequence[Traffic]) -> None:
        """Links a lot's tasks to each other and to their inventories."""
        for link in record.layout.links:
            made = point_of(self.instance, link.before, 1)
            for before in record.tasks[link.before.step]:
                for after in record.tasks[link.after.step]:
                    after.links.append(Precedence(before, made))
                    before.successors.append(after)
                    after.predecessors.append(before)
        groups: dict[object, int] = {}
        for each in traffic:
            self._add_transfer(record, each, groups)
        if record.delivers:
            self._add_transfer(record, Traffic(0, 0, Outbound(record.delivers), True), groups)

    def _add_transfer(self, record: LotRecord, traffic: Traffic, groups: dict[object, int]) -> None:
        layout, element = record.layout, record.layout.elements[traffic.element]
        leaves = (layout.lasts if traffic.entering else layout.firsts)[traffic.element]
        tasks = [task for leaf in leaves for task in record.tasks[leaf]]
        material = self.replenishment.material(layout, traffic)
        if material and not traffic.entering and element.node and element.node.fixed:
            first, last = min(tasks, key=lambda t: t.start), max(tasks, key=lambda t: t.end)
            tasks = [first if at_start(material.flow) else last]
        transfer = self.transfer(traffic.commodity, tasks, entering=traffic.entering)
        transfer.lot, transfer.per_unit = record.lot, 1.0
        transfer.variant = traffic.variant if len(element.variants) > 1 else -1
        batched = material is not None and material.flow.type == FlowType.TRANSFER_BATCH
        anchor = self.anchor(element, traffic, material)
        transfer.point = point_of(self.instance, anchor, -1 if batched else int(traffic.entering))
        if material:
            flow = material.flow
            transfer.fixed, transfer.per_unit = abs(float(flow.fixed)), abs(float(flow.quantity))
            if batched:
                transfer.batch = float(flow.transfer_batch or 0)
            if flow.name and not traffic.entering and not element.node:
                key = traffic.element, traffic.variant, material.level, flow.name
                lead = element.variants[traffic.variant].ways[0]
                transfer.chosen = transfer.kept_chosen = transfer.best_chosen = key not in groups
                transfer.group = groups.setdefault(key, len(groups))
                transfer.rank = self.instance.material_rank(lead, traffic.material or 0)
        elif traffic.dependency and not traffic.entering:
            transfer.per_unit = float(traffic.dependency.quantity)
        record.lot.transfers.append(transfer)
        record.traffic[transfer] = traffic

    def anchor(self, element: LayoutNode, traffic: Traffic, material: Material | None) -> Anchor:
        """When a transfer takes place, its batches aside. The step is left open."""
        clock = self.plant.clock
        if material is None:
            gap = traffic.dependency.hard_gap if traffic.dependency and traffic.entering else None
            return Anchor(0, int(traffic.entering), offset=clock.ticks(gap) if gap else 0)
        offset = material.offset(clock) if material.flow.offset else 0
        own_time = traffic.entering or element.is_leaf or (element.node and element.node.fixed)
        part = int(bool(own_time) and not at_start(material.flow))
        return Anchor(0, part, 1, offset, material.calendar if offset else None)

    def add_hold(self, record: LotRecord, element: int, level: int) -> None:
        source = record.layout.elements[element]
        modes = self.instance.catalog.hold_modes(source.variants[0].ways[0], level)
        quantity = float(source.node.quantity if source.node else 0)
        booking = Placement(-1, modes[0], quantity=quantity)
        booking.taken = [0] * max(len(mode.uses) for mode in modes)
        tasks = [task for leaf in record.layout.leaves[element] for task in record.tasks[leaf]]
        record.holds[element, level] = span = HeldSpan(modes, list(tasks), booking)
        for task in tasks:
            task.holds.append(span)
