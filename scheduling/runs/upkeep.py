"""What every worker does between and during runs. Any number may do it at once."""

import logging
import threading
import time
from datetime import timedelta

from django.conf import settings
from django.db import IntegrityError, close_old_connections, connection, transaction
from django.db.models import Exists, ForeignObjectRel, Model, OuterRef, ProtectedError, QuerySet
from django.db.models.functions import Now
from django.utils import timezone

from masterdata.models import Parameter
from planner.core.locks import Lock, hold
from scheduling.models import Document, Run, StoredLotPlan, StoredPlan, Worker
from scheduling.runs import lifecycle

logger = logging.getLogger(__name__)

PRUNE_EVERY_SECONDS = 3600


class Upkeep(threading.Thread):
    def __init__(self) -> None:
        super().__init__(name="upkeep", daemon=True)
        self._done = threading.Event()
        self._next_pruning = 0.0

    def run(self) -> None:
        while not self._done.is_set():
            try:
                self.once()
            except Exception:
                logger.exception("Upkeep failed and will be tried again")
            close_old_connections()
            self._done.wait(settings.STALE_SECONDS / 5)
        Worker.objects.filter(name=lifecycle.worker_name()).delete()
        connection.close()

    def stop(self) -> None:
        self._done.set()
        self.join(timeout=5)

    def once(self) -> None:
        Worker.objects.update_or_create(name=lifecycle.worker_name(), defaults={"seen_at": Now()})
        lifecycle.sweep()
        resend_if_idle()
        queue_nightly_run()
        if time.monotonic() >= self._next_pruning:
            self._next_pruning = time.monotonic() + PRUNE_EVERY_SECONDS
            prune(settings.KEEP_RUNS)


def resend_if_idle() -> None:
    """A run that waits while this worker has nothing to do has lost its message."""
    if Run.objects.filter(status=Run.Status.RUNNING, worker=lifecycle.worker_name()).exists():
        return
    a_while_ago = timezone.now() - timedelta(seconds=settings.STALE_SECONDS / 5)
    if oldest := Run.objects.filter(status=Run.Status.QUEUED, created_at__lt=a_while_ago).last():
        lifecycle.send(oldest.pk)


def queue_nightly_run() -> None:
    """Once a day, at the set time or as soon after it as a worker is alive."""
    if settings.NIGHTLY_AT is None:
        return
    now = timezone.localtime(timezone=Parameter.zone())
    if now.time() < settings.NIGHTLY_AT or Run.objects.filter(scheduled_for=now.date()).exists():
        return
    try:
        lifecycle.submit(Run.Kind.SCHEDULE, name=f"Nightly {now.date()}", scheduled_for=now.date())
    except IntegrityError:
        logger.debug("Another worker queued the nightly run")


def prune(keep: int) -> int:
    """Removes all but the newest runs, sparing those whose plans are in use."""
    in_use = (StoredPlan.objects.published(), StoredPlan.objects.current())
    ended = Run.objects.exclude(status__in=Run.ACTIVE)
    old = (
        ended.filter(pk__in=ended.values("pk")[keep:])
        .exclude(pk__in=[plan.run_id for plan in in_use if plan])
        .exclude(pk__in=StoredLotPlan.objects.exclude(accepted_at=None).values("run"))
        .exclude(scheduled_for__gte=timezone.localdate() - timedelta(days=1))
    )
    removed = sum(_remove(run_id) for run_id in old.values_list("pk", flat=True))
    unused = Document.objects.only("id")
    for relation in Document._meta.get_fields(include_hidden=True):
        if isinstance(relation, ForeignObjectRel):
            rows: QuerySet[Model] = QuerySet(relation.field.model)
            unused = unused.filter(~Exists(rows.filter(**{relation.field.name: OuterRef("pk")})))
    unused.delete()
    Worker.objects.filter(seen_at__lt=Now() - timedelta(days=1)).delete()
    if removed:
        logger.info("Removed %s old runs", removed)
    return removed


def _remove(run_id: int) -> bool:
    try:
        with transaction.atomic():
            hold(Lock.PUBLISHING)
            deleted, _ = Run.objects.filter(pk=run_id).exclude(plans__is_published=True).delete()
    except ProtectedError:
        return False
    return bool(deleted)
