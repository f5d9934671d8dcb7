"""Stations take no more than they have free."""

from bisect import bisect_right

from scheduling.engine.plant import UNLIMITED
from scheduling.engine.search.board import Board
from scheduling.engine.search.cpsat.variables import Variables


def without_the_free(variables: Variables) -> Board:
    """The board less all that moves with the free bookings."""
    board, scope = variables.board.copy(), variables.scope
    for position in list(board.held):
        if not variables.by_step.keys().isdisjoint(board.shop.holds[position].steps):
            board.hold(position, None)
    for free in variables.free:
        board.lift(free.booking)
    for booking, change in list(board.changeovers.items()):
        if change.start < scope.last and booking.start > scope.first:
            board.prepare(booking, None)
    return board


def capacity_holds(variables: Variables, rest: Board) -> None:
    model, first, last = variables.model, variables.scope.first, variables.scope.last
    for station, loads in variables.loads.items():
        profile, peak, taken = rest.profiles[station], station.peak, []
        ends = [*profile.times[1:], last]
        for i in range(bisect_right(profile.times, first) - 1, bisect_right(profile.times, last)):
            start, end = max(first, profile.times[i]), min(last, ends[i])
            if start < end and profile.free[i] < peak:
                interval = model.new_fixed_size_interval_var(start, end - start, "")
                taken.append((interval, peak - max(0, profile.free[i])))
        intervals, units = zip(*loads, *taken, strict=True)
        if 2 * min(units) > peak:
            model.add_no_overlap(intervals)
        elif taken or peak < UNLIMITED:
            model.add_cumulative(intervals, units, peak)
