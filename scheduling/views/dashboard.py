"""The first page: how the plan stands, what needs attention and what is running."""

from collections import Counter

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from masterdata.datacheck import check_data
from masterdata.models import SalesOrder
from scheduling import runs
from scheduling.models import Run, StoredPlan
from scheduling.plans import planning
from scheduling.reports.index import PlanIndex
from scheduling.reports.loads import busiest
from scheduling.reports.orders import OrderState, order_lines
from scheduling.reports.problems import find_problems
from scheduling.reports.reading import index_of
from scheduling.views.base import Context, plan_context

ROWS = 7


def dashboard(request: HttpRequest) -> HttpResponse:
    runs.sweep()
    scheduling_runs = Run.objects.filter(kind=Run.Kind.SCHEDULE)
    published = StoredPlan.objects.published()
    context = plan_context(request, "Dashboard")
    context |= {
        "active_run": scheduling_runs.filter(status__in=Run.ACTIVE).last(),
        "last_run": scheduling_runs.first(),
        "no_worker": not runs.workers_alive(),
        "published": published,
        "published_out_of_date": published and planning.is_out_of_date(published),
    }
    is_polled = context["active_run"] or context["no_worker"]
    if context.get("out_of_date", True) and not is_polled:
        context["data_errors"] = sum(each.severity == "error" for each in check_data())
    if context["stored"]:
        context |= _overview(index_of(context["stored"]))
    else:
        context["has_orders"] = SalesOrder.objects.exists()
    return render(request, "plans/dashboard.html", context)


def _overview(index: PlanIndex) -> Context:
    lines = list(order_lines(index).values())
    troubled = [line for line in lines if line.state != OrderState.ON_TIME]
    troubled.sort(key=lambda line: (line.state == OrderState.LATE, -line.hours_late))
    deliveries = sorted((line.planned, line.name) for line in lines if line.planned)
    return {
        "summary": index.plan.summary,
        "end": index.end,
        "order_count": len(lines),
        "on_time": len(lines) - len(troubled),
        "on_time_share": 1 - len(troubled) / len(lines) if lines else None,
        "troubled": troubled[:ROWS],
        "next_deliveries": [order_lines(index)[name] for _, name in deliveries[:ROWS]],
        "busiest": list(busiest(index, index.resources).items())[:ROWS],
        "operators": index.operators,
        "problem_counts": list(Counter(each.kind for each in find_problems(index)).items()),
    }
