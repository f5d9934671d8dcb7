"""What an import did or would do. Plain data, so that it can be stored as JSON."""

from dataclasses import dataclass, field
from typing import NamedTuple

MOST_ERRORS = 1000
MOST_WARNINGS = 1000
MOST_EXAMPLES = 50


class Place(NamedTuple):
    file: str = ""
    """With the sheet, if it is a workbook."""
    row: int | None = None
    column: str = ""

    def __str__(self) -> str:
        row = f"row {self.row}" if self.row else ""
        column = f"column '{self.column}'" if self.column else ""
        return ", ".join(filter(None, (self.file, row, column)))


@dataclass(frozen=True)
class Message:
    place: Place
    text: str
    option: str = ""
    """The field of `Options` that would settle it."""

    def __str__(self) -> str:
        return ": ".join(filter(None, (str(self.place), self.text)))


_MORE_WARNINGS = Message(Place(), f"Only the first {MOST_WARNINGS:,} warnings are listed.")


class UnreadableError(Exception):
    """A file that cannot be read any further."""

    def __init__(self, place: Place, text: str, option: str = "") -> None:
        self.message = Message(place, text, option)
        super().__init__(str(self.message))


@dataclass(frozen=True)
class Example:
    action: str
    record: str
    changes: dict[str, tuple[str, str]] = field(default_factory=dict)
    """A column's old and new value."""


@dataclass
class Tally:
    added: int = 0
    changed: int = 0
    removed: int = 0
    unchanged: int = 0
    examples: list[Example] = field(default_factory=list)
    """The first few of each action."""

    def __str__(self) -> str:
        names = ("added", "changed", "removed", "unchanged")
        return ", ".join(f"{getattr(self, name):,} {name}" for name in names if getattr(self, name))


@dataclass(frozen=True)
class SkippedRow:
    place: Place
    reason: str
    cells: dict[str, str]


@dataclass(frozen=True)
class SheetSummary:
    label: str
    headers: list[str]
    sample: list[list[str]]
    table: str
    """Blank if it was not recognised."""
    columns: dict[str, str]
    """The headers that were read, each with its column."""
    suggested_table: str
    suggested_columns: dict[str, str]


@dataclass
class Report:
    saved: bool = False
    tables: dict[str, Tally] = field(default_factory=dict)
    errors: list[Message] = field(default_factory=list)
    error_count: int = 0
    """Counts those beyond `MOST_ERRORS` too."""
    warnings: list[Message] = field(default_factory=list)
    omissions: list[Message] = field(default_factory=list)
    """Those of the warnings that name something that is not modelled."""
    skipped: list[SkippedRow] = field(default_factory=list)
    sheets: list[SheetSummary] = field(default_factory=list)

    @property
    def ok(self) -> bool:
        return not self.error_count

    def error(self, message: Message) -> None:
        self.error_count += 1
        if len(self.errors) < MOST_ERRORS:
            self.errors.append(message)

    def warn(self, place: Place, text: str, option: str = "") -> None:
        if len(self.warnings) < MOST_WARNINGS:
            self.warnings.append(Message(place, text, option))
        elif _MORE_WARNINGS not in self.warnings[MOST_WARNINGS:]:
            self.warnings.append(_MORE_WARNINGS)

    def omit(self, place: Place, what: str) -> None:
        """Warns, once for each file, that `what` is in it but has no effect on a plan."""
        message = Message(Place(place.file), f"Not modelled, so left out: {what}.")
        if message not in self.omissions:
            self.omissions.append(message)
            self.warnings.append(message)
