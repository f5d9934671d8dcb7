"""Work that exists already: running products and confirmed, completed and approved orders."""

from decimal import Decimal

from scheduling.engine.errors import InputError
from scheduling.engine.instance.materials import Stock, amount, at_start, batches, plain, stock_of
from scheduling.engine.network import Material, Node, Note, Step, StepKind, Window
from scheduling.engine.plan import FindingKind
from scheduling.engine.problem import OpenOrder, OrderStatus
from scheduling.engine.schedule.fitting import force, resume, take_current_turn
from scheduling.engine.supply.draft import Draft, Requirement
from scheduling.engine.supply.errors import UnavailableError
from scheduling.engine.supply.execution import LotTerms
from scheduling.engine.supply.fixed import FixedWork, Settled, first_alternative
from scheduling.engine.supply.lots import LotMaker
from scheduling.engine.supply.open_orders import OpenOrders, left_of


class FirmWork:
    def __init__(self, draft: Draft, lots: LotMaker) -> None:
        self.draft, self.instance, self.schedule, self.plant = (
            draft,
            draft.instance,
            draft.schedule,
            draft.plant,
        )
        self.lots = lots
        self.orders = OpenOrders(draft.alternatives)

    def book(self) -> None:
        """An approved order that fits nowhere is booked at its dates, before all that moves."""
        reasons = {
            order.reference: reason
            for order in self.orders.roots
            if order.status == OrderStatus.APPROVED and (reason := self.orders.why_fixed(order))
        }
        mark = self.schedule.mark()
        while stuck := self._book_all(set(reasons)):
            reasons |= stuck
            self.schedule.undo(mark)
        for reference, reason in reasons.items():
            message = f"Approved order {reference} keeps its dates, as if confirmed: {reason}"
            self.draft.notes.append(Note(FindingKind.WARNING, reference, message))

    def _book_all(self, held: set[str]) -> dict[str, str]:
        """Gives the approved orders that found no place, each with the reason."""
        fixed, movable = FixedWork(self.draft, self.lots, self.orders), []
        running = [self._running(i) for i in range(len(self.plant.problem.running))]
        for _, step in running:
            take_current_turn(self.schedule, step)
        for order in self.orders.roots:
            if order.status == OrderStatus.APPROVED and order.reference not in held:
                movable.append(order)
            else:
                fixed.book(order)
        for node, step in running:
            self._resume(step)
            fixed.settle(node, (step,), consuming=False)
        for settled in sorted(fixed.settled, key=lambda each: self.schedule.start(each.steps[0])):
            self._allocate_materials(settled)
        movable.sort(key=lambda order: self.orders.dates(order)[0] or 0)
        return {order.reference: reason for order in movable if (reason := self._approved(order))}

    def _running(self, position: int) -> tuple[int, int]:
        running = self.plant.problem.running[position]
        alternative = first_alternative(
            self.draft.alternatives.alone(running.operation), running.operation
        )
        cause = running.order or ""
        step = self.draft.add_step(
            Step(StepKind.RUNNING, (alternative,), Decimal(0), cause=cause, running=position)
        )
        underway = self.instance.underway[step]
        assert underway.mode.cycle is not None
        output = underway.mode.cycle.output * underway.runs
        batch = next((o.batch for o in self.plant.problem.orders if o.name == cause), "")
        node = Node(alternative, output, step=step, status=OrderStatus.CONFIRMED, batch=batch)
        return self.draft.add_node(node), step

    def _resume(self, step: int) -> None:
        booking = resume(self.schedule, step)
        if booking is None:
            machine = self.instance.modes[step][0].picks[0].resource.name
            raise InputError(
                f"The product running on {machine!r} cannot be finished: no crew is ever free"
            )
        force(self.schedule, booking)

    def _allocate_materials(self, settled: Settled) -> None:
        node = self.instance.nodes[settled.node]
        alternative = self.instance.ways[node.alternative]
        for material in (alternative.materials[index] for index in node.materials):
            if (total := amount(material.flow, node.quantity)) >= 0:
                continue
            if at_start(material.flow):
                edge = min(settled.steps, key=self.schedule.start)
            else:
                edge = max(settled.steps, key=self.schedule.end)
            stock = stock_of(self.plant, material.flow, node.batch)
            if not self._comes_in_time(settled.node, edge, material, stock, total):
                name, tick = alternative.path[material.level], self.schedule.start(edge)
                self._report_shortage(name, stock, -total, tick)

    def _comes_in_time(
        self, node: int, step: int, material: Material, stock: Stock, total: Decimal
    ) -> bool:
        """Confirmed work takes its material whether or not it does."""
        netting, flows = self.lots.netting, self.lots.flows
        requirement = Requirement(self.schedule.start(step))
        mark, enough = self.schedule.mark(), True
        self.lots.begin_order()
        try:
            portions = netting.allocate(stock, -total, requirement)
        except UnavailableError:
            self.schedule.undo(mark)
            portions, enough = netting.take(stock, -total, requirement, lambda _: True), False
        flows.record(stock, portions, node)
        gates = list(flows.gates(material, batches(material.flow, total), portions))
        kept = [g for g in gates if self.schedule.slack(g.link(step)) >= 0]
        self.draft.link(step, [gate for gate in kept if gate.before.step != step])
        return enough and len(kept) == len(gates)

    def _report_shortage(self, name: str, stock: Stock, quantity: Decimal, tick: int) -> None:
        if self.plant.is_watched(name):
            message = (
                f"Confirmed work on {name} needs {plain(quantity)} of {stock} on "
                f"{self.plant.clock.text(tick)}, and not all of it is there by then"
            )
            self.schedule.append(self.draft.notes, Note(FindingKind.SHORTAGE, stock.item, message))

    def _approved(self, order: OpenOrder) -> str | None:
        """It keeps its quantity and moves like a proposed lot. Gives the reason if it cannot."""
        (start, end), reason = self.orders.dates(order), None
        window = Window(start_min=max(0, start or 0) if end is None else 0)
        requirement = Requirement(
            end or 0, window=window, resource=order.resource, batch=order.batch
        )
        for group in self.orders.groups(order):
            for epoch in self.lots.recipes.epochs(group[0]):
                mark = self.schedule.mark()
                self.lots.begin_order()
                try:
                    span = self.lots.executor.run(
                        LotTerms(group, epoch, left_of(order)), requirement
                    )
                except UnavailableError as error:
                    self.schedule.undo(mark)
                    reason = reason or str(error)
                else:
                    self._name(span.node, order)
                    return None
        return reason or "its operation has no suboperation to run"

    def _name(self, root: int, order: OpenOrder) -> None:
        """Gives a lot, and its steps that have orders of their own, their references."""
        nodes, rows = self.instance.nodes, dict(self.orders.steps_of(order))
        nodes[root] = nodes[root]._replace(reference=order.reference, status=order.status)
        for position, node in enumerate(nodes[root:] if rows else (), root):
            if node.parent == root and (
                row := rows.pop(self.instance.ways[node.alternative].path[0], None)
            ):
                nodes[position] = node._replace(reference=row.reference)
