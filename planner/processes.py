"""Runs Planloom's commands as child processes, so that the web server never loads a solver."""

import logging
import os
import subprocess
import sys
import threading

from django.conf import settings

from planner.environment import ROOT

logger = logging.getLogger(__name__)

RESTART_SECONDS = 5
GRACE_SECONDS = 5


def spawn(*arguments: str, quiet: bool = False) -> subprocess.Popen[bytes]:
    return subprocess.Popen(  # noqa: S603
        [sys.executable, "-m", "planner", *arguments],
        cwd=ROOT,
        env=os.environ | {"PLANLOOM_DATA_DIR": str(settings.DATA_DIR)},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL if quiet else None,
    )


class SupervisedWorker:
    """A worker that lives as long as the `with` block, and is started again if it dies."""

    def __enter__(self) -> None:
        self._leaving = threading.Event()
        self._process = spawn("worker")
        self._watcher = threading.Thread(target=self._watch, daemon=True)
        self._watcher.start()

    def __exit__(self, *_: object) -> None:
        self._leaving.set()
        self._watcher.join()
        self._process.terminate()
        try:
            self._process.wait(GRACE_SECONDS)
        except subprocess.TimeoutExpired:
            # Its run starts again with the next worker.
            self._process.kill()
            self._process.wait()

    def _watch(self) -> None:
        while not self._leaving.wait(RESTART_SECONDS):
            if (code := self._process.poll()) is not None:
                logger.warning("The worker ended with code %s. Starting another.", code)
                self._process = spawn("worker")
