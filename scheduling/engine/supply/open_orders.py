"""Manufacturing, purchase and distribution orders as they were given."""

from collections import defaultdict
from dataclasses import replace
from decimal import Decimal

from scheduling.engine.instance.materials import Stock
from scheduling.engine.network import ANY_TIME
from scheduling.engine.problem import OpenOrder, OrderKind, OrderStatus
from scheduling.engine.supply.alternatives import Alternatives, Group, receipt_alternative

Dates = tuple[int | None, int | None]
"""A start and an end, of which one may be unknown. Either may lie before now."""


def left_of(order: OpenOrder) -> Decimal:
    return order.quantity - (0 if order.status == OrderStatus.COMPLETED else order.completed)


class OpenOrders:
    def __init__(self, alternatives: Alternatives) -> None:
        self.alternatives, self.plant = alternatives, alternatives.plant
        given = [o for o in self.plant.problem.open_orders if o.status != OrderStatus.PROPOSED]
        references = {order.reference for order in given}
        self.roots = [o for o in given if o.owner not in references and left_of(o) > 0]
        self._steps: dict[str | None, dict[str | None, OpenOrder]] = defaultdict(dict)
        for order in given:
            self._steps[order.owner][order.operation] = order

    def steps_of(self, order: OpenOrder) -> dict[str | None, OpenOrder]:
        """By operation."""
        return self._steps.get(order.reference, {}) if order.operation else {}

    def dates(self, order: OpenOrder) -> Dates:
        if order.status == OrderStatus.COMPLETED:
            return 0, 0
        up = self.plant.clock.up
        return up(order.start) if order.start else None, up(order.end) if order.end else None

    def why_fixed(self, order: OpenOrder) -> str | None:
        """What keeps an approved order from being moved."""
        if order.kind != OrderKind.MANUFACTURING:
            return "no row gives its lead time" if self._source(order) is None else None
        steps = self.steps_of(order).values()
        if any(step.status != OrderStatus.APPROVED or step.completed for step in steps):
            return "one of its steps is confirmed or begun"
        return None

    def groups(self, order: OpenOrder) -> list[Group]:
        known = self.alternatives
        if order.kind == OrderKind.MANUFACTURING:
            return known.alone(order.operation or "")
        stock, source = Stock(order.item or "", order.location), self._source(order)
        if source is None or order.status == OrderStatus.COMPLETED:
            return [(known.add(receipt_alternative(stock, order.supplier, order.origin)),)]
        return [(known.add(replace(known.source_alternative(source, stock), window=ANY_TIME)),)]

    def _source(self, order: OpenOrder) -> int | None:
        sources = self.plant.problem.sources
        listed = self.alternatives.sources(Stock(order.item or "", order.location))
        terms = (None, order.origin) if order.origin else (order.supplier, None)
        return next((i for i in listed if (sources[i].supplier, sources[i].origin) == terms), None)
