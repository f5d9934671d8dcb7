"""Booking an open order at its own dates, whatever else is there."""

from dataclasses import replace
from datetime import timedelta
from decimal import Decimal
from math import ceil
from typing import NamedTuple

from scheduling.engine.errors import InputError
from scheduling.engine.instance.loads import in_force
from scheduling.engine.instance.materials import at_start, consumes
from scheduling.engine.instance.modes import Mode
from scheduling.engine.network import ANY_TIME, Alternative, Hold, Node, Step, StepKind, Window
from scheduling.engine.problem import OpenOrder, OperationType, OrderStatus
from scheduling.engine.schedule.bookings import Placement
from scheduling.engine.schedule.fitting import blank, force, given_hold
from scheduling.engine.schedule.placing import blocked_until
from scheduling.engine.supply.alternatives import Group
from scheduling.engine.supply.draft import Draft
from scheduling.engine.supply.execution import holding_levels
from scheduling.engine.supply.lots import LotMaker
from scheduling.engine.supply.open_orders import Dates, OpenOrders, left_of
from scheduling.engine.supply.sizes import rounded_up
from scheduling.engine.time.clock import NEVER

Steps = tuple[int, ...]


class Settled(NamedTuple):
    """A node whose output is on offer, and whose materials are still to be allocated."""

    node: int
    steps: Steps


