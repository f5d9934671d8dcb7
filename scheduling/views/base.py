"""What all pages about a plan share: which plan, its header and its address's query."""

from collections.abc import Callable, Sequence
from functools import wraps
from typing import Any

from django.contrib import messages
from django.contrib.auth.models import User
from django.core.paginator import Page, Paginator
from django.db.models import Exists, OuterRef, QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from scheduling.api.queries import Query
from scheduling.engine.errors import InputError
from scheduling.models import Run, StoredPlan
from scheduling.models.plans import PlanQuerySet
from scheduling.plans import newest_version, planning
from scheduling.reports.reading import index_of

Context = dict[str, Any]
Report = Callable[..., Context]

PLANS_IN_MENU = 12


def newest_versions() -> PlanQuerySet:
    """Each run's plan as it stands now, and the published one."""
    later = StoredPlan.objects.filter(run=OuterRef("run"), version__gt=OuterRef("version"))
    plans = StoredPlan.objects.select_related("run")
    return plans.filter(~Exists(later)) | plans.filter(is_published=True)


def plan_named(request: HttpRequest, parameter: str = "plan") -> StoredPlan | None:
    number = request.GET.get(parameter)
    if not number:
        return None
    if not (number.isdecimal() and len(number) < 19):
        raise Http404("There is no such plan.")
    return get_object_or_404(StoredPlan.objects.select_related("run", "author"), pk=number)


def plan_context(request: HttpRequest, title: str, *, published: bool = False) -> Context:
    """The plan that the address names, else the current one, else the first run's best so far."""
    named, current = plan_named(request), StoredPlan.objects.current()
    stored = named or (StoredPlan.objects.published() if published else None) or current
    stored = stored or StoredPlan.objects.filter(provisional=True, run__is_what_if=False).first()
    if stored is None:
        active = Run.objects.filter(kind=Run.Kind.SCHEDULE, status__in=Run.ACTIVE)
        return {"title": title, "stored": None, "active_run": active.last()}
    newest = newest_version(stored)
    return {
        "title": title,
        "stored": stored,
        "current": current,
        "kept_plan": named if named != current else None,
        "newer_version": newest if newest != stored else None,
        "recent_plans": newest_versions()[:PLANS_IN_MENU],
        "out_of_date": planning.is_out_of_date(stored),
        "what_if": planning.what_if_of(stored.run),
    }


def plan_page(
    template: str, title: str, *, published: bool = False
) -> Callable[[Report], Callable[..., HttpResponse]]:
    """Makes a view of a function that takes the request and the plan's index."""

    def decorate(report: Report) -> Callable[..., HttpResponse]:
        @wraps(report)
        def view(request: HttpRequest, **arguments: Any) -> HttpResponse:
            context = plan_context(request, title, published=published)
            if context["stored"] is None:
                return render(request, "plans/none.html", context)
            index = index_of(context["stored"])
            try:
                context |= report(request, index, **arguments)
            except InputError as error:
                return render(request, "plans/refused.html", context | {"reason": str(error)})
            return render(request, template, context)

        return view

    return decorate


def asked(request: HttpRequest, kind: type[Query]) -> Context:
    """The address's query. A value that is refused is reported, and its default is used."""
    given = {name: value for name, value in request.GET.items() if value}
    query = kind(data=given)
    if not query.is_valid():
        for field, errors in query.errors.items():
            messages.error(request, f"{field.capitalize()}: {errors[0]}")
        query = kind(data={name: given[name] for name in given.keys() - query.errors.keys()})
    return dict(query.validated_data) if query.is_valid() else {}


def paged(request: HttpRequest, rows: Sequence[Any] | QuerySet[Any], size: int = 100) -> Page[Any]:
    return Paginator(rows, size).get_page(request.GET.get("page"))


def user_of(request: HttpRequest) -> User:
    assert isinstance(request.user, User)
    return request.user
