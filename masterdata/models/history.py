"""What has happened to the data: its revision, the change log and what imports left out."""

from typing import Any

from django.db import models
from django.utils import timezone


class Revision(models.Model):
    """One row, whose number rises with every change to any table."""

    number = models.BigIntegerField(default=0)

    def __str__(self) -> str:
        return f"revision {self.number}"

    @classmethod
    def current(cls) -> int:
        return cls.objects.filter(pk=1).values_list("number", flat=True).first() or 0

    @classmethod
    def advance(cls) -> None:
        """Inside a transaction this also makes other writers wait for its end."""
        row = cls.objects.filter(pk=1)
        if not row.update(number=models.F("number") + 1):
            Revision.objects.bulk_create([Revision(pk=1)], ignore_conflicts=True)
            row.update(number=models.F("number") + 1)

    @classmethod
    def lock(cls) -> int:
        """The current number. Other writers wait until the transaction ends."""
        Revision.objects.bulk_create([Revision(pk=1)], ignore_conflicts=True)
        return cls.objects.select_for_update().get(pk=1).number


class Change(models.Model):
    """Who changed what. An import is one entry."""

    class Action(models.TextChoices):
        ADDED = "added"
        CHANGED = "changed"
        REMOVED = "removed"
        IMPORTED = "imported"

    at = models.DateTimeField("when", default=timezone.now, db_index=True)
    user = models.CharField("who", max_length=150, blank=True)
    action = models.CharField(max_length=10, choices=Action)
    table = models.CharField(max_length=50, blank=True)
    record_id = models.BigIntegerField(null=True, blank=True)
    subject = models.TextField(help_text="The record, or the files of an import.")
    details = models.JSONField(
        default=dict,
        blank=True,
        help_text="Each column's old and new value or, for an import, each table's counts.",
    )

    class Meta:
        ordering = ("-at", "-id")
        indexes = (models.Index(fields=("table", "record_id")),)

    def __str__(self) -> str:
        return f"{self.user or 'system'} {self.action} {self.subject}"

    @classmethod
    def of(
        cls, record: models.Model, action: str, user: str, details: dict[str, Any] | None = None
    ) -> "Change":
        """An unsaved entry for one record."""
        return cls(
            user=user,
            action=action,
            table=str(record._meta.verbose_name),
            record_id=record.pk,
            subject=str(record),
            details=details or {},
        )


class Omission(models.Model):
    """Something in an imported file that is not modelled. Every plan repeats it."""

    file = models.TextField()
    message = models.TextField()

    class Meta:
        ordering = ("id",)

    def __str__(self) -> str:
        return f"{self.file}: {self.message}"
