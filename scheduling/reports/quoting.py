"""A date to promise for an order that is not entered yet."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from difflib import get_close_matches

from scheduling.engine.errors import InputError
from scheduling.engine.plan import TaskKind
from scheduling.engine.promise import promise
from scheduling.reports.index import PlanIndex
from scheduling.snapshot.overrides.what_if import usual_location


@dataclass(frozen=True, slots=True)
class AddedTask:
    operation: str
    kind: TaskKind
    resource: str | None
    operator: str | None
    start: datetime
    end: datetime
    quantity: Decimal


@dataclass(frozen=True, slots=True)
class Quote:
    item: str
    location: str | None
    quantity: Decimal
    date: datetime | None
    reason: str
    """Why there is no date."""
    tasks: list[AddedTask]


def quote(index: PlanIndex, item: str, quantity: Decimal, location: str | None = None) -> Quote:
    problem = index.problem
    _require("item", item, [each.name for each in problem.items])
    if location:
        _require("location", location, [each.name for each in problem.locations])
    location = location or usual_location(problem, item)
    found = promise(problem, index.plan, item, location, quantity)
    tasks = [
        AddedTask(t.operation, t.kind, t.resource, t.operator, t.start, t.end, t.quantity)
        for t in sorted(found.tasks, key=lambda task: task.start)
    ]
    return Quote(item, location, quantity, found.date, found.reason, tasks)


def _require(noun: str, name: str, names: Sequence[str]) -> None:
    if name not in names:
        nearest = get_close_matches(name, names, n=1)
        hint = f" Did you mean '{nearest[0]}'?" if nearest else ""
        raise InputError(f"This plan's data has no {noun} '{name}'.{hint}")
