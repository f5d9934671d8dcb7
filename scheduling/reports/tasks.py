"""A plan's tasks as table rows, filtered as the Gantt chart filters its bars."""

from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from enum import StrEnum

from scheduling.engine.plan import Task, TaskKind
from scheduling.reports.index import PlanIndex, mentions
from scheduling.reports.orders import order_lines


class ResourceGroup(StrEnum):
    OPERATORS = "operators"
    MACHINES = "machines"

    def members(self, index: PlanIndex) -> list[str]:
        return index.operators if self is ResourceGroup.OPERATORS else index.machines


@dataclass(frozen=True, slots=True, kw_only=True)
class TaskLine:
    activity: int
    lot: str
    operation: str
    item: str | None
    kind: TaskKind
    start: datetime
    end: datetime
    work_hours: float
    quantity: Decimal
    resource: str | None
    operator: str | None
    orders: tuple[str, ...]
    setup: str
    from_setup: str
    speed: int
    pinned: bool
    late: bool
    """Whether one of its orders is."""


@dataclass(frozen=True, kw_only=True)
class TaskFilter:
    """`q` is part of any name. The other names are whole."""

    q: str = ""
    order: str = ""
    item: str = ""
    customer: str = ""
    resource: str = ""
    start: datetime | None = None
    end: datetime | None = None
    late: bool = False
    hidden: bool = False
    """Whether hidden operations are included."""

    def apply(self, index: PlanIndex) -> list[Task]:
        tasks = index.tasks_on.get(self.resource, []) if self.resource else index.tasks
        if not self.hidden:
            tasks = [task for task in tasks if task.operation not in index.hidden]
        if start := self.start:
            tasks = [task for task in tasks if task.end > start or task.start == start]
        if end := self.end:
            tasks = [task for task in tasks if task.start < end]
        if self.late:
            tasks = [task for task in tasks if _is_late(index, task)]
        if self.q or self.order or self.item or self.customer:
            tasks = [task for task in tasks if self._names_match(index, task)]
        return tasks

    def _names_match(self, index: PlanIndex, task: Task) -> bool:
        orders = [index.orders[name] for name in task.orders]
        items = [index.item_of(index.plan.activities[task.activity]), *(o.item for o in orders)]
        customers = [order.customer for order in orders]
        names = [task.lot, task.operation, *task.orders, *index.resources_of(task)]
        return (
            self.order in ("", *task.orders)
            and self.item in ("", *items)
            and self.customer in ("", *customers)
            and mentions(self.q, *names, *items, *customers)
        )


def _is_late(index: PlanIndex, task: Task) -> bool:
    lines = order_lines(index)
    return any(lines[name].hours_late for name in task.orders)


def task_line(index: PlanIndex, task: Task) -> TaskLine:
    activity = index.plan.activities[task.activity]
    return TaskLine(
        activity=activity.id,
        lot=task.lot,
        operation=task.operation,
        item=index.item_of(activity),
        kind=task.kind,
        start=task.start,
        end=task.end,
        work_hours=task.work_hours,
        quantity=task.quantity,
        resource=task.resource,
        operator=task.operator,
        orders=task.orders,
        setup=activity.setup,
        from_setup=task.from_setup,
        speed=activity.speed,
        pinned=activity.pinned,
        late=_is_late(index, task),
    )
