"""Finding a time and a technician for a changeover."""

from scheduling.engine.clock import NEVER
from scheduling.engine.plant import UNIT, Station
from scheduling.engine.problem import SetupRule
from scheduling.engine.search.board import START, Board
from scheduling.engine.search.bookings import Booking, Changeover
from scheduling.engine.search.profile import WHOLE
from scheduling.engine.settings import Objective
from scheduling.engine.setups import FREE


class NoRoomError(Exception):
    """The changeover is forbidden, or cannot be done in time."""


def state_before(board: Board, station: Station, place: int) -> tuple[str, int]:
    """The setup that precedes this place in the station's lineup, and when its work ends."""
    if not place:
        return station.resource.setup, 0
    lineup = board.lineups[station]
    setup, free = lineup[place - 1].mode.setup, lineup[place - 1].end
    # Confirmed work that clashes may end before the work that it overlaps does.
    while board.unprepared and place > 1 and lineup[place - 1] in board.unprepared:
        place -= 1
        free = max(free, lineup[place - 1].end)
    return setup, free


def changeover(
    board: Board, station: Station, old: str, new: str, ready: int, deadline: int = NEVER
) -> Changeover | None:
    """The earliest changeover from `ready` on, or `None` if none is needed."""
    assert station.matrix is not None
    rule = station.matrix.changeover(old, new)
    if rule is None or ready > deadline:
        raise NoRoomError
    if rule is FREE:
        return None
    if not rule.duration:
        return Changeover(old, rule, ready, ready, 0, None, rule.cost)
    best = None
    for technician in board.shop.plant.members(rule.resource) if rule.resource else (None,):
        limit = best.end - 1 if best else min(deadline, NEVER - 1)
        best = with_technician(board, station, technician, old, rule, ready, limit) or best
    if best is None:
        raise NoRoomError
    return best


def with_technician(
    board: Board,
    station: Station,
    technician: Station | None,
    old: str,
    rule: SetupRule,
    ready: int,
    deadline: int,
) -> Changeover | None:
    clock = board.shop.plant.clock
    work, time, hourly = clock.ticks(rule.duration), station.time, station.resource.cost
    if technician:
        time = board.calendars.work_time(*station.calendars, *technician.calendars)
        hourly += technician.resource.cost
    units = UNIT if station.single else WHOLE
    while (end := time.add(start := time.next_open(ready), work)) <= deadline:
        ready = board.profiles[station].blocked_until(start, end, units)
        if technician and not ready:
            ready = board.profiles[technician].blocked_until(start, end, UNIT)
        if not ready:
            cost = rule.cost + hourly * work * clock.hours
            return Changeover(old, rule, start, end, work, technician, cost)
    return None


def price(board: Board, change: Changeover | None) -> float:
    """What the search charges for a changeover."""
    if change is None:
        return 0.0
    plant = board.shop.plant
    if plant.settings.objective == Objective.COST:
        return change.cost
    return change.cost + change.work * plant.clock.hours * plant.settings.changeover_weight


def release(board: Board, step: int) -> int:
    return board.shop.steps[step].release


def prepare_in_place(board: Board, booking: Booking) -> None:
    """Gives a booking that cannot move the changeover that it needs, or marks it as lacking one."""
    station = booking.mode.setup_on
    assert station is not None
    board.prepare(booking, None)
    if booking.step in board.shop.underway:
        return
    old, free = state_before(board, station, board.place_of(booking))
    try:
        ready = max(free, release(board, booking.step))
        change = changeover(board, station, old, booking.mode.setup, ready, booking.start)
        board.prepare(booking, change)
    except NoRoomError:
        board.put(board.unprepared, booking, True)


def move_up_to_their_work(board: Board) -> None:
    """Changeovers are found as early as can be, but a line is best prepared just before it runs."""
    for booking in sorted(board.changeovers, key=START, reverse=True):
        station, early = booking.mode.setup_on, board.changeovers[booking]
        assert station is not None
        theirs = early.technician.calendars if early.technician else ()
        time = board.calendars.work_time(*station.calendars, *theirs)
        start = time.subtract(booking.start, early.work)
        if start > early.start:
            board.prepare(booking, None)
            late: Changeover | None = early._replace(start=start, end=start)
            if early.work:
                late = with_technician(
                    board, station, early.technician, early.old, early.rule, start, booking.start
                )
            board.prepare(booking, late or early)
