"""The entry point of `manage.py` and of the installed `planloom` command."""

import os
import sys

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line

from planner import __version__


def main() -> None:
    if sys.argv[1:] in (["--version"], ["version"]):
        sys.stdout.write(f"Planloom {__version__}\n")
        return
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "planner.settings")
    try:
        execute_from_command_line()
    except ImproperlyConfigured as error:
        if settings.configured:
            raise
        sys.exit(str(error))
