"""What the import pages ask: the files, how to read them, and which column is which."""

import codecs
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.text import capfirst

from masterdata.exchange import import_jobs
from masterdata.exchange.files import Upload
from masterdata.exchange.options import SheetMapping
from masterdata.exchange.report import Message, SheetSummary
from masterdata.tables import TABLES

DETECT = ("", "Detect")
ENCODINGS = {
    "utf-8": "UTF-8",
    "utf-16": "UTF-16",
    "cp1252": "Western European (Windows)",
    "cp1250": "Central European (Windows)",
    "cp1251": "Cyrillic (Windows)",
    "cp1254": "Turkish (Windows)",
    "cp850": "Western European (DOS)",
    "mac_roman": "Western European (Mac)",
    "shift_jis": "Japanese",
    "gb18030": "Chinese",
}


def table_choices(blank: str) -> list[tuple[str, str]]:
    return [("", blank), *sorted((table.name, capfirst(table.plural)) for table in TABLES)]


class OptionsForm(forms.Form):
    """Its fields are named after those of `Options`."""

    date_order = forms.ChoiceField(
        label="Dates",
        required=False,
        choices=[DETECT, ("day", "Day first: 31/12/2026"), ("month", "Month first: 12/31/2026")],
    )
    decimal = forms.ChoiceField(
        label="Numbers",
        required=False,
        choices=[DETECT, (".", "Decimal point: 1,234.5"), (",", "Decimal comma: 1.234,5")],
    )
    duration_unit = forms.ChoiceField(
        label="Durations with no unit",
        required=False,
        choices=[
            DETECT,
            *((unit, unit.title()) for unit in ("seconds", "minutes", "hours", "days")),
        ],
    )
    encoding = forms.ChoiceField(required=False, choices=[DETECT, *ENCODINGS.items()])
    skip_bad_rows = forms.BooleanField(
        label="Skip the rows that have errors",
        required=False,
        help_text="You can download them with their reasons, mend them and import them later.",
    )


class FilesInput(forms.FileInput):
    allow_multiple_selected = True


class FilesField(forms.Field):
    widget = FilesInput

    def to_python(self, value: Any) -> list[Upload]:
        return import_jobs.read_uploads(value or [])


class UploadForm(forms.Form):
    files = FilesField(required=False)  # type: ignore[assignment]
    pasted = forms.CharField(
        label="Or paste cells, with their header row",
        required=False,
        strip=False,
        widget=forms.Textarea({"rows": 5, "spellcheck": "false", "wrap": "off"}),
    )
    table = forms.ChoiceField(
        required=False,
        choices=table_choices("Detect"),
        help_text="For pasted cells, and files whose name does not say what they hold.",
    )

    def clean(self) -> dict[str, Any]:
        uploads = self.cleaned_data.setdefault("files", [])
        if (pasted := self.cleaned_data.get("pasted", "")).strip():
            uploads.append(Upload("pasted cells", codecs.BOM_UTF8 + pasted.encode()))
        if not uploads and not self.errors:
            raise ValidationError("Choose a file or paste some cells.")
        return self.cleaned_data


class SheetForm(forms.Form):
    """The table and the columns of one sheet. Suggestions are filled in where they are needed."""

    def __init__(self, sheet: SheetSummary, errors: list[Message], **options: Any) -> None:
        super().__init__(**options)
        self.sheet = sheet
        own = [error for error in errors if sheet.label.startswith(error.place.file)]
        self.needs_attention = any(error.option in ("table", "columns") for error in own)
        name = sheet.table or (sheet.suggested_table if self.needs_attention else "")
        # The mill's files have layouts of their own, whose columns are fixed.
        self.target = next((table for table in TABLES if table.name == name), None)
        choices = table_choices("Leave it out")
        if name and not self.target:
            choices.append((name, capfirst(name)))
        self.fields["table"] = forms.ChoiceField(
            required=False,
            choices=choices,
            initial=name,
            widget=forms.Select({"data-resubmit": ""}),
        )
        if self.target:
            lacking = set(self.target.required) - set(sheet.columns.values())
            self.needs_attention |= bool(own and lacking & set(sheet.suggested_columns.values()))
            self._add_columns()

    def _add_columns(self) -> None:
        assert self.target
        labels = [
            (name, capfirst(self.target.label(name)) + " *" * (name in self.target.required))
            for name in self.target.columns
        ]
        suggested = self.sheet.suggested_columns if self.needs_attention else {}
        for position, header in enumerate(self.sheet.headers):
            self.fields[f"column{position}"] = forms.ChoiceField(
                label=header,
                required=False,
                choices=[("", "Leave it out"), *labels],
                initial=self.sheet.columns.get(header) or suggested.get(header, ""),
            )

    def columns(self) -> list[dict[str, Any]]:
        return [
            {
                "field": (field := self[f"column{position}"]),
                "sample": [
                    cell for row in self.sheet.sample for cell in row[position:][:1] if cell
                ],
                "suggested": bool(field.initial) and header not in self.sheet.columns,
            }
            for position, header in enumerate(self.sheet.headers if self.target else ())
            if header
        ]

    def mapping(self) -> SheetMapping | None:
        """`None` while the sheet is to be read as it was."""
        if "table" in self.changed_data:
            return SheetMapping(table=self.cleaned_data["table"])
        if not self.target or not (self.has_changed() or self.needs_attention):
            return None
        headers = enumerate(self.sheet.headers)
        columns = {
            header: self.cleaned_data[f"column{position}"] for position, header in headers if header
        }
        return SheetMapping(table=self.target.name, columns=columns)
