"""Large imports as runs. This module is the `ImportQueue` of `masterdata.exchange.import_jobs`."""

from django.contrib.auth.models import User

from masterdata.exchange import import_jobs
from masterdata.exchange.import_jobs import ImportProgress
from masterdata.models import ImportJob
from scheduling.models import Run
from scheduling.runs import lifecycle
from scheduling.runs.jobs import Job, LostClaimError


def submit(job: ImportJob) -> int | None:
    if not lifecycle.workers_alive():
        return None
    try:
        run = lifecycle.submit(
            Run.Kind.IMPORT,
            name=f"{'Import' if job.confirmed else 'Preview'} {job.name}"[:200],
            created_by=User.objects.filter(username=job.user).first(),
            arguments={"job": job.pk, "step": job.step},
        )
    except lifecycle.QueueFullError:
        return None
    return run.pk


def progress(ticket: int) -> ImportProgress:
    lifecycle.sweep()
    run = Run.objects.filter(pk=ticket).first()
    if run is None or not run.is_active:
        return ImportProgress(False, run.message if run else "")
    if run.status == Run.Status.RUNNING:
        return ImportProgress(True, run.stage or "Reading")
    text = (
        "Waiting for a worker to be free" if lifecycle.workers_alive() else "No worker is running"
    )
    return ImportProgress(True, text, waiting=True)


def cancel(ticket: int) -> None:
    if run := Run.objects.filter(pk=ticket).first():
        lifecycle.cancel(run)


def work(job: Job) -> None:
    def watch(stage: str, done: int, total: int) -> None:
        if job.should_stop():
            job.claimed.exclude(stop="").update(stop=Run.Stop.DISCARD)
            raise LostClaimError
        job.stage(f"{stage}: {done:,} of {total:,}" if total > 1 else stage)

    wanted = job.run.arguments
    steps = ImportJob.objects.filter(pk=wanted["job"], step=wanted["step"])
    if step := steps.filter(status=ImportJob.Status.WORKING).first():
        import_jobs.perform(step, watch)
