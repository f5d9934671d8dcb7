"""The order in which a solution's lots and needs enter and leave each inventory.

Exits are in order of time, and entries in the order in which they are first drawn on. First in,
first out then gives each need supplies that are no later than those it had.
"""

from collections.abc import Iterable, Mapping
from math import inf

from scheduling.engine.instance.materials import Stock
from scheduling.engine.search.local.importing import Importer
from scheduling.engine.search.local.state import LotTransfer, SearchInventory, SearchLot

Draws = dict[tuple[SearchLot | None, SearchInventory], float]
"""When a lot first draws on an inventory, or is first drawn on there."""


def time_of(transfer: LotTransfer) -> int:
    """In the kept solution."""
    point = transfer.point
    at_end = point.share == 1 if point else transfer.entering
    ticks = [task.kept_end if at_end else task.kept_start for task in transfer.tasks]
    tick = max(ticks) if transfer.entering else min(ticks)
    return point.calendar.shift(tick, point.offset) if point and point.offset else tick


def fill_inventories(
    importer: Importer,
    lots: Iterable[SearchLot],
    orders: Mapping[str, LotTransfer],
    safety: Iterable[LotTransfer],
) -> None:
    ends = {
        each.order: max(map(importer.schedule.end, each.steps))
        for each in importer.solution.objective.promises
    }
    shipping = {name: max(ends.get(name, 0), taking.need) for name, taking in orders.items()}
    turns: dict[LotTransfer, float] = dict.fromkeys(safety, inf)
    turns |= {orders[name]: tick for name, tick in shipping.items()}
    entries = []
    for lot in lots:
        for transfer in (each for each in lot.transfers if each.amount and each.tasks):
            if transfer.entering:
                entries.append(transfer)
                continue
            turns[transfer] = tick = time_of(transfer)
            if not lot.proposed:
                transfer.need, transfer.release = max(0, tick), 0
    for taking in sorted((t for t in turns if t.amount), key=lambda t: (turns[t], t.need)):
        taking.inventory.exits.append(taking)
    drawn = first_draws(importer, turns, shipping)
    for entry in sorted(entries, key=lambda t: (drawn.get((t.lot, t.inventory), inf), time_of(t))):
        entry.inventory.entries.append(entry)


def first_draws(
    importer: Importer, turns: Mapping[LotTransfer, float], shipping: Mapping[str, int]
) -> Draws:
    """When each lot's output is first drawn on, by the solution's pegs."""
    records, inventories = importer.records, importer.assembler.inventories
    drawing: Draws = {}
    for taking, tick in turns.items():
        key = taking.lot, taking.inventory
        drawing[key] = min(tick, drawing.get(key, inf))
    drawn: Draws = {}
    for item, location, _, producer, consumer, order, batch in importer.network.claims:
        if item and producer is not None:
            inventory = inventories[Stock(item, location, batch)]
            if consumer is None:
                tick = shipping[order] if order else inf
            else:
                tick = drawing.get((records[consumer][0].lot, inventory), inf)
            key = records[producer][0].lot, inventory
            drawn[key] = min(tick, drawn.get(key, inf))
    return drawn


def set_shipping_rules(inventory: SearchInventory) -> None:
    """Orders ship whole from cycles and from a stock that starts below zero."""
    if inventory.owed or any(task.runs for entry in inventory.entries for task in entry.tasks):
        for taking in inventory.exits:
            if taking.terms:
                taking.terms.least_part = inf
    if inventory.exits and all(taking.excused for taking in inventory.exits):
        inventory.owed = 0.0
