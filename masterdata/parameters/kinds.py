"""The kinds of value that a parameter takes, and how each is read from text."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from functools import cache
from typing import Any
from zoneinfo import available_timezones

_DAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_SECONDS_PER_DAY = 86_400


@dataclass(frozen=True)
class Kind:
    expects: str
    parse: Callable[[str], Any]
    """Raises ValueError or KeyError on text that is not what it expects."""
    choices: tuple[str, ...] = ()


def one_of(*choices: str) -> Kind:
    lookup = {choice: choice for choice in choices}
    return Kind("one of " + ", ".join(choices), lambda text: lookup[text.lower()], choices)


def number(least: float, most: float, convert: Callable[[float], Any] = float) -> Kind:
    def parse(text: str) -> Any:
        value = float(text)
        if not math.isfinite(value) or not least <= value <= most:
            raise ValueError(text)
        if convert is int and not value.is_integer():
            raise ValueError(text)
        return convert(value)

    noun = "a whole number" if convert is int else "a number"
    return Kind(f"{noun} from {least:,} to {most:,}", parse)


def _grid(text: str) -> int:
    units = int(number(24, _SECONDS_PER_DAY, int).parse(text))
    if _SECONDS_PER_DAY % units:
        raise ValueError(text)
    return units


def _moment(text: str) -> datetime | str:
    if text.lower() in ("now", "today"):
        return text.lower()
    moment = datetime.fromisoformat(text)
    if not 1971 <= moment.year <= 2150:
        raise ValueError(text)
    return moment


@cache
def _zones() -> dict[str, str]:
    return {zone.lower(): zone for zone in available_timezones() | {"UTC"}}


def _time_of_day(text: str) -> timedelta:
    clock = text if ":" in text else f"{text}:00"
    if clock in ("24:00", "24:00:00"):
        return timedelta(days=1)
    parsed = time.fromisoformat(clock if clock.index(":") == 2 else f"0{clock}")
    return timedelta(hours=parsed.hour, minutes=parsed.minute, seconds=parsed.second)


def _weekdays(text: str) -> tuple[int, ...]:
    days: set[int] = set()
    for part in re.split(r"[,;\s]+", text.lower()):
        ends = [_DAYS.index(day[:3]) for day in part.split("-", 1)]
        days.update((ends[0] + step) % 7 for step in range((ends[-1] - ends[0]) % 7 + 1))
    return tuple(sorted(days))


_TRUTH = dict.fromkeys(("true", "yes", "on", "1"), True)
_TRUTH |= dict.fromkeys(("false", "no", "off", "0"), False)

SWITCH = Kind("true or false", lambda text: _TRUTH[text.lower()], ("true", "false"))
AMOUNT = number(0, 1_000_000_000)
HOURS = number(0, 10_000, lambda hours: timedelta(hours=hours))
DAYS = number(0, 36_500, lambda days: timedelta(days=days))
TIME_OF_DAY = Kind("a time of day, such as 08:00", _time_of_day)
MOMENT = Kind("now, today or a moment such as 2026-01-05 08:00", _moment)
ZONE = Kind("a time zone, such as Europe/Rome", lambda text: _zones()[text.lower()])
GRID = Kind("at least 24 and divide a day into whole seconds, as 24, 96 and 1440 do", _grid)
WEEKDAYS = Kind("weekdays, such as mon-fri or mon,wed,sat", _weekdays)
