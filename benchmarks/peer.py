"""Solve a flexible job shop with PyJobShop, and write its plan in Planloom's format.

    python -m benchmarks.peer TOOLS INSTANCE.txt PLAN.json SECONDS WORKERS

No file is written if it finds no plan.
"""

import json
import sys
from importlib import import_module
from itertools import pairwise, permutations
from pathlib import Path
from typing import Any

from pyjobshop import Model


def build(shop: Any) -> Model:
    model = Model()
    machines = {name: model.add_machine(name=name) for name in shop.machines}
    jobs = {name: model.add_job(name=name) for name in dict.fromkeys(s.job for s in shop.steps)}
    tasks = [model.add_task(jobs[step.job], name=step.name) for step in shop.steps]
    for step in shop.steps:
        for machine, minutes in step.minutes.items():
            model.add_mode(tasks[step.index], machines[machine], minutes)
    for before, after in pairwise(shop.steps):
        if before.job == after.job:
            model.add_end_before_start(tasks[before.index], tasks[after.index])
    for machine, matrix in shop.setups.items():
        here = [step.index for step in shop.steps if machine in step.minutes]
        for old, new in permutations(here, 2):
            model.add_setup_time(machines[machine], tasks[old], tasks[new], matrix[old][new])
    model.set_objective(weight_makespan=1)
    return model


def main(tools: str, instance: str, output: str, seconds: str, workers: str) -> None:
    sys.path.append(tools)
    jobshop = import_module("jobshop")
    shop = jobshop.read(Path(instance))
    result = build(shop).solve(time_limit=float(seconds), num_workers=int(workers), display=False)
    if not result.best.tasks:
        return
    tasks = [
        {
            "kind": "process",
            "operation": step.name,
            "resource": shop.machines[task.resources[0]],
            "start": (jobshop.NOW + task.start * jobshop.MINUTE).isoformat(),
            "end": (jobshop.NOW + task.end * jobshop.MINUTE).isoformat(),
        }
        for step, task in zip(shop.steps, result.best.tasks, strict=True)
    ]
    Path(output).write_text(json.dumps({"tasks": tasks}), "utf-8")


if __name__ == "__main__":
    main(*sys.argv[1:])
