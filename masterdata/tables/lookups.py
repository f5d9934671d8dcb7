"""How lists, in the admin and in the API alike, read, sort and search a table."""

from typing import Any

from django.db.models import QuerySet

from masterdata.tables.declarations import Table, table_of

_WORDED = (
    "name",
    "reference",
    "description",
    "category",
    "setup",
    "fromsetup",
    "tosetup",
    "reason",
)


def with_references(records: QuerySet[Any]) -> QuerySet[Any]:
    references = table_of(records.model).references
    return records.select_related(*references) if references else records


def lookup(table: Table, column: str) -> str:
    """The path to a column's value, which for a reference is the name of its record."""
    target = table.references.get(column)
    return f"{column}__{target.key[0]}" if target else column


def searched(table: Table) -> list[str]:
    return [lookup(table, name) for name in table.columns if name in (*_WORDED, *table.references)]
