"""From a yarn mill's files to ordinary master data."""

from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import Any

from masterdata import models
from masterdata.exchange.columns import read_columns
from masterdata.exchange.intake import Intake
from masterdata.exchange.readers.customers import customers_of
from masterdata.exchange.readers.layouts import listing
from masterdata.exchange.readers.mill.crews import SOURCE, Crews
from masterdata.exchange.readers.mill.files import (
    ITEMS,
    MACHINE_LISTS,
    ORDERS,
    RUNNING,
    SHEETS,
    SPINDLES,
    MillFile,
    MillFiles,
    machine_name,
)
from masterdata.exchange.report import Place, UnreadableError
from masterdata.exchange.rows import Row, Rows, TableRows
from masterdata.exchange.suggestions import did_you_mean
from masterdata.exchange.values import durations
from masterdata.tables import table_of

REFERENCE_SPINDLES = 256
SETUP_TIME = timedelta(hours=4)
LOAD_TIME = timedelta(hours=6)
UNLOAD_TIME = timedelta(hours=2)
"""This and the load time are one person's work on the reference number of spindles."""


def operation_name(item: str) -> str:
    return f"cover {item}"


def convert(files: MillFiles, intake: Intake) -> None:
    """The item list, the orders and the running products may each come alone, as an update."""
    if not files.labels:
        return
    _check_complete(files)
    for layout in SHEETS:
        if layout.name in files.sheets:
            _read(files.sheets[layout.name], layout, intake)
    crews = Crews(files.labels.get(RUNNING.name) or next(iter(files.labels.values())), intake)
    if items := files.sheets.get(ITEMS.name):
        articles = _articles(items, intake)
        intake.batches += _items(items, articles, crews.pool)
        if SPINDLES in files.labels:
            intake.batches += _machines(files, articles, intake)
        else:
            intake.batches.append(_rescaled_yields(items, articles))
    orders, running = files.sheets.get(ORDERS.name), files.sheets.get(RUNNING.name)
    if orders:
        intake.batches += _orders(orders, "N", ORDERS, intake)
    if running is None and orders and SPINDLES in files.labels:
        running = Rows(file=orders.file)
    if running:
        _check_running(running, files, intake)
        intake.batches += [
            *_orders(running, "R", RUNNING, intake),
            _running_products(running, crews),
        ]
    intake.batches += crews.batches()


def _check_complete(files: MillFiles) -> None:
    together = {SPINDLES: ".json", MACHINE_LISTS: ".json", ITEMS.name: ".csv"}
    given = files.labels.get(SPINDLES) or files.labels.get(MACHINE_LISTS)
    missing = [name + suffix for name, suffix in together.items() if name not in files.labels]
    if given and missing:
        raise UnreadableError(Place(given), f"It cannot be read without {' and '.join(missing)}.")


def _read(source: Rows, layout: MillFile, intake: Intake) -> None:
    read_columns(source, layout.columns, intake)
    for row in source.rows:
        for column in layout.required:
            if column not in row.unreadable and row.values[column] is None:
                intake.faults.append(source.fault(row, column, "A value is required."))
                row.unreadable += (column,)


def _batch(
    model: type[models.Record], source: Rows, replaces: str = "", **columns: str
) -> TableRows:
    """`columns` gives, for each of the table's, the file's column that errors should name."""
    headers = {column: source.headers.get(name, name) for column, name in columns.items()}
    return TableRows(table=table_of(model), file=source.file, headers=headers, replaces=replaces)


def _articles(items: Rows, intake: Intake) -> dict[str, Row]:
    articles: dict[str, Row] = {}
    for row in items.rows:
        if "codarticolo" in row.unreadable:
            continue
        code = row.values["codarticolo"]
        if earlier := articles.get(code):
            agree = all(row.values.get(c) == earlier.values.get(c) for c in ITEMS.required)
            how = "with the same values" if agree else "with other values; this row wins"
            text = f"The item '{code}' is in row {earlier.number} too, {how}."
            intake.report.warn(items.place(row), text)
        articles[code] = row
    return articles


def _yield_per_run(article: Row) -> Decimal:
    """The kilograms of one run on the reference number of spindles."""
    return Decimal(article.values["kg_ora"] * article.values["ore_levata"])


def _items(source: Rows, articles: dict[str, Row], crew: str) -> list[TableRows]:
    items = _batch(models.Item, source, name="codarticolo", description="descrizione")
    operations = _batch(models.Operation, source, yield_per_run="kg_ora", run_time="ore_levata")
    # Planners may change these, and a later import leaves them alone.
    defaults = {
        "sizeminimum": Decimal(0),
        "setup_time": SETUP_TIME,
        "load_time": LOAD_TIME,
        "unload_time": UNLOAD_TIME,
        "crew": crew,
        "source": SOURCE,
    }
    for code, row in articles.items():
        described = (
            {"description": row.values["descrizione"]} if "descrizione" in row.values else {}
        )
        item = {"name": code, "type": models.Item.Type.MAKE_TO_ORDER.value}
        items.rows.append(Row(row.number, item | described, defaults={"uom": "kg"}))
        values: dict[str, Any] = {"name": operation_name(code), "type": "cycle", "item": code}
        if not row.unreadable:
            values["runs_per_cycle"] = row.values["no_cicli"]
            values["run_time"] = durations.of(row.values["ore_levata"], "hours")
            values["yield_per_run"] = _yield_per_run(row)
        operations.rows.append(
            Row(row.number, values, defaults=defaults, unreadable=row.unreadable)
        )
    return [items, operations]


