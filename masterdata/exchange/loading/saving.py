"""Counting what an import changes, and writing it."""

from collections import Counter
from datetime import datetime, tzinfo
from typing import Any

from django.db import connection

from masterdata.exchange.loading.staging import Draft, Staging
from masterdata.exchange.report import MOST_EXAMPLES, Example, Tally
from masterdata.exchange.values.cells import show
from masterdata.models import Record
from masterdata.tables import TABLES, Table

_ROWS_PER_QUERY = 900


def outcome(draft: Draft) -> str:
    """Blank for a record that the import has nothing to do with."""
    if draft.removed:
        return "" if draft.is_new else "removed"
    if draft.is_new:
        return "added"
    return "changed" if draft.changes() else "unchanged" if draft.batch else ""


def tally(staging: Staging, zone: tzinfo) -> dict[str, Tally]:
    tallies = {}
    for table in TABLES:
        counts: Counter[str] = Counter()
        examples = []
        for draft in staging.drafts.get(table, ()):
            if action := outcome(draft):
                counts[action] += 1
                if action != "unchanged" and counts[action] <= MOST_EXAMPLES:
                    examples.append(_example(draft, action, zone))
        if counts:
            tallies[table.name] = Tally(**counts, examples=examples)
    return tallies


def _example(draft: Draft, action: str, zone: tzinfo) -> Example:
    def shown(value: Any) -> str:
        if isinstance(value, datetime):
            return str(value.astimezone(zone).replace(tzinfo=None))
        return show(value)

    changes = draft.changes().items() if action == "changed" else ()
    labelled = {draft.table.label(c): (shown(old), shown(new)) for c, (old, new) in changes}
    return Example(action, str(draft.record), labelled)


def write(staging: Staging) -> None:
    """Call it in a transaction: references are checked at its end."""
    for table in TABLES:
        records: dict[str, list[Record]] = {"removed": [], "added": [], "changed": []}
        for draft in staging.drafts.get(table, ()):
            records.get(outcome(draft), []).append(draft.record)
        _delete(table, [record.pk for record in records["removed"]])
        _insert(table, records["added"])
        _update(table, records["changed"], list(table.columns))


def _delete(table: Table, ids: list[int]) -> None:
    """Bypasses Django's cascade, which would take records that the import has moved elsewhere."""
    name = connection.ops.quote_name(table.model._meta.db_table)
    with connection.cursor() as cursor:
        for start in range(0, len(ids), _ROWS_PER_QUERY):
            some = ids[start : start + _ROWS_PER_QUERY]
            marks = ", ".join(["%s"] * len(some))
            cursor.execute(f"DELETE FROM {name} WHERE id IN ({marks})", some)  # noqa: S608


def _insert(table: Table, records: list[Record]) -> None:
    """In the file's order, by which steps of equal priority run. Owners are linked afterwards."""
    columns = [column for column, target in table.references.items() if target is table]
    links = [
        (record, column, owner)
        for column in columns
        for record in records
        if (owner := getattr(record, column)) is not None and owner.pk is None
    ]
    for record, column, _ in links:
        setattr(record, column, None)
    if records:
        table.model.objects.bulk_create(records, batch_size=_ROWS_PER_QUERY)
    for record, column, owner in links:
        setattr(record, column, owner)
    _update(table, list({id(record): record for record, _, _ in links}.values()), columns)


def _update(table: Table, records: list[Record], columns: list[str]) -> None:
    """An upsert, because `bulk_update` builds a CASE for each value and is far slower."""
    if records:
        table.model.objects.bulk_create(
            records,
            batch_size=_ROWS_PER_QUERY,
            update_conflicts=True,
            unique_fields=["id"],
            update_fields=columns,
        )
