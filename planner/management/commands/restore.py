from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError

from planner import backups


class Command(BaseCommand):
    help = "Fills the database from a backup. Stop the web server and the workers first."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE")
        parser.add_argument("--replace", action="store_true", help="overwrite existing data")

    def handle(self, *args: Any, **options: Any) -> None:
        if backups.holds_data() and not options["replace"]:
            raise CommandError("The database holds data. --replace overwrites it.", returncode=2)
        try:
            manifest = backups.restore(Path(options["file"]))
        except backups.BackupError as error:
            raise CommandError(str(error), returncode=2) from None
        self.stdout.write(f"Restored {sum(manifest.rows.values()):,} rows.")
