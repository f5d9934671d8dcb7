"""Reads each table as the engine's records. The large ones are read without model instances.

A record's field comes from the column of the same name, unless it is given another or is left to
be filled in. A field that the engine gains therefore cannot be forgotten here in silence.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import fields, replace
from datetime import UTC, date, datetime, time, timedelta
from enum import EnumType
from functools import cache
from typing import Any, TypeVar
from zoneinfo import ZoneInfo

from django.db.models import Model, QuerySet

from masterdata import models as tables
from scheduling.engine import problem as engine

Record = TypeVar("Record")
Row = dict[str, Any]

_SIZES = {
    "size_minimum": "sizeminimum",
    "size_multiple": "sizemultiple",
    "size_maximum": "sizemaximum",
}
_DATES = {"start": "startdate", "end": "enddate"}


def calendars(zone: ZoneInfo) -> tuple[engine.Calendar, ...]:
    buckets: dict[str, list[engine.Bucket]] = defaultdict(list)
    for bucket in tables.CalendarBucket.objects.select_related("calendar"):
        buckets[bucket.calendar.name].append(
            engine.Bucket(
                value=bucket.value,
                start=bucket.startdate,
                end=bucket.enddate,
                priority=bucket.priority,
                weekdays=bucket.weekdays,
                start_time=_since_midnight(bucket.starttime),
                end_time=_since_midnight(bucket.endtime) or timedelta(days=1),
            )
        )
    winning = min((b.priority for each in buckets.values() for b in each), default=0) - 1
    holidays = tables.Holiday.objects.values_list("calendar__name", "first_day", "last_day")
    for name, first, last in holidays:
        start, end = _midnight(first, zone), _midnight((last or first) + timedelta(days=1), zone)
        buckets[name].append(engine.Bucket(value=0, start=start, end=end, priority=winning))
    rows = _rows(engine.Calendar, tables.Calendar, default="defaultvalue", buckets=None)
    return tuple(engine.Calendar(**row, buckets=tuple(buckets[row["name"]])) for row in rows)


def locations() -> tuple[engine.Location, ...]:
    return _read(engine.Location, tables.Location, calendar="available")


def items() -> tuple[engine.Item, ...]:
    to_order = tables.Item.Type.MAKE_TO_ORDER
    return tuple(
        engine.Item(**row | {"make_to_order": row["make_to_order"] == to_order})
        for row in _rows(engine.Item, tables.Item, make_to_order="type")
    )


def buffers() -> tuple[engine.Buffer, ...]:
    """Only an item that is made to order keeps a buffer for each batch."""
    found: dict[tuple[str, str | None, str], list[engine.Buffer]] = defaultdict(list)
    for row in _rows(engine.Buffer, tables.Buffer, infinite="type", item_type="item__type"):
        is_apart = row.pop("item_type") == tables.Item.Type.MAKE_TO_ORDER
        buffer = engine.Buffer(**row | {"infinite": row["infinite"] == tables.Buffer.Type.INFINITE})
        found[buffer.item, buffer.location, buffer.batch if is_apart else ""].append(buffer)
    return tuple(pooled(group, batch) for (_, _, batch), group in found.items())


def pooled(group: Sequence[engine.Buffer], batch: str = "") -> engine.Buffer:
    """One buffer with the stock of all. Its rules are those of the blank batch, or the first's."""
    leader = min(group, key=lambda buffer: bool(buffer.batch))
    if len(group) == 1 and leader.batch == batch:
        return leader
    return replace(leader, batch=batch, onhand=sum((each.onhand for each in group), engine.ZERO))


def matrices() -> tuple[engine.SetupMatrix, ...]:
    rules = _parts(
        engine.SetupRule,
        tables.SetupRule,
        "setupmatrix",
        from_setup="fromsetup",
        to_setup="tosetup",
    )
    return tuple(
        engine.SetupMatrix(
            name=name,
            regex=syntax == tables.SetupMatrix.Syntax.REGEX,
            rules=tuple(sorted(rules[name], key=lambda rule: rule.priority)),
        )
        for name, syntax in tables.SetupMatrix.objects.order_by("id").values_list("name", "syntax")
    )


