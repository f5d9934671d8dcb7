"""Adding a requirement to a purchase or a transfer that is proposed for nearly the same date."""

from collections import defaultdict
from decimal import Decimal

from scheduling.engine.materials import stock_of
from scheduling.engine.network import Anchor
from scheduling.engine.search.bookings import Booking, Fit
from scheduling.engine.supply.draft import Call, Draft, Span
from scheduling.engine.supply.errors import UnavailableError
from scheduling.engine.supply.flows import Flows, Usage
from scheduling.engine.supply.ledger import Supply
from scheduling.engine.supply.sizes import PRECISION, Limits, rounded_up


class Purchases:
    def __init__(self, draft: Draft, flows: Flows) -> None:
        self.draft, self.shop, self.board, self.flows = draft, draft.shop, draft.board, flows
        self._proposed: dict[tuple[int, int], list[tuple[int, Span]]] = defaultdict(list)

    def _window(self, way: int) -> int:
        """0 for what is never merged: only what loads nothing can grow in place."""
        position, plant = self.shop.ways[way].source, self.draft.plant
        if position is None or plant.problem.sources[position].resource:
            return 0
        return plant.clock.ticks(plant.problem.sources[position].batch_window)

    def remember(self, way: int, span: Span, call: Call) -> None:
        if self._window(way):
            self.board.append(self._proposed[way, call.release], (max(call.need, span.ready), span))

    def enlarge(self, way: int, limits: Limits, wanted: Decimal, call: Call) -> Span | None:
        for need, span in reversed(self._proposed.get((way, call.release), ())):
            if abs(max(call.need, span.ready) - need) > self._window(way):
                continue
            more = rounded_up(wanted, limits.multiple or PRECISION)
            total = self.shop.nodes[span.node].quantity + more
            if limits.allow(total):
                if not self._is_at_the_origin(way, span, more, call._replace(need=need)):
                    return None
                self._resize(span, total)
                return self._offer(way, span, more, call)
        return None

    def _is_at_the_origin(self, way: int, span: Span, more: Decimal, call: Call) -> bool:
        """Claims what a transfer is to take along, if that is there before it leaves."""
        usage, step, mark = (
            Usage(span.node, self.shop.ways[way], more),
            span.steps[0],
            self.board.mark(),
        )
        (booking,) = self.board.bookings[step]
        leaving = call._replace(need=booking.mode.time.subtract(call.need, booking.mode.work))
        try:
            gates = self.flows.consume(usage, self.shop.nodes[span.node].materials, leaving).gates
        except UnavailableError:
            self.board.undo(mark)
            return False
        # What was made after the transfer was proposed could in turn be waiting for it.
        if any(g.before.step >= step or self.board.slack(g.link(step)) < 0 for g in gates):
            self.board.undo(mark)
            return False
        self.draft.link(step, gates)
        return True

    def _resize(self, span: Span, total: Decimal) -> None:
        shop, step = self.shop, span.steps[0]
        modes = shop.catalog.modes(shop.steps[step].ways, total)
        self.board.replace(shop.nodes, span.node, shop.nodes[span.node]._replace(quantity=total))
        self.board.replace(shop.steps, step, shop.steps[step]._replace(quantity=total))
        self.board.replace(shop.modes, step, modes)
        (old,) = self.board.bookings[step]
        self.board.lift(old)
        self.board.book(Fit(Booking(step, modes[0], old.start, old.end)))

    def _offer(self, way: int, span: Span, more: Decimal, call: Call) -> Span:
        receipt = self.shop.ways[way].materials[0]
        supply = Supply(
            free=more,
            ready=span.ready,
            anchors=(Anchor(span.steps[0], offset=receipt.offset(self.draft.plant.clock)),),
            node=span.node,
            wish=span.wish,
            cause=call.cause,
            need=call.need,
        )
        self.draft.ledger.offer(stock_of(receipt.flow), supply)
        return span._replace(quantity=more, made={stock_of(receipt.flow): more})
