"""The one tolerant reader: every format's cells become checked values here, a column at a time."""

from collections.abc import Callable, Mapping
from datetime import date, datetime, time
from functools import partial
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models

from masterdata.exchange.intake import Intake
from masterdata.exchange.report import Message, Place
from masterdata.exchange.rows import Action, Row, Rows, Style
from masterdata.exchange.values import cells, conventions, dates, numbers
from masterdata.exchange.values.conventions import Evidence
from masterdata.models import CalendarBucket
from masterdata.models.fields import plain, plain_text

Fields = Mapping[str, "models.Field[Any, Any]"]
Parser = Callable[[Any], Any]

_NUMERIC = (models.DecimalField, models.FloatField, models.IntegerField, models.DurationField)
_NOTES = ("description", "category", "subcategory", "source", "reason", "value")
_MARK_NAMES = {".": "point", ",": "comma"}


def read_columns(source: Rows, fields: Fields, intake: Intake) -> None:
    """Replaces each cell by its value. A cell that is refused is removed and reported."""
    reader = _ColumnReader(source, fields, intake)
    for column in reader.texts:
        reader.read(column)
    for row in source.rows:
        if row.action != Action.ADD_OR_CHANGE:
            _read_action(source, row, intake)


def _read_action(source: Rows, row: Row, intake: Intake) -> None:
    text = plain_text(cells.show(row.action))
    try:
        row.action = Action(text.upper() or Action.ADD_OR_CHANGE)
    except ValueError:
        cause = f"'{text[:100]}' is not one of {', '.join(Action)}."
        intake.faults.append(source.fault(row, "action", cause))
        row.unreadable += ("action",)


