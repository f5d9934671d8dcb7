"""Items, their stock, and the ways to buy or transfer them."""

from collections.abc import Iterator
from datetime import timedelta
from decimal import Decimal

from django.db import models

from masterdata.models import fields
from masterdata.models.base import DatedRecord, Fault, Named, Owned, Record, SizedRecord


class Item(Named, Owned):
    """A product, a component or a raw material."""

    class Type(models.TextChoices):
        MAKE_TO_STOCK = "make to stock", "make to stock"
        MAKE_TO_ORDER = "make to order", "make to order"

    cost = fields.money("The value of one unit, from which the cost of holding it follows.")
    uom = fields.text("unit of measure", "What its quantities count, such as kg.")
    type = models.CharField(
        max_length=20,
        choices=Type,
        default=Type.MAKE_TO_STOCK,
        help_text="An item that is made to order keeps its stock and lots apart by batch.",
    )


class Buffer(Record):
    """The stock of an item at a location. An item with no buffer has none."""

    class Type(models.TextChoices):
        DEFAULT = "default", "default"
        INFINITE = "infinite", "infinite"

    key = ("item", "location", "batch")

    item = fields.part_of("Item", "buffers", "What is in stock.")
    location = fields.optional_link("Location", "buffers", "Where it is.")
    batch = fields.text(None, "Which orders it is for, if the item is made to order.")
    type = models.CharField(
        max_length=20,
        choices=Type,
        default=Type.DEFAULT,
        help_text="An infinite buffer supplies any quantity at once.",
    )
    onhand = fields.QuantityField("on hand", default=Decimal(0), help_text="The stock now.")
    minimum = fields.QuantityField(
        default=Decimal(0),
        validators=[fields.not_negative],
        help_text="Safety stock, replenished once the orders are served.",
    )
    minimum_calendar = fields.optional_link(
        "Calendar", "+", "Safety stock over time, in place of the minimum."
    )
    maximum = fields.optional_quantity(None, "The level to replenish up to. No storage limit.")
    producing = fields.optional_link(
        "Operation",
        "replenished_buffers",
        "The one operation that replenishes it, in place of every other source.",
        "producing operation",
        models.SET_NULL,
    )
    description = fields.text(None, "Free text.")
    category = fields.text(None, "Free text, for searching and filtering.")
    subcategory = fields.text(None, "Free text, for searching and filtering.")

    def __str__(self) -> str:
        return " @ ".join(str(part) for part in (self.item, self.batch, self.location) if part)

    def tidy(self) -> None:
        self.maximum = self.maximum or None

    def faults(self) -> Iterator[Fault]:
        if self.maximum is not None and self.minimum > self.maximum:
            yield "minimum", f"The minimum {self.minimum} is above the maximum {self.maximum}."


class Sourcing(DatedRecord, SizedRecord):
    """What purchases and transfers have in common."""

    variants = ("effective_end", "priority")

    leadtime = fields.span("lead time", "From ordering or shipping to receipt.")
    cost = fields.money("For each unit.")
    priority = fields.rank("Lower numbers are preferred; 0 is never used.")
    fence = fields.span(None, "Nothing new is ordered or shipped within this time from now.")
    batchwindow = fields.span(
        "batching window", "Needs this close together share one order.", timedelta(days=7)
    )
    resource = fields.optional_link("masterdata.Resource", "+", "The capacity that it takes.")
    resource_qty = fields.NumberField(
        "resource quantity",
        default=1.0,
        validators=[fields.not_negative],
        help_text="How much of the resource it takes.",
    )

    class Meta(Record.Meta):
        abstract = True


class ItemSupplier(Sourcing):
    """A way to buy an item."""

    key = ("item", "location", "supplier", "effective_start")

    item = fields.part_of("Item", "item_suppliers", "What is bought. A group covers its members.")
    location = fields.optional_link(
        "Location", "item_suppliers", "Where it is received. Blank: everywhere."
    )
    supplier = fields.part_of("Supplier", "item_suppliers", "Who sells it.")
    hard_safety_leadtime = fields.span(
        "hard safety lead time", "From receipt until the stock may be used."
    )
    extra_safety_leadtime = fields.span(
        "soft safety lead time", "How early it should arrive, where there is time."
    )


class ItemDistribution(Sourcing):
    """A way to move an item between locations."""

    key = ("item", "location", "origin", "effective_start")

    item = fields.part_of("Item", "distributions", "What is moved. A group covers its members.")
    location = fields.optional_link(
        "Location", "inbound_distributions", "The destination. Blank: everywhere."
    )
    origin = fields.part_of("Location", "outbound_distributions", "Where it is shipped from.")

    def faults(self) -> Iterator[Fault]:
        yield from super().faults()
        if self.origin == self.location:
            yield "origin", "The origin and the destination are the same."
