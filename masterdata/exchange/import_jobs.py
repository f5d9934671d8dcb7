"""An import's steps: preview, preview again with other options, confirm.

A small one is done within its request. A large one goes to the queue that the setting
`IMPORT_QUEUE` names, which has the workers, their heartbeats and their recovery.
"""

import re
from collections.abc import Callable, Sequence
from datetime import timedelta
from importlib import import_module
from typing import Any, NamedTuple, Protocol, cast

import msgspec
from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from masterdata.exchange.files import Upload
from masterdata.exchange.importing import import_files
from masterdata.exchange.limits import FILE_BYTES, MEGABYTE
from masterdata.exchange.options import Options
from masterdata.exchange.report import Report
from masterdata.models import ImportFile, ImportJob, Revision

Status = ImportJob.Status

SMALL_BYTES = 500_000
KEPT_FOR = timedelta(days=14)
LONGEST_REQUEST = timedelta(minutes=10)
_UNSTORABLE = re.compile("[\0\ud800-\udfff]")


class ImportProgress(NamedTuple):
    active: bool
    text: str
    waiting: bool = False
    """No worker has started on it."""


class ImportQueue(Protocol):
    def submit(self, job: ImportJob) -> int | None:
        """Its ticket, or `None` if no worker could take it."""

    def progress(self, ticket: int) -> ImportProgress: ...

    def cancel(self, ticket: int) -> None: ...


class OutdatedError(Exception):
    """The import has moved on since it was looked at."""


def _queue() -> ImportQueue:
    return cast(ImportQueue, import_module(settings.IMPORT_QUEUE))


def read_uploads(files: "Sequence[UploadedFile[Any]]") -> list[Upload]:
    for file in files:
        if (file.size or 0) > FILE_BYTES:
            raise ValidationError(
                f"{file.name} is beyond the limit of {FILE_BYTES // MEGABYTE} MB."
            )
    return [Upload(_storable(file.name), file.read()) for file in files]


def start(uploads: Sequence[Upload], options: Options, user: str, *, save: bool) -> ImportJob:
    """Previews the files or, with `save`, imports them at once."""
    with transaction.atomic():
        ImportJob.objects.filter(started_at__lt=timezone.now() - KEPT_FOR).delete()
        job = ImportJob.objects.create(
            name=", ".join(upload.name for upload in uploads),
            user=user,
            size=sum(len(upload.data) for upload in uploads),
            confirmed=save,
            stored_options=_stored(options),
        )
        for upload in uploads:
            ImportFile.objects.create(job=job, name=upload.name, data=upload.data)
    return _dispatch(job)


def preview(job: ImportJob, options: Options) -> ImportJob:
    settled = (Status.READY, Status.REFUSED, Status.INTERRUPTED)
    return _next_step(job, settled, confirmed=False, stored_options=_stored(options))


def confirm(job: ImportJob, user: str) -> ImportJob:
    return _next_step(job, (Status.READY,), confirmed=True, user=user)


def cancel(job: ImportJob) -> None:
    if job.ticket and job.status == Status.WORKING:
        _queue().cancel(job.ticket)


def skip_queue(job: ImportJob) -> ImportJob:
    """Does it here and now, since a worker that is planning may be busy for long."""
    if not (job.ticket and progress(job).waiting):
        raise OutdatedError("The import is not waiting for a worker any more.")
    if _this_step(job).update(ticket=None, step=job.step + 1, started_at=timezone.now()):
        _queue().cancel(job.ticket)
        perform(ImportJob.objects.get(pk=job.pk))
    return ImportJob.objects.get(pk=job.pk)


def progress(job: ImportJob) -> ImportProgress:
    """How far it is. A job that nobody is working on any more is marked as interrupted."""
    if job.status != Status.WORKING:
        return ImportProgress(False, job.message)
    if job.ticket:
        news = _queue().progress(job.ticket)
    elif timezone.now() - job.started_at < LONGEST_REQUEST:
        news = ImportProgress(True, "Reading")
    else:
        news = ImportProgress(False, "The server stopped while it was reading the files.")
    if not news.active:
        _this_step(job).update(status=Status.INTERRUPTED, message=news.text)
        job.refresh_from_db()
    return news


def perform(job: ImportJob, watch: Callable[[str, int, int], None] | None = None) -> None:
    uploads = [Upload(file.name, bytes(file.data)) for file in job.files.all()]

    def read(*, dry_run: bool) -> Report:
        return import_files(uploads, job.options, dry_run=dry_run, user=job.user, progress=watch)

    revision, message = Revision.current(), ""
    if job.confirmed and job.revision in (None, revision):
        report = read(dry_run=False)
    else:
        report = read(dry_run=True)
        if job.confirmed and _effect(report) == _effect(job.report):
            report = read(dry_run=False)
        elif job.confirmed:
            message = "The stored data has changed since the preview. This is the effect now."
    status = Status.IMPORTED if report.saved else Status.READY if report.ok else Status.REFUSED
    # That the data was saved is recorded even if the step was given up meanwhile.
    row = ImportJob.objects.filter(pk=job.pk) if report.saved else _this_step(job)
    row.update(status=status, stored_report=_stored(report), revision=revision, message=message)
    if report.saved:
        job.files.all().delete()


def _effect(report: Report) -> object:
    return report.ok, _stored(report.tables), len(report.skipped)


def _this_step(job: ImportJob) -> QuerySet[ImportJob]:
    return ImportJob.objects.filter(pk=job.pk, step=job.step, status=Status.WORKING)


def _next_step(job: ImportJob, after: Sequence[str], **values: Any) -> ImportJob:
    row = ImportJob.objects.filter(pk=job.pk, step=job.step, status__in=after)
    values |= {"status": Status.WORKING, "ticket": None, "started_at": timezone.now()}
    if not row.update(step=job.step + 1, message="", **values):
        raise OutdatedError("That does not apply to the import as it stands now.")
    return _dispatch(ImportJob.objects.get(pk=job.pk))


def _dispatch(job: ImportJob) -> ImportJob:
    if job.size > SMALL_BYTES and (ticket := _queue().submit(job)):
        _this_step(job).update(ticket=ticket)
    else:
        try:
            perform(job)
        finally:
            _this_step(job).update(status=Status.INTERRUPTED, message="An internal error ended it.")
    return ImportJob.objects.get(pk=job.pk)


def _stored(value: object) -> Any:
    """The value as JSON that PostgreSQL takes, whatever characters a broken file put in it."""
    return _storable(msgspec.to_builtins(value))


def _storable(value: Any) -> Any:
    if isinstance(value, dict):
        return {_storable(name): _storable(each) for name, each in value.items()}
    if isinstance(value, list | tuple):
        return [_storable(each) for each in value]
    return _UNSTORABLE.sub("\N{REPLACEMENT CHARACTER}", value) if isinstance(value, str) else value
