"""A lot plan arranged for its pages: the grid, the charts' series and the figures to compare."""

from dataclasses import asdict, dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from scheduling.engine.lotsizing.plan import LineDay, LotPlan
from scheduling.engine.lotsizing.problem import ZERO, Line, LotProblem, Shift
from scheduling.engine.plan import FindingKind


@dataclass(frozen=True, slots=True)
class Cell:
    """A product on a line's day. With no position it is not on."""

    shift: Shift
    quantity: int = 0
    position: int | None = None


@dataclass(frozen=True, slots=True)
class Column:
    day: date
    shift: Shift
    worked: LineDay | None

    @property
    def hours(self) -> float | None:
        return self.worked.minutes / 60 if self.worked else None

    @property
    def overflows(self) -> bool:
        return self.worked is not None and self.worked.physical_minutes > self.shift.limit

    def cell(self, product: str) -> Cell:
        for position, lot in enumerate(self.worked.lots if self.worked else (), 1):
            if lot.product == product:
                return Cell(self.shift, lot.quantity, position)
        return Cell(self.shift)


def _columns(line: Line, plan: LotPlan) -> list[Column]:
    worked = {each.day: each for each in plan.line_days if each.line == line.name}
    return [
        Column(day, shift, worked.get(day))
        for day, shift in zip(plan.days, line.shifts, strict=True)
    ]


def grid(problem: LotProblem, plan: LotPlan, shown: slice) -> list[dict[str, Any]]:
    """For each line, a row of cells for each product that is on during the days shown."""
    lines = []
    for line in problem.lines:
        columns = _columns(line, plan)[shown]
        on = {lot.product for column in columns if column.worked for lot in column.worked.lots}
        rows = [(product, [column.cell(product) for column in columns]) for product in sorted(on)]
        lines.append({"name": line.name, "columns": columns, "rows": rows})
    return lines


def shortages(plan: LotPlan, shown: slice) -> list[tuple[str, tuple[Decimal, ...]]]:
    return [(stock.product, stock.short[shown]) for stock in plan.stocks if any(stock.short[shown])]


def costs(plan: LotPlan) -> list[tuple[str, Decimal, float]]:
    """Each kind, with its amount and its share of the total."""
    kinds = asdict(plan.costs)
    total = kinds.pop("total")
    return [(kind, cost, float(cost / total) if total else 0.0) for kind, cost in kinds.items()]


def figures(problem: LotProblem, plan: LotPlan) -> dict[str, Any]:
    demand = sum((sum(product.demand) for product in problem.products), ZERO)
    short = sum((sum(stock.short) for stock in plan.stocks), ZERO)
    lots = [lot for worked in plan.line_days for lot in worked.lots]
    return {
        "short": short,
        "served_percent": 100 - 100 * short / demand if demand else None,
        "lots": sum(lot.quantity > 0 for lot in lots),
        "empty_lots": sum(lot.quantity == 0 for lot in lots),
        "open_days": len(plan.line_days),
        "paid_hours": sum(worked.paid_minutes for worked in plan.line_days) / 60,
        "overflows": sum(each.kind is FindingKind.CLASH for each in plan.problems),
        "gap_percent": None if plan.gap is None else 100 * plan.gap,
    }


def charts(problem: LotProblem, plan: LotPlan) -> dict[str, Any]:
    return {
        "days": [f"{day:%a} {day.day} {day:%b}" for day in plan.days],
        "products": [
            {
                "name": product.name,
                "closing": [float(level) for level in stock.closing],
                "demand": [float(units) for units in product.demand],
                "short": [float(units) for units in stock.short],
            }
            for product, stock in zip(problem.products, plan.stocks, strict=True)
        ],
        "lines": [[_hours(column) for column in _columns(line, plan)] for line in problem.lines],
    }


def _hours(column: Column) -> dict[str, float]:
    worked, shift = column.worked, column.shift
    minutes = worked.minutes if worked else 0
    parts = {
        "fixed": min(minutes, shift.free),
        "paid": max(0, minutes - shift.free),
        "uncharged": max(0, worked.physical_minutes - minutes) if worked else 0,
        "free": shift.free,
        "limit": shift.limit,
    }
    return {name: round(part / 60, 2) for name, part in parts.items()}
