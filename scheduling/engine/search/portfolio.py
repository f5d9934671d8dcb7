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


class Entry(NamedTuple):
    """Lanes are built when they first get a turn, since their libraries take seconds to load."""

    build: Callable[[], Lane]
    share: float


def entries(board: Board, goal: Goal, stability: Stability | None, workers: int) -> list[Entry]:
    if stability:
        # The local searches rearrange everything at once, which stability would seldom allow.
        return [Entry(partial(windows, goal, stability), 1.0)] * workers + local(
            board, goal, 1, 0.1
        )
    searches = local(board, goal, workers, 1.0)
    complete = structure.is_flat(board) or (
        goal.objective == Objective.MAKESPAN and structure.is_job_shop(board)
    )
    found = [Entry(partial(whole, goal), 0.3 if complete else 0.6)] if is_small(board) else []
    if complete:
        return [*found, *searches, Entry(partial(windows, goal, None), 0.06)]
    return [*found, *searches, *[Entry(partial(windows, goal, None), 1.0 / workers)] * workers]


def local(board: Board, goal: Goal, copies: int, share: float) -> list[Entry]:
    builders = []
    if goal.objective == Objective.MAKESPAN and not goal.hard and structure.is_job_shop(board):
        builders.append(critical_path)
    elif structure.line_work(board):
        builders.append(partial(lines, goal))
    if structure.campaigns(board):
        builders.append(partial(campaigns, goal))
    return [Entry(build, share / copies) for build in builders] * copies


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
    from scheduling.engine.search.local.lines import Lines

    return Lines(goal)


def campaigns(goal: Goal) -> Lane:
    from scheduling.engine.search.local.campaigns import Campaigns

    return Campaigns(goal)
