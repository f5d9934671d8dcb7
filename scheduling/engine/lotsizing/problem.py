"""Everything that a lot plan is made from, as frozen data.

Records refer to each other by name. Lots are whole units and times whole minutes.
"""

from collections import Counter
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from enum import StrEnum

from scheduling.engine.errors import InputError

ZERO = Decimal(0)


class Rule(StrEnum):
    """Which changeovers a day is charged for."""

    START = "start"
    COUNTING = "counting"
    CARRYOVER = "carryover"
    SEQUENCE = "sequence"

    @property
    def keeps_setup(self) -> bool:
        """Whether a line's setup survives the night and closed days."""
        return self in (Rule.CARRYOVER, Rule.SEQUENCE)


@dataclass(frozen=True, slots=True, kw_only=True)
class LotSettings:
    rule: Rule = Rule.START
    pattern: bool = False
    """Whether each line runs the same products on every fixed day of the same weekday."""
    pattern_first: bool = True
    """Whether a long flexible search with no warm start first looks for a weekly pattern."""
    time_limit: float = 30.0
    """Seconds from the snapshot's start to the verified plan."""
    workers: int = 0
    """Threads for the search; 0 takes every core, up to eight."""
    seed: int = 0


@dataclass(frozen=True, slots=True, kw_only=True)
class Product:
    """An item at a location. Costs are for one unit, and for one day where it is held."""

    name: str
    demand: tuple[Decimal, ...]
    """For each day of the horizon, as are `receipts` if there are any."""
    receipts: tuple[Decimal, ...] = ()
    stock: Decimal = ZERO
    transport_cost: Decimal = ZERO
    holding_cost: Decimal = ZERO
    shortage_cost: Decimal = ZERO


@dataclass(frozen=True, slots=True, kw_only=True)
class Recipe:
    """How a line makes a product: `units` in `minutes`, so that 140 an hour stays exact."""

    product: str
    setup: str
    units: int
    minutes: int
    operation: str = ""
    units_per_operation: Decimal = Decimal(1)
    lot_minutes: int = 0
    """Taken once on each day on which some of the product is made."""
    minimum: int = 1
    multiple: int = 1
    cost: Decimal = ZERO
    first_day: date = date.min
    last_day: date = date.max


@dataclass(frozen=True, slots=True, kw_only=True)
class Shift:
    """A line's labour on one day. A limit of 0 is a closed day."""

    limit: int
    free: int = 0
    """Minutes that are paid whether or not the line runs."""
    minimum_paid: int = 0
    rate: Decimal = ZERO
    """For each minute paid beyond the free ones."""
    fixed: bool = False
    """Whether the day follows the weekly pattern."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Changeover:
    from_setup: str
    to_setup: str
    minutes: int = 0
    cost: Decimal = ZERO


@dataclass(frozen=True, slots=True, kw_only=True)
class Line:
    name: str
    recipes: tuple[Recipe, ...]
    shifts: tuple[Shift, ...]
    """One for each day of the horizon."""
    startup_minutes: int = 0
    shutdown_minutes: int = 0
    changeover_minutes: int = 0
    changeover_cost: Decimal = ZERO
    setup: str = ""
    """What it is set up for before the first day."""
    matrix: tuple[Changeover, ...] | None = None
    """For the sequence rule. A pair of setups that it lacks is forbidden. Without a matrix every
    pair takes the line's own changeover."""


@dataclass(frozen=True, slots=True, kw_only=True)
class LotProblem:
    days: tuple[date, ...]
    products: tuple[Product, ...]
    lines: tuple[Line, ...]
    settings: LotSettings = field(default_factory=LotSettings)
    warnings: tuple[str, ...] = ()
    """What the data holds that is left out. Each is repeated on the plan."""

    def __post_init__(self) -> None:
        if not self.days or not self.lines:
            raise InputError("Lot sizing needs at least one day and one line.")
        _refuse_repeats("product", [product.name for product in self.products])
        _refuse_repeats("line", [line.name for line in self.lines])
        for product in self.products:
            _check_product(product, len(self.days))
        for line in self.lines:
            _check_line(line, len(self.days), {product.name for product in self.products})


def _refuse_repeats(kind: str, names: list[str]) -> None:
    for name, count in Counter(names).items():
        if count > 1:
            raise InputError(f"The {kind} '{name}' is listed twice.")


def _check_product(product: Product, days: int) -> None:
    if len(product.demand) != days or len(product.receipts) not in (0, days):
        raise InputError(f"Product '{product.name}' needs one figure for each of {days} days.")
    costs = (product.transport_cost, product.holding_cost, product.shortage_cost)
    if min(product.stock, *costs, *product.demand, *product.receipts) < 0:
        raise InputError(f"Product '{product.name}' has a negative quantity or cost.")


def _check_line(line: Line, days: int, products: set[str]) -> None:
    if len(line.shifts) != days:
        raise InputError(f"Line '{line.name}' needs labour hours for each of {days} days.")
    figures: list[Decimal | int] = [line.startup_minutes, line.shutdown_minutes]
    figures += [line.changeover_minutes, line.changeover_cost]
    for shift in line.shifts:
        figures += [shift.limit, shift.free, shift.minimum_paid, shift.rate]
    for change in line.matrix or ():
        figures += [change.minutes, change.cost]
    for recipe in line.recipes:
        figures += [recipe.lot_minutes, recipe.cost]
    if min(figures) < 0:
        raise InputError(f"Line '{line.name}' has a negative time or cost.")
    _refuse_repeats(f"product of line '{line.name}'", [r.product for r in line.recipes])
    for recipe in line.recipes:
        if recipe.product not in products:
            raise InputError(f"Line '{line.name}' makes '{recipe.product}', which is unknown.")
        if min(recipe.units, recipe.minutes, recipe.minimum, recipe.multiple) < 1:
            raise InputError(f"'{recipe.product}' has no rate or lot size on line '{line.name}'.")
