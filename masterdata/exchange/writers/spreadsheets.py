"""CSV files and workbooks. Text that looks like a formula stays text."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import IO, Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.comments import Comment
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from masterdata.exchange.readers.delimited import guard
from masterdata.exchange.values.cells import show
from masterdata.exchange.writers.extracts import Extract
from masterdata.models.fields import plain_text

_AMBIGUOUS_POINT = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")
_EXCEL_ESCAPE = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")


def write_csv(stream: IO[bytes], headers: Sequence[str], rows: Iterable[Iterable[Any]]) -> None:
    """Writes CSV with a byte-order mark, without which Excel misreads UTF-8."""
    text = io.TextIOWrapper(stream, "utf-8-sig", newline="")
    writer = csv.writer(text)
    writer.writerow(map(guard, headers))
    writer.writerows(map(_csv_cell, row) for row in rows)
    text.detach()


def _csv_cell(value: Any) -> str:
    text = show(value)
    if isinstance(value, int | float | Decimal):
        # 1.2340 cannot be taken for a thousand and more, as 1.234 can.
        return f"{text}0" if _AMBIGUOUS_POINT.fullmatch(text) else text
    return guard(text)


def write_workbook(stream: IO[bytes], extracts: Iterable[Extract]) -> None:
    workbook = Workbook(write_only=True)
    for extract in extracts:
        sheet = workbook.create_sheet(extract.table.name)
        sheet.freeze_panes = "A2"
        for number, header in enumerate(extract.headers, 1):
            sheet.column_dimensions[get_column_letter(number)].width = max(19, len(header) + 3)
        sheet.append([_header_cell(sheet, extract, header) for header in extract.headers])
        for row in extract.rows():
            sheet.append([_workbook_cell(sheet, value) for value in row.values()])
    workbook.save(stream)


def _header_cell(sheet: Any, extract: Extract, header: str) -> Any:
    cell = WriteOnlyCell(sheet, header)
    cell.font = Font(bold=True)
    if column := extract.table.column(header):
        field = extract.table.columns[column]
        choices = ", ".join(str(value) for value, _ in field.flatchoices)
        lines = (
            "Required." if column in extract.table.required else "",
            str(field.help_text),
            f"One of: {choices}." if choices else "",
        )
        cell.comment = Comment("\n".join(filter(None, lines)), "Planloom", height=110, width=300)
    return cell


def _workbook_cell(sheet: Any, value: Any) -> Any:
    if _needs_text(value):
        value = show(value)
    if not isinstance(value, str):
        return value
    return text_cell(sheet, value) if value else None


def text_cell(sheet: Any, text: str) -> Any:
    """A cell of a write-only sheet that is text, whatever it starts with."""
    cell = WriteOnlyCell(sheet, _EXCEL_ESCAPE.sub("_x005F_", plain_text(text)))
    cell.data_type = "s"
    if guard(text) != text:
        cell.quotePrefix = True
    return cell


def _needs_text(value: Any) -> bool:
    """Whether a cell of the value's own type would change it."""
    if isinstance(value, datetime | time) and (value.tzinfo or value.microsecond):
        return True
    if isinstance(value, float):
        return float(f"{value:.15g}") != value
    return isinstance(value, timedelta) or (isinstance(value, date) and value.year == 1900)
