"""A lot plan as a file: JSON with everything, CSV with the lots, or a workbook."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

import msgspec

from scheduling.engine.lotsizing.plan import LotPlan
from scheduling.engine.lotsizing.problem import LotProblem
from scheduling.reports import sheets

FORMAT = 1
CONTENT_TYPES = {"json": "application/json", **sheets.CONTENT_TYPES}
LOT_COLUMNS = ("date", "line", "position", "product", "quantity")
DAY_COLUMNS = (
    *("date", "line", "minutes", "paid_minutes", "changeovers"),
    *("physical_changeovers", "physical_minutes", "limit_minutes"),
)
STOCK_COLUMNS = ("date", "product", "demand", "short", "closing")

Row = tuple[Any, ...]


def render(problem: LotProblem, plan: LotPlan, extension: str) -> bytes:
    if extension == "csv":
        return sheets.as_csv(LOT_COLUMNS, _lots(plan))
    tables = {
        "lots": (LOT_COLUMNS, _lots(plan)),
        "days": (DAY_COLUMNS, _days(problem, plan)),
        "stock": (STOCK_COLUMNS, _stock(problem, plan)),
        "problems": (
            ("kind", "subject", "message"),
            ((each.kind.value, each.subject, each.message) for each in plan.problems),
        ),
    }
    costs = {kind: round(float(cost), 6) for kind, cost in asdict(plan.costs).items()}
    if extension == "xlsx":
        titled = {name.capitalize(): table for name, table in tables.items()}
        return sheets.as_workbook(titled | {"Costs": (("kind", "cost"), costs.items())})
    document = {
        "format": FORMAT,
        "status": plan.status,
        "rule": plan.rule,
        "pattern": plan.pattern,
        "summary": {
            "first_day": plan.days[0],
            "last_day": plan.days[-1],
            "bound": plan.bound,
            "gap": plan.gap,
            "changeovers": plan.changeovers,
            "physical_changeovers": plan.physical_changeovers,
            **asdict(plan.effort),
        },
        "costs": costs,
        **{
            name: [dict(zip(columns, row, strict=True)) for row in rows]
            for name, (columns, rows) in tables.items()
        },
    }
    return msgspec.json.Encoder(decimal_format="number").encode(document)


def _lots(plan: LotPlan) -> Iterator[Row]:
    for worked in sorted(plan.line_days, key=lambda worked: worked.day):
        for position, lot in enumerate(worked.lots, 1):
            yield worked.day, worked.line, position, lot.product, lot.quantity


def _days(problem: LotProblem, plan: LotPlan) -> Iterator[Row]:
    shifts = {line.name: dict(zip(plan.days, line.shifts, strict=True)) for line in problem.lines}
    for worked in sorted(plan.line_days, key=lambda worked: worked.day):
        figures = (getattr(worked, column) for column in DAY_COLUMNS[2:-1])
        yield worked.day, worked.line, *figures, shifts[worked.line][worked.day].limit


def _stock(problem: LotProblem, plan: LotPlan) -> Iterator[Row]:
    for product, stock in zip(problem.products, plan.stocks, strict=True):
        for day, *figures in zip(
            plan.days, product.demand, stock.short, stock.closing, strict=True
        ):
            yield day, product.name, *figures
