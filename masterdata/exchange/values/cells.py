"""One cell, of whatever type its file gave it, to a value of the type that its column needs."""

import math
import re
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import Any

from masterdata.exchange.values import dates, durations
from masterdata.exchange.values.numbers import parse_number
from masterdata.models.fields import plain_text, plausible_number
from masterdata.tables import fold

_TRUE = "true t yes y x 1 1.0 on vero si sì wahr ja vrai oui verdadero"
_FALSE = "false f no n 0 0.0 off falso falsch nein faux non"
_TRUTH = dict.fromkeys(_TRUE.split(), True) | dict.fromkeys(_FALSE.split(), False)
_SPREADSHEET_ERROR = re.compile(
    r"#(N/[ADV]|NV|(NAME|NOME?)\?)|Err:\d{3}"
    r"|#(DIV/0|VALUE|REF|NUM|NULL|SPILL|VALORE|RIF|WERT|BEZUG|ZAHL|VALEUR|NOMBRE|NOT CALCULATED)!"
)
_SHORTENED_CODE = re.compile(r"\d[.,]\d+E\+\d\d")
_HALF_SECOND = timedelta(milliseconds=500)


def show(cell: Any) -> str:
    """The cell as a spreadsheet would show it. A code that became a number is a code again."""
    if cell is None:
        return ""
    if isinstance(cell, bool):
        return str(cell).lower()
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    if isinstance(cell, Decimal):
        return f"{cell:f}"
    return durations.format_duration(cell) if isinstance(cell, timedelta) else str(cell)


def note(cell: Any) -> str:
    if isinstance(cell, list | dict):
        raise ValueError("A list or an object is not a text.")
    return plain_text(show(cell))


def code(cell: Any) -> str:
    """A name, which must be exactly what was typed."""
    text = note(cell)
    if isinstance(cell, date | time | timedelta):
        raise ValueError(
            f"The spreadsheet has made a date of this name: {text}. Format it as text."
        )
    if _SHORTENED_CODE.fullmatch(text) or (isinstance(cell, float) and not abs(cell) < 1e15):
        raise ValueError(f"A spreadsheet has rounded this name to {text}. Format it as text.")
    if _SPREADSHEET_ERROR.fullmatch(text):
        raise ValueError(f"The cell holds the spreadsheet error {text}.")
    return text


def choice(cell: Any, choices: dict[Any, Any]) -> Any:
    text = note(cell)
    for value, label in choices.items():
        if text == str(value) or (fold(text) == fold(str(label))):
            return value
        if isinstance(value, str) and fold(text).replace("cancelled", "canceled") == fold(value):
            return value
    raise ValueError(f"'{text[:100]}' is not one of {', '.join(map(str, choices))}.")


def truth(cell: Any) -> bool:
    text = note(cell)
    if text.lower() not in _TRUTH:
        raise ValueError(f"'{text[:100]}' is neither true nor false.")
    return _TRUTH[text.lower()]


def number(cell: Any, mark: str) -> Decimal:
    if isinstance(cell, str):
        value = parse_number(cell, mark)
    elif isinstance(cell, int | float | Decimal) and not isinstance(cell, bool):
        value = Decimal(str(cell))
    else:
        raise ValueError(f"'{show(cell)[:100]}' is not a number.")
    if not value.is_finite():
        raise ValueError(f"'{cell}' is not a finite number.")
    plausible_number(value)
    return value


def whole(cell: Any, mark: str) -> int:
    value = number(cell, mark)
    if value != int(value):
        raise ValueError(f"'{show(cell)}' is not a whole number.")
    if abs(value) >= 2**31:
        raise ValueError(f"'{show(cell)}' is beyond the limit of {2**31 - 1:,}.")
    return int(value)


def moment(cell: Any, order: str) -> date:
    if isinstance(cell, date):
        return cell
    if isinstance(cell, float) and math.isfinite(cell) and cell < 1e7:
        return dates.from_serial(cell)
    return dates.parse_moment(note(cell), order)


def day(cell: Any, order: str) -> date:
    value = moment(cell, order)
    if isinstance(value, datetime) and value.time() != time():
        raise ValueError(f"'{show(cell)}' has a time, but the column takes whole days.")
    return value.date() if isinstance(value, datetime) else value


def time_of_day(cell: Any) -> time:
    if isinstance(cell, time):
        return cell
    if isinstance(cell, float) and 0 <= cell <= 1:
        cell = timedelta(days=cell)
    if isinstance(cell, date):
        cell = _since_day_zero(cell)
    if isinstance(cell, timedelta) and timedelta() <= cell <= timedelta(days=1):
        return (dates.EXCEL_EPOCH + cell + _HALF_SECOND).time().replace(microsecond=0)
    text = note(cell)
    if re.fullmatch(r"0[.,]\d+", text):
        raise ValueError(f"'{text}' may be a time or a share of a day. Write it as 16:30.")
    if text.startswith("P"):
        return time_of_day(durations.parse_duration(text))
    return dates.parse_time(text)


def is_bare_number(cell: Any) -> bool:
    if isinstance(cell, str):
        return bool(re.fullmatch(r"[-+\u2212(]?[\d.,' ]+([eE][-+]?\d+)?[-)]?", cell))
    return isinstance(cell, int | float | Decimal)


def duration(cell: Any, mark: str, unit: str) -> timedelta:
    """`unit` is what a bare number counts."""
    if isinstance(cell, timedelta):
        return cell
    if isinstance(cell, time):
        return datetime.combine(dates.EXCEL_EPOCH, cell) - dates.EXCEL_EPOCH
    if isinstance(cell, date):
        return _since_day_zero(cell)
    if is_bare_number(cell):
        return durations.of(number(cell, mark), unit)
    return durations.parse_duration(note(cell))


def _since_day_zero(cell: date) -> timedelta:
    """A cell in a time format that holds 24 hours or more arrives as a date early in 1900."""
    value = cell if isinstance(cell, datetime) else datetime.combine(cell, time())
    if value.year > 1900 or value.tzinfo:
        raise ValueError(f"'{cell}' is a date, not a length of time.")
    # Excel counts a 29 February 1900 that never was.
    before_march = (value.year, value.month) < (1900, 3)
    return value - dates.EXCEL_EPOCH - timedelta(days=before_march)
