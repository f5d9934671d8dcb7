"""Independent parts of a plan, which share no station, link or order and are solved apart."""

from collections import defaultdict
from collections.abc import Iterator

from scheduling.engine.groups import Groups
from scheduling.engine.plant import Station
from scheduling.engine.search.board import Board
from scheduling.engine.search.goal import Goal
from scheduling.engine.search.modes import Mode


def stations_of(mode: Mode) -> Iterator[Station]:
    yield from (pick.station for pick in mode.picks)
    if mode.cycle:
        yield from (crew.station for crew in mode.cycle.crews if crew.station)


def coupled(board: Board, goal: Goal) -> Groups:
    """Joins steps, by position, and stations."""
    shop, groups = board.shop, Groups()
    first_user: dict[int, int] = {}
    lines: dict[Station, None] = {}
    crews: set[int] = set()
    for step, modes in enumerate(shop.modes):
        for earlier in shop.predecessors(step):
            groups.join(step, earlier)
        if (first := first_user.setdefault(id(modes), step)) != step:
            if any(mode.picks or mode.cycle for mode in modes):
                groups.join(first, step)
            continue
        for mode in modes:
            seen = mode.cycle is not None and id(mode.cycle.crews) in crews and mode is not modes[0]
            for station in (p.station for p in mode.picks) if seen else stations_of(mode):
                groups.join(step, station)
            crews.add(id(mode.cycle.crews) if mode.cycle else 0)
            lines |= {mode.setup_on: None} if mode.setup_on else {}
    for line in lines:
        for technician in technicians(board, line):
            groups.join(line, technician)
    held = (
        (*h.steps, *(s for m in shop.hold_modes(h) for s in stations_of(m))) for h in shop.holds
    )
    for leader, *others in (*held, *(promise.steps for promise in goal.promises)):
        for other in others:
            groups.join(leader, other)
    return groups


def technicians(board: Board, line: Station) -> Iterator[Station]:
    assert line.matrix is not None
    for name in dict.fromkeys(rule.resource for rule in line.matrix.rules if rule.resource):
        yield from board.shop.plant.members(name)


def split(board: Board, goal: Goal) -> list[tuple[Board, Goal]]:
    """The boards share their contents with the whole one, which must not change afterwards."""
    shop, leader = board.shop, coupled(board, goal).leader
    parts: dict[object, Board] = defaultdict(lambda: Board(shop))
    for step, bookings in sorted(board.bookings.items()):
        parts[leader(step)].bookings[step] = bookings
    for position, booking in board.held.items():
        parts[leader(shop.holds[position].steps[0])].held[position] = booking
    for booking, changeover in board.changeovers.items():
        parts[leader(booking.step)].changeovers[booking] = changeover
    for booking in board.unprepared:
        parts[leader(booking.step)].unprepared[booking] = True
    for station, profile in board.profiles.items():
        if leader(station) in parts:
            parts[leader(station)].profiles[station] = profile
    for station, lineup in board.lineups.items():
        if lineup:
            parts[leader(station)].lineups[station] = lineup
    for (station, period), amount in board.drawn.items():
        parts[leader(station)].drawn[station, period] = amount
    promised = defaultdict(list)
    for promise in goal.promises:
        promised[leader(promise.steps[0])].append(promise)
    return [(part, Goal(shop.plant, promised[key])) for key, part in parts.items()]
