"""Starting from the last plan: its order of work, its choices and its pins."""

from dataclasses import replace
from typing import NamedTuple

from scheduling.engine.network import Network, Note
from scheduling.engine.plan import FindingKind, Plan
from scheduling.engine.search.board import Board
from scheduling.engine.search.bookings import Booking
from scheduling.engine.search.carrying import Carried, step_keys
from scheduling.engine.search.fitting import Request, attempt
from scheduling.engine.search.goal import BROKEN, Goal
from scheduling.engine.search.replay import replay

MOST_ATTEMPTS = 30


class WarmStart(NamedTuple):
    board: Board
    known: list[int]
    """The steps that the last plan had too."""
    notes: list[Note]


def warm_start(network: Network, board: Board, goal: Goal, previous: Plan) -> WarmStart:
    """The last plan on today's lots, unless the first schedule is better and nothing must stay."""
    shop = board.shop
    today = {key: step for step, key in enumerate(step_keys(network))}
    keys = step_keys(previous.network or Network())
    carried = Carried(
        shop, previous, {old: today[key] for old, key in enumerate(keys) if key in today}
    )
    bookings, known = carried.over(board)
    proposal = [as_pinned(board, b) if b.pinned else b for b in bookings]
    steady = shop.plant.settings.stability > 0
    best = with_most_pins(board, goal, proposal, steady) or board
    pinned = {booking.number for booking in best if booking.pinned}
    if not steady and not pinned and goal.score(board) <= goal.score(best):
        best = board
    notes = [
        Note(
            FindingKind.WARNING,
            a.lot,
            f"The pin on {a.operation} (lot {a.lot} of the last plan) no longer fits the data, "
            "and is released",
        )
        for a in previous.activities
        if a.pinned and a.id not in pinned
    ]
    return WarmStart(best, known if best is not board else [], notes)


def as_pinned(board: Board, booking: Booking) -> Booking:
    """Laid out afresh, as its quantity or calendars may have changed; unpinned if it cannot be."""
    shop = board.shop
    if booking.step in shop.underway:
        return replace(booking, pinned=False)
    request = Request(booking.step, booking.mode, runs=booking.runs, turns=booking.turns)
    laid = attempt(Board(shop), request, booking.start)
    window = shop.steps[booking.step].window.within(booking.mode.window)
    if laid is None or laid.start != booking.start or not window.allows(laid.start, laid.end):
        return replace(booking, pinned=False)
    return replace(laid, pinned=True, number=booking.number)


def with_most_pins(board: Board, goal: Goal, proposal: list[Booking], steady: bool) -> Board | None:
    """All the pins if they hold together; else as many as can be added one by one."""

    def trial(pins: list[Booking]) -> Board | None:
        bookings = [b if b in pins or not b.pinned else replace(b, pinned=False) for b in proposal]
        found = replay(board.shop, bookings, keep_times=steady)
        return found if found and goal.score(found).faults < BROKEN else None

    pins = [booking for booking in proposal if booking.pinned]
    if (best := trial(pins)) or not pins:
        return best
    kept: list[Booking] = []
    best = trial(kept)
    for pin in pins[:MOST_ATTEMPTS]:
        if found := trial([*kept, pin]):
            best, kept = found, [*kept, pin]
    return best
