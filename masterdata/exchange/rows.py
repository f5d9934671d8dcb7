"""What every reader hands to the loader: rows of named values."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, StrEnum, auto
from typing import Any

from masterdata.exchange.report import Message, Place
from masterdata.tables import Table


class Action(StrEnum):
    ADD = "A"
    CHANGE = "C"
    ADD_OR_CHANGE = "AC"
    REMOVE = "R"


class Style(Enum):
    """Where rows come from, which says how their numbers may be spelled."""

    PROGRAM = auto()
    """XML, JSON or Python: the decimal mark is a point."""
    WORKBOOK = auto()
    TEXT = auto()
    SEMICOLONS = auto()
    """Text from a spreadsheet whose decimal mark is likely to be a comma."""


@dataclass(slots=True, eq=False)
class Row:
    number: int | None
    values: dict[str, Any]
    """By column. `None` is the column's default; a column that is absent stays as it is."""
    action: str = Action.ADD_OR_CHANGE
    defaults: Mapping[str, Any] | None = None
    """In place of the columns' own defaults. They change no record that exists."""
    unreadable: tuple[str, ...] = ()
    """The columns whose cells were refused."""


@dataclass(eq=False, kw_only=True)
class Rows:
    file: str
    rows: list[Row] = field(default_factory=list)
    style: Style = Style.PROGRAM
    headers: dict[str, str] = field(default_factory=dict)
    """What the file calls each column."""
    units: dict[str, str] = field(default_factory=dict)
    """The unit that a duration column's header names."""
    left_out: set[str] = field(default_factory=set)
    """The headers that stand for no column."""

    def place(self, row: Row | None, column: str = "") -> Place:
        return Place(self.file, row.number if row else None, self.headers.get(column, column))

    def fault(self, row: Row | None, column: str, text: str) -> Message:
        return Message(self.place(row, column), text)


@dataclass(eq=False, kw_only=True)
class TableRows(Rows):
    table: Table
    replaces: str = ""
    """A source. Its stored records are removed unless the import has them too."""
    cumulative: bool = False
    """Whether it is normal for several rows to describe one record."""
    partial: bool = False
    """Whether records with the same key may be given elsewhere, and so must not be overwritten."""
