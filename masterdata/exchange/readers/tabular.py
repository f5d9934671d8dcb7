"""Which table a sheet holds, under which mapping, and its rows."""

import hashlib
import re
from collections.abc import Mapping
from functools import lru_cache, partial

from masterdata import models
from masterdata.exchange.intake import Intake
from masterdata.exchange.readers import layouts
from masterdata.exchange.readers.customers import customers_of
from masterdata.exchange.readers.layouts import Layout, column_for
from masterdata.exchange.readers.mill.files import SHEETS, MillFile, MillFiles, sheet_named
from masterdata.exchange.report import Message, Place, SheetSummary, UnreadableError
from masterdata.exchange.rows import Rows, TableRows
from masterdata.exchange.sheets import Grid, Sheet
from masterdata.exchange.suggestions import did_you_mean, suggest_columns, suggest_table
from masterdata.exchange.values.cells import show
from masterdata.models.fields import plain_text
from masterdata.tables import TABLES, Table, fold, table_named

_LAYOUTS: tuple[Layout, ...] = (*SHEETS, *TABLES)
_NOT_MODELLED = ("forecast", "measure", "inventoryplanning", "segment", "businessrule")
_SAMPLE_ROWS = 5


@lru_cache(maxsize=4096)
def is_header(text: str) -> bool:
    return any(layout.column(text[:100]) for layout in _LAYOUTS)


def digest(sheet: Sheet) -> str:
    headers = sorted(set(map(fold, sheet.headers)) - layouts.BOOKKEEPING - {""})
    return hashlib.sha256("\n".join(headers).encode()).hexdigest()


def read_grid(grid: Grid, mill: MillFiles, intake: Intake, *, needed: bool) -> None:
    """Unless it is `needed`, a sheet that holds no known table is left out with a warning."""
    loose = grid.sheet(is_header)
    chosen = intake.options.mappings.get(grid.label)
    if (chosen and not chosen.table) or (not chosen and fold(grid.name).startswith(_NOT_MODELLED)):
        _summarise(loose, None, {}, intake)
        if not chosen:
            intake.report.omit(Place(grid.label), f"the table '{plain_text(grid.name)}'")
        return
    layout, columns = _choose(loose, intake)
    if layout is None:
        _summarise(loose, None, {}, intake)
        _report_unknown(loose, intake, needed)
        return
    sheet = intake.sheets[grid.label] = grid.sheet(partial(column_for, layout, chosen=columns))
    _summarise(sheet, layout, columns, intake)
    if isinstance(layout, MillFile):
        rows = Rows(file=grid.label, style=grid.style)
        layouts.fill(rows, sheet, layout, columns, intake)
        _require(rows, sheet, layout, layout.required)
        mill.add(layout.name, rows)
    elif isinstance(layout, Table):
        _read_table(sheet, layout, columns, intake)


def _choose(sheet: Sheet, intake: Intake) -> tuple[Layout | None, Mapping[str, str]]:
    """The planner's choice counts first, then one from an earlier import, the name, the headers."""
    options, name = intake.options, sheet.grid.name
    if chosen := options.mappings.get(sheet.label):
        return _layout_named(chosen.table), chosen.columns
    named = max(
        layouts_named(name),
        key=lambda each: sum(bool(each.column(header)) for header in sheet.headers),
        default=None,
    )
    layout = named or (_layout_named(options.table) if options.table else None)
    if not options.columns:
        saved = models.SavedMapping.objects.filter(headers=digest(sheet)).first()
        if saved and (layout is None or layout.name == saved.table):
            text = f"Read as {saved.table} with the column mapping of {saved.file}."
            intake.report.warn(Place(sheet.label), text)
            return _layout_named(saved.table), saved.columns
    if layout is None and (layout := _shown_by_headers(sheet)):
        intake.report.warn(Place(sheet.label), f"Read as {layout.name}, going by its headers.")
    return layout, options.columns


def layouts_named(name: str) -> list[Layout]:
    """Numbers and brackets do not count: "sales orders 2026 (1)". Running products fit two."""
    found = (table_named(re.sub(r"\d+|\([^()]*\)", "", name)), sheet_named(name))
    return [layout for layout in found if layout]


