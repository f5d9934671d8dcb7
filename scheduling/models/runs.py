"""A piece of work for a worker. The row is the truth; a Celery message only points at it."""

from django.conf import settings
from django.db import models
from django.utils import timezone


class Run(models.Model):
    """Change it through `scheduling.runs`, which owns the transitions."""

    class Kind(models.TextChoices):
        SCHEDULE = "schedule"
        LOT_SIZING = "lot_sizing", "Lot sizing"
        IMPORT = "import"

    class Status(models.TextChoices):
        QUEUED = "queued"
        RUNNING = "running"
        FINISHED = "finished"
        CANCELLED = "cancelled"
        FAILED = "failed"

    class Stop(models.TextChoices):
        KEEP = "keep", "Stop and keep the best"
        DISCARD = "discard", "Cancel"

    class Failure(models.TextChoices):
        INPUT = "input", "Bad input"
        INFEASIBLE = "infeasible", "Hard constraints cannot be met"
        LOST = "lost", "Worker lost"
        CRASH = "crash", "Internal error"

    ACTIVE = (Status.QUEUED, Status.RUNNING)

    kind = models.CharField(max_length=20, choices=Kind, default=Kind.SCHEDULE)
    name = models.CharField(max_length=200, blank=True)
    status = models.CharField(max_length=20, choices=Status, default=Status.QUEUED, db_index=True)
    created_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, null=True, blank=True, related_name="+"
    )
    created_at = models.DateTimeField(default=timezone.now)
    scheduled_for = models.DateField(
        null=True, blank=True, unique=True, help_text="The day of a nightly run."
    )

    parameters = models.JSONField(
        default=dict, blank=True, help_text="Plan parameters that replace the stored ones."
    )
    arguments = models.JSONField(default=dict, blank=True, help_text="What its kind needs besides.")
    is_what_if = models.BooleanField(
        default=False, help_text="It plans a plant that differs from the master data."
    )
    base_plan = models.ForeignKey(
        "StoredPlan",
        models.SET_NULL,
        null=True,
        blank=True,
        related_name="+",
        help_text="The plan that it starts from and whose pins it keeps.",
    )
    snapshot = models.ForeignKey(
        "Document", models.PROTECT, null=True, blank=True, related_name="+"
    )
    data_revision = models.BigIntegerField(
        null=True, blank=True, help_text="The master data's revision in the snapshot."
    )

    attempts = models.PositiveSmallIntegerField(default=0)
    worker = models.CharField(max_length=300, blank=True)
    started_at = models.DateTimeField(null=True, blank=True)
    heartbeat_at = models.DateTimeField(null=True, blank=True)
    missed_at = models.DateTimeField(
        null=True, blank=True, help_text="When the sweeper noticed that the heartbeat had stopped."
    )
    stop = models.CharField(max_length=20, choices=Stop, blank=True)

    stage = models.CharField(max_length=200, blank=True)
    objective = models.FloatField(null=True, blank=True)
    bound = models.FloatField(null=True, blank=True)
    progress = models.JSONField(
        default=list, blank=True, help_text="The best objective and the bound over time."
    )

    finished_at = models.DateTimeField(null=True, blank=True)
    failure = models.CharField(max_length=20, choices=Failure, blank=True)
    message = models.TextField(blank=True)
    result = models.JSONField(default=dict, blank=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.name or f"Run {self.pk}"

    @property
    def is_active(self) -> bool:
        return self.status in self.ACTIVE

    @property
    def seconds(self) -> float | None:
        """How long it ran, or has run so far."""
        if self.started_at is None:
            return None
        return ((self.finished_at or timezone.now()) - self.started_at).total_seconds()
