"""Lot sizes."""

from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from fractions import Fraction
from math import lcm
from typing import NamedTuple

from scheduling.engine.instance.materials import plain
from scheduling.engine.problem import ONE
from scheduling.engine.supply.errors import UnavailableError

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

    def lot(self, wanted: Decimal, operation: str) -> Decimal:
        """The size of the next lot towards this quantity."""
        multiple = self.multiple or PRECISION
        size = rounded_up(max(wanted, self.minimum), multiple)
        if size <= 0:
            size = self.multiple or ONE
        if self.maximum is not None and size > self.maximum:
            size = rounded_down(self.maximum, multiple)
        if size <= 0 or size < self.minimum:
            raise UnavailableError(
                f"no lot size of {operation} is at least {plain(self.minimum)} and within its "
                "multiple, its maximum and its resources' capacity for a period"
            )
        return size

    def allow(self, size: Decimal) -> bool:
        too_big = self.maximum is not None and size > self.maximum
        return size >= self.minimum and not too_big and not (self.multiple and size % self.multiple)
