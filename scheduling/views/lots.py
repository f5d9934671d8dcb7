"""Lot sizing: starts runs, shows their plans, compares the rules and schedules the lots."""

from typing import Any

from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from masterdata.models import Line, Parameter
from masterdata.parameters import DEFINITIONS, ParameterError
from scheduling import runs
from scheduling.engine.errors import InputError
from scheduling.engine.lotsizing.problem import Rule
from scheduling.engine.plan import FindingKind
from scheduling.lotsizing import accepting, report, sizing
from scheduling.lotsizing.snapshot import replaceable_orders
from scheduling.models import Run, StoredLotPlan
from scheduling.models.lots import RULE_LABELS
from scheduling.plans import PlanError
from scheduling.views.base import paged, user_of

GRID_DAYS = 28
WARM_STARTS = 10
ALL_RULES, FRESH = "all", "fresh"
RULE_HINTS = {
    Rule.START: "A product is charged when it was not on the day before.",
    Rule.COUNTING: "Every product but the day's first is charged.",
    Rule.CARRYOVER: "The last setup survives the night; every other product is charged.",
    Rule.SEQUENCE: "Each switch takes the time and cost in the line's setup matrix.",
}
REFUSALS = (InputError, PlanError, runs.QueueFullError)


class LotRunForm(forms.Form):
    PARAMETERS = ("lot_rule", "lot_pattern", "lot_days", "time_limit")

    lot_rule = forms.ChoiceField(
        label="Changeover rule",
        choices=[*RULE_LABELS.items(), (ALL_RULES, "All four, side by side")],
    )
    lot_pattern = forms.ChoiceField(
        label="Mode",
        choices=[("false", "Flexible"), ("true", "Weekly pattern")],
        help_text="A pattern runs the same products on each weekday, every week.",
    )
    lot_days = forms.CharField(label="Days to plan", widget=forms.NumberInput)
    time_limit = forms.CharField(label="Time limit, seconds", help_text="For each rule.")
    start = forms.ChoiceField(label="Start from", required=False)
    name = forms.CharField(required=False, max_length=200, help_text="Shown in the list of runs.")

    def __init__(self, data: Any = None) -> None:
        stored = Parameter.stored()
        usual = {name: stored.get(name) or DEFINITIONS[name].default for name in self.PARAMETERS}
        usual["lot_pattern"] = str(DEFINITIONS["lot_pattern"].parse(usual["lot_pattern"]))
        super().__init__(data, initial={name: text.lower() for name, text in usual.items()})
        self.plans = {str(plan.pk): plan for plan in StoredLotPlan.objects.all()[:WARM_STARTS]}
        self.fields["start"].choices = [  # type: ignore[attr-defined]
            ("", "The last lot plan"),
            (FRESH, "Nothing"),
            *((pk, f"{p}: {p.get_rule_display()}, {p.mode}") for pk, p in self.plans.items()),
        ]

    @property
    def parameters(self) -> dict[str, str]:
        given = {name: self.cleaned_data.get(name) for name in self.PARAMETERS}
        if given["lot_rule"] == ALL_RULES:
            del given["lot_rule"]
        return {name: text for name, text in given.items() if text}

    def clean(self) -> None:
        for name, text in self.parameters.items():
            definition = DEFINITIONS[name]
            try:
                definition.parse(text)
            except ParameterError:
                self.add_error(name, f"Enter {definition.kind.expects}.")


class AcceptanceForm(forms.Form):
    until = forms.DateField(
        label="Accept the lots up to and including",
        required=False,
        widget=forms.DateInput({"type": "date"}, "%Y-%m-%d"),
    )


def lot_plans(request: HttpRequest) -> HttpResponse:
    return _list(request, LotRunForm())


@require_POST
def new_lot_run(request: HttpRequest) -> HttpResponse:
    form = LotRunForm(request.POST)
    if not form.is_valid():
        return _list(request, form)
    asked = form.cleaned_data
    try:
        run = sizing.start(
            user_of(request),
            name=asked["name"],
            parameters=form.parameters,
            base_plan=form.plans.get(asked["start"]),
            fresh=asked["start"] == FRESH,
            compare=asked["lot_rule"] == ALL_RULES,
        )
    except REFUSALS as error:
        messages.error(request, str(error))
        return _list(request, form)
    return redirect("run", run.pk)


