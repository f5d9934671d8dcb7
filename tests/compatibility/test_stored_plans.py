"""A plan that a release stored still opens, shows, takes edits and seeds a re-plan."""

import base64
import json
from datetime import timedelta
from decimal import Decimal

import pytest

from scheduling import planfile, plans, runs, workbench
from scheduling.engine.editing import allowed_resources
from scheduling.engine.explain import explain
from scheduling.engine.plan import Plan
from scheduling.engine.problem import Problem
from scheduling.engine.promise import promise
from scheduling.engine.verify import verify
from scheduling.models import Document, Run
from tests.compatibility.freeze import RELEASES
from tests.compatibility.plants import last_movable, load

CASES = {
    f"{path.name.removesuffix('-plans.json')} {plant}": case
    for path in sorted(RELEASES.glob("*-plans.json"))
    for plant, case in json.loads(path.read_text()).items()
}
PAGES = (
    *("/", "/gantt/", "/gantt/tasks/", "/dispatch/", "/loads/operators/", "/loads/machines/"),
    *("/orders/", "/problems/", "/materials/", "/materials/proposals/"),
)


@pytest.fixture(params=CASES)
def stored(request, db):
    """The plant's master data, and its documents byte for byte as the release wrote them."""
    case = CASES[request.param]
    load(case["records"])

    def document(name):
        return Document(format=case["format"], content=base64.b64decode(case[name]))

    snapshot, copy = Document.objects.bulk_create([document("snapshot"), document("plan")])
    problem, plan = Document.read(snapshot.pk, Problem), Document.read(copy.pk, Plan)
    run = Run.objects.create(status=Run.Status.FINISHED, snapshot=snapshot)
    return plans.store_result(run, problem, plan, document("plan"))


def pins(plan):
    return {(a.operation, a.quantity, a.start, a.uses) for a in plan.activities if a.pinned}


def test_it_opens_and_obeys_the_rules(stored):
    assert verify(stored.problem, stored.plan) == []
    assert len(pins(stored.plan)) == 1
    file = json.loads(planfile.render(stored.problem, stored.plan, "json"))
    assert len(file["tasks"]) == len(stored.plan.tasks) > 0


def test_its_pages_show(stored, planner_client):
    addresses = [f"/runs/{stored.run_id}/", *(f"{page}?plan={stored.pk}" for page in PAGES)]
    statuses = {a: planner_client.get(a, follow=True).status_code for a in addresses}
    assert statuses == dict.fromkeys(addresses, 200)


def test_a_task_can_be_moved(stored, planner):
    task = last_movable(stored.plan)
    assert task.uses[0].resource in allowed_resources(stored.problem, stored.plan, task.id)
    later = task.start + timedelta(days=14)
    moved = workbench.move(stored, planner, task.id, later)
    assert moved.plan.activities[task.id].start >= later
    assert pins(stored.plan) < pins(moved.plan)


def test_a_task_can_be_pinned(stored, planner):
    task = last_movable(stored.plan)
    pinned = workbench.pin(stored, planner, task.id, pinned=True)
    assert pinned.plan.activities[task.id].pinned
    assert pinned.plan.tasks == stored.plan.tasks


def test_its_late_order_is_explained(stored):
    assert "S1" in {each.subject for each in stored.plan.problems if each.kind == "late"}
    explanation = explain(stored.problem, stored.plan, "S1")
    assert explanation.earliest is not None
    assert explanation.reasons


def test_a_new_order_gets_a_date(stored):
    item = stored.problem.orders[0].item
    offer = promise(stored.problem, stored.plan, item, None, Decimal(200))
    assert offer.date > stored.problem.now
    assert offer.tasks


@pytest.mark.django_db(transaction=True)
def test_it_seeds_a_replan_that_keeps_its_pin(stored):
    run = Run.objects.create(base_plan=stored)
    runs.execute(run.pk)
    run.refresh_from_db()
    assert run.status == Run.Status.FINISHED, run.message
    assert pins(run.plans.get().plan) == pins(stored.plan)
