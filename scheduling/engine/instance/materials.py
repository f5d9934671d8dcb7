"""How much of a material an execution moves, and at which points of its work."""

from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from scheduling.engine.instance.plant import Plant
from scheduling.engine.problem import ZERO, Buffer, Flow, FlowType

MOST_BATCHES = 50


class Stock(NamedTuple):
    item: str
    location: str | None
    batch: str = ""
    """Blank unless the item is made to order."""

    def __str__(self) -> str:
        name = f"{self.item} (batch {self.batch})" if self.batch else self.item
        return f"{name} at {self.location}" if self.location else name


class Batch(NamedTuple):
    """Moved when `part / whole` of the work is done."""

    quantity: Decimal
    part: int
    whole: int


def stock_at(plant: Plant, item: str, location: str | None, batch: str) -> Stock:
    """The batch counts only for an item that is made to order."""
    kept_apart = batch and item in plant.items and plant.items[item].make_to_order
    return Stock(item, location, batch if kept_apart else "")


def stock_of(plant: Plant, flow: Flow, batch: str) -> Stock:
    """The stock that a flow moves, for a node of this batch."""
    return stock_at(plant, flow.item, flow.location, batch)


def buffers_by_stock(plant: Plant) -> dict[Stock, Buffer]:
    """Rows for one stock add up what they have on hand. The first with a safety stock sets it."""
    found: dict[Stock, Buffer] = {}
    for buffer in plant.problem.buffers:
        stock = stock_at(plant, buffer.item, buffer.location, buffer.batch)
        if other := found.get(stock):
            terms = other if other.minimum or other.minimum_calendar else buffer
            found[stock] = replace(terms, onhand=other.onhand + buffer.onhand)
        else:
            found[stock] = buffer
    return found


def amount(flow: Flow, quantity: Decimal) -> Decimal:
    """Negative for consumption."""
    return flow.fixed + flow.quantity * quantity


def consumes(flow: Flow) -> bool:
    return (flow.quantity or flow.fixed) < 0


def at_start(flow: Flow) -> bool:
    return consumes(flow) if flow.type == FlowType.TRANSFER_BATCH else flow.type == FlowType.START


def batches(flow: Flow, total: Decimal) -> list[Batch]:
    """The quantities are positive, whichever way the material goes."""
    whole = abs(total)
    if flow.type != FlowType.TRANSFER_BATCH or not flow.transfer_batch or not whole:
        return [Batch(whole, 0 if at_start(flow) else 1, 1)]
    size, done, found = max(flow.transfer_batch, whole / MOST_BATCHES), ZERO, []
    while done < whole:
        quantity = min(size, whole - done)
        share = Fraction(done if total < 0 else done + quantity) / Fraction(whole)
        found.append(Batch(quantity, share.numerator, share.denominator))
        done += quantity
    return found


def plain(quantity: Decimal) -> str:
    """A quantity as a message shows it."""
    return f"{quantity.normalize():,f}"
