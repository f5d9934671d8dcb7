"""Adding a requirement to a purchase that is proposed for nearly the same date."""

from collections import defaultdict
from decimal import Decimal

from scheduling.engine.materials import stock_of
from scheduling.engine.network import Anchor
from scheduling.engine.problem import OrderKind
from scheduling.engine.search.bookings import Booking, Fit
from scheduling.engine.supply.draft import Call, Draft, Span
from scheduling.engine.supply.ledger import Supply
from scheduling.engine.supply.sizes import PRECISION, Limits, rounded_up


class Purchases:
    def __init__(self, draft: Draft) -> None:
        self.draft, self.shop, self.board = draft, draft.shop, draft.board
        self._proposed: dict[tuple[int, int], list[tuple[int, Span]]] = defaultdict(list)

    def _window(self, position: int) -> int:
        """0 for what is never merged: only a purchase that loads nothing can grow in place."""
        way, plant = self.shop.ways[position], self.draft.plant
        if way.kind != OrderKind.PURCHASE or way.source is None:
            return 0
        source = plant.problem.sources[way.source]
        return 0 if source.resource else plant.clock.ticks(source.batch_window)

    def remember(self, way: int, span: Span, call: Call) -> None:
        if self._window(way):
            self.board.append(self._proposed[way, call.release], (max(call.need, span.ready), span))

    def enlarge(self, way: int, limits: Limits, wanted: Decimal, call: Call) -> Span | None:
        for need, span in reversed(self._proposed.get((way, call.release), ())):
            more = rounded_up(wanted, limits.multiple or PRECISION)
            total = self.shop.nodes[span.node].quantity + more
            if abs(max(call.need, span.ready) - need) <= self._window(way) and limits.allow(total):
                self._resize(span, total)
                material = self.shop.ways[way].materials[0]
                good, anchor = stock_of(material.flow), Anchor(span.steps[0])
                supply = Supply(
                    free=more,
                    ready=span.ready,
                    anchors=(anchor._replace(offset=material.offset(self.draft.plant.clock)),),
                    node=span.node,
                    wish=span.wish,
                    cause=call.cause,
                    need=call.need,
                )
                self.draft.ledger.offer(good, supply)
                return span._replace(quantity=more, made={good: more})
        return None

    def _resize(self, span: Span, total: Decimal) -> None:
        shop, step = self.shop, span.steps[0]
        modes = shop.catalog.modes(shop.steps[step].ways, total)
        self.board.replace(shop.nodes, span.node, shop.nodes[span.node]._replace(quantity=total))
        self.board.replace(shop.steps, step, shop.steps[step]._replace(quantity=total))
        self.board.replace(shop.modes, step, modes)
        (old,) = self.board.bookings[step]
        self.board.lift(old)
        self.board.book(Fit(Booking(step, modes[0], old.start, old.end)))
