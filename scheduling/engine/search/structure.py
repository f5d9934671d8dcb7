"""The shapes of problem that the local searches recognise."""

from collections import defaultdict
from graphlib import CycleError, TopologicalSorter

from scheduling.engine.groups import Groups
from scheduling.engine.network import StepKind
from scheduling.engine.plant import UNIT, Station
from scheduling.engine.search.board import Board
from scheduling.engine.search.bookings import Booking
from scheduling.engine.search.modes import Mode
from scheduling.engine.search.replay import is_fixed


def queues_of(mode: Mode) -> list[Station]:
    """The stations on which this work queues, one lot at a time; that of its setup first."""
    whole = [station for station, units in mode.uses if station.single and 2 * units > UNIT]
    return list(dict.fromkeys([mode.setup_on, *whole])) if mode.setup_on else whole


def line_of(mode: Mode) -> Station | None:
    return next(iter(queues_of(mode)), None)


def is_loaded(booking: Booking) -> bool:
    return bool(booking.mode.uses or booking.mode.draws or booking.runs)


def line_work(board: Board) -> list[Booking]:
    """Ordinary work that is free to move and queues on a station."""
    shop = board.shop
    work = (b for b in board if shop.steps[b.step].kind == StepKind.WORK and not b.pinned)
    return [booking for booking in work if line_of(booking.mode)]


def campaigns(board: Board) -> list[int]:
    """The campaigns that hold a machine and have no pinned cycle."""
    return [
        step
        for step, bookings in board.bookings.items()
        if board.shop.steps[step].kind == StepKind.CAMPAIGN
        and all(booking.mode.uses and not booking.pinned for booking in bookings)
    ]


def is_flat(board: Board) -> bool:
    """Whether no loaded work waits for other loaded work, and each takes a single station."""
    shop = board.shop
    fed: set[int] = set()
    for step in sorted(board.bookings):
        booking, waits = board.bookings[step][0], not fed.isdisjoint(shop.predecessors(step))
        if is_loaded(booking) and not is_fixed(shop, booking):
            if waits or len(booking.mode.picks) > 1 or not line_of(booking.mode):
                return False
            fed.add(step)
        elif waits:
            fed.add(step)
    return not board.held


def is_job_shop(board: Board) -> bool:
    """Whether steps never overlap, and all loaded work is free, on one station and one calendar."""
    shop, times = board.shop, set()
    for booking in board:
        modes = shop.modes[booking.step]
        if any(board.end(earlier) > booking.start for earlier in shop.predecessors(booking.step)):
            return False
        if is_loaded(booking):
            if shop.steps[booking.step].kind != StepKind.WORK or booking.pinned:
                return False
            if any(len(mode.picks) > 1 or not line_of(mode) for mode in modes):
                return False
            times |= {mode.time for mode in modes}
    return len(times) == 1 and not board.held


def is_woven(board: Board) -> bool:
    """Whether lines cannot be resequenced one stage at a time.

    That is so where work queues on two stations at once, or waits for work on its own lines.
    """
    work, groups = line_work(board), line_groups(board)
    group = {booking.step: groups.leader(line_of(booking.mode)) for booking in work}
    feeds: dict[object, set[object]] = defaultdict(set)
    for step, own in group.items():
        feeds[own] |= {group[each] for each in board.shop.predecessors(step) if each in group}
    try:
        TopologicalSorter(feeds).prepare()
    except CycleError:
        return True
    return any(len(queues_of(booking.mode)) > 1 for booking in work)


def line_groups(board: Board) -> Groups:
    """Joins the lines that can take each other's work."""
    groups = Groups()
    for booking in line_work(board):
        for mode in board.shop.modes[booking.step]:
            groups.join(line_of(booking.mode), line_of(mode) or booking)
    return groups
