import gc
import secrets
import signal
import socket
import sys
import time
from argparse import ArgumentParser
from contextlib import nullcontext
from typing import Any

from django.conf import settings
from django.contrib.auth.models import User
from django.core.management import BaseCommand, CommandError
from waitress.server import create_server

from masterdata import demo
from masterdata.models import Revision
from planner.core import database
from planner.processes import SupervisedWorker, spawn
from planner.wsgi import application
from scheduling import runs

USUAL_PORT = 8000
DEMO_SECONDS = 3
WORKER_START_SECONDS = 15


class Command(BaseCommand):
    help = "Migrates, then serves the app with a worker. An empty database gets the demo plant."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--host", default="127.0.0.1", help="the address to listen on")
        parser.add_argument(
            "--port", type=int, help=f"by default {USUAL_PORT} or, if that is taken, a free one"
        )
        parser.add_argument("--threads", type=int, default=8, help="requests handled at once")
        parser.add_argument("--no-worker", action="store_true", help="workers run elsewhere")
        parser.add_argument("--no-demo", action="store_true", help="leave an empty database empty")

    def handle(self, *args: Any, **options: Any) -> None:
        listener = _listen(options["host"], options["port"])
        database.migrate()
        if not options["no_demo"] and Revision.current() == 0:
            self._say("Loading and planning the demo plant ...")
            demo.load()
            spawn("plan", f"--time-limit={DEMO_SECONDS}", "--name=Demo plan", quiet=True).wait()
        server = create_server(
            application, sockets=[listener], threads=options["threads"], **_options()
        )
        # What is loaded by now stays for good, and a collection that scans it stalls every reader.
        gc.freeze()
        # A quick page waits this long for a slow one after each of its queries.
        sys.setswitchinterval(0.001)
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        with nullcontext() if options["no_worker"] else SupervisedWorker():
            if not options["no_worker"]:
                _wait_for_a_worker()
            self._greet(*listener.getsockname()[:2])
            server.run()

    def _greet(self, host: str, port: int) -> None:
        shown = f"[{host}]" if ":" in host else host
        lines = [f"Planloom is running at http://{shown}:{port}/"]
        if not User.objects.exists():
            password = secrets.token_hex(10)
            User.objects.create_superuser("admin", password=password)
            lines += ["User: admin", f"Password: {password}"]
            lines.append("It is shown only now. `changepassword admin` sets another.")
        self._say("\n".join([*lines, "Stop with Ctrl+C."]))

    def _say(self, text: str) -> None:
        self.stdout.write(text)
        self.stdout.flush()


def _wait_for_a_worker() -> None:
    """Waits for a worker, so that the first page does not say that there is none."""
    deadline = time.monotonic() + WORKER_START_SECONDS
    while not runs.workers_alive() and time.monotonic() < deadline:
        time.sleep(0.1)


def _listen(host: str, port: int | None) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, USUAL_PORT if port is None else port), family=family)
    except (OSError, OverflowError) as error:
        if port is None:
            return _listen(host, 0)
        raise CommandError(f"Cannot listen on {host}, port {port}: {error}") from None


def _options() -> dict[str, Any]:
    # Waitress stores a body before the app sees it. Up to this size the app words the refusal.
    options: dict[str, Any] = {"max_request_body_size": 4 * settings.MAX_REQUEST_BYTES}
    if settings.BEHIND_HTTPS_PROXY:
        options["trusted_proxy"] = "*"
        options["trusted_proxy_headers"] = {"x-forwarded-for", "x-forwarded-proto"}
    return options
