"""Master data as files that import again to the same data."""

import zipfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from datetime import tzinfo
from pathlib import Path
from typing import IO, Any, Literal

from django.conf import settings
from django.db.models import QuerySet
from django.utils.module_loading import import_string

from masterdata import models
from masterdata.exchange.report import Report
from masterdata.exchange.writers.extracts import Extract
from masterdata.exchange.writers.spreadsheets import write_csv, write_workbook
from masterdata.exchange.writers.xml import write_xml
from masterdata.tables import TABLES, Table, table_of
from planner.core.database import consistent_reading
from planner.core.files import replacing

Format = Literal["xlsx", "csv", "zip", "xml"]
Columns = Mapping[str, Mapping[str, Any]]


def export(
    stream: IO[bytes], file_format: Format, querysets: "Iterable[QuerySet[Any]] | None" = None
) -> None:
    """Writes the given records, or everything. A CSV file takes one table and a zip one each."""
    with _extracts(querysets) as extracts:
        if file_format == "xlsx":
            write_workbook(stream, extracts)
        elif file_format == "xml":
            write_xml(stream, extracts)
        elif file_format == "csv":
            (extract,) = extracts
            _write_table(stream, extract)
        else:
            with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
                for extract in extracts:
                    with archive.open(f"{extract.table.name}.csv", "w") as member:
                        _write_table(member, extract)


def export_folder(folder: Path) -> None:
    """A CSV file for every table, empty ones too, so that none is left from an earlier export."""
    folder.mkdir(parents=True, exist_ok=True)
    with _extracts(None) as extracts:
        for extract in extracts:
            path = folder / f"{extract.table.name}.csv"
            with replacing(path) as draft, draft.open("wb") as stream:
                _write_table(stream, extract)


def template(stream: IO[bytes], table: Table, file_format: Format) -> None:
    """The table's headers, to fill in. A workbook explains each in a note."""
    export(stream, file_format, [table.model.objects.none()])


def write_skipped(stream: IO[bytes], report: Report) -> None:
    """The rows that an import skipped, as CSV that can be mended and imported."""
    headers = list(dict.fromkeys(header for row in report.skipped for header in row.cells))
    rows = (
        [*(row.cells.get(header, "") for header in headers), f"{row.place}: {row.reason}"]
        for row in report.skipped
    )
    write_csv(stream, [*headers, "reason skipped"], rows)


def _write_table(stream: IO[bytes], extract: Extract) -> None:
    write_csv(stream, extract.headers, (row.values() for row in extract.rows()))


@contextmanager
def _extracts(querysets: "Iterable[QuerySet[Any]] | None") -> Iterator[list[Extract]]:
    """All tables as they were at one moment."""
    with consistent_reading():
        zone = models.Parameter.zone()
        everything = (table.model.objects.all() for table in TABLES)
        yield [_extract(records, zone) for records in querysets or everything]


def _extract(records: "QuerySet[Any]", zone: tzinfo) -> Extract:
    table = table_of(records.model)
    return Extract(table, records, zone, computed_columns(table) if records.exists() else {})


def computed_columns(table: Table) -> Columns:
    """Columns that the engine works out. A setting names their source, which is above this app."""
    source = settings.COMPUTED_COLUMNS.get(table.name)
    return import_string(source)() if source else {}
