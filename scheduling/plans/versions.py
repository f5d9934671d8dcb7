"""Stores plans, their edited versions and which one is published."""

from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone

from planner.core.locks import Lock, hold
from scheduling.engine.plan import Plan
from scheduling.engine.problem import Problem
from scheduling.models import Document, Run, StoredPlan


class PlanError(Exception):
    """The plan cannot be used in this way. The message is for the planner."""


class EditConflictError(PlanError):
    def __init__(self, newest: StoredPlan) -> None:
        who = newest.author or "Somebody"
        super().__init__(f"{who} saved version {newest.version} of this plan in the meantime.")
        self.newest = newest


def store_result(
    run: Run, problem: Problem, plan: Plan, document: Document, *, provisional: bool = False
) -> StoredPlan:
    """Stores a run's plan, in place of its best so far. The first real plan is published."""
    with transaction.atomic():
        document.save(force_insert=True)
        stored, _ = StoredPlan.objects.update_or_create(
            run=run,
            version=1,
            defaults={
                "document": document,
                "provisional": provisional,
                "author_id": run.created_by_id,
                "created_at": timezone.now(),
                **_figures(problem, plan),
            },
        )
        if stored.is_complete and not run.is_what_if:
            hold(Lock.PUBLISHING)
            if StoredPlan.objects.published() is None:
                publish(stored, run.created_by)
    return stored


def store(problem: Problem, plan: Plan, **run_fields: Any) -> StoredPlan:
    """Stores a plan that was made elsewhere, under a finished run of its own."""
    snapshot, document, now = Document.of(problem), Document.of(plan), timezone.now()
    with transaction.atomic():
        snapshot.save(force_insert=True)
        run = Run.objects.create(
            status=Run.Status.FINISHED,
            snapshot=snapshot,
            started_at=now,
            finished_at=now,
            **run_fields,
        )
        return store_result(run, problem, plan, document)


def newest_version(stored: StoredPlan) -> StoredPlan:
    return StoredPlan.objects.filter(run_id=stored.run_id).latest("version")


def require_editable(stored: StoredPlan) -> None:
    if not stored.is_complete:
        raise PlanError("Only the finished plan of a run can be edited.")
    if (newest := newest_version(stored)).version != stored.version:
        raise EditConflictError(newest)


def add_version(parent: StoredPlan, plan: Plan, *, author: User | None, note: str) -> StoredPlan:
    """Stores a verified edit of `parent`, unless somebody has saved a later version."""
    document = Document.of(plan)
    with transaction.atomic():
        document.save(force_insert=True)
        return _append(parent, plan, author=author, note=note, document=document, undo_to=parent)


def undo(stored: StoredPlan, author: User | None) -> StoredPlan:
    """Takes the last edit back in a new version, so that no history is ever lost."""
    if (earlier := stored.undo_to) is None:
        raise PlanError("There is nothing to undo.")
    return _restore(stored, earlier, author=author, undo_to=earlier.undo_to, redo_to=stored)


def redo(stored: StoredPlan, author: User | None) -> StoredPlan:
    if (undone := stored.redo_to) is None:
        raise PlanError("There is nothing to redo.")
    return _restore(stored, undone, author=author, undo_to=stored, redo_to=undone.redo_to)


def _restore(parent: StoredPlan, source: StoredPlan, **fields: Any) -> StoredPlan:
    note = f"Went back to version {source.version}"
    return _append(parent, source.plan, note=note, document_id=source.document_id, **fields)


def _append(parent: StoredPlan, plan: Plan, *, note: str, **fields: Any) -> StoredPlan:
    fields |= _figures(parent.problem, plan)
    with transaction.atomic():
        Run.objects.select_for_update().get(pk=parent.run_id)
        require_editable(parent)
        return StoredPlan.objects.create(
            run=parent.run, version=parent.version + 1, parent=parent, note=note[:500], **fields
        )


def publish(stored: StoredPlan, user: User | None) -> None:
    """Makes this the one plan that the shop floor follows."""
    if not stored.is_complete:
        raise PlanError("Only the finished plan of a run can be published.")
    if stored.run.is_what_if:
        raise PlanError("A what-if cannot be published. Change the master data and plan again.")
    with transaction.atomic():
        hold(Lock.PUBLISHING)
        StoredPlan.objects.filter(is_published=True).update(is_published=False)
        stored.is_published, stored.published_at, stored.published_by = True, timezone.now(), user
        stored.save(update_fields=["is_published", "published_at", "published_by"])


def _figures(problem: Problem, plan: Plan) -> dict[str, Any]:
    """What lists of plans show without opening their documents."""
    summary = plan.summary
    return {
        "status": plan.status.value,
        "now": problem.now,
        "objective_name": problem.settings.objective.value,
        "objective": summary.objective,
        "bound": summary.bound,
        "gap": summary.gap,
        "makespan_hours": summary.makespan_hours,
        "lateness_hours": summary.lateness_hours,
        "late_orders": summary.late_orders,
        "unplanned_orders": summary.unplanned_orders,
        "changeovers": summary.changeovers,
        "changeover_hours": summary.changeover_hours,
        "task_count": len(plan.tasks),
    }
