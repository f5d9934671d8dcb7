"""Reading a solution's lots into the search: as lots of a recipe where they fit one."""

from collections import defaultdict
from collections.abc import Callable
from decimal import Decimal

from scheduling.engine.instance.materials import Stock, amount, stock_of
from scheduling.engine.network import Node, StepKind
from scheduling.engine.problem import ZERO, OrderStatus
from scheduling.engine.schedule.bookings import Booking
from scheduling.engine.schedule.objective import is_chosen
from scheduling.engine.schedule.replay import is_fixed
from scheduling.engine.schedule.schedule import Schedule
from scheduling.engine.search.local.assembling import Assembler, LotRecord
from scheduling.engine.search.local.journal import take_option
from scheduling.engine.search.local.layouts import Cutter, LayoutNode, LotLayout
from scheduling.engine.search.local.replenishment import Commodity, Outbound, option_of, same_mode
from scheduling.engine.search.local.sizing import is_lawful
from scheduling.engine.search.local.state import (
    ListedTask,
    LotTransfer,
    SearchLot,
    Sizes,
    TaskOption,
)
from scheduling.engine.search.slices import Solution
from scheduling.engine.supply.ledger import Release

Fit = list[tuple[int, TaskOption | None]]
"""For each element of a layout: the node that it is, and for a leaf the option that it has."""


