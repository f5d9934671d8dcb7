"""frePPLe's XML, in which any mention of a record creates it and may describe it in place."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

from masterdata import models
from masterdata.exchange.intake import Intake
from masterdata.exchange.readers.documents import ORDER_TABLES
from masterdata.exchange.readers.layouts import ACTION, BOOKKEEPING, listing
from masterdata.exchange.readers.xml.buffers import BUFFER, NAMELESS, resolve_buffers
from masterdata.exchange.readers.xml.tree import Element
from masterdata.exchange.readers.xml.vocabulary import (
    DEFAULTS,
    PARAMETERS,
    column_for,
    read_days,
    read_parameter,
    table_for,
    tags,
    types,
)
from masterdata.exchange.report import Place, UnreadableError
from masterdata.exchange.rows import Action, Row, TableRows
from masterdata.models.fields import plain_text
from masterdata.tables import Table, fold, table_of

_BUFFERS = table_of(models.Buffer)
_ORDERS = table_of(models.ManufacturingOrder)
_ABOUT_THE_FILE = ("name", "description")
_DERIVED_ON_ORDERS = ("ordertype", "item", "location", "delay", "criticality", "feasible")


def read(label: str, root: Element, intake: Intake) -> None:
    """A row's number is its line."""
    if root.tag != "plan":
        raise UnreadableError(
            Place(label, root.line), f"The root element is <{root.tag}>, not <plan>."
        )
    reader = _XmlReader(label)
    reader.read_plan(root)
    reader.drop_needless_mentions()
    resolve_buffers(reader.batches, intake.report)
    for subject, names in reader.left_out.items():
        intake.report.omit(Place(label), listing(subject, list(names)))
    intake.batches += reader.batches.values()


def _parts(element: Element) -> Iterator[Element]:
    for name, value in element.attributes.items():
        yield Element(name, element.line, text=value)
    yield from element.children


