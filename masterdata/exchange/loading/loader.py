"""The one loader: applies rows to the tables in memory and finds everything that is wrong."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from datetime import UTC, date, datetime, time, tzinfo
from typing import Any
from zoneinfo import ZoneInfo

from django.db.models import DateTimeField

from masterdata import models, parameters
from masterdata.exchange.intake import Progress
from masterdata.exchange.loading import checks
from masterdata.exchange.loading.matching import Matcher, Names
from masterdata.exchange.loading.staging import Maker, StagedRecord, Staging
from masterdata.exchange.report import Message
from masterdata.exchange.rows import Action, Row, TableRows
from masterdata.tables import TABLES, Table, table_of

RowId = tuple[str, int | None]
"""A file and a row's number."""
_PROGRESS_ROWS = 5000


class Loader:
    def __init__(
        self, batches: list[TableRows], skipped: Collection[RowId], progress: Progress
    ) -> None:
        self.batches, self.skipped, self.progress = batches, skipped, progress
        self.staging = Staging()
        self.names = Names(self.staging)
        self.faults: list[Message] = []
        self.warnings: dict[Any, Message] = {}
        """The warnings by their subject, so that each is given once."""
        self.zone: tzinfo = UTC
        self.done, self.total = 0, sum(len(batch.rows) for batch in batches)

    def load(self) -> "Loader":
        for table in TABLES:
            if batches := [batch for batch in self.batches if batch.table is table]:
                self._load_table(table, batches)
            if table.model is models.Parameter:
                self.zone = self._plant_zone()
        self.faults += checks.cascade(self.staging)
        if not self.faults:
            self.faults += checks.dependants(self.staging)
        if not self.faults:
            self.faults += checks.structure(self.staging)
        return self

    def _plant_zone(self) -> tzinfo:
        stored = self.staging.names(table_of(models.Parameter)).get("timezone")
        text = stored.values(("value",))["value"] if stored and not stored.removed else ""
        try:
            return ZoneInfo(parameters.DEFINITIONS["timezone"].parse(text))
        except parameters.ParameterError:  # The parameter's own check has reported it.
            return UTC

    def _load_table(self, table: Table, batches: list[TableRows]) -> None:
        # An owner may come later in the file than its members.
        owned: list[tuple[StagedRecord, TableRows, Row, dict[str, Any]]] = []
        for batch in batches:
            prepared = list(self._prepare(batch))
            matcher = Matcher(batch, self.staging, (probe for _, _, probe in prepared))
            for row, values, probe in prepared:
                draft = self._apply(batch, row, values, probe, matcher)
                if draft and (owners := _owners(table, row, draft.record is probe)):
                    owned.append((draft, batch, row, owners))
        for draft, batch, row, owners in owned:
            draft.edit({c: self._resolve(batch, row, c, name) for c, name in owners.items()})
        self._judge(table, {batch.replaces: batch for batch in batches if batch.replaces})

    def _judge(self, table: Table, replaced: dict[str, TableRows]) -> None:
        """Once all rows are in, as one record may take several."""
        for draft in self.staging.live(table):
            if draft.batch is None and draft.record.source in replaced:
                draft.removed, draft.batch = True, replaced[draft.record.source]
            elif draft.batch is not None and not draft.unreadable:
                self.faults += checks.record(draft)
                for column, text in draft.record.doubts():
                    self.warnings.setdefault(
                        (id(draft), column), draft.batch.fault(draft.row, column, text)
                    )

    def _prepare(self, batch: TableRows) -> Iterator[tuple[Row, dict[str, Any], models.Record]]:
        """Each usable row, with its values and the record that it would add."""
        table, maker = batch.table, Maker(batch.table)
        for row in batch.rows:
            self.done += 1
            if self.done % _PROGRESS_ROWS == 0:
                self.progress("Checking", self.done, self.total)
            if (batch.file, row.number) in self.skipped:
                continue
            refused = list(row.unreadable)
            defaults = maker.defaults
            if row.defaults:
                defaults = defaults | self._values(batch, row, row.defaults, defaults, refused)
            values = self._values(batch, row, row.values, defaults, refused)
            if refused and not {"action", *table.key}.isdisjoint(refused):
                continue
            probe = maker.make(defaults | values)
            if missing := checks.missing(table, probe, table.key):
                self.faults.append(checks.absence(batch, row, missing[0]))
                continue
            probe.tidy()
            yield replace(row, unreadable=tuple(refused)) if refused else row, values, probe

    def _values(
        self,
        batch: TableRows,
        row: Row,
        given: Mapping[str, Any],
        defaults: dict[str, Any],
        refused: list[str],
    ) -> dict[str, Any]:
        """The values as a record holds them. Columns that name no record join `refused`."""
        table, values = batch.table, {}
        for column, value in given.items():
            target = table.references.get(column)
            if target is table:
                continue
            if value is None:
                values[column] = defaults[column]
            elif target is None:
                values[column] = self._instant(value) if _is_moment(table, column, value) else value
            elif record := self._resolve(batch, row, column, value):
                values[column] = record
            else:
                refused.append(column)
        return values

    def _instant(self, value: date) -> datetime:
        moment = value if isinstance(value, datetime) else datetime.combine(value, time())
        return (moment if moment.tzinfo else moment.replace(tzinfo=self.zone)).astimezone(UTC)

    def _resolve(
        self, batch: TableRows, row: Row, column: str, name: str | None
    ) -> models.Record | None:
        if name is None:
            return None
        target = batch.table.references[column]
        if draft := self.staging.names(target).get(name):
            return draft.record
        if draft := self.names.numerically(target, name):
            text = f"'{name}' was taken to be the {target.name} '{draft.record}'."
            self.warnings.setdefault((batch.file, column, name), batch.fault(row, column, text))
            return draft.record
        text = f"There is no {target.name} '{name}'.{self.names.hint(target, name)}"
        self.faults.append(batch.fault(row, column, text))
        return None

    def _apply(
        self,
        batch: TableRows,
        row: Row,
        values: dict[str, Any],
        probe: models.Record,
        matcher: Matcher,
    ) -> StagedRecord | None:
        table, draft = batch.table, matcher.find(row, probe)
        if cause := self._objection(table, row, probe, draft):
            self.faults.append(batch.fault(row, table.key[0], cause))
            return None
        if draft is None:
            draft = matcher.remember(
                self.staging.add(StagedRecord(table, probe, is_new=True)), probe
            )
        elif row.action == Action.REMOVE:
            draft.removed = True
        else:
            if draft.batch is batch and draft.row and not batch.cumulative:
                text = (
                    f"The {table.name} '{probe}' is in row {draft.row.number} too; this row wins."
                )
                self.warnings.setdefault(id(row), batch.fault(row, "", text))
            draft.edit(values)
        if draft.batch is None or len(row.values) > len(table.key) or draft.removed:
            draft.batch, draft.row = batch, row
        draft.unreadable |= bool(row.unreadable)
        return draft

    def _objection(
        self, table: Table, row: Row, probe: models.Record, draft: StagedRecord | None
    ) -> str:
        if draft and row.action == Action.ADD:
            return f"The {table.name} '{probe}' cannot be added: it exists already."
        if draft or row.action not in (Action.CHANGE, Action.REMOVE):
            return ""
        verb = "changed" if row.action == Action.CHANGE else "removed"
        hint = self.names.hint(table, str(probe))
        return f"The {table.name} '{probe}' cannot be {verb}: it does not exist.{hint}"


def _is_moment(table: Table, column: str, value: Any) -> bool:
    return isinstance(value, date) and isinstance(table.columns[column], DateTimeField)


def _owners(table: Table, row: Row, is_new: bool) -> dict[str, Any]:
    """The row's references to records of its own table."""
    given = {**row.defaults, **row.values} if is_new and row.defaults else row.values
    return {c: given[c] for c, target in table.references.items() if target is table and c in given}
