"""The moment that a plan starts from."""

from datetime import UTC, datetime, time
from zoneinfo import ZoneInfo

from django.utils import timezone

from masterdata.models import Parameter
from masterdata.parameters import resolve


def start_of_plan(currentdate: datetime | str, zone: ZoneInfo) -> datetime:
    if isinstance(currentdate, datetime):
        return currentdate.replace(tzinfo=currentdate.tzinfo or zone).astimezone(UTC)
    moment = timezone.now().replace(microsecond=0)
    if currentdate == "today":
        return datetime.combine(moment.astimezone(zone), time(), zone).astimezone(UTC)
    return moment


def now() -> datetime:
    """The plan's start by the stored parameters, on the plant's clock."""
    values = resolve(Parameter.stored())
    zone = ZoneInfo(values["timezone"])
    return start_of_plan(values["currentdate"], zone).astimezone(zone)
