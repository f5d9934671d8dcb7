"""Work that exists already: running products and confirmed, completed and approved orders."""

from collections import defaultdict
from dataclasses import replace
from datetime import timedelta
from decimal import Decimal

from scheduling.engine.clock import NEVER
from scheduling.engine.errors import InputError
from scheduling.engine.materials import Stock, amount, at_start, batches, consumes, plain, stock_of
from scheduling.engine.network import Hold, Link, Node, Note, Step, StepKind, Way, Window
from scheduling.engine.plan import FindingKind
from scheduling.engine.problem import OpenOrder, OperationType, OrderKind, OrderStatus
from scheduling.engine.search.bookings import Booking
from scheduling.engine.search.fitting import blocked_until, fit_hold, force, resume
from scheduling.engine.search.loads import in_force
from scheduling.engine.search.replay import forced_hold, take_current_turn
from scheduling.engine.supply.draft import Call, Draft
from scheduling.engine.supply.errors import UnavailableError
from scheduling.engine.supply.execution import Lot, holding_levels
from scheduling.engine.supply.lots import Lots
from scheduling.engine.supply.netting import taken
from scheduling.engine.supply.sizes import rounded_up
from scheduling.engine.supply.ways import Group, receipt_way


class FirmWork:
    def __init__(self, draft: Draft, lots: Lots) -> None:
        self.draft, self.shop, self.board, self.plant = draft, draft.shop, draft.board, draft.plant
        self.lots, self.recipes = lots, lots.recipes
        given = [o for o in self.plant.problem.open_orders if o.status != OrderStatus.PROPOSED]
        references = {order.reference for order in given}
        self.roots = [o for o in given if o.owner not in references and left_of(o) > 0]
        self.step_orders: dict[str | None, dict[str | None, OpenOrder]] = defaultdict(dict)
        for order in given:
            self.step_orders[order.owner][order.operation] = order
        self.unclaimed: list[tuple[int, tuple[int, ...]]] = []

    def book(self) -> None:
        running = [self._running(i) for i in range(len(self.plant.problem.running))]
        for _, step in running:
            take_current_turn(self.board, step)
        movable = [order for order in self.roots if self._may_move(order)]
        for order in self.roots:
            if order not in movable:
                self._fixed(self._groups(order), left_of(order), order, None, self._dates(order))
        for node, step in running:
            self._resume(node, step)
        for node, steps in sorted(self.unclaimed, key=lambda each: self.board.start(each[1][0])):
            self._claim(node, steps)
        for order in sorted(movable, key=lambda order: self._dates(order)[0] or 0):
            self._approved(order)

    def _running(self, position: int) -> tuple[int, int]:
        running = self.plant.problem.running[position]
        way = self._first(self.draft.ways.alone(running.operation), running.operation)
        step = Step(
            StepKind.RUNNING, (way,), Decimal(0), cause=running.order or "", running=position
        )
        added = self.draft.add_step(step)
        underway = self.shop.underway[added]
        assert underway.mode.cycle is not None
        output = underway.mode.cycle.output * underway.runs
        node = Node(way, output, step=added, status=OrderStatus.CONFIRMED)
        return self.draft.add_node(node), added

    def _resume(self, node: int, step: int) -> None:
        booking = resume(self.board, step)
        if booking is None:
            machine = self.shop.modes[step][0].picks[0].station.name
            raise InputError(
                f"The product running on {machine!r} cannot be finished: no crew is ever free for it"
            )
        force(self.board, booking)
        self._settle(node, (step,), consuming=False)

    def _may_move(self, order: OpenOrder) -> bool:
        if order.kind != OrderKind.MANUFACTURING:
            return order.status == OrderStatus.APPROVED and self._source(order) is not None
        return order.status == OrderStatus.APPROVED

    def _source(self, order: OpenOrder) -> int | None:
        sources = self.plant.problem.sources
        listed = self.draft.ways.sources(Stock(order.item or "", order.location))
        terms = (None, order.origin) if order.origin else (order.supplier, None)
        return next((i for i in listed if (sources[i].supplier, sources[i].origin) == terms), None)

    def _groups(self, order: OpenOrder) -> list[Group]:
        ways = self.draft.ways
        if order.kind == OrderKind.MANUFACTURING:
            return ways.alone(order.operation or "")
        stock, source = Stock(order.item or "", order.location), self._source(order)
        if source is None or order.status == OrderStatus.COMPLETED:
            return [(ways.add(receipt_way(stock, order.supplier, order.origin)),)]
        return [(ways.add(replace(ways.source_way(source, stock), window=Window())),)]

    def _first(self, groups: list[Group], name: str | None) -> int:
        if not groups:
            raise InputError(f"Work is under way on {name!r}, which has no suboperation to run")
        return groups[0][0]

    def _dates(self, order: OpenOrder) -> tuple[int | None, int | None]:
        if order.status == OrderStatus.COMPLETED:
            return 0, 0
        up = self.plant.clock.up
        return up(order.start) if order.start else None, up(order.end) if order.end else None

    def _fixed(
        self,
        groups: list[Group],
        quantity: Decimal,
        order: OpenOrder,
        parent: int | None,
        dates: tuple[int | None, int | None],
    ) -> tuple[int, ...]:
        """Books an operation at its dates, of which one may be unknown, and gives its steps."""
        rows = self.step_orders.get(order.reference, {})
        named = (
            w for group in groups for w in group if rows.keys() & set(self.shop.ways[w].path[1:])
        )
        way = next(named, None) or self._first(groups, order.operation)
        if order.status == OrderStatus.COMPLETED:
            way = self.draft.ways.add(without_offsets(self.shop.ways[way]))
        own = parent is None or self.shop.ways[way].path[0] == order.operation
        reference = order.reference if own else None
        node = Node(way, quantity, parent, own_lot=own, reference=reference, status=order.status)
        position = self.draft.add_node(node)
        start, end = dates
        epoch = Window(max(0, start or end or 0), NEVER, max(0, end or start or 0))
        if start is None:
            start = 0 if end is None else self.recipes.latest_start((way,), epoch, quantity, end)
        if self.recipes.parts(way, epoch):
            steps = self._fixed_parts(position, epoch, order, (start, end))
        else:
            steps = (self._fixed_leaf(position, order, start, end),)
        for level in holding_levels(self.draft, way) if self._loads(order) else ():
            hold = self.board.append(self.shop.holds, Hold(position, level, steps))
            found = fit_hold(
                self.board, self.shop.holds[hold], self.shop.hold_modes(self.shop.holds[hold])
            )
            found = forced_hold(self.board, hold) if isinstance(found, int) else found
            if isinstance(found, int):
                self.shop.holds.pop()
                self.board.trail.pop()
            else:
                self.board.hold(hold, found)
        consuming = (
            self.plant.settings.wip_consume_material or order.status == OrderStatus.COMPLETED
        )
        self._settle(position, steps, consuming=consuming)
        return steps

    def _loads(self, order: OpenOrder) -> bool:
        return self.plant.settings.wip_consume_capacity and order.status != OrderStatus.COMPLETED

    def _fixed_parts(
        self, position: int, epoch: Window, order: OpenOrder, dates: tuple[int, int | None]
    ) -> tuple[int, ...]:
        """Steps follow each other within the order's dates, unless they have orders of their own."""
        node, (start, end) = self.shop.nodes[position], dates
        parts, rows = self.recipes.parts(node.way, epoch), self.step_orders.get(order.reference, {})
        in_turn = self.recipes.operation(node.way).type == OperationType.ROUTING
        weight, steps = sum(part.row.priority for part in parts), []
        for part in parts:
            row = rows.get(part.row.operation)
            if row and left_of(row) > 0:
                added = self._fixed(part.groups, left_of(row), row, position, self._dates(row))
            elif row:
                continue
            else:
                quantity = (
                    node.quantity
                    if in_turn
                    else rounded_up(node.quantity * part.row.priority / weight)
                )
                last = end if part is parts[-1] or not in_turn else None
                added = self._fixed(part.groups, quantity, order, position, (start, last))
            steps += added
            if in_turn:
                start = max(map(self.board.end, added))
        return tuple(steps) or self._fixed(parts[-1].groups, node.quantity, order, position, dates)

    def _fixed_leaf(self, position: int, order: OpenOrder, start: int, end: int | None) -> int:
        node = self.shop.nodes[position]
        step = self.draft.add_step(Step(StepKind.CONFIRMED, (node.way,), node.quantity))
        self.shop.nodes[position] = node._replace(step=step)
        *modes, unloaded = self.shop.modes[step]
        chosen = [m for m in modes if any(p.station.name == order.resource for p in m.picks)]
        latest, bookings = self._dates(order)[1], []
        for mode in chosen or modes or [unloaded]:
            work = mode.cycle.shortest(mode.cycle.most_runs) if mode.cycle else mode.work
            finish = (
                end
                if end is not None
                else min(mode.time.add(max(start, 0), work), self.plant.clock.horizon)
            )
            finish = max(0, min(finish, NEVER if latest is None else latest))
            first = min(max(start, 0), finish)
            loaded = self._loads(order) and first < finish
            bookings.append(Booking(step, mode if loaded else unloaded, first, finish))
        free = (b for b in bookings if not blocked_until(self.board, b.mode, b.start, b.end))
        force(self.board, next(free, bookings[0]))
        return step

    def _settle(self, position: int, steps: tuple[int, ...], *, consuming: bool) -> None:
        """Picks the materials in force at the dates, and offers the output."""
        node, clock = self.shop.nodes[position], self.plant.clock
        start, end = min(map(self.board.start, steps)), max(map(self.board.end, steps))
        chosen: dict[object, int] = {}
        materials = enumerate(self.shop.ways[node.way].materials)
        for index, (level, flow, _) in sorted(materials, key=lambda each: each[1].flow.priority):
            used = consumes(flow)
            if in_force(flow, start if at_start(flow) else end, clock) and (consuming or not used):
                if not (used and flow.name):
                    chosen[index] = index
                elif flow.priority:
                    chosen.setdefault((level, flow.name), index)
        self.shop.nodes[position] = node._replace(materials=tuple(sorted(chosen.values())))
        self.lots.flows.produce(position, steps, 0, None)
        self.unclaimed.append((position, steps))

    def _claim(self, position: int, steps: tuple[int, ...]) -> None:
        """Confirmed work takes its materials whether or not they come in time."""
        node, flows = self.shop.nodes[position], self.lots.flows
        way = self.shop.ways[node.way]
        for material in (way.materials[index] for index in node.materials):
            total, stock = amount(material.flow, node.quantity), stock_of(material.flow)
            if total >= 0:
                continue
            edge = (
                min(steps, key=self.board.start)
                if at_start(material.flow)
                else max(steps, key=self.board.end)
            )
            call, mark = Call(self.board.start(edge)), self.board.mark()
            self.lots.begin_order()
            try:
                portions = self.lots.netting.claim(stock, -total, call)
            except UnavailableError:
                self.board.undo(mark)
                portions = self.lots.netting.take(stock, -total, call, lambda _: True)
            flows.record(stock, portions, position)
            gates = list(flows.gates(material, batches(material.flow, total), portions))
            kept = [
                g
                for g in gates
                if self.board.slack(Link(g.before, g.after._replace(step=edge))) >= 0
            ]
            self.draft.link(edge, [gate for gate in kept if gate.before.step != edge])
            if len(kept) < len(gates) or taken(portions) < -total:
                self._report_shortage(way.path[material.level], stock, -total, call.need)

    def _report_shortage(self, name: str, stock: Stock, quantity: Decimal, tick: int) -> None:
        if self.plant.is_watched(name):
            message = (
                f"Confirmed work on {name} needs {plain(quantity)} of {stock} on "
                f"{self.plant.clock.text(tick)}, and not all of it is there by then"
            )
            self.draft.notes.append(Note(FindingKind.SHORTAGE, stock.item, message))

    def _approved(self, order: OpenOrder) -> None:
        """It keeps its quantity and moves like a proposed lot."""
        groups, end = self._groups(order), self._dates(order)[1]
        for group in groups:
            for epoch in self.recipes.epochs(group[0]):
                mark = self.board.mark()
                self.lots.begin_order()
                try:
                    span = self.lots.executor.run(Lot(group, epoch, left_of(order)), Call(end or 0))
                except UnavailableError:
                    self.board.undo(mark)
                    continue
                node = self.shop.nodes[span.node]
                self.shop.nodes[span.node] = node._replace(
                    reference=order.reference, status=order.status
                )
                return
        message = f"Approved order {order.reference} lacks material or capacity, and is left out"
        self.draft.notes.append(Note(FindingKind.WARNING, order.reference, message))


def left_of(order: OpenOrder) -> Decimal:
    return order.quantity - (0 if order.status == OrderStatus.COMPLETED else order.completed)


def without_offsets(way: Way) -> Way:
    moved = (m._replace(flow=replace(m.flow, offset=timedelta())) for m in way.materials)
    return replace(way, materials=tuple(moved))
