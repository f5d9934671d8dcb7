from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.utils import timezone

from masterdata.datacheck import Severity, check_data
from masterdata.models import Parameter
from planner.core.database import require_tables


class Command(BaseCommand):
    help = "Lists what in the master data would spoil a plan. Exits with 2 if there are errors."
    requires_system_checks = []

    def handle(self, *_: Any, **options: Any) -> None:
        require_tables()
        with timezone.override(Parameter.zone()):
            findings = check_data()
        for finding in findings:
            self.stdout.write(str(finding))
        errors = sum(finding.severity is Severity.ERROR for finding in findings)
        summary = f"Errors: {errors}. Warnings: {len(findings) - errors}."
        if errors:
            raise CommandError(summary, returncode=2)
        self.stdout.write(summary)