def resources() -> tuple[engine.Resource, ...]:
    skills = _parts(engine.Skill, tables.ResourceSkill, "resource", name="skill")
    downtime = _parts(engine.Downtime, tables.Downtime, "resource", **_DATES)
    rows = list(
        _rows(
            engine.Resource,
            tables.Resource,
            calendar="available",
            max_early="maxearly",
            setup_matrix="setupmatrix",
            constrained="constrained",
            skills=None,
            downtime=None,
        )
    )
    pools = {row["owner"] for row in rows}
    for row in rows:
        name = row["name"]
        if not row.pop("constrained") and name not in pools:
            row["type"] = engine.ResourceType.INFINITE
        row.update(skills=tuple(skills[name]), downtime=tuple(downtime[name]))
    return tuple(engine.Resource(**row) for row in rows)


def operations() -> tuple[engine.Operation, ...]:
    flows = _flows()
    loads = _parts(engine.Load, tables.OperationResource, "operation", fixed="quantity_fixed")
    suboperations = _suboperations()
    dependencies = _parts(
        engine.Dependency,
        tables.OperationDependency,
        "operation",
        blocked_by="blockedby",
        hard_gap="hard_safety_leadtime",
        soft_gap="safety_leadtime",
    )
    cycles = _parts(engine.Cycle, tables.Operation.objects.filter(type="cycle"), "name")
    rows = _rows(
        engine.Operation,
        tables.Operation,
        calendar="available",
        size_minimum_calendar="sizeminimum_calendar",
        detect_problems="detectproblems",
        **_SIZES,
        **dict.fromkeys(("cycle", "flows", "loads", "suboperations", "dependencies")),
        batch_window="batchwindow",
    )
    return tuple(
        engine.Operation(
            **row,
            cycle=next(iter(cycles[row["name"]]), None),
            flows=tuple(flows[row["name"]]),
            loads=tuple(loads[row["name"]]),
            suboperations=tuple(sorted(suboperations[row["name"]], key=lambda s: s.priority)),
            dependencies=tuple(dependencies[row["name"]]),
        )
        for row in rows
    )


def _flows() -> dict[str, list[engine.Flow]]:
    flows = defaultdict(list)
    for row in _rows(
        engine.Flow,
        tables.OperationMaterial,
        operation="operation",
        fixed="quantity_fixed",
        transfer_batch="transferbatch",
        when="type",
        type=None,
    ):
        operation, when = row.pop("operation"), row.pop("when")
        usual = "start" if (row["quantity"] or row["fixed"]) < 0 else "end"
        flows[operation].append(engine.Flow(**row, type=engine.FlowType(when or usual)))
    return flows


def _suboperations() -> dict[str, list[engine.Suboperation]]:
    """Each parent's members, by suboperation row or by `owner`. A row wins over `owner`."""
    found = _parts(engine.Suboperation, tables.Suboperation, "operation", operation="suboperation")
    owned = tables.Operation.objects.filter(owner__isnull=False)
    for parent, members in _parts(engine.Suboperation, owned, "owner", operation="name").items():
        listed = {step.operation for step in found[parent]}
        found[parent] += [member for member in members if member.operation not in listed]
    return found


def sources() -> tuple[engine.Source, ...]:
    shared = {
        "lead_time": "leadtime",
        "batch_window": "batchwindow",
        "resource_quantity": "resource_qty",
        **_SIZES,
    }
    working_time: dict[str | None, str | None] = {each.name: each.calendar for each in locations()}
    purchases = (
        source if source.calendar else replace(source, calendar=working_time.get(source.supplier))
        for source in _read(
            engine.Source,
            tables.ItemSupplier,
            calendar="supplier__available__name",
            hard_safety="hard_safety_leadtime",
            soft_safety="extra_safety_leadtime",
            origin=None,
            **shared,
        )
    )
    unused = dict.fromkeys(("supplier", "calendar", "hard_safety", "soft_safety"))
    return (*purchases, *_read(engine.Source, tables.ItemDistribution, **shared, **unused))


