"""Writes rows for spreadsheets, in which a user's text stays text and is never a formula."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from decimal import Decimal
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from masterdata.exchange.readers.delimited import guard
from masterdata.exchange.writers.spreadsheets import text_cell

CONTENT_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}

Rows = Iterable[Sequence[Any]]


def as_csv(header: Sequence[str], rows: Rows) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(header)
    writer.writerows(map(_csv_cell, row) for row in rows)
    content = text.getvalue()
    # Excel needs the byte-order mark to read accents; other readers are better off without it.
    return content.encode("ascii" if content.isascii() else "utf-8-sig")


def as_workbook(tables: Mapping[str, tuple[Sequence[str], Rows]]) -> bytes:
    def cell(value: Any, *, bold: bool = False) -> Any:
        value = _flat(value)
        if isinstance(value, datetime):
            return value.replace(tzinfo=None)
        if not isinstance(value, str):
            return value
        text = text_cell(sheet, value)
        if bold:
            text.font = Font(bold=True)
        return text

    workbook = Workbook(write_only=True)
    for title, (header, rows) in tables.items():
        sheet = workbook.create_sheet(title)
        sheet.freeze_panes = "A2"
        for number in range(1, len(header) + 1):
            sheet.column_dimensions[get_column_letter(number)].width = 20
        sheet.append([cell(name, bold=True) for name in header])
        for row in rows:
            sheet.append([cell(value) for value in row])
    stream = io.BytesIO()
    workbook.save(stream)
    return stream.getvalue()


def _flat(value: Any) -> Any:
    return "; ".join(value) if isinstance(value, tuple | list) else value


def _csv_cell(value: Any) -> Any:
    value = _flat(value)
    if isinstance(value, str):
        return guard(value)
    if isinstance(value, datetime):
        return value.isoformat()
    return f"{value:f}" if isinstance(value, Decimal) else value
