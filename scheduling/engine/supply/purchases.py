"""Adding a requirement to a purchase or a transfer that is proposed for nearly the same date."""

from collections import defaultdict
from decimal import Decimal
from functools import cache

from scheduling.engine.instance.materials import stock_of
from scheduling.engine.network import Anchor
from scheduling.engine.schedule.bookings import Placement
from scheduling.engine.schedule.fitting import blank
from scheduling.engine.supply.draft import Draft, Requirement, Span
from scheduling.engine.supply.errors import UnavailableError
from scheduling.engine.supply.flows import Flows, Usage
from scheduling.engine.supply.ledger import Supply
from scheduling.engine.supply.sizes import PRECISION, Limits, rounded_up, window_of


class Purchases:
    def __init__(self, draft: Draft, flows: Flows) -> None:
        self.draft, self.instance, self.schedule, self.flows = (
            draft,
            draft.instance,
            draft.schedule,
            flows,
        )
        self._window = cache(self._merging_window)
        self._proposed: dict[tuple[int, int, str], list[tuple[int, Span]]] = defaultdict(list)

    def _merging_window(self, alternative: int) -> int:
        """0 for what is never merged: only what loads nothing can grow in place."""
        position, plant = self.instance.ways[alternative].source, self.draft.plant
        if position is None or plant.problem.sources[position].resource:
            return 0
        return window_of(plant, self.instance.ways[alternative])

    def remember(self, alternative: int, span: Span, requirement: Requirement) -> None:
        if self._window(alternative):
            self.schedule.append(
                self._proposed[alternative, requirement.release, requirement.batch],
                (max(requirement.need, span.ready), span),
            )

    def enlarge(
        self, alternative: int, limits: Limits, wanted: Decimal, requirement: Requirement
    ) -> Span | None:
        key = alternative, requirement.release, requirement.batch
        for need, span in reversed(self._proposed.get(key, ())):
            if abs(max(requirement.need, span.ready) - need) > self._window(alternative):
                continue
            more = rounded_up(wanted, limits.multiple or PRECISION)
            total = self.instance.nodes[span.node].quantity + more
            if limits.allow(total):
                if not self._is_at_the_origin(
                    alternative, span, more, requirement._replace(need=need)
                ):
                    return None
                self._resize(span, total)
                return self._offer(alternative, span, more, requirement)
        return None

    def _is_at_the_origin(
        self, alternative: int, span: Span, more: Decimal, requirement: Requirement
    ) -> bool:
        """Allocates what a transfer is to take along, if that is there before it leaves."""
        usage, step, mark = (
            Usage(span.node, self.instance.ways[alternative], more),
            span.steps[0],
            self.schedule.mark(),
        )
        (booking,) = self.schedule.bookings[step]
        leaving = requirement._replace(
            need=booking.mode.time.subtract(requirement.need, booking.work)
        )
        try:
            gates = self.flows.consume(
                usage, self.instance.nodes[span.node].materials, leaving
            ).gates
        except UnavailableError:
            self.schedule.undo(mark)
            return False
        # What was made after the transfer was proposed could in turn be waiting for it.
        if any(g.before.step >= step or self.schedule.slack(g.link(step)) < 0 for g in gates):
            self.schedule.undo(mark)
            return False
        self.draft.link(step, gates)
        return True

    def _resize(self, span: Span, total: Decimal) -> None:
        instance, step = self.instance, span.steps[0]
        self.schedule.replace(
            instance.nodes, span.node, instance.nodes[span.node]._replace(quantity=total)
        )
        self.schedule.replace(instance.steps, step, instance.steps[step]._replace(quantity=total))
        (old,) = self.schedule.bookings[step]
        self.schedule.lift(old)
        larger = blank(Placement, instance, step, old.mode)
        larger.start, larger.end = old.start, old.end
        self.schedule.add(larger)

    def _offer(self, alternative: int, span: Span, more: Decimal, requirement: Requirement) -> Span:
        receipt = self.instance.ways[alternative].materials[0]
        supply = Supply(
            free=more,
            ready=span.ready,
            anchors=(Anchor(span.steps[0], offset=receipt.offset(self.draft.plant.clock)),),
            node=span.node,
            soft_lag=span.soft_lag,
            cause=requirement.cause,
            need=requirement.need,
        )
        stock = stock_of(self.draft.plant, receipt.flow, requirement.batch)
        self.draft.ledger.offer(stock, supply)
        return span._replace(quantity=more, made={stock: more})
