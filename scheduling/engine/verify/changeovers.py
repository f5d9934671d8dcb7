"""Neighbours on a resource are separated by the changeover that its matrix asks for."""

from collections import defaultdict
from collections.abc import Iterator

from scheduling.engine.problem import SetupRule
from scheduling.engine.verify.case import Case, TimedTask, Work
from scheduling.engine.verify.loads import changed_resources
from scheduling.engine.verify.setup_rules import RuleBook
from scheduling.engine.verify.timing import bar_fault


def setups_are_changed_by_the_matrix(case: Case) -> Iterator[str]:
    queues: dict[str, list[Work]] = defaultdict(list)
    for work in case.works:
        resources = changed_resources(case, work) if case.loads_resources(work) else []
        for resource in resources:
            queues[resource].append(work)
        changed = [bar.task.resource for bar in work.changeovers]
        if len(set(changed)) < len(changed) or not set(changed) <= set(resources):
            yield f"{work} has a changeover that it does not need"
    used = {case.plant.matrix(resource) for resource in queues}
    matrices = {each.name: RuleBook(each) for each in case.problem.matrices if each.name in used}
    for resource, queue in queues.items():
        queue.sort(key=lambda work: (work.start, not work.activity.running, work.end))
        yield from _queue_faults(case, resource, matrices[case.plant.matrix(resource) or ""], queue)


def _queue_faults(case: Case, resource: str, matrix: RuleBook, queue: list[Work]) -> Iterator[str]:
    setup, free = case.plant.resources[resource].setup, case.clock.now
    before: Work | None = None
    for work in queue:
        faults = list(_neighbour_faults(case, resource, matrix, setup, free, work))
        # The data is at fault only if the plan put nothing of its own in front of the given work.
        given = before is None or not before.proposed
        overlapped = before is not None and case.clashes(before) and not work.proposed
        if not (given and (case.clashes(work) or overlapped)):
            yield from (f"{work} on {resource} {fault}" for fault in faults)
        setup, free, before = work.activity.setup, max(free, work.end), work


def _neighbour_faults(
    case: Case, resource: str, matrix: RuleBook, old: str, free: int, work: Work
) -> Iterator[str]:
    new = work.activity.setup
    bar = next((bar for bar in work.changeovers if bar.task.resource == resource), None)
    if work.start < free:
        yield "overlaps another lot that names a setup"
    ready = old == new or work.activity.running
    rule = None if ready else matrix.rule(old, new)
    if rule is None:
        if old and not ready:
            yield f"follows {old}, and no rule allows the changeover to {new}"
        elif bar:
            yield "has a changeover that it does not need"
    elif bar:
        if bar.start < free or bar.end > work.start:
            yield "has a changeover that is not between it and the lot before"
        if bar.task.from_setup != old:
            yield f"changes over from {bar.task.from_setup}, not from {old}"
        yield from _rule_faults(case, bar, rule)
    elif rule.duration or rule.cost:
        yield f"lacks its changeover from {old or 'no setup'} to {new}"


def _rule_faults(case: Case, bar: TimedTask, rule: SetupRule) -> Iterator[str]:
    technician = bar.task.operator
    if technician is None:
        if rule.resource and rule.duration:
            yield f"changes over without {rule.resource}"
    elif rule.resource is None or not case.plant.serves_as(technician, rule.resource):
        yield f"changes over with {technician}, whom the rule does not ask for"
    if bar.task.cost < rule.cost - 1e-6:
        yield "has a changeover that costs less than its rule"
    open_time = case.open_time((), [bar.task.resource, technician])
    if fault := bar_fault(bar, open_time, case.clock.length(rule.duration)):
        yield f"has a changeover that {fault}"
