"""An import from start to end: read, check everything, then write all or nothing."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path
from typing import Any

from django.db import transaction

from masterdata import models, parameters
from masterdata.exchange.columns import read_columns
from masterdata.exchange.files import Upload, gather
from masterdata.exchange.intake import Intake, Progress
from masterdata.exchange.loading import outcomes, saving
from masterdata.exchange.loading.loader import Loader, RowId
from masterdata.exchange.options import Options
from masterdata.exchange.readers import documents, formats, frepple, tabular
from masterdata.exchange.report import Message, Place, Report, SkippedRow, Tally, UnreadableError
from masterdata.tables import Table

Skipped = dict[RowId, list[Message]]


class DataError(ValueError):
    """A record was refused, and nothing has changed."""


def import_files(
    sources: Iterable[Path | Upload],
    options: Options | None = None,
    *,
    dry_run: bool = False,
    user: str = "",
    progress: Progress | None = None,
) -> Report:
    """Imports files, folders and zips. Bad input is in the report and is never raised."""

    def read(intake: Intake) -> None:
        uploads = gather(sources)
        intake.files = [upload.name for upload in uploads]
        formats.read_files(uploads, intake)

    intake = Intake(options or Options(), progress or _unwatched)
    _run(read, intake, dry_run, user)
    return intake.report


def import_records(
    tables: Mapping[str, Iterable[Mapping[str, Any]]], *, dry_run: bool = False, user: str = ""
) -> Report:
    """Imports records, given by table and column. A reference is the other record's name."""
    intake = Intake(Options(), _unwatched)
    _run(partial(documents.read_records, "", tables), intake, dry_run, user)
    return intake.report


def import_record(table: Table, values: Mapping[str, Any], *, user: str = "") -> models.Record:
    """Adds, changes or removes one record, and returns it. Raises `DataError`."""

    def read(intake: Intake) -> None:
        documents.read_records("", {table.name: [values]}, intake)
        intake.batches[0].partial = True

    intake = Intake(Options(), _unwatched)
    loader = _run(read, intake, False, user)
    if loader is None:
        places = (replace(e, place=e.place._replace(row=None)) for e in intake.report.errors)
        raise DataError("\n".join(map(str, places)))
    return next(draft.record for draft in loader.staging.all(table) if draft.batch)


def _unwatched(stage: str, done: int, total: int) -> None:
    pass


def _run(read: Callable[[Intake], None], intake: Intake, dry_run: bool, user: str) -> Loader | None:
    """Returns the loader whose work was saved, if any."""
    report, revision = intake.report, models.Revision.current()
    try:
        read(intake)
        if report.ok:
            _read_cells(intake)
    except UnreadableError as refusal:
        report.error(refusal.message)
    if not report.ok:
        _report_errors(intake.faults, report)
        return None
    loader, skipped = _check(intake, intake.progress)
    if dry_run or loader.faults:
        _describe(loader, skipped, intake)
        return None
    intake.progress("Saving", 0, 1)
    with transaction.atomic():
        if models.Revision.lock() != revision:
            # Somebody has edited the data meanwhile. Nobody can while the lock is held.
            loader, skipped = _check(intake, _unwatched)
        _describe(loader, skipped, intake)
        if report.ok:
            _save(loader, intake, user)
    report.saved = report.ok
    return loader if report.saved else None


def _read_cells(intake: Intake) -> None:
    intake.check_size()
    setting = parameters.DEFINITIONS["excel_duration_in_days"]
    intake.numbers_are_days = setting.parse(models.Parameter.stored().get(setting.name, ""))
    # Parameters go first, as one of them says how the other tables' durations are read.
    for batch in sorted(intake.batches, key=lambda each: each.table.model is not models.Parameter):
        read_columns(batch, batch.table.columns, intake)
        if batch.table.model is models.Parameter:
            frepple.read_parameters(batch, intake)
    frepple.interpret(intake)


def _check(intake: Intake, progress: Progress) -> tuple[Loader, Skipped]:
    """Skipping a row may spoil those that name its record, so this repeats until none is bad."""
    skipped: Skipped = {}
    if not intake.options.skip_bad_rows or any(f.place.row is None for f in intake.faults):
        loader = Loader(intake.batches, skipped, progress).load()
        loader.faults[:0] = intake.faults
        return loader, skipped
    faults = intake.faults
    while True:
        for fault in faults:
            skipped.setdefault((fault.place.file, fault.place.row), []).append(fault)
        loader = Loader(intake.batches, skipped, progress).load()
        faults = loader.faults
        rows = {(fault.place.file, fault.place.row) for fault in faults}
        if rows <= skipped.keys() or any(row is None for _, row in rows):
            return loader, skipped


def _describe(loader: Loader, skipped: Skipped, intake: Intake) -> None:
    report = intake.report
    for warning in loader.warnings.values():
        report.warn(warning.place, warning.text)
    _report_errors(loader.faults, report)
    report.tables = outcomes.tally(loader.staging, loader.zone)
    for (file, row), faults in sorted(skipped.items(), key=lambda e: (e[0][0], e[0][1] or 0)):
        causes = {fault.place.column: fault.text for fault in reversed(faults)}
        reason = " ".join(f"{c}: {text}" if c else text for c, text in reversed(causes.items()))
        cells = intake.sheets[file].cells(row) if file in intake.sheets and row else {}
        report.skipped.append(SkippedRow(Place(file, row), reason, cells))


def _report_errors(faults: list[Message], report: Report) -> None:
    """One cell of a file may become several records, but deserves one error."""
    first: dict[Any, Message] = {}
    for fault in faults:
        first.setdefault(fault.place if fault.place.row and fault.place.column else fault, fault)
    files = {file: n for n, file in enumerate(dict.fromkeys(f.place.file for f in first.values()))}
    for fault in sorted(first.values(), key=lambda f: (files[f.place.file], f.place.row or 0)):
        report.error(fault)


def _save(loader: Loader, intake: Intake, user: str) -> None:
    report = intake.report
    saving.write(loader.staging)
    labels = {*intake.files, *(sheet.label for sheet in report.sheets)}
    models.Omission.objects.filter(file__in=labels).delete()
    models.Omission.objects.bulk_create(
        models.Omission(file=message.place.file, message=message.text)
        for message in report.omissions
    )
    for sheet, table, columns in intake.mappings:
        models.SavedMapping.objects.update_or_create(
            headers=tabular.digest(sheet),
            defaults={"file": sheet.label, "table": table, "columns": dict(columns)},
        )
    counts = {
        name: {action: count for action, count in asdict(tally).items() if action != "examples"}
        for name, tally in report.tables.items()
    }
    models.Change.objects.create(
        user=user,
        action=models.Change.Action.IMPORTED,
        subject=", ".join(intake.files) or ", ".join(map(_subject, report.tables.items())),
        details=counts,
    )


def _subject(entry: tuple[str, Tally]) -> str:
    table, tally = entry
    return f"{table} {tally.examples[0].record}" if len(tally.examples) == 1 else table
