"""Checks that each operation has something to run on, and time to run in."""

from collections.abc import Iterator
from typing import Any

from masterdata import models
from masterdata.datacheck.findings import DataFinding, Severity
from masterdata.models import Operation, Resource
from masterdata.plant.overview import Overview, grouped
from masterdata.plant.week import ever_opens


class Capacity:
    def __init__(self, plant: Overview, needed_operations: set[int]) -> None:
        self._plant = plant
        self._needed = needed_operations
        calendars = models.Calendar.objects.prefetch_related("buckets", "holidays")
        self._closed = {each.pk: each for each in calendars if not ever_opens(each, plant.now)}
        self._obstacles = {each.pk: self._obstacle(each) for each in plant.leaf_resources}

    def findings(self) -> Iterator[DataFinding]:
        yield from self._calendars()
        for operation in self._plant.operations.values():
            severity = Severity.error_if(operation.pk in self._needed)
            for message in self._missing_resources(operation):
                consequence = " Orders need it." if severity is Severity.ERROR else ""
                yield DataFinding("no_resource", operation, message + consequence, severity)
            if operation.type in Operation.PARENT_TYPES and not self._plant.children[operation.pk]:
                yield DataFinding(
                    "no_steps", operation, f"This {operation.type} is empty.", severity
                )
            yield from self._oversights(operation)
        yield from self._matrices()

    def _calendars(self) -> Iterator[DataFinding]:
        users = [
            *self._plant.resources.values(),
            *self._plant.locations.values(),
            *self._plant.operations.values(),
            *models.Supplier.objects.all(),
        ]
        by_calendar = grouped(users, "available_id")
        for pk, calendar in self._closed.items():
            if stopped := by_calendar[pk]:
                more = f" and {len(stopped) - 1} more" if len(stopped) > 1 else ""
                message = f"It has no open time from now on, which stops '{stopped[0]}'{more}."
                yield DataFinding("never_open", calendar, message, Severity.ERROR)

    def _obstacle(self, resource: Resource) -> str:
        """What keeps it from ever working, if anything."""
        if any(self._plant.has_begun(d) and not d.enddate for d in self._plant.downtime(resource)):
            return "is broken"
        calendars = (each.available_id for each in self._plant.pools_of(resource))
        if next(filter(None, calendars), None) in self._closed:
            return "is never open"
        no_capacity = resource.maximum_calendar_id in self._closed or (
            not resource.maximum and not resource.maximum_calendar_id
        )
        return "has no capacity" if no_capacity and _is_limited(resource) else ""

    def _missing_resources(self, operation: Operation) -> Iterator[str]:
        loads = self._plant.loads[operation.pk]
        if operation.type == Operation.Type.CYCLE:
            if not loads:
                yield "No machine can run this cycle."
            if operation.crew_id and (why := self._unusable(operation.crew_id)):
                yield f"It has no crew: {why}."
            choices = [loads] if loads else []
        else:
            named = grouped(loads, "name")
            choices = [[load] for load in named.pop("", [])] + list(named.values())
        for alternatives in choices:
            if all(self._unserved(load) for load in alternatives):
                reasons = [self._unserved(load) for load in alternatives[:3]]
                yield "It cannot run: " + "; ".join(reasons) + "."

    def _unserved(self, load: Any) -> str:
        resource = self._plant.resources[load.resource_id]
        alone = self._plant.candidates(resource.pk) == [resource]
        fixed = resource.type == Resource.Type.DEFAULT and not resource.maximum_calendar_id
        if alone and fixed and resource.constrained and load.quantity > resource.maximum > 0:
            return f"it needs {load.quantity:g} of '{resource}', which has {resource.maximum:g}"
        return self._unusable(resource.pk, load.skill_id)

    def _unusable(self, resource: int, skill: int | None = None) -> str:
        candidates = self._plant.candidates(resource, skill)
        if not candidates:
            return f"nobody in '{self._plant.resources[resource]}' has the skill"
        if all(self._obstacles[each.pk] for each in candidates):
            return ", ".join(f"'{each}' {self._obstacles[each.pk]}" for each in candidates[:3])
        return ""

    def _oversights(self, operation: Operation) -> Iterator[DataFinding]:
        loads = self._plant.loads[operation.pk]
        if operation.type == Operation.Type.CYCLE and not operation.crew_id:
            yield DataFinding(
                "no_crew", operation, "Setting up, loading and unloading take nobody."
            )
        takes = {
            Operation.Type.FIXED_TIME.value: operation.duration,
            Operation.Type.TIME_PER.value: operation.duration + operation.duration_per,
        }
        timed = (self._plant.resources[load.resource_id].type == "default" for load in loads)
        if not takes.get(operation.type, True) and any(timed):
            yield DataFinding("no_time", operation, "It uses a resource, but its duration is 0.")

    def _matrices(self) -> Iterator[DataFinding]:
        asked = {
            (n.resource_id, n.skill_id) for ns in self._plant.loads.values() for n in ns if n.setup
        }
        leaf_resources = {each.pk: each for ask in asked for each in self._plant.candidates(*ask)}
        for resource in sorted(leaf_resources.values(), key=str):
            if not any(each.setupmatrix_id for each in self._plant.pools_of(resource)):
                message = "Operations need setups on it, but it has no setup matrix to time them."
                yield DataFinding("no_matrix", resource, message)
        used = models.SetupMatrix.objects.filter(rules=None).exclude(resources=None)
        for matrix in used:
            yield DataFinding(
                "no_matrix", matrix, "It has no rules, so every changeover is forbidden."
            )


def _is_limited(resource: Resource) -> bool:
    return resource.constrained and resource.type != Resource.Type.INFINITE
