"""A table's list: the cells, filters and search that follow from its columns."""

from collections.abc import Callable
from typing import Any

from django.contrib import admin
from django.contrib.admin.options import IncorrectLookupParameters
from django.db import models
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.html import format_html
from unfold.contrib.filters.admin import (
    AutocompleteSelectFilter,
    ChoicesDropdownFilter,
    RangeDateFilter,
)
from unfold.contrib.filters.forms import AutocompleteDropdownForm
from unfold.utils import parse_date_str

from masterdata.admin.forms import RecordPicker
from masterdata.models import Record
from masterdata.tables import Table
from masterdata.tables.display import admin_url, show
from masterdata.tables.lookups import lookup

NOTES = ("description", "category", "subcategory", "source")


class DaysFilter(RangeDateFilter):
    """From the first day's start to the last day's end, on the plant's clock."""

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        days = self.field_path + "__date" * isinstance(self.field, models.DateTimeField)
        for suffix, bound in (("from", "gte"), ("to", "lte")):
            if text := self.used_parameters.get(f"{self.field_path}_{suffix}"):
                if (day := parse_date_str(text)) is None:
                    raise IncorrectLookupParameters(text)
                queryset = queryset.filter(**{f"{days}__{bound}": day})
        return queryset


class ReferenceForm(AutocompleteDropdownForm):
    widget = RecordPicker


class ReferenceFilter(AutocompleteSelectFilter):
    form_class = ReferenceForm


class CategoryFilter(admin.AllValuesFieldListFilter):
    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.lookup_choices = self.lookup_choices.exclude(category="")

    def has_output(self) -> bool:
        return bool(self.lookup_choices or self.lookup_val)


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
            found.append((name, ReferenceFilter))
        elif column.choices:
            found.append((name, ChoicesDropdownFilter))
        elif isinstance(column, models.DateField):
            found.append((name, DaysFilter))
        elif isinstance(column, models.BooleanField):
            found.append(name)
        elif name == "category":
            found.append((name, CategoryFilter))
    return found
