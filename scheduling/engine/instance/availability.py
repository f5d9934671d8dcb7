"""When resources are open and when tasks work, in datetimes, for charts and load reports."""

from datetime import datetime

from scheduling.engine.instance.plant import Plant, integral, overlaid
from scheduling.engine.plan import Plan, Task, TaskKind
from scheduling.engine.problem import Problem, ResourceType
from scheduling.engine.time.worktime import Span

Period = tuple[datetime, datetime]


class Availability:
    """Answers from the problem's now up to `until`."""

    def __init__(self, problem: Problem, until: datetime) -> None:
        self.plant = Plant(problem)
        self.clock = self.plant.clock
        self.until = self.clock.up(until)

    def open_spans(self, resource: str) -> list[Period]:
        """Its working time by the calendars, whatever its downtime."""
        return self._periods(self.plant.leaf(resource).time.spans(0, self.until))

    def downtime(self, resource: str) -> list[Period]:
        spans = self.plant.leaf(resource).downtime
        return self._periods([(a, min(b, self.until)) for a, b in spans if a < self.until])

    def capacity_hours(self, resource: str, start: datetime, end: datetime) -> float:
        """Open hours less downtime, times the maximum; for a pool, those of its members."""
        first, last = max(0, self.clock.up(start)), max(0, self.clock.up(end))
        ticks = 0.0
        for member in self.plant.members(resource):
            counted = member.record.type != ResourceType.BUCKETS
            maximum = self.plant.maximum(member.record) if counted else [(0, 1.0)]
            if member.downtime:
                maximum = overlaid(maximum, member.downtime, 0)
            ticks += integral(maximum, member.time, first, last)
        return ticks * self.clock.hours

    def work_spans(self, plan: Plan, task: Task) -> list[Period]:
        """The task without its pauses."""
        if task.kind == TaskKind.RUN:
            return [(task.start, task.end)]
        activity = plan.activities[task.activity]
        names = [task.resource, task.operator]
        calendars: list[str | None] = []
        if task.kind != TaskKind.CHANGEOVER:
            names += [use.resource for use in activity.uses]
            if activity.source is not None:
                calendars.append(self.plant.problem.sources[activity.source].calendar)
            if task.kind != TaskKind.PURCHASE:
                calendars.append(self.plant.location_calendar(activity.location))
            if operation := self.plant.operations.get(activity.operation):
                calendars.append(operation.calendar)
        calendars += [c for name in names if name for c in self.plant.leaf(name).calendars]
        time = self.plant.calendars.work_time(*calendars)
        return self._periods(time.spans(self.clock.down(task.start), self.clock.up(task.end)))

    def _periods(self, spans: list[Span]) -> list[Period]:
        return [(self.clock.moment(start), self.clock.moment(end)) for start, end in spans]
