"""Master data from Python, with the calls and names of frePPLe's API. See docs/scripting.md."""

from collections.abc import Callable, Iterator
from datetime import datetime, time, timedelta
from decimal import Decimal
from types import SimpleNamespace
from typing import Any

from django.db.transaction import atomic

from masterdata import models
from masterdata.exchange.exporting import computed_columns
from masterdata.exchange.importing import DataError, import_record
from masterdata.exchange.readers.documents import ORDER_TABLES
from masterdata.exchange.readers.xml.vocabulary import DAY_BITS, column_for, table_for
from masterdata.tables import Table, table_of

_USER = "script"


class Entity:
    """A stored record. Reading an attribute gives its value now, and setting one saves it."""

    _table: Table
    _id: int

    def __init__(self, record: models.Record) -> None:
        vars(self).update(_table=table_of(type(record)), _id=record.pk)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Entity) and vars(self) == vars(other)

    def __hash__(self) -> int:
        return hash((self._table, self._id))

    def __repr__(self) -> str:
        return f"<{self._table.name} {self._stored().first() or 'that was removed'}>"

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        record, table = self._record(), self._table
        if column := column_for(table, name):
            return _python_value(getattr(record, column))
        if name == "name":
            return str(record)
        if name == "buffer" and isinstance(record, models.OperationMaterial):
            return _buffer_of(record)
        if (parts := _parts(record, name)) is not None:
            return parts
        if computed := computed_columns(table).get(name):
            return computed[str(record)]
        raise AttributeError(f"A {table.name} has no attribute '{name}'.")

    def __setattr__(self, name: str, value: Any) -> None:
        record, table = self._record(), self._table
        if column_for(table, name) in table.key:
            raise DataError(f"The {name} identifies the {table.name} '{record}' and cannot change.")
        old = {column: _name_of(getattr(record, column)) for column in table.columns}
        new = old | _columns(table, {name: value})
        with atomic():
            # With another variant, such as other hours for a shift, it is another record.
            if any(new[column] != old[column] for column in record.variants):
                import_record(table, old | {"action": "R"}, user=_USER)
            vars(self)["_id"] = import_record(table, new, user=_USER).pk

    def _stored(self) -> Any:
        return self._table.model.objects.filter(pk=self._id)

    def _record(self) -> models.Record:
        record: models.Record | None = self._stored().first()
        if record is None:
            raise DataError(f"The {self._table.name} has been removed.")
        return record


def _python_value(value: Any) -> Any:
    if isinstance(value, models.Record):
        return Entity(value)
    if isinstance(value, datetime):
        return value.astimezone(models.Parameter.zone()).replace(tzinfo=None)
    if isinstance(value, timedelta):
        return value.total_seconds()
    return float(value) if isinstance(value, Decimal) else value


def _buffer_of(material: models.OperationMaterial) -> Any:
    """Stock exists wherever a material moves, whether or not the buffer table has a row for it."""
    place = {"item": material.item, "location": material.location or material.operation.location}
    if stored := models.Buffer.objects.filter(**place, batch="").first():
        return Entity(stored)
    empty = models.Buffer(**place)
    values = {column: getattr(empty, column) for column in table_of(models.Buffer).columns}
    return SimpleNamespace(name=str(empty), **{c: _python_value(v) for c, v in values.items()})


def _parts(record: models.Record, name: str) -> list[Any] | None:
    """The records that name this one: an operation's `loads`, a calendar's `buckets`."""
    own = table_of(type(record))
    table = own if name == "members" else table_for(name)
    columns = (
        [column for column, target in table.references.items() if target is own] if table else []
    )
    if table is None or not columns:
        return None
    parts: list[Any] = [Entity(part) for part in table.model.objects.filter(**{columns[0]: record})]
    if table.model is models.Suboperation:
        parts += map(_as_suboperation, _parts(record, "members") or ())
        parts.sort(key=lambda part: part.priority)
    return parts


def _as_suboperation(member: Entity) -> SimpleNamespace:
    shared = ("owner", "priority", "effective_start", "effective_end")
    return SimpleNamespace(operation=member, **{name: getattr(member, name) for name in shared})


