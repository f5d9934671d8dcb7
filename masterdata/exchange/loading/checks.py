"""The models' validation, run over the tables in memory."""

from collections.abc import Iterable, Iterator
from typing import Any

from django.db.models import CASCADE, SET_NULL

from masterdata import models
from masterdata.exchange.loading.staging import StagedRecord, Staging
from masterdata.exchange.report import Message, Place
from masterdata.exchange.rows import Row, Style, TableRows
from masterdata.models.structure import flaws
from masterdata.tables import TABLES, Table, table_of

_STRUCTURAL = {
    model.__name__: table_of(model)
    for model in (
        models.Operation,
        models.Suboperation,
        models.OperationMaterial,
        models.OperationDependency,
    )
}
_DEPENDANTS: tuple[tuple[type[models.Record], str, tuple[type[models.Record], ...]], ...] = (
    (models.Operation, "type", (models.Operation, models.Suboperation, models.RunningProduct)),
    (models.SetupMatrix, "syntax", (models.SetupRule,)),
)
"""A column, and the tables whose records are valid or not depending on it."""


def missing(table: Table, candidate: models.Record, columns: Iterable[str]) -> list[str]:
    required = (column for column in columns if column in table.required)
    return [column for column in required if getattr(candidate, column, None) in (None, "")]


def absence(batch: TableRows, row: Row | None, column: str) -> Message:
    if batch.style is not Style.PROGRAM and column not in batch.headers:
        cause = f"The column is missing, and a new {batch.table.name} needs it."
        return Message(batch.place(None, column), cause, "columns")
    return batch.fault(row, column, "A value is required.")


def record(draft: StagedRecord) -> list[Message]:
    assert draft.batch
    if absent := missing(draft.table, draft.record, draft.table.required):
        draft.unreadable = True
        return [absence(draft.batch, draft.row, column) for column in absent]
    draft.record.tidy()
    return [_fault(draft, column, text) for column, text in draft.record.faults()]


def cascade(staging: Staging) -> Iterator[Message]:
    """Does to the records that name a removed one what the database would."""
    gone = {id(d.record): d for drafts in staging.drafts.values() for d in drafts if d.removed}
    for table in TABLES:
        losses = {draft.table for draft in gone.values()}
        columns = [column for column, target in table.references.items() if target in losses]
        while columns and _remove_parts(staging.live(table), columns, gone):
            columns = list(table.references)
        for draft in staging.live(table) if columns else ():
            for column, value in draft.values(columns).items():
                if id(value) not in gone:
                    continue
                if _on_delete(table, column) is SET_NULL:
                    draft.edit({column: None})
                else:
                    user = f"the {table.name} '{draft.record}'"
                    yield _fault(
                        gone[id(value)], "", f"'{value}' cannot be removed: {user} uses it."
                    )


def _remove_parts(
    drafts: Iterable[StagedRecord], columns: list[str], gone: dict[int, StagedRecord]
) -> bool:
    count = len(gone)
    for draft in drafts:
        for column, value in draft.values(columns).items():
            if id(value) in gone and _on_delete(draft.table, column) is CASCADE:
                whole = gone[id(value)]
                draft.removed, draft.batch, draft.row = True, whole.batch, whole.row
                gone[id(draft.record)] = draft
    return len(gone) > count


def _on_delete(table: Table, column: str) -> Any:
    return getattr(table.columns[column].remote_field, "on_delete", None)


def dependants(staging: Staging) -> Iterator[Message]:
    """Stored records that a change to another one has made invalid."""
    for model, column, others in _DEPENDANTS:
        drafts = staging.drafts.get(table_of(model), ())
        changed = {id(draft.record): draft for draft in drafts if column in draft.changes()}
        for table in map(table_of, others if changed else ()):
            for draft in staging.live(table):
                named = draft.values(table.references).values()
                if cause := next(
                    (changed[id(each)] for each in named if id(each) in changed), None
                ):
                    for _, text in draft.record.faults():
                        yield _fault(cause, column, f"The {table.name} '{draft.record}': {text}")


def structure(staging: Staging) -> Iterator[Message]:
    """Loops and excessive nesting, each placed at a row that has a part in it."""
    touched = {
        id(draft.record): draft
        for table in _STRUCTURAL.values()
        for draft in staging.drafts.get(table, ())
        if draft.batch and not draft.removed
    }
    if not touched:
        return
    for flaw in flaws(lambda name: [draft.record for draft in staging.live(_STRUCTURAL[name])]):
        involved = (touched[id(each)] for each in flaw.records if id(each) in touched)
        yield _fault(next(involved, next(iter(touched.values()))), "", flaw.message)


def _fault(draft: StagedRecord, column: str, text: str) -> Message:
    return draft.batch.fault(draft.row, column, text) if draft.batch else Message(Place(), text)
