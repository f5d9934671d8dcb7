"""What the data check can find."""

from dataclasses import dataclass
from enum import StrEnum

from masterdata.models import Record
from masterdata.tables import Table, table_of
from masterdata.tables.display import admin_url

KINDS = {
    "loop": "Loops",
    "no_source": "Items with no source",
    "no_resource": "Operations with no usable resource",
    "no_steps": "Operations with no steps",
    "never_open": "Calendars that never open",
    "double_running": "Machines with two running products",
    "odd_running": "Running products that do not fit",
    "no_crew": "Cycles with no crew",
    "no_time": "Operations that take no time",
    "no_matrix": "Setups with no changeover rules",
    "negative_stock": "Stock below zero",
    "odd_order": "Orders that cannot be on time",
    "stale": "Work that should have ended",
}
"""Each kind's heading, in the order in which they are listed."""


class Severity(StrEnum):
    ERROR = "error"
    """It will keep orders from being planned, or the plan from being made."""
    WARNING = "warning"

    @classmethod
    def error_if(cls, condition: bool) -> "Severity":
        return cls.ERROR if condition else cls.WARNING


@dataclass(frozen=True)
class DataFinding:
    kind: str
    record: Record
    message: str
    severity: Severity = Severity.WARNING

    def __str__(self) -> str:
        return f"{self.severity}: {self.table.name} '{self.record}': {self.message}"

    @property
    def table(self) -> Table:
        return table_of(type(self.record))

    @property
    def url(self) -> str:
        return admin_url(self.table.model, "change", self.record.pk)
