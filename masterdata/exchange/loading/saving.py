"""Writing an import. Everyone else who writes waits meanwhile, so it must be brief.

That is why this is plain SQL: `bulk_create` spends far longer preparing a row than the
database does storing it.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import Any

from django.db import DEFAULT_DB_ALIAS, connection, connections

from masterdata.exchange.loading.staging import StagedRecord, Staging
from masterdata.models import Record, Revision
from masterdata.tables import TABLES, Table

_VALUES_PER_QUERY = 10_000


def write(staging: Staging) -> None:
    """Call it in a transaction, at whose end the database checks the references."""
    written = False
    for table in TABLES:
        written |= _write_table(table, staging.drafts.get(table, []))
    if written:
        Revision.advance()


def _write_table(table: Table, drafts: list[StagedRecord]) -> bool:
    """Whether there was anything to write."""
    removed = [draft.record for draft in drafts if draft.removed and not draft.is_new]
    added = [draft.record for draft in drafts if draft.is_new and not draft.removed]
    changed: dict[tuple[str, ...], list[Record]] = defaultdict(list)
    for draft in drafts:
        if not draft.is_new and not draft.removed and (columns := tuple(draft.changes())):
            changed[columns].append(draft.record)
    # An owner in the same table has no id until it is inserted itself.
    for column in (name for name, target in table.references.items() if target is table):
        if members := [record for record in added if getattr(record, column) is not None]:
            changed[column,] += members
    if not (removed or added or changed):
        return False
    writer = _TableWriter(table)
    writer.delete(removed)
    writer.insert(added)
    for columns, records in changed.items():
        writer.update(records, columns)
    return True


class _TableWriter:
    """Only the models' own names go into the statements; every value is a parameter."""

    def __init__(self, table: Table) -> None:
        quote = connection.ops.quote_name
        self.table = quote(table.model._meta.db_table)
        self.columns = {name: quote(str(field.column)) for name, field in table.columns.items()}
        self.readers = {name: _reader(table, name) for name in table.columns}

    def delete(self, records: list[Record]) -> None:
        statement = f"DELETE FROM {self.table} WHERE id = %s"  # noqa: S608
        with connection.cursor() as cursor:
            cursor.executemany(statement, [(record.pk,) for record in records])

    def insert(self, records: list[Record]) -> None:
        """Writes in the file's order, by which steps of equal priority run."""
        head = f"INSERT INTO {self.table} ({', '.join(self.columns.values())}) VALUES "  # noqa: S608
        marks = f"({', '.join(['%s'] * len(self.columns))})"
        with connection.cursor() as cursor:
            for some in self._chunks(records):
                values = [read(record) for record in some for read in self.readers.values()]
                cursor.execute(f"{head}{', '.join([marks] * len(some))} RETURNING id", values)
                for record, (number,) in zip(some, sorted(cursor.fetchall()), strict=True):
                    record.pk = number

    def update(self, records: list[Record], columns: tuple[str, ...]) -> None:
        settings = ", ".join(f"{self.columns[column]} = %s" for column in columns)
        statement = f"UPDATE {self.table} SET {settings} WHERE id = %s"  # noqa: S608
        with connection.cursor() as cursor:
            for some in self._chunks(records):
                rows = [[*(self.readers[c](record) for c in columns), record.pk] for record in some]
                cursor.executemany(statement, rows)

    def _chunks(self, records: list[Record]) -> Iterator[list[Record]]:
        size = _VALUES_PER_QUERY // len(self.columns)
        return (records[start : start + size] for start in range(0, len(records), size))


def _reader(table: Table, column: str) -> Callable[[Record], Any]:
    """Gives a record's value in the database's form."""
    if column in table.references:
        return lambda record: getattr(getattr(record, column), "pk", None)
    database = connections[DEFAULT_DB_ALIAS]
    prepare = cache(partial(table.columns[column].get_db_prep_save, connection=database))
    return lambda record: prepare(getattr(record, column))
