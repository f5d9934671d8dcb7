"""Serving the sales orders one by one, then the safety stocks."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import NamedTuple

from scheduling.engine.clock import NEVER
from scheduling.engine.materials import Stock, consumes, plain, stock_of
from scheduling.engine.network import Network, Note, Shipment, Step, StepKind, Window
from scheduling.engine.plan import FindingKind
from scheduling.engine.plant import Plant
from scheduling.engine.problem import ONE, ZERO, Buffer, Order
from scheduling.engine.search.board import Board
from scheduling.engine.search.dispatch import place
from scheduling.engine.settings import Objective
from scheduling.engine.supply.draft import Call, Draft, Gate, Span
from scheduling.engine.supply.errors import UnavailableError
from scheduling.engine.supply.firm import FirmWork
from scheduling.engine.supply.lots import Lots
from scheduling.engine.supply.netting import taken
from scheduling.engine.supply.sizes import PRECISION, rounded_down

MOST_DELIVERIES = 50


class Supplied(NamedTuple):
    network: Network
    board: Board
    """A first valid schedule."""
    short: dict[str, Decimal]
    """What is left unplanned of each order."""


def supply(
    plant: Plant, first: Sequence[str] = (), tick: Callable[[], None] | None = None
) -> Supplied:
    """Decides the lots. The orders named in `first` go before others of their priority.

    `tick` is called between orders, and may raise to give up.
    """
    draft = Draft(plant)
    lots = Lots(draft)
    FirmWork(draft, lots).book()
    desk, ahead = OrderDesk(draft, lots), {name: i for i, name in enumerate(first)}
    queue = sorted(
        plant.problem.orders,
        key=lambda o: (o.priority, ahead.get(o.name, len(ahead)), o.due, o.release or o.due),
    )
    short = {order.name: order.quantity for order in queue}
    reasons: dict[str, str] = {}
    # What was booked meanwhile may have opened a way, as a setup to change over from does.
    while queue:
        before = len(draft.shipments)
        for order in queue:
            short[order.name], reasons[order.name] = desk.serve(order, short[order.name])
            draft.board.trail.clear()
            if tick:
                tick()
        queue = [
            order for order in queue if short[order.name] > 0 and len(draft.shipments) > before
        ]
    for order in plant.problem.orders:
        if (left := short[order.name]) > 0:
            part = "" if left == order.quantity else f"{plain(left)} of {plain(order.quantity)} of "
            message = f"{part}{order.name} cannot be supplied: {reasons[order.name]}"
            draft.notes.append(Note(FindingKind.UNPLANNED, order.name, message))
    for buffer in plant.problem.buffers:
        keep_safety_stock(draft, lots, buffer)
        draft.board.trail.clear()
    draft.board.crowded = None
    return Supplied(draft.network(), draft.board, {name: q for name, q in short.items() if q > 0})


class OrderDesk:
    def __init__(self, draft: Draft, lots: Lots) -> None:
        self.draft, self.board, self.lots = draft, draft.board, lots
        self.clock = draft.plant.clock
        self._first_claim = 0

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
                if self._ship(order, wanted) > self.clock.down(order.due):
                    self._ship_stock_first(order, wanted, least, mark)
                return ZERO, ""
            except UnavailableError as error:
                self.board.undo(mark)
                reason = str(error)
            if not (part := self._largest_part(order, least, wanted)):
                break
            self._ship(order, part)
            wanted -= part
        return min(wanted, order.quantity), reason

    def _ship_stock_first(self, order: Order, wanted: Decimal, least: Decimal, mark: int) -> None:
        """Splits a late order, if a part of it is in stock and can go on time."""
        due, shipped = self.clock.down(order.due), self.draft.shipments[-1]
        in_stock = self._in_stock(order, max(0, due), shipped)
        part = min(in_stock, wanted - least)
        if part <= 0 or part < least or in_stock >= wanted:
            return
        whole = max(map(self.board.end, shipped.steps))
        self.board.undo(mark)
        try:
            if self._ship(order, part) < whole and self._ship(order, wanted - part) <= whole:
                return
        except UnavailableError:
            pass
        self.board.undo(mark)
        self._ship(order, wanted)

    def _in_stock(self, order: Order, until: int, shipped: Shipment) -> Decimal:
        """How much of the shipment just made came from stock, or from work that exists already."""
        nodes, rates = self.draft.shop.nodes, {Stock(order.item, order.location): ONE}
        if shipped.node is not None:
            node = nodes[shipped.node]
            flows = (self.draft.shop.ways[node.way].materials[i].flow for i in node.materials)
            rates = {stock_of(f): -f.quantity for f in flows if consumes(f) and f.quantity}
        found = dict.fromkeys(rates, ZERO)
        for claim in self.draft.claims[self._first_claim :]:
            stock = Stock(claim.item or "", claim.location)
            if stock in found and (claim.order == order.name or claim.consumer == shipped.node):
                step = None if claim.producer is None else nodes[claim.producer].step
                firm = step is not None and self.draft.shop.steps[step].kind == StepKind.CONFIRMED
                if claim.producer is None or (
                    step is not None and firm and self.board.end(step) <= until
                ):
                    found[stock] += claim.quantity
        return min((rounded_down(found[stock] / rates[stock]) for stock in rates), default=ZERO)

    def _largest_part(self, order: Order, least: Decimal, wanted: Decimal) -> Decimal:
        """By bisection, in whole units where the order is for whole units."""
        unit = (
            ONE
            if wanted == wanted.to_integral_value()
            else max(PRECISION, rounded_down(wanted / 1000))
        )
        low, high, best = max(least, unit), wanted - unit, ZERO
        trial = low
        while low <= high:
            mark = self.board.mark()
            try:
                self._ship(order, trial)
                best, low = trial, trial + unit
            except UnavailableError:
                high = trial - unit
            self.board.undo(mark)
            trial = low + rounded_down((high - low) / 2, unit)
        self.draft.had_choices = True
        return best

    def _ship(self, order: Order, quantity: Decimal) -> int:
        """Supplies one delivery and gives its date."""
        draft, clock = self.draft, self.clock
        self.lots.begin_order()
        self._first_claim = len(draft.claims)
        release = max(0, clock.up(order.release)) if order.release else 0
        last = NEVER if order.max_lateness is None else clock.down(order.due + order.max_lateness)
        need = 0 if draft.plant.settings.objective == Objective.MAKESPAN else clock.down(order.due)
        call = Call(min(need, last), order.name, release, Window(release, end_max=min(last, NEVER)))
        if order.operation is None:
            shipments = [self._from_stock(order, quantity, call)]
        else:
            groups = draft.ways.running(order.operation, None, None)
            spans = self.lots.cover(groups, quantity, call)
            shipments = self._delivered(order, quantity, spans)
        for shipment in shipments:
            self.board.append(draft.shipments, shipment)
        return max(self.board.end(step) for shipment in shipments for step in shipment.steps)

    def _delivered(self, order: Order, quantity: Decimal, spans: list[Span]) -> list[Shipment]:
        least, shipments = least_shipment(order), []
        for span in spans:
            nodes = self.draft.shop.nodes
            nodes[span.node] = nodes[span.node]._replace(delivers=order.name)
            shipments.append(
                Shipment(order.name, min(quantity, span.quantity), span.lasts, span.node)
            )
            quantity -= span.quantity
        if any(shipment.quantity < least for shipment in shipments):
            # Loads below the minimum shipment count as one delivery, when the last is done.
            steps = tuple(step for span in spans for step in span.lasts)
            total = sum((shipment.quantity for shipment in shipments), ZERO)
            return [Shipment(order.name, total, steps, spans[-1].node)]
        return shipments

    def _from_stock(self, order: Order, quantity: Decimal, call: Call) -> Shipment:
        stock = Stock(order.item, order.location)
        portions = self.lots.netting.claim(stock, quantity, call)
        self.lots.flows.record(stock, portions, None, order.name)
        gates = [Gate(a, wish=s.wish, item=order.item) for s, _ in portions for a in s.anchors]
        step = Step(StepKind.SHIPMENT, (), quantity, call.window, order.name, call.release)
        position = self.draft.add_step(step, gates)
        if place(self.board, position, call.need) is None:
            last = self.clock.text(call.window.end_max)
            raise UnavailableError(f"it is not ready by {last}, its maximum lateness")
        return Shipment(order.name, quantity, (position,))


def least_shipment(order: Order) -> Decimal:
    return order.quantity // 10 if order.min_shipment is None else order.min_shipment


def keep_safety_stock(draft: Draft, lots: Lots, buffer: Buffer) -> None:
    """Sets stock aside for each rise of the minimum; the orders have had the first claim."""
    levels = [(0, buffer.minimum)]
    if buffer.minimum_calendar:
        values = draft.plant.calendars.values(buffer.minimum_calendar)
        levels = [(tick, Decimal(str(value))) for tick, value in values]
    stock, kept = Stock(buffer.item, buffer.location), ZERO
    for tick, level in levels:
        if level <= kept or buffer.infinite:
            continue
        lots.begin_order()
        portions = lots.netting.take(stock, level - kept, Call(tick), lambda _: True)
        mark = draft.board.mark()
        if kept + taken(portions) < level:
            try:
                top_up = max(level, buffer.maximum or ZERO) - kept - taken(portions)
                portions += lots.netting.claim(stock, top_up, Call(tick))
            except UnavailableError as error:
                draft.board.undo(mark)
                message = f"{stock} stays below its safety stock of {plain(level)}: {error}"
                draft.notes.append(Note(FindingKind.SAFETY_STOCK, buffer.item, message))
                return
        lots.flows.record(stock, portions, None)
        kept += taken(portions)
