"""Scheduling runs with the real engine, in this process."""

from dataclasses import replace

import pytest

from masterdata.models import Revision, SalesOrder
from scheduling import plans, runs
from scheduling.engine import stopping
from scheduling.engine.errors import InputError
from scheduling.engine.problem import Problem
from scheduling.models import Document, Run, StoredPlan
from scheduling.plans import planning
from scheduling.snapshot.overrides import Outage, WhatIf
from tests.deployment import wait_for
from tests.plants import HOUR, NOW, sawmill

pytestmark = pytest.mark.django_db(transaction=True)


@pytest.fixture(autouse=True)
def _plant(transactional_db):
    sawmill()


def done(run):
    runs.execute(run.pk)
    run.refresh_from_db()
    return run


def starts(run):
    return {task.orders[0]: (task.start - NOW) / HOUR for task in run.plans.get().plan.tasks}


def test_a_run_stores_its_snapshot_and_one_final_plan(planner):
    run = done(planning.start(planner))
    stored = run.plans.get()
    assert (run.status, starts(run)) == ("finished", {"A": 0, "B": 2})
    assert (stored.provisional, stored.author, stored.makespan_hours) == (False, planner, 4)
    assert len(Document.read(run.snapshot_id, Problem).orders) == 2


def test_a_plan_is_out_of_date_once_master_data_changes():
    stored = done(planning.start()).plans.get()
    assert not planning.is_out_of_date(stored)
    SalesOrder.objects.update(quantity=2)
    assert planning.is_out_of_date(stored)


def test_a_what_if_changes_its_own_plan_and_nothing_else():
    real, revision = done(planning.start()).plans.get(), Revision.current()
    what_if = WhatIf(downtime=(Outage(resource="saw", end=NOW + 3 * HOUR),))
    run = done(planning.start(what_if=what_if))
    assert sorted(starts(run).values()) == [3, 5]
    assert run.name == "What if: saw down until 2026-01-05 03:00"
    assert (StoredPlan.objects.current(), Revision.current()) == (real, revision)


def test_planning_again_keeps_the_pins_of_the_current_plan_unless_it_is_fresh():
    first = done(planning.start()).plans.get()
    activities = tuple(replace(each, pinned=True) for each in first.plan.activities)
    pinned = plans.add_version(
        first, replace(first.plan, activities=activities), author=None, note="Pinned"
    )
    SalesOrder.objects.filter(name="A").update(due=NOW + 4 * HOUR)
    SalesOrder.objects.filter(name="B").update(due=NOW + 2 * HOUR)
    again = done(planning.start())
    assert (again.base_plan, starts(again)) == (pinned, {"A": 0, "B": 2})
    assert starts(done(planning.start(fresh=True))) == {"B": 0, "A": 2}


def test_hard_due_dates_that_cannot_be_kept_fail_the_run_and_publish_nothing():
    SalesOrder.objects.filter(name="A").update(due=NOW + HOUR)
    run = done(planning.start(parameters={"hard_due_dates": "true"}))
    assert (run.status, run.failure) == ("failed", "infeasible")
    assert "\nA: " in run.message
    assert StoredPlan.objects.published() is StoredPlan.objects.current() is None


def test_a_bad_parameter_queues_nothing():
    with pytest.raises(InputError, match="time_limit is 'soon'"):
        planning.start(parameters={"time_limit": "soon"})
    assert not Run.objects.exists()


def stopped(request):
    """A run that is asked to stop before it begins."""
    job = runs.claim(planning.start().pk)

    def work(job):
        request(job.run)
        wait_for(job.should_stop)
        planning.work(job)

    runs.perform(job, work)
    return job.run


def test_a_stopped_run_keeps_a_first_plan_that_comes_within_the_grace(monkeypatch):
    monkeypatch.setattr(stopping, "GRACE_SECONDS", 600)
    run = stopped(runs.stop)
    assert (run.status, run.message) == ("finished", "Stopped early; the best plan was kept.")


def test_a_run_that_is_stopped_before_it_has_a_plan_is_cancelled(monkeypatch):
    monkeypatch.setattr(stopping, "GRACE_SECONDS", 0)
    run = stopped(runs.stop)
    assert (run.status, run.message) == ("cancelled", "Stopped before there was a plan.")
    assert not StoredPlan.objects.exists()


def test_a_cancelled_run_gets_no_grace():
    run = stopped(runs.cancel)
    assert (run.status, run.message, run.snapshot) == ("cancelled", "Cancelled.", None)
