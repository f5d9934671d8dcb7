"""Work that exists already: running products and confirmed, completed and approved orders."""

from decimal import Decimal

from scheduling.engine.errors import InputError
from scheduling.engine.materials import Stock, amount, at_start, batches, plain, stock_of
from scheduling.engine.network import Material, Node, Note, Step, StepKind, Window
from scheduling.engine.plan import FindingKind
from scheduling.engine.problem import OpenOrder, OrderStatus
from scheduling.engine.search.fitting import force, resume
from scheduling.engine.search.replay import take_current_turn
from scheduling.engine.supply.draft import Call, Draft
from scheduling.engine.supply.errors import UnavailableError
from scheduling.engine.supply.execution import Lot
from scheduling.engine.supply.fixed import FixedWork, Settled, first_way
from scheduling.engine.supply.lots import Lots
from scheduling.engine.supply.open_orders import OpenOrders, left_of


class FirmWork:
    def __init__(self, draft: Draft, lots: Lots) -> None:
        self.draft, self.shop, self.board, self.plant = draft, draft.shop, draft.board, draft.plant
        self.lots = lots
        self.orders = OpenOrders(draft.ways)

    def book(self) -> None:
        """An approved order that fits nowhere is booked at its dates, before all that moves."""
        reasons = {
            order.reference: reason
            for order in self.orders.roots
            if order.status == OrderStatus.APPROVED and (reason := self.orders.why_fixed(order))
        }
        mark = self.board.mark()
        while stuck := self._book_all(set(reasons)):
            reasons |= stuck
            self.board.undo(mark)
        for reference, reason in reasons.items():
            message = f"Approved order {reference} keeps its dates, as if confirmed: {reason}"
            self.draft.notes.append(Note(FindingKind.WARNING, reference, message))

    def _book_all(self, held: set[str]) -> dict[str, str]:
        """Gives the approved orders that found no place, each with the reason."""
        fixed, movable = FixedWork(self.draft, self.lots, self.orders), []
        running = [self._running(i) for i in range(len(self.plant.problem.running))]
        for _, step in running:
            take_current_turn(self.board, step)
        for order in self.orders.roots:
            if order.status == OrderStatus.APPROVED and order.reference not in held:
                movable.append(order)
            else:
                fixed.book(order)
        for node, step in running:
            self._resume(step)
            fixed.settle(node, (step,), consuming=False)
        for settled in sorted(fixed.settled, key=lambda each: self.board.start(each.steps[0])):
            self._claim(settled)
        movable.sort(key=lambda order: self.orders.dates(order)[0] or 0)
        return {order.reference: reason for order in movable if (reason := self._approved(order))}

    def _running(self, position: int) -> tuple[int, int]:
        running = self.plant.problem.running[position]
        way = first_way(self.draft.ways.alone(running.operation), running.operation)
        cause = running.order or ""
        step = self.draft.add_step(
            Step(StepKind.RUNNING, (way,), Decimal(0), cause=cause, running=position)
        )
        underway = self.shop.underway[step]
        assert underway.mode.cycle is not None
        output = underway.mode.cycle.output * underway.runs
        return self.draft.add_node(Node(way, output, step=step, status=OrderStatus.CONFIRMED)), step

    def _resume(self, step: int) -> None:
        booking = resume(self.board, step)
        if booking is None:
            machine = self.shop.modes[step][0].picks[0].station.name
            raise InputError(
                f"The product running on {machine!r} cannot be finished: no crew is ever free"
            )
        force(self.board, booking)

    def _claim(self, settled: Settled) -> None:
        node = self.shop.nodes[settled.node]
        way = self.shop.ways[node.way]
        for material in (way.materials[index] for index in node.materials):
            if (total := amount(material.flow, node.quantity)) >= 0:
                continue
            if at_start(material.flow):
                edge = min(settled.steps, key=self.board.start)
            else:
                edge = max(settled.steps, key=self.board.end)
            if not self._comes_in_time(settled.node, edge, material, total):
                name, tick = way.path[material.level], self.board.start(edge)
                self._report_shortage(name, stock_of(material.flow), -total, tick)

    def _comes_in_time(self, node: int, step: int, material: Material, total: Decimal) -> bool:
        """Confirmed work takes its material whether or not it does."""
        netting, flows, stock = self.lots.netting, self.lots.flows, stock_of(material.flow)
        call, mark, enough = Call(self.board.start(step)), self.board.mark(), True
        self.lots.begin_order()
        try:
            portions = netting.claim(stock, -total, call)
        except UnavailableError:
            self.board.undo(mark)
            portions, enough = netting.take(stock, -total, call, lambda _: True), False
        flows.record(stock, portions, node)
        gates = list(flows.gates(material, batches(material.flow, total), portions))
        kept = [g for g in gates if self.board.slack(g.link(step)) >= 0]
        self.draft.link(step, [gate for gate in kept if gate.before.step != step])
        return enough and len(kept) == len(gates)

    def _report_shortage(self, name: str, stock: Stock, quantity: Decimal, tick: int) -> None:
        if self.plant.is_watched(name):
            message = (
                f"Confirmed work on {name} needs {plain(quantity)} of {stock} on "
                f"{self.plant.clock.text(tick)}, and not all of it is there by then"
            )
            self.board.append(self.draft.notes, Note(FindingKind.SHORTAGE, stock.item, message))

    def _approved(self, order: OpenOrder) -> str | None:
        """It keeps its quantity and moves like a proposed lot. Gives the reason if it cannot."""
        (start, end), reason = self.orders.dates(order), None
        window = Window(start_min=max(0, start or 0) if end is None else 0)
        call = Call(end or 0, window=window, resource=order.resource)
        for group in self.orders.groups(order):
            for epoch in self.lots.recipes.epochs(group[0]):
                mark = self.board.mark()
                self.lots.begin_order()
                try:
                    span = self.lots.executor.run(Lot(group, epoch, left_of(order)), call)
                except UnavailableError as error:
                    self.board.undo(mark)
                    reason = reason or str(error)
                else:
                    self._name(span.node, order)
                    return None
        return reason or "its operation has no suboperation to run"

    def _name(self, root: int, order: OpenOrder) -> None:
        """Gives a lot, and its steps that have orders of their own, their references."""
        nodes, rows = self.shop.nodes, dict(self.orders.steps_of(order))
        nodes[root] = nodes[root]._replace(reference=order.reference, status=order.status)
        for position, node in enumerate(nodes[root:] if rows else (), root):
            if node.parent == root and (row := rows.pop(self.shop.ways[node.way].path[0], None)):
                nodes[position] = node._replace(reference=row.reference)
