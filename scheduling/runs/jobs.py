"""One attempt at a run, as the code that does the work sees it."""

import logging
import math
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.db import DatabaseError, InterfaceError, connection, transaction
from django.db.models import QuerySet
from django.db.models.functions import Now

from scheduling.models import Run

logger = logging.getLogger(__name__)

BEAT_SECONDS = 0.5
MAX_POINTS = 400


class LostClaimError(Exception):
    """The run was cancelled or handed to another worker, so this attempt may write nothing."""


class Job:
    """Reports are kept in memory and saved with each heartbeat, so they may be frequent."""

    def __init__(self, run: Run) -> None:
        self.run = run
        self._attempt = run.attempts
        self._started = time.monotonic()
        self._stage = ""
        self._points: list[dict[str, float | None]] = []
        self._stopping = threading.Event()
        self._finished = self._lost = False

    @property
    def claimed(self) -> QuerySet[Run]:
        """The run's row, for as long as this attempt owns it."""
        return Run.objects.filter(pk=self.run.pk, status=Run.Status.RUNNING, attempts=self._attempt)

    def stage(self, text: str) -> None:
        """Says what the run is doing, in words for a planner."""
        self._stage = text[:200]

    def report(self, objective: float | None, bound: float | None = None) -> None:
        """Records the best objective and the bound, if either has changed."""
        figures = {"objective": _finite(objective), "bound": _finite(bound)}
        points = self._points
        if points and figures.items() <= points[-1].items():
            return
        if len(points) >= MAX_POINTS:
            points = points[::2]
        # A new list each time, because the heartbeat's thread reads the old one.
        self._points = [*points, {"seconds": round(time.monotonic() - self._started, 2), **figures}]

    def stop(self) -> None:
        """Asks the work to end with what it has."""
        self._stopping.set()

    def should_stop(self) -> bool:
        return self._stopping.is_set()

    def should_finish(self) -> bool:
        """Like `should_stop`, but raises where the result would be thrown away."""
        if self._lost:
            raise LostClaimError
        return self.should_stop()

    @contextmanager
    def writing(self) -> Iterator[None]:
        """A transaction that opens only while this attempt owns the run, and keeps it so."""
        with transaction.atomic():
            if not self.claimed.exclude(stop=Run.Stop.DISCARD).update(**self._news()):
                raise LostClaimError
            yield
            self.claimed.update(heartbeat_at=Now())

    def finish(
        self, message: str = "", *, failure: str = "", result: dict[str, Any] | None = None
    ) -> None:
        """Ends the run. Call it last within `writing`, so that results and status commit as one."""
        if self._finished:
            return
        with self.writing():
            self.claimed.update(
                status=Run.Status.FAILED if failure else Run.Status.FINISHED,
                failure=failure,
                message=message,
                result=result or {},
                stage="",
                finished_at=Now(),
            )
        self._finished = True

    @contextmanager
    def beating(self) -> Iterator[None]:
        done = threading.Event()
        thread = threading.Thread(target=self._beat, args=[done], name="heartbeat", daemon=True)
        thread.start()
        try:
            yield
        finally:
            done.set()
            thread.join()

    def _beat(self, done: threading.Event) -> None:
        while not done.wait(BEAT_SECONDS):
            try:
                self.claimed.update(**self._news())
                if (request := self.claimed.values_list("stop", flat=True).first()) != "":
                    self._lost = request != Run.Stop.KEEP
                    self.stop()
            except (DatabaseError, InterfaceError) as error:
                logger.warning("run=%s missed a heartbeat: %s", self.run.pk, error)
                connection.close()
        connection.close()

    def _news(self) -> dict[str, Any]:
        points = self._points
        latest = points[-1] if points else {}
        return {
            "heartbeat_at": Now(),
            "missed_at": None,
            "stage": self._stage,
            "progress": points,
            "objective": latest.get("objective"),
            "bound": latest.get("bound"),
        }


def _finite(figure: float | None) -> float | None:
    """JSON has no infinity, which is a solver's bound until it finds one."""
    return float(figure) if figure is not None and math.isfinite(figure) else None
