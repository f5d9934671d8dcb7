"""Reading a sheet as a table, or as one of the mill's files."""

import re
from collections.abc import Mapping
from typing import Any, Protocol

from django.db import models

from masterdata.exchange.intake import Intake
from masterdata.exchange.report import Message, Place, UnreadableError
from masterdata.exchange.rows import Row, Rows, Style
from masterdata.exchange.sheets import Sheet, is_blank
from masterdata.exchange.values.durations import UNITS
from masterdata.tables import fold

ACTION = "action"
BOOKKEEPING = {
    "id",
    "lastmodified",
    "lft",
    "rght",
    "lvl",
    "plan",
    "level",
    "cluster",
    "reasonskipped",
}
"""Columns that a program computes or keeps for itself. Leaving them out loses nothing."""
_BRACKETED = re.compile(r"([^(\[]+)[(\[]([^)\]]*)[)\]]")


class Layout(Protocol):
    @property
    def name(self) -> str: ...
    @property
    def columns(self) -> "Mapping[str, models.Field[Any, Any]]": ...
    @property
    def required(self) -> tuple[str, ...]: ...
    def column(self, header: str) -> str | None: ...


def column_for(layout: Layout, header: str, chosen: Mapping[str, str]) -> str | None:
    """`chosen` is the planner's mapping. Blank: it is left out on purpose. `None`: unknown."""
    for name, mapped in chosen.items():
        if name == header or (fold(name) and fold(name) == fold(header)):
            return mapped
    if fold(header) == ACTION:
        return ACTION
    if column := layout.column(header):
        return column
    if (found := _BRACKETED.fullmatch(header)) and (column := layout.column(found[1])):
        is_duration = isinstance(layout.columns[column], models.DurationField)
        return column if _unit(header) or not is_duration else None
    return None


def fill(
    target: Rows, sheet: Sheet, layout: Layout, chosen: Mapping[str, str], intake: Intake
) -> None:
    """Gives `target` the sheet's rows, and reports all in it that is not read."""
    positions = _positions(target, sheet, layout, chosen)
    _report_unread(target, sheet, intake)
    body = sheet.body
    if sheet.ends_in_total:
        intake.report.warn(Place(sheet.label, body[-1][0]), "The totals row was left out.")
        body = body[:-1]
    width = len(sheet.headers)
    for number, cells in body:
        padded = [*cells, *[None] * (width - len(cells))] if len(cells) < width else cells
        row = Row(number, {column: padded[position] for column, position in positions.items()})
        if ACTION in positions:
            row.action = row.values.pop(ACTION)
        if target.style is not Style.WORKBOOK and not all(map(is_blank, cells[width:])):
            cause = f"It has {len(cells)} cells for {width} headers. Quote cells with a separator."
            intake.faults.append(Message(Place(sheet.label, number), cause))
        elif not all(map(is_blank, row.values.values())) or target.style is not Style.WORKBOOK:
            target.rows.append(row)


def _positions(
    target: Rows, sheet: Sheet, layout: Layout, chosen: Mapping[str, str]
) -> dict[str, int]:
    positions: dict[str, int] = {}
    for position, header in enumerate(sheet.headers):
        column = column_for(layout, header, chosen)
        place = Place(sheet.label, sheet.header_row, header)
        if column is None and header and fold(header) not in BOOKKEEPING:
            target.left_out.add(header)
        elif column and column != ACTION and column not in layout.columns:
            raise UnreadableError(
                place, f"The table {layout.name} has no column '{column}'.", "columns"
            )
        elif column and column not in positions:
            positions[column], target.headers[column] = position, header
            target.units[column] = _unit(header)
        elif column and sheet.column(position) != sheet.column(positions[column]):
            cause = f"It and '{target.headers[column]}' both stand for the column {column}."
            raise UnreadableError(place, cause, "columns")
    return positions


def _report_unread(target: Rows, sheet: Sheet, intake: Intake) -> None:
    report, place = intake.report, Place(sheet.label)
    if sheet.titles:
        report.warn(
            place, f"The header is in row {sheet.header_row}; the rows above were left out."
        )
    used = [
        header or f"number {position + 1}"
        for position, header in enumerate(sheet.headers)
        if (not header or header in target.left_out)
        and not all(map(is_blank, sheet.column(position)))
    ]
    if used:
        report.omit(place, listing("column", used))
    if empty := sorted(target.left_out.difference(used)):
        report.warn(place, f"Unknown but empty: {listing('column', empty)}.")


def listing(noun: str, names: list[str]) -> str:
    shown = ", ".join(f"'{name[:100]}'" for name in names[:100])
    more = f" and {len(names) - 100:,} more" if len(names) > 100 else ""
    return f"the {noun}{'s' * (len(names) > 1)} {shown}{more}"


def _unit(header: str) -> str:
    found = _BRACKETED.fullmatch(header)
    return UNITS.get(fold(found[2]), "") if found else ""
