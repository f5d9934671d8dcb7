"""Stored values as a planner reads them, and where each record is edited."""

from datetime import datetime, time, timedelta
from decimal import Decimal

from django.db.models import Model
from django.urls import reverse
from django.utils import timezone

_UNITS = (("d", timedelta(days=1)), ("h", timedelta(hours=1)), ("min", timedelta(minutes=1)))


def show(value: object) -> str:
    match value:
        case None:
            return ""
        case bool():
            return "yes" if value else "no"
        case datetime():
            return f"{timezone.localtime(value):%Y-%m-%d %H:%M:%S}".removesuffix(":00")
        case time():
            return f"{value:%H:%M:%S}".removesuffix(":00")
        case timedelta():
            return _spelled(value)
        case float() | Decimal():
            return f"{Decimal(str(value)).normalize():zf}"
        case _:
            return str(value)


def _spelled(duration: timedelta) -> str:
    rest, parts = abs(duration), []
    for unit, length in _UNITS:
        amount, rest = divmod(rest, length)
        if amount:
            parts.append(f"{amount} {unit}")
    if rest:
        parts.append(f"{show(rest.total_seconds())} s")
    return ("-" if duration.days < 0 else "") + (" ".join(parts) or "0")


def admin_url(model: type[Model], page: str = "changelist", *arguments: object) -> str:
    return reverse(f"admin:masterdata_{model._meta.model_name}_{page}", args=arguments)
