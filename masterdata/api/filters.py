"""Filters, search and ordering for a table's list."""

from typing import Any

import django_filters
from django.db import models
from django.db.models import QuerySet
from django_filters.rest_framework import DjangoFilterBackend, FilterSet
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request

from masterdata.models import fields
from masterdata.tables import Table
from masterdata.tables.lookups import lookup

_BESIDES_FILTERS = ("page", "page_size", "search", "format")


class StrictFilters(DjangoFilterBackend):
    """Refuses a misspelt filter, which would otherwise select every row."""

    def filter_queryset(self, request: Request, queryset: QuerySet[Any], view: Any) -> Any:
        known = (*view.filterset_class.base_filters, *_BESIDES_FILTERS)
        if view.detail:
            return queryset
        if unknown := [name for name in request.query_params if name not in known]:
            raise ValidationError({name: ["There is no such filter."] for name in unknown})
        return super().filter_queryset(request, queryset, view)


class Ordering(django_filters.OrderingFilter):
    def filter(self, records: QuerySet[Any], value: list[str] | None) -> QuerySet[Any]:
        """Ties go by id, or a row could turn up on two pages."""
        columns = [self.get_ordering_value(each) for each in value or () if each]
        return records.order_by(*columns, "id") if columns else records


def filters_for(table: Table) -> type[FilterSet]:
    filters: dict[str, Any] = {}
    for name, column in table.columns.items():
        kind, options = _kind(column)
        if kind is None:
            continue
        filters[name] = kind(lookup(table, name), **options)
        if kind not in (django_filters.CharFilter, django_filters.BooleanFilter):
            for bound in ("gte", "lte"):
                filters[f"{name}__{bound}"] = kind(name, bound, **options)
        if column.null:
            filters[f"{name}__isnull"] = django_filters.BooleanFilter(name, "isnull")
    sortable = {lookup(table, name): name for name in table.columns}
    filters["ordering"] = Ordering(fields={"id": "id", **sortable})
    meta = type("Meta", (), {"model": table.model, "fields": ()})
    return type(f"{table.model.__name__}Filters", (FilterSet,), {**filters, "Meta": meta})


def _kind(column: "models.Field[Any, Any]") -> tuple[Any, dict[str, Any]]:
    match column:
        case models.ForeignKey() | models.CharField():
            return django_filters.CharFilter, {}
        case models.BooleanField():
            return django_filters.BooleanFilter, {}
        case models.DateTimeField():
            return django_filters.IsoDateTimeFilter, {"validators": [fields.plausible_moment]}
        case models.DateField():
            return django_filters.DateFilter, {}
        case models.IntegerField() | models.FloatField() | models.DecimalField():
            return django_filters.NumberFilter, {"validators": [fields.plausible_number]}
        case _:
            return None, {}
