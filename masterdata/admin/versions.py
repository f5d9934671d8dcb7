"""Keeps a form from overwriting what somebody else has saved since it was opened."""

import hashlib
from collections.abc import Iterable
from typing import Any

from django.core.exceptions import ValidationError

from masterdata.models import Record
from masterdata.tables import table_of


def version(record: Record, inlines: Iterable[Any]) -> str:
    """A digest of what is stored for the record, and for the parts that are on its form."""
    table = table_of(type(record))
    stored = [table.model.objects.filter(pk=record.pk)]
    for inline in inlines:
        links = (c for c, target in table_of(inline.model).references.items() if target is table)
        stored.append(inline.model.objects.filter(**{inline.fk_name or next(links): record}))
    rows = [list(records.order_by("id").values_list()) for records in stored]
    return hashlib.sha256(repr(rows).encode()).hexdigest()


def require(opened: str | None, record: Record, inlines: Iterable[Any]) -> None:
    if opened and record.pk and opened != version(record, inlines):
        raise ValidationError(
            f"This {record._meta.verbose_name} has been changed since you opened it, so nothing "
            "was saved. Its history shows the change. Open it again and repeat your edit."
        )
