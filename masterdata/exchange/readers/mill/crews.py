"""The crews, shift and time grid that a mill starts with. Its files say nothing about them."""

from datetime import time
from typing import Any

from masterdata import models
from masterdata.exchange.intake import Intake
from masterdata.exchange.report import Place
from masterdata.exchange.rows import Row, TableRows
from masterdata.tables import table_of

SOURCE = "mill"
POOL = "Crews"
CALENDAR = "Crew shift"
GROUPS = 2
HEADCOUNT = 4
SHIFT = {"starttime": time(8), "endtime": time(16), "sunday": False}
TIME_UNITS_PER_DAY = "24"


class Crews:
    """Adds only what is missing, so that planners' edits outlive the next import."""

    def __init__(self, file: str, intake: Intake) -> None:
        self.file, self.intake = file, intake
        resources = models.Resource.objects.select_related("available")
        self.stored = (
            resources.filter(tended_operations__source=SOURCE).first()
            or resources.filter(name=POOL).first()
        )
        self.pool = self.stored.name if self.stored else POOL
        self.members = list(resources.filter(owner__name=self.pool).order_by("id"))
        self.needed = 0 if self.stored else GROUPS

    def numbered(self, number: int) -> str:
        """The name of the crew that the files count from 0."""
        name = _group(number)
        if any(member.name == name for member in self.members):
            return name
        if number < len(self.members) and not self.members[number].name.startswith("Group "):
            return self.members[number].name
        self.needed = max(self.needed, number + 1)
        return name

    def batches(self) -> list[TableRows]:
        rows: list[tuple[type[models.Record], dict[str, Any], dict[str, Any]]] = []
        crew = {"crew": True, "headcount": HEADCOUNT, "available": CALENDAR, "source": SOURCE}
        if self.stored:
            example = self.members[0] if self.members else self.stored
            calendar = getattr(example.available, "name", None)
            crew |= {"headcount": example.headcount, "available": calendar}
        else:
            rows.append(
                (models.Parameter, {"name": "time_units_per_day"}, {"value": TIME_UNITS_PER_DAY})
            )
            rows.append((models.Resource, {"name": POOL}, crew))
            if not models.Calendar.objects.filter(name=CALENDAR).exists():
                rows.append((models.Calendar, {"name": CALENDAR}, {"source": SOURCE}))
                rows.append((models.CalendarBucket, {"calendar": CALENDAR, **SHIFT}, {}))
        rows += [
            (models.Resource, {"name": name}, crew | {"owner": self.pool}) for name in self._new()
        ]
        return [
            TableRows(
                table=table_of(model), file=self.file, rows=[Row(None, values, defaults=defaults)]
            )
            for model, values, defaults in rows
        ]

    def _new(self) -> list[str]:
        names = {member.name for member in self.members}
        renamed = {
            n for n, member in enumerate(self.members) if not member.name.startswith("Group ")
        }
        new = [_group(n) for n in range(self.needed) if _group(n) not in names and n not in renamed]
        if new and (self.stored or self.needed > GROUPS):
            text = f"Crews up to '{new[-1]}' were added, as a running product names that one."
            self.intake.report.warn(Place(self.file), text)
        return new


def _group(number: int) -> str:
    return f"Group {number + 1}"
