"""The list, the form and the inline rows that every table has."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

from django.contrib.admin.options import IncorrectLookupParameters, ShowFacets
from django.core.exceptions import BadRequest, ValidationError
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import URLPattern, re_path
from django.utils.http import urlencode
from unfold.admin import ModelAdmin, TabularInline
from unfold.mixins import BaseModelAdminMixin

from masterdata.admin import actions, columns, versions
from masterdata.admin.forms import FORM_FIELDS, PartForm, PartsFormSet, RecordForm, RecordPicker
from masterdata.models import Change, Record
from masterdata.tables import Table, editing, table_of
from masterdata.tables.display import admin_url
from masterdata.tables.lookups import searched, with_references
from masterdata.views.exports import download

_DATES = ("effective_start", "effective_end")
_MOST_LISTED = 8


class Declared(BaseModelAdminMixin):
    """What a table's own pages share with its rows on another table's form."""

    model: type[Record]
    form = RecordForm
    formfield_overrides = FORM_FIELDS

    @cached_property
    def table(self) -> Table:
        return table_of(self.model)

    def get_autocomplete_fields(self, request: HttpRequest) -> list[str]:
        return list(self.table.references)

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return with_references(self.model.objects.all())

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **options: Any) -> Any:
        options.setdefault("required", db_field.name in self.table.required)
        if db_field.is_relation:
            options["widget"] = RecordPicker(db_field, self.admin_site)
        return super().formfield_for_dbfield(db_field, request, **options)


class Parts(Declared, TabularInline):
    form = PartForm
    formset = PartsFormSet
    extra = 0
    per_page = 50
    show_change_link = True
    show_count = True

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **options: Any) -> Any:
        field = super().formfield_for_dbfield(db_field, request, **options)
        # Buttons beside every cell would leave no room for the cells.
        if db_field.is_relation:
            field.widget = field.widget.widget
        return field


class TableAdmin(Declared, ModelAdmin):
    listed: Sequence[str] = ()
    """The list's columns, by default the first few. Each is a column or a method."""
    filtered: Sequence[str] = ()
    """Columns to filter by, besides those that are listed."""
    sections: dict[str, Sequence[str]] = {}
    """Folded parts of the form, each with its columns."""

    actions: Any = [actions.set_column, actions.export_rows]
    list_filter_submit = True
    list_fullwidth = True
    list_select_related = ()
    show_facets = ShowFacets.NEVER
    warn_unsaved_form = True

    @cached_property
    def _listed(self) -> list[str]:
        plain = [name for name in self.table.columns if name not in (*columns.NOTES, *_DATES)]
        notes = [name for name in ("description", "category") if name in self.table.columns]
        return list(self.listed) or [*plain, *notes][:_MOST_LISTED]

    def get_list_display(self, request: HttpRequest) -> list[Any]:
        return [
            columns.cell(self.table, name, linked=position > 0)
            if name in self.table.columns
            else name
            for position, name in enumerate(self._listed)
        ]

    def get_list_filter(self, request: HttpRequest) -> list[Any]:
        names = dict.fromkeys((*self._listed, *self.filtered, "category"))
        return columns.filters(self.table, [name for name in names if name in self.table.columns])

    def get_search_fields(self, request: HttpRequest) -> list[str]:
        # A box that picks a record looks at names only, or the record would drown in its kin.
        if request.resolver_match and request.resolver_match.url_name == "autocomplete":
            return [self.table.key[0]]
        return searched(self.table)

    @property
    def search_fields(self) -> list[str]:
        return searched(self.table)

    def get_fieldsets(self, request: HttpRequest, obj: Record | None = None) -> list[Any]:
        folded = {**self.sections, "Effective dates": _DATES, "Notes": columns.NOTES[1:]}
        elsewhere = {name for names in folded.values() for name in names}
        main = [name for name in self.table.columns if name not in elsewhere]
        fieldsets: list[Any] = [(None, {"fields": main, "description": self.table.purpose})]
        for title, names in folded.items():
            if present := [name for name in names if name in self.table.columns]:
                in_use = obj is not None and any(self._is_set(obj, name) for name in present)
                classes = [] if in_use else ["collapse"]
                fieldsets.append((title, {"fields": present, "classes": classes}))
        return fieldsets

    def _is_set(self, record: Record, name: str) -> bool:
        column = self.table.columns[name]
        return bool(column.value_from_object(record) != column.get_default())

    def get_form(self, request: HttpRequest, *arguments: Any, **options: Any) -> Any:
        form = super().get_form(request, *arguments, **options)
        form.refusal = getattr(request, "refusal", None)
        return form

    def changeform_view(
        self,
        request: HttpRequest,
        object_id: str | None = None,
        form_url: str = "",
        extra_context: Any = None,
    ) -> Any:
        version = request.POST.get("_version", "")
        if object_id and not version and (record := self.get_object(request, object_id)):
            version = versions.version(record, self.inlines)
        context = {**(extra_context or {}), "version": version}
        try:
            return super().changeform_view(request, object_id, form_url, context)
        except ValidationError as refusal:
            # The transaction is rolled back. Going again shows the reason above what was typed.
            request.refusal = ValidationError(refusal.messages)  # type: ignore[attr-defined]
            return super().changeform_view(request, object_id, form_url, context)

    def save_model(self, *_: Any) -> None:
        """The record is saved together with its parts, in `save_related`."""

    def save_related(self, request: HttpRequest, form: Any, formsets: Any, change: bool) -> None:
        with editing.edit(request.user.get_username()) as edit:
            versions.require(request.POST.get("_version"), form.instance, self.inlines)
            edit.save(form.instance)
            for formset in formsets:
                parts = formset.save(commit=False)
                unwanted = [part.pk for part in formset.deleted_objects]
                edit.remove(formset.model.objects.filter(pk__in=unwanted))
                for part in parts:
                    edit.save(part)

    def delete_model(self, request: HttpRequest, obj: Record) -> None:
        self.delete_queryset(request, self.model.objects.filter(pk=obj.pk))

    def delete_queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> None:
        with editing.edit(request.user.get_username()) as edit:
            edit.remove(queryset)

    def _leave_to_change_log(self, *_: Any) -> None:
        """`editing` keeps a log that the API and imports share, in place of the admin's own."""

    log_addition = log_change = log_deletions = _leave_to_change_log

    def history_view(self, request: HttpRequest, object_id: str, *_: Any) -> HttpResponse:
        query = urlencode({"of": f"{self.table.slug}:{object_id}"})
        return redirect(f"{admin_url(Change)}?{query}")

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> Any:
        return super().changelist_view(request, {"table": self.table, "title": self.table.plural})

    def get_changelist_instance(self, request: HttpRequest) -> Any:
        try:
            return super().get_changelist_instance(request)
        except OverflowError as error:  # SQLite refuses to compare an id of over 64 bits.
            raise IncorrectLookupParameters from error

    def get_urls(self) -> list[URLPattern]:
        view = self.admin_site.admin_view(self.export_view)
        name = f"masterdata_{self.opts.model_name}_export"
        return [re_path(r"^export\.(?P<extension>xlsx|csv)$", view, name=name), *super().get_urls()]

    def export_view(self, request: HttpRequest, extension: str) -> HttpResponse:
        """The rows that the list shows with the same search and filters."""
        try:
            return download(extension, self.get_changelist_instance(request).queryset)
        except IncorrectLookupParameters:
            raise BadRequest("The list has no such filter.") from None
