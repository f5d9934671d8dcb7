"""What a planner may tell an import that its files do not."""

from dataclasses import dataclass, field
from typing import Literal


@dataclass(frozen=True, kw_only=True)
class SheetMapping:
    table: str
    """A table's name. Blank leaves the sheet out."""
    columns: dict[str, str] = field(default_factory=dict)
    """A header and its column; blank leaves it out. Other headers are matched as usual."""


@dataclass(frozen=True, kw_only=True)
class Options:
    encoding: str = ""
    date_order: Literal["", "day", "month"] = ""
    """What comes first in a date such as 03/04/2026."""
    decimal: Literal["", ".", ","] = ""
    duration_unit: Literal["", "seconds", "minutes", "hours", "days"] = ""
    """What a bare number in a duration column counts."""
    skip_bad_rows: bool = False
    table: str = ""
    """The table for each sheet whose name does not give one, such as pasted cells."""
    columns: dict[str, str] = field(default_factory=dict)
    """Headers and their columns, for each sheet that has no mapping of its own."""
    mappings: dict[str, SheetMapping] = field(default_factory=dict)
    """By the sheet's label, as the report gives it."""
