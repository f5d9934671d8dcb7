"""Operations, with their steps, materials, resources and dependencies."""

from collections.abc import Iterator
from datetime import timedelta
from decimal import Decimal

from django.db import models

from masterdata.models import fields, structure
from masterdata.models.base import (
    DatedRecord,
    Fault,
    Named,
    Owned,
    Record,
    SizedRecord,
    search_mode,
)


class Operation(Named, Owned, DatedRecord, SizedRecord):
    """A way to make or deliver something, or one step of it."""

    class Type(models.TextChoices):
        FIXED_TIME = "fixed_time", "fixed time"
        TIME_PER = "time_per", "time per unit"
        CYCLE = "cycle", "cycle"
        ROUTING = "routing", "routing"
        ALTERNATE = "alternate", "alternate"
        SPLIT = "split", "split"

    PARENT_TYPES = (Type.ROUTING, Type.ALTERNATE, Type.SPLIT)

    type = models.CharField(
        max_length=20,
        choices=Type,
        default=Type.FIXED_TIME,
        help_text="How long it takes, or how it combines its suboperations.",
    )
    item = fields.optional_link("Item", "operations", "What it makes.")
    location = fields.optional_link("Location", "operations", "Where. Blank: its parent's.")
    owner = fields.optional_link(
        "self", "members", "The routing, alternate or split that it is in.", None, models.SET_NULL
    )
    priority = fields.rank(
        "A step's number, a choice's rank (lower is preferred) or a split's share. 0: never used."
    )
    duration = fields.span(None, "The time that a lot takes, whatever its size.")
    duration_per = fields.span("duration per unit", "Added for each unit, if the type is time per.")
    available = fields.optional_link("Calendar", "operations", "Its own working time.")
    sizeminimum_calendar = fields.optional_link(
        "Calendar", "+", "The size minimum over time, at a lot's end.", "size minimum calendar"
    )
    batchwindow = fields.optional_span(
        "batching window",
        "Needs this close together may share a lot. Blank: the parameter batch_window.",
    )
    divisible = models.BooleanField(
        default=True, help_text="Whether a lot may be divided further than its size maximum forces."
    )
    search = search_mode("How to choose among its alternates.")
    cost = fields.money("For each unit, without materials and resources.")
    fence = fields.SpanField(
        "release fence",
        default=timedelta(),
        help_text="Nothing new starts within this time from now.",
    )
    posttime = fields.span("post-op time", "A gap after it, given up if an order would be late.")
    hard_posttime = models.BooleanField(
        "hard post-op time", default=False, help_text="Makes the gaps in a routing binding."
    )
    detectproblems = models.BooleanField(
        "detect problems", default=True, help_text="Whether the plan lists its problems."
    )
    hidden = models.BooleanField(default=False, help_text="Keeps it out of lists and charts.")
    runs_per_cycle = models.IntegerField(
        null=True,
        blank=True,
        validators=[fields.positive],
        help_text="Cycle: the runs that follow one setup.",
    )
    run_time = fields.span(None, "Cycle: the clock time of one unattended run.")
    yield_per_run = fields.QuantityField(
        default=Decimal(1), validators=[fields.positive], help_text="Cycle: what one run makes."
    )
    setup_time = fields.span(None, "Cycle: a crew's time to set the machine up.")
    load_time = fields.span(None, "Cycle: one person's time to load. A crew shares it.")
    unload_time = fields.span(None, "Cycle: one person's time to unload. A crew shares it.")
    speed_step = fields.span(None, "Cycle: what a run gains or loses at another speed.")
    speed_cost = fields.money("Cycle: for each run at a speed other than 0.")
    crew = fields.optional_link(
        "Resource", "tended_operations", "Cycle: the crew, or pool of crews, that tends it."
    )

    def faults(self) -> Iterator[Fault]:
        yield from super().faults()
        if self.owner is not None:
            yield from _not_a_parent(self.owner, "owner")
        if self.type != self.Type.CYCLE:
            return
        if not self.runs_per_cycle:
            yield "runs_per_cycle", "A cycle needs its number of runs."
        if not self.run_time:
            yield "run_time", "A cycle needs a run time."
        elif self.speed_step >= self.run_time:
            yield "speed_step", "The speed step must be shorter than the run time."

    def doubts(self) -> Iterator[Fault]:
        if self.duration_per and self.type == self.Type.FIXED_TIME:
            yield "duration_per", f"'{self}' is of type fixed_time, so this has no effect."

    def stored_faults(self) -> Iterator[Fault]:
        is_leaf = self.type not in self.PARENT_TYPES
        if self.pk and is_leaf and (self.members.exists() or self.suboperations.exists()):
            yield "type", "It has suboperations, so it must be a routing, alternate or split."
        yield from structure.faults_with(self)


def _not_a_parent(operation: Operation, column: str) -> Iterator[Fault]:
    if operation.type not in Operation.PARENT_TYPES:
        rule = "only a routing, an alternate or a split has suboperations"
        yield column, f"'{operation}' is of type {operation.type}: {rule}."


