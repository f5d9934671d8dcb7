"""How items are made: each operation's level and cluster, and an item's supply path."""

from collections import defaultdict
from dataclasses import dataclass, replace
from functools import lru_cache

from scheduling.engine.instance.levels import levels, produced
from scheduling.engine.instance.plant import lineage
from scheduling.engine.problem import Operation, Source
from scheduling.reports.index import PlanIndex, mentions, natural
from scheduling.reports.stock import Place


@dataclass(frozen=True, slots=True, kw_only=True)
class OperationLine:
    name: str
    type: str
    item: str | None
    location: str | None
    level: int
    cluster: int
    resources: tuple[str, ...]
    hidden: bool


@dataclass(frozen=True, slots=True, kw_only=True)
class PathStep:
    depth: int
    type: str
    """`item`, `purchase`, `transfer` or an operation's type."""
    name: str
    """The item, the supplier, the origin or the operation."""
    location: str | None
    resources: tuple[str, ...] = ()
    level: int | None = None
    cluster: int | None = None


@lru_cache(maxsize=4)
def operation_lines(index: PlanIndex) -> dict[str, OperationLine]:
    """The matching operations, by cluster and then by level."""
    placed = levels(index.problem)
    lines = [
        OperationLine(
            name=operation.name,
            type=operation.type.value,
            item=operation.item,
            location=operation.location,
            level=placed[operation.name][0],
            cluster=placed[operation.name][1],
            resources=tuple(dict.fromkeys(load.resource for load in operation.loads)),
            hidden=operation.hidden,
        )
        for operation in index.problem.operations
    ]
    lines.sort(key=lambda line: (line.cluster, line.level, natural(line.name)))
    return {line.name: line for line in lines}


def find_operations(index: PlanIndex, q: str = "", *, hidden: bool = False) -> list[OperationLine]:
    return [
        line
        for line in operation_lines(index).values()
        if (hidden or not line.hidden) and mentions(q, line.name, line.item, *line.resources)
    ]


def supply_path(index: PlanIndex, order: str, *, hidden: bool = False) -> list[PathStep]:
    """Every way to supply an order, depth first. An item is explained where it first occurs."""
    supply, sold = _supply(index), index.orders[order]
    first: Node = (sold.item, sold.location)
    if sold.operation:
        first = supply.plant.operations[sold.operation]
    steps, seen = [], set()
    pending: list[tuple[int, Node, str | None]] = [(0, first, sold.location)]
    while pending:
        depth, node, location = pending.pop()
        step = supply.step(node, depth, location)
        shown = hidden or not (isinstance(node, Operation) and node.hidden)
        if shown:
            steps.append(step)
        if (node, step.location) not in seen:
            seen.add((node, step.location))
            below = supply.below(node, step.location)
            pending += [(depth + shown, each, step.location) for each in reversed(below)]
    return steps


Node = Place | Operation | Source


class _Supply:
    def __init__(self, index: PlanIndex) -> None:
        self.plant, self.lines = index.availability.plant, operation_lines(index)
        self.makers: dict[Place, list[Operation]] = defaultdict(list)
        self.sources: dict[str, list[Source]] = defaultdict(list)
        operations = index.problem.operations
        children = {sub.operation for operation in operations for sub in operation.suboperations}
        for operation in operations:
            if operation.name not in children and operation.priority:
                for place in self._made(operation, None):
                    self.makers[place].append(operation)
        for buffer in index.problem.buffers:
            if buffer.producing:
                self.makers[buffer.item, buffer.location] = [
                    self.plant.operations[buffer.producing]
                ]
        for source in index.problem.sources:
            if source.priority:
                self.sources[source.item].append(source)

    def _made(self, operation: Operation, location: str | None) -> set[Place]:
        location = operation.location or location
        elsewhere = {flow.item: flow.location for flow in operation.flows if flow.location}
        places = {(item, elsewhere.get(item, location)) for item in produced(operation)}
        children = (self.plant.operations[sub.operation] for sub in operation.suboperations)
        return places.union(*(self._made(child, location) for child in children))

    def step(self, node: Node, depth: int, location: str | None) -> PathStep:
        if isinstance(node, Operation):
            line = self.lines[node.name]
            return PathStep(
                depth=depth,
                type=line.type,
                name=line.name,
                location=node.location or location,
                resources=line.resources,
                level=line.level,
                cluster=line.cluster,
            )
        if isinstance(node, Source):
            kind, name = ("purchase", node.supplier) if node.supplier else ("transfer", node.origin)
            return PathStep(depth=depth, type=kind, name=name or "", location=location)
        return PathStep(depth=depth, type="item", name=node[0], location=node[1])

    def below(self, node: Node, location: str | None) -> list[Node]:
        if isinstance(node, Operation):
            subs = sorted(node.suboperations, key=lambda sub: sub.priority)
            names = [*(s.operation for s in subs), *(d.blocked_by for d in node.dependencies)]
            used = [flow for flow in node.flows if flow.quantity + flow.fixed < 0]
            return [
                *(self.plant.operations[name] for name in names),
                *((flow.item, flow.location or location) for flow in used),
            ]
        if isinstance(node, Source):
            return [(node.item, node.origin)] if node.origin else []
        return [*self.makers.get(node, ()), *self._sources(*node)]

    def _sources(self, item: str, location: str | None) -> list[Source]:
        """A source counts for its item's and its location's descendants too."""
        places = (None, *lineage(self.plant.locations, location))
        return [
            replace(source, item=item)
            for name in lineage(self.plant.items, item)
            for source in self.sources.get(name, ())
            if source.location in places and (source.supplier or source.origin != location)
        ]


_supply = lru_cache(maxsize=4)(_Supply)
