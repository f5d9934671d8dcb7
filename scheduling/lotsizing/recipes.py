"""What each line can make and how fast, read from the operations that load it."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from math import ceil

from scheduling.engine.lotsizing.problem import ZERO, Recipe
from scheduling.engine.problem import (
    Dated,
    Load,
    Operation,
    OperationType,
    OrderStatus,
    Problem,
    Resource,
)
from scheduling.lotsizing.labour import Horizon
from scheduling.lotsizing.units import exact, exact_minutes

Path = list[Operation]
"""An operation, then each one that it is a suboperation of."""


class RecipeFinder:
    def __init__(self, plant: Problem, horizon: Horizon) -> None:
        self.plant, self.horizon = plant, horizon
        self.operations = {operation.name: operation for operation in plant.operations}
        self.owners = {resource.name: resource.owner for resource in plant.resources}
        self.parents: dict[str, tuple[Operation, int]] = {
            step.operation: (operation, step.priority)
            for operation in plant.operations
            for step in operation.suboperations
        }
        self.loading: dict[str, list[tuple[Operation, Load]]] = defaultdict(list)
        for operation in plant.operations:
            for load in operation.loads:
                self.loading[load.resource].append((operation, load))
        self.unrated: dict[str, str] = {}
        """For each item whose operation on a line has no rate, a message that says so."""
        self.warnings: list[str] = []
        self._first_step: dict[str, str] = {}

    def on(self, line: Resource) -> list[Recipe]:
        """One for each product: of several operations, the best-ranked and then the fastest."""
        found: dict[str, list[tuple[int, float, Recipe]]] = defaultdict(list)
        for path, load in self._work_on(line):
            made = self.yields(path[0].name)
            if made and (recipe := self._recipe(line, path, load, *made)):
                rank = self._rank(path[0])
                found[recipe.product].append((rank, recipe.minutes / recipe.units, recipe))
                self._check_single_step(path, recipe.product)
        return [min(found[item], key=lambda each: each[:2])[2] for item in sorted(found)]

    def yields(self, operation: str) -> tuple[str, Decimal] | None:
        """The item that an operation helps to make, and how much for each unit of it."""
        path = self._path(self.operations[operation])
        item = next((each.item for each in path if each.item), None)
        family = [*path, *(self.operations[s.operation] for s in _released(path).suboperations)]
        outputs = [flow for each in family for flow in each.flows if flow.quantity > 0]
        listed = next((flow for flow in outputs if item in (None, flow.item)), None)
        if listed:
            return listed.item, listed.quantity
        return (item, Decimal(1)) if item else None

    def committed(self, line: Resource) -> dict[int, int]:
        """The minutes that open manufacturing orders take on the line, by their first day."""
        steps = {
            name: (path[0], load)
            for path, load in self._work_on(line)
            for name in (path[0].name, _released(path).name)
        }
        with_step_orders = {order.owner for order in self.plant.open_orders}
        minutes: Counter[int] = Counter()
        for order in self.plant.open_orders:
            if order.operation not in steps or order.reference in with_step_orders:
                continue
            operation, load = steps[order.operation]
            here = line.name in (order.resource, load.resource)
            if here and order.status is not OrderStatus.COMPLETED:
                left = Fraction(max(ZERO, order.quantity - order.completed))
                once, each = (
                    exact_minutes(operation.duration),
                    exact_minutes(operation.duration_per),
                )
                day = self.horizon.index(order.start or order.end or self.plant.now)
                minutes[day] += ceil((once + left * each) / _speed(line)) if left else 0
        return minutes

    def _work_on(self, line: Resource) -> Iterator[tuple[Path, Load]]:
        """The operations in use that load the line, or a pool that it belongs to."""
        skills = {None, *(skill.name for skill in line.skills if skill.priority)}
        name: str | None = line.name
        while name is not None:
            for operation, load in self.loading[name]:
                path = self._path(operation)
                if load.priority and load.skill in skills and all(map(self._rank, path)):
                    yield path, load
            name = self.owners[name]

    def _path(self, operation: Operation) -> Path:
        path = [operation]
        while path[-1].name in self.parents:
            path.append(self.parents[path[-1].name][0])
        return path

    def _rank(self, operation: Operation) -> int:
        """0 if it is never used. A routing's steps are all used, whatever their number."""
        if operation.name not in self.parents:
            return operation.priority
        parent, priority = self.parents[operation.name]
        return 1 if parent.type is OperationType.ROUTING else priority

    def _recipe(
        self, line: Resource, path: Path, load: Load, item: str, per_operation: Decimal
    ) -> Recipe | None:
        operation, released = path[0], _released(path)
        first_day, last_day = self._days_in_force([*path, load])
        if first_day > self.horizon.days[-1] or last_day < self.horizon.days[0]:
            return None
        timing = _timing(operation, released)
        if timing is None:
            self.unrated[item] = (
                f"Item '{item}' has no rate on line '{line.name}'. Give operation "
                f"'{operation.name}' a duration per unit, or a duration and a size maximum."
            )
            return None
        once, each = (minutes / _speed(line) for minutes in timing)
        each /= Fraction(per_operation)
        sized = (operation, released)
        multiple = next((step.size_multiple for step in sized if step.size_multiple), None)
        return Recipe(
            product=item,
            setup=load.setup or item,
            units=each.denominator,
            minutes=each.numerator,
            operation=released.name,
            units_per_operation=per_operation,
            lot_minutes=ceil(once),
            minimum=max(1, ceil(max(step.size_minimum for step in sized) * per_operation)),
            multiple=Fraction(multiple * per_operation).numerator if multiple else 1,
            cost=sum(exact(step.cost) for step in path) / per_operation,
            first_day=first_day,
            last_day=last_day,
        )

    def _days_in_force(self, records: list[Dated]) -> tuple[date, date]:
        day_of, instant = self.horizon.day_of, timedelta(microseconds=1)
        starts = [day_of(each.effective_start) for each in records if each.effective_start]
        ends = [day_of(each.effective_end - instant) for each in records if each.effective_end]
        return max(starts, default=date.min), min(ends, default=date.max)

    def _check_single_step(self, path: Path, item: str) -> None:
        """Lines are alternatives for a product, and not stages of it."""
        released = _released(path).name
        first = self._first_step.setdefault(released, path[0].name)
        parent = path[1] if path[1:] else None
        if first != path[0].name and parent and parent.type is OperationType.ROUTING:
            self.warnings.append(
                f"'{first}' and '{path[0].name}' are both on lines, and each is taken to make "
                f"'{item}' by itself. Keep only the routing's bottleneck as a line."
            )


def _released(path: Path) -> Operation:
    """The operation that a manufacturing order is for: a step's outermost routing, or itself."""
    routings = [operation for operation in path if operation.type is OperationType.ROUTING]
    return routings[-1] if routings else path[0]


def _timing(operation: Operation, released: Operation) -> tuple[Fraction, Fraction] | None:
    """The minutes for a lot and for each unit. Where lots come in batches of a limited size, the
    time for a batch is spread over its units."""
    if operation.type not in (OperationType.TIME_PER, OperationType.FIXED_TIME):
        return None
    once, each = exact_minutes(operation.duration), Fraction()
    if operation.type is OperationType.TIME_PER:
        each = exact_minutes(operation.duration_per)
    if batch := operation.size_maximum or released.size_maximum:
        once, each = Fraction(), each + once / Fraction(batch)
    return (once, each) if each else None


def _speed(line: Resource) -> Fraction:
    return Fraction(exact(line.efficiency)) / 100
