from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from masterdata.exchange.exporting import Format, export, export_folder
from planner.core.database import require_tables
from planner.core.files import replacing

BAD_INPUT = 2
_FORMATS: dict[str, Format] = {".xlsx": "xlsx", ".xml": "xml", ".zip": "zip"}


class Command(BaseCommand):
    help = "Writes all master data as .xlsx, .xml, a .zip of CSV files or a folder of them."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("path", type=Path, metavar="PATH")

    def handle(self, *args: Any, **given: Any) -> None:
        path = Path(given["path"])
        suffix = "" if path.is_dir() else path.suffix.lower()
        if suffix in (".csv", ".xls", ".ods", ".json"):
            cause = "Name a file that ends in .xlsx, .xml or .zip, or a folder for CSV files."
            raise CommandError(f"{path}: {cause}", returncode=BAD_INPUT)
        require_tables()
        try:
            if suffix in _FORMATS:
                with replacing(path) as draft, draft.open("wb") as stream:
                    export(stream, _FORMATS[suffix])
            else:
                export_folder(path)
        except OSError as error:
            raise CommandError(f"{path}: {error.strerror}.", returncode=BAD_INPUT) from None
        self.stdout.write(f"Exported to {path}.")
