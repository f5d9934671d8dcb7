"""Lines and their labour calendars."""

from django.contrib import admin

from masterdata import models
from masterdata.admin.base import Parts, TableAdmin
from masterdata.models.calendars import WEEKDAYS

_HOURS = ("fixed_hours", "overtime_hours", "overtime_rate")


class Days(Parts):
    model = models.LabourDay
    fields = ("date", "fixed_day", *_HOURS, "minimum_paid_hours")
    verbose_name = "day"
    verbose_name_plural = "days that differ"


@admin.register(models.LabourCalendar)
class LabourCalendarAdmin(TableAdmin):
    listed = ("name", "fixed_days", *_HOURS, "other_day_hours", "other_day_rate", "holidays")
    sections = {"Fixed weekdays": WEEKDAYS}
    inlines = (Days,)

    def fixed_days(self, calendar: models.LabourCalendar) -> str:
        return " ".join(WEEKDAYS[day][:3].title() for day in calendar.fixed_weekdays)
