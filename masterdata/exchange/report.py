"""An import's report. It is defined beside `ImportJob`, which stores it."""

from masterdata.models.import_report import (
    MOST_ERRORS,
    MOST_EXAMPLES,
    MOST_WARNINGS,
    Example,
    Message,
    Place,
    Report,
    SheetSummary,
    SkippedRow,
    Tally,
    UnreadableError,
)

__all__ = [
    "MOST_ERRORS",
    "MOST_EXAMPLES",
    "MOST_WARNINGS",
    "Example",
    "Message",
    "Place",
    "Report",
    "SheetSummary",
    "SkippedRow",
    "Tally",
    "UnreadableError",
]
