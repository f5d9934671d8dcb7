"""A table's list: the cells, filters and search that follow from its columns."""

from collections.abc import Callable
from typing import Any

from django.contrib import admin
from django.db import models
from django.utils.html import format_html
from unfold.contrib.filters.admin import (
    AutocompleteSelectFilter,
    ChoicesDropdownFilter,
    RangeDateFilter,
)

from masterdata.display import admin_url, show
from masterdata.lookups import lookup
from masterdata.models import Record
from masterdata.tables import Table

NOTES = ("description", "category", "subcategory", "source")


def cell(table: Table, name: str, *, linked: bool) -> Callable[[Record], Any]:
    column = table.columns[name]
    target = table.references.get(name)
    choices = dict(column.flatchoices)
    is_switch = isinstance(column, models.BooleanField)

    @admin.display(description=table.label(name), ordering=lookup(table, name), boolean=is_switch)
    def value_of(record: Record) -> Any:
        value = getattr(record, name)
        if is_switch:
            return value
        if target and value and linked:
            url = admin_url(target.model, "change", value.pk)
            return format_html('<a class="record-link" href="{}">{}</a>', url, value)
        if isinstance(column, models.DurationField) and not value:
            return None
        return choices.get(value) or show(value)

    value_of.__name__ = name
    return value_of


def filters(table: Table, names: list[str]) -> list[Any]:
    found: list[Any] = []
    for name in names:
        column = table.columns[name]
        if name in table.references:
            found.append((name, AutocompleteSelectFilter))
        elif column.choices:
            found.append((name, ChoicesDropdownFilter))
        elif isinstance(column, models.DateField):
            found.append((name, RangeDateFilter))
        elif isinstance(column, models.BooleanField) or name == "category":
            found.append(name)
    return found
