"""Refusing a plan that misses a hard due date, with the orders that conflict."""

from collections import defaultdict
from dataclasses import replace

from scheduling.engine.plan import FindingKind, Plan, Status

MOST_RIVALS = 8


def refused(plan: Plan, *, proved: bool) -> Plan:
    """`plan` is the least late one found. The refusal keeps its figures and none of its work."""
    verdict = (
        "No plan meets every hard due date"
        if proved
        else "No plan that meets every hard due date was found in the time given"
    )
    rivals, conflicts = sharing_resources(plan), []
    for finding in plan.problems:
        message = f"Due dates are hard, and {finding.message}"
        if finding.kind == FindingKind.LATE:
            names = rivals[finding.subject]
            others = ", ".join(names[:MOST_RIVALS]) + (
                " and more" if len(names) > MOST_RIVALS else ""
            )
            message = f"{verdict}: at best, {finding.message}"
            message += f". It competes with {others}" if names else ""
        if finding.kind in (FindingKind.LATE, FindingKind.UNPLANNED):
            conflicts.append(replace(finding, kind=FindingKind.CONFLICT, message=message))
    warnings = (finding for finding in plan.problems if finding.kind == FindingKind.WARNING)
    return Plan(status=Status.INFEASIBLE, summary=plan.summary, problems=(*conflicts, *warnings))


def sharing_resources(plan: Plan) -> dict[str, list[str]]:
    """For each late order, those whose work goes before its own on a resource, nearest first."""
    late = {finding.subject for finding in plan.problems if finding.kind == FindingKind.LATE}
    before: dict[str, list[str]] = defaultdict(list)
    rivals: dict[str, dict[str, None]] = defaultdict(dict)
    for task in plan.tasks:
        for resource in filter(None, (task.resource, task.operator)):
            for order in late.intersection(task.orders):
                rivals[order] |= dict.fromkeys(reversed(before[resource][-3 * MOST_RIVALS :]))
            before[resource] += task.orders
    return {order: [name for name in rivals[order] if name != order] for order in late}
