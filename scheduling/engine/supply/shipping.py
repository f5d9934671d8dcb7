"""Serving one sales order, in one delivery or in several."""

from collections import defaultdict
from dataclasses import replace
from decimal import Decimal
from functools import partial
from itertools import pairwise

from scheduling.engine.instance.materials import plain, stock_at
from scheduling.engine.network import Shipment, Step, StepKind, Window
from scheduling.engine.problem import ZERO, Order
from scheduling.engine.schedule.dispatch import place
from scheduling.engine.settings import Objective
from scheduling.engine.supply.draft import Draft, Requirement, Span, gates_for
from scheduling.engine.supply.errors import UnavailableError
from scheduling.engine.supply.ledger import Portion
from scheduling.engine.supply.lots import LotMaker
from scheduling.engine.supply.netting import taken
from scheduling.engine.time.clock import NEVER

MOST_DELIVERIES = 50
"""Of an order that can be supplied only in parts."""
MOST_EARLY_PARTS = 4
"""Deliveries of a late order that go ahead of its rest."""


class OrderDesk:
    def __init__(self, draft: Draft, lots: LotMaker) -> None:
        self.draft, self.instance, self.schedule = draft, draft.instance, draft.schedule
        self.lots, self.clock = lots, draft.plant.clock
        self._closed: dict[str, str] = {}
        """Orders that got part of a lot that may not be divided, with what stops the rest."""

    def serve(self, order: Order, wanted: Decimal) -> tuple[Decimal, str]:
        """Ships what it can, and gives what is left with the reason."""
        if order.name in self._closed:
            return wanted, self._closed[order.name]
        least = least_shipment(order)
        wanted = max(wanted, least) if wanted == order.quantity else wanted
        reason = f"what is left is below its minimum shipment of {plain(least)}"
        for _ in range(MOST_DELIVERIES):
            if wanted <= 0 or wanted < least:
                break
            mark = self.schedule.mark()
            try:
                self._ship_all(order, wanted)
            except UnavailableError as error:
                self.schedule.undo(mark)
                reason = str(error)
            else:
                return ZERO, ""
            can_ship = partial(self._can_ship, order)
            if not (part := self.lots.chooser.largest_part(wanted, least, ZERO, can_ship)):
                break
            first_node = len(self.instance.nodes)
            self._ship_all(order, part)
            wanted -= part
            if self._made_indivisible(first_node):
                self._closed[order.name] = reason
                break
        if order.max_lateness is not None and wanted >= least:
            reason = self._beyond_its_lateness(order, wanted)
        return min(wanted, order.quantity), reason

    def _beyond_its_lateness(self, order: Order, quantity: Decimal) -> str:
        """The reason for an order with a maximum lateness, which may not be what stops it."""
        mark = self.schedule.mark()
        try:
            date = self._ship(replace(order, max_lateness=None), quantity)
        except UnavailableError as error:
            return str(error)
        finally:
            self.schedule.undo(mark)
        return f"it would be ready on {self.clock.text(date)}, beyond its maximum lateness"

    def _ship_all(self, order: Order, wanted: Decimal) -> None:
        """A late order is split if stock lets a part go sooner, and the rest is no later for it."""
        mark, first_peg, least = (
            self.schedule.mark(),
            len(self.draft.pegs),
            least_shipment(order),
        )
        whole = self._ship(order, wanted)
        on_time = whole <= self.clock.down(order.due)
        if on_time or wanted < 2 * least or not self._outran_stock(first_peg):
            return
        self.schedule.undo(mark)
        left, goes_sooner = wanted, partial(self._goes_sooner, order, whole)
        for _ in range(MOST_EARLY_PARTS):
            if not (part := self.lots.chooser.largest_part(left, least, least, goes_sooner)):
                break
            self._ship(order, part)
            left -= part
        try:
            if self._ship(order, left) <= whole:
                return
        except UnavailableError:
            pass
        self.schedule.undo(mark)
        self._ship(order, wanted)

    def _outran_stock(self, first_peg: int) -> bool:
        """Whether some item came partly from what exists already, and partly from elsewhere."""
        origins: dict[tuple[str | None, ...], set[int | None]] = defaultdict(set)
        for peg in self.draft.pegs[first_peg:]:
            origins[peg.item, peg.location, peg.batch].add(peg.producer)
        return any(len(nodes) > 1 and any(map(self._exists, nodes)) for nodes in origins.values())

    def _exists(self, node: int | None) -> bool:
        while node is not None and self.instance.nodes[node].reference is None:
            if (node := self.instance.nodes[node].parent) is None:
                return False
        return True

    def _made_indivisible(self, first_node: int) -> bool:
        nodes = self.instance.nodes[first_node:]
        return not all(self.lots.is_divisible(node.alternative) for node in nodes)

    def _can_ship(self, order: Order, quantity: Decimal) -> bool:
        return self._ship(order, quantity) < NEVER

    def _goes_sooner(self, order: Order, whole: int, quantity: Decimal) -> bool:
        """New lots are only worth making for a part that is then on time."""
        nodes, steps = len(self.instance.nodes), len(self.instance.steps)
        date = self._ship(order, quantity)
        if any(step.kind == StepKind.CAMPAIGN for step in self.instance.steps[steps:]):
            return False  # A second campaign could be a second partial cycle.
        if self._made_indivisible(nodes):
            return False
        made = any(
            node.parent is None and not node.delivers for node in self.instance.nodes[nodes:]
        )
        return date <= self.clock.down(order.due) or (date < whole and not made)

    def _ship(self, order: Order, quantity: Decimal) -> int:
        """Supplies one delivery and gives its date."""
        draft, clock = self.draft, self.clock
        self.lots.begin_order()
        release = max(0, clock.up(order.release)) if order.release else 0
        last = NEVER if order.max_lateness is None else clock.down(order.due + order.max_lateness)
        need = 0 if draft.plant.settings.objective == Objective.MAKESPAN else clock.down(order.due)
        window = Window(release, end_max=min(last, NEVER))
        requirement = Requirement(min(need, last), order.name, release, window, batch=order.batch)
        if order.operation is None:
            shipments = self._from_stock(order, quantity, requirement)
        else:
            groups = draft.alternatives.running(order.operation, order.location, None)
            shipments = self._delivered(
                order, quantity, self.lots.sharing.replenish(groups, quantity, requirement, None)
            )
        for shipment in shipments:
            self.schedule.append(draft.shipments, shipment)
        return max(self.schedule.end(step) for shipment in shipments for step in shipment.steps)

    def _delivered(self, order: Order, quantity: Decimal, spans: list[Span]) -> list[Shipment]:
        nodes, shipments, left = self.instance.nodes, [], quantity
        for span in spans:
            nodes[span.node] = nodes[span.node]._replace(delivers=order.name)
            shipments.append(Shipment(order.name, min(left, span.quantity), span.lasts, span.node))
            left -= span.quantity
        if any(shipment.quantity < least_shipment(order) for shipment in shipments):
            # Loads below the minimum shipment count as one delivery, when the last is done.
            steps = tuple(step for span in spans for step in span.lasts)
            return [Shipment(order.name, quantity, steps, spans[-1].node)]
        return shipments

    def _from_stock(
        self, order: Order, quantity: Decimal, requirement: Requirement
    ) -> list[Shipment]:
        stock, shipments = stock_at(self.draft.plant, order.item, order.location, order.batch), []
        portions = self.lots.netting.allocate(stock, quantity, requirement)
        self.lots.flows.record(stock, portions, None, order.name)
        # Portions of no quantity make up a negative stock, which every delivery has to wait for.
        owed = [portion for portion in portions if not portion.quantity]
        for part in self._as_they_come(order, portions[len(owed) :]):
            step = Step(
                StepKind.SHIPMENT,
                (),
                taken(part),
                requirement.window,
                order.name,
                requirement.release,
            )
            position = self.draft.add_step(step, gates_for(order.item, owed + part))
            if place(self.schedule, position, requirement.need) is None:
                raise UnavailableError("it is not ready within its maximum lateness")
            shipments.append(Shipment(order.name, step.quantity, (position,)))
        return shipments

    def _as_they_come(self, order: Order, portions: list[Portion]) -> list[list[Portion]]:
        """What is ready does not wait for a late rest, as far as the minimum shipment allows."""
        due, least, left = self.clock.down(order.due), least_shipment(order), taken(portions)
        parts, size = [portions[:1]], portions[0].quantity
        for before, portion in pairwise(portions):
            later = portion.supply.ready > max(due, before.supply.ready)
            if later and least <= size <= left - least and len(parts) <= MOST_EARLY_PARTS:
                parts.append([])
                left, size = left - size, ZERO
            parts[-1].append(portion)
            size += portion.quantity
        return [portions] if any(map(self._is_from_cycles, portions)) else parts

    def _is_from_cycles(self, portion: Portion) -> bool:
        kinds = (self.instance.steps[anchor.step].kind for anchor in portion.supply.anchors)
        return any(kind in (StepKind.CAMPAIGN, StepKind.RUNNING) for kind in kinds)


def least_shipment(order: Order) -> Decimal:
    return order.quantity // 10 if order.min_shipment is None else order.min_shipment
