"""XML may name a buffer freely. The tables know one by its item, location and batch."""

from collections import defaultdict
from collections.abc import Mapping

from masterdata import models
from masterdata.exchange.report import Place, Report
from masterdata.exchange.rows import Action, Row, TableRows
from masterdata.tables import Table, table_of

BUFFER = "buffer"
"""The entry of a row's values that holds a buffer's name until it is resolved."""
NAMELESS = "\0"
"""Starts the name made up for a buffer that has none. No real name has it."""
Stock = tuple[str, str | None]


def resolve_buffers(batches: dict[Table, TableRows], report: Report) -> None:
    """Replaces the names by items and locations, wherever in the file those are given."""
    buffers, flows = _rows(batches, models.Buffer), _rows(batches, models.OperationMaterial)
    if not any(BUFFER in row.values for row in (*buffers, *flows)):
        return
    file = next(iter(batches.values())).file
    stocks = _stocks(buffers, flows)
    batch_of = _order_batches(buffers, stocks)
    _separate_twins(stocks, batch_of, Place(file), report)
    places = {
        row.values.get("name"): row.values["location"]
        for row in _rows(batches, models.Operation)
        if "location" in row.values
    }
    for row in buffers:
        own_name = row.values.pop(BUFFER)
        item, location = stocks[own_name]
        row.values |= {"item": item, "location": location}
        if own_name in batch_of:
            row.values.setdefault("batch", batch_of[own_name])
        for model, name in ((models.Item, item), (models.Location, location)):
            if name and row.action != Action.REMOVE:
                table = table_of(model)
                batch = batches.setdefault(
                    table, TableRows(table=table, file=file, cumulative=True)
                )
                batch.rows.append(Row(row.number, {"name": name}))
    for row in flows:
        if name := row.values.pop(BUFFER, None):
            row.values["item"], location = stocks[name]
            if location != places.get(row.values.get("operation")) and row.action != Action.REMOVE:
                row.values["location"] = location
    _locate_orders(_rows(batches, models.SalesOrder), stocks)


def _rows(batches: Mapping[Table, TableRows], model: type[models.Record]) -> list[Row]:
    batch = batches.get(table_of(model))
    return batch.rows if batch else []


def _stocks(buffers: list[Row], flows: list[Row]) -> dict[str, Stock]:
    described: dict[str, dict[str, str]] = {
        row.values[BUFFER]: {} for row in (*buffers, *flows) if row.values.get(BUFFER)
    }
    for row in buffers:
        given = {c: row.values[c] for c in ("item", "location") if row.values.get(c)}
        described[row.values[BUFFER]] |= given
    stocks: dict[str, Stock] = {}
    for name, given in described.items():
        item, *rest = name.split(" @ ")
        location = rest[-1] if rest and given.get("item", item) == item else None
        is_nameless = name.startswith(NAMELESS)
        stocks[name] = (
            given.get("item", "" if is_nameless else item),
            given.get("location", location),
        )
    return stocks


def _order_batches(buffers: list[Row], stocks: Mapping[str, Stock]) -> dict[str, str]:
    """Each buffer's batch: the one that it states, or the one in `item @ batch @ location`."""
    found = {}
    for name, (item, location) in stocks.items():
        parts = name.split(" @ ")
        if len(parts) == 3 and (parts[0], parts[2]) == (item, location):
            found[name] = parts[1]
    return found | {r.values[BUFFER]: r.values["batch"] for r in buffers if r.values.get("batch")}


def _separate_twins(
    stocks: dict[str, Stock], batch_of: Mapping[str, str], place: Place, report: Report
) -> None:
    first: dict[tuple[Stock, str | None], str] = {}
    for name, stock in stocks.items():
        is_free = " @ " not in name and not name.startswith(NAMELESS)
        if is_free and (other := first.setdefault((stock, batch_of.get(name)), name)) != name:
            text = f"The buffers '{other}' and '{name}' hold the same item in the same place"
            report.warn(place, f"{text}, so the second is at a location of its own name.")
            stocks[name] = (stock[0], name)


def _locate_orders(orders: list[Row], stocks: Mapping[str, Stock]) -> None:
    """An order that names no location ships from its item's only buffer."""
    places: dict[str, set[str | None]] = defaultdict(set)
    for item, location in stocks.values():
        places[item].add(location)
    located = {row.values.get("name") for row in orders if "location" in row.values}
    for row in orders:
        found = places.get(row.values.get("item", ""), set())
        if row.values.get("name") not in located and len(found) == 1:
            row.defaults = {**(row.defaults or {}), "location": next(iter(found))}
