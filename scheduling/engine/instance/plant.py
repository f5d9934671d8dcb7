"""The plant on the grid: what each resource can take, and when."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import datetime, time, timedelta
from functools import cache, cached_property, partial
from itertools import pairwise
from math import ceil
from typing import TypeVar

from scheduling.engine.compiler import struct
from scheduling.engine.errors import InputError
from scheduling.engine.instance.changeover_table import ChangeoverTable
from scheduling.engine.instance.setups import Matrix
from scheduling.engine.problem import Item, Location, Problem, Resource, ResourceType
from scheduling.engine.time.calendars import Calendars, joined, value_at, without_repeats
from scheduling.engine.time.clock import NEVER, Clock
from scheduling.engine.time.worktime import Span, WorkTime

UNIT = 1000
"""Capacity is counted in thousandths, so that loads add up exactly."""
UNLIMITED = 1 << 40

Record = TypeVar("Record")
Member = TypeVar("Member", Item, Location, Resource)


def named(records: Mapping[str, Record], name: str, kind: str) -> Record:
    if name not in records:
        raise InputError(f"There is no {kind} named {name!r}")
    return records[name]


def lineage(records: Mapping[str, Member], name: str | None) -> list[str]:
    """A name, its owner, its owner's owner and so on."""
    names: list[str] = []
    while name is not None:
        if name in names:
            raise InputError(
                f"These records own each other in a loop: {' > '.join([*names, name])}"
            )
        names.append(name)
        name = records[name].owner if name in records else None
    return names


@struct
@dataclass(eq=False, slots=True, kw_only=True)
class LeafResource:
    """A resource that work can be put on: a machine or a crew, never a pool."""

    name: str
    number: int
    """Its position in the problem."""
    record: Resource
    crew: bool
    calendars: tuple[str | None, ...]
    time: WorkTime
    downtime: list[Span]
    capacity: list[tuple[int, float]]
    """(first tick, thousandths) for each change; 0 during downtime."""
    peak: int
    single: bool
    """Whether it does one thing at a time."""
    efficiency: list[tuple[int, float]]
    periods: list[tuple[int, float]] | None
    """(first tick, amount) for each period, if its capacity is counted that way."""
    matrix: Matrix | None
    hourly_cost: float
    changeovers: ChangeoverTable | None = None
    first_setup: int = 0
    """The number, in that table, of the setup that it has now."""
    technicians: "list[list[Technician]]" = field(default_factory=list)
    """The members of each pool that the table's rules name."""


@struct
@dataclass(eq=False, slots=True)
class Technician:
    resource: LeafResource
    time: WorkTime
    """When both the technician and the line work."""


