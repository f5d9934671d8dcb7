"""The cost of holding stock."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from decimal import Decimal

from scheduling.engine.instance.materials import amount, batches
from scheduling.engine.instance.plant import Plant
from scheduling.engine.network import Material, Network
from scheduling.engine.schedule.bookings import Booking
from scheduling.engine.schedule.objective import ObjectiveFunction, Score
from scheduling.engine.schedule.retiming import retime
from scheduling.engine.schedule.schedule import Schedule
from scheduling.engine.settings import Objective

HOURS_PER_YEAR = 365 * 24
Change = tuple[str, str | None, int, Decimal]
"""An item, a location, a tick and a quantity."""


def tick_rate(plant: Plant, item: str) -> float:
    """What it costs to hold a unit for a tick."""
    return plant.item_cost(item) * plant.settings.holding_rate * plant.clock.hours / HOURS_PER_YEAR


def holding_cost(plant: Plant, changes: Iterable[Change]) -> float:
    """Of the stock that the plan adds, from when it is made until the item's last use."""
    ledgers: dict[tuple[str, str | None], list[tuple[int, Decimal]]] = defaultdict(list)
    for item, location, tick, quantity in changes:
        if plant.item_cost(item):
            ledgers[item, location].append((tick, quantity))
    cost = 0.0
    for (item, _), ledger in ledgers.items():
        level, since, unit_ticks = 0.0, 0, 0.0
        for tick, quantity in sorted(ledger):
            unit_ticks += max(0.0, level) * (tick - since)
            level, since = level + float(quantity), tick
        cost += unit_ticks * tick_rate(plant, item)
    return cost


def score_as_timed(network: Network, schedule: Schedule, objective: ObjectiveFunction) -> Score:
    """Money depends on when work is done, so it is counted as the plan will have it: retimed."""
    score = objective.score(schedule)
    if objective.kind != Objective.COST:
        return score
    retime(retimed := schedule.copy(), objective)
    holding = holding_cost(schedule.instance.plant, stock_changes(network, retimed))
    return score._replace(main=objective.score(retimed, holding).main)


def node_spans(network: Network, schedule: Schedule) -> list[tuple[int, int]]:
    """Each node's first start and last end."""
    spans: dict[int, tuple[int, int]] = {}
    for position in reversed(range(len(network.nodes))):
        node = network.nodes[position]
        if node.step is not None:
            spans[position] = schedule.start(node.step), schedule.end(node.step)
        if node.parent is not None:
            start, end = spans[position]
            first, last = spans.get(node.parent, (start, end))
            spans[node.parent] = min(start, first), max(end, last)
    return [spans[position] for position in range(len(spans))]


def moves(
    plant: Plant,
    material: Material,
    size: Decimal,
    span: tuple[int, int],
    booking: Booking | None = None,
) -> Iterator[tuple[int, Decimal]]:
    """When a lot of this size moves how much of a material."""
    total, offset = amount(material.flow, size), material.offset(plant.clock)
    for quantity, part, whole in batches(material.flow, total) if total else ():
        tick = booking.part_way(part / whole, total > 0) if booking else span[bool(part)]
        if offset:
            tick = plant.calendars.work_time(material.calendar).shift(tick, offset)
        yield tick, quantity.copy_sign(total)


def stock_changes(network: Network, schedule: Schedule) -> Iterator[Change]:
    plant = schedule.instance.plant
    for node, span in zip(network.nodes, node_spans(network, schedule), strict=True):
        alternative = network.ways[node.alternative]
        for material in (alternative.materials[index] for index in node.materials):
            own = node.step is not None and material.level == len(alternative.path) - 1
            for each in schedule.bookings[node.step or 0] if own else (None,):
                size = each.output if each and each.runs else node.quantity
                for move in moves(plant, material, size, span, each):
                    yield material.flow.item, material.flow.location, *move
    orders = {order.name: order for order in plant.problem.orders}
    for name, quantity, steps, delivery in network.shipments:
        if delivery is None:
            yield orders[name].item, orders[name].location, max(map(schedule.end, steps)), -quantity
