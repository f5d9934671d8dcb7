"""Machines, crews and pools, with their skills and downtime."""

from collections.abc import Iterator

from django.db import models

from masterdata.models import fields
from masterdata.models.base import DatedRecord, Fault, Named, Owned, Record, ends_before_start


class Resource(Named, Owned):
    """A machine, a crew or, when it is the owner of others, a pool."""

    class Type(models.TextChoices):
        DEFAULT = "default", "default"
        INFINITE = "infinite", "infinite"
        BUCKETS = "buckets", "quantity per period"
        BUCKETS_DAY = "buckets_day", "hours per day"
        BUCKETS_WEEK = "buckets_week", "hours per week"
        BUCKETS_MONTH = "buckets_month", "hours per month"

    type = models.CharField(
        max_length=20,
        choices=Type,
        default=Type.DEFAULT,
        help_text="Whether capacity is limited at every moment, for each period or not at all.",
    )
    constrained = models.BooleanField(default=True, help_text="If not, it has no limit.")
    crew = models.BooleanField(default=False, help_text="People, as opposed to a machine.")
    headcount = models.IntegerField(
        default=1,
        validators=[fields.positive],
        help_text="The people in a crew, who share the work of loading and unloading.",
    )
    location = fields.optional_link("Location", "resources", "Where it is. Blank: its pool's.")
    available = fields.optional_link(
        "Calendar", "resources", "Its working time. Blank: its pool's, or always open."
    )
    maximum = fields.NumberField(
        default=1.0, validators=[fields.not_negative], help_text="How much it can do at once."
    )
    maximum_calendar = fields.optional_link(
        "Calendar", "+", "Capacity over time, in place of the maximum."
    )
    efficiency = fields.NumberField(
        "efficiency %",
        default=100.0,
        validators=[fields.positive],
        help_text="At 50, work takes twice as long.",
    )
    efficiency_calendar = fields.optional_link(
        "Calendar", "+", "Efficiency over time.", "efficiency % calendar"
    )
    cost = fields.money("For each unit of capacity and hour.")
    maxearly = fields.optional_span("max early", "How far ahead of need it should work at most.")
    setupmatrix = fields.optional_link(
        "SetupMatrix", "resources", "The rules for its changeovers.", "setup matrix"
    )
    setup = fields.text(None, "What it is set up for now.")

    def doubts(self) -> Iterator[Fault]:
        # A spreadsheet shows 1.2 as 120%.
        if self.efficiency <= 2:
            yield "efficiency", f"It is {self.efficiency:g}%. Normal speed is 100, not 1."


class Downtime(Record):
    """Maintenance or, with no end, a breakdown."""

    key = ("resource", "startdate")
    variants = ("enddate",)

    resource = fields.part_of("Resource", "downtime", "What is down. A pool covers its members.")
    startdate = fields.optional_moment("start date", "Blank: it is down already.")
    enddate = fields.optional_moment("end date", "Blank: broken until further notice.")
    reason = fields.text(None, "Shown on the plan.")

    class Meta(Record.Meta):
        verbose_name_plural = "downtime"

    def faults(self) -> Iterator[Fault]:
        yield from ends_before_start(self, "startdate", "enddate")


class Skill(Named):
    """Something that only some members of a pool can do."""


class ResourceSkill(DatedRecord):
    """A skill that a resource has."""

    key = ("resource", "skill")
    variants = ("effective_start",)

    resource = fields.part_of("Resource", "skills", "Who has the skill.")
    skill = fields.part_of("Skill", "resources", "The skill.")
    priority = fields.rank("Lower numbers are preferred; 0 is never used.")
