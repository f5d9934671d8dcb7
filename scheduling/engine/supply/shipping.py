"""Serving one sales order, in one delivery or in several."""

from collections import defaultdict
from decimal import Decimal
from functools import partial

from scheduling.engine.clock import NEVER
from scheduling.engine.materials import Stock, plain
from scheduling.engine.network import Shipment, Step, StepKind, Window
from scheduling.engine.problem import ZERO, Order
from scheduling.engine.search.dispatch import place
from scheduling.engine.settings import Objective
from scheduling.engine.supply.draft import Call, Draft, Span, gates_for
from scheduling.engine.supply.errors import UnavailableError
from scheduling.engine.supply.lots import Lots

MOST_DELIVERIES = 50
MOST_EARLY_PARTS = 4


class OrderDesk:
    def __init__(self, draft: Draft, lots: Lots) -> None:
        self.draft, self.shop, self.board, self.lots = draft, draft.shop, draft.board, lots
        self.clock = draft.plant.clock

    def serve(self, order: Order, wanted: Decimal) -> tuple[Decimal, str]:
        """Ships what it can, and gives what is left with the reason."""
        least = least_shipment(order)
        wanted = max(wanted, least) if wanted == order.quantity else wanted
        reason = f"what is left is below its minimum shipment of {plain(least)}"
        for _ in range(MOST_DELIVERIES):
            if wanted <= 0 or wanted < least:
                break
            mark = self.board.mark()
            try:
                self._ship_all(order, wanted)
            except UnavailableError as error:
                self.board.undo(mark)
                reason = str(error)
            else:
                return ZERO, ""
            can_ship = partial(self._can_ship, order)
            if not (part := self.lots.chooser.largest_part(wanted, least, ZERO, can_ship)):
                break
            self._ship(order, part)
            wanted -= part
        return min(wanted, order.quantity), reason

    def _ship_all(self, order: Order, wanted: Decimal) -> None:
        """A late order is split if stock lets a part go sooner, and the rest is no later for it."""
        mark, first_claim, least = self.board.mark(), len(self.draft.claims), least_shipment(order)
        whole = self._ship(order, wanted)
        on_time = whole <= self.clock.down(order.due)
        if on_time or wanted < 2 * least or not self._outran_stock(first_claim):
            return
        self.board.undo(mark)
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
        self.board.undo(mark)
        self._ship(order, wanted)

    def _outran_stock(self, first_claim: int) -> bool:
        """Whether some item came partly from what exists already, and partly from elsewhere."""
        origins: dict[tuple[str | None, ...], set[int | None]] = defaultdict(set)
        for claim in self.draft.claims[first_claim:]:
            origins[claim.item, claim.location].add(claim.producer)
        return any(len(nodes) > 1 and any(map(self._exists, nodes)) for nodes in origins.values())

    def _exists(self, node: int | None) -> bool:
        while node is not None and self.shop.nodes[node].reference is None:
            if (node := self.shop.nodes[node].parent) is None:
                return False
        return True

    def _can_ship(self, order: Order, quantity: Decimal) -> bool:
        return self._ship(order, quantity) < NEVER

    def _goes_sooner(self, order: Order, whole: int, quantity: Decimal) -> bool:
        """New lots are only worth making for a part that is then on time."""
        nodes, steps = len(self.shop.nodes), len(self.shop.steps)
        date = self._ship(order, quantity)
        if any(step.kind == StepKind.CAMPAIGN for step in self.shop.steps[steps:]):
            return False  # A second campaign could be a second partial cycle.
        made = any(node.parent is None and not node.delivers for node in self.shop.nodes[nodes:])
        return date <= self.clock.down(order.due) or (date < whole and not made)

    def _ship(self, order: Order, quantity: Decimal) -> int:
        """Supplies one delivery and gives its date."""
        draft, clock = self.draft, self.clock
        self.lots.begin_order()
        release = max(0, clock.up(order.release)) if order.release else 0
        last = NEVER if order.max_lateness is None else clock.down(order.due + order.max_lateness)
        need = 0 if draft.plant.settings.objective == Objective.MAKESPAN else clock.down(order.due)
        call = Call(min(need, last), order.name, release, Window(release, end_max=min(last, NEVER)))
        if order.operation is None:
            shipments = [self._from_stock(order, quantity, call)]
        else:
            groups = draft.ways.running(order.operation, order.location, None)
            shipments = self._delivered(order, quantity, self.lots.cover(groups, quantity, call))
        for shipment in shipments:
            self.board.append(draft.shipments, shipment)
        return max(self.board.end(step) for shipment in shipments for step in shipment.steps)

    def _delivered(self, order: Order, quantity: Decimal, spans: list[Span]) -> list[Shipment]:
        nodes, shipments, left = self.shop.nodes, [], quantity
        for span in spans:
            nodes[span.node] = nodes[span.node]._replace(delivers=order.name)
            shipments.append(Shipment(order.name, min(left, span.quantity), span.lasts, span.node))
            left -= span.quantity
        if any(shipment.quantity < least_shipment(order) for shipment in shipments):
            # Loads below the minimum shipment count as one delivery, when the last is done.
            steps = tuple(step for span in spans for step in span.lasts)
            return [Shipment(order.name, quantity, steps, spans[-1].node)]
        return shipments

    def _from_stock(self, order: Order, quantity: Decimal, call: Call) -> Shipment:
        stock = Stock(order.item, order.location)
        portions = self.lots.netting.claim(stock, quantity, call)
        self.lots.flows.record(stock, portions, None, order.name)
        step = Step(StepKind.SHIPMENT, (), quantity, call.window, order.name, call.release)
        position = self.draft.add_step(step, gates_for(order.item, portions))
        if place(self.board, position, call.need) is None:
            last = self.clock.text(call.window.end_max)
            raise UnavailableError(f"it is not ready by {last}, its maximum lateness")
        return Shipment(order.name, quantity, (position,))


def least_shipment(order: Order) -> Decimal:
    return order.quantity // 10 if order.min_shipment is None else order.min_shipment
