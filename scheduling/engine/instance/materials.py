"""How much of a material an execution moves, and at which points of its work."""

from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from scheduling.engine.problem import ZERO, Flow, FlowType

MOST_BATCHES = 50


class Stock(NamedTuple):
    item: str
    location: str | None

    def __str__(self) -> str:
        return f"{self.item} at {self.location}" if self.location else self.item


class Batch(NamedTuple):
    """Moved when `part / whole` of the work is done."""

    quantity: Decimal
    part: int
    whole: int


def stock_of(flow: Flow) -> Stock:
    return Stock(flow.item, flow.location)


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
