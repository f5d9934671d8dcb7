"""A planner's edits. The engine works each one out, the verifier checks it, and it is a version."""

import logging
from dataclasses import dataclass
from datetime import datetime

from django.contrib.auth.models import User

from scheduling.engine import editing
from scheduling.engine.plan import Plan
from scheduling.engine.verify import verify
from scheduling.models import StoredPlan
from scheduling.plans import versions
from scheduling.reports.compare import Comparison, compare
from scheduling.reports.index import PlanIndex
from scheduling.reports.reading import index_of

logger = logging.getLogger(__name__)


@dataclass(frozen=True, slots=True, kw_only=True)
class MovedActivity:
    id: int
    lot: str
    start: datetime
    end: datetime
    resources: list[str]
    orders: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class MoveEffect:
    description: str
    moved: list[MovedActivity]
    """The activities that change, in their new places."""
    comparison: Comparison


def preview_move(
    stored: StoredPlan, activity: int, start: datetime, resource: str | None = None
) -> MoveEffect:
    before, after = index_of(stored), _moved(stored, activity, start, resource)
    changed = {
        activity,
        *(task.activity for task in set(after.plan.tasks) - set(before.plan.tasks)),
    }
    moved = [
        MovedActivity(
            id=each.id,
            lot=each.lot,
            start=each.start,
            end=each.end,
            resources=[use.resource for use in each.uses],
            orders=each.orders,
        )
        for each in map(after.plan.activities.__getitem__, sorted(changed))
    ]
    return MoveEffect(f"Move {_place(after, activity)}", moved, compare(before, after))


def move(
    stored: StoredPlan, author: User, activity: int, start: datetime, resource: str | None = None
) -> StoredPlan:
    after = _moved(stored, activity, start, resource)
    return versions.add_version(
        stored, after.plan, author=author, note=f"Moved {_place(after, activity)}"
    )


def pin(stored: StoredPlan, author: User, activity: int, *, pinned: bool) -> StoredPlan:
    versions.require_editable(stored)
    plan = _verified(stored, editing.pin(stored.plan, activity, pinned))
    note = f"{'Pinned' if pinned else 'Unpinned'} {plan.activities[activity].lot}"
    return versions.add_version(stored, plan, author=author, note=note)


def _moved(stored: StoredPlan, activity: int, start: datetime, resource: str | None) -> PlanIndex:
    versions.require_editable(stored)
    plan = editing.move(stored.problem, stored.plan, activity, start, resource)
    return PlanIndex(stored.problem, _verified(stored, plan))


def _verified(stored: StoredPlan, edited: Plan) -> Plan:
    if faults := verify(stored.problem, edited):
        # The engine should have refused the edit itself, so this is a bug worth a log entry.
        logger.error("An edit of plan=%s failed verification: %s", stored.pk, faults)
        raise editing.MoveError(f"The plan would break a rule: {faults[0]}")
    return edited


def _place(index: PlanIndex, number: int) -> str:
    activity = index.plan.activities[number]
    where = f" on {activity.uses[0].resource}" if activity.uses else ""
    return f"{activity.lot} to {activity.start.astimezone(index.zone):%Y-%m-%d %H:%M}{where}"
