"""A plan laid beside its problem: the activity tree with the problem's records attached."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from scheduling.engine.plan import Activity, FindingKind, Plan, Task, TaskKind
from scheduling.engine.problem import Operation, OperationType, OrderStatus, Problem
from scheduling.engine.verify.clock import CalendarReader, OpenTime, seconds
from scheduling.engine.verify.plant import PlantRecords

PARENTS = (OperationType.ROUTING, OperationType.ALTERNATE, OperationType.SPLIT)
BOUGHT_OR_MOVED = (TaskKind.PURCHASE, TaskKind.TRANSFER)


@dataclass(slots=True, eq=False)
class TimedTask:
    task: Task
    start: int
    end: int


@dataclass(slots=True, eq=False)
class Work:
    """An activity. A purchase or a transfer has no operation."""

    activity: Activity
    start: int
    end: int
    operation: Operation | None = None
    location: str | None = None
    parent: "Work | None" = None
    children: list["Work"] = field(default_factory=list)
    bars: list[TimedTask] = field(default_factory=list)
    changeovers: list[TimedTask] = field(default_factory=list)
    frozen: bool = False
    """Whether its dates are given, so that they need not make sense."""

    @property
    def proposed(self) -> bool:
        return self.activity.status is OrderStatus.PROPOSED and not self.activity.running

    @property
    def type(self) -> OperationType | None:
        return self.operation.type if self.operation else None

    @property
    def root(self) -> "Work":
        return self.parent.root if self.parent else self

    def subtree(self) -> Iterator["Work"]:
        yield self
        for child in self.children:
            yield from child.subtree()

    def __str__(self) -> str:
        return f"Lot {self.activity.lot} ({self.activity.operation})"


class Case:
    def __init__(self, problem: Problem, plan: Plan) -> None:
        self.problem, self.plan, self.settings = problem, plan, problem.settings
        self.plant = PlantRecords(problem)
        self.reported: dict[FindingKind, set[str]] = defaultdict(set)
        for finding in plan.problems:
            self.reported[finding.kind].add(finding.subject)
        self.works = [Work(a, seconds(a.start), seconds(a.end)) for a in plan.activities]
        for task in plan.tasks:
            work, bar = (
                self.works[task.activity],
                TimedTask(task, seconds(task.start), seconds(task.end)),
            )
            (work.changeovers if task.kind is TaskKind.CHANGEOVER else work.bars).append(bar)
        self._by_type: dict[OperationType | None, list[tuple[Work, Operation]]] = defaultdict(list)
        self.made: list[tuple[Work, Operation]] = []
        self.bought_or_moved: list[Work] = []
        for work in self.works:
            self._attach(work)
        moments = [work.end for work in self.works] + [seconds(m.date) for m in plan.movements]
        self.clock = CalendarReader(problem, max(moments, default=0))

    def _attach(self, work: Work) -> None:
        if work.activity.parent is not None:
            work.parent = self.works[work.activity.parent]
            work.parent.children.append(work)
        work.frozen = work.parent.frozen if work.parent else self._is_frozen(work.activity)
        if work.bars and work.bars[0].task.kind in BOUGHT_OR_MOVED:
            work.location = work.activity.location
            self.bought_or_moved.append(work)
            return
        operation = work.operation = self.plant.operations[work.activity.operation]
        if work.parent:
            inherited = work.parent.location
        else:
            inherited = work.activity.location if work.proposed else self.plant.home(operation)
        work.location = operation.location or inherited
        self.made.append((work, operation))
        self._by_type[operation.type].append((work, operation))

    def _is_frozen(self, root: Activity) -> bool:
        """An approved order that cannot be moved keeps its dates, with a warning."""
        if root.status is OrderStatus.APPROVED:
            return root.fixed and root.lot in self.reported[FindingKind.WARNING]
        return root.status is not OrderStatus.PROPOSED and not root.running

    def of_type(self, *types: OperationType) -> list[tuple[Work, Operation]]:
        return [each for kind in types for each in self._by_type[kind]]

    def open_time(
        self, calendars: Iterable[str | None], resources: Iterable[str | None]
    ) -> OpenTime:
        names = list(calendars)
        for resource in resources:
            names += self.plant.resource_calendars(resource)
        return self.clock.open_time(names)

    def working_time(self, work: Work, *helpers: str | None) -> OpenTime:
        """When an activity, its place, its resources and any helpers are all open."""
        calendars = [self.plant.location_calendar(work.location)]
        if work.operation:
            calendars.append(work.operation.calendar)
        elif work.activity.source is not None:
            source = self.problem.sources[work.activity.source]
            calendars = [source.calendar, *(calendars if source.origin else ())]
        return self.open_time(calendars, [*(use.resource for use in work.activity.uses), *helpers])

    def efficiency(self, resource: str, moment: int) -> float:
        found = self.plant.resources[resource]
        if found.efficiency_calendar is None:
            return found.efficiency
        return self.clock.steps(found.efficiency_calendar).at(moment)

    def loads_resources(self, work: Work) -> bool:
        if work.activity.status is OrderStatus.COMPLETED:
            return False
        return self.settings.wip_consume_capacity or not work.frozen

    def clashes(self, work: Work) -> bool:
        """Whether it is confirmed or running work whose clash is reported, or need not be."""
        silent = work.operation is not None and not work.operation.detect_problems
        reported = silent or work.activity.lot in self.reported[FindingKind.CLASH]
        return reported and (work.frozen or work.activity.running)
