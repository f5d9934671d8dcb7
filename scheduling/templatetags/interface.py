"""Small pieces of markup and number formats that every page shares."""

from decimal import Decimal

from django import template
from django.utils.html import format_html
from django.utils.safestring import SafeString

register = template.Library()

NO_VALUE = "\N{EN DASH}"


@register.simple_tag
def icon(name: str) -> SafeString:
    return format_html('<span class="icon" aria-hidden="true">{}</span>', name)


@register.filter
def number(value: float | Decimal | str | None, places: int = 2) -> str:
    """A number with thousands separators and without trailing zeros."""
    if value is None or isinstance(value, str):
        return NO_VALUE
    text = f"{value:z,.{places}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


@register.filter
def signed(value: float | None, places: int = 1) -> str:
    text = number(value, places)
    return f"+{text}" if value and value > 0 and text != "0" else text


@register.filter
def hours(value: float | str | None) -> str:
    if value is None or isinstance(value, str):
        return NO_VALUE
    return f"{number(value, 0 if abs(value) >= 100 else 1)}\N{NO-BREAK SPACE}h"


@register.filter
def percent(share: float | str | None) -> str:
    return NO_VALUE if share is None or isinstance(share, str) else f"{share:.0%}"
