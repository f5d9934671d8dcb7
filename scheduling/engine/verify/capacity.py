"""No resource does more than it can."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import pairwise

from scheduling.engine.plan import TaskKind
from scheduling.engine.problem import OperationType, Resource, ResourceType
from scheduling.engine.verify.case import Case, Work
from scheduling.engine.verify.clock import FOR_EVER, Span, seconds
from scheduling.engine.verify.cycles import current_turn
from scheduling.engine.verify.plant import PERIODIC

SLACK = 1e-6


@dataclass(slots=True, eq=False)
class Occupation:
    work: Work
    start: int
    end: int
    quantity: float = 1.0
    given: bool = False
    """Whether the plan had no say in its dates."""
    whole: bool = False


def _holds(case: Case) -> dict[str, list[Occupation]]:
    holds: dict[str, list[Occupation]] = defaultdict(list)
    for work in filter(case.loads_resources, case.works):
        given = work.frozen or work.activity.running
        for use in work.activity.uses:
            holds[use.resource].append(Occupation(work, work.start, work.end, use.quantity, given))
        for bar in work.changeovers:
            if bar.task.resource:
                holds[bar.task.resource].append(Occupation(work, bar.start, bar.end, 0, whole=True))
            if bar.task.operator:
                holds[bar.task.operator].append(Occupation(work, bar.start, bar.end))
        if work.type is OperationType.CYCLE:
            for bar in work.bars:
                if bar.task.operator and bar.task.kind is not TaskKind.RUN:
                    stated = work.frozen or bar in current_turn(work)
                    holds[bar.task.operator].append(
                        Occupation(work, bar.start, bar.end, given=stated)
                    )
    return holds


def _is_reported(case: Case, holds: list[Occupation]) -> bool:
    """An overload is the data's own when the plan adds nothing to it, and says so."""
    return all(hold.given for hold in holds) and any(case.clashes(hold.work) for hold in holds)


def resources_are_not_overloaded(case: Case) -> Iterator[str]:
    for name, holds in _holds(case).items():
        resource = case.plant.resources[name]
        if resource.type is not ResourceType.DEFAULT:
            continue
        maximum = case.clock.steps(resource.maximum_calendar, resource.maximum)
        open_time = case.open_time((), [name])
        for start, end, active in _stretches(holds):
            load = sum(hold.quantity for hold in active)
            shared = len(active) > 1 and any(hold.whole for hold in active)
            for first, last, limit in maximum.between(start, end):
                over = shared or load > limit + SLACK
                if over and open_time.work(first, last) and not _is_reported(case, active):
                    lots = ", ".join(sorted({hold.work.activity.lot for hold in active}))
                    yield f"{name} is overloaded at {case.clock.show(first)} by {lots}"
                    break


def _stretches(holds: list[Occupation]) -> Iterator[tuple[int, int, list[Occupation]]]:
    """The stretches between the holds' edges, each with the holds that cover it."""
    waiting = sorted(holds, key=lambda hold: hold.start, reverse=True)
    active: list[Occupation] = []
    for start, end in pairwise(sorted({edge for h in holds for edge in (h.start, h.end)})):
        while waiting and waiting[-1].start <= start:
            active.append(waiting.pop())
        active = [hold for hold in active if hold.end > start]
        if active:
            yield start, end, active


def periods_are_not_overloaded(case: Case) -> Iterator[str]:
    if not any(resource.type in PERIODIC for resource in case.problem.resources):
        return
    for name, holds in _holds(case).items():
        resource = case.plant.resources[name]
        if resource.type not in PERIODIC:
            continue
        periods: dict[Span, list[Occupation]] = defaultdict(list)
        for hold in holds:
            periods[_period(case, resource, hold.start)].append(hold)
        for period, taking in periods.items():
            taken, limit = sum(hold.quantity for hold in taking), _limit(case, resource, period)
            if taken > limit + SLACK * max(1, limit) and not _is_reported(case, taking):
                when = case.clock.show(max(period[0], case.clock.now))
                yield f"{name} gives {taken:g} of {limit:g} in its period from {when}"


def _period(case: Case, resource: Resource, moment: int) -> Span:
    if resource.type is ResourceType.BUCKETS:
        steps = case.clock.steps(resource.maximum_calendar, resource.maximum)
        start = steps.starts[steps.index(moment)]
        return start, start
    first = case.clock.day(moment)
    if resource.type is ResourceType.BUCKETS_DAY:
        following = first + timedelta(days=1)
    elif resource.type is ResourceType.BUCKETS_WEEK:
        first -= timedelta(days=first.weekday())
        following = first + timedelta(days=7)
    else:
        first = first.replace(day=1)
        following = date(first.year + first.month // 12, first.month % 12 + 1, 1)
    return case.clock.wall(first), case.clock.wall(following)


def _limit(case: Case, resource: Resource, period: Span) -> float:
    maximum = case.clock.steps(resource.maximum_calendar, resource.maximum)
    if resource.type is ResourceType.BUCKETS:
        return maximum.at(period[0])
    open_time = case.open_time((), [resource.name])
    left = maximum.between(max(period[0], case.clock.now), period[1])
    return sum(size * open_time.work(start, end) for start, end, size in left)


def downtime_is_kept_free(case: Case) -> Iterator[str]:
    if not any(resource.downtime for resource in case.problem.resources):
        return
    for name, holds in _holds(case).items():
        for downtime in (each for owner in case.plant.family(name) for each in owner.downtime):
            start = seconds(downtime.start) if downtime.start else -FOR_EVER
            end = seconds(downtime.end) if downtime.end else FOR_EVER
            for hold in (each for each in holds if each.quantity or each.whole):
                if max(start, hold.start) < min(end, hold.end) and not _is_reported(case, [hold]):
                    yield f"{hold.work} overlaps the downtime of {name}"
