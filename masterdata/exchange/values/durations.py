"""Durations as people type them: 1:30, 168:00:00, 30 d, 2h 15min, 1,5 hours and PT90M."""

import re
import unicodedata
from datetime import timedelta
from decimal import Decimal

from masterdata.exchange.values.numbers import readings

SECONDS = {"seconds": 1, "minutes": 60, "hours": 3600, "days": 86_400, "weeks": 604_800}
_WORDS = {
    "seconds": "s sec secs second seconds secondi sek",
    "minutes": "m min mins minute minutes minuti minuten",
    "hours": "h hr hrs hour hours ora ore std stunden heures horas",
    "days": "d day days gg giorno giorni tag tage jour jours",
    "weeks": "w wk week weeks",
}
UNITS = {word: unit for unit, words in _WORDS.items() for word in words.split()}

_AMOUNT = r"\d+(?:[.,]\d+)?"
_ISO = re.compile(
    rf"p(?=.*\d)(?:(\d+)y)?(?:(\d+)m)?(?:(\d+)w)?(?:({_AMOUNT})d)?"
    rf"(?:t(?:({_AMOUNT})h)?(?:({_AMOUNT})m)?(?:({_AMOUNT})s)?)?"
)
_ISO_SECONDS = (365 * 86_400, 30 * 86_400, 604_800, 86_400, 3600, 60, 1)
_CLOCK = re.compile(r"(?:^(\d+) )?(\d+):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?(?: ?h)?$")
_TERM = re.compile(rf"({_AMOUNT}) ?([a-z]+)[., ]*(?:and |\+ ?)?")
_HOURS_AND_MINUTES = re.compile(r"^(\d+) ?h ?([0-5]\d)$")


def parse_duration(text: str) -> timedelta:
    """A bare number is seconds."""
    spelled = " ".join(unicodedata.normalize("NFKC", text).lower().split())
    sign = -1 if spelled.startswith(("-", "\N{MINUS SIGN}")) else 1
    seconds = _seconds(spelled[sign < 0 :].lstrip()) if len(spelled) < 100 else None
    if seconds is None:
        raise ValueError(f"'{text[:100]}' is not a duration. Write it as 1:30:00, 90 min or 2 d.")
    return of(sign * seconds, "seconds")


def of(amount: Decimal, unit: str) -> timedelta:
    seconds = amount * SECONDS[unit]
    if abs(seconds) > 10**11:
        raise ValueError("Enter a duration within the limit of 100 years.")
    # A fraction of a day never comes out even, and a stray microsecond would cost a grid step.
    precision = 3 if unit == "days" else 6
    return timedelta(microseconds=int(round(seconds, precision).scaleb(6)))


def format_duration(duration: timedelta) -> str:
    size = abs(duration)
    clock = f"{size.seconds // 3600:02}:{size.seconds // 60 % 60:02}:{_second_of(size, 2)}"
    days = f"{size.days} d" if size.days else ""
    text = days if days and not size % timedelta(days=1) else f"{days} {clock}".strip()
    return text if size == duration else f"-{text}"


def format_iso(duration: timedelta) -> str:
    size = abs(duration)
    parts = ((size.seconds // 3600, "H"), (size.seconds // 60 % 60, "M"), (_second_of(size), "S"))
    clock = "".join(f"{amount}{unit}" for amount, unit in parts if float(amount))
    text = (f"{size.days}D" if size.days else "") + (f"T{clock}" if clock else "")
    return ("P" if size == duration else "-P") + (text or "T0S")


def _second_of(size: timedelta, width: int = 1) -> str:
    return f"{size.seconds % 60:0{width}}.{size.microseconds:06}".rstrip("0").rstrip(".")


def _seconds(spelled: str) -> Decimal | None:
    if re.fullmatch(_AMOUNT, spelled):
        return _amount(spelled)
    if iso := _ISO.fullmatch(spelled):
        return _sum(iso.groups(), _ISO_SECONDS)
    total = Decimal(0)
    rest = _HOURS_AND_MINUTES.sub(r"\1:\2", spelled)
    if clock := _CLOCK.search(rest):
        total, rest = _sum(clock.groups(), (86_400, 3600, 60, 1)), rest[: clock.start()]
    terms = _TERM.findall(rest)
    if not spelled or _TERM.sub("", rest) or any(word not in UNITS for _, word in terms):
        return None
    return total + sum(_amount(amount) * SECONDS[UNITS[word]] for amount, word in terms)


def _sum(amounts: tuple[str | None, ...], seconds: tuple[int, ...]) -> Decimal:
    pairs = zip(amounts, seconds, strict=True)
    return sum((Decimal(a.replace(",", ".")) * each for a, each in pairs if a), Decimal(0))


def _amount(text: str) -> Decimal:
    if "," in text and len(readings(text)) > 1:
        raise ValueError(f"The comma in '{text}' may mark decimals or thousands. Use a point.")
    return Decimal(text.replace(",", "."))
