"""A workbook's error cells, and its formulas that were never calculated.

The library that reads the values gives both as empty cells, which would import as the column's
default.
"""

import io
import re
import zipfile
from collections.abc import Iterable, Iterator
from xml.etree.ElementTree import Element

import xlrd
from defusedxml.ElementTree import fromstring, iterparse

Cell = tuple[int, int, str]
"""The row from 1, the column from 0, and the text to put there."""

_NO_VALUE = "#NOT CALCULATED!"
_XLSX_ERROR = re.compile(rb'<c ([^<>]*\bt="e"[^<>]*)>(?:<f[^<>]*>[^<]*(?:</f>)?)?<v>([^<]*)')
_XLSX_UNCALCULATED = re.compile(
    rb'<c ((?![^<>]*\bt="str")[^<>]*)><f[^<>]*>[^<]*(?:</f>)?(?:<v ?/>|<v></v>)?</c>'
)
_XLSX_POSITION = re.compile(rb'\br="([A-Z]{1,3})(\d+)"')
_ODS_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_ODS_ERROR = re.compile(r"#N/A|#[A-Z/0]+[!?]|Err:\d+")


def valueless_cells(data: bytes) -> dict[str, Iterable[Cell]]:
    """By the name of their sheet."""
    if not data.startswith(b"PK"):
        book = xlrd.open_workbook(
            file_contents=data,
            logfile=io.StringIO(),
            ragged_rows=True,
            ignore_workbook_corruption=True,
        )
        return {sheet.name: _in_xls(sheet) for sheet in book.sheets()}
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "content.xml" in archive.namelist():
            return _in_ods(archive.read("content.xml"))
        return {name: _in_xlsx(part) for name, part in _xlsx_parts(archive).items()}


def _in_xls(sheet: xlrd.sheet.Sheet) -> Iterator[Cell]:
    for row in range(sheet.nrows):
        for column, kind in enumerate(sheet.row_types(row)):
            if kind == xlrd.XL_CELL_ERROR:
                code = sheet.cell_value(row, column)
                yield row + 1, column, xlrd.error_text_from_code.get(code, "#N/A")


def _xlsx_parts(archive: zipfile.ZipFile) -> dict[str, bytes]:
    """The XML of each sheet."""
    try:
        links = fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        paths = {link.get("Id"): link.get("Target", "").removeprefix("/xl/") for link in links}
        return {
            sheet.get("name", ""): archive.read(f"xl/{paths[link]}")
            for sheet in fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
            for attribute, link in sheet.items()
            if attribute.endswith("}id")
        }
    except KeyError:
        return {}


def _in_xlsx(part: bytes) -> Iterator[Cell]:
    errors = _XLSX_ERROR.findall(part) if b'"e"' in part else []
    found = [(cell, text.decode()) for cell, text in errors]
    if b"<f" in part:
        found += [(cell, _NO_VALUE) for cell in _XLSX_UNCALCULATED.findall(part)]
    for attributes, text in found:
        if position := _XLSX_POSITION.search(attributes):
            column = 0
            for letter in position[1]:
                column = column * 26 + letter - ord("A") + 1
            yield int(position[2]), column - 1, text


def _in_ods(content: bytes) -> dict[str, Iterable[Cell]]:
    sheets: dict[str, Iterable[Cell]] = {}
    if b"formula=" not in content and b'value-type="error"' not in content:
        return sheets
    found: list[Cell] = []
    first = 1
    for _, element in iterparse(io.BytesIO(content)):
        if element.tag == f"{_ODS_TABLE}table-row":
            rows = range(first, first + _repeats(element, "rows"))
            found += [(row, column, text) for column, text in _in_ods_row(element) for row in rows]
            first = rows.stop
            element.clear()
        elif element.tag == f"{_ODS_TABLE}table":
            sheets[element.get(f"{_ODS_TABLE}name", "")] = found
            found, first = [], 1
    return sheets


def _in_ods_row(row: Element) -> Iterator[tuple[int, str]]:
    first = 0
    for cell in row:
        columns = range(first, first + _repeats(cell, "columns"))
        if text := _ods_fault(cell):
            yield from ((column, text) for column in columns)
        first = columns.stop


def _ods_fault(cell: Element) -> str:
    """LibreOffice marks an error as one. Other programs store a 0 and only show the error."""
    kinds = [kind for attribute, kind in cell.items() if attribute.endswith("}value-type")]
    paragraphs = cell.findall("{*}p")
    shown = "".join(text for paragraph in paragraphs for text in paragraph.itertext())
    if "error" in kinds:
        return shown or "#N/A"
    if cell.get(f"{_ODS_TABLE}formula") is None:
        return ""
    if not kinds and not paragraphs:
        return _NO_VALUE
    return shown if _ODS_ERROR.fullmatch(shown) else ""


def _repeats(element: Element, what: str) -> int:
    return int(element.get(f"{_ODS_TABLE}number-{what}-repeated", 1))
