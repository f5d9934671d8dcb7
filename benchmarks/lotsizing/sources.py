"""The benchmark problems as rows of Planloom's own tables, and plans in the problems' formats."""

import csv
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from itertools import pairwise, permutations
from pathlib import Path
from typing import Any

from scheduling.engine.lotsizing.plan import LotPlan

Rows = dict[str, list[dict[str, Any]]]
LINE, LABOUR, MATRIX = "Line", "Labour", "Changeovers"
CENTS = 100


class Bakery:
    """A folder with products.csv, demand.csv, calendar.csv and line.csv. Money is in cents."""

    columns = ("date", "product", "cases")

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.calendar = self._read("calendar")
        self.first_day = date.fromisoformat(self.calendar[0]["date"])
        self.days = len(self.calendar)

    def _read(self, name: str) -> list[dict[str, str]]:
        with (self.folder / f"{name}.csv").open(encoding="utf-8-sig", newline="") as stream:
            return list(csv.DictReader(stream))

    def rows(self) -> Rows:
        line = {row["parameter"]: int(row["value"]) for row in self._read("line")}
        products = self._read("products")
        demand = [
            (row["product"], date.fromisoformat(row["date"]), int(row["cases"]))
            for row in self._read("demand")
        ]
        each = timedelta(hours=1) / line["cases_per_hour"]
        times = {
            name: timedelta(minutes=line[f"{name}_minutes"])
            for name in ("startup", "shutdown", "changeover")
        }
        return _plant([row["product"] for row in products], each, demand) | {
            "resource": [{"name": LINE}],
            "labour calendar": [{"name": LABOUR}],
            "labour day": [_labour_day(row) for row in self.calendar],
            "line": [
                {"resource": LINE, "labour_calendar": LABOUR, **times}
                | {"changeover_cost": line["changeover_cents"] / CENTS}
            ],
            "buffer": [{"item": p["product"], "onhand": int(p["initial_cases"])} for p in products],
            "item cost": [
                {
                    "item": row["product"],
                    "production_cost": int(row["production_cents_per_case"]) / CENTS,
                    "transport_cost": int(row["transport_cents_per_case"]) / CENTS,
                    "holding_cost": int(row["holding_cents_per_case_day"]) / CENTS,
                    "shortage_cost": int(row["shortage_cents_per_case"]) / CENTS,
                }
                for row in products
            ],
        }

    def answer(self, plan: LotPlan) -> list[tuple[Any, ...]]:
        return [(w.day, lot.product, lot.quantity) for w in plan.line_days for lot in w.lots]


def _labour_day(row: dict[str, str]) -> dict[str, Any]:
    limit = int(row["max_minutes"])
    free = min(limit, int(row["fixed_minutes"]))
    return {
        "labour_calendar": LABOUR,
        "date": date.fromisoformat(row["date"]),
        "fixed_day": row["is_fixed_day"] == "1",
        "fixed_hours": free / 60,
        "overtime_hours": (limit - free) / 60,
        "overtime_rate": int(row["extra_cents_per_minute"]) * 60 / CENTS,
        "minimum_paid_hours": int(row["minimum_paid_minutes"]) / 60,
    }


@dataclass(frozen=True)
class Pigments:
    """A .psp file: one machine makes one unit in each period, which becomes a day."""

    orders: list[list[int]]
    """For each item, the units due in each period."""
    holding: int
    changeovers: list[list[int]]
    optimum: int | None

    columns = ("period", "item")
    first_day = date(2030, 1, 7)
    day_hours = 8

    @classmethod
    def read(cls, path: Path) -> "Pigments":
        numbers = list(map(int, path.read_text().split()))
        periods, items = numbers[:2]
        if len(numbers) < 3 + items * (periods + items):
            raise ValueError(f"it is too short for {items} items and {periods} periods")
        rest = iter(numbers[2:])
        orders = [[next(rest) for _ in range(periods)] for _ in range(items)]
        holding = next(rest)
        changeovers = [[next(rest) for _ in range(items)] for _ in range(items)]
        return cls(orders, holding, changeovers, next(rest, None))

    @property
    def days(self) -> int:
        return len(self.orders[0])

    def rows(self) -> Rows:
        items = [str(number) for number in range(1, len(self.orders) + 1)]
        demand = [
            (item, self.first_day + timedelta(days=period), units)
            for item, due in zip(items, self.orders, strict=True)
            for period, units in enumerate(due)
        ]
        rules = [
            {"setupmatrix": MATRIX, "fromsetup": old, "tosetup": new, "cost": cost}
            for old, costs in zip(items, self.changeovers, strict=True)
            for new, cost in zip(items, costs, strict=True)
            if old != new
        ]
        # Every order must be met, so a shortage costs far more than leaving one out could save.
        dearest = max(map(max, self.changeovers))
        shortage = 4 * (self.holding * self.days + dearest + 1)
        # Nothing else may be made, not even as a cheap way from one item to another.
        costs, by_way_of = self.changeovers, permutations(range(len(items)), 3)
        has_shortcut = any(costs[a][b] + costs[b][c] < costs[a][c] for a, b, c in by_way_of)
        return _plant(items, timedelta(hours=self.day_hours), demand) | {
            "setup matrix": [{"name": MATRIX}],
            "setup rule": [rule | {"priority": n} for n, rule in enumerate(rules, 1)],
            "resource": [{"name": LINE, "setupmatrix": MATRIX}],
            "labour calendar": [
                {"name": LABOUR, "fixed_hours": self.day_hours, "saturday": True, "sunday": True}
            ],
            "line": [{"resource": LINE, "labour_calendar": LABOUR}],
            "item cost": [
                {"item": item, "holding_cost": self.holding, "shortage_cost": shortage}
                | {"production_cost": dearest if has_shortcut else 0}
                for item in items
            ],
        }

    def answer(self, plan: LotPlan) -> list[tuple[Any, ...]]:
        return [
            ((worked.day - self.first_day).days + 1, lot.product)
            for worked in plan.line_days
            for lot in worked.lots
            if lot.quantity
        ]

    def cost(self, answer: list[tuple[int, int]]) -> int:
        """By the problem's own rules, and not Planloom's. Raises `ValueError` for a bad plan."""
        periods = [period for period, _ in answer]
        if periods != sorted(set(periods)) or min(periods, default=1) < 1:
            raise ValueError("a period is used twice or is out of order")
        sequence = [item - 1 for _, item in answer]
        cost = sum(self.changeovers[old][new] for old, new in pairwise(sequence))
        for item, orders in enumerate(self.orders, 1):
            due = [period for period, units in enumerate(orders, 1) for _ in range(units)]
            made = [period for period, each in answer if each == item]
            early = [needed - period for needed, period in zip(due, made, strict=True)]
            if min(early, default=0) < 0:
                raise ValueError(f"item {item} is late")
            cost += self.holding * sum(early)
        return cost


def _plant(items: list[str], each: timedelta, demand: list[tuple[str, date, int]]) -> Rows:
    return {
        "item": [{"name": item} for item in items],
        "operation": [
            {"name": f"Make {item}", "type": "time_per", "item": item, "duration_per": each}
            for item in items
        ],
        "operation resource": [
            {"operation": f"Make {item}", "resource": LINE, "setup": item} for item in items
        ],
        "sales order": [
            {"name": f"{item} {day}", "item": item, "quantity": units}
            | {"due": datetime.combine(day, time(23, 59))}
            for item, day, units in demand
            if units
        ],
    }


def read(source: Path) -> Bakery | Pigments:
    return Bakery(source) if source.is_dir() else Pigments.read(source)