class _XmlReader:
    def __init__(self, label: str) -> None:
        self.label = label
        self.batches: dict[Table, TableRows] = {}
        self.left_out: dict[str, dict[str, None]] = defaultdict(dict)
        self.order_tables: dict[str, Table] = {}
        self.unnamed_orders = 0
        self.mentions: set[Row] = set()
        """The rows for references that give nothing but a name."""

    def read_plan(self, root: Element) -> None:
        for part in _parts(root):
            if part.tag in PARAMETERS:
                values = read_parameter(part.tag, part.text, Place(self.label, part.line, part.tag))
                self._batch(table_of(models.Parameter)).rows.append(Row(part.line, values))
            elif table := table_for(part.tag):
                self._read_list(part, table, {})
            elif part.tag not in _ABOUT_THE_FILE:
                self.left_out["element"][part.tag] = None

    def drop_needless_mentions(self) -> None:
        """Drops bare mentions of described records, so that these are added in the file's order."""
        adding = (Action.ADD, Action.ADD_OR_CHANGE)
        for table, batch in self.batches.items():
            if table.key != ("name",):
                continue
            described = (row for row in batch.rows if row not in self.mentions)
            names = {row.values.get("name") for row in described if row.action in adding}
            batch.rows = [
                row
                for row in batch.rows
                if row not in self.mentions or row.values["name"] not in names
            ]

    def _batch(self, table: Table) -> TableRows:
        if table not in self.batches:
            named = table.key in (("name",), ("reference",)) or table is _BUFFERS
            self.batches[table] = TableRows(table=table, file=self.label, cumulative=named)
        return self.batches[table]

    def _read_list(self, element: Element, table: Table, implied: Mapping[str, Any]) -> None:
        if table_for(element.tag) and (element.attributes or element.scalar("name")):
            # A record that stands by itself, without the list around it.
            self._read_record(element, table, implied)
            return
        for child in element.children:
            if table_for(child.tag) is table:
                self._read_record(child, table, implied)
            else:
                self.left_out["element"][f"{element.tag}/{child.tag}"] = None

    def _read_record(
        self, element: Element, table: Table, implied: Mapping[str, Any]
    ) -> str | None:
        """Returns its name."""
        row = Row(element.line, dict(implied), element.scalar(ACTION) or Action.ADD_OR_CHANGE)
        name = _name(element, table)
        if element.tag == "operationplan" or (element.tag == "owner" and table is _ORDERS):
            name = name or self._order_name()
            if (chosen := self._order_table(element, name)) is None:
                return None
            table = chosen
        elif "forecast" in element.attributes.get("type", "") or _is_group(element):
            self.left_out[f"{table.name} type"][element.attributes["type"]] = None
            self._read_members(element, table)
            return None
        row.defaults = DEFAULTS.get(table.model)
        if table is _BUFFERS:
            name = row.values[BUFFER] = name or f"{NAMELESS}{len(self._batch(table).rows)}"
        elif name is not None:
            row.values[table.key[0]] = name
        self._batch(table).rows.append(row)
        for part in _parts(element):
            self._read_part(part, table, row, name)
        if (
            element.attributes.get("type", "").startswith("flow_fixed_")
            and "quantity" in row.values
        ):
            row.values["quantity_fixed"] = row.values.pop("quantity")
        return name

    def _read_members(self, group: Element, table: Table) -> None:
        for members in (child for child in group.children if child.tag == "members"):
            self._read_list(members, table, {})

    def _read_part(self, part: Element, table: Table, row: Row, name: str | None) -> None:
        column = column_for(table, part.tag)
        if part.tag == "type":
            self._read_type(part.text, table, row)
        elif part.tag == "buffer" and table.model is models.OperationMaterial:
            row.values[BUFFER] = self._mention(part, _BUFFERS, row)
        elif column in table.references:
            row.values[column] = self._mention(part, table.references[column], row)
        elif column:
            if (column,) != table.key:
                row.values[column] = part.text
            self._batch(table).headers[column] = part.tag
        elif implied := _implied(part.tag, table, name):
            if row.action != Action.REMOVE:
                self._read_list(part, *implied)
        else:
            self._read_special(part, table, row)

    def _read_type(self, text: str, table: Table, row: Row) -> None:
        known, value = types(table, plain_text(text))
        if value:
            row.values["type"] = value
        if not known:
            self.left_out[f"{table.name} type"][text] = None

    def _read_special(self, part: Element, table: Table, row: Row) -> None:
        is_order = table in ORDER_TABLES.values()
        if part.tag == "days" and table.model is models.CalendarBucket:
            row.values |= read_days(part.text, Place(self.label, part.line, "days"))
        elif part.tag == "locked" and is_order:
            if part.text.lower() in ("true", "1"):
                row.values.setdefault("status", "confirmed")
        elif part.tag == "loadplans" and table is _ORDERS and len(part.children) == 1:
            for resource in (each for each in part.children[0].children if each.tag == "resource"):
                row.values["resource"] = self._mention(resource, table.references["resource"], row)
        elif part.tag.endswith("property"):
            self.left_out["custom field"][part.scalar("name") or part.tag] = None
        elif part.tag in (ACTION, "name") or fold(part.tag) in BOOKKEEPING:
            return
        elif not (is_order and part.tag in _DERIVED_ON_ORDERS):
            self.left_out[f"{table.name} field"][part.tag] = None

    def _mention(self, part: Element, table: Table, row: Row) -> str | None:
        if not part.attributes and not part.children:
            if not part.text:
                return None
            part = Element(part.tag, part.line, {"name": part.text})
        if row.action == Action.REMOVE:
            return _name(part, table)
        name = self._read_record(part, table, {})
        if (
            name
            and list(part.attributes) == ["name"]
            and not part.children
            and table in self.batches
        ):
            self.mentions.update(self.batches[table].rows[-1:])
        return name

    def _order_name(self) -> str:
        self.unnamed_orders += 1
        return f"{self.label.rpartition('/')[2][:200]} order {self.unnamed_orders}"

    def _order_table(self, element: Element, reference: str) -> Table | None:
        """Later mentions of an order omit its type."""
        kind = element.scalar("ordertype")
        if kind and kind not in ORDER_TABLES:
            self.left_out["order type"][kind] = None
            return None
        if kind:
            self.order_tables[reference] = ORDER_TABLES[kind]
        elif reference not in self.order_tables:
            inside = {child.tag for child in element.children}
            shown = "PO" if "supplier" in inside else "DO" if "origin" in inside else "MO"
            tables = () if "operation" in inside else ORDER_TABLES.values()
            stored = (t for t in tables if t.model.objects.filter(**{t.key[0]: reference}).exists())
            self.order_tables[reference] = next(stored, ORDER_TABLES[shown])
        return self.order_tables[reference]


def _name(element: Element, table: Table) -> str | None:
    if table.key == ("reference",):
        name = element.scalar("reference") or element.scalar("id") or element.scalar("name")
    else:
        name = element.scalar("name") if table.key == ("name",) or table is _BUFFERS else None
    return plain_text(name or "") or None


def _is_group(element: Element) -> bool:
    return element.attributes.get("type") == "demand_group"


def _implied(tag: str, parent: Table, name: str | None) -> tuple[Table, dict[str, Any]] | None:
    """The table of a nested list, and what its records know from standing inside their parent."""
    if tag == "members":
        return parent, {"owner": name} if "owner" in parent.columns else {}
    table = table_for(tag)
    if table is None or (table.key == ("name",) and tag == tags(table)[1]):
        return None
    if parent is _BUFFERS and table.model is models.OperationMaterial:
        return table, {BUFFER: name}
    column = next((c for c, target in table.references.items() if target is parent), None)
    return (table, {column: name}) if column else None
