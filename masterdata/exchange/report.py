"""An import's report. It is defined beside `ImportJob`, which stores it."""

from masterdata.models.import_report import (
    MOST_ERRORS,
    MOST_EXAMPLES,
    MOST_WARNINGS,
    Example,
    Message,
    Place,
    Refusal,
    Report,
    SheetSummary,
    SkippedRow,
    Tally,
)

__all__ = [
    "MOST_ERRORS",
    "MOST_EXAMPLES",
    "MOST_WARNINGS",
    "Example",
    "Message",
    "Place",
    "Refusal",
    "Report",
    "SheetSummary",
    "SkippedRow",
    "Tally",
]
