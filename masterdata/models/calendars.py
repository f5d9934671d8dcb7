"""Working time, and other numbers that change over time."""

from collections.abc import Iterator
from datetime import date, datetime, time, timedelta

from django.db import models

from masterdata.models import fields
from masterdata.models.base import Fault, Named, Record, ends_before_start

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


def _weekday() -> "models.BooleanField[bool, bool]":
    return models.BooleanField(default=True, help_text="Whether it applies on this weekday.")


class Calendar(Named):
    """A number over time. As working time, 0 is closed and anything else is open."""

    defaultvalue = fields.NumberField(
        "default value", default=0.0, help_text="The value wherever no bucket applies."
    )


class CalendarBucket(Record):
    """A shift, or any other period in which a calendar has a value."""

    key = ("calendar", "startdate", "enddate", "priority")
    variants = (*WEEKDAYS, "starttime", "endtime")

    calendar = fields.part_of("Calendar", "buckets", "The calendar that it belongs to.")
    startdate = fields.optional_moment("start date", "Applies from this moment. Blank: always.")
    enddate = fields.optional_moment("end date", "No longer applies from this moment.")
    value = fields.NumberField(default=1.0, help_text="As working time, 1 is open and 0 closed.")
    priority = models.IntegerField(
        default=0, help_text="Where buckets overlap, the lowest number wins, then the latest start."
    )
    monday = _weekday()
    tuesday = _weekday()
    wednesday = _weekday()
    thursday = _weekday()
    friday = _weekday()
    saturday = _weekday()
    sunday = _weekday()
    starttime = models.TimeField("start time", default=time(), help_text="When it starts each day.")
    endtime = models.TimeField(
        "end time",
        default=time(),
        help_text="When it ends. A time that is not after the start time is on the next day.",
    )

    def __str__(self) -> str:
        return f"{self.calendar} {self.starttime:%H:%M}-{self.endtime:%H:%M}"

    @property
    def weekdays(self) -> tuple[int, ...]:
        """Monday is 0."""
        return tuple(number for number, day in enumerate(WEEKDAYS) if getattr(self, day))

    def tidy(self) -> None:
        # frePPLe's tables give the last second that is included, so 16:59:59 means 17:00.
        if self.endtime.second == 59:
            last = datetime.combine(date.min, self.endtime.replace(microsecond=0))
            self.endtime = (last + timedelta(seconds=1)).time()

    def faults(self) -> Iterator[Fault]:
        yield from ends_before_start(self, "startdate", "enddate")


class Holiday(Record):
    """Whole days on which a calendar is closed, whatever its buckets say."""

    key = ("calendar", "first_day")

    calendar = fields.part_of("Calendar", "holidays", "The calendar that it closes.")
    first_day = models.DateField(
        validators=[fields.plausible_moment], help_text="The first day that is closed."
    )
    last_day = models.DateField(
        null=True,
        blank=True,
        validators=[fields.plausible_moment],
        help_text="The last day that is closed. Blank: just the first day.",
    )
    description = fields.text(None, "The holiday's name.")

    def faults(self) -> Iterator[Fault]:
        yield from ends_before_start(self, "first_day", "last_day")
