"""The tables in memory, as an import would leave them."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from masterdata.exchange.rows import Row, TableRows
from masterdata.models import Record
from masterdata.tables import Table


@dataclass(slots=True, eq=False)
class StagedRecord:
    table: Table
    record: Record
    is_new: bool = False
    removed: bool = False
    unreadable: bool = False
    """A cell was refused or is missing, so judging the rest would only add noise."""
    batch: TableRows | None = None
    row: Row | None = None
    """With `batch`, the last place in the import that describes it."""
    before: dict[str, Any] = field(default_factory=dict)
    """The former values of the columns that were edited."""

    def values(self, columns: Iterable[str]) -> dict[str, Any]:
        return {column: getattr(self.record, column, None) for column in columns}

    def edit(self, values: dict[str, Any]) -> None:
        for column, value in values.items():
            if (old := getattr(self.record, column, None)) != value:
                self.before.setdefault(column, old)
                setattr(self.record, column, value)

    def changes(self) -> dict[str, tuple[Any, Any]]:
        """Each changed column's old and new value."""
        now = self.values(self.before)
        return {
            column: (old, now[column]) for column, old in self.before.items() if old != now[column]
        }


class Maker:
    """Builds a table's unsaved records. Django is several times faster with positional values."""

    def __init__(self, table: Table) -> None:
        self.model: Callable[..., Record] = table.model
        fields = table.model._meta.concrete_fields
        self.defaults = {field.name: field.get_default() for field in fields}
        self.links: dict[str, Any] = {column: table.columns[column] for column in table.references}
        self.unlinked = dict.fromkeys(self.links)

    def make(self, values: dict[str, Any]) -> Record:
        record = self.model(*(self.defaults | values | self.unlinked).values())
        for column, link in self.links.items():
            link.set_cached_value(record, values.get(column))
        return record


def fingerprint(record: Record, columns: tuple[str, ...]) -> tuple[Any, ...]:
    """Unsaved records cannot be hashed, but each is in memory only once."""
    values = [getattr(record, column, None) for column in columns]
    return tuple([id(value) if isinstance(value, Record) else value for value in values])


class Staging:
    """Reads a table when it is first needed, in one query, and never writes."""

    def __init__(self) -> None:
        self.drafts: dict[Table, list[StagedRecord]] = {}
        self._names: dict[Table, dict[str, StagedRecord]] = defaultdict(dict)

    def all(self, table: Table) -> list[StagedRecord]:
        if table not in self.drafts:
            self._load(table)
        return self.drafts[table]

    def live(self, table: Table) -> Iterator[StagedRecord]:
        return (draft for draft in self.all(table) if not draft.removed)

    def names(self, table: Table) -> dict[str, StagedRecord]:
        """The records by name, removed ones included, of a table whose key is one column."""
        self.all(table)
        return self._names[table]

    def add(self, draft: StagedRecord) -> StagedRecord:
        self.all(draft.table).append(draft)
        is_named = len(draft.table.key) == 1 and draft.table.key[0] not in draft.table.references
        if is_named and not draft.table.model.variants:
            self._names[draft.table][getattr(draft.record, draft.table.key[0])] = draft
        return draft

    def _load(self, table: Table) -> None:
        self.drafts[table] = []
        records = list(table.model.objects.order_by("id"))
        for record in records:
            self.add(StagedRecord(table, record))
        for column, target in table.references.items():
            link: Any = table.columns[column]
            linked = [record for record in records if getattr(record, link.attname) is not None]
            by_id = {draft.record.pk: draft.record for draft in self.all(target)} if linked else {}
            for record in linked:
                # A record that was added since its table was read is fetched on use instead.
                if found := by_id.get(getattr(record, link.attname)):
                    link.set_cached_value(record, found)