def _layout_named(name: str) -> Layout:
    if layout := table_named(name) or sheet_named(name):
        return layout
    hint = did_you_mean(name, (table.name for table in TABLES))
    raise UnreadableError(Place(), f"There is no table '{name}'.{hint}", "table")


def _shown_by_headers(sheet: Sheet) -> Layout | None:
    headers = [
        header for header in sheet.headers if header and fold(header) not in layouts.BOOKKEEPING
    ]
    fitting = []
    for layout in _LAYOUTS:
        columns = {column_for(layout, header, {}) for header in headers} - {None}
        is_close = isinstance(layout, MillFile) or len(columns) >= max(3, 0.8 * len(headers))
        if is_close and columns.issuperset(layout.required):
            fitting.append(layout)
    return fitting[0] if len(fitting) == 1 else None


def _report_unknown(sheet: Sheet, intake: Intake, needed: bool) -> None:
    place, likely = Place(sheet.label), intake.report.sheets[-1].suggested_table
    hint = f" It looks like '{likely}'." if likely else ""
    if needed:
        cause = f"Neither its name nor its headers are those of a table. Choose one.{hint}"
        intake.report.error(Message(place, cause, "table"))
    else:
        name = plain_text(sheet.grid.name)
        hint = f" (if it is '{likely}', rename it or choose that table)" if likely else ""
        intake.report.omit(place, f"'{name}', which is not the name of a table{hint}")


def _read_table(sheet: Sheet, table: Table, chosen: Mapping[str, str], intake: Intake) -> None:
    batch = TableRows(table=table, file=sheet.label, style=sheet.grid.style)
    layouts.fill(batch, sheet, table, chosen, intake)
    is_mapped = any(column and column != table.column(header) for header, column in chosen.items())
    if is_mapped:
        intake.mappings.append((sheet, table.name, chosen))
    if is_mapped and table.model is models.SalesOrder:
        _complete_order_list(batch, sheet, intake)
    _require(batch, sheet, table, tuple(key for key in table.key if key in table.required))
    intake.batches.append(batch)


def _require(rows: Rows, sheet: Sheet, layout: Layout, columns: tuple[str, ...]) -> None:
    if missing := [column for column in columns if column not in rows.headers]:
        place = Place(sheet.label, sheet.header_row, missing[0])
        found = ", ".join(header[:40] for header in sheet.headers[:30] if header)
        cause = f"To read it as {layout.name}, {layouts.listing('column', missing)} must be there."
        raise UnreadableError(place, f"{cause} Its headers are: {found}.", "columns")


def _complete_order_list(batch: TableRows, sheet: Sheet, intake: Intake) -> None:
    """An order list from another system comes without a customer list, and often without keys."""
    if "name" not in batch.headers:
        batch.replaces = prefix = plain_text(sheet.grid.name)[:200]
        batch.headers["name"] = ""
        for row in batch.rows:
            row.values |= {"name": f"{prefix} {row.number}", "source": prefix}
        text = f"The orders are named by row, such as '{prefix} {sheet.header_row + 1}'."
        intake.report.warn(
            Place(batch.file), f"{text} They replace those of this file's last import."
        )
    if "customer" in batch.headers:
        intake.batches.append(customers_of(batch, "customer", intake.report))


def _summarise(
    sheet: Sheet, layout: Layout | None, chosen: Mapping[str, str], intake: Intake
) -> None:
    found = (
        {header: column_for(layout, header, chosen) for header in sheet.headers} if layout else {}
    )
    table = layout or suggest_table(sheet)
    columns = suggested = {header: column for header, column in found.items() if column}
    if isinstance(table, Table) and (layout is None or None in found.values()):
        guesses = suggest_columns(table, sheet).items()
        free = {h: c for h, c in guesses if found.get(h) is None and c not in columns.values()}
        suggested = columns | free
    intake.report.sheets.append(
        SheetSummary(
            label=sheet.label,
            headers=sheet.headers,
            sample=[
                [plain_text(show(c))[:100] for c in cells] for _, cells in sheet.body[:_SAMPLE_ROWS]
            ],
            table=layout.name if layout else "",
            columns=columns,
            suggested_table=table.name if table else "",
            suggested_columns=suggested,
        )
    )
