import shlex
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from masterdata.exchange.exporting import write_skipped
from masterdata.exchange.importing import import_files
from masterdata.exchange.report import Report
from masterdata.management import reading
from planner.core.database import require_tables

BAD_INPUT = 2
_SHOWN_ERRORS = 100


class Command(BaseCommand):
    help = "Imports files, folders or zips, all or nothing. The format is detected."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        add = parser.add_argument
        add("paths", nargs="+", type=Path, metavar="PATH")
        add("--dry-run", action="store_true", help="show what would change, and change nothing")
        add("--skipped-rows", type=Path, metavar="FILE", help="write skipped rows to this CSV file")
        reading.add_arguments(parser)

    def handle(self, *args: Any, **given: Any) -> None:
        require_tables()
        paths = [Path(path) for path in given["paths"]]
        report = import_files(
            paths, reading.options(given), dry_run=given["dry_run"], user="import_data"
        )
        for warning in report.warnings:
            self.stderr.write(f"Warning: {reading.describe(warning)}", self.style.WARNING)
        if not report.ok:
            self._refuse(report)
        for table, tally in report.tables.items():
            self.stdout.write(f"{table}: {tally}")
        self._account_for_skipped(report, given["skipped_rows"])
        self.stdout.write("Imported." if report.saved else "Dry run: nothing was changed.")

    def _refuse(self, report: Report) -> None:
        for error in report.errors[:_SHOWN_ERRORS]:
            self.stderr.write(f"Error: {reading.describe(error)}")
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
