"""Work holds the resources that its operation asks for, and no others."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations

from scheduling.engine.plan import Use
from scheduling.engine.problem import Load, OperationType
from scheduling.engine.verify.case import PARENTS, Case, Work
from scheduling.engine.verify.clock import in_force
from scheduling.engine.verify.plant import PERIODIC

Match = list[tuple[Load, Use]]


def work_has_its_resources(case: Case) -> Iterator[str]:
    for work, operation in case.made:
        if operation.type is not OperationType.CYCLE:
            yield from load_faults(case, work, operation.loads)


def load_faults(case: Case, work: Work, loads: Sequence[Load]) -> Iterator[str]:
    uses = work.activity.uses
    if not case.loads_resources(work) or not (loads or uses):
        return
    instant = work.start == work.end
    if instant and not uses and (work.frozen or not _takes_from_a_period(case, work, loads)):
        return
    matched = False
    for match in _matches(case, work, _needs(work, loads), list(uses)):
        if work.type in PARENTS or instant or _has_setup(case, work, match):
            return
        matched = True
    if matched:
        yield f"{work} does not have the setup that its load names"
    elif not (work.frozen and (uses or work.children or case.clashes(work))):
        held = ", ".join(f"{use.quantity:g} of {use.resource}" for use in uses) or "nothing"
        yield f"{work} holds {held}, which is not what its loads ask for"


def is_eligible(case: Case, load: Load, resource: str, moment: int) -> bool:
    if not case.plant.serves_as(resource, load.resource):
        return False
    return load.skill is None or any(
        skill.name == load.skill and skill.priority and in_force(skill, moment)
        for skill in case.plant.resources[resource].skills
    )


def _needs(work: Work, loads: Sequence[Load]) -> list[list[Load]]:
    """The loads in force, with the alternatives of one need together."""
    needs: dict[str | int, list[Load]] = defaultdict(list)
    for position, load in enumerate(loads):
        if load.priority and in_force(load, work.start):
            needs[load.name or position].append(load)
    return list(needs.values())


def _takes_from_a_period(case: Case, work: Work, loads: Sequence[Load]) -> bool:
    return any(
        all(case.plant.resources[load.resource].type in PERIODIC for load in need)
        for need in _needs(work, loads)
    )


def _matches(case: Case, work: Work, needs: list[list[Load]], uses: list[Use]) -> Iterator[Match]:
    """Every matching of the uses to the needs, with none left over."""
    if not needs:
        if not uses:
            yield []
        return
    for load in needs[0]:
        apart = case.settings.individual_pool_resources and load.resource in case.plant.pools
        members = max(1, math.ceil(load.quantity)) if apart else 1
        fitting = [
            position
            for position, use in enumerate(uses)
            if is_eligible(case, load, use.resource, work.start)
            and _is_amount(case, work, use, 1.0 if apart else load.quantity, load.fixed)
        ]
        for taken in combinations(fitting, members):
            if len({uses[position].resource for position in taken}) == members:
                rest = [use for position, use in enumerate(uses) if position not in taken]
                for match in _matches(case, work, needs[1:], rest):
                    yield [*((load, uses[position]) for position in taken), *match]


def _is_amount(case: Case, work: Work, use: Use, quantity: float, fixed: float) -> bool:
    if case.plant.resources[use.resource].type in PERIODIC:
        efficiency = case.efficiency(use.resource, work.start) / 100
        quantity = (fixed + quantity * float(work.activity.quantity)) / (efficiency or math.nan)
    return math.isclose(use.quantity, quantity, rel_tol=1e-6, abs_tol=1e-6)


def _has_setup(case: Case, work: Work, match: Match) -> bool:
    named = {load.setup for load, use in match if load.setup and case.plant.matrix(use.resource)}
    if named:
        return work.activity.setup in named
    return not work.activity.setup or not any(case.plant.matrix(use.resource) for _, use in match)


def changed_resources(case: Case, work: Work) -> list[str]:
    """The resources that an activity needs in its setup."""
    instant = work.start == work.end and not work.activity.running
    if not work.activity.setup or not work.operation or not work.bars or instant:
        return []
    held = sorted({use.resource for use in work.activity.uses if case.plant.matrix(use.resource)})
    if len(held) < 2:
        return held
    loads = [load for load in work.operation.loads if load.setup == work.activity.setup]
    named = [r for r in held if any(case.plant.serves_as(r, load.resource) for load in loads)]
    # Only one resource may need a setup. Where the loads leave it open, the task says which.
    return [r for r in named if r == work.bars[0].task.resource] or named
