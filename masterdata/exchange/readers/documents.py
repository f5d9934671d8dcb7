"""JSON: frePPLe's fixtures, and records by table as programs give them."""

import json
from collections.abc import Iterable, Mapping
from typing import Any

from masterdata import models
from masterdata.exchange import limits
from masterdata.exchange.intake import Intake
from masterdata.exchange.readers.layouts import ACTION, BOOKKEEPING, listing
from masterdata.exchange.report import Place, UnreadableError
from masterdata.exchange.rows import Action, Row, TableRows
from masterdata.exchange.suggestions import did_you_mean
from masterdata.models.fields import plain_text
from masterdata.tables import TABLES, Table, fold, table_named, table_of

ORDER_TABLES = {
    "MO": table_of(models.ManufacturingOrder),
    "WO": table_of(models.ManufacturingOrder),
    "PO": table_of(models.PurchaseOrder),
    "DO": table_of(models.DistributionOrder),
}
_DERIVED_ON_ORDERS = {"type", "name", "item", "location", "delay", "criticality", "color", "due"}


def parse(label: str, text: str) -> Any:
    if sum(map(text.count, ",[{")) > limits.JSON_VALUES:
        raise UnreadableError(
            Place(label), f"It has more values than the limit of {limits.JSON_VALUES:,}."
        )
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        cause = f"It is not valid JSON at character {error.colno} of the line: {error.msg}."
        raise UnreadableError(Place(label, error.lineno), cause) from None
    except RecursionError:
        raise UnreadableError(
            Place(label), "Its lists and objects are nested beyond the limit."
        ) from None
    except ValueError:
        raise UnreadableError(
            Place(label), "It has a number with more digits than the limit."
        ) from None


def is_fixture(document: Any) -> bool:
    first = document[0] if isinstance(document, list) and document else None
    return isinstance(first, dict) and "model" in first


def is_records(document: Any) -> bool:
    if not isinstance(document, dict) or not all(isinstance(v, list) for v in document.values()):
        return False
    return any(map(table_named, document))


def read_fixture(label: str, document: list[Any], intake: Intake) -> None:
    """A row's number is the record's position in the file."""
    batches: dict[Table, TableRows] = {}
    unknown: dict[str, None] = {}
    for number, entry in enumerate(document, 1):
        if not isinstance(entry, dict) or not isinstance(entry.get("fields"), dict):
            raise UnreadableError(
                Place(label, number), "A fixture's record needs 'model' and 'fields'."
            )
        name, fields = str(entry.get("model")).rpartition(".")[2], entry["fields"]
        is_order = name.lower() == "operationplan"
        kind = str(fields.get("type") or "MO")
        table = ORDER_TABLES.get(kind) if is_order else table_named(name)
        if table is None:
            unknown[plain_text(f"{name} {kind}" if is_order else name)] = None
            continue
        batch = batches.setdefault(table, TableRows(table=table, file=label))
        batch.rows.append(_fixture_row(batch, number, entry, is_order))
    if unknown:
        intake.report.omit(Place(label), listing("table", list(unknown)))
    for batch in batches.values():
        if batch.left_out:
            intake.report.omit(
                Place(label), listing(f"{batch.table.name} field", sorted(batch.left_out))
            )
    intake.batches += batches.values()


def _fixture_row(batch: TableRows, number: int, entry: dict[str, Any], is_order: bool) -> Row:
    table, values = batch.table, {}
    if table.key in (("name",), ("reference",)):
        values[table.key[0]] = entry.get("pk")
    for name, value in entry["fields"].items():
        column = None if name == "id" else table.column(name)
        is_noise = fold(name) in BOOKKEEPING or (
            is_order and name.removesuffix("_id") in _DERIVED_ON_ORDERS
        )
        if column and (value is not None or column not in values):
            values[column] = value
        elif not column and value and not is_noise:
            batch.left_out.add(plain_text(name))
    return Row(number, values, defaults={"status": "proposed"} if is_order else None)


def read_records(label: str, tables: Mapping[str, Iterable[Any]], intake: Intake) -> None:
    """Programs get an error for what a file would get a warning for."""
    for name, records in tables.items():
        table = table_named(name)
        if table is None:
            hint = did_you_mean(name, (each.name for each in TABLES))
            raise UnreadableError(Place(label), f"There is no table '{plain_text(name)}'.{hint}")
        batch = TableRows(table=table, file=f"{label} [{table.name}]" if label else table.name)
        for number, record in enumerate(records, 1):
            if not isinstance(record, Mapping):
                raise UnreadableError(Place(batch.file, number), "A record must be an object.")
            batch.rows.append(_record_row(batch, number, record, intake))
        intake.batches.append(batch)


def _record_row(batch: TableRows, number: int, record: Mapping[str, Any], intake: Intake) -> Row:
    row = Row(number, {}, record.get(ACTION, Action.ADD_OR_CHANGE))
    for name, value in record.items():
        if column := batch.table.column(name):
            row.values[column] = value
        elif name != ACTION:
            cause = f"There is no such column.{did_you_mean(name, batch.table.columns)}"
            intake.faults.append(batch.fault(row, plain_text(name), cause))
    return row
