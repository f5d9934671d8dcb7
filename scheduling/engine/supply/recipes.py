"""What an alternative involves at a date: steps or shares, materials, yield, sizes and length."""

from collections.abc import Iterator
from decimal import ROUND_CEILING, Decimal
from functools import cache
from itertools import product
from typing import NamedTuple

from scheduling.engine.instance.instance import Instance
from scheduling.engine.instance.loads import epochs, in_force
from scheduling.engine.instance.materials import Stock, at_start, consumes
from scheduling.engine.network import Window
from scheduling.engine.problem import ONE, ZERO, OperationType, Suboperation
from scheduling.engine.supply.alternatives import WORK, Alternatives, Group
from scheduling.engine.supply.ledger import StockItem
from scheduling.engine.supply.sizes import DUST, Limits, common_multiple
from scheduling.engine.time.calendars import value_at

MOST_EPOCHS = 200
"""Of one alternative. Later ones are not tried."""


class Part(NamedTuple):
    """A routing's step or a split's share."""

    row: Suboperation
    groups: list[Group]


def shares(parts: list[Part], whole: Decimal) -> list[Decimal]:
    weight = sum(part.row.priority for part in parts)
    return [(whole * part.row.priority / weight).quantize(DUST, ROUND_CEILING) for part in parts]


class Yield(NamedTuple):
    per_unit: Decimal = ZERO
    fixed: Decimal = ZERO

    def quantity_for(self, output: Decimal) -> Decimal:
        """0 where any lot will do."""
        return max(ZERO, (output - self.fixed) / self.per_unit) if self.per_unit > 0 else ZERO


