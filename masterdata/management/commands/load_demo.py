from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import transaction

from masterdata import demo
from masterdata.tables import removal
from planner.core.database import require_tables


class Command(BaseCommand):
    help = "Loads an invented yarn mill, dated from today, into an empty database."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--seed", type=int, default=0, help="varies the orders")
        parser.add_argument(
            "--replace", action="store_true", help="remove the stored master data first"
        )

    def handle(self, *_: Any, seed: int, replace: bool, **options: Any) -> None:
        require_tables()
        with transaction.atomic():
            if replace:
                removal.remove_plant("")
            elif removal.has_plant():
                raise CommandError(
                    "There is master data already. Add --replace to remove it.", returncode=2
                )
            report = demo.load(seed)
            if not report.ok:
                raise CommandError("\n".join(map(str, report.errors)), returncode=2)
        records = sum(tally.added for tally in report.tables.values())
        self.stdout.write(f"Loaded the demo plant: {records} records.")
