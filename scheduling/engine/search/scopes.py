"""Which bookings CP-SAT is given at once, and in which modes."""

from collections.abc import Iterable
from random import Random

from scheduling.engine.network import StepKind
from scheduling.engine.plant import Station
from scheduling.engine.search.board import Board
from scheduling.engine.search.bookings import Booking
from scheduling.engine.search.goal import Goal
from scheduling.engine.search.modes import Mode
from scheduling.engine.search.replay import is_fixed
from scheduling.engine.settings import Objective

MOST_INTERVALS = 1500
MOST_ARCS = 6000


def movable(board: Board) -> list[Booking]:
    shop = board.shop
    free = (b for b in board if not is_fixed(shop, b) and (b.turns or b.step not in shop.underway))
    return sorted(free, key=lambda booking: (booking.start, booking.step))


def alternatives(board: Board, booking: Booking) -> list[Mode]:
    """A cycle keeps its yield and its crews' times, so that its campaign stays as it is."""
    modes, cycle = board.shop.modes[booking.step], booking.mode.cycle
    if cycle is None:
        return modes
    return [
        m
        for m in modes
        if m.cycle and m.cycle.output == cycle.output and m.cycle.crews == cycle.crews
    ]


def covers_all_choices(board: Board, booking: Booking) -> bool:
    """Whether the model's modes and durations leave out no way to do this booking."""
    shop, modes = board.shop, board.shop.modes[booking.step]
    if shop.steps[booking.step].kind == StepKind.CAMPAIGN:
        return len(alternatives(board, booking)) == len(modes)
    return all(mode.nominal is None for mode in modes)


def is_small(board: Board) -> bool:
    """Whether CP-SAT can be given all of it."""
    intervals = 0
    lineups: dict[Station, int] = {}
    for booking in board:
        modes = alternatives(board, booking)
        intervals += len(modes) + len(booking.turns) * len(
            booking.mode.cycle.crews if booking.mode.cycle else ()
        )
        for mode in modes:
            if mode.setup_on:
                lineups[mode.setup_on] = lineups.get(mode.setup_on, 0) + 1
        if intervals > MOST_INTERVALS:
            return False
    return sum(count * count for count in lineups.values()) <= MOST_ARCS


def neighbourhood(board: Board, goal: Goal, size: int, chance: Random) -> list[Booking]:
    """About `size` pieces of work near in time: on any station, or on a few that share work."""
    loaded = [booking for booking in movable(board) if booking.mode.picks or booking.runs]
    if not loaded:
        return []
    chain = troubled(board, goal, chance) if chance.random() < 0.5 else set()
    own = [booking for booking in loaded if booking.step in chain]
    seed = chance.choice(own or loaded)
    near = loaded
    if chance.random() < 0.7:
        stations = related(board, [seed, *own[-size // 4 :]], chance)
        near = [
            b for b in loaded if any(pick.station in stations for pick in b.mode.picks)
        ] or loaded
    at = min(range(len(near)), key=lambda i: abs(near[i].start - seed.start))
    shift = chance.uniform(0, size / 2)
    ranked = sorted(range(len(near)), key=lambda i: abs(i - at + shift / 2))
    chosen: dict[Booking, None] = {}
    for booking in (seed, *own[-size // 4 :], *(near[i] for i in ranked)):
        if size > 0 and booking not in chosen:
            chosen[booking] = None
            size -= max(1, len(booking.turns) // 2)
    return with_followers(board, chosen)


def troubled(board: Board, goal: Goal, chance: Random) -> set[int]:
    """The steps that lead to one late order, or to the last end."""
    if goal.objective == Objective.MAKESPAN:
        pending = [max(board, key=lambda booking: booking.end).step]
    else:
        late = [p for p in goal.promises if max(map(board.end, p.steps)) > p.due]
        pending = list(chance.choice(late).steps) if late else []
    found: set[int] = set()
    while pending and len(found) < 200:
        if (step := pending.pop()) not in found:
            found.add(step)
            pending += board.shop.predecessors(step)
    return found


def related(board: Board, bookings: list[Booking], chance: Random) -> set[Station]:
    found = set()
    for booking in bookings:
        modes = alternatives(board, booking)
        for mode in (booking.mode, *chance.sample(modes, min(2, len(modes)))):
            found |= {pick.station for pick in mode.picks}
    return found


def with_followers(board: Board, bookings: Iterable[Booking]) -> list[Booking]:
    """Adds the work that loads nothing and only follows these, as shipments do."""
    found = dict.fromkeys(bookings)
    pending = list(found)
    while pending:
        for link in board.shop.links_out[pending.pop().step]:
            for each in board.bookings[link.after.step]:
                if not (
                    each.mode.picks or each.runs or each in found or is_fixed(board.shop, each)
                ):
                    found[each] = None
                    pending.append(each)
    return list(found)
