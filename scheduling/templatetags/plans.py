"""Links between the pages of one plan, and the marks that those pages share."""

from datetime import datetime
from typing import Any

from django import template
from django.template.defaultfilters import date
from django.urls import reverse
from django.utils.html import format_html
from django.utils.safestring import SafeString

from scheduling.templatetags.interface import NO_VALUE

register = template.Library()

TONES = {
    "error": ("late", "conflict", "clash", "shortage", "failed", "infeasible"),
    "warning": ("unplanned", "safety_stock"),
    "success": ("on_time", "finished", "optimal"),
    "info": ("running", "queued"),
}
_TONE_OF = {state: tone for tone, states in TONES.items() for state in states}
HEAT_STEPS = (0.0, 0.25, 0.5, 0.75, 0.9, 1.001)


@register.simple_tag(takes_context=True)
def plan_url(context: template.Context, route: str, **query: Any) -> str:
    """A page about the plan that is shown."""
    given = {
        name: value.isoformat() if isinstance(value, datetime) else value
        for name, value in {"plan": context["stored"].pk, **query}.items()
        if value is not None and value != "" and value is not False
    }
    return reverse(route, query=given)


@register.simple_tag(takes_context=True)
def sort_header(context: template.Context, column: str, label: str, css: str = "") -> SafeString:
    query = context["request"].GET.copy()
    order = {column: "ascending", f"-{column}": "descending"}.get(query.get("sort"), "none")
    query["sort"] = f"-{column}" if order == "ascending" else column
    query.pop("page", None)
    return format_html(
        '<th class="{}" aria-sort="{}"><a href="?{}">{}</a></th>',
        *(css, order, query.urlencode(), label),
    )


@register.filter(expects_localtime=True)
def moment(value: datetime | None) -> str:
    return date(value, "j M Y H:i").replace(" ", "\N{NO-BREAK SPACE}") if value else NO_VALUE


@register.filter(expects_localtime=True)
def field_moment(value: datetime | None) -> str:
    """A moment as a datetime-local field takes it."""
    return date(value, r"Y-m-d\TH:i") if value else ""


@register.filter
def words(state: str) -> str:
    return state.replace("_", " ").capitalize()


@register.filter
def badge(state: str | None) -> str:
    if not state:
        return NO_VALUE
    return format_html('<span class="badge {}">{}</span>', _TONE_OF.get(state, ""), words(state))


@register.filter
def heat(value: float | None, full: float = 1.0) -> int:
    """The step of the heat map's scale, from 0 for nothing to 6 for more than full."""
    return sum(value > step * full for step in HEAT_STEPS) if value else 0
