"""Which orders each lot serves, and what goes from lot to lot."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from decimal import Decimal

from scheduling.engine.network import Network
from scheduling.engine.plan import Peg

Shares = list[tuple[str | None, Decimal]]


def roots(network: Network) -> list[int]:
    """For each node, the one at the top of its tree."""
    found: list[int] = []
    for position, node in enumerate(network.nodes):
        found.append(position if node.parent is None else found[node.parent])
    return found


def orders_served(network: Network) -> list[tuple[str, ...]]:
    """By node."""
    root = roots(network)
    suppliers: dict[int, set[int]] = defaultdict(set)
    entries: dict[str, list[int]] = defaultdict(list)
    for peg in network.claims:
        if peg.producer is not None and peg.consumer is not None:
            suppliers[root[peg.consumer]].add(root[peg.producer])
        elif peg.producer is not None and peg.order:
            entries[peg.order].append(root[peg.producer])
    for position, node in enumerate(network.nodes):
        step = None if node.step is None else network.steps[node.step]
        if order := node.delivers or (step.cause if step and step.running is not None else None):
            entries[order].append(position)
    served: dict[int, list[str]] = defaultdict(list)
    for order, pending in entries.items():
        while pending:
            if order not in served[top := pending.pop()][-1:]:
                served[top].append(order)
                pending.extend(suppliers.get(top, ()))
    by_root = {top: tuple(orders) for top, orders in served.items()}
    return [by_root.get(top, ()) for top in root]


def pegs(network: Network, lots: Mapping[int, Shares]) -> tuple[Peg, ...]:
    """`lots` gives each node's lot or, for a campaign, its cycles' lots with their yields."""
    totals: dict[tuple[str | None, ...], Decimal] = defaultdict(Decimal)
    for item, location, quantity, producer, consumer, order, _ in network.claims:
        for source, part in spread(quantity, [] if producer is None else lots[producer]):
            for target, rest in spread(part, [] if consumer is None else lots[consumer]):
                totals[item, location, source, target, order] += rest
    return tuple(
        Peg(
            item=item,
            location=place,
            quantity=quantity,
            producer=source,
            consumer=target,
            order=order,
        )
        for (item, place, source, target, order), quantity in totals.items()
    )


def spread(quantity: Decimal, shares: Shares) -> Iterator[tuple[str | None, Decimal]]:
    """In proportion, with the rounding on the last."""
    whole, left = sum(weight for _, weight in shares), quantity
    for lot, weight in shares[:-1]:
        part = (quantity * weight / whole).quantize(Decimal("0.000001"))
        left -= part
        yield lot, part
    yield shares[-1][0] if shares else None, left
