import shlex
from argparse import ArgumentParser, ArgumentTypeError
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from masterdata.exchange.exporting import write_skipped
from masterdata.exchange.importing import import_files
from masterdata.exchange.options import Options
from masterdata.exchange.report import Message, Report
from planner.database import require_tables

BAD_INPUT = 2
_FLAGS = {
    "encoding": "--encoding NAME",
    "date_order": "--date-order day|month",
    "decimal": "--decimal point|comma",
    "duration_unit": "--duration-unit UNIT",
    "table": "--table NAME",
    "columns": "--map HEADER=COLUMN",
}
_MARKS = {"point": ".", "comma": ","}
_SHOWN_ERRORS = 100


def _pair(text: str) -> tuple[str, str]:
    header, equals, column = text.rpartition("=")
    if not equals:
        raise ArgumentTypeError(f"'{text}' is not HEADER=COLUMN")
    return header.strip(), column.strip()


class Command(BaseCommand):
    help = "Imports files, folders or zips, all or nothing. The format is detected."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        add = parser.add_argument
        add("paths", nargs="+", type=Path, metavar="PATH")
        add("--dry-run", action="store_true", help="show what would change, and change nothing")
        add("--table", default="", help="the table, for a file whose name does not give it")
        add(
            "--map",
            action="append",
            default=[],
            type=_pair,
            metavar="HEADER=COLUMN",
            help="read a header as a column; repeatable, and remembered for the next import",
        )
        add("--skip-bad-rows", action="store_true", help="import the rows that are right")
        add("--skipped-rows", type=Path, metavar="FILE", help="write skipped rows to this CSV file")
        add("--encoding", default="", help="of text that is neither Unicode nor cp1252")
        add("--date-order", choices=["day", "month"], help="what comes first in 03/04/2026")
        add("--decimal", choices=list(_MARKS), help="the decimal mark")
        add(
            "--duration-unit",
            choices=["seconds", "minutes", "hours", "days"],
            help="what a bare number in a duration column counts",
        )

    def handle(self, *args: Any, **given: Any) -> None:
        chosen: dict[str, Any] = {
            "encoding": given["encoding"],
            "date_order": given["date_order"] or "",
            "decimal": _MARKS.get(given["decimal"], ""),
            "duration_unit": given["duration_unit"] or "",
            "skip_bad_rows": given["skip_bad_rows"],
            "table": given["table"],
            "columns": dict(given["map"]),
        }
        require_tables()
        paths = [Path(path) for path in given["paths"]]
        report = import_files(
            paths, Options(**chosen), dry_run=given["dry_run"], user="import_data"
        )
        for warning in report.warnings:
            self.stderr.write(f"Warning: {_with_flag(warning)}", self.style.WARNING)
        if not report.ok:
            self._refuse(report)
        for table, tally in report.tables.items():
            self.stdout.write(f"{table}: {tally}")
        self._account_for_skipped(report, given["skipped_rows"])
        self.stdout.write("Imported." if report.saved else "Dry run: nothing was changed.")

    def _refuse(self, report: Report) -> None:
        for error in report.errors[:_SHOWN_ERRORS]:
            self.stderr.write(f"Error: {_with_flag(error)}")
        unmapped = {
            error.place.file for error in report.errors if error.option in ("table", "columns")
        }
        for sheet in report.sheets:
            guesses = [(h, c) for h, c in sheet.suggested_columns.items() if h not in sheet.columns]
            if guesses and any(sheet.label.startswith(file) for file in unmapped):
                flags = ["--table", sheet.suggested_table]
                flags += (
                    word for header, column in guesses for word in ("--map", f"{header}={column}")
                )
                self.stderr.write(f"Suggested for {sheet.label}: {shlex.join(flags)}")
        count = f"{report.error_count:,} error{'s' * (report.error_count > 1)}"
        raise CommandError(f"{count}. Nothing was changed.", returncode=BAD_INPUT)

    def _account_for_skipped(self, report: Report, path: Path | None) -> None:
        if report.skipped:
            self.stdout.write(f"Skipped rows: {len(report.skipped):,}")
        if path is None:
            for row in report.skipped:
                self.stderr.write(f"Skipped: {row.place}: {row.reason}", self.style.WARNING)
            return
        try:
            with path.open("wb") as stream:
                write_skipped(stream, report)
        except OSError as error:
            self.stderr.write(f"Warning: {path}: {error.strerror}.", self.style.WARNING)
            self._account_for_skipped(report, None)


def _with_flag(message: Message) -> str:
    return f"{message} ({_FLAGS[message.option]})" if message.option else str(message)
