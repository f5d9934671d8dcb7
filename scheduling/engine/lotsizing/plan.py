"""A finished lot plan, as frozen data."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from scheduling.engine.lotsizing.problem import ZERO, Rule
from scheduling.engine.plan import Finding, Status


@dataclass(frozen=True, slots=True)
class Lot:
    """A product that is on. With no quantity it is only kept on, or set up for a later day."""

    product: str
    quantity: int


@dataclass(frozen=True, slots=True, kw_only=True)
class LineDay:
    """A day on which a line is open."""

    line: str
    day: date
    lots: tuple[Lot, ...]
    """In running order."""
    changeovers: int
    """As the rule charges them; `minutes` includes these."""
    minutes: int
    paid_minutes: int
    physical_changeovers: int
    """As the shop floor would do them; `physical_minutes` includes these instead."""
    physical_minutes: int


@dataclass(frozen=True, slots=True, kw_only=True)
class Stock:
    """A product's figures for each day of the horizon."""

    product: str
    closing: tuple[Decimal, ...]
    short: tuple[Decimal, ...]


@dataclass(frozen=True, slots=True, kw_only=True)
class Costs:
    production: Decimal = ZERO
    transport: Decimal = ZERO
    holding: Decimal = ZERO
    shortage: Decimal = ZERO
    labour: Decimal = ZERO
    changeover: Decimal = ZERO
    total: Decimal = ZERO


@dataclass(frozen=True, slots=True, kw_only=True)
class ModelSize:
    """Of the mixed-integer model of the whole horizon."""

    variables: int
    integers: int
    constraints: int


@dataclass(frozen=True, slots=True, kw_only=True)
class Effort:
    """How the plan was found."""

    seconds: float = 0.0
    first_plan_seconds: float = 0.0
    best_plan_seconds: float = 0.0
    first_cost: float = 0.0
    """Of the plan that the search started from."""
    warm_start: bool = False
    """Whether that was an earlier plan, rather than one built afresh."""
    model: ModelSize | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class LotPlan:
    status: Status
    rule: Rule
    pattern: bool
    days: tuple[date, ...]
    line_days: tuple[LineDay, ...]
    stocks: tuple[Stock, ...]
    costs: Costs
    bound: float | None = None
    """No plan under the same rule and mode costs less."""
    effort: Effort = Effort()
    problems: tuple[Finding, ...] = ()

    @property
    def changeovers(self) -> int:
        return sum(day.changeovers for day in self.line_days)

    @property
    def physical_changeovers(self) -> int:
        return sum(day.physical_changeovers for day in self.line_days)

    @property
    def gap(self) -> float | None:
        """From the bound to the cost, as a share of the cost."""
        if self.bound is None:
            return None
        return max(0.0, 1 - self.bound / float(self.costs.total)) if self.costs.total else 0.0
