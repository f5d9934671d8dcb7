"""All that the Gantt chart draws, as columns, so that 50,000 bars load quickly.

Times are seconds from `origin`, which is POSIX time. Columns refer to one another by position.
"""

from collections.abc import Hashable, Iterable
from datetime import datetime
from functools import lru_cache
from typing import Any

from scheduling.engine.instance.availability import Period
from scheduling.engine.plan import TaskKind
from scheduling.engine.time.calendars import joined
from scheduling.reports.index import MARGIN, PlanIndex, is_fixed
from scheduling.reports.orders import order_lines

Columns = dict[str, Any]


@lru_cache(maxsize=2)
def timeline(index: PlanIndex) -> Columns:
    writer = _TimelineWriter(index)
    return {
        "origin": writer.origin,
        "timezone": index.problem.timezone,
        "grid": index.problem.settings.grid.total_seconds(),
        "end": writer.seconds(index.end),
        "horizon": writer.seconds(index.end + MARGIN),
        "kinds": list(TaskKind),
        "resources": writer.resources(),
        "attended": writer.attended(),
        "orders": writer.orders(),
        "activities": writer.activities(),
        "tasks": writer.tasks(),
        "names": list(writer.names),
        "calendars": writer.calendars,
    }


def _positions(keys: Iterable[Hashable]) -> dict[Hashable, int]:
    return {key: position for position, key in enumerate(keys)}


class _TimelineWriter:
    def __init__(self, index: PlanIndex) -> None:
        self.index = index
        self.origin = int(index.availability.clock.epoch)
        self.names: dict[str, int] = {}
        self.calendars: list[list[int]] = []
        self._calendar_numbers: dict[Hashable, int] = {}

    def seconds(self, moment: datetime) -> int:
        return int(moment.timestamp()) - self.origin

    def _name(self, name: str | None) -> int:
        return self.names.setdefault(name or "", len(self.names))

    def _flat(self, spans: list[Period]) -> list[int]:
        return [self.seconds(moment) for span in spans for moment in span]

    def _calendar(self, resource: str) -> int:
        """Most resources share their open time with many others."""
        key = self.index.resources[resource].calendars
        if key not in self._calendar_numbers:
            self._calendar_numbers[key] = len(self.calendars)
            self.calendars.append(self._flat(self.index.availability.open_spans(resource)))
        return self._calendar_numbers[key]

    def attended(self) -> list[int]:
        """When any crew that tends cycles is at work."""
        plant, until = self.index.availability.plant, self.index.availability.until
        pools = {op.cycle.crew for op in self.index.problem.operations if op.cycle}
        times = {crew.time for pool in filter(None, pools) for crew in plant.members(pool)}
        spans = joined(sorted(span for time in times for span in time.spans(0, until)))
        return [tick * plant.clock.seconds for span in spans for tick in span]

    def _tended(self) -> set[str]:
        """The machines on which nothing starts or ends without such a crew."""
        return {
            machine.name
            for operation in self.index.problem.operations
            if operation.cycle and operation.cycle.crew
            for load in operation.loads
            for machine in self.index.availability.plant.members(load.resource)
        }

    def resources(self) -> Columns:
        tended = self._tended()
        names, operators = list(self.index.resources), set(self.index.operators)
        return {
            "name": names,
            "operator": [name in operators for name in names],
            "tended": [name in tended for name in names],
            "calendar": [self._calendar(name) for name in names],
            "downtime": [self._flat(self.index.availability.downtime(name)) for name in names],
        }

    def orders(self) -> Columns:
        lines = order_lines(self.index).values()
        return {
            "name": [line.name for line in lines],
            "item": [self._name(line.item) for line in lines],
            "customer": [self._name(line.customer) for line in lines],
            "due": [self.seconds(line.due) for line in lines],
            "planned": [self.seconds(line.planned) if line.planned else None for line in lines],
            "state": [line.state for line in lines],
        }

    def activities(self) -> Columns:
        index, activities = self.index, self.index.plan.activities
        orders = _positions(order_lines(index))
        return {
            "lot": [activity.lot for activity in activities],
            "operation": [self._name(activity.operation) for activity in activities],
            "item": [self._name(index.item_of(activity)) for activity in activities],
            "orders": [[orders[name] for name in activity.orders] for activity in activities],
            "pinned": [activity.id for activity in activities if activity.pinned],
            "fixed": [activity.id for activity in activities if is_fixed(activity)],
            "hidden": [each.id for each in activities if each.operation in index.hidden],
        }

    def tasks(self) -> Columns:
        index, tasks = self.index, self.index.tasks
        kinds, resources = _positions(TaskKind), _positions(index.resources)
        return {
            "activity": [task.activity for task in tasks],
            "kind": [kinds[task.kind] for task in tasks],
            "start": [self.seconds(task.start) for task in tasks],
            "end": [self.seconds(task.end) for task in tasks],
            "quantity": [float(task.quantity) for task in tasks],
            "resources": [[resources[name] for name in names] for names in index.task_resources],
        }
