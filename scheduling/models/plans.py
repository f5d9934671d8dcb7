"""A version of a plan. Version 1 is what a run made; planners' edits follow it."""

from dataclasses import dataclass

from django.conf import settings
from django.db import models
from django.utils import timezone

from scheduling.engine.plan import Plan, SearchStatistics, Status
from scheduling.engine.problem import Problem
from scheduling.models.documents import Document


@dataclass(frozen=True, slots=True)
class _SearchesOnly:
    """Reads a plan's document without building its tasks."""

    searches: tuple[SearchStatistics, ...] = ()


class PlanQuerySet(models.QuerySet["StoredPlan"]):
    def complete(self) -> "PlanQuerySet":
        """The plans that can be edited, compared and planned from."""
        return self.filter(provisional=False).exclude(status=Status.INFEASIBLE)

    def published(self) -> "StoredPlan | None":
        return self.select_related("run").filter(is_published=True).first()

    def current(self) -> "StoredPlan | None":
        """The newest complete plan of the real plant."""
        return self.select_related("run").complete().filter(run__is_what_if=False).first()


class StoredPlan(models.Model):
    """Change it through `scheduling.plans`."""

    run = models.ForeignKey("Run", models.CASCADE, related_name="plans")
    version = models.PositiveIntegerField(default=1)
    parent = models.ForeignKey("self", models.CASCADE, null=True, related_name="children")
    undo_to = models.ForeignKey("self", models.SET_NULL, null=True, related_name="+")
    redo_to = models.ForeignKey("self", models.SET_NULL, null=True, related_name="+")
    author = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+"
    )
    note = models.CharField(max_length=500, blank=True)
    created_at = models.DateTimeField(default=timezone.now)
    provisional = models.BooleanField(
        default=False, help_text="The best plan so far of a run that is still improving it."
    )

    is_published = models.BooleanField(default=False)
    published_at = models.DateTimeField(null=True)
    published_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+"
    )

    document = models.ForeignKey(Document, models.PROTECT, related_name="+")
    status = models.CharField(max_length=20, choices=[(s.value, s.value) for s in Status])
    now = models.DateTimeField()
    objective_name = models.CharField(max_length=20)
    objective = models.FloatField()
    bound = models.FloatField(null=True)
    gap = models.FloatField(null=True)
    makespan_hours = models.FloatField()
    lateness_hours = models.FloatField()
    late_orders = models.PositiveIntegerField()
    unplanned_orders = models.PositiveIntegerField()
    changeovers = models.PositiveIntegerField()
    changeover_hours = models.FloatField()
    task_count = models.PositiveIntegerField()

    objects = PlanQuerySet.as_manager()

    class Meta:
        verbose_name = "plan"
        ordering = ["-created_at", "-id"]
        constraints = [
            models.UniqueConstraint(fields=["run", "version"], name="plan_version_stored_once"),
            models.UniqueConstraint(
                fields=["is_published"],
                condition=models.Q(is_published=True),
                name="one_published_plan",
            ),
        ]

    def __str__(self) -> str:
        return str(self.run) if self.version == 1 else f"{self.run}, version {self.version}"

    @property
    def problem(self) -> Problem:
        """What it was made from, what-if changes included."""
        assert self.run.snapshot_id is not None
        return Document.read(self.run.snapshot_id, Problem)

    @property
    def plan(self) -> Plan:
        return Document.read(self.document_id, Plan)

    @property
    def searches(self) -> tuple[SearchStatistics, ...]:
        """What each search did. A run that is still improving its plan has no figures yet."""
        return () if self.provisional else Document.read(self.document_id, _SearchesOnly).searches

    @property
    def is_complete(self) -> bool:
        return not self.provisional and self.status != Status.INFEASIBLE