def _columns(table: Table, given: dict[str, Any]) -> dict[str, Any]:
    values = dict(given)
    if table.model is models.OperationMaterial and (stock := values.pop("buffer", None)):
        values |= {"item": stock.item, "location": stock.location}
    if table.model is models.CalendarBucket:
        if (mask := values.pop("days", None)) is not None:
            values |= {day: bool(mask & bit) for day, bit in DAY_BITS.items()}
        for name in ("starttime", "endtime"):
            if not isinstance(values.get(name), time | timedelta | str | None):
                values[name] = timedelta(seconds=values[name])
    return {column_for(table, name) or name: _name_of(value) for name, value in values.items()}


def _name_of(value: Any) -> Any:
    if isinstance(value, Entity):
        return value.name
    return str(value) if isinstance(value, models.Record) else value


def _maker(model: type[models.Record], **fixed: str) -> Callable[..., Any]:
    def make(**given: Any) -> Entity | None:
        table = table_of(model)
        record = import_record(table, _columns(table, given | fixed), user=_USER)
        return None if str(given.get("action")).upper() == "R" else Entity(record)

    make.__doc__ = f"Adds, changes or, with action='R', removes a {table_of(model).name}."
    return make


def _lister(*kinds: type[models.Record]) -> Callable[[], Iterator[Entity]]:
    return lambda: (Entity(record) for model in kinds for record in model.objects.all())


def operationplan(ordertype: str = "MO", **given: Any) -> Any:
    """A manufacturing (MO), purchase (PO) or distribution order (DO)."""
    if ordertype not in ORDER_TABLES:
        raise DataError(f"The order type '{ordertype}' is not one of MO, PO and DO.")
    return _maker(ORDER_TABLES[ordertype].model)(**given)


transaction = atomic
"""`with transaction():` keeps the changes in its block only if all of them succeed."""

parameter = _maker(models.Parameter)
calendar = _maker(models.Calendar)
bucket = _maker(models.CalendarBucket)
holiday = _maker(models.Holiday)
location = _maker(models.Location)
customer = _maker(models.Customer)
supplier = _maker(models.Supplier)
item = _maker(models.Item)
item_mts = _maker(models.Item, type="make to stock")
item_mto = _maker(models.Item, type="make to order")
buffer = _maker(models.Buffer)
buffer_infinite = _maker(models.Buffer, type="infinite")
itemsupplier = _maker(models.ItemSupplier)
itemdistribution = _maker(models.ItemDistribution)
resource = _maker(models.Resource)
resource_infinite = _maker(models.Resource, type="infinite")
resource_buckets = _maker(models.Resource, type="buckets")
skill = _maker(models.Skill)
resourceskill = _maker(models.ResourceSkill)
downtime = _maker(models.Downtime)
setupmatrix = _maker(models.SetupMatrix)
setupmatrixrule = _maker(models.SetupRule)
operation = _maker(models.Operation)
operation_fixed_time = _maker(models.Operation, type="fixed_time")
operation_time_per = _maker(models.Operation, type="time_per")
operation_cycle = _maker(models.Operation, type="cycle")
operation_routing = _maker(models.Operation, type="routing")
operation_alternate = _maker(models.Operation, type="alternate")
operation_split = _maker(models.Operation, type="split")
suboperation = _maker(models.Suboperation)
flow = _maker(models.OperationMaterial)
flow_start = _maker(models.OperationMaterial, type="start")
flow_end = _maker(models.OperationMaterial, type="end")
flow_transfer_batch = _maker(models.OperationMaterial, type="transfer_batch")
load = _maker(models.OperationResource)
operationdependency = _maker(models.OperationDependency)
demand = _maker(models.SalesOrder)
runningproduct = _maker(models.RunningProduct)

parameters = _lister(models.Parameter)
calendars = _lister(models.Calendar)
locations = _lister(models.Location)
customers = _lister(models.Customer)
suppliers = _lister(models.Supplier)
items = _lister(models.Item)
buffers = _lister(models.Buffer)
resources = _lister(models.Resource)
skills = _lister(models.Skill)
setupmatrices = _lister(models.SetupMatrix)
operations = _lister(models.Operation)
demands = _lister(models.SalesOrder)
operationplans = _lister(models.ManufacturingOrder, models.PurchaseOrder, models.DistributionOrder)
runningproducts = _lister(models.RunningProduct)