def _list(request: HttpRequest, form: LotRunForm) -> HttpResponse:
    runs.sweep()
    latest = Run.objects.filter(kind=Run.Kind.LOT_SIZING)
    context = {
        "title": "Lot sizing",
        "form": form,
        "has_lines": Line.objects.exists(),
        "page": paged(request, StoredLotPlan.objects.select_related("run"), 25),
        "active_runs": list(latest.filter(status__in=Run.ACTIVE)),
        "last_run": latest.first(),
    }
    return render(request, "lots/list.html", context)


def lot_plan(request: HttpRequest, pk: int) -> HttpResponse:
    stored = _stored(pk)
    problem, plan = stored.problem, stored.plan
    weeks = Paginator(plan.days, GRID_DAYS).get_page(request.GET.get("page"))
    shown = slice(weeks.start_index() - 1, weeks.end_index())
    context = {
        "title": str(stored),
        "lot_plan": stored,
        "plan": plan,
        "problem": problem,
        "hint": RULE_HINTS[plan.rule],
        "out_of_date": sizing.is_out_of_date(stored),
        "figures": report.figures(problem, plan),
        "clashes": [each for each in plan.problems if each.kind is FindingKind.CLASH],
        "notes": [each for each in plan.problems if each.kind is not FindingKind.CLASH],
        "weeks": weeks,
        "grid": report.grid(problem, plan, shown),
        "shortages": report.shortages(plan, shown),
        "costs": report.costs(plan),
        "charts": report.charts(problem, plan),
        "acceptance": AcceptanceForm(initial={"until": stored.last_day}),
        "replaceable": replaceable_orders().count(),
    }
    return render(request, "lots/plan.html", context)


def lot_rules(request: HttpRequest, pk: int) -> HttpResponse:
    """The newest plan under each rule that was made from the same snapshot as this one."""
    stored = _stored(pk)
    same_data = StoredLotPlan.objects.filter(run__snapshot=stored.run.snapshot_id)
    newest = {each.rule: each for each in same_data.select_related("run").order_by("id")}
    columns = [
        {
            "stored": each,
            "plan": each.plan,
            "hint": RULE_HINTS[rule],
            "figures": report.figures(each.problem, each.plan),
        }
        for rule in Rule
        if (each := newest.get(rule))
    ]
    by_rule = [report.costs(newest[rule].plan) for rule in Rule if rule in newest]
    context = {
        "title": "Changeover rules side by side",
        "lot_plan": stored,
        "columns": columns,
        "costs": [(row[0][0], [cost for _, cost, _ in row]) for row in zip(*by_rule, strict=True)],
        "is_complete": len(columns) == len(Rule),
    }
    return render(request, "lots/rules.html", context)


@require_POST
def compare_rules(request: HttpRequest, pk: int) -> HttpResponse:
    try:
        return redirect("run", sizing.compare_rules(_stored(pk), user_of(request)).pk)
    except REFUSALS as error:
        messages.error(request, str(error))
        return redirect("lot-rules", pk)


@require_POST
def schedule_lots(request: HttpRequest, pk: int) -> HttpResponse:
    stored, form = _stored(pk), AcceptanceForm(request.POST)
    if not form.is_valid():
        messages.error(request, "Enter the last day to accept as a date.")
        return redirect("lot-plan", pk)
    try:
        run = accepting.schedule(stored, user_of(request), form.cleaned_data["until"])
    except REFUSALS as error:
        messages.error(request, str(error))
        return redirect("lot-plan", pk)
    messages.success(request, "The lots are now manufacturing orders. This run schedules them.")
    return redirect("run", run.pk)


def _stored(pk: int) -> StoredLotPlan:
    return get_object_or_404(StoredLotPlan.objects.select_related("run"), pk=pk)
