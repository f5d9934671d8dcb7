"""Each operation's level (0 is nearest the customer) and cluster (an independent part)."""

from collections import defaultdict
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter

from scheduling.engine.instance.groups import Groups
from scheduling.engine.instance.plant import lineage
from scheduling.engine.problem import Operation, Problem


def levels(problem: Problem) -> dict[str, tuple[int, int]]:
    """(level, cluster) by operation. Clusters count from 1; a step has its owner's level."""
    depth, cluster = depths(problem), clusters(problem)
    return {op.name: (depth.get(op.name, 0), cluster[op.name]) for op in problem.operations}


def produced(operation: Operation) -> set[str]:
    items = {flow.item for flow in operation.flows if flow.quantity + flow.fixed > 0}
    return items | ({operation.item} if operation.item else set())


def depths(problem: Problem) -> dict[str, int]:
    families = Groups()
    for operation in problem.operations:
        for sub in operation.suboperations:
            families.join(operation.name, sub.operation)
    consumers, downstream = defaultdict(set), defaultdict(set)
    for operation in problem.operations:
        family = families.leader(operation.name)
        for flow in operation.flows:
            if flow.quantity + flow.fixed < 0:
                consumers[flow.item].add(family)
        for dependency in operation.dependencies:
            downstream[families.leader(dependency.blocked_by)].add(family)
    for operation in problem.operations:
        family = families.leader(operation.name)
        downstream[family].update(*(consumers[item] for item in produced(operation)))
        downstream[family].discard(family)
    while True:
        try:
            order = list(TopologicalSorter(downstream).static_order())
            break
        except CycleError as error:
            # A by-product may feed an earlier stage. Levels ignore the link that closes the loop.
            later, earlier = error.args[1][:2]
            downstream[earlier].discard(later)
    depth: dict[object, int] = {}
    for family in order:
        depth[family] = max((depth[each] + 1 for each in downstream.get(family, ())), default=0)
    return {op.name: depth[families.leader(op.name)] for op in problem.operations}


def clusters(problem: Problem) -> dict[str, int]:
    resources = {resource.name: resource for resource in problem.resources}
    technicians = {
        matrix.name: {rule.resource for rule in matrix.rules if rule.resource}
        for matrix in problem.matrices
    }
    groups = Groups()
    used: set[str] = set()
    for operation in problem.operations:
        for kind, name in touched(operation):
            groups.join(("operation", operation.name), (kind, name))
            if kind == "resource":
                used.add(name)
    used.update(*technicians.values())
    for resource in problem.resources:
        pools = used.intersection(lineage(resources, resource.name))
        for name in pools | technicians.get(resource.setup_matrix or "", set()):
            groups.join(("resource", resource.name), ("resource", name))
    for source in problem.sources:
        if source.resource:
            groups.join(("item", source.item), ("resource", source.resource))
    numbers: dict[object, int] = {}
    return {
        op.name: numbers.setdefault(groups.leader(("operation", op.name)), len(numbers) + 1)
        for op in problem.operations
    }


def touched(operation: Operation) -> Iterator[tuple[str, str]]:
    yield from (("item", item) for item in produced(operation))
    yield from (("item", flow.item) for flow in operation.flows)
    yield from (("resource", load.resource) for load in operation.loads)
    yield from (("operation", sub.operation) for sub in operation.suboperations)
    yield from (("operation", each.blocked_by) for each in operation.dependencies)
    if operation.cycle and operation.cycle.crew:
        yield "resource", operation.cycle.crew
