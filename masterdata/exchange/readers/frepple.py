"""What frePPLe's tables mean beyond what their cells say. It holds for files of every format."""

import re
from collections.abc import Iterator
from decimal import Decimal

from masterdata import models, parameters
from masterdata.exchange.columns import read_columns
from masterdata.exchange.intake import Intake
from masterdata.exchange.readers.layouts import listing
from masterdata.exchange.report import Place
from masterdata.exchange.rows import Action, Row, Rows, TableRows
from masterdata.models.fields import MomentField, plain_text
from masterdata.tables import table_of

_REGEX_SIGNS = re.compile(r"\.[*+]|[|\[\]\\]|^\^|\$$")


def sift_parameters(batch: TableRows, intake: Intake) -> None:
    """Leaves out the parameters of other programs."""
    names = {row: plain_text(str(row.values.get("name") or "")) for row in batch.rows}
    foreign = {row: name for row, name in names.items() if name and not parameters.find(name)}
    if foreign:
        intake.report.omit(Place(batch.file), listing("parameter", list(foreign.values())))
        batch.rows = [row for row in batch.rows if row not in foreign]


def read_parameters(batch: TableRows, intake: Intake) -> None:
    """Reads the current date as any other date, and notes what numbers in durations count."""
    for row in batch.rows:
        definition = parameters.find(str(row.values.get("name")))
        value = row.values.get("value")
        if definition is None or not isinstance(value, str):
            continue
        if definition.name == "excel_duration_in_days":
            intake.numbers_are_days = value.lower() in ("true", "yes", "on", "1")
        elif definition.name == "currentdate" and value.lower() not in ("now", "today"):
            cell = Row(row.number, {"value": value})
            source = Rows(file=batch.file, rows=[cell], headers=batch.headers)
            read_columns(source, {"value": MomentField()}, intake)
            row.unreadable += cell.unreadable
            if moment := cell.values.get("value"):
                row.values["value"] = str(moment)


def interpret(intake: Intake) -> None:
    """Applies frePPLe's conventions to the batches, once their cells have been read."""
    for batch in intake.batches:
        model = batch.table.model
        if model is models.OperationMaterial:
            _fixed_quantities_stand_alone(batch)
        elif model is models.Resource:
            _report_tools(batch, intake)
    intake.batches += list(_matrix_syntax(intake))


def _fixed_quantities_stand_alone(batch: TableRows) -> None:
    for row in batch.rows:
        if row.values.get("quantity_fixed") and row.values.get("quantity") is None:
            row.defaults = {**(row.defaults or {}), "quantity": Decimal(0)}


def _report_tools(batch: TableRows, intake: Intake) -> None:
    kinds = {row.values.get("name"): row.values.get("subcategory") or "" for row in batch.rows}
    if tools := [str(n) for n, kind in kinds.items() if kind.lower() in ("tool", "tool per piece")]:
        what = f"holding a tool over a routing; {listing('resource', tools)} count as any other"
        intake.report.omit(Place(batch.file), what)


def _matrix_syntax(intake: Intake) -> Iterator[TableRows]:
    """A matrix whose file states no syntax gets the one that its patterns show."""
    matrices, rules = table_of(models.SetupMatrix), table_of(models.SetupRule)
    rows = (row for batch in intake.batches if batch.table is matrices for row in batch.rows)
    settled = {row.values.get("name") for row in rows if row.values.get("syntax")}
    for syntax in (models.SetupMatrix.Syntax.REGEX, models.SetupMatrix.Syntax.WILDCARD):
        for batch in (batch for batch in intake.batches if batch.table is rules):
            for row in batch.rows:
                name, pattern = row.values.get("setupmatrix"), _showing(row, syntax)
                if not name or not pattern or name in settled:
                    continue
                settled.add(name)
                if syntax == models.SetupMatrix.Syntax.REGEX:
                    text = f"The matrix '{name}' was read as regular expressions (regex)"
                    intake.report.warn(batch.place(row), f"{text}, because of '{pattern}'.")
                change = Row(row.number, {"name": name, "syntax": syntax.value}, Action.CHANGE)
                headers = {"name": batch.headers.get("setupmatrix", "setupmatrix")}
                yield TableRows(table=matrices, file=batch.file, rows=[change], headers=headers)


def _showing(rule: Row, syntax: str) -> str | None:
    patterns = (rule.values.get(column) or "" for column in ("fromsetup", "tosetup"))
    if syntax == models.SetupMatrix.Syntax.REGEX:
        return next(filter(_REGEX_SIGNS.search, patterns), None)
    return next((pattern for pattern in patterns if pattern.startswith(("*", "?"))), None)
