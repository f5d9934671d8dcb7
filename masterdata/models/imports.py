"""An import from the browser or the API, from its upload through its preview to its end."""

from functools import cached_property

import msgspec
from django.db import models
from django.utils import timezone

from masterdata.models.import_options import Options
from masterdata.models.import_report import Report


class ImportJob(models.Model):
    """Change it through `masterdata.exchange.import_jobs`."""

    class Status(models.TextChoices):
        WORKING = "working"
        READY = "ready", "ready to import"
        REFUSED = "refused", "has errors"
        IMPORTED = "imported"
        INTERRUPTED = "interrupted"

    name = models.TextField(help_text="Its files.")
    user = models.CharField(max_length=150)
    created_at = models.DateTimeField(default=timezone.now)
    size = models.BigIntegerField(help_text="Of its files, in bytes.")
    status = models.CharField(max_length=20, choices=Status, default=Status.WORKING)
    step = models.PositiveIntegerField(
        default=0, help_text="Rises with each preview or confirmation, which outdates the former."
    )
    started_at = models.DateTimeField(default=timezone.now, help_text="When this step began.")
    confirmed = models.BooleanField(default=False, help_text="Whether this step saves the data.")
    ticket = models.BigIntegerField(null=True, blank=True, help_text="Its number in the queue.")
    revision = models.BigIntegerField(
        null=True, blank=True, help_text="The data's, at the preview."
    )
    stored_options = models.JSONField(default=dict)
    stored_report = models.JSONField(default=dict)
    message = models.TextField(blank=True)

    class Meta:
        ordering = ("-id",)

    def __str__(self) -> str:
        return self.name

    @cached_property
    def options(self) -> Options:
        return msgspec.convert(self.stored_options, Options)

    @cached_property
    def report(self) -> Report:
        return msgspec.convert(self.stored_report, Report)


class ImportFile(models.Model):
    """An uploaded file, kept in the database so that a worker on another machine can read it."""

    job = models.ForeignKey(ImportJob, models.CASCADE, related_name="files")
    name = models.TextField()
    data = models.BinaryField()

    class Meta:
        ordering = ("id",)

    def __str__(self) -> str:
        return self.name
