"""The hours of work on operators and machines, against their capacity."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, datetime
from functools import lru_cache
from itertools import compress
from typing import NamedTuple

from scheduling.engine.instance.availability import Period
from scheduling.engine.instance.plant import UNIT, LeafResource
from scheduling.engine.plan import Task, TaskKind
from scheduling.engine.problem import ResourceType
from scheduling.engine.time.clock import NEVER
from scheduling.reports.index import PlanIndex
from scheduling.reports.periods import Scale, periods
from scheduling.reports.tasks import ResourceGroup

PRODUCTION = "production"
KINDS = (PRODUCTION, "changeover", "setup", "load", "unload")


class BusySpan(NamedTuple):
    """A stretch without a pause, in ticks."""

    start: int
    end: int
    kind: str
    units: float


@dataclass(frozen=True, slots=True, kw_only=True)
class PeriodLoad:
    start: datetime
    end: datetime
    hours: float
    by_kind: dict[str, float]
    capacity_hours: float
    utilisation: float | None
    """`None` where there is no capacity, or no limit."""


@dataclass(frozen=True, slots=True, kw_only=True)
class ResourceLoad:
    resource: str
    total: PeriodLoad
    """From the plan's start to its last task."""
    periods: list[PeriodLoad]


@dataclass(frozen=True, slots=True, kw_only=True)
class LoadReport:
    bottleneck: str | None
    """The busiest of the group over the whole plan."""
    resources: list[ResourceLoad]


def load_report(
    index: PlanIndex,
    group: ResourceGroup,
    *,
    scale: Scale = Scale.DAY,
    start: date | None = None,
    days: int | None = None,
) -> LoadReport:
    names = group.members(index)
    first = start or index.problem.now.astimezone(index.zone).date()
    columns = periods(index, scale, first, days or scale.days)
    rows = [_loads(index, name, columns) for name in names]
    if scale == Scale.SHIFT:
        # The time between two shifts is not a shift.
        worked = [
            any(c.capacity_hours or c.hours for c in cells) for cells in zip(*rows, strict=True)
        ]
        rows = [list(compress(row, worked)) for row in rows]
    return LoadReport(
        bottleneck=next(iter(busiest(index, names)), None),
        resources=[
            ResourceLoad(resource=name, total=totals(index)[name], periods=row)
            for name, row in zip(names, rows, strict=True)
        ],
    )


@lru_cache(maxsize=4)
def totals(index: PlanIndex) -> dict[str, PeriodLoad]:
    return {
        name: _loads(index, name, [(index.problem.now, index.end)])[0] for name in index.resources
    }


def busiest(index: PlanIndex, names: Iterable[str]) -> dict[str, PeriodLoad]:
    """The resources with work and a limit, the most used first."""
    loads = [(name, load) for name in names if (load := totals(index)[name]).utilisation]
    return dict(sorted(loads, key=lambda pair: -(pair[1].utilisation or 0)))


def _loads(index: PlanIndex, name: str, columns: list[Period]) -> list[PeriodLoad]:
    clock = index.availability.clock
    starts, ends = ([clock.up(column[side]) for column in columns] for side in (0, 1))
    ticks = [dict.fromkeys(KINDS, 0.0) for _ in columns]
    for work in _work(index)[name]:
        for i in range(bisect_right(ends, work.start), bisect_left(starts, work.end)):
            ticks[i][work.kind] += (
                min(work.end, ends[i]) - max(work.start, starts[i])
            ) * work.units
    unlimited = index.resources[name].record.type == ResourceType.INFINITE
    loads = []
    for (start, end), by_kind in zip(columns, ticks, strict=True):
        hours = sum(by_kind.values()) * clock.hours
        capacity = index.availability.capacity_hours(name, start, end)
        loads.append(
            PeriodLoad(
                start=start,
                end=end,
                hours=round(hours, 4),
                by_kind={kind: round(each * clock.hours, 4) for kind, each in by_kind.items()},
                capacity_hours=round(capacity, 4),
                utilisation=round(hours / capacity, 4) if capacity and not unlimited else None,
            )
        )
    return loads


@lru_cache(maxsize=4)
def _work(index: PlanIndex) -> dict[str, list[BusySpan]]:
    return {
        name: list((_timed_work if station.periods is None else _period_work)(index, station))
        for name, station in index.resources.items()
    }


def _timed_work(index: PlanIndex, station: LeafResource) -> Iterator[BusySpan]:
    """Only open time counts, so an unattended run does not load a machine that is closed."""
    clock = index.availability.clock
    for task in index.tasks_on.get(station.name, ()):
        kind = task.kind.value if task.kind in KINDS else PRODUCTION
        units = _units(index, station, task)
        for start, end in index.availability.work_spans(index.plan, task):
            for span in station.time.spans(clock.down(start), clock.up(end)):
                yield BusySpan(*span, kind, units)


def _period_work(index: PlanIndex, station: LeafResource) -> Iterator[BusySpan]:
    """What is taken from a period loads all of that period's open time alike."""
    assert station.periods is not None
    starts = [*(start for start, _ in station.periods), NEVER]
    taken: dict[int, float] = defaultdict(float)
    for number in {task.activity for task in index.tasks_on.get(station.name, ())}:
        activity = index.plan.activities[number]
        period = max(0, bisect_right(starts, index.availability.clock.down(activity.start)) - 1)
        taken[period] += sum(use.quantity for use in activity.uses if use.resource == station.name)
    for period, quantity in taken.items():
        spans = station.time.spans(starts[period], starts[period + 1])
        amount = station.periods[period][1]
        if station.record.type != ResourceType.BUCKETS:
            # These count seconds, where a plain bucket counts shares of its own amount.
            amount = sum(end - start for start, end in spans) * index.availability.clock.seconds
        if amount:
            yield from (BusySpan(*span, PRODUCTION, quantity / amount) for span in spans)


def _units(index: PlanIndex, station: LeafResource, task: Task) -> float:
    if task.kind == TaskKind.CHANGEOVER:
        return station.peak / UNIT if station.name == task.resource else 1.0
    uses = index.plan.activities[task.activity].uses
    return sum(use.quantity for use in uses if use.resource == station.name) or 1.0
