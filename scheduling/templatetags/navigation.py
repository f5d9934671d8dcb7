"""The one sidebar, shown beside our own pages and beside the admin's."""

from typing import Any, NamedTuple

from django import template
from django.http import HttpRequest
from django.urls import reverse

register = template.Library()


class MenuLink(NamedTuple):
    label: str
    icon: str
    """A Material Symbols name."""
    route: str
    permission: str | None = None
    of_plan: bool = False
    """Whether it stays with the plan that the planner has picked."""


SECTIONS: dict[str, list[MenuLink]] = {
    "Plan": [
        MenuLink("Dashboard", "space_dashboard", "dashboard", of_plan=True),
        MenuLink("Gantt chart", "view_timeline", "gantt", of_plan=True),
        MenuLink("Operator load", "groups", "operator-load", of_plan=True),
        MenuLink("Machine load", "precision_manufacturing", "machine-load", of_plan=True),
        MenuLink("Orders", "receipt_long", "orders", of_plan=True),
        MenuLink("Materials", "inventory_2", "stock", of_plan=True),
        MenuLink("Problems", "report", "problems", of_plan=True),
        MenuLink("Dispatch lists", "print", "dispatch", of_plan=True),
    ],
    "Planning": [
        MenuLink("Runs", "play_circle", "runs"),
        MenuLink("Lot sizing", "calendar_view_week", "lot-plans"),
        MenuLink("What-if", "science", "what-if"),
        MenuLink("Compare plans", "compare_arrows", "compare", of_plan=True),
        MenuLink("Promise a date", "event_available", "promise", of_plan=True),
        MenuLink("Roll forward", "update", "roll-forward"),
    ],
    "Data": [
        MenuLink("Import", "upload", "import"),
        MenuLink("Data check", "fact_check", "data-check"),
        MenuLink("Sales orders", "shopping_cart", "admin:masterdata_salesorder_changelist"),
        MenuLink("Running now", "autorenew", "running-board"),
        MenuLink("Items and machines", "checklist", "machine-abilities"),
        MenuLink("Changeover grid", "grid_on", "changeover-grid"),
        MenuLink("All tables", "table", "admin:index"),
        MenuLink("Users", "manage_accounts", "admin:auth_user_changelist", "auth.view_user"),
        MenuLink("Parameters", "tune", "parameters"),
    ],
}


@register.inclusion_tag("partials/sidebar.html", takes_context=True)
def sidebar(context: template.Context, request: HttpRequest) -> dict[str, Any]:
    sections = {
        title: [
            (link, reverse(link.route))
            for link in links
            if link.permission is None or request.user.has_perm(link.permission)
        ]
        for title, links in SECTIONS.items()
    }
    urls = [url for links in sections.values() for _, url in links]
    current = max(
        (url for url in urls if request.path.startswith(url) and url != "/"),
        key=len,
        default=request.path,
    )
    return {
        "sections": sections,
        "current": current,
        "request": request,
        "kept_plan": context.get("kept_plan"),
    }
