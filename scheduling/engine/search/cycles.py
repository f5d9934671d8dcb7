"""Finding crews and times for a cycle's turns."""

from scheduling.engine.clock import NEVER
from scheduling.engine.plant import UNIT
from scheduling.engine.search.board import Board
from scheduling.engine.search.bookings import Turn
from scheduling.engine.search.modes import CrewWork, CycleWork


def crew_turn(board: Board, crew: CrewWork, work: int, ready: int, before: int) -> Turn | None:
    """The crew's first free stretch for this work, if it ends before `before`."""
    if not work:
        return Turn(crew, ready, ready)
    time, profile = crew.time, board.profiles[crew.station] if crew.station else None
    while True:
        start = time.next_open(ready)
        end = time.add(start, work)
        if end >= before:
            return None
        ready = profile.blocked_until(start, end, UNIT) if profile else 0
        if not ready:
            return Turn(crew, start, end)


def lay_out(
    board: Board, cycle: CycleWork, runs: int, first: int, ready: int, hints: tuple[Turn, ...]
) -> tuple[Turn, ...] | None:
    """The turns from number `first` on, each with the crew that is done soonest.

    A hinted turn starts no sooner than its hint, and stays with the hint's crew on a tie.
    """
    turns: list[Turn] = []
    hinted = len(hints) == runs + 2 - first
    for number in range(first, runs + 2):
        crews, best = cycle.crews, None
        if hinted:
            hint = hints[number - first]
            ready = max(ready, hint.start)
            crews = (*(crew for crew in crews if crew.station is hint.crew.station), *crews)
        for crew in crews:
            work = crew.turn(number, runs)
            best = crew_turn(board, crew, work, ready, best.end if best else NEVER) or best
            if best and best.start == ready:
                break
        if best is None:
            return None
        turns.append(best)
        ready = best.end + (cycle.run if number else 0)
    return tuple(turns)
