"""The life cycle, with plain functions as the work. test_faults.py uses real processes."""

import math
from datetime import timedelta

import pytest
from django.utils import timezone

from scheduling import runs
from scheduling.engine.errors import InputError
from scheduling.engine.problem import Problem
from scheduling.models import Document, Run
from scheduling.plans import store_result
from scheduling.runs import jobs, lifecycle
from scheduling.runs.jobs import LostClaimError
from tests.deployment import wait_for
from tests.plants import NOW, empty_plan

pytestmark = pytest.mark.django_db

LONG_AGO = timezone.now() - timedelta(hours=1)


def queued():
    return runs.submit(Run.Kind.SCHEDULE)


def performed(work):
    job = runs.claim_new(Run.Kind.SCHEDULE)
    runs.perform(job, work)
    return job.run


def keep_best_so_far(job):
    plan = empty_plan()
    with job.writing():
        store_result(job.run, Problem(now=NOW), plan, Document.of(plan), provisional=True)


def lose_worker(run):
    Run.objects.filter(pk=run.pk).update(heartbeat_at=LONG_AGO, missed_at=LONG_AGO)
    runs.sweep()
    run.refresh_from_db()


def test_a_run_is_claimed_once():
    run = queued()
    assert runs.claim(run.pk).run.status == "running"
    assert runs.claim(run.pk) is None


def test_the_message_goes_out_only_on_commit(monkeypatch, django_capture_on_commit_callbacks):
    sent = []
    monkeypatch.setattr(lifecycle.app, "send_task", lambda _task, ids, **_: sent.extend(ids))
    with django_capture_on_commit_callbacks(execute=True):
        run = queued()
        assert not sent
    assert sent == [run.pk]


def test_the_queue_has_a_limit(settings):
    settings.MAX_QUEUED_RUNS = 2
    first, _ = queued(), queued()
    with pytest.raises(runs.QueueFullError, match="2 runs are waiting"):
        queued()
    runs.cancel(first)
    assert queued().status == "queued"


def test_progress_keeps_changes_and_drops_infinity():
    def work(job):
        for objective, bound in ((9, -math.inf), (9, -math.inf), (7, 5)):
            job.report(objective, bound)

    run = performed(work)
    assert (run.status, run.objective, run.bound) == ("finished", 7, 5)
    assert [(point["objective"], point["bound"]) for point in run.progress] == [(9, None), (7, 5)]


def test_a_long_search_keeps_a_bounded_history_with_both_ends():
    run = performed(lambda job: [job.report(objective) for objective in range(5000, 0, -1)])
    assert len(run.progress) <= jobs.MAX_POINTS
    assert (run.progress[0]["objective"], run.progress[-1]["objective"]) == (5000, 1)


def test_bad_input_reaches_the_planner_word_for_word():
    def work(job):
        raise InputError("Order N1 has no item.")

    run = performed(work)
    assert (run.status, run.failure, run.message) == ("failed", "input", "Order N1 has no item.")


def test_a_crash_reaches_only_the_log_and_leaves_no_plan(caplog):
    def work(job):
        keep_best_so_far(job)
        raise KeyError("private")

    run = performed(work)
    assert (run.status, run.failure, run.plans.count()) == ("failed", "crash", 0)
    assert "private" not in run.message
    assert f"run={run.pk} crashed" in caplog.text


def test_a_command_that_is_broken_off_leaves_no_run_for_a_worker_to_revive():
    def work(job):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        performed(work)
    assert Run.objects.get().status == "cancelled"


def test_a_queued_run_that_is_stopped_never_starts():
    run = queued()
    runs.stop(run)
    assert (run.status, runs.claim(run.pk)) == ("cancelled", None)


def test_a_cancelled_run_keeps_nothing():
    def work(job):
        keep_best_so_far(job)
        runs.cancel(job.run)

    run = performed(work)
    assert (run.status, run.plans.count()) == ("cancelled", 0)


def test_stopping_an_ended_run_changes_nothing():
    run = performed(lambda job: None)
    runs.cancel(run)
    assert (run.status, run.stop) == ("finished", "")


@pytest.mark.django_db(transaction=True)
def test_the_heartbeat_saves_progress_and_brings_back_a_stop(monkeypatch):
    monkeypatch.setattr(jobs, "BEAT_SECONDS", 0.01)

    def work(job):
        job.stage("Thinking")
        wait_for(Run.objects.filter(stage="Thinking").exists)
        assert not job.should_stop()
        runs.stop(job.run)
        wait_for(job.should_stop)

    assert performed(work).status == "finished"


def test_a_silent_run_is_marked_first_and_a_heartbeat_clears_the_mark():
    job = runs.claim_new(Run.Kind.SCHEDULE)
    job.claimed.update(heartbeat_at=LONG_AGO)
    runs.sweep()
    assert job.claimed.get().missed_at is not None
    keep_best_so_far(job)
    assert job.claimed.get().missed_at is None


def test_an_attempt_that_was_given_up_can_write_nothing_more():
    first = runs.claim_new(Run.Kind.SCHEDULE)
    keep_best_so_far(first)
    lose_worker(first.run)
    assert (first.run.status, first.run.plans.count()) == ("queued", 0)
    second = runs.claim(first.run.pk)
    with pytest.raises(LostClaimError):
        keep_best_so_far(first)
    assert second.claimed.exists()


def test_a_run_that_keeps_killing_its_worker_fails():
    run = queued()
    for _ in range(runs.MAX_ATTEMPTS):
        runs.claim(run.pk)
        lose_worker(run)
    assert (run.status, run.failure) == ("failed", "lost")
    assert "died 3 times" in run.message


def test_a_run_that_was_stopping_does_not_start_again():
    run = runs.claim_new(Run.Kind.SCHEDULE).run
    runs.stop(run)
    lose_worker(run)
    assert run.status == "cancelled"


def test_a_stale_message_starts_the_run_that_has_waited_longest(monkeypatch):
    monkeypatch.setattr(lifecycle, "import_string", lambda _: lambda job: None)
    cancelled, older, newer = queued(), queued(), queued()
    runs.cancel(cancelled)
    runs.answer(cancelled.pk)
    statuses = [Run.objects.get(pk=run.pk).status for run in (cancelled, older, newer)]
    assert statuses == ["cancelled", "finished", "queued"]
