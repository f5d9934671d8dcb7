"""A public problem as Planloom's tables, and its objective as read from a plan file."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import timedelta
from typing import Any

from benchmarks.public.instance import NOW, OPENING_SETUP, Instance, Job, Mode, Step
from benchmarks.tables import PLANT, Tables

FAR_DUE_DATE = NOW + timedelta(days=60)
"""For a job that has no due date, or no weight."""
LOWEST_PRIORITY = 10


def instance_tables(instance: Instance) -> Tables:
    tables = Tables()
    tables.add("parameter", name="currentdate", value=NOW)
    tables.add("parameter", name="time_units_per_day", value=86_400 // instance.unit_seconds)
    tables.add("location", name=PLANT)
    for item, quantity in instance.stock.items():
        tables.add("item", name=item)
        tables.add("buffer", item=item, location=PLANT, onhand=quantity)
    _resources(tables, instance)
    for job in instance.jobs:
        _job(tables, instance, job)
    for before, after in instance.precedences:
        tables.add("operation dependency", operation=after, blockedby=before)
    return tables


def objective_value(instance: Instance, plan: Mapping[str, Any]) -> float:
    """The weighted tardiness or else the makespan, in the instance's unit of time."""
    if instance.objective == "makespan":
        return max(instance.time_of(task["end"]) for task in plan["tasks"])
    ends: dict[str, float] = defaultdict(float)
    for delivery in plan["deliveries"]:
        ends[delivery["item"]] = max(ends[delivery["item"]], instance.time_of(delivery["date"]))
    return sum(job.weight * max(0, ends[job.name] - job.due) for job in instance.jobs)


def _resources(tables: Tables, instance: Instance) -> None:
    held = {name for step in instance.steps for mode in step.modes for name in mode.holds}
    for name in sorted(held):
        state = _matrix(tables, instance, name) if instance.setups.get(name) else {}
        maximum = instance.capacities.get(name, 1)
        tables.add("resource", name=name, location=PLANT, maximum=maximum, **state)
        for member in instance.pools.get(name, ()):
            tables.add("resource", name=member, location=PLANT, owner=name)


def _matrix(tables: Tables, instance: Instance, machine: str) -> dict[str, str]:
    """Adds a machine's matrix, and returns the machine's columns for it."""
    times = instance.setups[machine]
    tables.add("setup matrix", name=machine)
    for priority, ((old, new), time) in enumerate(times.items(), 1):
        rule = {"fromsetup": old, "tosetup": new, "duration": time * instance.unit_seconds}
        tables.add("setup rule", setupmatrix=machine, priority=priority, **rule)
    opens_set_up = any(old == OPENING_SETUP for old, _ in times)
    return {"setupmatrix": machine, "setup": OPENING_SETUP if opens_set_up else ""}


def _job(tables: Tables, instance: Instance, job: Job) -> None:
    tables.add("item", name=job.name)
    # Each priority weighs twice the next. So a job of weight 5 is one lot of two units, which
    # serve an order of weight 4 and an order of weight 1.
    powers = [power for power in range(job.weight.bit_length()) if job.weight & 2**power] or [0]
    due = instance.date_of(job.due) if job.weight else FAR_DUE_DATE
    for power in powers:
        order = {"item": job.name, "quantity": 1, "due": due, "priority": LOWEST_PRIORITY - power}
        tables.add("sales order", name=f"{job.name}/{2**power}", location=PLANT, **order)
    output = {"item": job.name, "sizeminimum": len(powers)}
    if len(job.steps) == 1:
        _step(tables, instance, job.steps[0], output)
        return
    routing = f"make {job.name}"
    tables.add("operation", name=routing, type="routing", location=PLANT, **output)
    for position, step in enumerate(job.steps, 1):
        _step(tables, instance, step, {"owner": routing, "priority": position})


def _step(tables: Tables, instance: Instance, step: Step, columns: Mapping[str, object]) -> None:
    def operation(name: str, mode: Mode, columns: Mapping[str, object]) -> None:
        time = {"type": "fixed_time", "duration": mode.duration * instance.unit_seconds}
        tables.add("operation", name=name, location=PLANT, **time, **columns)
        for resource, quantity in mode.holds.items():
            load = {
                "quantity": quantity,
                "setup": step.name if instance.setups.get(resource) else "",
            }
            tables.add("operation resource", operation=name, resource=resource, **load)
        for item, quantity in mode.consumes.items():
            tables.add("operation material", operation=name, item=item, quantity=-quantity)

    if len(step.modes) == 1:
        operation(step.name, step.modes[0], columns)
        return
    tables.add("operation", name=step.name, type="alternate", location=PLANT, **columns)
    for number, mode in enumerate(step.modes):
        operation(f"{step.name}@{number}", mode, {"owner": step.name, "priority": 1})
