"""The plan's tasks: as a Gantt chart, as a table and as dispatch lists."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from scheduling.api.queries import DispatchQuery, TaskQuery
from scheduling.reports.dispatch import dispatch_lists
from scheduling.reports.index import PlanIndex
from scheduling.reports.tasks import TaskFilter, task_line
from scheduling.views.base import Context, asked, paged, plan_context, plan_page


def gantt(request: HttpRequest) -> HttpResponse:
    """The Gantt page's frame. The chart's script reads the plan from the API."""
    context = plan_context(request, "Gantt chart")
    return render(request, "plans/gantt.html" if context["stored"] else "plans/none.html", context)


@plan_page("plans/tasks.html", "Tasks")
def tasks(request: HttpRequest, index: PlanIndex) -> Context:
    query = asked(request, TaskQuery)
    page = paged(request, TaskFilter(**query).apply(index))
    return {
        "query": query,
        "page": page,
        "lines": [task_line(index, task) for task in page],
        "has_hidden": bool(index.hidden),
    }


@plan_page("plans/dispatch.html", "Dispatch lists", published=True)
def dispatch(request: HttpRequest, index: PlanIndex) -> Context:
    query = asked(request, DispatchQuery)
    return {
        "query": query,
        "start": query["start"] or index.problem.now,
        "resources": query["group"].members(index),
        "page": paged(request, dispatch_lists(index, **query)),
        "has_hidden": bool(index.hidden),
    }