class Suboperation(DatedRecord):
    """A step, choice or share. Unlike `owner`, this lets several parents use one operation."""

    key = ("operation", "suboperation", "effective_start")
    variants = ("priority", "effective_end")

    operation = fields.part_of("Operation", "suboperations", "The routing, alternate or split.")
    suboperation = fields.part_of("Operation", "parents", "The operation in it.")
    priority = fields.rank(
        "A step's number, a choice's rank (lower is preferred) or a split's share. 0: never used."
    )

    def faults(self) -> Iterator[Fault]:
        yield from super().faults()
        yield from _not_a_parent(self.operation, "operation")

    def stored_faults(self) -> Iterator[Fault]:
        return structure.faults_with(self)


class OperationMaterial(DatedRecord):
    """A material that an operation consumes or produces."""

    class Type(models.TextChoices):
        START = "start", "start"
        END = "end", "end"
        TRANSFER_BATCH = "transfer_batch", "transfer batch"

    key = ("operation", "item", "effective_start")
    variants = ("type", "name", "location", "effective_end", "priority")

    operation = fields.part_of("Operation", "materials", "The operation.")
    item = fields.part_of("Item", "materials", "The material.")
    quantity = fields.QuantityField(
        default=Decimal(1), help_text="For each unit of the lot: negative consumes, positive makes."
    )
    quantity_fixed = fields.QuantityField(
        "fixed quantity", default=Decimal(0), help_text="For each lot, whatever its size."
    )
    type = models.CharField(
        max_length=20,
        choices=Type,
        blank=True,
        help_text="When it moves. Blank: consumed at the start, produced at the end.",
    )
    location = fields.optional_link("Location", "+", "Where it moves. Blank: at the operation.")
    transferbatch = fields.optional_quantity(
        "transfer batch quantity", "How much moves at a time, if the type is transfer batch."
    )
    offset = fields.SpanField(
        default=timedelta(), help_text="Moves it later or, if below 0, earlier."
    )
    name = fields.text(None, "Materials with the same name are alternatives.")
    priority = fields.rank("Among alternatives lower numbers are preferred; 0 is never used.")
    search = search_mode("How to choose among alternatives.")

    @property
    def consumes(self) -> bool:
        return bool((self.quantity or self.quantity_fixed) < 0)

    def tidy(self) -> None:
        self.transferbatch = self.transferbatch or None
        self.type = self.type or (self.Type.START if self.consumes else self.Type.END)

    def faults(self) -> Iterator[Fault]:
        yield from super().faults()
        if self.quantity * self.quantity_fixed < 0:
            yield "quantity_fixed", "One quantity consumes and the other produces."

    def stored_faults(self) -> Iterator[Fault]:
        return structure.faults_with(self)


class OperationResource(DatedRecord):
    """A resource that an operation needs. On a cycle, one of the machines that can run it."""

    key = ("operation", "resource", "effective_start")
    variants = ("name", "skill", "effective_end", "priority")

    operation = fields.part_of("Operation", "resources", "The operation.")
    resource = fields.part_of("Resource", "loads", "The resource. Of a pool, one member is taken.")
    skill = fields.optional_link("Skill", "loads", "What the pool's member must be able to do.")
    quantity = fields.NumberField(
        default=1.0, validators=[fields.not_negative], help_text="How much of it is held."
    )
    quantity_fixed = fields.NumberField(
        "fixed quantity",
        default=0.0,
        validators=[fields.not_negative],
        help_text="What each lot takes besides, on a resource with a quantity per period.",
    )
    setup = fields.text(None, "What the resource must be set up for.")
    name = fields.text(None, "Resources with the same name are alternatives.")
    priority = fields.rank("Among alternatives lower numbers are preferred; 0 is never used.")
    search = search_mode("How to choose among alternatives.")
    yield_per_run = fields.QuantityField(
        null=True,
        blank=True,
        validators=[fields.positive],
        help_text="Cycle: what one run makes on this machine. Blank: the operation's.",
    )
    setup_time = fields.optional_span(None, "Cycle: on this machine. Blank: the operation's.")
    load_time = fields.optional_span(None, "Cycle: one person's time on this machine.")
    unload_time = fields.optional_span(None, "Cycle: one person's time on this machine.")


class OperationDependency(Record):
    """An operation that must end before another starts."""

    key = ("operation", "blockedby")

    operation = fields.part_of("Operation", "dependencies", "The operation that waits.")
    blockedby = fields.part_of(
        "Operation", "dependents", "The operation that goes first.", "blocked by operation"
    )
    quantity = fields.QuantityField(
        default=Decimal(1),
        validators=[fields.positive],
        help_text="Units of the first operation for each unit of the one that waits.",
    )
    hard_safety_leadtime = fields.span("hard safety lead time", "The least gap between the two.")
    safety_leadtime = fields.span("soft safety lead time", "The gap to keep where there is time.")

    class Meta(Record.Meta):
        verbose_name_plural = "operation dependencies"

    def stored_faults(self) -> Iterator[Fault]:
        return structure.faults_with(self)
