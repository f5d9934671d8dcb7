"""Asking what would happen: what-if runs, comparing two plans and promising a date."""

import calendar

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from masterdata.models import Calendar, Item, Resource
from scheduling import runs
from scheduling.api.queries import PromiseQuery
from scheduling.engine.errors import InputError
from scheduling.models import Run, StoredPlan
from scheduling.plans import planning
from scheduling.reports.compare import compare
from scheduling.reports.index import PlanIndex, natural
from scheduling.reports.quoting import quote
from scheduling.reports.reading import index_of
from scheduling.views.base import (
    Context,
    asked,
    newest_versions,
    paged,
    plan_context,
    plan_named,
    plan_page,
)

SUGGESTIONS = 2000
"""The most names that a field offers while one types. Any other name can still be typed."""


def what_if(request: HttpRequest) -> HttpResponse:
    """Its script sends the changes to the API, which checks them and queues the run."""
    base = StoredPlan.objects.current()
    parameters = dict(base.run.parameters) if base else {}
    if base and not planning.is_out_of_date(base):
        # From the same moment as its base, the what-if differs only by the changes.
        parameters["currentdate"] = base.now.isoformat()
    resources = sorted(Resource.objects.values_list("name", "crew"), key=lambda r: natural(r[0]))
    past = Run.objects.filter(is_what_if=True).prefetch_related("plans")
    context = {
        "title": "What-if",
        "base": base,
        "request_body": {"base_plan": base.pk if base else None, "parameters": parameters},
        "crews": [name for name, crew in resources if crew],
        "machines": [name for name, crew in resources if not crew],
        "calendars": Calendar.objects.values_list("name", flat=True),
        "items": Item.objects.values_list("name", flat=True)[:SUGGESTIONS],
        "weekdays": list(calendar.day_abbr),
        "page": paged(request, past, 20),
        "no_worker": not runs.workers_alive(),
    }
    return render(request, "plans/what_if.html", context)


def compare_plans(request: HttpRequest) -> HttpResponse:
    context = plan_context(request, "Compare plans")
    stored = context["stored"]
    if stored is None:
        return render(request, "plans/none.html", context)
    plans = list(newest_versions().complete()[:100])
    usual = [stored.parent, stored.run.base_plan, StoredPlan.objects.published(), *plans]
    base = plan_named(request, "base") or next((p for p in usual if p and p != stored), None)
    if base:
        comparison = compare(index_of(base), index_of(stored))
        context |= {
            "base": base,
            "plans": list(dict.fromkeys([*plans, base, stored])),
            "figures": comparison.figures,
            "page": paged(request, comparison.orders),
        }
    return render(request, "plans/compare.html", context)


@plan_page("plans/promise.html", "Promise a date")
def promise(request: HttpRequest, index: PlanIndex) -> Context:
    # What has been ordered before is what is most likely to be asked for.
    items = [order.item for order in index.problem.orders]
    items += [item.name for item in index.problem.items]
    context: Context = {
        "items": list(dict.fromkeys(items))[:SUGGESTIONS],
        "locations": [location.name for location in index.problem.locations],
    }
    if request.GET.get("item") and (query := asked(request, PromiseQuery)):
        try:
            answer = quote(index, **query)
            context |= {"quote": answer, "page": paged(request, answer.tasks)}
        except InputError as error:
            messages.error(request, str(error))
    return context
