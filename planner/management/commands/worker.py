import os
from typing import Any

from django.core.management import BaseCommand
from django.db import connection

from planner.celery import app
from planner.core import database

NICENESS = 15


class Command(BaseCommand):
    help = "Starts a worker, which does one queued run at a time."
    requires_system_checks = []

    def handle(self, *args: Any, **options: Any) -> None:
        database.require_tables()
        connection.close()
        # A search takes every core; pages on the same machine should still come first.
        os.nice(NICENESS)
        os.environ["CELERY_SKIP_CHECKS"] = "true"
        app.worker_main(
            ["--quiet", "worker", "--without-gossip", "--without-mingle", "--without-heartbeat"]
        )
