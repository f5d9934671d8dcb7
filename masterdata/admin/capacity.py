"""Calendars, resources and changeovers."""

from django.contrib import admin
from django.urls import reverse
from django.utils.html import format_html

from masterdata import models
from masterdata.admin.base import Parts, TableAdmin
from masterdata.models.calendars import WEEKDAYS


class Buckets(Parts):
    model = models.CalendarBucket
    fields = ("starttime", "endtime", *WEEKDAYS, "value", "priority", "startdate", "enddate")
    verbose_name = "shift or other bucket"
    verbose_name_plural = "shifts and other buckets"

    def get_formset(self, *arguments: object, **options: object) -> object:
        labels = {day: day[:3] for day in WEEKDAYS}
        help_texts = dict.fromkeys(WEEKDAYS, "")
        return super().get_formset(*arguments, labels=labels, help_texts=help_texts, **options)


class Holidays(Parts):
    model = models.Holiday
    fields = ("first_day", "last_day", "description")


@admin.register(models.Calendar)
class CalendarAdmin(TableAdmin):
    listed = ("name", "defaultvalue", "description", "week")
    inlines = (Buckets, Holidays)
    change_form_template = "admin/masterdata/calendar_form.html"

    def week(self, calendar: models.Calendar) -> str:
        url = reverse("calendar-week", args=[calendar.pk])
        return format_html('<a class="record-link" href="{}">{}</a>', url, "Weekly view")


@admin.register(models.CalendarBucket)
class CalendarBucketAdmin(TableAdmin):
    listed = (
        "calendar",
        "days",
        "starttime",
        "endtime",
        "value",
        "priority",
        "startdate",
        "enddate",
    )

    def days(self, bucket: models.CalendarBucket) -> str:
        return " ".join(WEEKDAYS[day][:3].title() for day in bucket.weekdays)


class DowntimeRows(Parts):
    model = models.Downtime
    fields = ("startdate", "enddate", "reason")
    tab = True


class Skills(Parts):
    model = models.ResourceSkill
    fields = ("skill", "priority", "effective_start", "effective_end")
    verbose_name = "skill"
    verbose_name_plural = "skills"
    tab = True


@admin.register(models.Resource)
class ResourceAdmin(TableAdmin):
    listed = ("name", "owner", "crew", "location", "available", "maximum", "setupmatrix", "setup")
    filtered = ("type",)
    sections = {
        "Changeovers": ("setupmatrix", "setup"),
        "Efficiency, cost and limits": (
            "efficiency",
            "efficiency_calendar",
            "maximum_calendar",
            "constrained",
            "cost",
            "maxearly",
        ),
    }
    inlines = (DowntimeRows, Skills)


class SkilledResources(Parts):
    model = models.ResourceSkill
    fields = ("resource", "priority", "effective_start", "effective_end")


@admin.register(models.Skill)
class SkillAdmin(TableAdmin):
    inlines = (SkilledResources,)


class Rules(Parts):
    model = models.SetupRule
    fields = ("priority", "fromsetup", "tosetup", "duration", "cost", "resource")


@admin.register(models.SetupMatrix)
class SetupMatrixAdmin(TableAdmin):
    inlines = (Rules,)
