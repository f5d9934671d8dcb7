"""Twenty readers and twenty queued runs, on PostgreSQL and Redis with two workers.

    python -m benchmarks.load [DATA] [--readers 20] [--runs 20] [--time-limit 5] [--pause 1]

It starts its own database, broker, web server and workers on loopback. Its last line is JSON, and
it exits with 1 on an error, a lost run or a missed target.
"""

import argparse
import json
import os
import random
import re
import signal
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from typing import Any

import requests

from benchmarks.command import ROOT, add_data_argument, markdown

TARGET_MS = 500
PAGES = (
    "/",
    "/gantt/",
    "/api/plans/{plan}/timeline/",
    "/loads/operators/",
    "/loads/machines/",
    "/orders/",
    "/runs/",
    "/admin/masterdata/salesorder/",
)
MILL = {"currentdate": "2024-11-19T09:00", "objective": "makespan"}
MANAGE = (sys.executable, str(ROOT / "manage.py"))


@dataclass(frozen=True)
class Visit:
    page: str
    milliseconds: float
    ok: bool


class Site:
    def __init__(self, url: str, password: str) -> None:
        self.url, self.password = url, password

    def log_in(self) -> requests.Session:
        session = requests.Session()
        session.trust_env = False
        session.get(f"{self.url}/login/")
        form = {"username": "admin", "password": self.password}
        token = {"X-CSRFToken": str(session.cookies["csrftoken"])}
        session.post(f"{self.url}/login/", form, headers=token).raise_for_status()
        session.headers["X-CSRFToken"] = str(session.cookies["csrftoken"])
        return session

    def ask(self, session: requests.Session, path: str, body: Any = None) -> Any:
        response = session.request("POST" if body else "GET", self.url + path, json=body)
        response.raise_for_status()
        return response.json()

    def visit(self, session: requests.Session, page: str, plan: int) -> Visit:
        began = time.monotonic()
        try:
            address = self.url + page.format(plan=plan)
            ok = session.get(address, timeout=60, allow_redirects=False).status_code == 200
        except requests.RequestException:
            ok = False
        return Visit(page, 1000 * (time.monotonic() - began), ok)


@contextmanager
def command(*arguments: str) -> Iterator[subprocess.Popen[str]]:
    process = subprocess.Popen(
        [*MANAGE, *arguments], stdout=subprocess.PIPE, text=True, process_group=0
    )
    try:
        yield process
    finally:
        os.killpg(process.pid, signal.SIGKILL)
        process.wait()


@contextmanager
def deployment(mill: str) -> Iterator[Site]:
    with tempfile.TemporaryDirectory() as folder, ExitStack() as processes:
        os.environ.update(PLANLOOM_DATA_DIR=folder, PLANLOOM_LOG_LEVEL="WARNING")
        first_plan = ("plan", "--time-limit=1", *(f"--set={k}={v}" for k, v in MILL.items()))
        for arguments in (("migrate",), ("import_data", mill), first_plan):
            subprocess.run([*MANAGE, *arguments], check=True, capture_output=True)
        for _ in range(2):
            processes.enter_context(command("worker"))
        web = processes.enter_context(command("serve", "--port=0", "--no-worker"))
        assert web.stdout is not None
        greeting = "".join(web.stdout.readline() for _ in range(3))
        found = re.search(r"(http://\S+)/.*Password: (\S+)", greeting, re.DOTALL)
        assert found, greeting
        yield Site(*found.groups())


def measure(site: Site, options: argparse.Namespace) -> tuple[list[Visit], int]:
    """Every visit made while runs were left, and how many runs were lost."""
    planner = site.log_in()
    sessions = [site.log_in() for _ in range(options.readers)]
    done = threading.Event()

    def read(number: int) -> list[Visit]:
        chance, visits = random.Random(number), []
        while not done.wait(chance.uniform(0, 2 * options.pause)):
            visits.append(site.visit(sessions[number], chance.choice(PAGES), plan))
        return visits

    plan = site.ask(planner, "/api/plans/current/")["id"]
    request = {"parameters": MILL | {"time_limit": options.time_limit}}
    queued = {site.ask(planner, "/api/runs/", request)["id"] for _ in range(options.runs)}
    deadline = time.monotonic() + 120 + options.runs * (options.time_limit + 10)
    with ThreadPoolExecutor(options.readers) as pool:
        readers = pool.map(read, range(options.readers))
        try:
            while time.monotonic() < deadline:
                time.sleep(1)
                runs = site.ask(planner, "/api/runs/?page_size=1000")["results"]
                if all(run["finished_at"] for run in runs):
                    break
                plan = site.ask(planner, "/api/plans/current/")["id"]
        finally:
            done.set()
    finished = {run["id"] for run in runs if run["status"] == "finished" and run["plan"]}
    return [visit for visits in readers for visit in visits], len(queued - finished)


def percentile(visits: list[Visit], share: int) -> int:
    times = [visit.milliseconds for visit in visits]
    cuts = statistics.quantiles(times, n=100, method="inclusive") if times[1:] else times * 99
    return round(cuts[share - 1])


def report(visits: list[Visit], lost: int, options: argparse.Namespace) -> bool:
    by_page = defaultdict(list)
    for visit in visits:
        by_page[visit.page].append(visit)
    rows = [
        [f"`{page}`", *map(str, (len(seen), percentile(seen, 50), percentile(seen, 95)))]
        for page, seen in sorted(by_page.items())
    ]
    print(markdown(["Page", "Requests", "Median ms", "95th percentile ms"], rows))
    errors, slow = sum(not visit.ok for visit in visits), percentile(visits, 95)
    settings = {name: getattr(options, name) for name in ("readers", "pause", "runs")}
    figures = {"requests": len(visits), "errors": errors, "lost_runs": lost, "p95_ms": slow}
    print(json.dumps(settings | figures))
    return not errors and not lost and slow < TARGET_MS


def main() -> int:
    parser = argparse.ArgumentParser(description="Reads pages while two workers solve.")
    add_data_argument(parser)
    add = parser.add_argument
    add("--readers", type=int, default=20)
    add("--pause", type=float, default=1.0, help="a reader's mean seconds between two pages")
    add("--runs", type=int, default=20)
    add("--time-limit", type=float, default=5.0, help="seconds for each run")
    add("--services-started", action="store_true", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if not options.services_started:
        again = [sys.executable, "-m", "benchmarks.load", "--services-started", *sys.argv[1:]]
        return subprocess.call([ROOT / "scripts" / "with-services", *again])
    with deployment(str(options.data / "mill" / "snapshot")) as site:
        visits, lost = measure(site, options)
    return 0 if report(visits, lost, options) else 1


if __name__ == "__main__":
    sys.exit(main())
