"""A program that turns the workbook on its standard input into pickled rows. See `workbooks`."""

import io
import pickle
import re
import resource
import sys
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime, timedelta
from typing import Any

from defusedxml.ElementTree import fromstring
from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum

# The library reads both of these as empty cells, which would import as the column's default.
_ERROR = re.compile(rb'<c ([^<>]*\bt="e"[^<>]*)>(?:<f[^<>]*>[^<]*(?:</f>)?)?<v>([^<]*)')
_UNCALCULATED = re.compile(
    rb'<c ((?![^<>]*\bt="str")[^<>]*)><f[^<>]*>[^<]*(?:</f>)?(?:<v ?/>|<v></v>)?</c>'
)
_POSITION = re.compile(rb'\br="([A-Z]{1,3})(\d+)"')
NO_VALUE = "#NOT CALCULATED!"


def main(most_bytes: int, most_cells: int) -> None:
    with suppress(ValueError):  # The process is capped lower already.
        resource.setrlimit(resource.RLIMIT_AS, (most_bytes, most_bytes))
    data = sys.stdin.buffer.read()
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    parts = _sheet_parts(data)
    sheets = []
    for about in workbook.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = workbook.get_sheet_by_name(about.name)
        rows, columns = sheet.end or (0, 0)
        most_cells -= (rows + 1) * (columns + 1)
        if most_cells < 0:
            raise MemoryError
        sheets.append((about.name, _lines(sheet, parts.get(about.name, b""))))
    pickle.dump(sheets, sys.stdout.buffer)


def _lines(sheet: CalamineSheet, part: bytes) -> list[tuple[int, list[Any]]]:
    rows = dict(enumerate(sheet.to_python(skip_empty_area=False), 1))
    for row, column, text in _valueless_cells(part):
        cells = rows.setdefault(row, [])
        cells.extend([""] * (column + 1 - len(cells)))
        cells[column] = text
    return [
        (number, [_to_the_second(cell) for cell in cells])
        for number, cells in sorted(rows.items())
        if any(str(cell).strip() for cell in cells)
    ]


def _to_the_second(cell: Any) -> Any:
    if isinstance(cell, datetime) and cell.microsecond:
        return (cell + timedelta(milliseconds=500)).replace(microsecond=0)
    return cell


def _sheet_parts(data: bytes) -> dict[str, bytes]:
    """The XML of each sheet, if the workbook is an xlsx file."""
    with suppress(zipfile.BadZipFile, KeyError), zipfile.ZipFile(io.BytesIO(data)) as archive:
        links = fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        paths = {link.get("Id"): link.get("Target", "").removeprefix("/xl/") for link in links}
        return {
            sheet.get("name", ""): archive.read(f"xl/{paths[link]}")
            for sheet in fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
            for attribute, link in sheet.items()
            if attribute.endswith("}id")
        }
    return {}


def _valueless_cells(part: bytes) -> Iterator[tuple[int, int, str]]:
    found = [(cell, text.decode()) for cell, text in _ERROR.findall(part)] if b'"e"' in part else []
    if b"<f" in part:
        found += [(cell, NO_VALUE) for cell in _UNCALCULATED.findall(part)]
    for attributes, text in found:
        if position := _POSITION.search(attributes):
            column = 0
            for letter in position[1]:
                column = column * 26 + letter - ord("A") + 1
            yield int(position[2]), column - 1, text


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
