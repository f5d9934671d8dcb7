"""Where things are, and whom the plant sells to and buys from."""

from masterdata.models import fields
from masterdata.models.base import Named, Owned


class Location(Named, Owned):
    """A plant, a warehouse or any other place with stock or resources."""

    available = fields.optional_link(
        "Calendar", "locations", "Working time of everything here. Blank: always open."
    )


class Customer(Named, Owned):
    """Whom a sales order is for."""


class Supplier(Named, Owned):
    """Whom items are bought from."""

    available = fields.optional_link(
        "Calendar",
        "suppliers",
        "The time that counts as lead time. Blank: that of a location of the same name, if any.",
    )
