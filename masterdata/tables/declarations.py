"""Every table, declared once. The admin, the API, imports, exports and the manual follow this."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from django.db.models import Field

from masterdata import models

_LEADING = ("name", "reference", "type", "item", "location")
_TRAILING = ("effective_start", "effective_end", "description", "category", "subcategory", "source")


def fold(name: str) -> str:
    """A table's or column's name without the case, blanks and punctuation that vary."""
    return re.sub(r"[\W_]+", "", name.casefold())


@dataclass(frozen=True, eq=False)
class Table:
    model: type[models.Record]
    group: str
    """The menu heading that it is under."""
    aliases: tuple[str, ...] = ()
    """Other names for its file or sheet."""
    headers: Mapping[str, str] = field(default_factory=dict)
    """Other headers, each with the column that it stands for."""

    @property
    def name(self) -> str:
        return str(self.model._meta.verbose_name)

    @property
    def plural(self) -> str:
        return str(self.model._meta.verbose_name_plural)

    @property
    def slug(self) -> str:
        return self.plural.replace(" ", "-")

    @property
    def purpose(self) -> str:
        return (self.model.__doc__ or "").strip()

    @property
    def key(self) -> tuple[str, ...]:
        return self.model.key

    @cached_property
    def columns(self) -> "dict[str, Field[Any, Any]]":
        """The columns in reading order: the key first, notes last."""
        found = {f.name: f for f in self.model._meta.concrete_fields if not f.primary_key}
        own = [f.name for f in sorted(found.values()) if f.name not in _TRAILING]
        first = [name for name in self.key if name not in _TRAILING]
        if len(self.key) == 1:
            first += [name for name in _LEADING if name in found]
        order = [*first, *own, *(name for name in _TRAILING if name in found)]
        return {name: found[name] for name in order}

    @cached_property
    def references(self) -> "dict[str, Table]":
        """The columns that name a record, each with that record's table."""
        related: dict[str, Any] = {name: c.related_model for name, c in self.columns.items()}
        return {name: table_of(model) for name, model in related.items() if model}

    @cached_property
    def required(self) -> tuple[str, ...]:
        return tuple(n for n, c in self.columns.items() if not c.blank and not c.has_default())

    def label(self, column: str) -> str:
        return str(self.columns[column].verbose_name)

    def column(self, header: str) -> str | None:
        """The column that a file's header stands for."""
        return self._spellings.get(fold(header))

    @cached_property
    def _spellings(self) -> dict[str, str]:
        spellings = {fold(header): name for header, name in self.headers.items()}
        spellings |= {fold(name + "_id"): name for name in self.references}
        spellings |= {fold(self.label(name)): name for name in self.columns}
        return spellings | {fold(name): name for name in self.columns}


_DATES = {"start": "startdate", "end": "enddate"}
_OPEN_ORDER = _DATES | {"id": "reference", "receipt date": "enddate"}

TABLES = (
    Table(models.Parameter, "Settings"),
    Table(models.Calendar, "Calendars", headers={"default": "defaultvalue"}),
    Table(models.CalendarBucket, "Calendars", ("shift", "shifts"), _DATES),
    Table(models.Holiday, "Calendars", headers={"date": "first_day", "name": "description"}),
    Table(models.Location, "Network", headers={"calendar": "available"}),
    Table(models.Customer, "Sales"),
    Table(models.Supplier, "Network", headers={"calendar": "available"}),
    Table(models.Item, "Materials", headers={"price": "cost", "unit": "uom"}),
    Table(models.SetupMatrix, "Capacity"),
    Table(models.Skill, "Capacity"),
    Table(models.Resource, "Capacity", headers={"calendar": "available"}),
    Table(models.ResourceSkill, "Capacity"),
    Table(models.Downtime, "Capacity", ("downtimes", "maintenance"), _DATES),
    Table(
        models.SetupRule,
        "Capacity",
        ("setup matrix rule", "setup matrix rules"),
        {"matrix": "setupmatrix", "from": "fromsetup", "to": "tosetup"},
    ),
    Table(models.Operation, "Manufacturing", headers={"calendar": "available"}),
    Table(models.Suboperation, "Manufacturing"),
    Table(models.OperationMaterial, "Manufacturing", ("flow", "flows")),
    Table(models.OperationResource, "Manufacturing", ("load", "loads")),
    Table(models.OperationDependency, "Manufacturing"),
    Table(models.Buffer, "Materials", ("stock",)),
    Table(models.ItemSupplier, "Materials"),
    Table(models.ItemDistribution, "Materials", headers={"destination": "location"}),
    Table(
        models.SalesOrder,
        "Sales",
        ("demand", "demands", "orders"),
        {"due date": "due", "release date": "release"},
    ),
    Table(models.ManufacturingOrder, "Open orders", headers=_OPEN_ORDER),
    Table(
        models.PurchaseOrder, "Open orders", headers=_OPEN_ORDER | {"ordering date": "startdate"}
    ),
    Table(
        models.DistributionOrder,
        "Open orders",
        headers=_OPEN_ORDER | {"shipping date": "startdate"},
    ),
    Table(models.RunningProduct, "Open orders", headers={"resource": "machine"}),
    Table(models.LabourCalendar, "Lot sizing", ("labor calendar", "labor calendars")),
    Table(
        models.LabourDay,
        "Lot sizing",
        ("labor day", "labor days"),
        {"calendar": "labour_calendar", "labor calendar": "labour_calendar"},
    ),
    Table(
        models.Line,
        "Lot sizing",
        ("production line", "production lines"),
        {"line": "resource", "labor calendar": "labour_calendar"},
    ),
    Table(models.ItemCost, "Lot sizing"),
)
"""A table comes after those that it refers to."""

_BY_MODEL = {table.model: table for table in TABLES}
_BY_NAME = {
    fold(name): table
    for table in TABLES
    for name in (table.name, table.plural, table.model.__name__, *table.aliases)
}


def table_of(model: type[models.Record]) -> Table:
    return _BY_MODEL[model]


def table_named(name: str) -> Table | None:
    """The table that a file, a sheet or a slug stands for."""
    return _BY_NAME.get(fold(name))