def orders() -> tuple[engine.Order, ...]:
    planned = tables.SalesOrder.objects.filter(status__in=tables.SalesOrder.PLANNED, quantity__gt=0)
    return _read(engine.Order, planned, min_shipment="minshipment", max_lateness="maxlateness")


def open_orders() -> tuple[engine.OpenOrder, ...]:
    manufacturing = {name: name for name in ("operation", "owner", "resource")}
    kinds: dict[engine.OrderKind, tuple[Any, dict[str, str]]] = {
        engine.OrderKind.MANUFACTURING: (
            tables.ManufacturingOrder,
            manufacturing | {"completed": "quantity_completed"},
        ),
        engine.OrderKind.PURCHASE: (
            tables.PurchaseOrder,
            {"item": "item", "location": "location", "supplier": "supplier"},
        ),
        engine.OrderKind.TRANSFER: (
            tables.DistributionOrder,
            {"item": "item", "location": "destination", "origin": "origin"},
        ),
    }
    unused = dict.fromkeys(["kind", *(name for _, own in kinds.values() for name in own)])
    ignored = (tables.OpenOrder.Status.PROPOSED, tables.OpenOrder.Status.CLOSED)
    return tuple(
        engine.OpenOrder(**row, kind=kind)
        for kind, (table, own) in kinds.items()
        for row in _rows(
            engine.OpenOrder, table.objects.exclude(status__in=ignored), **unused | own | _DATES
        )
    )


def running() -> tuple[engine.Running, ...]:
    return _read(engine.Running, tables.RunningProduct)


def typed(kind: type, row: Row) -> Row:
    """The row with the record's enumerations in place of their text."""
    for name, enumeration in _enumerations(kind):
        if name in row:
            row[name] = enumeration(row[name])
    return row


@cache
def _enumerations(kind: Any) -> list[tuple[str, Any]]:
    return [(field.name, field.type) for field in fields(kind) if isinstance(field.type, EnumType)]


def _rows(kind: Any, table: type[Model] | QuerySet[Any], /, **other: str | None) -> Iterator[Row]:
    """The fields of `kind` in the order of entry. `other` names a field's column, or none."""
    rows = table if isinstance(table, QuerySet) else QuerySet(table)
    columns = {field.name: field.name for field in fields(kind)} | other
    paths = {name: _path(rows.model, column) for name, column in columns.items() if column}
    values: Iterable[tuple[Any, ...]] = rows.order_by("id").values_list(*paths.values())
    return (typed(kind, dict(zip(paths, row, strict=True))) for row in values)


def _path(table: Any, column: str) -> str:
    """The engine refers to a record by its name, not by its id."""
    if "__" not in column and (related := table._meta.get_field(column).related_model):
        return f"{column}__{related.key[0]}"
    return column


def _read(
    kind: type[Record], table: type[Model] | QuerySet[Any], /, **other: str | None
) -> tuple[Record, ...]:
    return tuple(kind(**row) for row in _rows(kind, table, **other))


def _parts(
    kind: type[Record], table: type[Model] | QuerySet[Any], parent: str, /, **other: str | None
) -> dict[str, list[Record]]:
    """Records by the name in their `parent` column."""
    parts = defaultdict(list)
    for row in _rows(kind, table, parent=parent, **other):
        name = row.pop("parent")
        parts[name].append(kind(**row))
    return parts


def _since_midnight(clock: time) -> timedelta:
    return timedelta(hours=clock.hour, minutes=clock.minute, seconds=clock.second)


def _midnight(day: date, zone: ZoneInfo) -> datetime:
    return datetime.combine(day, time(), zone).astimezone(UTC)
