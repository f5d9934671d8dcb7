"""Gets a database ready: migrated, held still for reading, or a scratch one in memory."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from django.apps import apps
from django.conf import settings
from django.core.files import locks
from django.core.management import CommandError, call_command
from django.db import DEFAULT_DB_ALIAS, DatabaseError, connection, connections, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.utils import ConnectionHandler


def is_migrated() -> bool:
    try:
        executor = MigrationExecutor(connection)
    except DatabaseError as error:
        raise CommandError(f"The database cannot be opened: {error}") from None
    return not executor.migration_plan(executor.loader.graph.leaf_nodes())


def migrate() -> None:
    """Commands that start together on one machine take turns."""
    with (settings.DATA_DIR / "migrate.lock").open("w") as turn:
        locks.lock(turn, locks.LOCK_EX)
        if not is_migrated():
            call_command("migrate", verbosity=0, interactive=False, skip_checks=True)


def require_tables() -> None:
    """The embedded database needs no set-up. A shared one is migrated only when asked."""
    if connection.vendor == "sqlite":
        migrate()
    elif not is_migrated():
        raise CommandError("The database is not up to date. Run the migrate command first.")


@contextmanager
def consistent_reading() -> Iterator[None]:
    """Every query within sees the same moment of the database, and holds up no writer."""
    if connection.in_atomic_block or getattr(connection.connection, "in_transaction", False):
        yield
    elif connection.vendor == "postgresql":
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
            yield
    else:
        # `atomic` would take SQLite's write lock.
        with connection.cursor() as cursor:
            cursor.execute("BEGIN DEFERRED")
            try:
                yield
            finally:
                cursor.execute("ROLLBACK")


@contextmanager
def before_each_query(check: Callable[[], None]) -> Iterator[None]:
    """`check` may raise, to end a long reading. It is not asked before a rollback."""

    def checked(execute: Callable[..., Any], sql: str, *arguments: Any) -> Any:
        if sql.startswith("SELECT"):
            check()
        return execute(sql, *arguments)

    with connection.execute_wrapper(checked):
        yield


@contextmanager
def scratch(app_label: str) -> Iterator[None]:
    """Within it, this thread's database is an empty one with just that app's tables."""
    memory = {"ENGINE": "django.db.backends.sqlite3", "NAME": ":memory:"}
    stored = connections[DEFAULT_DB_ALIAS]
    temporary = ConnectionHandler({DEFAULT_DB_ALIAS: memory})[DEFAULT_DB_ALIAS]
    connections[DEFAULT_DB_ALIAS] = temporary
    try:
        with temporary.schema_editor() as editor:
            for model in apps.get_app_config(app_label).get_models():
                editor.create_model(model)
        yield
    finally:
        connections[DEFAULT_DB_ALIAS] = stored
        # Django keeps a database in memory open when it is asked to close it.
        if temporary.connection is not None:
            temporary.connection.close()
