"""A grid of cells, and how to find the table in it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from masterdata.exchange import limits
from masterdata.exchange.report import Place, UnreadableError
from masterdata.exchange.rows import Style
from masterdata.exchange.values.cells import show
from masterdata.exchange.values.numbers import readings
from masterdata.models.fields import plain_text
from masterdata.tables import fold

Line = tuple[int, Sequence[Any]]
"""A row's number, as a spreadsheet shows it, and its cells."""

HEADER_SEARCH = 30
_TOTALS = {"total", "totals", "grandtotal", "totale", "sum", "summe", "gesamt"}


def is_blank(cell: Any) -> bool:
    return cell is None or (isinstance(cell, str) and not plain_text(cell))


@dataclass(frozen=True)
class Grid:
    label: str
    name: str
    """The sheet's name, or the file's without its extension."""
    style: Style
    lines: list[Line]
    """Without the empty ones."""

    def __post_init__(self) -> None:
        check_size(self.label, len(self.lines), max((len(c) for _, c in self.lines), default=0))

    def sheet(self, knows: Callable[[str], Any]) -> "Sheet":
        """The header is the row with the most headers that are known, else the first full one."""
        top = [
            [plain_text(show(cell)) for cell in cells] for _, cells in self.lines[:HEADER_SEARCH]
        ]
        known = [sum(bool(text and knows(text)) for text in set(texts)) for texts in top]
        filled = [sum(map(bool, texts)) for texts in top]
        full = next(index for index, count in enumerate(filled) if count * 3 >= max(filled) * 2)
        best = known.index(max(known))
        # One known word in a row below the first full one is data that happens to be that word.
        index = best if max(known) > 1 or (max(known) and filled[best] == 1) else full
        body = self.lines[index + 1 :]
        return Sheet(self, self.lines[index][0], top[index], body, index)


@dataclass(frozen=True)
class Sheet:
    grid: Grid
    header_row: int
    headers: list[str]
    body: list[Line]
    titles: int
    """The number of rows with text above the header."""

    @property
    def label(self) -> str:
        return self.grid.label

    def column(self, position: int) -> list[Any]:
        return [cells[position] for _, cells in self.body if position < len(cells)]

    def cells(self, row: int) -> dict[str, str]:
        """The row as the file has it, by header."""
        found: dict[str, str] = {}
        for position, cell in enumerate(self._by_number.get(row, ())):
            header = self.headers[position] if position < len(self.headers) else ""
            if header and header not in found:
                found[header] = plain_text(show(cell))
            elif not is_blank(cell):
                found[f"column {position + 1}"] = plain_text(show(cell))
        return found

    @cached_property
    def _by_number(self) -> dict[int, Sequence[Any]]:
        return dict(self.body)

    @property
    def ends_in_total(self) -> bool:
        """Whether the last row is "Total" and numbers, one of which sums up its column."""
        last = self.body[-1][1] if len(self.body) > 1 else ()
        texts = {
            position: show(cell).strip() for position, cell in enumerate(last) if not is_blank(cell)
        }
        words = [text for text in texts.values() if not readings(text)]
        return len(words) == 1 and fold(words[0]) in _TOTALS and any(map(self._sums_up, texts))

    def _sums_up(self, position: int) -> bool:
        *parts, total = (readings(show(cell).strip()) for cell in self.column(position))
        return any(
            abs(sum(part.get(mark, 0) for part in parts) - value) < abs(value) / 1000
            for mark, value in total.items()
        )


def check_size(label: str, rows: int, columns: int) -> None:
    for size, limit, what in (
        (rows - 1, limits.ROWS, "rows"),
        (columns, limits.COLUMNS, "columns"),
        (rows * columns, limits.CELLS, "cells"),
    ):
        if size > limit:
            raise UnreadableError(
                Place(label), f"There are more {what} than the limit of {limit:,}."
            )