class Importer:
    def __init__(
        self,
        assembler: Assembler,
        solution: Solution,
        given: Schedule,
        spare: Callable[[Commodity, LotLayout], LotRecord],
    ) -> None:
        """`given` has the work that cannot move, and `spare` makes a lot of a recipe."""
        self.assembler, self.replenishment, self.spare = assembler, assembler.replenishment, spare
        self.solution, self.given = solution, given
        self.network, self.schedule = solution.network, solution.schedule
        self.instance, self.plant = self.schedule.instance, assembler.plant
        self.cutter = Cutter(self.network)
        self.bookings: dict[ListedTask, Booking] = {}
        self.records: dict[int, tuple[LotRecord, int]] = {}
        """By node: its lot and its element."""
        self._taken: dict[tuple[int | None, Stock], Decimal] = defaultdict(Decimal)
        self._producers: dict[tuple[int | None, Stock], set[int]] = defaultdict(set)
        for peg in self.network.claims:
            if peg.item and peg.consumer is not None and self.network.nodes[peg.consumer].fixed:
                key = peg.consumer, Stock(peg.item, peg.location, peg.batch)
                self._taken[key] += peg.quantity
                if peg.producer is not None:
                    self._producers[key].add(peg.producer)
        self._held = {(h.node, h.level): i for i, h in enumerate(self.network.holds)}

    def lot(self, root: int) -> LotRecord:
        nodes = [self.network.nodes[position] for position in self.cutter.trees[root]]
        planned = all(node.status == OrderStatus.PROPOSED and not node.reference for node in nodes)
        pinned = any(booking.pinned for node in nodes for booking in self._bookings(node))
        commodity = self._commodity(root) if planned and not pinned else None
        if commodity and all(node.quantity == nodes[0].quantity for node in nodes):
            for layout in self.replenishment.layouts(commodity):
                fit = self._fit(layout, root)
                if fit and (record := self._regular(self.spare(commodity, layout), fit)):
                    return record
        record = self._rigid(root)
        record.lot.proposed = planned
        if commodity:
            outputs = [t for t, traffic in record.traffic.items() if traffic.commodity == commodity]
            record.lot.output = outputs[0] if len(outputs) == 1 and outputs[0].entering else None
        return record

    def _bookings(self, node: Node) -> tuple[Booking, ...]:
        return () if node.step is None else self.schedule.bookings[node.step]

    def _commodity(self, root: int) -> Commodity | None:
        """What a proposed lot is made for."""
        top, ways = self.network.nodes[root], self.instance.ways
        if top.delivers:
            return Outbound(top.delivers)
        made: list[Commodity] = []
        for node in (self.network.nodes[each] for each in self.cutter.trees[root]):
            flows = (ways[node.alternative].materials[index].flow for index in node.materials)
            outputs = (flow for flow in flows if amount(flow, node.quantity) > 0)
            made += [stock_of(self.plant, flow, node.batch) for flow in outputs]
        blocks, path = self.replenishment.alternatives.blocks, ways[top.alternative].path
        if not top.batch:
            made += [Release(name, each) for name in path for each in blocks.get(name, ())]
        for commodity in made:
            if any(top.alternative in group for group in self.replenishment.groups(commodity)):
                return commodity
        return None

    def _fit(self, layout: LotLayout, root: int) -> Fit | None:
        tree = self.cutter.trees[root]
        if len(tree) != len(layout.elements):
            return None
        fit: Fit = []
        for position, element in zip(tree, layout.elements, strict=True):
            node = self.network.nodes[position]
            if node.parent != (None if element.parent is None else tree[element.parent]):
                return None
            option = self._option(element, node) if element.is_leaf else None
            variant = element.variants[option.variant if option else 0]
            if node.alternative not in variant.ways or element.is_leaf != bool(option):
                return None
            if not set(node.materials) <= set(variant.materials):
                return None
            fit.append((position, option))
        return fit

    def _option(self, element: LayoutNode, node: Node) -> TaskOption | None:
        if node.step is None or self.network.steps[node.step].kind != StepKind.WORK:
            return None
        (booking,) = self._bookings(node)
        options = self.replenishment.options(element)
        found = [each for each in options if each.mode is booking.mode]
        key = None if found else same_mode(booking.mode)
        for option in found or (each for each in options if same_mode(each.mode) == key):
            if element.variants[option.variant].window.allows(booking.start, booking.end):
                return option
        return None

    def _regular(self, record: LotRecord, fit: Fit) -> LotRecord | None:
        lot, nodes = record.lot, self.network.nodes
        size = float(nodes[fit[0][0]].quantity)
        for element, (_, option) in enumerate(fit):
            if option:
                take_option(record.tasks[element][0], option)
        if not is_lawful(lot, size):
            return None
        lot.size = size
        for element, (position, option) in enumerate(fit):
            self.records[position] = record, element
            for task in record.tasks[element] if option else ():
                self.bookings[task] = (booking := self._bookings(nodes[position])[0])
                task.kept_start, task.kept_end = booking.start, booking.end
        for transfer, traffic in record.traffic.items():
            position, option = fit[traffic.element]
            if transfer.group >= 0 and traffic.variant == (option.variant if option else 0):
                transfer.chosen = traffic.material in nodes[position].materials
        return record

    def _rigid(self, root: int) -> LotRecord:
        top, tree, layout = self.network.nodes[root], self.cutter.trees[root], self.cutter.cut(root)
        record = LotRecord(SearchLot(size=1.0), layout, top.batch, top.delivers)
        for number, (position, element) in enumerate(zip(tree, layout.elements, strict=True)):
            node = self.network.nodes[position]
            self.records[position] = record, number
            rank, cost = self.instance.unit_terms(node.alternative, node.materials)
            record.lot.unit_rank += rank * float(node.quantity) * (not node.fixed)
            record.lot.unit_cost += cost * float(node.quantity)
            for booking in self._bookings(node):
                self._add_task(record, number, element, booking)
        self.assembler.connect(record, list(self.replenishment.traffic(layout, top.batch)))
        for number, element in enumerate(layout.elements):
            for level in element.holds:
                if self._held[tree[number], level] not in self.given.held:
                    self.assembler.add_hold(record, number, level)
        for transfer, traffic in record.traffic.items():
            self._give_amount(record, transfer, tree[traffic.element])
        return record

    def _add_task(
        self, record: LotRecord, number: int, element: LayoutNode, booking: Booking
    ) -> None:
        fixed = is_fixed(self.instance, booking) or booking.step in self.instance.underway
        cycle, modes = booking.mode.cycle, [] if fixed else self.instance.modes[booking.step]
        if booking.step in self.instance.underway:
            (booking,) = self.given.bookings[booking.step]
        others = (m for m in modes if not (cycle and m.cycle) or m.cycle.output == cycle.output)
        options = [
            option_of(mode, 0, element.variants[0], Sizes())
            for mode in dict.fromkeys((booking.mode, *others))
        ]
        task = self.assembler.add_task(record, number, options, booking)
        task.fixed, self.bookings[task] = fixed, booking
        task.chosen_work = is_chosen(self.instance, booking.step)
        task.work = booking.work

    def _give_amount(self, record: LotRecord, transfer: LotTransfer, position: int) -> None:
        node, traffic = self.network.nodes[position], record.traffic[transfer]
        material = self.replenishment.material(record.layout, traffic)
        total = node.quantity
        if material:
            # A campaign's own consumption is reckoned cycle by cycle.
            own = material.level == len(self.instance.ways[node.alternative].path) - 1
            bookings = self._bookings(node) if own and not traffic.entering else ()
            sizes = [each.output for each in bookings if each.runs] or [node.quantity]
            total = abs(sum((amount(material.flow, size) for size in sizes), ZERO))
        elif traffic.dependency and not traffic.entering:
            total *= traffic.dependency.quantity
        if isinstance(traffic.commodity, Stock) and node.fixed and not traffic.entering:
            key = position, traffic.commodity
            taken = min(total, self._taken[key])
            self._taken[key] -= taken
            transfer.excused = taken < total or not self._is_linked(transfer, key)
            total = taken
        record.amounts[transfer] = total
        transfer.fixed, transfer.per_unit = float(total), 0.0

    def _is_linked(self, transfer: LotTransfer, key: tuple[int, Stock]) -> bool:
        """Whether confirmed work waits for all that supplies it. Supply drops what comes late."""
        step = self.bookings[transfer.tasks[0]].step
        linked = {k.before.step for k in self.instance.links_in[step] if k.item == key[1].item}
        return all(linked & self.cutter.steps_below(each) for each in self._producers[key])
