from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError

from planner import backups


class Command(BaseCommand):
    help = "Writes the whole database to a zip: master data, runs, plans and users."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE")

    def handle(self, *args: Any, **options: Any) -> None:
        path = Path(options["file"])
        if not backups.holds_data():
            raise CommandError("The database is empty. Is it the right one?", returncode=2)
        try:
            manifest = backups.write(path)
        except OSError as error:
            raise CommandError(f"{path}: {error.strerror}.", returncode=2) from None
        self.stdout.write(f"Wrote {sum(manifest.rows.values()):,} rows to {path}.")
