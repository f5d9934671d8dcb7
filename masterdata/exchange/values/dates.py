"""Dates and times of day as offices write them."""

import re
import unicodedata
from contextlib import suppress
from datetime import date, datetime, time, timedelta

ORDERS = ("day", "month")
EXCEL_EPOCH = datetime.fromisoformat("1899-12-30")
SINCE_EVER = date(1971, 1, 1)
FOR_EVER = date(2030, 12, 31)
"""This and `SINCE_EVER` are how frePPLe writes that a period has no bound."""
_SERIALS = (20_000, 110_000)

_MONTHS = (
    "january gennaio januar janvier enero",
    "february febbraio februar février febrero",
    "march marzo märz mars",
    "april aprile avril abril",
    "may maggio mai mayo",
    "june giugno juni juin junio",
    "july luglio juli juillet julio",
    "august agosto août",
    "september settembre septembre septiembre",
    "october ottobre oktober octobre octubre",
    "november novembre noviembre",
    "december dicembre dezember décembre diciembre",
)
_CLOCK = re.compile(
    r"(?P<hour>\d\d?)(?:[:.](?P<minute>\d\d)(?:[:.](?P<second>\d\d)(?P<fraction>[.,]\d+)?)?)?"
    r" ?(?P<half>[ap]m)? ?(?P<offset>z|utc|[+-]\d\d(?::?\d\d)?)?"
)
_DAY = re.compile(
    r"(\d{1,4}|[^\W\d_]{3,10})[-/. ]{1,2}(\d\d?|[^\W\d_]{3,10})[-/., ]{1,2}(\d{1,4})(?:[t, ]+(.+))?"
)
_SERIAL = re.compile(r"\d{5,6}(?:[.,]\d+)?")


def parse_moment(text: str, order: str = "day") -> date:
    """A `datetime` or, where the text has no time, a `date`. `order` says what comes first."""
    spelled = " ".join(unicodedata.normalize("NFKC", text[:100]).lower().split())
    with suppress(ValueError, OverflowError):
        if _SERIAL.fullmatch(spelled):
            return from_serial(float(spelled.replace(",", ".")))
        if re.fullmatch(r"\d{8}(t\d{4}.*)?", spelled):
            return (datetime if "t" in spelled else date).fromisoformat(spelled.upper())
        if found := _DAY.fullmatch(spelled):
            day = _day(found[1], found[2], found[3], order)
            return _at(day, found[4]) if found[4] else day
    raise ValueError(f"'{text[:100]}' is not a date. Write it as 2026-01-31 or 2026-01-31 16:00.")


def readings(text: str) -> dict[str, date]:
    """Its value under each order of day and month that it can have."""
    found = {}
    for order in ORDERS:
        with suppress(ValueError):
            found[order] = parse_moment(text, order)
    return found


def from_serial(days: float) -> date:
    """A date that a spreadsheet shows as its number of days."""
    if not _SERIALS[0] <= days <= _SERIALS[1]:
        raise ValueError(f"The number {days:g} is not a date.")
    moment = EXCEL_EPOCH + timedelta(seconds=round(days * 86_400))
    return moment.date() if days == int(days) else moment


def parse_time(text: str) -> time:
    """24:00 is midnight."""
    try:
        return _at(EXCEL_EPOCH.date(), text.lower()).time()
    except ValueError:
        raise ValueError(f"'{text[:100]}' is not a time of day. Write it as 16:30.") from None


def _day(first: str, second: str, third: str, order: str) -> date:
    if first.isdigit() and len(first) == 4:
        return date(int(first), _month(second), int(third))
    if len(third) not in (2, 4):
        raise ValueError(third)
    year = int(third) if len(third) == 4 else 1970 + (int(third) - 70) % 100
    if first.isalpha() or (order == "month" and second.isdigit()):
        return date(year, _month(first), int(second))
    return date(year, _month(second), int(first))


def _month(word: str) -> int:
    if word.isdigit():
        return int(word)
    (month,) = (number for number, names in enumerate(_MONTHS, 1) if f" {word}" in f" {names}")
    return month


def _at(day: date, clock: str) -> datetime:
    found = _CLOCK.fullmatch(clock)
    if not found:
        raise ValueError(clock)
    hour = int(found["hour"])
    if found["half"] and hour <= 12:
        hour = hour % 12 + (12 if found["half"] == "pm" else 0)
    rest = f":{found['minute'] or '00'}:{found['second'] or '00'}{found['fraction'] or ''}"
    offset = (found["offset"] or "").replace("utc", "z").upper()
    if hour == 24 and rest == ":00:00":
        return datetime.fromisoformat(f"{day}T00{rest}{offset}") + timedelta(days=1)
    return datetime.fromisoformat(f"{day}T{hour:02}{rest}{offset}")
