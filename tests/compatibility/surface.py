"""What other programs rely on: routes, flags, parameters, fields and the plan file's keys."""

import inspect
import json

from django.core.management import get_commands, load_command_class
from drf_spectacular.generators import SchemaGenerator

from masterdata.parameters import DEFINITIONS
from masterdata.tables import TABLES
from planner.celery import app as celery
from scheduling import planfile
from scheduling.engine.problem import Problem
from tests.plants import NOW, empty_plan
from tests.routes import all_routes

OUR_APPS = {"planner", "masterdata", "scheduling"}


def surface():
    routes = (route.template for route in all_routes() if not route.name.startswith("admin:"))
    return {
        "routes": sorted(set(routes)),
        "commands": sorted(_commands()),
        "parameters": sorted(DEFINITIONS),
        "plan file": sorted(_plan_file_keys()),
    }


def field_lists():
    """Names by their owner: the API's fields and filters, tables' columns and tasks' arguments."""
    schema = SchemaGenerator().get_schema(public=True)
    for name, component in schema["components"]["schemas"].items():
        yield f"API {name}", list(component.get("properties", ()))
    for path, methods in schema["paths"].items():
        for method, operation in methods.items():
            if names := [p["name"] for p in operation.get("parameters", ()) if p["in"] == "query"]:
                yield f"{method.upper()} {path}", names
    for table in TABLES:
        yield f"table {table.name}", list(table.columns)
    celery.loader.import_default_modules()
    for name, task in celery.tasks.items():
        if name.startswith("planloom."):
            yield f"task {name}", list(inspect.signature(task.run).parameters)


def _commands():
    usual = _flags("django.core", "shell") & _flags("django.core", "check")
    for name, app in get_commands().items():
        if app in OUR_APPS:
            yield name
            yield from (f"{name} {flag}" for flag in _flags(app, name) - usual)


def _flags(app, name):
    parser = load_command_class(app, name).create_parser("planloom", name)
    flags = {flag for action in parser._actions for flag in action.option_strings}  # noqa: SLF001
    return flags - {"--skip-checks"}


def _plan_file_keys():
    file = json.loads(planfile.render(Problem(now=NOW), empty_plan(), "json"))
    yield f"format={file['format']}"
    yield from file
    yield from (f"summary.{key}" for key in file["summary"])
    yield from (f"{name}.{key}" for name, keys in planfile.COLUMNS.items() for key in keys)
