"""Lot sizes, and how far needs may be merged and divided."""

from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from fractions import Fraction
from math import ceil, lcm
from typing import NamedTuple

from scheduling.engine.instance.materials import plain
from scheduling.engine.instance.plant import Plant
from scheduling.engine.network import Alternative
from scheduling.engine.problem import ONE, OperationType, OrderKind
from scheduling.engine.settings import Objective
from scheduling.engine.supply.errors import UnavailableError
from scheduling.engine.time.clock import NEVER

PRECISION = Decimal("0.000001")
DUST = Decimal("1e-12")
"""What a division leaves below this is no reason to round up."""


def rounded_up(quantity: Decimal, multiple: Decimal = PRECISION) -> Decimal:
    if multiple is PRECISION and quantity == quantity.to_integral_value():
        return quantity
    return (quantity / multiple).to_integral_value(ROUND_CEILING) * multiple


def rounded_down(quantity: Decimal, multiple: Decimal = PRECISION) -> Decimal:
    return (quantity / multiple).to_integral_value(ROUND_FLOOR) * multiple


def common_multiple(one: Decimal | None, other: Decimal | None) -> Decimal | None:
    if not one or not other:
        return one or other
    scale = lcm(Fraction(one).denominator, Fraction(other).denominator)
    return Decimal(lcm(int(one * scale), int(other * scale))) / scale


class Limits(NamedTuple):
    minimum: Decimal
    multiple: Decimal | None
    maximum: Decimal | None

    def smallest(self) -> Decimal:
        size = rounded_up(self.minimum, self.multiple or PRECISION)
        return size if size > 0 else self.multiple or PRECISION

    def largest(self) -> Decimal | None:
        if self.maximum is None or not (self.multiple or self.maximum % 1):
            return self.maximum
        return rounded_down(self.maximum, self.multiple or PRECISION)

    def cover(self, wanted: Decimal, operation: str) -> tuple[int, Decimal]:
        """The fewest lots that make this quantity, and the least that they add up to."""
        smallest, largest = self.smallest(), self.largest()
        if largest is not None and largest < smallest:
            raise UnavailableError(
                f"no lot size of {operation} is at least {plain(self.minimum)} and within its "
                "multiple, its maximum and its resources' capacity for a period"
            )
        if wanted <= 0 and self.minimum <= 0:
            wanted = min(ONE, largest or ONE)
        total = rounded_up(wanted, self.multiple or PRECISION)
        count = max(1, ceil(total / largest)) if largest else 1
        return count, max(total, count * smallest)

    def lot(self, wanted: Decimal, operation: str) -> Decimal:
        """The size of the next lot: full, or an even share if the last would be too small."""
        (count, total), largest = self.cover(wanted, operation), self.largest()
        if count == 1 or largest is None:
            return total
        smallest = self.smallest()
        if total - (count - 1) * largest >= smallest:
            return largest
        share = total / count
        size = rounded_up(share, self.multiple or (PRECISION if total % 1 else ONE))
        fits = size <= largest and total - size >= (count - 1) * smallest
        return size if fits else rounded_up(share)

    def allow(self, size: Decimal) -> bool:
        too_big = self.maximum is not None and size > self.maximum
        return size >= self.minimum and not too_big and not (self.multiple and size % self.multiple)


def window_of(plant: Plant, alternative: Alternative) -> int:
    """How many ticks apart two needs may be and still share a lot of this alternative.

    Of the operations on the alternative's path, the innermost that states a window counts.
    """
    if alternative.kind != OrderKind.MANUFACTURING:
        source = alternative.source
        return (
            0 if source is None else plant.clock.ticks(plant.problem.sources[source].batch_window)
        )
    for name in reversed(alternative.path):
        if (window := plant.operations[name].batch_window) is not None:
            return plant.clock.ticks(window)
    if plant.settings.objective == Objective.COST:
        return NEVER
    return plant.clock.ticks(plant.settings.batch_window)


def is_divisible(plant: Plant, alternative: Alternative) -> bool:
    """Whether a need may be divided further than the size maximum forces.

    Any operation on the alternative's path may forbid it, and so may any step of a routing.
    """
    pending = list(alternative.path) if alternative.kind == OrderKind.MANUFACTURING else []
    seen = set(pending)
    while pending:
        operation = plant.operations.get(pending.pop())
        if operation and not operation.divisible:
            return False
        if operation and operation.type == OperationType.ROUTING:
            steps = {row.operation for row in operation.suboperations} - seen
            pending += steps
            seen |= steps
    return True
