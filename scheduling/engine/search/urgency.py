"""By when each step has to end, for searches that look at some stations and not at the rest."""

from collections import defaultdict
from typing import NamedTuple

from scheduling.engine.clock import NEVER
from scheduling.engine.plant import Station
from scheduling.engine.search.board import Board
from scheduling.engine.search.bookings import Booking
from scheduling.engine.search.goal import Goal
from scheduling.engine.search.replay import is_fixed
from scheduling.engine.settings import Objective


class Urgency(NamedTuple):
    due: float = NEVER
    """For its most pressing order to be on time, were the stations downstream free."""
    weight: float = 0.0
    order: int = -1


def urgencies(board: Board, goal: Goal, last_end: float | None = None) -> dict[int, Urgency]:
    """With `last_end`, everything is due then and orders count only if their dates are hard."""
    found = dict.fromkeys(board.bookings, Urgency() if last_end is None else Urgency(last_end, 1.0))
    for number, promise in enumerate(goal.promises if last_end is None or goal.hard else ()):
        for step in promise.steps:
            found[step] = min(found[step], Urgency(promise.due, promise.weight, number))
    for step in sorted(board.bookings, reverse=True):
        for link in board.shop.links_out[step]:
            later = found[link.after.step]
            if later.due < NEVER:
                lead = board.end(link.after.step) - board.end(step) - board.slack(link)
                found[step] = min(found[step], later._replace(due=later.due - lead))
    return found


def deadlines(board: Board, goal: Goal) -> dict[int, int]:
    """The latest end that delays no delivery, if the work downstream keeps its order."""
    shop, own = board.shop, dict.fromkeys(board.bookings, NEVER)
    if goal.objective == Objective.MAKESPAN:
        own = dict.fromkeys(own, max(booking.end for booking in board))
    for promise in goal.promises:
        last = max(int(promise.due), *map(board.end, promise.steps))
        own |= {step: min(own[step], last) for step in promise.steps}
    delay: dict[int, int] = defaultdict(lambda: NEVER)
    following: dict[Station, tuple[Booking, int]] = {}
    for booking in sorted(board, key=lambda b: (b.start, b.end, b.step), reverse=True):
        step, end = booking.step, board.end(booking.step)
        for link in shop.links_out[step]:
            own[step] = min(own[step], end + board.slack(link) + delay.get(link.after.step, 0))
        latest = min(own[step], shop.steps[step].window.end_max)
        lines = [station for station, _ in booking.mode.uses if station.single]
        for station in lines:
            if station in following:
                after, start = following[station]
                change = board.changeovers.get(after)
                latest = min(latest, station.time.subtract(start, change.work if change else 0))
        start = booking.start
        if not is_fixed(shop, booking) and latest > booking.end:
            time = booking.mode.time
            work = time.between(booking.start, booking.end)
            start = max(start, time.subtract(latest, work)) if latest < NEVER else NEVER
        delay[step] = min(delay[step], start - booking.start)
        following |= dict.fromkeys(lines, (booking, start))
    return own
