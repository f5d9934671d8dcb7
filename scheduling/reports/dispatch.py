"""What each machine or crew does next, in order."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from scheduling.reports.index import PlanIndex
from scheduling.reports.tasks import ResourceGroup, TaskFilter, TaskLine, task_line


@dataclass(frozen=True, slots=True)
class DispatchList:
    resource: str
    tasks: list[TaskLine]


def dispatch_lists(
    index: PlanIndex,
    *,
    group: ResourceGroup = ResourceGroup.MACHINES,
    resource: str = "",
    start: datetime | None = None,
    days: int = 7,
    hidden: bool = False,
) -> list[DispatchList]:
    """The work of one resource or of a group, including what is under way at `start`."""
    start = (start or index.problem.now).astimezone(index.zone)
    end = start + timedelta(days=days)
    found = {
        name: TaskFilter(resource=name, start=start, end=end, hidden=hidden).apply(index)
        for name in ([resource] if resource else group.members(index))
    }
    return [
        DispatchList(name, [task_line(index, task) for task in tasks])
        for name, tasks in found.items()
        if tasks
    ]
