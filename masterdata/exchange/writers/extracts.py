"""Records as rows of values, ready for a file of any format."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import datetime, tzinfo
from typing import Any

from django.db.models import QuerySet

from masterdata.exchange.values.dates import FOR_EVER, SINCE_EVER
from masterdata.tables import Table


@dataclass(frozen=True)
class Extract:
    """Some or all records of a table."""

    table: Table
    records: "QuerySet[Any]"
    zone: tzinfo
    computed: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    """Columns that are only exported, each with its values by the record's name."""

    @property
    def headers(self) -> list[str]:
        return [*map(self.table.label, self.table.columns), *self.computed]

    def rows(self) -> Iterator[dict[str, Any]]:
        """The rows in the order of entry, by which steps of equal priority run."""
        references = self.table.references
        paths = [
            f"{c}__{references[c].key[0]}" if c in references else c for c in self.table.columns
        ]
        for values in self.records.order_by("id").values_list(*paths).iterator():
            row = dict(zip(self.table.columns, map(self._on_the_clock, values), strict=True))
            yield row | {name: column.get(row["name"]) for name, column in self.computed.items()}

    def _on_the_clock(self, value: Any) -> Any:
        """A moment keeps its offset only where an import would mistake it without."""
        if not isinstance(value, datetime):
            return value
        local = value.astimezone(self.zone)
        is_special = local.fold or local.date() == FOR_EVER or local.date() <= SINCE_EVER
        return local if is_special else local.replace(tzinfo=None)
