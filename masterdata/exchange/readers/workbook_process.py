"""A program that turns the workbook on its standard input into pickled rows. See `workbooks`."""

import io
import pickle
import resource
import sys
from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime, timedelta
from typing import Any

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum

from masterdata.exchange.readers.valueless_cells import Cell, valueless_cells


def main(most_bytes: int, most_cells: int) -> None:
    with suppress(ValueError):  # The process is capped lower already.
        resource.setrlimit(resource.RLIMIT_AS, (most_bytes, most_bytes))
    data = sys.stdin.buffer.read()
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    valueless = valueless_cells(data)
    sheets = []
    for about in workbook.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = workbook.get_sheet_by_name(about.name)
        rows, columns = sheet.end or (0, 0)
        most_cells -= (rows + 1) * (columns + 1)
        if most_cells < 0:
            raise MemoryError
        sheets.append((about.name, _lines(sheet, valueless.get(about.name, ()))))
    pickle.dump(sheets, sys.stdout.buffer)


def _lines(sheet: CalamineSheet, valueless: Iterable[Cell]) -> list[tuple[int, list[Any]]]:
    rows = dict(enumerate(sheet.to_python(skip_empty_area=False), 1))
    for row, column, text in valueless:
        _put(rows.setdefault(row, []), column, text)
    rows = {n: cells for n, cells in rows.items() if any(str(cell).strip() for cell in cells)}
    # A cell that is merged down a column speaks for each row, but is stored in the first alone.
    for (top, column), (bottom, _) in sheet.merged_cell_ranges or ():
        if column < len(first := rows.get(top + 1, [])):
            for row in filter(rows.__contains__, range(top + 2, bottom + 2)):
                _put(rows[row], column, first[column])
    return [(n, [_to_the_second(cell) for cell in cells]) for n, cells in sorted(rows.items())]


def _put(cells: list[Any], column: int, value: Any) -> None:
    cells.extend([""] * (column + 1 - len(cells)))
    cells[column] = value


def _to_the_second(cell: Any) -> Any:
    if isinstance(cell, datetime) and cell.microsecond:
        return (cell + timedelta(milliseconds=500)).replace(microsecond=0)
    return cell


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
