"""The part of a schedule that one model may change."""

from dataclasses import dataclass
from enum import Enum, auto

from scheduling.engine.lotsizing.problem import LotProblem


class Precision(Enum):
    PATTERN = auto()
    """Only the weekly pattern is whole; all else is a linear relaxation."""
    SETUPS = auto()
    """Setups are whole, quantities and paid minutes are not."""
    EXACT = auto()
    """Units that share a rate have a whole total each day. What remains is a network flow, so
    this has the problem's own optimum at a fraction of its integer variables."""
    UNITS = auto()
    """Every lot is whole."""


@dataclass(frozen=True, slots=True, kw_only=True)
class LotScope:
    days: range
    """Quantities may change on these days. Unless they reach the horizon's end, the last of them
    is not one of `setup_days`: it joins the window to the days that follow."""
    setup_days: frozenset[int] = frozenset()
    """On these, products may also go on and off, and change places."""
    products: frozenset[str] | None = None
    """Those that may go on and off; `None` is all."""
    lines: frozenset[str] | None = None
    """Those that may change at all; `None` is all."""
    precision: Precision = Precision.EXACT

    def frees(self, product: str, day: int) -> bool:
        return day in self.setup_days and (self.products is None or product in self.products)


def everything(problem: LotProblem, precision: Precision = Precision.EXACT) -> LotScope:
    days = range(len(problem.days))
    return LotScope(days=days, setup_days=frozenset(days), precision=precision)
