"""What can be done to the rows that are ticked in a list."""

from typing import Any

from django import forms
from django.contrib import admin
from django.contrib.admin.helpers import ACTION_CHECKBOX_NAME
from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.template.response import TemplateResponse
from django.utils.text import capfirst
from unfold.admin import ModelAdmin
from unfold.widgets import UnfoldAdminSelectWidget

from masterdata.tables import editing, table_of
from masterdata.views.exports import download


class ColumnForm(forms.Form):
    """Has a field for every column. Only that of the chosen one is shown and judged."""

    def __init__(self, table_admin: ModelAdmin, request: HttpRequest) -> None:
        super().__init__(request.POST if "column" in request.POST else None)
        table = table_of(table_admin.model)
        names = editing.bulk_columns(table.model)
        self.fields["column"] = forms.ChoiceField(
            choices=[(name, capfirst(table.label(name))) for name in names],
            widget=UnfoldAdminSelectWidget,
        )
        for name in names:
            self.fields[name] = table_admin.formfield_for_dbfield(table.columns[name], request)
        self._table = table

    def clean(self) -> dict[str, Any]:
        chosen = self.cleaned_data.get("column")
        for name in set(self.errors) - {"column", chosen}:
            del self.errors[name]
        if chosen in self.cleaned_data:
            column = self._table.columns[chosen]
            if self.cleaned_data[chosen] in (None, ""):
                self.cleaned_data[chosen] = column.get_default()
            column.run_validators(self.cleaned_data[chosen])
        return self.cleaned_data


@admin.action(description="Set a column of the selected rows", permissions=["change"])
def set_column(
    table_admin: ModelAdmin, request: HttpRequest, records: QuerySet[Any]
) -> HttpResponse | None:
    form = ColumnForm(table_admin, request)
    if form.is_valid():
        column = form.cleaned_data["column"]
        try:
            with editing.edit(request.user.get_username()) as edit:
                count = edit.set_column(records, column, form.cleaned_data[column])
        except ValidationError as refusal:
            form.add_error(None, refusal.messages)
        else:
            label = table_of(table_admin.model).label(column)
            table_admin.message_user(request, f"Changed the {label} of {count:,} of the rows.")
            return None
    context = table_admin.admin_site.each_context(request) | {
        "title": "Set a column",
        "opts": table_admin.opts,
        "form": form,
        "media": table_admin.media + form.media,
        "count": records.count(),
        "selected": request.POST.getlist(ACTION_CHECKBOX_NAME),
        "select_across": request.POST.get("select_across", "0"),
    }
    return TemplateResponse(request, "admin/masterdata/set_column.html", context)


@admin.action(description="Export the selected rows")
def export_rows(_: ModelAdmin, __: HttpRequest, records: QuerySet[Any]) -> HttpResponse:
    return download("xlsx", records)