class Recipes:
    """An epoch is a window within which none of an alternative's dated terms changes."""

    def __init__(self, instance: Instance, ways: Alternatives) -> None:
        self.instance, self.ways, self.plant = instance, ways, instance.plant
        self.operation = instance.catalog.operation
        self.epochs = cache(self._epochs)
        self.materials = cache(self._materials)
        self.parts = cache(self._parts)
        self.limits = cache(self._limits)
        self.yield_of = cache(self._yield_of)
        self.has_inputs = cache(self._has_inputs)

    def _has_inputs(self, position: int) -> bool:
        """Whether it may consume a material or wait for another operation, its steps aside."""
        alternative, operations = self.instance.ways[position], self.plant.operations
        if any(min(each.flow.quantity, each.flow.fixed) < 0 for each in alternative.materials):
            return True
        return any(operations[name].dependencies for name in alternative.path if name in operations)

    def _epochs(self, alternative: int) -> list[Window]:
        operation, clock = self.operation(alternative), self.plant.clock
        flows = [material.flow for material in self.instance.ways[alternative].materials]
        steps = operation.suboperations if operation.type == OperationType.ROUTING else ()
        shares = operation.suboperations if operation.type == OperationType.SPLIT else ()
        calendar = operation.size_minimum_calendar
        changes = [tick for tick, _ in self.plant.calendars.values(calendar)] if calendar else []
        starts = epochs([*(flow for flow in flows if at_start(flow)), *steps], clock)
        ends = epochs([*(flow for flow in flows if not at_start(flow)), *shares], clock, *changes)
        windows = (Window(*start, *end) for start, end in product(starts, ends))
        return [window for window in windows if not window.empty][:MOST_EPOCHS]

    def _materials(self, alternative: int, epoch: Window) -> tuple[int, ...]:
        """The positions of those in force."""
        return tuple(
            position
            for position, (_, flow, _) in enumerate(self.instance.ways[alternative].materials)
            if in_force(
                flow, epoch.start_min if at_start(flow) else epoch.end_min, self.plant.clock
            )
            and (flow.priority or not flow.name or not consumes(flow))
        )

    def _parts(self, position: int, epoch: Window) -> list[Part]:
        alternative, operation = self.instance.ways[position], self.operation(position)
        clock, rows = self.plant.clock, operation.suboperations
        if operation.type == OperationType.ROUTING:
            current = [row for row in rows if in_force(row, epoch.start_min, clock)]
            current.sort(key=lambda row: row.priority)
        elif operation.type == OperationType.SPLIT:
            current = [r for r in rows if r.priority > 0 and in_force(r, epoch.end_min, clock)]
        else:
            return []
        return [
            Part(r, self.ways.running(r.operation, alternative.locations[-1], alternative.owed))
            for r in current
        ]

    def _limits(self, alternative: int, epoch: Window) -> Limits:
        operation = self.operation(alternative)
        minimum, multiple = operation.size_minimum, operation.size_multiple or None
        if operation.size_minimum_calendar:
            values = self.plant.calendars.values(operation.size_minimum_calendar)
            minimum = Decimal(str(value_at(values, epoch.end_min)))
        own = Limits(minimum, multiple, operation.size_maximum or None)
        if operation.type != OperationType.ROUTING:
            return own
        # A lot that suits its steps too is not rounded up again by them.
        for part in self.parts(alternative, epoch):
            step = self.plant.operations[part.row.operation]
            if step.type in WORK and not step.size_minimum_calendar:
                minimum = max(minimum, step.size_minimum)
                multiple = common_multiple(multiple, step.size_multiple)
        fits = own.maximum is None or minimum + (multiple or ZERO) <= own.maximum
        return Limits(minimum, multiple, own.maximum) if fits else own

    def own_yield(self, alternative: int, epoch: Window, stock_item: StockItem | None) -> Yield:
        if not isinstance(stock_item, Stock):
            return Yield(ONE)
        listed = (
            self.instance.ways[alternative].materials[i].flow
            for i in self.materials(alternative, epoch)
        )
        flows = [
            flow
            for flow in listed
            if (flow.item, flow.location) == stock_item[:2] and not consumes(flow)
        ]
        return Yield(sum((f.quantity for f in flows), ZERO), sum((f.fixed for f in flows), ZERO))

    def _yield_of(self, alternative: int, epoch: Window, stock_item: StockItem | None) -> Yield:
        """An estimate wherever a step still has a choice to make."""
        own = self.own_yield(alternative, epoch, stock_item)
        if not isinstance(stock_item, Stock):
            return own
        parts = self.parts(alternative, epoch)
        below = [self.part_yield(part, stock_item) for part in parts]
        per_unit = sum((each.per_unit for each in below), ZERO)
        if parts and self.operation(alternative).type == OperationType.SPLIT:
            per_unit /= len(parts)
        return Yield(own.per_unit + per_unit, own.fixed + sum(each.fixed for each in below))

    def part_yield(self, part: Part, stock_item: StockItem | None) -> Yield:
        for alternative, epoch in self.leading(part.groups):
            found = self.yield_of(alternative, epoch, stock_item)
            if found != Yield():
                return found
        return Yield()

    def leading(self, groups: list[Group]) -> Iterator[tuple[int, Window]]:
        """The best-ranked alternative, in each of its epochs."""
        return ((group[0], epoch) for group in groups[:1] for epoch in self.epochs(group[0]))

    def latest_start(self, group: Group, epoch: Window, quantity: Decimal, need: int) -> int:
        """When the work would have to start to end at `need`, with the plant to itself."""
        operation = self.operation(group[0])
        if operation.type in (OperationType.ROUTING, OperationType.SPLIT):
            parts, start = self.parts(group[0], epoch), need
            for part in reversed(parts):
                if operation.type == OperationType.ROUTING:
                    start = self.part_start(part, quantity, start)
                else:
                    start = min(start, self.part_start(part, quantity / len(parts), need))
            return start
        for mode in self.instance.catalog.modes(group)[:1]:
            if mode.cycle is None:
                return mode.time.subtract(need, mode.work(float(quantity)))
            runs = min(mode.cycle.most_runs, int(quantity / mode.cycle.output) + 1)
            return mode.time.subtract(need - runs * mode.cycle.run, mode.cycle.crews[0].total(runs))
        return need

    def part_start(self, part: Part, quantity: Decimal, need: int) -> int:
        for _, epoch in self.leading(part.groups):
            return self.latest_start(part.groups[0], epoch, quantity, need)
        return need
