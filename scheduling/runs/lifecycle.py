"""A run's life cycle: queued, running, then finished, cancelled or failed.

Each transition is one conditional update, so any number of processes may try it at once and a
message that is delivered twice does no harm. Heartbeats use the database's clock, which every
machine shares.
"""

import logging
import os
import socket
from collections.abc import Callable
from datetime import timedelta
from functools import partial
from typing import Any

from django.conf import settings
from django.db import transaction
from django.db.models import F, QuerySet
from django.db.models.functions import Now
from django.utils.module_loading import import_string

from planner.core.celery import app
from planner.core.locks import Lock, hold
from scheduling.engine.errors import InputError, StoppedError
from scheduling.models import Run, StoredPlan, Worker
from scheduling.runs.jobs import Job, LostClaimError

logger = logging.getLogger(__name__)

TASK = "planloom.run"
"""The Celery task in `scheduling.tasks`, which takes a run's id."""

WORK: dict[str, str] = {
    Run.Kind.SCHEDULE: "scheduling.plans.planning.work",
    Run.Kind.LOT_SIZING: "scheduling.lotsizing.sizing.work",
    Run.Kind.IMPORT: "scheduling.runs.imports.work",
}
"""For each kind of run, the function that takes its `Job`. Only workers import them."""

MAX_ATTEMPTS = 3


class QueueFullError(Exception):
    """Too many runs are waiting."""


def submit(kind: Run.Kind, **fields: Any) -> Run:
    """Queues a run. Its message goes out when the transaction commits."""
    with transaction.atomic():
        hold(Lock.QUEUE)
        if Run.objects.filter(status=Run.Status.QUEUED).count() >= settings.MAX_QUEUED_RUNS:
            raise QueueFullError(
                f"{settings.MAX_QUEUED_RUNS} runs are waiting already, which is the limit. "
                "Wait for them or cancel some."
            )
        run = Run.objects.create(kind=kind, **fields)
        transaction.on_commit(partial(send, run.pk))
    return run


def send(run_id: int) -> None:
    """Tells the workers. If the broker is down, an idle worker finds the run later."""
    try:
        app.send_task(TASK, (run_id,), retry=False, ignore_result=True)
    except Exception as error:  # noqa: BLE001 - each broker has errors of its own
        logger.warning("run=%s is queued, but the broker did not answer: %s", run_id, error)


def worker_name() -> str:
    return f"{socket.gethostname()}:{os.getpid()}"


def claim(run_id: int) -> Job | None:
    """Takes a queued run. Of all who try, one gets it."""
    with transaction.atomic():
        taken = Run.objects.filter(pk=run_id, status=Run.Status.QUEUED).update(
            status=Run.Status.RUNNING,
            attempts=F("attempts") + 1,
            worker=worker_name(),
            started_at=Now(),
            heartbeat_at=Now(),
            missed_at=None,
            message="",
        )
        return Job(Run.objects.get(pk=run_id)) if taken else None


def claim_new(kind: Run.Kind, **fields: Any) -> Job:
    """A run for this process to do itself, which no worker ever sees queued."""
    with transaction.atomic():
        job = claim(Run.objects.create(kind=kind, **fields).pk)
    assert job is not None
    return job


def execute(run_id: int) -> bool:
    """Does a run, unless somebody else has it or had it."""
    if job := claim(run_id):
        perform(job, import_string(WORK[job.run.kind]))
    else:
        logger.debug("run=%s is not waiting", run_id)
    return job is not None


def answer(run_id: int) -> None:
    """Answers a message. One for a run that is over starts the run that has waited longest.

    The embedded broker hands over about one message a second, so a pile of stale ones would
    otherwise hold up the runs behind them.
    """
    if not execute(run_id) and (oldest := Run.objects.filter(status=Run.Status.QUEUED).last()):
        execute(oldest.pk)


def perform(job: Job, work: Callable[[Job], None]) -> None:
    """Calls `work`, and sees that the run ends whatever happens in it."""
    run = job.run
    logger.info("run=%s %s started, attempt %s", run.pk, run.kind, run.attempts)
    try:
        with job.beating():
            work(job)
            job.finish()
    except LostClaimError:
        logger.info("run=%s was cancelled or handed to another worker", run.pk)
        _end(job.claimed.filter(stop=Run.Stop.DISCARD), Run.Status.CANCELLED, "Cancelled.")
    except StoppedError as error:
        _end(job.claimed, Run.Status.CANCELLED, str(error))
    except InputError as error:
        _end(job.claimed, Run.Status.FAILED, str(error), Run.Failure.INPUT)
    except KeyboardInterrupt:
        _end(job.claimed, Run.Status.CANCELLED, "Interrupted from the terminal.")
        raise
    except Exception:
        logger.exception("run=%s crashed", run.pk)
        message = f"An internal error ended this run. The log has the details under run={run.pk}."
        _end(job.claimed, Run.Status.FAILED, message, Run.Failure.CRASH)
    run.refresh_from_db()
    logger.info("run=%s %s %s", run.pk, run.status, run.message)


def stop(run: Run) -> None:
    """Ends the search and keeps the best result. A run that has not started is cancelled."""
    _request_stop(run, Run.Stop.KEEP)


def cancel(run: Run) -> None:
    """Ends the run and keeps nothing of it."""
    _request_stop(run, Run.Stop.DISCARD)


def _request_stop(run: Run, how: Run.Stop) -> None:
    row = Run.objects.filter(pk=run.pk)
    _end(row.filter(status=Run.Status.QUEUED), Run.Status.CANCELLED, "Cancelled before it started.")
    row.filter(status=Run.Status.RUNNING).exclude(stop=Run.Stop.DISCARD).update(stop=how)
    run.refresh_from_db()


def sweep() -> None:
    """Queues again, or ends, the runs whose worker has died. It writes only if there is one.

    A silent run is first marked, and given up only if no heartbeat clears the mark. A long write,
    which on SQLite holds up heartbeats and sweepers alike, therefore costs no run its claim.
    """
    patience = timedelta(seconds=settings.STALE_SECONDS)
    silent = Run.objects.filter(status=Run.Status.RUNNING, heartbeat_at__lt=Now() - patience)
    if not silent.exists():
        return
    silent.filter(missed_at=None).update(missed_at=Now())
    for run in silent.filter(missed_at__lt=Now() - patience / 4):
        logger.warning("run=%s lost its worker %s", run.pk, run.worker)
        _recover(run, silent.filter(pk=run.pk, attempts=run.attempts))


def _recover(run: Run, row: QuerySet[Run]) -> None:
    if run.stop:
        _end(row, Run.Status.CANCELLED, "Its worker died while it was stopping.")
    elif run.attempts >= MAX_ATTEMPTS:
        message = f"Its worker died {run.attempts} times. It may need more memory than there is."
        _end(row, Run.Status.FAILED, message, Run.Failure.LOST)
    else:
        with transaction.atomic():
            message = "Its worker died, so it will start again."
            if row.update(status=Run.Status.QUEUED, stage="", message=message):
                StoredPlan.objects.filter(run=run, provisional=True).delete()
                transaction.on_commit(partial(send, run.pk))


def _end(row: QuerySet[Run], status: Run.Status, message: str, failure: str = "") -> None:
    with transaction.atomic():
        if run := row.select_for_update().first():
            run.plans.filter(provisional=True).delete()
            row.update(status=status, message=message, failure=failure, stage="", finished_at=Now())


def workers_alive() -> int:
    return Worker.objects.alive().count()
