"""What is on the machines now."""

from collections.abc import Iterator

from django.db import models

from masterdata.models import fields
from masterdata.models.base import Fault, Record
from masterdata.models.operations import Operation


class RunningProduct(Record):
    """A cycle that is under way. The plan keeps it as it is and plans the rest."""

    class Phase(models.TextChoices):
        SETUP = "setup", "setup"
        LOAD = "load", "load"
        RUN = "run", "run"
        UNLOAD = "unload", "unload"

    key = ("machine",)
    # Two on one machine can be stored, so that the data check can show them side by side.
    variants = ("operation", "order")

    machine = fields.part_of("Resource", "running_products", "The machine that it holds.")
    operation = fields.part_of("Operation", "running_products", "The cycle operation.")
    order = fields.optional_link(
        "SalesOrder", "running_products", "The sales order that it is for.", None, models.SET_NULL
    )
    phase = models.CharField(max_length=10, choices=Phase, help_text="What is happening now.")
    phase_end = fields.MomentField(help_text="When that ends. A moment in the past means now.")
    runs_left = models.IntegerField(
        validators=[fields.positive], help_text="In this cycle, the current run included."
    )
    crew = fields.optional_link("Resource", "tended_products", "The crew at work on it now.")
    speed = models.IntegerField(
        default=0,
        choices=[(-1, "slow"), (0, "normal"), (1, "fast")],
        help_text="The speed of this cycle: -1, 0 or 1.",
    )

    def __str__(self) -> str:
        return (
            f"{getattr(self, 'operation', 'a product')} on {getattr(self, 'machine', 'a machine')}"
        )

    def faults(self) -> Iterator[Fault]:
        if self.operation.type != Operation.Type.CYCLE:
            yield "operation", f"'{self.operation}' is not a cycle operation."