def _machines(files: MillFiles, articles: dict[str, Row], intake: Intake) -> list[TableRows]:
    machines = _batch(models.Resource, Rows(file=files.labels[SPINDLES]))
    for name, spindles in files.spindles.items():
        described = {"name": name, "description": f"{spindles} spindles"}
        machines.rows.append(Row(None, described, defaults={"source": SOURCE}))
    loads = _batch(models.OperationResource, files.sheets[ITEMS.name], SOURCE)
    for code, article in articles.items():
        if not article.unreadable:
            loads.rows += (Row(article.number, load) for load in _loads(code, article, files))
    lists = Place(files.labels[MACHINE_LISTS])
    if unknown := [code for code in files.machine_lists if code not in articles]:
        text = f"{len(unknown)} machine lists are for codes that the item list lacks"
        intake.report.warn(lists, f"{text}: {listing('code', unknown)}.")
    if idle := [code for code in articles if not files.machine_lists.get(code)]:
        intake.report.warn(lists, f"No machine can make {listing('item', idle)}.")
    return [machines, loads]


def _loads(code: str, article: Row, files: MillFiles) -> Iterator[dict[str, Any]]:
    for machine in files.machine_lists.get(code, ()):
        if machine not in files.spindles:
            cause = f"The machine '{machine}' of '{code}' is not in {files.labels[SPINDLES]}."
            hint = did_you_mean(machine, files.spindles)
            raise UnreadableError(Place(files.labels[MACHINE_LISTS]), cause + hint)
        spindles = files.spindles[machine]
        yield {
            "operation": operation_name(code),
            "resource": machine,
            "yield_per_run": _yield_per_run(article) * spindles / REFERENCE_SPINDLES,
            "load_time": LOAD_TIME * spindles / REFERENCE_SPINDLES,
            "unload_time": UNLOAD_TIME * spindles / REFERENCE_SPINDLES,
            "source": SOURCE,
        }


def _rescaled_yields(items: Rows, articles: dict[str, Row]) -> TableRows:
    """With no machine files, each stored machine's yield keeps its ratio to its item's."""
    loads = _batch(models.OperationResource, items, yield_per_run="kg_ora")
    by_operation = {operation_name(code): row for code, row in articles.items()}
    stored = models.OperationResource.objects.filter(source=SOURCE, yield_per_run__isnull=False)
    for load in stored.select_related("operation", "resource"):
        article = by_operation.get(load.operation.name)
        if article and not article.unreadable:
            ratio = load.yield_per_run / load.operation.yield_per_run
            values = {
                "operation": load.operation.name,
                "resource": load.resource.name,
                "effective_start": load.effective_start,
                "yield_per_run": _yield_per_run(article) * ratio,
            }
            loads.rows.append(Row(article.number, values))
    return loads


def _orders(source: Rows, prefix: str, layout: MillFile, intake: Intake) -> list[TableRows]:
    label = f"{SOURCE} {layout.name}"
    orders = _batch(
        models.SalesOrder,
        source,
        label,
        item="cod_articolo",
        due="data consegna",
        customer="cliente",
    )
    # N5 may be another order than it was, so nothing of the former one stays.
    blank = dict.fromkeys(orders.table.columns)
    for name, row in _named(source, prefix):
        due = row.values["data consegna"]
        values = {
            "name": name,
            "batch": name,
            "item": row.values["cod_articolo"],
            "customer": row.values.get("cliente"),
            "quantity": row.values["quantity"],
            "release": row.values.get("data inserimento"),
            "due": due if isinstance(due, datetime) else due + timedelta(days=1),
            "source": label,
        }
        orders.rows.append(Row(row.number, blank | values))
    return [customers_of(source, "cliente", intake.report), orders]


def _named(source: Rows, prefix: str) -> Iterator[tuple[str, Row]]:
    """The readable rows, named by their position among all."""
    return ((f"{prefix}{n}", row) for n, row in enumerate(source.rows, 1) if not row.unreadable)


def _running_products(source: Rows, crews: Crews) -> TableRows:
    products = _batch(
        models.RunningProduct,
        source,
        SOURCE,
        machine="macchina",
        operation="cod_articolo",
        order="cod_articolo",
    )
    for order, row in _named(source, "R"):
        crew = row.values.get("operatore")
        values = {
            "machine": machine_name(row.values["macchina"]),
            "operation": operation_name(row.values["cod_articolo"]),
            "order": order,
            "phase": models.RunningProduct.Phase.values[row.values["tipo operazione attuale"]],
            "phase_end": row.values["fine operazione attuale"],
            "runs_left": row.values["levate rimanenti ciclo"],
            "crew": None if crew is None else crews.numbered(crew),
            "speed": None,
            "source": SOURCE,
        }
        products.rows.append(Row(row.number, values))
    return products


def _check_running(source: Rows, files: MillFiles, intake: Intake) -> None:
    orders = files.sheets.get(ORDERS.name, Rows(file=""))
    entered = (_day(row.values["data inserimento"]) for _, row in _named(orders, "N"))
    latest = max(entered, default=date.min)
    busy: dict[str, Row] = {}
    for _, row in _named(source, "R"):
        machine, item = machine_name(row.values["macchina"]), row.values["cod_articolo"]
        able = files.machine_lists.get(item)
        if (other := busy.setdefault(machine, row)) is not row:
            cause = f"The machine '{machine}' is running the product in row {other.number} already."
            intake.faults.append(source.fault(row, "macchina", cause))
        elif able is not None and machine in files.spindles and machine not in able:
            cause = f"The machine '{machine}' is not among those that can make '{item}'."
            intake.faults.append(source.fault(row, "macchina", cause))
        if (end := _day(row.values["fine operazione attuale"])) < latest:
            text = f"The phase end {end} is in the past: orders were entered up to {latest}."
            place = source.place(row, "fine operazione attuale")
            intake.report.warn(place, f"{text} A plan takes a past end as now.")


def _day(moment: date) -> date:
    return datetime.combine(moment, time()).date()
