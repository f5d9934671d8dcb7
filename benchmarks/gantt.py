"""Time the Gantt chart in Chromium: python -m benchmarks.gantt

It stores a generated plan of 700 rows and 50,000 bars, serves it, opens it and pans it. If the mill
snapshot is there, it also plans that and times the preview of a drag.
"""

import argparse
import json
import os
import random
import secrets
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from pathlib import Path

import django
from playwright.sync_api import Page, sync_playwright

from benchmarks.command import ROOT, add_data_argument
from scheduling.engine.plan import Activity, Delivery, Plan, Status, Summary, Task, TaskKind, Use
from scheduling.engine.problem import Bucket, Calendar, Order, Problem, Resource

ROWS, BARS, ORDERS = 700, 50_000, 2_000
NOW = datetime(2026, 1, 5, tzinfo=UTC)
HOUR = timedelta(hours=1)
PAN_STEPS, DRAGS = 60, 9
CHART = "(await import('/static/js/gantt/main.js')).chart"

PAN = f"""async (steps) => {{
  const chart = {CHART};
  chart.fit();
  const times = [];
  for (let step = 0; step < steps; step++) {{
    await new Promise(requestAnimationFrame);
    const began = performance.now();
    const deltaX = step % 20 < 10 ? 12 : -12;
    chart.canvas.dispatchEvent(new WheelEvent("wheel", {{ deltaX, cancelable: true }}));
    chart.scroller.scrollTop += 40;
    chart.paint();
    // Reading a pixel makes the browser finish the drawing that it would otherwise put off.
    chart.context.getImageData(0, 0, 1, 1);
    times.push(performance.now() - began);
  }}
  return times;
}}"""

MOVABLE_BAR = f"""async (share) => {{
  const chart = {CHART};
  const {{ tasks, fixed }} = chart.timeline;
  const free = (bar) => chart.timeline.kind(bar) === "run" && !fixed.has(tasks.activity[bar]);
  const bars = [...tasks.activity.keys()].filter(free);
  chart.selected = bars[Math.floor(share * bars.length)];
  chart.selectedRow = chart.rowOf(chart.selected);
  chart.reveal();
  chart.paint();
  const [box, canvas] = [chart.box(chart.selected), chart.canvas.getBoundingClientRect()];
  return [canvas.x + Math.max(box.x, chart.viewport.left) + 4, canvas.y + box.y + 8];
}}"""


def generated_plan() -> tuple[Problem, Plan]:
    """Lots on two shifts, a third of them after a changeover. It is drawn, never verified."""
    chance = random.Random(0)
    shifts = Bucket(value=1, weekdays=(0, 1, 2, 3, 4, 5), start_time=6 * HOUR, end_time=22 * HOUR)
    machines = [Resource(name=f"Machine {n + 1}", calendar="shifts") for n in range(ROWS)]
    free_from = [NOW] * ROWS
    activities: list[Activity] = []
    tasks: list[Task] = []
    while len(tasks) < BARS:
        number, row = len(activities), len(activities) % ROWS
        kinds = [TaskKind.CHANGEOVER] * (chance.random() < 1 / 3) + [TaskKind.PROCESS]
        changed = free_from[row] + chance.randint(1, 3) * HOUR
        activity = Activity(
            id=number,
            lot=f"L{number + 1}",
            operation=f"Make item {number % 400}",
            quantity=Decimal(chance.randint(1, 500)),
            start=changed,
            end=changed + chance.randint(4, 30) * HOUR,
            orders=(f"Order {number * ORDERS // BARS}",),
            uses=(Use(machines[row].name),),
        )
        activities.append(activity)
        tasks += [_task(activity, kind, free_from[row]) for kind in kinds[len(tasks) - BARS :]]
        free_from[row] = activity.end
    ends = {activity.orders[0]: activity.end for activity in activities}
    orders = [
        Order(name=name, item="item", quantity=Decimal(1), due=end + chance.randint(-9, 90) * HOUR)
        for name, end in ends.items()
    ]
    problem = Problem(
        now=NOW,
        calendars=(Calendar(name="shifts", buckets=(shifts,)),),
        resources=tuple(machines),
        orders=tuple(orders),
    )
    return problem, Plan(
        status=Status.FEASIBLE,
        summary=Summary(),
        activities=tuple(activities),
        tasks=tuple(tasks),
        deliveries=tuple(Delivery(order=n, quantity=Decimal(1), date=d) for n, d in ends.items()),
    )


