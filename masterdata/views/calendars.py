"""A calendar's week, drawn."""

from datetime import date, datetime, time
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_safe

from masterdata.models import Calendar, Holiday, fields
from masterdata.plant import clock
from masterdata.plant.week import DAY, DayPart, day_of
from masterdata.tables.display import admin_url, show


@require_safe
def week(request: HttpRequest, pk: int) -> HttpResponse:
    calendar = get_object_or_404(Calendar.objects.prefetch_related("buckets", "holidays"), pk=pk)
    now = clock.now()
    assert now.tzinfo
    chosen = _day(request.GET.get("day", "")) or now.date()
    monday = chosen - DAY * chosen.weekday()
    days = [_row(day_of(calendar, monday + DAY * number, now.tzinfo)) for number in range(7)]
    context = {
        "title": calendar.name,
        "calendar": calendar,
        "calendars": Calendar.objects.all(),
        "days": days,
        "today": now.date(),
        "monday": monday,
        "previous": (monday - DAY * 7).isoformat(),
        "next": (monday + DAY * 7).isoformat(),
        "hours": sum(day["hours"] for day in days),
        "axis": [(f"{hour:02}:00", f"{hour / 24:.3%}") for hour in range(0, 24, 2)],
    }
    return render(request, "masterdata/week.html", context)


def _day(text: str) -> date | None:
    try:
        day = date.fromisoformat(text)
    except ValueError:
        return None
    return day if day.year in fields.YEARS else None


def _row(stretches: list[DayPart]) -> dict[str, Any]:
    seconds = sum(each.end.timestamp() - each.start.timestamp() for each in stretches if each.value)
    return {
        "date": stretches[0].start.date(),
        "hours": seconds / 3600,
        "bars": [_bar(each) for each in stretches if each.value or each.cause],
    }


def _bar(stretch: DayPart) -> dict[str, Any]:
    start, end, value, cause = stretch
    midnight = datetime.combine(start, time(), start.tzinfo)
    label = f"{start:%H:%M}\N{EN DASH}{end:%H:%M}".replace("\N{EN DASH}00:00", "\N{EN DASH}24:00")
    if isinstance(cause, Holiday):
        label = cause.description or "Holiday"
    elif value != 1:
        label += f": {show(value) if value else 'closed'}"
    return {
        "x": f"{(start - midnight) / DAY:.3%}",
        "width": f"{(end - start) / DAY:.3%}",
        "label": label,
        "open": bool(value),
        "url": cause and admin_url(type(cause), "change", cause.pk),
    }
