"""Kinds of column, each with the limits that hold wherever its value comes from."""

import math
import re
import unicodedata
from datetime import datetime, timedelta
from decimal import Context, Decimal
from typing import TYPE_CHECKING, Any

from django.core.exceptions import ValidationError
from django.db import models

NAME_LENGTH = 300
LARGEST_NUMBER = 10**12
LONGEST_DURATION = timedelta(days=36_500)
YEARS = range(1900, 2201)
DECIMAL_PLACES = 12
# SQLite keeps fifteen digits of a decimal. Rounding to them first makes every database agree.
STORED_DIGITS = Context(prec=15)
DEEPEST_NESTING = 50
_INVISIBLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u200b\ud800-\udfff\ufeff\ufffe\uffff]")
_FIXED_SPACE = re.compile("[\xa0\u2007\u202f]")

if TYPE_CHECKING:
    _Decimal = models.DecimalField[Any, Any]
    _Float = models.FloatField[Any, Any]
    _Duration = models.DurationField[Any, Any]
    _DateTime = models.DateTimeField[Any, Any]
else:
    _Decimal, _Float = models.DecimalField, models.FloatField
    _Duration, _DateTime = models.DurationField, models.DateTimeField


def plausible_number(value: float | Decimal) -> None:
    if not math.isfinite(value) or not -LARGEST_NUMBER < value < LARGEST_NUMBER:
        raise ValidationError(f"Enter a finite number below the limit of {LARGEST_NUMBER:,}.")


def plausible_duration(value: timedelta) -> None:
    if abs(value) > LONGEST_DURATION:
        raise ValidationError("Enter a duration within the limit of 100 years.")


def plausible_moment(value: datetime) -> None:
    if value.year not in YEARS:
        raise ValidationError(f"Enter a date in the years {YEARS[0]} to {YEARS[-1]}.")


def not_negative(value: float | Decimal | timedelta) -> None:
    if (value.total_seconds() if isinstance(value, timedelta) else value) < 0:
        raise ValidationError("This cannot be negative.")


def positive(value: float | Decimal) -> None:
    if value <= 0:
        raise ValidationError("This must be above 0.")


def plain_text(text: str) -> str:
    """The text as it is stored, so that names which look the same are the same."""
    if text.isascii() and text.isprintable():
        return text.strip()
    visible = _FIXED_SPACE.sub(" ", _INVISIBLE.sub("", text))
    # Composing also replaces signs such as the ohm, so it is kept for separate accents.
    separate = any(map(unicodedata.combining, visible))
    return (unicodedata.normalize("NFC", visible) if separate else visible).strip()


def plain(quantity: Decimal) -> Decimal:
    """The quantity as it is stored, with neither trailing zeros nor an exponent."""
    rounded = STORED_DIGITS.plus(round(quantity, DECIMAL_PLACES)).normalize()
    return rounded.quantize(Decimal(1)) if rounded == rounded.to_integral() else rounded


class QuantityField(_Decimal):
    """An exact decimal."""

    default_validators = [plausible_number]

    def __init__(self, *args: Any, **options: Any) -> None:
        options.update(max_digits=24, decimal_places=DECIMAL_PLACES)
        super().__init__(*args, **options)

    def from_db_value(self, value: Decimal | None, *_: object) -> Decimal | None:
        return None if value is None else plain(value)


class NumberField(_Float):
    default_validators = [plausible_number]


class SpanField(_Duration):
    default_validators = [plausible_duration]


class MomentField(_DateTime):
    default_validators = [plausible_moment]


def span(label: str | None, help_text: str, default: timedelta = timedelta()) -> SpanField:
    return SpanField(label, default=default, validators=[not_negative], help_text=help_text)


def optional_span(label: str | None, help_text: str) -> SpanField:
    return SpanField(label, null=True, blank=True, validators=[not_negative], help_text=help_text)


def optional_quantity(label: str | None, help_text: str) -> QuantityField:
    return QuantityField(
        label, null=True, blank=True, validators=[not_negative], help_text=help_text
    )


def optional_moment(label: str | None, help_text: str) -> MomentField:
    return MomentField(label, null=True, blank=True, help_text=help_text)


def money(help_text: str, label: str | None = None) -> NumberField:
    return NumberField(label, default=0.0, validators=[not_negative], help_text=help_text)


def text(label: str | None, help_text: str) -> "models.CharField[str, str]":
    return models.CharField(label, max_length=NAME_LENGTH, blank=True, help_text=help_text)


def rank(help_text: str, default: int = 1) -> "models.IntegerField[int, int]":
    return models.IntegerField(default=default, validators=[not_negative], help_text=help_text)


def part_of(table: str, related_name: str, help_text: str, label: str | None = None) -> Any:
    """A required reference: the row is removed with the record that it names."""
    return models.ForeignKey(
        table, models.CASCADE, related_name=related_name, verbose_name=label, help_text=help_text
    )


def optional_link(
    table: str,
    related_name: str,
    help_text: str,
    label: str | None = None,
    on_delete: Any = models.RESTRICT,
) -> Any:
    """An optional reference. By default it keeps the record that it names from being removed."""
    return models.ForeignKey(
        table,
        on_delete,
        null=True,
        blank=True,
        related_name=related_name,
        verbose_name=label,
        help_text=help_text,
    )
