"""A plan and its problem, with the look-ups that every report needs."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import datetime, timedelta
from functools import cached_property
from zoneinfo import ZoneInfo

from scheduling.engine.instance.availability import Availability
from scheduling.engine.instance.plant import LeafResource
from scheduling.engine.plan import Activity, Plan, Task, TaskKind
from scheduling.engine.problem import OrderStatus, Problem

HOUR = timedelta(hours=1)
MARGIN = timedelta(days=60)
"""How far beyond the last task the calendars are shown."""


class PlanIndex:
    def __init__(self, problem: Problem, plan: Plan) -> None:
        self.problem = problem
        self.plan = plan
        self.zone = ZoneInfo(problem.timezone)
        self.orders = {order.name: order for order in problem.orders}
        self.hidden = {operation.name for operation in problem.operations if operation.hidden}

    @cached_property
    def tasks(self) -> list[Task]:
        """The tasks by time, and one more for each resource that a routing holds throughout."""
        return sorted([*self.plan.tasks, *self._holds()], key=lambda task: task.start)

    def _holds(self) -> Iterator[Task]:
        parents = {activity.parent for activity in self.plan.activities}
        for activity in self.plan.activities:
            if activity.id in parents and activity.uses:
                yield Task(
                    activity=activity.id,
                    lot=activity.lot,
                    operation=activity.operation,
                    kind=TaskKind.PROCESS,
                    start=activity.start,
                    end=activity.end,
                    quantity=activity.quantity,
                    resource=activity.uses[0].resource,
                    orders=activity.orders,
                    work_hours=(activity.end - activity.start) / HOUR,
                )

    @cached_property
    def end(self) -> datetime:
        return max([self.problem.now, *(task.end for task in self.plan.tasks)])

    @cached_property
    def availability(self) -> Availability:
        return Availability(self.problem, self.end + MARGIN)

    @cached_property
    def resources(self) -> dict[str, LeafResource]:
        """The resources that take work, which pools do not."""
        pools = {resource.owner for resource in self.problem.resources}
        names = {resource.name for resource in self.problem.resources} - pools
        names.update(self.tasks_on)
        return {name: self.availability.plant.leaf(name) for name in sorted(names, key=natural)}

    @cached_property
    def operators(self) -> list[str]:
        """Crews, and the resources or pools that mostly tend another resource."""
        pool = {name: station.record.owner or name for name, station in self.resources.items()}
        tending = Counter(pool[task.operator] for task in self.tasks if task.operator)
        tending -= Counter(pool[task.resource] for task in self.tasks if task.resource)
        return [n for n, station in self.resources.items() if station.crew or tending[pool[n]]]

    @cached_property
    def machines(self) -> list[str]:
        operators = set(self.operators)
        return [name for name in self.resources if name not in operators]

    def resources_of(self, task: Task) -> list[str]:
        names = [task.resource, task.operator]
        if task.kind != TaskKind.CHANGEOVER:
            names += [use.resource for use in self.plan.activities[task.activity].uses]
        return [name for name in dict.fromkeys(names) if name]

    @cached_property
    def task_resources(self) -> list[list[str]]:
        """The resources of each of `tasks`."""
        return [self.resources_of(task) for task in self.tasks]

    @cached_property
    def tasks_on(self) -> dict[str, list[Task]]:
        found = defaultdict(list)
        for task, names in zip(self.tasks, self.task_resources, strict=True):
            for name in names:
                found[name].append(task)
        return dict(found)

    @cached_property
    def lots(self) -> dict[str, list[Activity]]:
        """Each lot's activities, the outermost first."""
        found = defaultdict(list)
        for activity in self.plan.activities:
            found[activity.lot].append(activity)
        return dict(found)

    def item_of(self, activity: Activity) -> str | None:
        """A step that makes nothing itself counts towards its routing's item."""
        while activity.item is None and activity.parent is not None:
            activity = self.plan.activities[activity.parent]
        return activity.item


def is_fixed(activity: Activity) -> bool:
    """Whether it is under way or confirmed, so that neither planner nor engine may move it."""
    return activity.running or activity.status in (OrderStatus.CONFIRMED, OrderStatus.COMPLETED)


def natural(name: str) -> str:
    """A sort key that puts machine 9 before machine 10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), name.casefold())


def mentions(text: str, *names: str | None) -> bool:
    """Whether a search for `text` finds one of these names."""
    text = text.casefold()
    return not text or any(text in name.casefold() for name in names if name)
