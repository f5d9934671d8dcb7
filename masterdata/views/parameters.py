"""Every plan parameter on one page, with its meaning and its default."""

from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from masterdata import parameters
from masterdata.models import Parameter, fields
from masterdata.tables import editing


class ParameterField(forms.CharField):
    def __init__(self, definition: parameters.Definition, stored: str) -> None:
        widget: forms.Widget = forms.TextInput({"placeholder": definition.default})
        if choices := definition.kind.choices:
            offered = dict.fromkeys(filter(None, (*choices, stored)))
            default = ("", f"Default: {definition.default}")
            widget = forms.Select(choices=[default, *((each, each) for each in offered)])
        super().__init__(
            required=False,
            max_length=fields.NAME_LENGTH,
            initial=stored,
            widget=widget,
            # Only what this user changed is saved, so another's edit meanwhile is not undone.
            show_hidden_initial=True,
        )
        self.definition = definition

    def validate(self, value: str) -> None:
        try:
            self.definition.parse(value)
        except parameters.ParameterError as error:
            raise ValidationError(str(error)) from None


class ParametersForm(forms.Form):
    def __init__(self, data: Any) -> None:
        super().__init__(data)
        stored = Parameter.stored()
        for name, definition in parameters.DEFINITIONS.items():
            self.fields[name] = ParameterField(definition, stored.get(name, ""))

    def save(self, user: str) -> None:
        with editing.edit(user) as edit:
            for name in self.changed_data:
                record = Parameter.objects.filter(name=name).first() or Parameter(name=name)
                record.value = self.cleaned_data[name]
                edit.save(record)

    def sections(self) -> dict[str, list[forms.BoundField]]:
        groups = parameters.GROUPS.items()
        return {heading: [self[each.name] for each in group] for heading, group in groups}


def page(request: HttpRequest) -> HttpResponse:
    form = ParametersForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        form.save(request.user.get_username())
        messages.success(request, "The parameters are saved. They apply from the next plan.")
        return redirect("parameters")
    return render(request, "masterdata/parameters.html", {"title": "Parameters", "form": form})
