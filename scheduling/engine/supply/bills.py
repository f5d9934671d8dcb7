"""Bills of materials for the forecast: each stock's best-ranked alternative, as linear terms."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from functools import cache
from math import inf
from statistics import fmean
from typing import NamedTuple

from scheduling.engine.errors import InputError
from scheduling.engine.instance.materials import Stock, consumes
from scheduling.engine.instance.setups import Matrix
from scheduling.engine.network import Window
from scheduling.engine.problem import ONE, ZERO, Flow, Operation, OperationType, OrderKind
from scheduling.engine.schedule.holding import tick_rate
from scheduling.engine.settings import Objective
from scheduling.engine.supply.alternatives import Group
from scheduling.engine.supply.errors import DEEPEST, UnavailableError
from scheduling.engine.supply.recipes import Recipes, Yield, shares
from scheduling.engine.supply.sizes import Limits, is_divisible, window_of

RUN_TO_SETUP_RATIO = 4
"""A first lot stops growing once its variable time is this many times its fixed time and a typical
changeover. By then it has saved most of what merging can, and a longer lot only blocks the line."""
NO_LIMIT = Decimal("Infinity")


class Bill(NamedTuple):
    """Quantities are the operation's. Times are in ticks, with no regard to calendars."""

    limits: Limits
    output: Yield
    inputs: tuple[Flow, ...]
    fixed_ticks: float
    unit_ticks: float
    window: int
    economic_size: Decimal
    """A lot takes in the needs of further orders until it is this large."""
    part_period: float
    """Units of output times ticks. Holding more for one need costs more than a lot of its own."""
    divisible: bool
    made: bool
    """Purchases and transfers are merged as they are proposed, and need no planned lots."""

    def lots_for(self, output: Decimal) -> tuple[int, Decimal]:
        """How many lots make this output, and their total quantity."""
        return self.limits.cover(self.output.quantity_for(output), "")

    def output_for(self, wanted: Decimal) -> Decimal:
        """What is made if this much is wanted, given the size limits."""
        count, total = self.lots_for(wanted)
        return count * self.output.fixed + total * self.output.per_unit

    def lead_ticks(self, quantity: Decimal) -> int:
        return round(self.fixed_ticks + self.unit_ticks * float(quantity))


