"""Celery's view of Planloom: one task, and what a worker process does as it starts and ends."""

from planner.celery import app
from scheduling import runs


@app.task(name="planloom.run")
def do_run(run_id: int) -> None:
    runs.execute(run_id)
