"""Starts, follows and stops runs, and lists the past ones."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from masterdata.models import Parameter
from masterdata.parameters import DEFINITIONS, ParameterError
from planner.core.access import Role, requires
from scheduling import runs
from scheduling.engine.errors import InputError
from scheduling.models import Run, StoredPlan
from scheduling.plans import planning
from scheduling.views.base import paged, user_of

OBJECTIVE_UNITS = {"lateness": "Weighted hours late", "makespan": "Makespan, hours", "cost": "Cost"}


class RunForm(forms.Form):
    """A parameter that is left blank keeps its stored value."""

    PARAMETERS = {
        "objective": "Objective",
        "timing": "Timing",
        "time_limit": "Time limit, seconds",
        "currentdate": "Plan from",
        "hard_due_dates": "Hard due dates",
        "fence": "Release fences",
        "stability": "Stability, hours",
        "search": "Search",
        "seed": "Seed",
    }

    name = forms.CharField(required=False, max_length=200, help_text="Shown in the list of runs.")
    fresh = forms.BooleanField(
        required=False,
        label="Start afresh",
        help_text="Ignore the current plan and its pins.",
    )

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        stored = Parameter.stored()
        for name, label in self.PARAMETERS.items():
            definition = DEFINITIONS[name]
            usual = stored.get(name) or definition.default
            widget: forms.Widget = forms.TextInput({"placeholder": usual})
            if choices := definition.kind.choices:
                labels = [(choice, choice.replace("_", " ")) for choice in choices]
                widget = forms.Select(choices=[("", f"As stored ({usual})"), *labels])
            self.fields[name] = forms.CharField(
                required=False, label=label, help_text=definition.help, widget=widget
            )
        self.order_fields(["name", *self.PARAMETERS])

    @property
    def parameters(self) -> dict[str, str]:
        return {name: text for name in self.PARAMETERS if (text := self.cleaned_data.get(name))}

    def clean(self) -> None:
        for name, text in self.parameters.items():
            try:
                DEFINITIONS[name].parse(text)
            except ParameterError as error:
                self.add_error(name, str(error))


def run_list(request: HttpRequest) -> HttpResponse:
    runs.sweep()
    page = paged(request, Run.objects.select_related("created_by").prefetch_related("plans"), 50)
    context = {
        "title": "Runs",
        "page": page,
        "active": any(run.is_active for run in page),
        "no_worker": not runs.workers_alive(),
    }
    return render(request, "runs/list.html", context)


@requires(Role.PLANNER)
def new_run(request: HttpRequest) -> HttpResponse:
    form = RunForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        name, fresh = form.cleaned_data["name"], form.cleaned_data["fresh"]
        user = user_of(request)
        return _follow(
            request,
            lambda: planning.start(user, name=name, parameters=form.parameters, fresh=fresh),
        )
    return render(request, "runs/new.html", {"title": "Plan with options", "form": form})


@require_POST
def replan(request: HttpRequest, pk: int) -> HttpResponse:
    stored = get_object_or_404(StoredPlan.objects.complete(), pk=pk)
    return _follow(request, lambda: planning.replan(stored, user_of(request)))


def _follow(request: HttpRequest, start: Callable[[], Run]) -> HttpResponse:
    try:
        return redirect("run", start().pk)
    except (InputError, runs.QueueFullError) as error:
        messages.error(request, str(error))
        return redirect("runs")


def run_detail(request: HttpRequest, pk: int) -> HttpResponse:
    runs.sweep()
    run = get_object_or_404(Run.objects.select_related("created_by", "base_plan__run"), pk=pk)
    versions = list(run.plans.select_related("author").order_by("-version"))
    objective = versions[0].objective_name if versions else run.parameters.get("objective")
    unit = OBJECTIVE_UNITS.get(objective or "", "Objective")
    has_gap = run.objective and run.bound is not None
    context = {
        "title": str(run),
        "run": run,
        "versions": versions,
        "result": versions[0] if versions else None,
        "searches": versions[-1].searches if versions else (),
        "what_if": planning.what_if_of(run),
        "unit": unit,
        "gap": 1 - (run.bound or 0) / (run.objective or 1) if has_gap else None,
        "chart": {"unit": unit, "points": run.progress, "seconds": run.seconds},
        "no_worker": run.is_active and not runs.workers_alive(),
    }
    return render(request, "runs/detail.html", context)


@require_POST
def stop_run(request: HttpRequest, pk: int) -> HttpResponse:
    runs.stop(get_object_or_404(Run, pk=pk))
    return redirect("run", pk)


@require_POST
def cancel_run(request: HttpRequest, pk: int) -> HttpResponse:
    runs.cancel(get_object_or_404(Run, pk=pk))
    return redirect("run", pk)
