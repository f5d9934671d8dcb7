"""Which searches suit a part, judged by its structure alone, and how they share its time."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from scheduling.engine.schedule.objective import ObjectiveFunction
from scheduling.engine.schedule.schedule import Schedule
from scheduling.engine.search.cpsat.neighbourhoods import is_small
from scheduling.engine.search.slices import Searcher
from scheduling.engine.search.special import structure
from scheduling.engine.search.stability import Stability
from scheduling.engine.settings import Objective

FEW_STEPS = 400
"""A window changes little of a larger part, and the local searches get most of its time."""


class Entry(NamedTuple):
    """Searches are built when they first get a turn, since their libraries take seconds to load."""

    build: Callable[[], Searcher]
    share: float
    kernel: str | None = None
    copy: int = 0


def entries(
    schedule: Schedule, objective: ObjectiveFunction, stability: Stability | None, workers: int
) -> list[Entry]:
    """With enough copies to keep this many workers busy."""
    local = local_searches(schedule, objective)
    windowed = Entry(partial(windows, objective, stability), 1.0)
    if stability:
        # The local searches rearrange everything at once, which stability would seldom allow.
        return [*copies(windowed, workers), *(each._replace(share=0.1) for each in local)]
    covered = len(local) == 1 and (
        structure.is_flat(schedule) or local[0].kernel == "critical_path"
    )
    if covered:
        windowed = windowed._replace(share=0.06)
    elif local:
        windowed = windowed._replace(share=min(1.0, max(0.1, FEW_STEPS / len(schedule.bookings))))
    first = (
        [Entry(partial(whole, objective), 0.3 if covered else 0.6)] if is_small(schedule) else []
    )
    return first + [copy for each in (*local, windowed) for copy in copies(each, workers)]


def copies(entry: Entry, count: int) -> list[Entry]:
    return [entry._replace(share=entry.share / count, copy=copy) for copy in range(count)]


def local_searches(schedule: Schedule, objective: ObjectiveFunction) -> list[Entry]:
    found = []
    if (
        objective.kind == Objective.MAKESPAN
        and not objective.hard
        and structure.is_job_instance(schedule)
    ):
        found.append(Entry(critical_path, 1.0, "critical_path"))
    elif work := structure.line_work(schedule):
        reentrant, flat = structure.is_reentrant(schedule), structure.is_flat(schedule)
        if reentrant or (len(work) <= FEW_STEPS and not flat):
            found.append(Entry(partial(task_list, objective), 1.0, "task_list"))
        if not reentrant:
            found.append(Entry(partial(lines, objective), 1.0, "lines"))
    if structure.campaigns(schedule):
        found.append(Entry(partial(campaigns, objective), 1.0, "campaigns"))
    return found


def whole(objective: ObjectiveFunction) -> Searcher:
    from scheduling.engine.search.cpsat.searches import Whole

    return Whole(objective)


def windows(objective: ObjectiveFunction, stability: Stability | None) -> Searcher:
    from scheduling.engine.search.cpsat.searches import Windows

    return Windows(objective, stability)


def critical_path() -> Searcher:
    from scheduling.engine.search.special.critical_path import CriticalPath

    return CriticalPath()


def lines(objective: ObjectiveFunction) -> Searcher:
    from scheduling.engine.search.special.lines import next_stage
    from scheduling.engine.search.special.rounds import Annealing

    return Annealing(partial(next_stage, objective))


def task_list(objective: ObjectiveFunction) -> Searcher:
    from scheduling.engine.search.special.rounds import Annealing
    from scheduling.engine.search.special.task_list import next_list

    return Annealing(partial(next_list, objective))


def campaigns(objective: ObjectiveFunction) -> Searcher:
    from scheduling.engine.search.special.campaigns import next_pool
    from scheduling.engine.search.special.rounds import Annealing

    return Annealing(partial(next_pool, objective))


def is_compiled(entry: Entry) -> bool:
    if entry.kernel is None:
        return True
    from scheduling.engine.search.special.kernels.loading import is_ready

    return is_ready(entry.kernel)
