"""What customers have ordered, and the supply that is ordered or under way."""

from collections.abc import Iterator
from decimal import Decimal

from django.db import models

from masterdata.models import fields
from masterdata.models.base import Fault, Named, Owned, Record, ends_before_start


class SalesOrder(Named):
    """A quantity of an item that is due on a date."""

    class Status(models.TextChoices):
        INQUIRY = "inquiry", "inquiry"
        QUOTE = "quote", "quote"
        OPEN = "open", "open"
        CLOSED = "closed", "closed"
        CANCELED = "canceled", "canceled"

    PLANNED = (Status.OPEN, Status.QUOTE)

    item = models.ForeignKey(
        "Item", models.RESTRICT, related_name="sales_orders", help_text="What is ordered."
    )
    location = fields.optional_link("Location", "sales_orders", "Where it ships from.")
    customer = fields.optional_link("Customer", "sales_orders", "Who ordered it.")
    quantity = fields.QuantityField(validators=[fields.not_negative], help_text="How much.")
    due = fields.MomentField(db_index=True, help_text="A delivery after this moment is late.")
    release = fields.optional_moment(None, "Work for it does not start before this moment.")
    status = models.CharField(
        max_length=10,
        choices=Status,
        default=Status.OPEN,
        help_text="Open orders and quotes are planned.",
    )
    priority = models.IntegerField(default=10, help_text="Lower numbers are served first.")
    minshipment = fields.optional_quantity(
        "minimum shipment", "The least delivery. Blank: a tenth of the quantity."
    )
    maxlateness = fields.optional_span(
        "maximum lateness", "What would be later than this is not delivered. Blank: no limit."
    )
    operation = fields.optional_link(
        "Operation",
        "sales_orders",
        "Delivers it, in place of a shipment that takes no time.",
        "delivery operation",
        models.SET_NULL,
    )
    batch = fields.text(None, "If the item is made to order, only this batch's supply serves it.")


class OpenOrder(Record):
    """Supply that exists already. It needs one of its two dates."""

    class Status(models.TextChoices):
        PROPOSED = "proposed", "proposed"
        APPROVED = "approved", "approved"
        CONFIRMED = "confirmed", "confirmed"
        COMPLETED = "completed", "completed"
        CLOSED = "closed", "closed"

    key = ("reference",)

    reference = models.CharField(max_length=fields.NAME_LENGTH, unique=True, help_text="Unique.")
    quantity = fields.QuantityField(validators=[fields.not_negative], help_text="How much.")
    status = models.CharField(
        max_length=10,
        choices=Status,
        default=Status.CONFIRMED,
        help_text="Confirmed orders keep their dates, approved ones may move, completed ones "
        "only move their material. The plan replaces proposed ones and ignores closed ones.",
    )
    startdate = fields.optional_moment("start date", "When it starts, is ordered or is shipped.")
    enddate = fields.optional_moment("end date", "When it ends or is received.")
    batch = fields.text(None, "Which orders it is for, if the item is made to order.")

    class Meta(Record.Meta):
        abstract = True
        ordering = ("reference",)

    def faults(self) -> Iterator[Fault]:
        yield from super().faults()
        if self.startdate is None and self.enddate is None:
            yield "enddate", "Give a start date, an end date or both."
        yield from ends_before_start(self, "startdate", "enddate")


class ManufacturingOrder(OpenOrder, Owned):
    """A lot of an operation that is released or under way."""

    operation = fields.part_of("Operation", "manufacturing_orders", "What is done.")
    quantity_completed = fields.QuantityField(
        "completed quantity",
        default=Decimal(0),
        validators=[fields.not_negative],
        help_text="The part that is done and booked.",
    )
    owner = fields.optional_link(
        "self", "steps", "The order for the routing that it is a step of.", None, models.CASCADE
    )
    resource = fields.optional_link(
        "Resource", "manufacturing_orders", "The pool's member or the alternative that it runs on."
    )


class PurchaseOrder(OpenOrder):
    """A quantity that a supplier will deliver."""

    item = fields.part_of("Item", "purchase_orders", "What is bought.")
    location = fields.optional_link("Location", "purchase_orders", "Where it is received.")
    supplier = fields.optional_link("Supplier", "purchase_orders", "Who delivers it.")


class DistributionOrder(OpenOrder):
    """A quantity that is on its way between locations."""

    item = fields.part_of("Item", "distribution_orders", "What is moved.")
    origin = fields.optional_link("Location", "outbound_orders", "Where it is shipped from.")
    destination = fields.optional_link("Location", "inbound_orders", "Where it is received.")
