"""Adds crews to a problem, or takes some out."""

import re
from dataclasses import replace
from itertools import count

from scheduling.engine.problem import Operation, Problem, Resource


def members(problem: Problem, name: str) -> list[Resource]:
    """The leaves of a pool, or the resource itself."""
    if children := [each for each in problem.resources if each.owner == name]:
        return [leaf for child in children for leaf in members(problem, child.name)]
    return [each for each in problem.resources if each.name == name]


def add(problem: Problem, like: str, number: int) -> Problem:
    """Copies a crew, or a pool's last member, with its shifts and skills but not its downtime."""
    model = members(problem, like)[-1]
    if model.owner is None:
        problem = _pooled(problem, model)
        model = members(problem, model.name)[0]
    taken = {each.name for each in problem.resources}
    stem = re.sub(r"\d+$", "", model.name)
    first = 1 if stem != model.name else 2
    stem = stem if stem != model.name else f"{stem} "
    names = (name for n in count(first) if (name := f"{stem}{n}") not in taken)
    copies = [replace(model, name=next(names), downtime=()) for _ in range(number)]
    return replace(problem, resources=(*problem.resources, *copies))


def resize(problem: Problem, pool: str, number: int) -> Problem:
    crews = members(problem, pool)
    if number > len(crews):
        return add(problem, pool, number - len(crews))
    gone = {crew.name for crew in crews[number:]}
    problem = _redirected(problem, gone, pool)
    return replace(
        problem,
        resources=tuple(each for each in problem.resources if each.name not in gone),
        running=tuple(replace(r, crew=None) if r.crew in gone else r for r in problem.running),
        open_orders=tuple(
            replace(order, resource=None) if order.resource in gone else order
            for order in problem.open_orders
        ),
    )


def _pooled(problem: Problem, crew: Resource) -> Problem:
    """Puts a lone crew into a pool that takes over its work, so that copies can share it."""
    pool = Resource(name=f"{crew.name} (pool)", crew=crew.crew)
    resources = (replace(r, owner=pool.name) if r is crew else r for r in problem.resources)
    return replace(_redirected(problem, {crew.name}, pool.name), resources=(*resources, pool))


def _redirected(problem: Problem, names: set[str], pool: str) -> Problem:
    """Work that names one of these resources goes to the pool."""

    def redirect(operation: Operation) -> Operation:
        if operation.cycle and operation.cycle.crew in names:
            operation = replace(operation, cycle=replace(operation.cycle, crew=pool))
        loads = (replace(x, resource=pool) if x.resource in names else x for x in operation.loads)
        return replace(operation, loads=tuple(loads))

    matrices = (
        replace(
            matrix,
            rules=tuple(
                replace(r, resource=pool) if r.resource in names else r for r in matrix.rules
            ),
        )
        for matrix in problem.matrices
    )
    return replace(
        problem,
        operations=tuple(map(redirect, problem.operations)),
        matrices=tuple(matrices),
        sources=tuple(
            replace(s, resource=pool) if s.resource in names else s for s in problem.sources
        ),
    )
