"""The one sidebar, shown beside our own pages and beside the admin's."""

from typing import Any, NamedTuple

from django import template
from django.http import HttpRequest
from django.urls import reverse

register = template.Library()


class Link(NamedTuple):
    label: str
    icon: str
    """A Material Symbols name."""
    route: str
    permission: str | None = None


SECTIONS: dict[str, list[Link]] = {
    "Plan": [],
    "Planning": [],
    "Data": [
        Link("Import", "upload", "import"),
        Link("Data check", "fact_check", "data-check"),
        Link("Sales orders", "receipt_long", "admin:masterdata_salesorder_changelist"),
        Link("Running now", "precision_manufacturing", "running-board"),
        Link("Items and machines", "grid_on", "machine-abilities"),
        Link("All tables", "table", "admin:index"),
        Link("Parameters", "tune", "parameters"),
    ],
}


@register.inclusion_tag("partials/sidebar.html")
def sidebar(request: HttpRequest) -> dict[str, Any]:
    sections = {
        title: [
            (link, reverse(link.route))
            for link in links
            if link.permission is None or request.user.has_perm(link.permission)
        ]
        for title, links in SECTIONS.items()
    }
    urls = [url for links in sections.values() for _, url in links]
    current = max((url for url in urls if request.path.startswith(url)), key=len, default=None)
    return {"sections": sections, "current": current, "request": request}
