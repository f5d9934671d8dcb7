"""What the readers of one import share."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from masterdata.exchange import limits
from masterdata.exchange.options import Options
from masterdata.exchange.report import Message, Place, Report, UnreadableError
from masterdata.exchange.rows import TableRows
from masterdata.exchange.sheets import Sheet

Progress = Callable[[str, int, int], None]
"""Takes a stage's name, the work done in it and the work in all."""


@dataclass
class Intake:
    options: Options
    progress: Progress
    report: Report = field(default_factory=Report)
    batches: list[TableRows] = field(default_factory=list)
    faults: list[Message] = field(default_factory=list)
    """Errors that skipping their rows would mend."""
    sheets: dict[str, Sheet] = field(default_factory=dict)
    mappings: list[tuple[Sheet, str, Mapping[str, str]]] = field(default_factory=list)
    """The sheets that the planner has mapped, each with its table's name and its columns."""
    files: Sequence[str] = ()
    numbers_are_days: bool = False
    """Whether a numeric duration cell in a workbook counts days rather than seconds."""

    def check_size(self, file: str = "") -> None:
        rows = sum(len(batch.rows) for batch in self.batches if not batch.cumulative)
        if rows > limits.ROWS:
            cause = f"The import has more rows than the limit of {limits.ROWS:,}."
            raise UnreadableError(Place(file or self.batches[-1].file), cause)
