"""Which searches suit a part, judged by its structure alone, and how they share its time."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from scheduling.engine.search import structure
from scheduling.engine.search.board import Board
from scheduling.engine.search.goal import Goal
from scheduling.engine.search.lanes import Lane
from scheduling.engine.search.scopes import is_small
from scheduling.engine.search.stability import Stability
from scheduling.engine.settings import Objective

FEW_STEPS = 400
"""A window changes little of a larger part, and the local searches get most of its time."""


class Entry(NamedTuple):
    """Lanes are built when they first get a turn, since their libraries take seconds to load."""

    build: Callable[[], Lane]
    share: float
    kernel: str | None = None
    copy: int = 0


def entries(board: Board, goal: Goal, stability: Stability | None, workers: int) -> list[Entry]:
    """With enough copies to keep this many workers busy."""
    local = local_searches(board, goal)
    windowed = Entry(partial(windows, goal, stability), 1.0)
    if stability:
        # The local searches rearrange everything at once, which stability would seldom allow.
        return [*copies(windowed, workers), *(each._replace(share=0.1) for each in local)]
    covered = len(local) == 1 and (structure.is_flat(board) or local[0].kernel == "critical_path")
    if covered:
        windowed = windowed._replace(share=0.06)
    elif local:
        windowed = windowed._replace(share=min(1.0, max(0.1, FEW_STEPS / len(board.bookings))))
    first = [Entry(partial(whole, goal), 0.3 if covered else 0.6)] if is_small(board) else []
    return first + [copy for each in (*local, windowed) for copy in copies(each, workers)]


def copies(entry: Entry, count: int) -> list[Entry]:
    return [entry._replace(share=entry.share / count, copy=copy) for copy in range(count)]


def local_searches(board: Board, goal: Goal) -> list[Entry]:
    found = []
    if goal.objective == Objective.MAKESPAN and not goal.hard and structure.is_job_shop(board):
        found.append(Entry(critical_path, 1.0, "critical_path"))
    elif work := structure.line_work(board):
        woven, flat = structure.is_woven(board), structure.is_flat(board)
        if woven or (len(work) <= FEW_STEPS and not flat):
            found.append(Entry(partial(task_list, goal), 1.0, "task_list"))
        if not woven:
            found.append(Entry(partial(lines, goal), 1.0, "lines"))
    if structure.campaigns(board):
        found.append(Entry(partial(campaigns, goal), 1.0, "campaigns"))
    return found


def whole(goal: Goal) -> Lane:
    from scheduling.engine.search.cpsat.lanes import Whole

    return Whole(goal)


def windows(goal: Goal, stability: Stability | None) -> Lane:
    from scheduling.engine.search.cpsat.lanes import Windows

    return Windows(goal, stability)


def critical_path() -> Lane:
    from scheduling.engine.search.local.critical_path import CriticalPath

    return CriticalPath()


def lines(goal: Goal) -> Lane:
    from scheduling.engine.search.local.lines import next_stage
    from scheduling.engine.search.local.rounds import Annealing

    return Annealing(partial(next_stage, goal))


def task_list(goal: Goal) -> Lane:
    from scheduling.engine.search.local.rounds import Annealing
    from scheduling.engine.search.local.task_list import next_list

    return Annealing(partial(next_list, goal))


def campaigns(goal: Goal) -> Lane:
    from scheduling.engine.search.local.campaigns import next_pool
    from scheduling.engine.search.local.rounds import Annealing

    return Annealing(partial(next_pool, goal))


def is_compiled(entry: Entry) -> bool:
    if entry.kernel is None:
        return True
    from scheduling.engine.search.kernels.loading import is_ready

    return is_ready(entry.kernel)
