"""Edits from forms and the API: checked as a whole, written in one transaction, and logged."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from django.apps import apps
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet

from masterdata.models import Change, Record, Revision, structure
from masterdata.tables.declarations import table_of
from masterdata.tables.display import show
from masterdata.tables.lookups import with_references

_STRUCTURE = ("Operation", "Suboperation", "OperationDependency", "OperationMaterial")
_RULING_COLUMNS = ("type", "syntax")
"""These decide what a record's parts may be, so they are changed one record at a time."""


def stored_flaws() -> list[structure.Flaw]:
    def records(name: str) -> QuerySet[Any]:
        return with_references(apps.get_model("masterdata", name).objects.all())

    return list(structure.flaws(records))


def bulk_columns(model: type[Record]) -> list[str]:
    """The columns that `Edit.set_column` can fill."""
    return [name for name in table_of(model).columns if name not in (*model.key, *_RULING_COLUMNS)]


class Edit:
    """What one user does in one step. Get it from `edit`."""

    def __init__(self, user: str) -> None:
        self._user = user
        self._log: list[Change] = []
        self._written: list[Record] = []
        self._known_flaws: set[str] | None = None

    def save(self, record: Record) -> None:
        """Stores a record that has passed `full_clean`."""
        model = type(record)
        self._watch(model)
        stored = with_references(model.objects.filter(pk=record.pk)).first() if record.pk else None
        changes = _differences(_texts(stored) if stored else {}, _texts(record))
        if changes:
            record.save()
            self._written.append(record)
            self._note(record, Change.Action.CHANGED if stored else Change.Action.ADDED, changes)

    def set_column(self, records: QuerySet[Any], column: str, value: object) -> int:
        """Gives all the records one value. Returns how many of them had another."""
        model = records.model
        self._watch(model)
        changed = []
        for record in with_references(records):
            before = _texts(record, [column])
            setattr(record, column, value)
            record.tidy()
            for _, message in record.faults():
                raise ValidationError(f"{record}: {message}")
            if changes := _differences(before, _texts(record, [column])):
                changed.append(record)
                self._note(record, Change.Action.CHANGED, changes)
        model.objects.bulk_update(changed, [column], batch_size=500)
        if column in model.variants:
            self._written += changed
        return len(changed)

    def remove(self, records: QuerySet[Any]) -> None:
        """Raises `RestrictedError` if other records still need one of them."""
        doomed = list(with_references(records))
        if not doomed:
            return
        for record in doomed:
            self._note(record, Change.Action.REMOVED, _differences(_texts(record), {}))
        _, counts = records.delete()
        counts.pop(records.model._meta.label, None)
        for label, count in counts.items():
            others = f" and {len(doomed) - 1:,} more" if len(doomed) > 1 else ""
            self._log.append(
                Change(
                    user=self._user,
                    action=Change.Action.REMOVED,
                    table=str(apps.get_model(label)._meta.verbose_name),
                    subject=f"{count:,} that belonged to {doomed[0]}{others}",
                )
            )

    def finish(self) -> None:
        """Records that were each valid alone may repeat each other, or form a loop together."""
        for record in self._written:
            record.validate_unique()
        if self._known_flaws is not None:
            found = [flaw.message for flaw in stored_flaws()]
            if new := [message for message in found if message not in self._known_flaws]:
                raise ValidationError(new)
        Change.objects.bulk_create(self._log, batch_size=500)

    def _watch(self, model: type[Record]) -> None:
        if self._known_flaws is None and model.__name__ in _STRUCTURE:
            self._known_flaws = {flaw.message for flaw in stored_flaws()}

    def _note(self, record: Record, action: str, changes: dict[str, list[str]]) -> None:
        self._log.append(Change.of(record, action, self._user, changes))


@contextmanager
def edit(user: str) -> Iterator[Edit]:
    """All of it is stored or, with a `ValidationError`, none."""
    with transaction.atomic():
        # Other writers wait here, so that two edits cannot each make half of a loop.
        Revision.lock()
        step = Edit(user)
        yield step
        step.finish()


def _texts(record: Record, columns: Iterable[str] = ()) -> dict[str, str]:
    names = columns or table_of(type(record)).columns
    return {name: show(getattr(record, name)) for name in names}


def _differences(old: dict[str, str], new: dict[str, str]) -> dict[str, list[str]]:
    pairs = {name: [old.get(name, ""), new.get(name, "")] for name in old | new}
    return {name: pair for name, pair in pairs.items() if pair[0] != pair[1]}
