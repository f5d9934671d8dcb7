"""frePPLe's XML. Tables and columns that frePPLe lacks follow the same pattern."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date, datetime, time, timedelta
from typing import IO, Any
from xml.sax.saxutils import escape, quoteattr

from masterdata import models
from masterdata.exchange.readers.documents import ORDER_TABLES
from masterdata.exchange.readers.xml.vocabulary import DAY_BITS, DEFAULTS, tag_for, tags, xsi_type
from masterdata.exchange.values import cells
from masterdata.exchange.values.durations import format_iso
from masterdata.exchange.writers.extracts import Extract
from masterdata.models.fields import plain_text
from masterdata.tables import Table

_HEAD = """<?xml version="1.0" encoding="UTF-8"?>
<plan xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">
"""
_NESTED = {
    models.CalendarBucket: "calendar",
    models.SetupRule: "setupmatrix",
    models.Suboperation: "operation",
    models.OperationDependency: "operation",
}
"""The tables that frePPLe reads only inside the record that this column names."""
_ORDER_TYPES = {table: kind for kind, table in reversed(ORDER_TABLES.items())}
_ALWAYS = {(models.OperationMaterial, "quantity"), (models.SetupMatrix, "syntax")}
"""Columns that a reader would work out for itself if they were left out."""


def write_xml(stream: IO[bytes], extracts: Iterable[Extract]) -> None:
    stream.write(_HEAD.encode())
    for extract in extracts:
        stream.writelines(f"{line}\n".encode() for line in _section(extract))
    stream.write(b"</plan>\n")


def _section(extract: Extract) -> Iterator[str]:
    table = extract.table
    if not extract.records.exists():
        return
    if table.model is models.Parameter:
        yield from _current(extract)
    outer = tags(table)[0]
    if (column := _NESTED.get(table.model)) is None:
        yield f"  <{outer}>"
        yield from (f"    {_record(table, row)}" for row in extract.rows())
        yield f"  </{outer}>"
        return
    groups = defaultdict(list)
    for row in extract.rows():
        groups[row.pop(column)].append(row)
    parents, parent = tags(table.references[column])
    yield f"  <{parents}>"
    for name, rows in groups.items():
        yield f"    <{parent} name={_quoted(name)}><{outer}>"
        yield from (f"      {_record(table, row)}" for row in rows)
        yield f"    </{outer}></{parent}>"
    yield f"  </{parents}>"


def _current(extract: Extract) -> Iterator[str]:
    for text in extract.records.filter(name="currentdate").values_list("value", flat=True):
        if text[:1].isdigit():
            yield f"  <current>{escape(datetime.fromisoformat(text).isoformat())}</current>"


def _record(table: Table, row: dict[str, Any]) -> str:
    tag = tags(table)[1]
    attributes, children = {}, []
    if table in _ORDER_TYPES:
        attributes["ordertype"] = _ORDER_TYPES[table]
    if table.model is models.CalendarBucket:
        attributes["days"] = str(sum(bit for day, bit in DAY_BITS.items() if row.pop(day)))
    for column, value in row.items():
        name = tag_for(table, column)
        if column == "location" and value is None and table.model is models.SalesOrder:
            children.append("<location/>")
        elif _goes_without_saying(table, column, value):
            continue
        elif column in table.references:
            children.append(f"<{name} {table.references[column].key[0]}={_quoted(value)}/>")
        elif column == "type":
            attributes["xsi:type"] = xsi_type(table, value)
        else:
            attributes[name] = _text(value)
    opening = " ".join([tag, *(f"{name}={_quoted(text)}" for name, text in attributes.items())])
    return f"<{opening}>{''.join(children)}</{tag}>" if children else f"<{opening}/>"


def _goes_without_saying(table: Table, column: str, value: Any) -> bool:
    if value is None or value == "":
        return True
    if column not in table.columns or (table.model, column) in _ALWAYS:
        return False
    has_other_default = column in DEFAULTS.get(table.model, ())
    return not has_other_default and value == table.columns[column].get_default()


def _text(value: Any) -> str:
    if isinstance(value, time):
        return format_iso(cells.duration(value, ".", "seconds"))
    if isinstance(value, timedelta):
        return format_iso(value)
    return value.isoformat() if isinstance(value, date) else cells.show(value)


def _quoted(text: str) -> str:
    return quoteattr(plain_text(text))