class _ColumnReader:
    def __init__(self, source: Rows, fields: Fields, intake: Intake) -> None:
        self.source, self.fields, self.intake = source, fields, intake
        self.texts: dict[str, dict[str, Row]] = {}
        """For each column, its distinct texts and the first row that has each."""
        for row in source.rows:
            for column, cell in row.values.items():
                texts = self.texts.setdefault(column, {})
                if isinstance(cell, str):
                    row.values[column] = text = plain_text(cell) or None
                    if text:
                        texts.setdefault(text, row)
        self.marks = self._evidence(_NUMERIC, conventions.about_numbers)
        self.orders = self._evidence(models.DateField, conventions.about_dates)

    def _evidence(self, kinds: Any, weigh: Callable[[Any], Evidence]) -> dict[str, Evidence]:
        columns = (column for column in self.texts if isinstance(self.fields[column], kinds))
        return {column: weigh(self.texts[column]) for column in columns}

    def read(self, column: str) -> None:
        parse, field = self._parser(column), self.fields[column]
        known: dict[str, Any] = {}
        for row in self.source.rows:
            cell = row.values.get(column)
            if cell is None:
                continue
            if isinstance(cell, str) and cell in known:
                row.values[column] = known[cell]
                continue
            try:
                row.values[column] = value = parse(cell)
                if value is not None:
                    field.run_validators(value)
            except ValidationError as error:
                self._refuse(row, column, f"'{cells.show(cell)[:100]}': {error.messages[0]}")
            except ValueError as error:
                self._refuse(row, column, self._explain(column, cell) or str(error))
            else:
                if isinstance(cell, str):
                    known[cell] = value

    def _refuse(self, row: Row, column: str, cause: str) -> None:
        del row.values[column]
        row.unreadable += (column,)
        self.intake.faults.append(self.source.fault(row, column, cause))

    def _explain(self, column: str, cell: Any) -> str:
        """Why a cell that could be read by itself does not suit its column."""
        if not isinstance(cell, str):
            return ""
        if column in self.marks and len(found := numbers.readings(cell)) == 1:
            (mark,) = found
            if mark == "," and self.source.style is Style.PROGRAM:
                return f"'{cell}' has a decimal comma. This format takes a point."
            if mark != self._mark(column):
                return f"'{cell}' has a decimal {_MARK_NAMES[mark]}, unlike the rest."
        if column in self.orders and len(days := dates.readings(cell)) == 1:
            (order,) = days
            if order != self._order(column):
                return f"'{cell}' has the {order} first, unlike the rest."
        return ""

    def _parser(self, column: str) -> Parser:
        field = self.fields[column]
        if field.choices:
            return partial(cells.choice, choices=dict(field.flatchoices))
        if isinstance(field, models.BooleanField):
            return cells.truth
        if isinstance(field, models.TimeField):
            return cells.time_of_day
        if isinstance(field, models.DateField):
            order = self._settle_order(column)
            if not isinstance(field, models.DateTimeField):
                return partial(cells.day, order=order)
            return lambda cell: _unless_unbounded(cells.moment(cell, order), column, field)
        if isinstance(field, _NUMERIC):
            return self._numeric_parser(column, self._settle_mark(column))
        return cells.note if column in _NOTES else cells.code

    def _numeric_parser(self, column: str, mark: str) -> Parser:
        field = self.fields[column]
        if isinstance(field, models.DurationField):
            return self._duration_parser(column, mark)
        if isinstance(field, models.IntegerField):
            return partial(cells.whole, mark=mark)
        if isinstance(field, models.DecimalField):
            return lambda cell: plain(cells.number(cell, mark))
        if "%" in str(field.verbose_name):
            return lambda cell: float(cells.number(_without_percent(cell), mark))
        return lambda cell: float(cells.number(cell, mark))

    def _duration_parser(self, column: str, mark: str) -> Parser:
        stated = self.source.units.get(column) or self.intake.options.duration_unit
        if self.source.style is Style.PROGRAM:
            return partial(cells.duration, mark=mark, unit="seconds")
        if stated:
            return partial(cells.duration, mark=mark, unit=stated)
        in_days = self.source.style is Style.WORKBOOK and self.intake.numbers_are_days
        announced: set[str] = set()

        def parse(cell: Any) -> Any:
            unit = "days" if in_days and not isinstance(cell, str) else "seconds"
            value = cells.duration(cell, mark, unit)
            if value and unit not in announced and cells.is_bare_number(cell):
                announced.add(unit)
                text = f"Bare numbers, such as {cells.show(cell)}, were read as {unit}."
                place = self.source.place(None, column)
                self.intake.report.warn(place, text, "duration_unit")
            return value

        return parse

    def _mark(self, column: str) -> str:
        if self.source.style is Style.PROGRAM:
            return "."
        shown = self.marks[column].verdict or conventions.common_verdict(self.marks.values())
        return self.intake.options.decimal or shown

    def _order(self, column: str) -> str:
        shown = self.orders[column].verdict or conventions.common_verdict(self.orders.values())
        return self.intake.options.date_order or shown

    def _settle_mark(self, column: str) -> str:
        mark, text = self._mark(column), self.marks[column].doubtful
        is_program = self.source.style is Style.PROGRAM
        if not text or (mark and not (is_program and "," in text)):
            return mark or "."
        either = " or ".join(f"{value:f}" for value in numbers.readings(text).values())
        place = self._first_with(column, text)
        if "," in text or self.source.style is Style.SEMICOLONS:
            advice = "Write it without a comma." if is_program else "Choose the decimal mark."
            self.intake.report.error(
                Message(place, f"'{text}' may be {either}. {advice}", "decimal")
            )
        else:
            note = f"'{text}' may be {either}. Its point was read as the decimal mark."
            self.intake.report.warn(place, note, "decimal")
        return "."

    def _settle_order(self, column: str) -> str:
        order, text = self._order(column), self.orders[column].doubtful
        if text and not order:
            either = " or ".join(f"{d.day} {d:%B}" for d in dates.readings(text).values())
            cause = f"'{text}' may be {either}. Choose whether the day or the month comes first."
            self.intake.report.error(Message(self._first_with(column, text), cause, "date_order"))
        return order or "day"

    def _first_with(self, column: str, text: str) -> Place:
        return self.source.place(self.texts[column][text], column)


def _without_percent(cell: Any) -> Any:
    return cell.removesuffix("%").rstrip() if isinstance(cell, str) else cell


def _unless_unbounded(moment: date, column: str, field: "models.Field[Any, Any]") -> date | None:
    """Other systems write "since ever" and "for ever" as dates. One with an offset is meant."""
    is_bucket = getattr(field, "model", None) is CalendarBucket
    if not (is_bucket or column.startswith("effective")) or getattr(moment, "tzinfo", None):
        return moment
    day = datetime.combine(moment, time()).date()
    if "start" in column:
        return None if day <= dates.SINCE_EVER else moment
    return None if day == dates.FOR_EVER or day.year >= 2999 else moment