class FixedWork:
    def __init__(self, draft: Draft, lots: LotMaker, orders: OpenOrders) -> None:
        self.draft, self.instance, self.schedule, self.plant = (
            draft,
            draft.instance,
            draft.schedule,
            draft.plant,
        )
        self.flows, self.recipes, self.orders = lots.flows, lots.recipes, orders
        self.settled: list[Settled] = []

    def book(self, order: OpenOrder) -> None:
        self._book(self.orders.groups(order), left_of(order), order, None, self.orders.dates(order))

    def _book(
        self,
        groups: list[Group],
        quantity: Decimal,
        order: OpenOrder,
        parent: int | None,
        dates: Dates,
    ) -> Steps:
        alternative = self._alternative(groups, order)
        own = parent is None or self.instance.ways[alternative].path[0] == order.operation
        reference = order.reference if own else None
        node = self.draft.add_node(
            Node(
                alternative,
                quantity,
                parent,
                own_lot=own,
                reference=reference,
                status=order.status,
                fixed=True,
                batch=order.batch if parent is None else self.instance.nodes[parent].batch,
            )
        )
        start, end = dates
        epoch = Window(max(0, start or end or 0), NEVER, max(0, end or start or 0))
        if start is None:
            start = (
                0
                if end is None
                else self.recipes.latest_start((alternative,), epoch, quantity, end)
            )
        if self.recipes.parts(alternative, epoch):
            steps = self._parts(node, epoch, order, start, end)
        else:
            steps = (self._leaf(node, order, start, end),)
        for level in holding_levels(self.instance, alternative) if self._loads(order) else ():
            self._hold(Hold(node, level, steps))
        completed = order.status == OrderStatus.COMPLETED
        self.settle(node, steps, consuming=completed or self.plant.settings.wip_consume_material)
        return steps

    def _alternative(self, groups: list[Group], order: OpenOrder) -> int:
        """The alternate that has an order of its own, or the order's resource, or else the best."""
        known, rows = self.instance.ways, self.orders.steps_of(order)
        listed = [alternative for group in groups for alternative in group]
        named = [
            alternative for alternative in listed if rows.keys() & set(known[alternative].path[1:])
        ]
        if order.resource and not named:
            named = [
                alternative for alternative in listed if self._may_take(alternative, order.resource)
            ]
        alternative = named[0] if named else first_alternative(groups, order.operation)
        # Fences and effective dates do not hold back what is given.
        given = replace(known[alternative], window=ANY_TIME)
        given = without_offsets(given) if order.status == OrderStatus.COMPLETED else given
        return alternative if given == known[alternative] else self.draft.alternatives.add(given)

    def _may_take(self, alternative: int, resource: str) -> bool:
        loads = self.recipes.operation(alternative).loads
        return any(s.name == resource for load in loads for s in self.plant.members(load.resource))

    def _loads(self, order: OpenOrder) -> bool:
        return self.plant.settings.wip_consume_capacity and order.status != OrderStatus.COMPLETED

    def _hold(self, hold: Hold) -> None:
        if self.instance.hold_modes(hold):
            position = self.schedule.append(self.instance.holds, hold)
            self.schedule.hold(position, given_hold(self.schedule, hold))

    def _parts(
        self, node: int, epoch: Window, order: OpenOrder, start: int, end: int | None
    ) -> Steps:
        """Steps follow each other within the order's dates, unless they have their own orders."""
        alternative, whole = self.instance.nodes[node][:2]
        parts, rows = self.recipes.parts(alternative, epoch), self.orders.steps_of(order)
        in_turn = self.recipes.operation(alternative).type == OperationType.ROUTING
        weight, steps = sum(part.row.priority for part in parts), list[int]()
        for part in parts:
            row = rows.get(part.row.operation)
            if row is None:
                quantity = whole if in_turn else rounded_up(whole * part.row.priority / weight)
                last = end if part is parts[-1] or not in_turn else None
                added = self._book(part.groups, quantity, order, node, (start, last))
            elif left_of(row) > 0:
                added = self._book(part.groups, left_of(row), row, node, self.orders.dates(row))
            else:
                continue
            steps += added
            if in_turn:
                start = max(map(self.schedule.end, added))
        return tuple(steps) or self._book(parts[-1].groups, whole, order, node, (start, end))

    def _leaf(self, position: int, order: OpenOrder, start: int, end: int | None) -> int:
        node = self.instance.nodes[position]
        step = self.draft.add_step(Step(StepKind.CONFIRMED, (node.alternative,), node.quantity))
        self.instance.nodes[position] = node._replace(step=step)
        *modes, unloaded = self.instance.modes[step]
        chosen = [mode.only({order.resource}) for mode in modes if mode.takes(order.resource)]
        current = [m for m in modes if m.window.start_min <= max(0, start) <= m.window.start_max]
        latest, bookings = self.orders.dates(order)[1], []
        for mode in chosen or current or modes or [unloaded]:
            finish = self._nominal_end(mode, node.quantity, start) if end is None else end
            finish = max(0, finish if latest is None else min(finish, latest))
            first = min(max(start, 0), finish)
            loaded = self._loads(order) and first < finish
            bookings.append(blank(Placement, self.instance, step, mode if loaded else unloaded))
            bookings[-1].start, bookings[-1].end = first, finish
        free = (b for b in bookings if not blocked_until(self.schedule.site, b, b.start, b.end))
        force(self.schedule, next(free, bookings[0]))
        return step

    def _nominal_end(self, mode: Mode, quantity: Decimal, start: int) -> int:
        start = max(start, 0)
        end = mode.time.add(start, mode.work(float(quantity)))
        if cycle := mode.cycle:
            runs = ceil(quantity / cycle.output)
            end = mode.time.add(start, cycle.crews[0].total(runs)) + runs * cycle.run
        return min(end, self.plant.clock.horizon)

    def settle(self, position: int, steps: Steps, *, consuming: bool) -> None:
        """Picks the materials in force at the dates, and offers the output."""
        node, clock = self.instance.nodes[position], self.plant.clock
        start, end = min(map(self.schedule.start, steps)), max(map(self.schedule.end, steps))
        chosen: dict[object, int] = {}
        materials = enumerate(self.instance.ways[node.alternative].materials)
        for index, (level, flow, _) in sorted(materials, key=lambda each: each[1].flow.priority):
            used = consumes(flow)
            if in_force(flow, start if at_start(flow) else end, clock) and (consuming or not used):
                if not (used and flow.name):
                    chosen[index] = index
                elif flow.priority:
                    chosen.setdefault((level, flow.name), index)
        self.instance.nodes[position] = node._replace(materials=tuple(sorted(chosen.values())))
        self.flows.produce(position, steps, 0, None)
        self.settled.append(Settled(position, steps))


def first_alternative(groups: list[Group], operation: str | None) -> int:
    if not groups:
        raise InputError(f"Work is under way on {operation!r}, which has no suboperation to run")
    return groups[0][0]


def without_offsets(alternative: Alternative) -> Alternative:
    moved = (m._replace(flow=replace(m.flow, offset=timedelta())) for m in alternative.materials)
    return replace(alternative, materials=tuple(moved))
