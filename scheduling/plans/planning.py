"""A scheduling run: snapshot, what-if changes, solve, store."""

import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from django.contrib.auth.models import User

from masterdata import parameters as definitions
from masterdata.models import Revision
from planner.core.database import before_each_query
from scheduling import runs, snapshot
from scheduling.engine.errors import InputError
from scheduling.engine.plan import FindingKind, Plan, Status
from scheduling.engine.problem import Problem
from scheduling.engine.stopping import StopRequest
from scheduling.models import Document, Run, StoredPlan
from scheduling.plans.versions import store_result
from scheduling.runs.jobs import Job, LostClaimError
from scheduling.snapshot.overrides import WhatIf

if TYPE_CHECKING:
    from scheduling.engine.solver import Progress

Watch = Callable[["Progress"], None]

PREVIEW_SECONDS = 3.0
PREVIEW_SHARE = 0.05
"""Storing the best plan so far takes at most this share of the search's time."""


def start(
    user: User | None = None,
    *,
    name: str = "",
    parameters: Mapping[str, str] | None = None,
    what_if: WhatIf | None = None,
    base_plan: StoredPlan | None = None,
    fresh: bool = False,
) -> Run:
    """Queues a run. Unless it is `fresh` it starts from `base_plan`, or else the current plan.

    Raises `InputError` for a bad parameter and `runs.QueueFullError`.
    """
    if base_plan and not base_plan.is_complete:
        raise InputError("A run can start only from the finished plan of another run.")
    fields = run_fields(parameters or {}, what_if, fresh=fresh)
    name = (name or (f"What if: {what_if}" if what_if else ""))[:200]
    return runs.submit(Run.Kind.SCHEDULE, name=name, created_by=user, base_plan=base_plan, **fields)


def replan(stored: StoredPlan, user: User | None) -> Run:
    """Plans again around this plan's pins, with the parameters and what-ifs that it had."""
    run = stored.run
    return start(user, parameters=run.parameters, what_if=what_if_of(run), base_plan=stored)


def run_fields(
    parameters: Mapping[str, str], what_if: WhatIf | None = None, *, fresh: bool = False
) -> dict[str, Any]:
    snapshot.parameter_values(parameters)
    changes_plant = any(
        definitions.find(name) in definitions.OVERRIDES and text.strip()
        for name, text in parameters.items()
    )
    return {
        "parameters": dict(parameters),
        "arguments": {"fresh": fresh, "what_if": what_if.to_json() if what_if else {}},
        "is_what_if": changes_plant or bool(what_if),
    }


def what_if_of(run: Run) -> WhatIf:
    return WhatIf.from_json(run.arguments.get("what_if", {}))


def is_out_of_date(stored: StoredPlan) -> bool:
    """Whether master data has changed since the plan's snapshot."""
    return stored.run.data_revision not in (None, Revision.current())


def work(job: Job, watch: Watch | None = None) -> None:
    from scheduling.engine.solver import solve

    run = job.run
    if run.base_plan is None and not run.arguments.get("fresh"):
        run.base_plan = StoredPlan.objects.current()
    previous = run.base_plan.plan if run.base_plan else None

    started = time.monotonic()
    job.stage("Reading the master data")
    with before_each_query(StopRequest(job.should_finish).poll):
        taken = snapshot.take(run.parameters)
    problem = what_if_of(run).apply(taken.problem)
    run.snapshot, run.data_revision = Document.of(problem), taken.revision
    with job.writing():
        run.snapshot.save(force_insert=True)
        run.save(update_fields=["snapshot", "data_revision", "base_plan"])

    job.stage("Making a first plan")
    reporter = _Reporter(job, problem, watch)
    plan = solve(
        problem, previous=previous, started=started, watch=reporter, should_stop=job.should_finish
    )

    job.stage("Storing the plan")
    job.report(plan.summary.objective, plan.summary.bound)
    document = Document.of(plan)
    with job.writing():
        store_result(run, problem, plan, document)
        if plan.status == Status.INFEASIBLE:
            job.finish(refusal(plan), failure=Run.Failure.INFEASIBLE)
        else:
            job.finish("Stopped early; the best plan was kept." if job.should_stop() else "")


def refusal(plan: Plan) -> str:
    """Why an infeasible plan was refused."""
    conflicts = [each for each in plan.problems if each.kind == FindingKind.CONFLICT]
    reasons = [f"{each.subject}: {each.message}" for each in conflicts]
    return "\n".join(["The hard constraints cannot be met.", *reasons])


class _Reporter:
    """Passes the search's figures on, and now and then stores its best plan."""

    def __init__(self, job: Job, problem: Problem, watch: Watch | None) -> None:
        self._job, self._problem, self._watch = job, problem, watch
        self._stored_objective: float | None = None
        self._next_preview = 0.0

    def __call__(self, progress: "Progress") -> None:
        self._job.stage("Improving the plan")
        self._job.report(progress.objective, progress.bound)
        if self._watch:
            self._watch(progress)
        is_due = progress.seconds >= self._next_preview and not self._job.should_stop()
        if is_due and progress.objective != self._stored_objective:
            self._store(progress)

    def _store(self, progress: "Progress") -> None:
        began = time.monotonic()
        plan = progress.plan()
        if plan.status != Status.INFEASIBLE:
            document = Document.of(plan)
            # A cancelled run stores nothing more, and its search ends at the next heartbeat.
            with suppress(LostClaimError), self._job.writing():
                store_result(self._job.run, self._problem, plan, document, provisional=True)
        took = time.monotonic() - began
        self._stored_objective = progress.objective
        self._next_preview = progress.seconds + max(PREVIEW_SECONDS, took / PREVIEW_SHARE)