def _task(activity: Activity, kind: TaskKind, free_from: datetime) -> Task:
    works = kind == TaskKind.PROCESS
    return Task(
        activity=activity.id,
        lot=activity.lot,
        operation=activity.operation,
        kind=kind,
        start=activity.start if works else free_from,
        end=activity.end if works else activity.start,
        quantity=activity.quantity,
        resource=activity.uses[0].resource,
        orders=activity.orders,
    )


def prepare(mill: Path, password: str) -> tuple[int, int | None]:
    """Fills the scratch database. Returns the large plan's id and the mill's."""
    os.environ["DJANGO_SETTINGS_MODULE"] = "planner.settings"
    django.setup()
    from django.contrib.auth.models import User
    from django.core.management import call_command

    from masterdata.exchange.importing import import_files
    from scheduling import plans, snapshot
    from scheduling.engine.solver import solve

    call_command("migrate", verbosity=0)
    User.objects.create_superuser("benchmark", password=password)
    large = plans.store(*generated_plan()).pk
    if not mill.is_dir():
        return large, None
    import_files([mill])
    options = {"currentdate": "2024-11-19T09:00", "objective": "makespan", "time_limit": "0"}
    problem = snapshot.take(options).problem
    return large, plans.store(problem, solve(problem)).pk


@contextmanager
def served() -> Iterator[str]:
    """A web process of its own, which has decoded no plan yet."""
    command = [sys.executable, "-u", str(ROOT / "manage.py"), "serve", "--port=0", "--no-worker"]
    with subprocess.Popen([*command, "--no-demo"], stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout is not None
            words = (word for line in server.stdout for word in line.split())
            yield next(word for word in words if word.startswith("http://")).rstrip("/")
        finally:
            server.terminate()


def open_chart(page: Page, plan: int) -> float:
    began = time.perf_counter()
    page.goto(f"/gantt/?plan={plan}", wait_until="commit")
    page.wait_for_function("document.querySelector('#gantt')?.ariaBusy === 'false'")
    return time.perf_counter() - began


def drag_seconds(page: Page) -> Iterator[float]:
    """From the drop to the effect on screen. Moves that are refused do not count."""
    for drag in range(DRAGS):
        x, y = page.evaluate(MOVABLE_BAR, drag / DRAGS)
        page.mouse.move(x, y)
        page.mouse.down()
        page.mouse.move(x + 60, y, steps=3)
        began = time.perf_counter()
        page.mouse.up()
        page.wait_for_function("document.querySelector('#gantt-panel :is(.primary, .error)')")
        if page.locator("#gantt-panel .primary").count():
            yield time.perf_counter() - began
        page.keyboard.press("Escape")
        page.keyboard.press("Escape")


def measure(page: Page, large: int, mill: int | None) -> dict[str, float]:
    opened = open_chart(page, large)
    figures = page.evaluate(
        f"async () => {{ const c = {CHART}; return {{rows: c.rows.length, "
        "bars: c.rows.reduce((sum, row) => sum + row.bars.length, 0)}; }"
    )
    pan_ms = statistics.median(page.evaluate(PAN, PAN_STEPS))
    figures |= {"open_seconds": round(opened, 2), "pan_ms": round(pan_ms, 1)}
    if mill is not None:
        open_chart(page, mill)
        figures["preview_seconds"] = round(max(drag_seconds(page)), 2)
    return dict(figures)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_data_argument(parser)
    mill, password = parser.parse_args().data / "mill" / "snapshot", secrets.token_urlsafe()
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["PLANLOOM_DATA_DIR"] = scratch
        for variable in ("DATABASE_URL", "REDIS_URL"):
            os.environ.pop(variable, None)
        plans = prepare(mill, password)
        with served() as address, sync_playwright() as playwright:
            browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
            page = browser.new_page(base_url=address, viewport={"width": 1440, "height": 900})
            # The dashboard would open the plan before the clock starts.
            page.goto("/login/?next=/runs/")
            page.get_by_label("Username").fill("benchmark")
            page.get_by_label("Password").fill(password)
            page.get_by_role("button", name="Log in").click()
            page.wait_for_url("/runs/")
            print(json.dumps(measure(page, *plans)))


if __name__ == "__main__":
    main()
