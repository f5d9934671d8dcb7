import gc
from typing import Any

from django.apps import AppConfig
from django.contrib import admin
from django.contrib.admin.apps import SimpleAdminConfig
from django.contrib.admin.checks import check_admin_app, check_dependencies
from django.core import checks


class PlannerConfig(AppConfig):
    name = "planner"

    def ready(self) -> None:
        # A large plan or import makes a million objects that all stay. At its usual threshold the
        # garbage collector would walk them again and again.
        gc.set_threshold(100_000)


class TablesConfig(SimpleAdminConfig):
    """Leaves loading the tables' pages to the routes, so that commands and workers start sooner."""

    default_site = "planner.sites.TablesSite"

    def ready(self) -> None:
        checks.register(check_dependencies, checks.Tags.admin)
        checks.register(_check_tables, checks.Tags.admin)


def _check_tables(**options: Any) -> list[checks.CheckMessage]:
    admin.autodiscover()
    return check_admin_app(**options)
