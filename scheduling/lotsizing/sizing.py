"""A lot-sizing run: snapshot, solve under one rule or under each, store."""

import time
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from django.contrib.auth.models import User
from django.urls import reverse

from masterdata.models import Revision
from scheduling import runs
from scheduling.engine.lotsizing.plan import LotPlan
from scheduling.engine.lotsizing.problem import LotProblem, Rule
from scheduling.engine.lotsizing.solver import Progress, solve
from scheduling.lotsizing import snapshot
from scheduling.models import Document, Run, StoredLotPlan
from scheduling.models.lots import RULE_LABELS
from scheduling.runs.jobs import Job
from scheduling.snapshot import parameter_values


def start(
    user: User | None = None,
    *,
    name: str = "",
    parameters: Mapping[str, str] | None = None,
    base_plan: StoredLotPlan | None = None,
    fresh: bool = False,
    compare: bool = False,
) -> Run:
    """Queues a run. Unless it is `fresh` it starts from `base_plan`, or else the last lot plan.

    Raises `InputError` for a bad parameter and `runs.QueueFullError`.
    """
    fields = run_fields(name, parameters or {}, base_plan, fresh=fresh, compare=compare)
    return runs.submit(Run.Kind.LOT_SIZING, created_by=user, **fields)


def compare_rules(stored: StoredLotPlan, user: User | None) -> Run:
    """Queues a run of every rule on the very data of this plan, whatever has changed since."""
    run = stored.run
    fields = run_fields(
        f"Rules compared on lot plan {stored.pk}", run.parameters, stored, compare=True
    )
    same_data = {"snapshot_id": run.snapshot_id, "data_revision": run.data_revision}
    return runs.submit(Run.Kind.LOT_SIZING, created_by=user, **fields, **same_data)


def run_fields(
    name: str,
    parameters: Mapping[str, str],
    base_plan: StoredLotPlan | None = None,
    *,
    fresh: bool = False,
    compare: bool = False,
) -> dict[str, Any]:
    rule = Rule(parameter_values(parameters)["lot_rule"])
    usual = "Lots: rules compared" if compare else f"Lots: {RULE_LABELS[rule].lower()}"
    return {
        "name": name[:200] or usual,
        "parameters": dict(parameters),
        "arguments": {"fresh": fresh, "compare": compare, "base_plan": base_plan and base_plan.pk},
    }


def is_out_of_date(stored: StoredLotPlan) -> bool:
    """Whether master data has changed since the plan's snapshot."""
    return stored.run.data_revision != Revision.current()


def work(job: Job, watch: Callable[[Progress], None] | None = None) -> None:
    def report(progress: Progress) -> None:
        job.report(progress.objective, progress.bound)
        if watch:
            watch(progress)

    run, started = job.run, time.monotonic()
    job.stage("Reading the master data")
    problem = _problem(job)
    rules = list(Rule) if run.arguments.get("compare") else [problem.settings.rule]
    plans: list[LotPlan] = []
    for number, rule in enumerate(rules, 1):
        counted = f" (rule {number} of {len(rules)})" if rules[1:] else ""
        job.stage(f"Sizing lots: {RULE_LABELS[rule].lower()}{counted}")
        plan = solve(
            replace(problem, settings=replace(problem.settings, rule=rule)),
            previous=_warm_start(run, rule) or (plans[-1] if plans else None),
            started=started,
            watch=report,
            should_stop=job.should_stop,
        )
        job.report(float(plan.costs.total), plan.bound)
        plans.append(plan)
        started = time.monotonic()
        if job.should_stop():
            break

    documents = [Document.of(plan) for plan in plans]
    with job.writing():
        stored = [store(run, *each) for each in zip(plans, documents, strict=True)]
        message = "Stopped early; the best plan was kept." if job.should_stop() else ""
        page = reverse("lot-rules" if rules[1:] else "lot-plan", args=[stored[0].pk])
        job.finish(message, result={"lot_plans": [each.pk for each in stored], "url": page})


def _problem(job: Job) -> LotProblem:
    run = job.run
    if run.snapshot_id is not None:
        return Document.read(run.snapshot_id, LotProblem)
    taken = snapshot.take(run.parameters)
    run.snapshot, run.data_revision = Document.of(taken.problem), taken.revision
    with job.writing():
        run.snapshot.save(force_insert=True)
        run.save(update_fields=["snapshot", "data_revision"])
    return taken.problem


def _warm_start(run: Run, rule: Rule) -> LotPlan | None:
    """The plan asked for, else the last one under the same rule, else the last one of all."""
    if run.arguments.get("fresh"):
        return None
    plans = StoredLotPlan.objects.all()
    asked = plans.filter(pk=run.arguments.get("base_plan")).first()
    stored = asked or plans.filter(rule=rule).first() or plans.first()
    return stored.plan if stored else None


def store(run: Run, plan: LotPlan, document: Document) -> StoredLotPlan:
    document.save(force_insert=True)
    return StoredLotPlan.objects.create(
        run=run,
        document=document,
        rule=plan.rule,
        pattern=plan.pattern,
        status=plan.status,
        first_day=plan.days[0],
        last_day=plan.days[-1],
        cost=float(plan.costs.total),
        bound=plan.bound,
        changeovers=plan.changeovers,
        physical_changeovers=plan.physical_changeovers,
    )
