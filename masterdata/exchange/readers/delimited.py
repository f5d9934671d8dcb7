"""CSV files and pasted cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any

from masterdata.exchange.files import Upload
from masterdata.exchange.report import Place, UnreadableError
from masterdata.exchange.rows import Style
from masterdata.exchange.sheets import HEADER_SEARCH, Grid, Line, check_size, is_blank

_SEPARATORS = ",;\t|"
_STATED_SEPARATOR = re.compile(r'"?sep=([,;\t|])"?[ ,;]*(?=[\r\n])', re.IGNORECASE)
_CODE_FENCE = re.compile(r"(?<![^\r\n])```\w*(?![^\r\n])")
_FORMULA = re.compile(r"'*[=+\-@]")
_QUOTED_CODE = re.compile(r'="(\d[^"]*)"')
"""How other systems keep a spreadsheet from dropping a code's leading zeros."""
_LONGEST_LINE = 200_000
_SPREADSHEET_ROWS = 2**20


def guard(text: str) -> str:
    """An apostrophe in front keeps a spreadsheet from running the text as a formula."""
    return f"'{text}" if _FORMULA.match(text.lstrip()) else text


def read_grid(upload: Upload, text: str, knows: Callable[[str], Any]) -> Grid:
    """`knows` tells a header from other text."""
    # Empty rows are not counted against the limit, up to a spreadsheet's worth of them.
    check_size(upload.name, max(map(text.count, "\r\n")) - _SPREADSHEET_ROWS, 0)
    if text.startswith("```"):
        text = _CODE_FENCE.sub("", text)
    if stated := _STATED_SEPARATOR.match(text):
        separator, text = stated[1], text[stated.end() :]
    else:
        separator = max(_SEPARATORS, key=lambda each: _fit(text[:_LONGEST_LINE], each, knows))
    lines: list[Line] = []
    for number, cells in _records(upload.name, text, separator):
        if not all(map(is_blank, cells)):
            lines.append((number, list(map(_unguarded, cells))))
            check_size(upload.name, len(lines), len(cells))
    return Grid(
        upload.name, upload.stem, Style.SEMICOLONS if separator == ";" else Style.TEXT, lines
    )


def _unguarded(cell: str) -> str:
    if not cell.startswith(("'", "=")):
        return cell
    if code := _QUOTED_CODE.fullmatch(cell):
        return code[1]
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def _records(label: str, text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    number, within_record = 1, False

    def lines() -> Iterator[str]:
        nonlocal within_record
        for line in io.StringIO(text, newline=""):
            if len(line) > _LONGEST_LINE:
                raise csv.Error(f"it is longer than the limit of {_LONGEST_LINE:,} characters")
            within_record = True
            yield line
        if within_record:
            raise csv.Error("a quote is opened and never closed")

    try:
        for cells in csv.reader(lines(), delimiter=separator, skipinitialspace=True):
            within_record = False
            yield number, cells
            number += 1
    except csv.Error as error:
        raise UnreadableError(Place(label, number), f"The row cannot be read: {error}.") from None


def _fit(sample: str, separator: str, knows: Callable[[str], Any]) -> tuple[int, int, int]:
    """The separator that reveals most known headers fits best, then that with the evenest rows."""
    reader = csv.reader(io.StringIO(sample, newline=""), delimiter=separator, skipinitialspace=True)
    try:
        rows = list(islice(reader, HEADER_SEARCH))
    except csv.Error:
        return 0, 0, 0
    known, width = max(
        ((sum(bool(knows(cell)) for cell in set(row)), len(row)) for row in rows), default=(0, 0)
    )
    if known:
        return known, width, 0
    widths = Counter(len(row) for row in rows if len(row) > 1)
    return 0, *max(((count, each) for each, count in widths.items()), default=(0, 0))
