"""What daily lot sizing needs besides rates, stock and demand: lines, labour and unit costs."""

from collections.abc import Iterator
from typing import Any

from django.core.validators import MaxValueValidator
from django.db import models

from masterdata.models import fields
from masterdata.models.base import Fault, Named, Record
from masterdata.models.calendars import WEEKDAYS

DAY_HOURS = 24


def _hours(help_text: str, default: float = 0.0) -> fields.NumberField:
    limits: list[Any] = [fields.not_negative, MaxValueValidator(DAY_HOURS)]
    return fields.NumberField(default=default, validators=limits, help_text=help_text)


def _fixed_weekday(*, default: bool) -> "models.BooleanField[bool, bool]":
    return models.BooleanField(default=default, help_text="Whether this weekday is a fixed day.")


def _unit_cost(help_text: str) -> fields.NumberField:
    return fields.NumberField(
        null=True, blank=True, validators=[fields.not_negative], help_text=help_text
    )


def _extending(table: str, related_name: str, help_text: str) -> Any:
    return models.OneToOneField(
        table, models.CASCADE, related_name=related_name, help_text=help_text
    )


def _longer_than_a_day(fixed_hours: float, overtime_hours: float) -> Iterator[Fault]:
    if fixed_hours + overtime_hours > DAY_HOURS:
        yield "overtime_hours", "Fixed hours and overtime together are more than 24 hours."


class LabourCalendar(Named):
    """The hours that a line's crew can work each day, and what they cost."""

    monday = _fixed_weekday(default=True)
    tuesday = _fixed_weekday(default=True)
    wednesday = _fixed_weekday(default=True)
    thursday = _fixed_weekday(default=True)
    friday = _fixed_weekday(default=True)
    saturday = _fixed_weekday(default=False)
    sunday = _fixed_weekday(default=False)
    fixed_hours = _hours("On a fixed day these are paid anyway, so they cost nothing.", default=8.0)
    overtime_hours = _hours("The most overtime on a fixed day.")
    overtime_rate = fields.money("For an hour of overtime on a fixed day.")
    other_day_hours = _hours("The most hours on any other day. At 0 the line is closed then.")
    other_day_rate = fields.money("For each hour on any other day.")
    minimum_paid_hours = _hours("Paid on any other day on which the line opens at all.")
    holidays = fields.optional_link(
        "Calendar", "+", "The holidays of this calendar are not fixed days.", "holiday calendar"
    )

    @property
    def fixed_weekdays(self) -> tuple[int, ...]:
        """Monday is 0."""
        return tuple(number for number, day in enumerate(WEEKDAYS) if getattr(self, day))

    def faults(self) -> Iterator[Fault]:
        yield from _longer_than_a_day(self.fixed_hours, self.overtime_hours)


class LabourDay(Record):
    """One date that differs from its labour calendar. With no hours at all it is closed."""

    key = ("labour_calendar", "date")

    labour_calendar = fields.part_of("LabourCalendar", "days", "The calendar that it belongs to.")
    date = models.DateField(validators=[fields.plausible_moment], help_text="The day.")
    fixed_day = models.BooleanField(
        default=False, help_text="Whether it follows the weekly pattern of its weekday."
    )
    fixed_hours = _hours("Paid anyway, so they cost nothing.")
    overtime_hours = _hours("The most hours beyond the fixed ones.")
    overtime_rate = fields.money("For each hour beyond the fixed ones.")
    minimum_paid_hours = _hours("Paid at the overtime rate if the line opens at all.")

    def faults(self) -> Iterator[Fault]:
        yield from _longer_than_a_day(self.fixed_hours, self.overtime_hours)


class Line(Record):
    """A resource whose lots are sized day by day."""

    key = ("resource",)

    resource = _extending("Resource", "line", "The machine. Its operations give the rates.")
    labour_calendar = fields.optional_link("LabourCalendar", "lines", "Its hours and their cost.")
    startup = fields.span("startup time", "Before the first lot of each day.")
    shutdown = fields.span("shutdown time", "After the last lot of each day.")
    changeover = fields.span("changeover time", "From one product to another.")
    changeover_cost = fields.money("For each changeover.")


class ItemCost(Record):
    """What a unit costs in lot sizing. A blank is taken from the item's owner."""

    key = ("item",)

    item = _extending("Item", "lot_costs", "A product, or a group of them.")
    production_cost = _unit_cost("For each unit made, on top of its operation's cost.")
    transport_cost = _unit_cost("For each unit sold.")
    holding_cost = _unit_cost(
        "For each unit in stock at the end of a day. Blank: from the item's cost and holding_rate."
    )
    shortage_cost = _unit_cost("For each unit of demand that is not met on its day, and so lost.")
