"""Celery's view of Planloom: one task, and what a worker's process does as it starts and ends."""

import threading

from celery import signals

from planner.core.celery import app
from scheduling.runs import lifecycle
from scheduling.runs.upkeep import Upkeep


@app.task(name=lifecycle.TASK)
def do_run(run_id: int) -> None:
    lifecycle.answer(run_id)


@signals.worker_process_init.connect
def start_process(**_: object) -> None:
    """Threads live in the pool's child: the parent forks, and so must hold no database lock."""
    upkeep = Upkeep()
    upkeep.start()
    signals.worker_process_shutdown.connect(lambda **_: upkeep.stop(), weak=False)

    from scheduling.engine.search.entry_points import warm_up

    threading.Thread(target=warm_up, name="warm-up", daemon=True).start()
