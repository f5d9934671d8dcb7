"""The tables and their values, for templates."""

from typing import Any

from django import template
from django.urls import reverse

from masterdata.models import Parameter
from masterdata.tables import TABLES
from masterdata.tables.display import admin_url, show

register = template.Library()
register.filter("show", show)

_FIRST_GROUPS = ("Sales", "Materials", "Manufacturing", "Capacity", "Calendars", "Open orders")


@register.simple_tag
def table_groups() -> dict[str, list[dict[str, Any]]]:
    groups: dict[str, list[dict[str, Any]]] = {group: [] for group in _FIRST_GROUPS}
    for table in TABLES:
        url = reverse("parameters") if table.model is Parameter else admin_url(table.model)
        groups.setdefault(table.group, []).append(
            {"table": table, "url": url, "rows": table.model.objects.count()}
        )
    return groups