class Plant:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.settings = problem.settings
        self.clock = Clock(problem)
        self.calendars = Calendars(problem.calendars, self.clock)
        self.items = {item.name: item for item in problem.items}
        self.locations = {location.name: location for location in problem.locations}
        self.resources = {resource.name: resource for resource in problem.resources}
        self.operations = {operation.name: operation for operation in problem.operations}
        self.matrices = {matrix.name: Matrix(matrix) for matrix in problem.matrices}
        self._members = defaultdict(list)
        for resource in problem.resources:
            self._members[resource.owner].append(resource.name)
        self._crews = {op.cycle.crew for op in problem.operations if op.cycle}
        self._built: dict[str, LeafResource] = {}
        self._numbers = {name: number for number, name in enumerate(self.resources)}
        self.members = cache(self._leaves)
        self._tables = cache(self._table)

    @cached_property
    def leaves(self) -> list[LeafResource]:
        """Every resource by its number, ready for scheduling. Pools are listed, and stay idle."""
        leaves = [self.leaf(name) for name in self.resources]
        for line in leaves:
            if line.matrix:
                line.changeovers = table = self._tables(line.matrix)
                line.first_setup = table.numbers[line.record.setup]
                line.technicians = [self._technicians(line, pool) for pool in table.pools]
        return leaves

    def _technicians(self, line: LeafResource, pool: str) -> list[Technician]:
        work_time = partial(self.calendars.work_time, *line.calendars)
        return [Technician(each, work_time(*each.calendars)) for each in self.members(pool)]

    def _table(self, matrix: Matrix) -> ChangeoverTable:
        lines = {n: r for n, r in self.resources.items() if r.setup_matrix == matrix.name}
        asked = {owner for name in lines for owner in lineage(self.resources, name)}
        loads = (load for operation in self.problem.operations for load in operation.loads)
        setups = [line.setup for line in lines.values()]
        setups += [load.setup for load in loads if load.setup and load.resource in asked]
        return ChangeoverTable(matrix, list(dict.fromkeys(setups)), self.clock)

    def location_calendar(self, name: str | None) -> str | None:
        return self.locations[name].calendar if name in self.locations else None

    def is_watched(self, operation: str | None) -> bool:
        """Whether problems with this operation are reported."""
        return operation not in self.operations or self.operations[operation].detect_problems

    def item_cost(self, name: str) -> float:
        return self.items[name].cost if name in self.items else 0.0

    def _leaves(self, name: str) -> tuple[LeafResource, ...]:
        """The resources that a load on this resource may take."""
        lineage(self.resources, name)
        if name not in self._members:
            return (self.leaf(name),)
        return tuple(leaf for member in self._members[name] for leaf in self.members(member))

    def leaf(self, name: str) -> LeafResource:
        if name not in self._built:
            self._built.setdefault(name, self._build(name))
        return self._built[name]

    def _build(self, name: str) -> LeafResource:
        resource = named(self.resources, name, "resource")
        line = [named(self.resources, each, "resource") for each in lineage(self.resources, name)]
        location = next((each.location for each in line if each.location), None)
        calendar = next((each.calendar for each in line if each.calendar), None)
        calendars = (calendar, self.location_calendar(location))
        work_time = self.calendars.work_time(*calendars)
        downtime = joined(sorted(span for each in line for span in self._downtime(each)))
        capacity = self._capacity(resource, work_time)
        matrix = resource.setup_matrix
        return LeafResource(
            name=name,
            number=self._numbers[name],
            hourly_cost=resource.cost,
            record=resource,
            crew=any(each.crew or each.name in self._crews for each in line),
            calendars=calendars,
            time=work_time,
            downtime=downtime,
            capacity=overlaid(capacity, downtime, 0),
            peak=int(max(units for _, units in capacity)),
            single=all(units in (0, UNIT) for _, units in capacity),
            efficiency=self._efficiency(resource),
            periods=self._periods(resource, work_time),
            matrix=named(self.matrices, matrix, "setup matrix") if matrix else None,
        )

    def _downtime(self, resource: Resource) -> Iterator[Span]:
        for down in resource.downtime:
            start = max(0, self.clock.down(down.start)) if down.start else 0
            end = self.clock.up(down.end) if down.end else NEVER
            if start < end:
                yield start, end

    def maximum(self, resource: Resource) -> list[tuple[int, float]]:
        if resource.maximum_calendar:
            return self.calendars.least_values(resource.maximum_calendar)
        return [(0, resource.maximum)]

    def _efficiency(self, resource: Resource) -> list[tuple[int, float]]:
        if resource.efficiency_calendar:
            return self.calendars.values(resource.efficiency_calendar)
        return [(0, resource.efficiency)]

    def _capacity(self, resource: Resource, work_time: WorkTime) -> list[tuple[int, float]]:
        if resource.type != ResourceType.DEFAULT:
            return [(0, UNLIMITED)]
        units = [(tick, float(round(value * UNIT))) for tick, value in self.maximum(resource)]
        if len(units) == 1:
            return units
        # Work that pauses over closed time must not be stopped by that time's lower maximum.
        closed = joined(zip([0, *work_time.ends], work_time.starts, strict=False))
        return overlaid(units, closed, max(value for _, value in units))

    def _periods(self, resource: Resource, work_time: WorkTime) -> list[tuple[int, float]] | None:
        if resource.type in (ResourceType.DEFAULT, ResourceType.INFINITE):
            return None
        if resource.type == ResourceType.BUCKETS:
            if not resource.maximum_calendar:
                return [(0, resource.maximum)]
            stretches = self.calendars.stretches(resource.maximum_calendar)
            return list({ceil(self.calendars.tick(s.start)): s.value for s in stretches}.items())
        maximum = self.maximum(resource)
        return [
            (start, integral(maximum, work_time, start, end) * self.clock.seconds)
            for start, end in pairwise([*self._period_starts(resource.type), self.clock.horizon])
        ]

    def _period_starts(self, kind: ResourceType) -> Iterator[int]:
        yield 0
        zone = self.clock.zone
        day = datetime.combine(self.clock.origin.astimezone(zone).date(), time(), zone)
        while (tick := self.clock.up(day := day + timedelta(days=1))) < self.clock.horizon:
            if (
                kind == ResourceType.BUCKETS_DAY
                or (kind == ResourceType.BUCKETS_WEEK and day.weekday() == 0)
                or (kind == ResourceType.BUCKETS_MONTH and day.day == 1)
            ):
                yield tick


def overlaid(
    changes: list[tuple[int, float]], spans: list[Span], value: float
) -> list[tuple[int, float]]:
    """The same changes, with `value` throughout these spans."""
    inside = WorkTime(spans, NEVER)
    ticks = {tick for tick, _ in changes} | {tick for span in spans for tick in span}
    return without_repeats(
        {t: value if inside.next_open(t) == t else value_at(changes, t) for t in ticks - {NEVER}}
    )


def integral(changes: list[tuple[int, float]], time: WorkTime, start: int, end: int) -> float:
    """A value summed over the open ticks from `start` to `end`."""
    if len(changes) == 1:
        return changes[0][1] * time.between(start, end)
    cuts = [start, *(tick for tick, _ in changes if start < tick < end), end]
    return sum(value_at(changes, a) * time.between(a, b) for a, b in pairwise(cuts))
