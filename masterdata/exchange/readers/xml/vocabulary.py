"""Where the names and defaults of frePPLe's XML differ from those of the tables."""

from collections.abc import Mapping
from datetime import timedelta
from typing import Any

from masterdata import models
from masterdata.exchange.report import Place, UnreadableError
from masterdata.exchange.values.durations import parse_duration
from masterdata.models.calendars import WEEKDAYS
from masterdata.tables import Table, fold, table_named, table_of

Model = type[models.Record]

_ORDER = ("operationplans", "operationplan")
TAGS: Mapping[Model, tuple[str, str]] = {
    models.CalendarBucket: ("buckets", "bucket"),
    models.SetupRule: ("rules", "rule"),
    models.OperationMaterial: ("flows", "flow"),
    models.OperationResource: ("loads", "load"),
    models.OperationDependency: ("dependencies", "dependency"),
    models.SalesOrder: ("demands", "demand"),
    models.PurchaseOrder: _ORDER,
    models.DistributionOrder: _ORDER,
    models.ManufacturingOrder: _ORDER,
}
"""A list's tag and a record's, where they are not the table's name."""
_TABLES = {tag: table_of(model) for model, tags in TAGS.items() for tag in tags}

_EVERYWHERE = {
    "sizeminimum": "size_minimum",
    "sizemultiple": "size_multiple",
    "sizemaximum": "size_maximum",
    "sizeminimum_calendar": "size_minimum_calendar",
    "startdate": "start",
    "enddate": "end",
    "defaultvalue": "default",
}
_RENAMED: Mapping[Model, Mapping[str, str]] = {
    models.Suboperation: {"operation": "owner", "suboperation": "operation"},
    models.ItemDistribution: {"location": "destination"},
    models.DistributionOrder: {"destination": "location"},
}
_UNCONFIRMED = {"status": "proposed"}
DEFAULTS: Mapping[Model, Mapping[str, Any]] = {
    models.SalesOrder: {"priority": 0},
    models.CalendarBucket: {"value": 0.0},
    models.SetupRule: {"priority": 0},
    models.ManufacturingOrder: _UNCONFIRMED,
    models.PurchaseOrder: _UNCONFIRMED,
    models.DistributionOrder: _UNCONFIRMED,
}
DAY_BITS = {day: 1 << (number + 1) % 7 for number, day in enumerate(WEEKDAYS)}
"""Sunday is 1 and Saturday 64."""
PARAMETERS = {
    "current": "currentdate",
    "autofence": "auto_fence",
    "individualPoolResources": "individual_pool_resources",
}
"""The children of the root element that set one."""
_PLAIN_TYPES = ("", "default")
_ITEM_TYPES = {"mts": models.Item.Type.MAKE_TO_STOCK, "mto": models.Item.Type.MAKE_TO_ORDER}
_ITEM_TAGS: Mapping[str, str] = {kind: tag for tag, kind in _ITEM_TYPES.items()}


def tags(table: Table) -> tuple[str, str]:
    return TAGS.get(table.model, (fold(table.plural), fold(table.name)))


def table_for(tag: str) -> Table | None:
    return _TABLES.get(tag) or table_named(tag)


def tag_for(table: Table, column: str) -> str:
    return _RENAMED.get(table.model, {}).get(column) or _EVERYWHERE.get(column, column)


def column_for(table: Table, tag: str) -> str | None:
    renamed = _RENAMED.get(table.model, {})
    return next((c for c, name in renamed.items() if name == tag), None) or table.column(tag)


def types(table: Table, text: str) -> tuple[bool, str]:
    """Whether an `xsi:type` is modelled, and its value for the table's type column, if any."""
    prefix = tags(table)[1]
    value = "" if text == prefix else text.removeprefix(f"{prefix}_")
    if "type" not in table.columns:
        return value in _PLAIN_TYPES, ""
    if table.model is models.Item and value not in _ITEM_TAGS:
        return value in (*_PLAIN_TYPES, *_ITEM_TYPES), str(_ITEM_TYPES.get(value, ""))
    if table.model is models.OperationMaterial:
        value = value.removeprefix("fixed_")
    if table.model is models.Buffer and value == "procure":
        return False, ""
    return True, value


def xsi_type(table: Table, value: str) -> str:
    """The `xsi:type` for a value of the table's type column."""
    return f"{tags(table)[1]}_{_ITEM_TAGS.get(value, value)}"


def read_parameter(tag: str, text: str, place: Place) -> dict[str, Any]:
    if tag != "autofence":
        return {"name": PARAMETERS[tag], "value": text}
    try:
        return {"name": PARAMETERS[tag], "value": parse_duration(text) / timedelta(days=1)}
    except ValueError as error:
        raise UnreadableError(place, str(error)) from None


def read_days(text: str, place: Place) -> dict[str, bool]:
    mask = text.strip()
    if not mask.isascii() or not mask.isdigit() or len(mask) > 3 or int(mask) > 127:
        raise UnreadableError(place, f"'{text[:100]}' is not a sum of weekdays, from 0 to 127.")
    return {day: bool(int(mask) & bit) for day, bit in DAY_BITS.items()}
