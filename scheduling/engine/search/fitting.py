"""Finding the earliest room on the board for one step in one mode. Every placing rule is here."""

from bisect import bisect_right
from dataclasses import dataclass

from scheduling.engine.clock import NEVER
from scheduling.engine.network import Hold, Window
from scheduling.engine.plant import Station
from scheduling.engine.search import changeovers
from scheduling.engine.search.board import START, Board
from scheduling.engine.search.bookings import Booking, Changeover, Fit, Turn
from scheduling.engine.search.changeovers import NoRoomError, changeover, state_before
from scheduling.engine.search.cycles import lay_out
from scheduling.engine.search.modes import Mode

PATIENCE = 40
"""Gaps tried on a crowded station before skipping ahead, which keeps a first plan near linear."""


@dataclass(slots=True)
class Request:
    step: int
    mode: Mode
    not_before: int = 0
    runs: int = 0
    turns: tuple[Turn, ...] = ()
    """Hints for a cycle."""
    changeover: Changeover | None = None
    """A hint, followed if the line comes from the same setup."""
    place: int | None = None
    """The only place in the station's lineup to try."""
    latest_start: int = NEVER


def ready(board: Board, step: int, mode: Mode, *, wishes: bool = False) -> int:
    """The earliest start that the step's window and everything that it waits for allow."""
    tick = max(board.shop.steps[step].window.start_min, mode.window.start_min)
    for link in board.shop.links_in[step]:
        moment = board.moment(link.before) + (link.wish if wishes else 0)
        _, part, whole, offset, calendar = link.after
        if offset:
            moment = board.calendars.work_time(calendar).unshift(moment, offset)
        if part and mode.cycle is None and mode.nominal is None:
            moment = mode.time.reaching(moment, mode.work * part // whole)
        tick = max(tick, moment)
    return tick


def fit(board: Board, request: Request) -> Fit | None:
    """`request.not_before` must already allow for `ready`."""
    window = board.shop.steps[request.step].window.within(request.mode.window)
    if request.latest_start < window.start_max:
        window = window._replace(start_max=request.latest_start)
    if request.mode.setup_on:
        return fit_in_lineup(board, request, request.mode.setup_on, window)
    booking = slot(board, request, request.not_before, window)
    return Fit(booking) if booking else None


def slot(board: Board, request: Request, tick: int, window: Window) -> Booking | None:
    """The earliest booking from `tick` on, setups aside."""
    mode, tries = request.mode, 0
    while tick <= window.start_max and tick < NEVER:
        booking = attempt(board, request, tick)
        if booking is None or booking.start > window.start_max or booking.end > window.end_max:
            return None
        if booking.end < window.end_min:
            tick = max(booking.start + 1, reaching(booking, window.end_min))
            continue
        tick = blocked_until(board, mode, booking.start, booking.end)
        if not tick:
            if tries >= PATIENCE and board.crowded is not None and mode.uses:
                board.crowded[mode.uses[0][0]] = booking.start
            return booking
        if (tries := tries + 1) == PATIENCE and mode.uses:
            tick = max(tick, skip_to(board, mode.uses[0][0], window))
    return None


def reaching(booking: Booking, end: int) -> int:
    mode = booking.mode
    if mode.cycle or mode.nominal is not None:
        return booking.start + (end - booking.end) // 2
    return mode.time.reaching(end, mode.work)


def skip_to(board: Board, station: Station, window: Window) -> int:
    if board.crowded is None or min(window.start_max, window.end_max) < NEVER:
        return 0
    return board.crowded.get(station, 0)


def attempt(board: Board, request: Request, tick: int) -> Booking | None:
    """The work laid over its calendars from `tick` on, whether or not its stations are free."""
    mode = request.mode
    if mode.cycle:
        shortest = max(1, mode.cycle.shortest(request.runs))
        while tick < NEVER and (later := blocked_until(board, mode, tick, tick + shortest)):
            tick = later
        turns = lay_out(board, mode.cycle, request.runs, 0, tick, request.turns)
        if turns is None or turns[-1].end > board.shop.plant.clock.horizon:
            return None
        return Booking(request.step, mode, turns[0].start, turns[-1].end, request.runs, turns)
    if not mode.work:
        return Booking(request.step, mode, tick, tick)
    start = mode.time.next_open(tick)
    while (work := mode.work_at(start)) == NEVER and start < NEVER:
        changes = (t for pick in mode.picks for t, _ in pick.station.efficiency if t > start)
        start = mode.time.next_open(min(changes, default=NEVER))
    end = mode.time.add(start, work)
    return Booking(request.step, mode, start, end) if end < NEVER else None


def blocked_until(board: Board, mode: Mode, start: int, end: int) -> int:
    """0 if the mode's stations have room, else the next start that is worth trying."""
    if start < end:
        for station, units in mode.uses:
            if later := board.profiles[station].blocked_until(start, end, units):
                return later
    for station, amount in mode.draws:
        down = start < end and board.profiles[station].blocked_until(start, end, 1)
        if later := down or board.drained_until(station, amount, start):
            return later
    return 0


def fit_in_lineup(board: Board, request: Request, station: Station, window: Window) -> Fit | None:
    lineup, mode, tick = board.lineups.get(station, []), request.mode, request.not_before
    if request.place is not None:
        return fit_at(board, request, station, request.place, window)
    length = mode.cycle.shortest(request.runs) if mode.cycle else mode.work * (mode.nominal is None)
    place, tries = bisect_right(lineup, tick, key=START), 0
    while place <= len(lineup):
        free = lineup[place - 1].end if place else 0
        if free > window.start_max:
            return None
        has_gap = place == len(lineup) or lineup[place].start - max(tick, free) >= length
        if has_gap and (found := fit_at(board, request, station, place, window)):
            if tries >= PATIENCE and board.crowded is not None:
                board.crowded[station] = found.booking.start
            return found
        place += 1
        if (tries := tries + 1) == PATIENCE:
            place = max(place, bisect_right(lineup, skip_to(board, station, window), key=START))
    return None


def fit_at(
    board: Board, request: Request, station: Station, place: int, window: Window
) -> Fit | None:
    lineup, setup = board.lineups.get(station, []), request.mode.setup
    following = lineup[place] if place < len(lineup) else None
    old, free = state_before(board, station, place)
    free = max(free, changeovers.release(board, request.step))
    if request.changeover and request.changeover.old == old:
        free = max(free, request.changeover.start)
    if following:
        if station.time.between(
            max(free, request.not_before), following.start
        ) < request.mode.work * (request.mode.nominal is None):
            return None
        window = window._replace(end_max=min(window.end_max, following.start))
    mark = board.mark()
    try:
        if following:
            board.prepare(following, None)
        into = changeover(board, station, old, setup, free, min(window.start_max, window.end_max))
        booking = slot(board, request, max(request.not_before, into.end if into else free), window)
        if booking is None or following is None:
            return Fit(booking, into) if booking else None
        after = max(booking.end, changeovers.release(board, following.step))
        onward = changeover(board, station, setup, following.mode.setup, after, following.start)
        return Fit(booking, into, onward)
    except NoRoomError:
        return None
    finally:
        board.undo(mark)


def force(board: Board, booking: Booking) -> None:
    """Books work that cannot move, whatever else is there."""
    board.book(Fit(booking))
    if station := booking.mode.setup_on:
        place = board.place_of(booking)
        for each in board.lineups[station][place : place + 2]:
            changeovers.prepare_in_place(board, each)
    stations = {station for station, _ in booking.mode.uses}
    if any(board.profiles[s].overloaded(booking.start, booking.end) for s in stations):
        # A changeover that was prepared for other such work has to give way.
        for each, change in list(board.changeovers.items()):
            if stations & {each.mode.setup_on, change.technician}:
                changeovers.prepare_in_place(board, each)


def resume(board: Board, step: int, hints: tuple[Turn, ...] = ()) -> Booking | None:
    """The rest of a running cycle."""
    mode, runs, current, number, tick = board.shop.underway[step]
    assert mode.cycle is not None
    turns = lay_out(board, mode.cycle, runs, number, tick, hints)
    if turns is None:
        return None
    last = turns[-1] if turns else current
    assert last is not None
    return Booking(step, mode, 0, last.end, runs, turns)


def fit_hold(board: Board, hold: Hold, modes: list[Mode]) -> Booking | int:
    """A booking that spans the hold's steps, or else the next start that is worth trying."""
    start = min(board.start(step) for step in hold.steps)
    end = max(board.end(step) for step in hold.steps)
    retry = NEVER
    for mode in modes:
        if start < mode.window.start_min:
            retry = min(retry, mode.window.start_min)
        elif start <= mode.window.start_max:
            if not (later := blocked_until(board, mode, start, end)):
                return Booking(-1, mode, start, end)
            retry = min(retry, later)
    return retry
