"""Turns the master data into a lot problem, in a fixed number of queries."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import product as pairs
from typing import Any

from masterdata import models as tables
from planner.core.database import consistent_reading
from scheduling import snapshot
from scheduling.engine.errors import InputError
from scheduling.engine.instance.setups import Matrix
from scheduling.engine.lotsizing.problem import (
    ZERO,
    Changeover,
    Line,
    LotProblem,
    LotSettings,
    Product,
    Recipe,
    Rule,
)
from scheduling.engine.problem import OpenOrder, OrderKind, OrderStatus, Problem
from scheduling.lotsizing.labour import Horizon, Labour
from scheduling.lotsizing.recipes import RecipeFinder
from scheduling.lotsizing.units import exact, whole_minutes

SOURCE = "lot sizing"
"""Marks the manufacturing orders that came from a lot plan."""
SHORTAGE_FACTOR = 100
"""Without a shortage cost, a lost unit costs this many times its value."""
COSTS = ("production_cost", "transport_cost", "holding_cost", "shortage_cost")


@dataclass(frozen=True, slots=True)
class LotSnapshot:
    problem: LotProblem
    revision: int


def take(overrides: Mapping[str, str] | None = None) -> LotSnapshot:
    """The plant as it is now. Lots accepted earlier are left out, as the new ones replace them."""
    with consistent_reading():
        taken = snapshot.take(overrides)
        values = snapshot.parameter_values(overrides or {})
        replaceable = set(replaceable_orders().values_list("reference", flat=True))
        open_orders = tuple(
            order
            for order in taken.problem.open_orders
            if order.kind is not OrderKind.MANUFACTURING or order.reference not in replaceable
        )
        plant = replace(taken.problem, open_orders=open_orders)
        return LotSnapshot(_LotProblemReader(plant, values).problem(), taken.revision)


def replaceable_orders() -> Any:
    """Accepted lots that nobody has confirmed or begun."""
    return tables.ManufacturingOrder.objects.filter(
        source=SOURCE, status=tables.OpenOrder.Status.APPROVED, quantity_completed=0
    )


class _LotProblemReader:
    def __init__(self, plant: Problem, values: dict[str, Any]) -> None:
        self.plant, self.values = plant, values
        self.horizon = Horizon(plant, values["lot_days"])
        self.recipes = RecipeFinder(plant, self.horizon)
        self.labour = Labour(plant, self.horizon)
        self.items = {item.name: item for item in plant.items}
        self.resources = {resource.name: resource for resource in plant.resources}
        self.costs = {
            row["item__name"]: row for row in tables.ItemCost.objects.values("item__name", *COSTS)
        }
        self.demand = self._by_day((o.item, o.due, o.quantity) for o in plant.orders)
        self.warnings: list[str] = []

    def problem(self) -> LotProblem:
        rows = tables.Line.objects.select_related("resource", "labour_calendar")
        lines = tuple(self._line(row) for row in rows.order_by("resource__name"))
        if not lines:
            raise InputError("There are no lines. Add each machine to size lots for as a line.")
        made = sorted({recipe.product for line in lines for recipe in line.recipes})
        self._check_rates(set(made))
        products = tuple(self._products(made, lines))
        return LotProblem(
            days=self.horizon.days,
            products=products,
            lines=lines,
            settings=LotSettings(
                rule=Rule(self.values["lot_rule"]),
                pattern=self.values["lot_pattern"],
                pattern_first=self.values["lot_pattern_first"],
                time_limit=self.values["time_limit"],
                workers=self.values["workers"],
                seed=self.values["seed"],
            ),
            warnings=(*self.warnings, *self.recipes.warnings),
        )

    def _line(self, row: tables.Line) -> Line:
        resource = self.resources[row.resource.name]
        if any(other.owner == resource.name for other in self.plant.resources):
            raise InputError(f"Line '{resource.name}' is a pool. Make each of its members a line.")
        if row.labour_calendar is None:
            raise InputError(f"Line '{resource.name}' has no labour calendar. Give it one.")
        recipes = tuple(
            replace(recipe, cost=recipe.cost + (self._cost(recipe.product, COSTS[0]) or ZERO))
            for recipe in self.recipes.on(resource)
        )
        if not recipes:
            self.warnings.append(f"Line '{resource.name}' makes nothing: no operation loads it.")
        line = Line(
            name=resource.name,
            recipes=recipes,
            shifts=self.labour.shifts(
                resource.name, row.labour_calendar, self.recipes.committed(resource)
            ),
            startup_minutes=whole_minutes(row.startup),
            shutdown_minutes=whole_minutes(row.shutdown),
            changeover_minutes=whole_minutes(row.changeover),
            changeover_cost=exact(row.changeover_cost),
            setup=resource.setup,
        )
        for matrix in self.plant.matrices:
            if matrix.name == resource.setup_matrix:
                return replace(line, matrix=tuple(_changeovers(line, Matrix(matrix))))
        return line

    def _check_rates(self, made: set[str]) -> None:
        """An ordered item that is meant for a line must have a rate. Others are not our concern."""
        others = sorted(set(self.demand) - made)
        for item in others:
            if item in self.recipes.unrated:
                raise InputError(self.recipes.unrated[item])
            if item in self.costs:
                raise InputError(
                    f"Item '{item}' has orders and item costs, but no rate on any line. "
                    "Give it an operation that loads a line and has a duration per unit."
                )
        if others:
            self.warnings.append(f"No line makes {_some(others)}, so their orders are left out.")
        self.warnings += self.recipes.unrated.values()

    def _products(self, names: list[str], lines: tuple[Line, ...]) -> Iterator[Product]:
        stock: dict[str, Decimal] = defaultdict(Decimal)
        for buffer in self.plant.buffers:
            stock[buffer.item] += buffer.onhand
        receipts = self._by_day(r for o in self.plant.open_orders for r in self._receipt(o))
        recipes: dict[str, list[Recipe]] = defaultdict(list)
        for recipe in (recipe for line in lines for recipe in line.recipes):
            recipes[recipe.product].append(recipe)
        if apart := [name for name in names if self.items[name].make_to_order]:
            self.warnings.append(
                f"Lot sizing does not keep batches apart, so it treats {_some(apart)} as made to "
                "stock. The lots that it releases have a blank batch."
            )
        unpriced = [name for name in names if self._cost(name, "shortage_cost") is None]
        for name in names:
            value = exact(self.items[name].cost)
            transport = self._cost(name, "transport_cost") or ZERO
            making = min(recipe.cost for recipe in recipes[name]) + transport
            holding, shortage = self._cost(name, "holding_cost"), self._cost(name, "shortage_cost")
            if holding is None:
                holding = round(value * exact(self.plant.settings.holding_rate) / 365, 6)
            if shortage is None:
                shortage = SHORTAGE_FACTOR * max(value, making, Decimal(1))
            if shortage <= making and name in self.demand:
                self.warnings.append(f"A shortage of '{name}' costs no more than making it.")
            yield Product(
                name=name,
                demand=tuple(self.demand.get(name) or [ZERO] * len(self.horizon.days)),
                receipts=tuple(receipts.get(name, ())),
                stock=max(ZERO, stock[name]),
                transport_cost=transport,
                holding_cost=holding,
                shortage_cost=shortage,
            )
        if unpriced:
            self.warnings.append(
                f"There is no shortage cost for {_some(unpriced)}, so a lost unit counts as "
                f"{SHORTAGE_FACTOR} times its value."
            )

    def _receipt(self, order: OpenOrder) -> Iterator[tuple[str, Any, Decimal]]:
        """Locations are pooled, so a transfer adds stock only if it has left its origin."""
        done = order.status is OrderStatus.COMPLETED
        when = self.plant.now if done else order.end or order.start
        left = order.quantity - (ZERO if done else order.completed)
        if order.kind is OrderKind.MANUFACTURING:
            if (
                order.operation
                and not order.owner
                and (made := self.recipes.yields(order.operation))
            ):
                yield made[0], when, made[1] * max(ZERO, left)
        elif order.item and (
            order.origin is None or (order.start and order.start < self.plant.now)
        ):
            yield order.item, when, left

    def _by_day(self, amounts: Iterator[tuple[str, Any, Decimal]]) -> dict[str, list[Decimal]]:
        """What is overdue falls on the first day, and what is beyond the horizon is dropped."""
        days = len(self.horizon.days)
        totals: dict[str, list[Decimal]] = defaultdict(lambda: [ZERO] * days)
        for item, moment, quantity in amounts:
            if (day := self.horizon.index(moment)) < days:
                totals[item][day] += quantity
        return dict(totals)

    def _cost(self, item: str, kind: str) -> Decimal | None:
        name: str | None = item
        while name is not None:
            if (cost := self.costs.get(name, {}).get(kind)) is not None:
                return exact(cost)
            name = self.items[name].owner
        return None


def _changeovers(line: Line, matrix: Matrix) -> Iterator[Changeover]:
    """Every allowed pair of setups. One with no rule is forbidden, as in a detailed plan."""
    setups = list(dict.fromkeys(recipe.setup for recipe in line.recipes))
    for old, new in pairs(dict.fromkeys([line.setup, *setups]), setups):
        if old != new and (rule := matrix.changeover(old, new)):
            minutes, cost = whole_minutes(rule.duration), exact(rule.cost)
            yield Changeover(from_setup=old, to_setup=new, minutes=minutes, cost=cost)


def _some(names: list[str], most: int = 8) -> str:
    more = f" and {len(names) - most:,} more" if names[most:] else ""
    return ", ".join(f"'{name}'" for name in names[:most]) + more
