"""A network's nodes as the plan's activities, with their tasks and their movements of stock."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from functools import cache
from itertools import count
from typing import Any

from scheduling.engine.instance.loads import Pick
from scheduling.engine.instance.materials import stock_of
from scheduling.engine.instance.modes import Draw, Efficiency
from scheduling.engine.network import Alternative, Material, Network, Node, StepKind
from scheduling.engine.output.pegging import Shares, orders_served
from scheduling.engine.output.tasks import bars, resources
from scheduling.engine.plan import Activity, Movement, Task, TaskKind, Use
from scheduling.engine.problem import OrderStatus
from scheduling.engine.schedule.bookings import Booking, Changeover
from scheduling.engine.schedule.holding import moves, node_spans
from scheduling.engine.schedule.schedule import Schedule
from scheduling.engine.stopping import Poll


class Activities:
    def __init__(self, network: Network, schedule: Schedule, poll: Poll) -> None:
        self.network, self.schedule, self.plant = network, schedule, schedule.instance.plant
        self.moment = cache(self.plant.clock.moment)
        self.activities: list[Activity] = []
        self.tasks: list[Task] = []
        self.movements: list[Movement] = []
        self.bookings: dict[Booking, int] = {}
        """The activity of each booking, a hold's too."""
        self.tops: list[int] = []
        """Each node's outermost activity."""
        self.lots: dict[int, Shares] = defaultdict(list)
        self._inner: list[int] = []
        self._orders = orders_served(network)
        self._held = {(h.node, h.level): schedule.held[i] for i, h in enumerate(network.holds)}
        taken = {order.reference for order in self.plant.problem.open_orders}
        self._names = (name for number in count(1) if (name := f"L{number}") not in taken)
        for position, span in enumerate(node_spans(network, schedule)):
            poll()
            self._add_node(position, network.nodes[position], span)

    def _add_node(self, position: int, node: Node, span: tuple[int, int]) -> None:
        booked = () if node.step is None else self.schedule.bookings[node.step]
        bookings = sorted(booked, key=lambda booking: (booking.number, booking.start))
        alternative = self.network.ways[
            bookings[0].mode.alternative if bookings else node.alternative
        ]
        parent = None if node.parent is None else self._inner[node.parent]
        status = node.status
        if parent is not None and status == OrderStatus.PROPOSED:
            status = self.activities[parent].status
        lot = node.reference or (
            next(self._names) if node.own_lot or parent is None else self.activities[parent].lot
        )
        item = alternative.item or (None if parent is None else self.activities[parent].item)
        shared = {"item": item, "status": status, "orders": self._orders[position]}
        self.tops.append(len(self.activities))
        for level in range(len(alternative.path) - bool(bookings)):
            fields = {
                **shared,
                "lot": lot,
                "parent": parent,
                **self._around(position, alternative, level),
            }
            parent = self._add(node, alternative, level, node.quantity, span, None, fields)
        self._inner.append(len(self.activities) - 1)
        for number, booking in enumerate(bookings):
            # Each cycle is a lot of its own; the first may be its campaign's.
            shares_lot = not booking.runs or (not number and (node.own_lot or node.reference))
            name = lot if shares_lot else next(self._names)
            quantity = booking.output if booking.runs else node.quantity
            fields = {**shared, "lot": name, "parent": parent}
            fields |= self._booked(position, alternative, booking)
            span = booking.start, booking.end
            self._add(node, alternative, len(alternative.path) - 1, quantity, span, booking, fields)
            self._add_tasks(booking)
            self.lots[position].append((name, quantity))
        self.lots[position] = self.lots[position] or [(lot, node.quantity)]

    def _around(self, position: int, alternative: Alternative, level: int) -> dict[str, Any]:
        """The fields of an activity with children. Above a booking, its cost is in the mode's."""
        node, cost = self.network.nodes[position], 0.0
        if node.step is None:
            cost = self.plant.operations[alternative.path[level]].cost * float(node.quantity)
        required = node.required if level == len(alternative.path) - 1 else None
        if (hold := self._held.get((position, level))) is None:
            return {"cost": cost, "required": required}
        self.bookings[hold] = len(self.activities)
        cost += hold.money
        return {"cost": cost, "required": required, "uses": uses(hold)}

    def _booked(self, position: int, alternative: Alternative, booking: Booking) -> dict[str, Any]:
        mode, step = booking.mode, self.network.steps[booking.step]
        self.bookings[booking] = len(self.activities)
        is_campaign = step.kind == StepKind.CAMPAIGN
        return {
            "supplier": alternative.supplier,
            "origin": alternative.origin,
            "source": alternative.source,
            "uses": uses(booking),
            "setup": mode.setup,
            "cost": booking.money,
            "campaign": position if is_campaign else None,
            "required": step.quantity if is_campaign else None,
            "runs": booking.runs,
            "speed": mode.cycle.speed if mode.cycle else 0,
            "running": step.kind == StepKind.RUNNING,
            "pinned": booking.pinned,
            "step": booking.step,
        }

    def _add(
        self,
        node: Node,
        alternative: Alternative,
        level: int,
        quantity: Decimal,
        span: tuple[int, int],
        booking: Booking | None,
        fields: dict[str, Any],
    ) -> int:
        activity = Activity(
            id=len(self.activities),
            operation=alternative.path[level],
            quantity=quantity,
            start=self.moment(span[0]),
            end=self.moment(span[1]),
            location=alternative.locations[level],
            delivers=None if level else node.delivers,
            fixed=node.fixed,
            batch=node.batch,
            **fields,
        )
        self.activities.append(activity)
        for material in (alternative.materials[index] for index in node.materials):
            if material.level == level:
                self.movements += self._moves(activity, material, span, booking)
        return activity.id

    def _moves(
        self, activity: Activity, material: Material, span: tuple[int, int], booking: Booking | None
    ) -> Iterator[Movement]:
        flow = material.flow
        for tick, quantity in moves(self.plant, material, activity.quantity, span, booking):
            yield Movement(
                item=flow.item,
                location=flow.location,
                date=self.moment(tick),
                quantity=quantity,
                activity=activity.id,
                batch=stock_of(self.plant, flow, activity.batch).batch,
            )

    def _add_tasks(self, booking: Booking) -> None:
        activity, resource = self.activities[-1], resources(booking)[0]
        cycle = booking.mode.cycle if booking.runs else None
        for bar in bars(self.schedule, booking):
            change = self.schedule.changeovers[booking] if bar.kind == TaskKind.CHANGEOVER else None
            task = Task(
                activity=activity.id,
                lot=activity.lot,
                operation=activity.operation,
                kind=bar.kind,
                start=self.moment(bar.start),
                end=self.moment(bar.end),
                quantity=cycle.output if cycle and not change else activity.quantity,
                resource=resource.name if resource else None,
                operator=bar.operator.name if bar.operator else None,
                orders=activity.orders,
                work_hours=bar.work * self.plant.clock.hours,
                from_setup=old_setup(booking, change) if change else "",
                cost=change.money if change else 0.0,
            )
            self.tasks.append(task)


def old_setup(booking: Booking, change: Changeover) -> str:
    line = booking.mode.setup_on
    assert line is not None
    assert line.changeovers is not None
    return line.changeovers.setups[change.old]


def uses(booking: Booking) -> tuple[Use, ...]:
    """One for each load, even where two take the same resource."""

    def taken(pick: Pick) -> float:
        if pick.resource.periods is None or booking.runs:
            return pick.quantity
        draw = Draw(pick.resource, pick.load.fixed, pick.quantity, Efficiency(pick.resource))
        return draw.amount(booking.quantity, booking.start)

    pairs = zip(booking.resources, booking.mode.picks, strict=True)
    return tuple(Use(resource.name, taken(pick)) for resource, pick in pairs)
