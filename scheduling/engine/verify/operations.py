"""Routings, alternates and dependencies run the right operations in the right order."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import timedelta
from decimal import Decimal
from itertools import pairwise

from scheduling.engine.problem import ZERO, Dependency, Operation, OperationType
from scheduling.engine.verify.case import Case, Work
from scheduling.engine.verify.clock import in_force, within

ROUNDING = Decimal("0.00001")

Step = tuple[str, list[Work]]
"""An operation of a routing, with the activities that run it."""


def total(works: Iterable[Work]) -> Decimal:
    return sum((work.activity.quantity for work in works), ZERO)


def by_operation(works: Iterable[Work]) -> dict[str, list[Work]]:
    grouped = defaultdict(list)
    for work in works:
        grouped[work.activity.operation].append(work)
    return dict(grouped)


def lots_come_from_operations_in_force(case: Case) -> Iterator[str]:
    named = {buffer.producing for buffer in case.problem.buffers}
    named |= {each.blocked_by for o in case.problem.operations for each in o.dependencies}
    for work, operation in case.made:
        if work.parent or not work.proposed or work.activity.delivers:
            continue
        if operation.name in case.plant.owners:
            if operation.name not in named:
                yield f"{work} runs without its owner"
        elif not within(operation, work.start, work.end):
            yield f"{work} lies outside its operation's effective dates"
        elif not operation.priority and operation.name not in named:
            yield f"{work} uses an operation of priority 0"


def routings_run_their_steps_in_order(case: Case) -> Iterator[str]:
    for work, routing in case.of_type(OperationType.ROUTING):
        rows = [row for row in routing.suboperations if in_force(row, work.start)]
        names = [row.operation for row in sorted(rows, key=lambda row: row.priority)]
        run = {child.activity.operation for child in work.children}
        if not run <= {row.operation for row in routing.suboperations}:
            yield f"{work} runs an operation that is none of its steps"
        elif not work.frozen:
            steps = _steps(work, names)
            if run != set(names) or not all(runs for _, runs in steps):
                yield f"{work} does not run the steps that are in force"
            else:
                yield from (f"{work} {fault}" for fault in _step_faults(case, work, routing, steps))


def _steps(routing: Work, names: list[str]) -> list[Step]:
    """An operation that is listed twice has its first activities for its first turn."""
    left, steps = by_operation(routing.children), []
    for position, name in enumerate(names):
        runs, taken = left.get(name, []), list[Work]()
        again = name in names[position + 1 :]
        while runs and not (again and total(taken) >= routing.activity.quantity):
            taken.append(runs.pop(0))
        steps.append((name, taken))
    return steps


def _step_faults(case: Case, work: Work, routing: Operation, steps: list[Step]) -> Iterator[str]:
    operations, named = case.plant.operations, {step[0]: step for step in steps}
    for name, runs in steps:
        if total(runs) < work.activity.quantity - ROUNDING:
            yield f"runs step {name} for too small a quantity"
    pairs = [
        (named[dependency.blocked_by], step, dependency.hard_gap)
        for step in steps
        for dependency in operations[step[0]].dependencies
        if dependency.blocked_by in named
    ] or [(before, after, timedelta()) for before, after in pairwise(steps)]
    for (before, firsts), (after, seconds), gap in pairs:
        wait = max(gap, operations[before].posttime) if routing.hard_posttime else gap
        ready = max(run.end for run in firsts) + wait.total_seconds()
        if any(run.start < ready for run in seconds):
            yield f"starts step {after} too soon after {before}"


def alternates_run_one_choice(case: Case) -> Iterator[str]:
    for work, alternate in case.of_type(OperationType.ALTERNATE):
        chosen = by_operation(work.children)
        rows = [row for row in alternate.suboperations if row.operation in chosen]
        if len(chosen) != 1 or not rows:
            yield f"{work} does not run exactly one of its suboperations"
        elif work.frozen:
            continue
        elif not any(row.priority for row in rows):
            yield f"{work} uses a suboperation of priority 0"
        elif not any(row.priority and within(row, work.start, work.end) for row in rows):
            yield f"{work} uses a suboperation outside its effective dates"
        elif total(work.children) < work.activity.quantity - ROUNDING:
            yield f"{work} runs its choice for too small a quantity"


def dependencies_come_first(case: Case) -> Iterator[str]:
    runs = by_operation(work for work, _ in case.made)
    for name, works in runs.items():
        for dependency in case.plant.operations[name].dependencies:
            waiting = [
                w for w in works if not w.frozen and not _is_between_steps(case, w, dependency)
            ]
            blockers = runs.get(dependency.blocked_by, [])
            yield from _dependency_faults(dependency, waiting, blockers)


def _is_between_steps(case: Case, work: Work, dependency: Dependency) -> bool:
    return any(
        row.operation == dependency.blocked_by
        for owner in case.plant.owners.get(work.activity.operation, ())
        if owner.type is OperationType.ROUTING
        for row in owner.suboperations
    )


def _dependency_faults(
    dependency: Dependency, waiting: list[Work], blockers: list[Work]
) -> Iterator[str]:
    """What the blocking operation has finished is a stock, which the waiting work draws on."""
    pending = sorted(blockers, key=lambda work: work.end, reverse=True)
    done, campaigns = ZERO, set()
    for work in sorted(waiting, key=lambda work: work.start):
        activity = work.activity
        if activity.running or (activity.campaign is not None and activity.campaign in campaigns):
            continue
        campaigns.add(activity.campaign)
        while pending and pending[-1].end + dependency.hard_gap.total_seconds() <= work.start:
            done += pending.pop().activity.quantity
        asked = activity.quantity if activity.campaign is None else activity.required or ZERO
        done -= asked * dependency.quantity
        if done < -ROUNDING:
            yield f"{work} starts before enough of {dependency.blocked_by} is done"
            return
