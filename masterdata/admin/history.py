"""The change log, and what imports have left behind."""

import re
from typing import Any

from django.contrib import admin
from django.db.models import Q, QuerySet
from django.http import HttpRequest
from django.utils.html import format_html, format_html_join
from unfold.admin import ModelAdmin

from masterdata.admin.columns import DaysFilter
from masterdata.models import Change, Omission, SavedMapping
from masterdata.tables import TABLES, table_named, table_of
from masterdata.tables.display import admin_url, show


class WrittenByPlanloom(ModelAdmin):
    list_display_links = None
    list_fullwidth = True
    show_facets = admin.ShowFacets.NEVER

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: object = None) -> bool:
        return False


class RecordFilter(admin.SimpleListFilter):
    """One record's entries and those of its parts, as in `?of=operations:12`."""

    title = "record"
    parameter_name = "of"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        slug, _, number = (self.value() or "").partition(":")
        table, is_id = table_named(slug), re.fullmatch("[0-9]{1,18}", number)
        self._record = table.model.objects.filter(pk=number).first() if table and is_id else None
        return [(f"{slug}:{number}", str(self._record or "removed"))] if self.value() else []

    def queryset(self, request: HttpRequest, queryset: QuerySet[Change]) -> QuerySet[Change]:
        if self._record is None:
            return queryset.none()
        table = table_of(type(self._record))
        wanted = Q(table=table.name, record_id=self._record.pk)
        for part in TABLES:
            if part.references.get(part.key[0]) is table:
                present = part.model.objects.filter(**{part.key[0]: self._record}).values("pk")
                gone = Q(action=Change.Action.REMOVED, subject__startswith=f"{self._record} ")
                wanted |= Q(table=part.name) & (Q(record_id__in=present) | gone)
        return queryset.filter(wanted)


@admin.register(Change)
class ChangeAdmin(WrittenByPlanloom):
    list_display = ("when", "user", "action", "table", "record", "what_changed")
    list_filter = (RecordFilter, "action", "table", "user", ("at", DaysFilter))
    list_filter_submit = True
    search_fields = ("subject", "user")

    def has_delete_permission(self, request: HttpRequest, obj: object = None) -> bool:
        return False

    @admin.display(ordering="at")
    def when(self, change: Change) -> str:
        return show(change.at.replace(microsecond=0))

    @admin.display(ordering="subject")
    def record(self, change: Change) -> str:
        table = table_named(change.table)
        if table is None or change.record_id is None or change.action == Change.Action.REMOVED:
            return change.subject
        url = admin_url(table.model, "change", change.record_id)
        return format_html('<a class="record-link" href="{}">{}</a>', url, change.subject)

    def what_changed(self, change: Change) -> str:
        table = table_named(change.table)
        columns = table.columns if table else {}
        lines = [
            (columns[name].verbose_name if name in columns else name, _worded(change, value))
            for name, value in change.details.items()
        ]
        text = format_html_join("", "<div><b>{}</b>: {}</div>", lines)
        if lines and change.action in (Change.Action.ADDED, Change.Action.REMOVED):
            return format_html("<details><summary>Values</summary>{}</details>", text)
        return text


def _worded(change: Change, value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{number:,} {action}" for action, number in value.items() if number)
    if not isinstance(value, list):
        return str(value)
    if change.action == Change.Action.CHANGED:
        return " \N{RIGHTWARDS ARROW} ".join(text or "blank" for text in value)
    return "".join(value)


@admin.register(Omission)
class OmissionAdmin(WrittenByPlanloom):
    list_display = ("file", "message")
    search_fields = ("file", "message")


@admin.register(SavedMapping)
class SavedMappingAdmin(WrittenByPlanloom):
    list_display = ("file", "table", "mapping")

    def mapping(self, saved: SavedMapping) -> str:
        return ", ".join(f"{header}: {name}" for header, name in saved.columns.items() if name)
