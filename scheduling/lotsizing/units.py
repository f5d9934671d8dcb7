"""From the tables' floats and durations to the exact figures that lot sizing counts in."""

from datetime import timedelta
from decimal import Decimal
from fractions import Fraction

MINUTE = timedelta(minutes=1)
MICROSECOND = timedelta(microseconds=1)


def exact(amount: float) -> Decimal:
    """The number as it was typed, without binary noise."""
    return Decimal(f"{amount:.12g}")


def whole_minutes(span: timedelta) -> int:
    return -(-span // MINUTE)


def exact_minutes(span: timedelta) -> Fraction:
    """What a stored duration stands for: a simple fraction of a second, or so many an hour.

    140 an hour is stored as 25.714286 seconds each. Taken literally, that would make a full day
    one minute too long.
    """
    stored = Fraction(span // MICROSECOND, 10**6)
    simpler = [stored.limit_denominator(10**digits) for digits in range(3)]
    if 0 < stored <= 3600:
        simpler.append(Fraction(3600, round(3600 / stored)))
    close = (each for each in simpler if each and abs(each - stored) < Fraction(1, 10**6))
    return next(close, stored) / 60