class Bills:
    """A cycle has no bill, so the forecast ends there. So it does at data that is at fault."""

    def __init__(self, recipes: Recipes) -> None:
        self.recipes, self.plant = recipes, recipes.plant
        self._bills: dict[Stock, Bill | None] = {}
        self._heights: dict[Stock, int] = {}
        self._typical_ticks = cache(self._mean_changeover)

    def of(self, stock: Stock) -> Bill | None:
        if (key := Stock(stock.item, stock.location)) not in self._bills:
            self._bills[key] = None
            with suppress(InputError):
                if not self.recipes.ways.is_infinite(key):
                    self._bills[key] = self.running(self.recipes.ways.supplying(key), key)
        return self._bills[key]

    def height(self, stock: Stock, depth: int = 0) -> int:
        """The low-level code upside down: a stock is higher than its materials, loops aside."""
        if (key := Stock(stock.item, stock.location)) not in self._heights:
            self._heights[key] = 0
            bill = self.of(key) if depth < DEEPEST else None
            below = [Stock(flow.item, flow.location) for flow in bill.inputs] if bill else []
            self._heights[key] = max((self.height(s, depth + 1) + 1 for s in below), default=0)
        return self._heights[key]

    def running(self, groups: list[Group], stock: Stock | None) -> Bill | None:
        """The bill for making a stock or, with none, for running the operation itself."""
        for position, epoch in self._best(groups):
            with suppress(InputError, UnavailableError):
                return self._bill(position, epoch, stock)
        return None

    def _best(self, groups: list[Group]) -> list[tuple[int, Window]]:
        """The best-ranked alternative that is in force, in its first epoch."""
        usable = (w for g in groups for w in g if not self.recipes.instance.ways[w].window.empty)
        best = next(usable, None)
        return [] if best is None else [(best, epoch) for epoch in self.recipes.epochs(best)[:1]]

    def _bill(self, position: int, epoch: Window, stock: Stock | None) -> Bill | None:
        recipes, grid = self.recipes, self.plant.clock.grid
        alternative, limits = recipes.instance.ways[position], recipes.limits(position, epoch)
        limits.cover(ONE, alternative.path[-1])  # Refuses limits that no size meets.
        output, inputs = recipes.yield_of(position, epoch, stock), list[Flow]()
        fixed = per_unit = changeover = 0.0
        for each, its_epoch, share in self._parts(position, epoch, ONE):
            if (operation := recipes.operation(each)).cycle:
                return None
            inputs += (replace(f, quantity=f.quantity * share) for f in self._used(each, its_epoch))
            if not operation.suboperations:
                fixed += operation.duration / grid
                changeover += self._changeover(operation)
            if operation.type == OperationType.TIME_PER:
                per_unit += operation.duration_per / grid * float(share)
        if output.per_unit <= 0:
            return None
        if any(flow.fixed for flow in inputs) or (fixed + changeover and not per_unit):
            size = NO_LIMIT
        else:
            size = Decimal(RUN_TO_SETUP_RATIO * (fixed + changeover) / per_unit if per_unit else 0)
        return Bill(
            limits=limits,
            output=output,
            inputs=tuple(inputs),
            fixed_ticks=fixed,
            unit_ticks=per_unit,
            window=window_of(self.plant, alternative),
            economic_size=max(size, limits.minimum if limits.minimum > ONE else ZERO),
            part_period=self._part_period(stock, fixed + changeover, inputs),
            divisible=is_divisible(self.plant, alternative),
            made=alternative.kind == OrderKind.MANUFACTURING,
        )

    def _part_period(self, stock: Stock | None, ticks: float, inputs: list[Flow]) -> float:
        """The economic part period. A lot's fixed time is valued as changeover time is."""
        plant = self.plant
        rate = tick_rate(plant, stock.item) if stock else 0.0
        if plant.settings.objective != Objective.COST or not rate:
            return inf
        scrap = sum(-float(flow.fixed) * plant.item_cost(flow.item) for flow in inputs)
        return (ticks * plant.clock.hours * plant.settings.changeover_weight + scrap) / rate

    def _parts(
        self, position: int, epoch: Window, share: Decimal
    ) -> Iterator[tuple[int, Window, Decimal]]:
        """An alternative and all its steps or shares, each with its part of the quantity."""
        yield position, epoch, share
        parts = self.recipes.parts(position, epoch)
        is_split = self.recipes.operation(position).type == OperationType.SPLIT
        sizes = shares(parts, share) if is_split else [share] * len(parts)
        for part, size in zip(parts, sizes, strict=True):
            for best, its_epoch in self._best(part.groups):
                yield from self._parts(best, its_epoch, size)

    def _used(self, position: int, epoch: Window) -> Iterator[Flow]:
        """What it consumes: of the materials that share a name, the best-ranked."""
        materials = self.recipes.instance.ways[position].materials
        chosen: dict[object, Flow] = {}
        for index in self.recipes.materials(position, epoch):
            level, flow, _ = materials[index]
            key = (level, flow.name) if flow.name else index
            if consumes(flow) and (key not in chosen or flow.priority < chosen[key].priority):
                chosen[key] = flow
        return iter(chosen.values())

    def _changeover(self, operation: Operation) -> float:
        lines = (
            m for load in operation.loads if load.setup for m in self.plant.members(load.resource)
        )
        return next((self._typical_ticks(line.matrix) for line in lines if line.matrix), 0.0)

    def _mean_changeover(self, matrix: Matrix) -> float:
        """In ticks. A rule's cost counts as the time that the objective weighs the same."""
        clock, hourly = self.plant.clock, self.plant.settings.changeover_weight
        per_cost = 1 / (hourly * clock.hours) if hourly else 0.0
        return fmean([r.duration / clock.grid + r.cost * per_cost for r in matrix.rules] or [0.0])
