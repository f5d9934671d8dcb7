"""Form fields that take values as planners type them."""

import re
from datetime import date, datetime, time, timedelta
from typing import Any

from django import forms
from django.contrib.admin.widgets import AutocompleteSelect
from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db import models
from django.forms.utils import from_current_timezone
from django.utils.html import format_html
from django.utils.safestring import SafeString
from unfold.forms import PaginationInlineFormSet
from unfold.widgets import BASE_INPUT_CLASSES, UnfoldAdminTextareaWidget

from masterdata.exchange.values.durations import parse_duration
from masterdata.models import fields
from masterdata.tables.display import show

_INPUT_CLASS = " ".join(BASE_INPUT_CLASSES)


class ShownInput(forms.TextInput):
    """Shows a value as lists do. For dates and times the browser brings its own picker."""

    def __init__(self, input_type: str = "text", **attrs: str) -> None:
        super().__init__({"type": input_type, "class": f"{_INPUT_CLASS} short-input", **attrs})

    def format_value(self, value: object) -> str:
        return show(value)


class MomentInput(forms.SplitDateTimeWidget):
    def __init__(self) -> None:
        parts = [ShownInput(kind, **{"aria-label": kind}) for kind in ("date", "time")]
        forms.MultiWidget.__init__(self, parts)

    def decompress(self, value: object) -> Any:
        return super().decompress(value if isinstance(value, datetime) else None)

    def render(self, *arguments: Any, **options: Any) -> SafeString:
        inputs = super().render(*arguments, **options)
        return format_html('<div class="moment-input">{}</div>', inputs)


class RecordPicker(AutocompleteSelect):
    stored: models.Model | None = None
    """The record that the row names. With it, showing the row takes no query."""

    def optgroups(self, name: str, value: Any, attrs: Any = None) -> Any:
        if self.stored and value == [str(self.stored.pk)]:
            blank = [] if self.is_required else [self.create_option(name, "", "", False, 0)]
            chosen = self.create_option(name, self.stored.pk, str(self.stored), True, len(blank))
            return [(None, [*blank, chosen], 0)]
        # Django looks the value up unchecked, and it may come from a mistyped address.
        ids = [each for each in value if re.fullmatch("[0-9]{1,18}", each)]
        return super().optgroups(name, ids, attrs)


class MomentFormField(forms.MultiValueField):
    """A date and, if it is not midnight, a time."""

    def __init__(self, **options: Any) -> None:
        parts = (forms.DateField(required=False), forms.TimeField(required=False))
        super().__init__(parts, require_all_fields=False, **options)

    def compress(self, data_list: list[date | time | None]) -> datetime | None:
        if not any(data_list):
            return None
        day, clock = data_list
        if not isinstance(day, date):
            raise ValidationError("Enter a date as well.")
        moment = datetime.combine(day, clock if isinstance(clock, time) else time())
        fields.plausible_moment(moment)
        return from_current_timezone(moment)


class SpanFormField(forms.Field):
    def to_python(self, value: object) -> timedelta | None:
        text = str(value or "").strip()
        if not text:
            return None
        # In a file a bare number is seconds, which is seldom what a person at a form means.
        if text.strip("0.") and text.lstrip("-").replace(".", "").isdigit():
            raise ValidationError(f"Add a unit, such as {text} min, {text} h or {text} d.")
        try:
            return parse_duration(text)
        except ValueError as error:
            raise ValidationError(str(error)) from None


class QuantityFormField(forms.DecimalField):
    """Rounds to the digits that are stored, as imports do."""

    def to_python(self, value: object) -> Any:
        quantity: Any = super().to_python(value)
        if quantity is None:
            return None
        self.validate(quantity)
        fields.plausible_number(quantity)
        return fields.plain(quantity)


FORM_FIELDS: dict[type[models.Field[Any, Any]], dict[str, Any]] = {
    models.DateTimeField: {"form_class": MomentFormField, "widget": MomentInput()},
    models.DateField: {"widget": ShownInput("date")},
    models.TimeField: {"widget": ShownInput("time")},
    models.DurationField: {
        "form_class": SpanFormField,
        "widget": ShownInput(title="Such as 45 min, 1.5 h, 1:30 or 2 d 4 h"),
    },
    models.DecimalField: {
        "form_class": QuantityFormField,
        "widget": ShownInput(inputmode="decimal"),
    },
    models.FloatField: {"widget": ShownInput(inputmode="decimal")},
    models.IntegerField: {"widget": ShownInput("number")},
    models.TextField: {"widget": UnfoldAdminTextareaWidget({"rows": 2})},
}


class RecordForm(forms.ModelForm[Any]):
    refusal: ValidationError | None = None
    """Why the whole submission was rolled back, when it is shown again."""

    def clean(self) -> dict[str, Any] | None:
        if self.refusal:
            raise self.refusal
        # As in a file, an empty cell stands for the column's default.
        for column in self.instance._meta.concrete_fields:
            if column.has_default() and self.cleaned_data.get(column.name, 0) in (None, ""):
                self.cleaned_data[column.name] = column.get_default()
        return super().clean()

    def add_error(self, field: str | None, error: Any) -> None:
        """A record may find fault with a column that this form does not show."""
        if hasattr(error, "error_dict"):
            for column, faults in error.error_dict.items():
                shown = column in self.fields and not self.fields[column].widget.is_hidden
                super().add_error(column if shown else NON_FIELD_ERRORS, faults)
        else:
            super().add_error(field, error)


class PartForm(RecordForm):
    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        for name, field in self.fields.items():
            if isinstance(field.widget, RecordPicker):
                field.widget.stored = getattr(self.instance, name, None)

    def validate_unique(self) -> None:
        """Rows may swap or reuse a compound key, so that is checked once all are saved."""
        if len(self.instance.key) == 1:
            super().validate_unique()


class PartsFormSet(PaginationInlineFormSet):
    def get_page_num(self) -> int:
        try:
            return max(int(super().get_page_num()), 1)
        except ValueError:  # Unfold takes anything numeric, such as a superscript, for a number.
            return 1

    def full_clean(self) -> None:
        # Checking a row for loops reads every operation, so rows that were left alone skip it.
        for form in self.initial_forms:
            form.empty_permitted = True
        super().full_clean()
