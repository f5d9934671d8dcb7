"""Handing a plan to the shop floor, and starting the next one from it."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.http import require_POST

from scheduling import plans
from scheduling.api.queries import RollForwardQuery
from scheduling.engine.problem import Phase
from scheduling.floor.state import state_at
from scheduling.models import StoredPlan
from scheduling.reports.index import PlanIndex
from scheduling.views.base import Context, asked, plan_page, user_of


@require_POST
def publish(request: HttpRequest, pk: int) -> HttpResponse:
    stored = get_object_or_404(StoredPlan, pk=pk)
    try:
        plans.publish(stored, user_of(request))
        messages.success(request, f"{stored} is now the published plan.")
    except plans.PlanError as error:
        messages.error(request, str(error))
    back = request.headers.get("Referer")
    is_ours = url_has_allowed_host_and_scheme(back, {request.get_host()})
    return redirect(back if back and is_ours else "dashboard")


@plan_page("plans/roll_forward.html", "Roll forward", published=True)
def roll_forward(request: HttpRequest, index: PlanIndex) -> Context:
    """Its script sends the corrected rows to the API, which checks and saves them."""
    moment = asked(request, RollForwardQuery)["at"] or timezone.now()
    return {
        "state": state_at(index, moment.replace(second=0, microsecond=0)),
        "end": index.end,
        "phases": list(Phase),
        "machines": index.machines,
        "crews": index.operators,
        "cycles": [operation.name for operation in index.problem.operations if operation.cycle],
    }
