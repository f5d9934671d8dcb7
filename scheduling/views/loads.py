"""Operator load and machine load."""

from datetime import datetime, timedelta

from django.http import HttpRequest
from django.template.defaultfilters import date as format_date
from django.utils.timezone import localtime

from scheduling.api.queries import LoadQuery
from scheduling.reports.index import PlanIndex
from scheduling.reports.loads import KINDS, ResourceLoad, load_report, totals
from scheduling.reports.periods import Scale
from scheduling.reports.tasks import ResourceGroup
from scheduling.views.base import Context, asked, paged, plan_page

TITLES = {ResourceGroup.OPERATORS: "Operator load", ResourceGroup.MACHINES: "Machine load"}
LABELS = {Scale.SHIFT: ("D j", "H:i"), Scale.DAY: ("D", "j M"), Scale.WEEK: (r"\WW", "j M")}


@plan_page("plans/loads.html", "Load")
def loads(request: HttpRequest, index: PlanIndex, group: ResourceGroup) -> Context:
    query = asked(request, LoadQuery)
    report = load_report(index, group, **query)
    rows = report.resources
    if group == ResourceGroup.MACHINES:
        rows = sorted(rows, key=lambda row: -(row.total.utilisation or 0))
    charted = [row for row in rows if row.resource == request.GET.get("resource")]
    labels = [_label(cell.start, query["scale"]) for cell in rows[0].periods] if rows else []
    kinds = [kind for kind in KINDS if any(row.total.by_kind[kind] for row in rows)]

    today = index.problem.now.astimezone(index.zone).date()
    first, step = query["start"] or today, timedelta(days=query["days"] or query["scale"].days)
    return {
        "title": TITLES[group],
        "group": group,
        "query": query,
        "scales": list(Scale),
        "first": first,
        "earlier": max(today, first - step) if first > today else None,
        "later": first + step if first + step <= index.end.astimezone(index.zone).date() else None,
        "bottleneck": report.bottleneck,
        "bottleneck_load": totals(index).get(report.bottleneck or ""),
        "hours": sum(row.total.hours for row in rows),
        "kind_hours": [(kind, sum(row.total.by_kind[kind] for row in rows)) for kind in kinds],
        "capacity_hours": sum(row.total.capacity_hours for row in rows),
        "labels": labels,
        "page": paged(request, rows, 25),
        "charted": charted[0].resource if charted else None,
        "chart": _chart(charted or rows, labels, kinds),
    }


def _label(start: datetime, scale: Scale) -> list[str]:
    return [format_date(localtime(start), part) for part in LABELS[scale]]


def _chart(rows: list[ResourceLoad], labels: list[list[str]], kinds: list[str]) -> Context:
    columns = list(zip(*(row.periods for row in rows), strict=True))
    return {
        "labels": labels,
        "capacity": [sum(cell.capacity_hours for cell in column) for column in columns],
        "kinds": {
            k: [sum(cell.by_kind[k] for cell in column) for column in columns] for k in kinds
        },
    }
