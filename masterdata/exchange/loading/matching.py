"""Which record a row is about."""

from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from masterdata.exchange.loading.staging import StagedRecord, Staging, fingerprint
from masterdata.exchange.rows import Action, Row, TableRows
from masterdata.exchange.suggestions import did_you_mean
from masterdata.exchange.values.numbers import readings
from masterdata.models import Record
from masterdata.tables import Table

# Looking for the nearest name is slow, and a wrong file has an unknown name in every row.
_COMPARISONS = 400_000


class Matcher:
    """Finds the stored record for each row of one batch, given the record that it would add."""

    def __init__(self, batch: TableRows, staging: Staging, probes: Iterable[Record]) -> None:
        self.table = table = batch.table
        self.overwrites = not batch.partial
        self.identity = table.key + table.model.variants
        self.exact = {fingerprint(d.record, self.identity): d for d in staging.live(table)}
        self.spare: dict[tuple[Any, ...], list[StagedRecord]] = defaultdict(list)
        """By key, the records that no row matches in every respect."""
        if table.model.variants:
            wanted = {fingerprint(probe, self.identity) for probe in probes}
            for draft in staging.live(table):
                if fingerprint(draft.record, self.identity) not in wanted:
                    self.spare[fingerprint(draft.record, table.key)].append(draft)

    def find(self, row: Row, probe: Record) -> StagedRecord | None:
        """The same in every respect, else in those that the row gives, else just in its key."""
        exact = self.exact.get(fingerprint(probe, self.identity))
        if exact and not exact.removed:
            return exact
        spare = self.spare.get(fingerprint(probe, self.table.key), [])
        given = tuple(column for column in self.table.model.variants if column in row.values)
        found = [d for d in spare if fingerprint(d.record, given) == fingerprint(probe, given)]
        if not found and self.overwrites and row.action in (Action.CHANGE, Action.ADD_OR_CHANGE):
            found = [draft for draft in spare if draft.batch is None]
        if not found:
            return None
        spare.remove(found[0])
        return self.remember(found[0], probe)

    def remember(self, draft: StagedRecord, probe: Record) -> StagedRecord:
        self.exact[fingerprint(probe, self.identity)] = draft
        return draft


class Names:
    """Finds the record that a cell names."""

    def __init__(self, staging: Staging) -> None:
        self.staging = staging
        self.comparisons = 0
        self.hints: dict[tuple[Table, str], str] = {}
        self.numbers: dict[Table, dict[Decimal, list[StagedRecord]]] = {}

    def numerically(self, table: Table, name: str) -> StagedRecord | None:
        """The one record whose code a spreadsheet may have turned into this number: 007 for 7."""
        if table not in self.numbers:
            self.numbers[table] = defaultdict(list)
            for known, draft in self.staging.names(table).items():
                if known.isascii() and known.isdigit():
                    self.numbers[table][Decimal(known)].append(draft)
        values = set(readings(name).values()) if name[:1].isdigit() else set()
        found = self.numbers[table].get(values.pop(), []) if len(values) == 1 else []
        return found[0] if len(found) == 1 else None

    def hint(self, table: Table, name: str) -> str:
        names = self.staging.names(table)
        if (table, name) not in self.hints and self.comparisons < _COMPARISONS:
            self.comparisons += len(names)
            self.hints[table, name] = did_you_mean(name, names)
        return self.hints.get((table, name), "")
