"""Planloom's commands as real processes."""

import contextlib
import os
import re
import shlex
import signal
import subprocess
import sys
import time
import uuid
from pathlib import Path
from urllib.parse import urlsplit

import psycopg
from django.db import connection

from scheduling.models import Worker

ROOT = Path(__file__).parent.parent
PATIENCE_SECONDS = 120


def wait_for(condition, what="the condition"):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (found := condition()):
        assert time.monotonic() < deadline, f"Gave up waiting for {what}"
        time.sleep(0.05)
    return found


def _database_url(name):
    return urlsplit(os.environ["DATABASE_URL"])._replace(path=f"/{name}").geturl()


class Process:
    def __init__(self, command, environment, folder):
        self._log = folder / f"{uuid.uuid4().hex}.log"
        with self._log.open("w") as log:
            self.popen = subprocess.Popen(
                command, env=environment, cwd=folder, stdout=log, stderr=log, start_new_session=True
            )

    @property
    def output(self):
        return self._log.read_text()

    def wait_for(self, pattern):
        def printed():
            assert self.popen.poll() is None, self.output
            return re.search(pattern, self.output)

        return wait_for(printed, pattern)

    def kill(self):
        """With its children, and without warning."""
        with contextlib.suppress(ProcessLookupError):
            os.killpg(self.popen.pid, signal.SIGKILL)
        self.popen.wait()


class Deployment:
    """`PLANLOOM_COMMAND` names an installed command to try in place of the checkout's."""

    def __init__(self, folder, **variables):
        self.folder = folder
        self.environment = os.environ | variables
        self._processes = []
        installed = shlex.split(os.environ.get("PLANLOOM_COMMAND", ""))
        self._command = installed or [sys.executable, str(ROOT / "manage.py")]

    @classmethod
    def on_test_database(cls, folder):
        name = connection.settings_dict["NAME"]
        url = f"sqlite:///{name}" if connection.vendor == "sqlite" else _database_url(name)
        return cls(folder, DATABASE_URL=url)

    @classmethod
    @contextlib.contextmanager
    def fresh(cls, folder):
        """A new installation, of the same kind as the one that the tests run on."""
        name = f"test_{uuid.uuid4().hex}"
        variables = {"PLANLOOM_DATA_DIR": str(folder / name), "PLANLOOM_QUEUE": name}
        with contextlib.ExitStack() as stack:
            if connection.vendor == "postgresql":
                server = psycopg.connect(os.environ["DATABASE_URL"], autocommit=True)
                stack.enter_context(server).execute(f"CREATE DATABASE {name}")
                stack.callback(server.execute, f"DROP DATABASE {name} WITH (FORCE)")
                variables["DATABASE_URL"] = _database_url(name)
            yield stack.enter_context(cls(folder, **variables))

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for process in self._processes:
            process.kill()
            sys.stdout.write(process.output)

    def run(self, *arguments):
        return subprocess.run(
            [*self._command, *map(str, arguments)],
            env=self.environment,
            cwd=self.folder,
            capture_output=True,
            text=True,
            check=False,
            timeout=PATIENCE_SECONDS,
        )

    def start_program(self, *command):
        self._processes.append(Process(list(map(str, command)), self.environment, self.folder))
        return self._processes[-1]

    def start(self, *arguments):
        return self.start_program(*self._command, *arguments)

    def worker(self):
        known = list(Worker.objects.values_list("name", flat=True))
        process = self.start("worker")

        def announced():
            assert process.popen.poll() is None, process.output
            return Worker.objects.exclude(name__in=known).exists()

        wait_for(announced, "a worker")
        return process

    def web(self, *arguments):
        process = self.start("serve", "--port=0", *arguments)
        process.url = process.wait_for(r"(http://\S+)/\n(.|\n)*Ctrl")[1]
        return process
