"""A backup is a zip with each table's rows and the migrations that gave the tables their shape.

It is the same for SQLite and PostgreSQL, so it also moves data from one to the other. Restoring
builds the tables as they were, fills them and then migrates, so a later release can read it.
"""

import zipfile
import zlib
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any

import msgspec
from django.apps import apps
from django.apps.registry import Apps
from django.core.management.color import no_style
from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.models import Model, QuerySet

from planner.core import database
from planner.core.files import replacing

FORMAT = 1
MANIFEST = "manifest.json"
BATCH = 200
PASSING = {"sessions.session", "scheduling.worker"}
"""Tables that describe this moment and this machine."""


class BackupError(Exception):
    """The message says what is wrong with the file or the database."""


class Manifest(msgspec.Struct):
    format: int
    migrations: list[tuple[str, str]]
    rows: dict[str, int]


def write(path: Path) -> Manifest:
    """Reads one moment of the database, while planners go on working."""
    with replacing(path) as draft:
        # It holds password hashes and tokens.
        draft.touch(mode=0o600)
        with (
            zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED) as zip_,
            database.consistent_reading(),
        ):
            loader = MigrationExecutor(connection).loader
            applied = sorted(set(loader.applied_migrations) & set(loader.graph.nodes))
            tables = _tables(loader.project_state(applied).apps)
            rows = {label: _dump(zip_, label, table) for label, table in tables.items()}
            manifest = Manifest(FORMAT, applied, rows)
            zip_.writestr(MANIFEST, msgspec.json.encode(manifest))
    return manifest


def restore(path: Path) -> Manifest:
    """Replaces every row in one transaction."""
    try:
        with zipfile.ZipFile(path) as zip_:
            manifest = msgspec.json.decode(zip_.read(MANIFEST), type=Manifest)
            _replace_rows(zip_, manifest, _tables(_migrate_to(manifest)))
    except (OSError, KeyError, zipfile.BadZipFile, zlib.error, msgspec.DecodeError) as error:
        raise BackupError(f"{path} cannot be read as a Planloom backup: {error}") from None
    database.migrate()
    return manifest


def holds_data() -> bool:
    existing = connection.introspection.table_names()
    signs = map(apps.get_model, ("auth.User", "masterdata.Revision", "scheduling.Run"))
    return any(m._meta.db_table in existing and QuerySet(m).exists() for m in signs)


def _tables(registry: Apps) -> dict[str, type[Model]]:
    return {
        model._meta.label_lower: model
        for model in registry.get_models(include_auto_created=True)
        if not model._meta.proxy and model._meta.label_lower not in PASSING
    }


def _dump(zip_: zipfile.ZipFile, label: str, table: type[Model]) -> int:
    columns = [field.attname for field in table._meta.concrete_fields]
    count = 0
    with zip_.open(f"{label}.jsonl", "w", force_zip64=True) as lines:
        for row in QuerySet(table).order_by("pk").values(*columns).iterator(BATCH):
            lines.write(msgspec.json.encode(row) + b"\n")
            count += 1
    return count


def _migrate_to(manifest: Manifest) -> Apps:
    executor = MigrationExecutor(connection)
    graph, wanted = executor.loader.graph, set(manifest.migrations)
    if manifest.format > FORMAT or wanted - set(graph.nodes):
        raise BackupError("The backup is from a later release. Upgrade Planloom first.")
    applied = set(executor.loader.applied_migrations) & set(graph.nodes)
    if applied - wanted:
        raise BackupError("The backup is from an earlier release. Restore it to a new database.")
    implied = {earlier for key in wanted for earlier in graph.forwards_plan(key)[:-1]}
    executor.migrate(sorted(wanted - implied - applied))
    return executor.loader.project_state(manifest.migrations).apps


def _replace_rows(
    zip_: zipfile.ZipFile, manifest: Manifest, tables: dict[str, type[Model]]
) -> None:
    names = [table._meta.db_table for table in tables.values()]
    with transaction.atomic(), connection.cursor() as cursor:
        connection.ops.execute_sql_flush(connection.ops.sql_flush(no_style(), names))
        apps.get_model("sessions.Session").objects.all().delete()
        for label in manifest.rows:
            with zip_.open(f"{label}.jsonl") as lines:
                _insert(tables[label], map(msgspec.json.decode, lines))
        for statement in connection.ops.sequence_reset_sql(no_style(), list(tables.values())):
            cursor.execute(statement)


def _insert(table: type[Model], rows: Iterator[dict[str, Any]]) -> None:
    """Plain SQL, because `bulk_create` would stamp creation times anew."""
    fields, quote = table._meta.concrete_fields, connection.ops.quote_name
    columns = ", ".join(quote(str(field.column)) for field in fields)
    places = ", ".join(["%s"] * len(fields))
    statement = f"INSERT INTO {quote(table._meta.db_table)} ({columns}) VALUES ({places})"  # noqa: S608
    values = (
        [f.get_db_prep_save(f.to_python(row[f.attname]), connection) for f in fields]
        for row in rows
    )
    with connection.cursor() as cursor:
        while batch := list(islice(values, BATCH)):
            cursor.executemany(statement, batch)
