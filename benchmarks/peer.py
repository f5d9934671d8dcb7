"""Solve a flexible job shop with PyJobShop, and write its plan in Planloom's format.

    python -m benchmarks.peer INSTANCE.txt PLAN.json SECONDS WORKERS

No file is written if it finds no plan.
"""

import json
import sys
from itertools import pairwise
from pathlib import Path

from pyjobshop import Model

from benchmarks.public.instance import Instance
from benchmarks.public.readers import flexible_job_shop


def machine_names(shop: Instance) -> list[str]:
    names = {name for step in shop.steps for mode in step.modes for name in mode.holds}
    return sorted(names, key=lambda name: (len(name), name))


def build(shop: Instance) -> Model:
    model = Model()
    machines = {name: model.add_machine(name=name) for name in machine_names(shop)}
    tasks = {}
    for job in shop.jobs:
        owner = model.add_job(name=job.name)
        for step in job.steps:
            tasks[step.name] = model.add_task(owner, name=step.name)
            for mode in step.modes:
                (machine,) = mode.holds
                model.add_mode(tasks[step.name], machines[machine], mode.duration)
        for before, after in pairwise(job.steps):
            model.add_end_before_start(tasks[before.name], tasks[after.name])
    for machine, matrix in shop.setups.items():
        for (old, new), duration in matrix.items():
            model.add_setup_time(machines[machine], tasks[old], tasks[new], duration)
    model.set_objective(weight_makespan=1)
    return model


def main(instance: str, output: str, seconds: str, workers: str) -> None:
    shop = flexible_job_shop(Path(instance))
    result = build(shop).solve(time_limit=float(seconds), num_workers=int(workers), display=False)
    if not result.best.tasks:
        return
    machines = machine_names(shop)
    tasks = [
        {
            "kind": "process",
            "operation": step.name,
            "resource": machines[task.resources[0]],
            "start": shop.date_of(task.start).isoformat(),
            "end": shop.date_of(task.end).isoformat(),
        }
        for step, task in zip(shop.steps, result.best.tasks, strict=True)
    ]
    Path(output).write_text(json.dumps({"tasks": tasks}), "utf-8")


if __name__ == "__main__":
    main(*sys.argv[1:])
