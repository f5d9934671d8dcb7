"""Whether the lots in hand are the only ones worth having.

Only then is a bound for them a bound for the problem. Each test errs towards saying no.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from decimal import Decimal
from math import prod

from scheduling.engine.instance.loads import MOST_COMBINATIONS
from scheduling.engine.instance.materials import at_start, consumes
from scheduling.engine.instance.plant import lineage
from scheduling.engine.network import ANY_TIME, Alternative, Node, StepKind
from scheduling.engine.problem import (
    ONE,
    ZERO,
    Dated,
    Flow,
    FlowType,
    Operation,
    OperationType,
    OrderKind,
    Sized,
)
from scheduling.engine.search.slices import Solution

Stock = tuple[str | None, str | None, str]
"""An item, a location and a batch."""
Maker = str | int
"""An outermost operation by name, or a source by position."""


def lots_are_forced(solution: Solution) -> bool:
    """Whether no lot could be divided, merged, made another way or given to another need."""
    problem = solution.schedule.instance.plant.problem
    if solution.short or solution.score.faults or problem.open_orders:
        return False
    if any(b.minimum or b.minimum_calendar or b.maximum or b.onhand < 0 for b in problem.buffers):
        return False
    if any(booking.pinned for booking in solution.schedule):
        return False
    lots = Lots(solution)
    return lots.have_one_recipe() and lots.have_one_pegging() and lots.have_one_size()


class Lots:
    def __init__(self, solution: Solution) -> None:
        self.network, self.instance = solution.network, solution.schedule.instance
        self.plant, self.nodes = self.instance.plant, solution.network.nodes
        self.roots: list[int] = []
        for position, node in enumerate(self.nodes):
            self.roots.append(position if node.parent is None else self.roots[node.parent])
        self.proposed = [n for n, node in enumerate(self.nodes) if not self.is_running(node)]
        self.suppliers: dict[Stock, set[int | None]] = defaultdict(set)
        """Lots by their outermost node, and `None` for the opening stock."""
        self.needs: dict[Stock, set[int | str | None]] = defaultdict(set)
        self.served: dict[int | None, set[int | str | None]] = defaultdict(set)
        for peg in self.network.claims:
            lot = None if peg.producer is None else self.roots[peg.producer]
            need = peg.order if peg.consumer is None else peg.consumer
            self.suppliers[peg.item, peg.location, peg.batch].add(lot)
            self.needs[peg.item, peg.location, peg.batch].add(need)
            self.served[lot].add(need)

    def is_running(self, node: Node) -> bool:
        return node.step is not None and self.network.steps[node.step].kind == StepKind.RUNNING

    def ways(self, node: Node) -> list[Alternative]:
        """Those among which a schedule chooses."""
        steps = self.network.steps
        positions = (node.alternative,) if node.step is None else steps[node.step].ways
        return [self.network.ways[position] for position in positions]

    def operations(self, way: Alternative) -> list[Operation]:
        made = way.kind == OrderKind.MANUFACTURING
        return [self.plant.operations[name] for name in way.path] if made else []

    def have_one_recipe(self) -> bool:
        """Every alternate is among a step's modes, and the links say just what the rules ask."""
        for node in (self.nodes[position] for position in self.proposed):
            ways = self.ways(node)
            paths = {way.path[: n + 1] for way in ways for n in range(len(way.path))}
            for way in ways:
                for level, operation in enumerate(self.operations(way), 1):
                    rows = (row for row in operation.suboperations if row.priority)
                    if operation.type == OperationType.ALTERNATE and any(
                        (*way.path[:level], row.operation) not in paths for row in rows
                    ):
                        return False
                    if not self.is_plain(operation):
                        return False
        return True

    def is_plain(self, operation: Operation) -> bool:
        if operation.type == OperationType.SPLIT or operation.size_minimum_calendar:
            return False
        if any(map(is_dated, operation.suboperations)) and operation.type == OperationType.ROUTING:
            return False
        if not all(is_plain_flow(flow, operation) for flow in operation.flows):
            return False
        # Beyond so many combinations of resources, the modes are a sample.
        groups: Counter[object] = Counter()
        for position, load in enumerate(operation.loads):
            count = len(self.plant.members(load.resource))
            apart = self.plant.settings.individual_pool_resources and load.quantity > 1
            groups[load.name or position] += 2**count if apart else count
        return bool(operation.cycle) or prod(groups.values()) <= MOST_COMBINATIONS

    def have_one_pegging(self) -> bool:
        """Each stock has one source, at most one new lot, and one supplier or else one need."""
        makers, running = self.makers(), self.running()
        for stock, suppliers in self.suppliers.items():
            item, lots = stock[0], [lot for lot in suppliers if lot is not None]
            if item is None or None in self.needs[stock]:
                return False
            if len(suppliers) > 1 and len(self.needs[stock]) > 1:
                return False
            underway = running[item, stock[2]]
            if lots and (len(underway) > 1 or not suppliers.issuperset(underway)):
                return False
            new = [self.nodes[lot] for lot in lots if lot not in underway]
            if len(new) > 1:
                return False
            owners = lineage(self.plant.items, item)
            able = {each for name in owners for each in makers[name]}
            if new and not able <= set(map(maker_of, self.ways(new[0]))):
                return False
        return True

    def makers(self) -> dict[str | None, set[Maker]]:
        """Whatever could supply each item, anywhere."""
        problem, found = self.plant.problem, defaultdict[str | None, set[Maker]](set)
        owners: dict[str, list[str]] = defaultdict(list)
        for operation in problem.operations:
            for row in operation.suboperations:
                owners[row.operation].append(operation.name)

        def outermost(name: str, below: tuple[str, ...] = ()) -> Iterator[str]:
            for owner in owners.get(name, ()):
                if owner not in below:
                    yield from outermost(owner, (*below, name))
            if name not in owners:
                yield name

        for operation in problem.operations:
            for item in (operation.item, *(f.item for f in operation.flows if not consumes(f))):
                found[item].update(outermost(operation.name) if item else ())
        for position, source in enumerate(problem.sources):
            found[source.item].add(position)
        for buffer in (each for each in problem.buffers if each.producing):
            found[buffer.item].add(buffer.producing or "")
        return found

    def running(self) -> dict[tuple[str, str], list[int]]:
        """The running cycles that yield each item and batch."""
        found = defaultdict(list)
        for position, node in enumerate(self.nodes):
            if self.is_running(node):
                for item in {m.flow.item for m in self.network.ways[node.alternative].materials}:
                    found[item, self.batch_of(node, item)].append(position)
        return found

    def batch_of(self, node: Node, item: str | None) -> str:
        record = self.plant.items.get(item or "")
        return node.batch if record and record.make_to_order else ""

    def have_one_size(self) -> bool:
        """No two lots could be one, and none could be two."""
        lots = Counter(
            (maker_of(way), way.item, self.batch_of(node, way.item))
            for node in (self.nodes[position] for position in self.proposed)
            for way in {maker_of(each): each for each in self.ways(node)}.values()
            if node.parent is None
        )
        steps = Counter(
            (node.parent, self.ways(node)[0].path[0])
            for node in self.nodes
            if node.parent is not None
        )
        if max([*lots.values(), *steps.values()], default=1) > 1:
            return False
        # A lot has the dates of the order that it was made for, which need not bind the others.
        shared = any(len(needs) > 1 for lot, needs in self.served.items() if lot is not None)
        if shared and any(step.window != ANY_TIME or step.release for step in self.network.steps):
            return False
        return all(map(self.stays_whole, self.proposed))

    def stays_whole(self, position: int) -> bool:
        node, needs = self.nodes[position], self.served[self.roots[position]]
        ways, waits = self.ways(node), False
        if node.step is not None:
            step = self.network.steps[node.step]
            waits = any(True for _ in self.instance.predecessors(node.step))
            if step.kind == StepKind.CAMPAIGN:
                alone = node.parent is None and not node.delivers and not waits and not step.rigid
                return alone and len(needs) == 1 and all(isinstance(each, str) for each in needs)
        limits = {limits_of(self.sized(way)) for way in ways}
        if len(limits) > 1:
            return False
        minimum, multiple, _ = limits.pop()
        unit = ONE if node.quantity == node.quantity.to_integral_value() else ZERO
        if node.quantity <= max(minimum, multiple or ZERO, unit):
            return True
        if node.step is not None and node.parent is None and not waits:
            modes = self.instance.modes[node.step]
            loaded = any(each.loads for way in ways for each in self.operations(way))
            if len(modes) == 1 and not (loaded or modes[0].picks or modes[0].unit_ticks):
                return True
        outer = self.ways(self.nodes[self.roots[position]])
        whole = (any(not each.divisible for each in self.operations(way)) for way in outer)
        return len(needs) <= 1 and all(whole)

    def sized(self, way: Alternative) -> Sized:
        if way.source is not None:
            return self.plant.problem.sources[way.source]
        return self.plant.operations.get(way.path[-1]) or Sized()


def maker_of(way: Alternative) -> Maker:
    return way.path[0] if way.source is None else way.source


def limits_of(record: Sized) -> tuple[Decimal, Decimal | None, Decimal | None]:
    return record.size_minimum, record.size_multiple, record.size_maximum


def is_dated(record: Dated) -> bool:
    return bool(record.effective_start or record.effective_end)


def is_plain_flow(flow: Flow, operation: Operation) -> bool:
    """It moves at once, with no alternate. Work takes it at its start, or gives it at its end."""
    if flow.name or is_dated(flow) or flow.type == FlowType.TRANSFER_BATCH:
        return False
    if consumes(flow):
        return not flow.offset and not operation.cycle and at_start(flow)
    return flow.offset.days >= 0 and not at_start(flow)
