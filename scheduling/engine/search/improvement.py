"""Sharing the cores and the time among the parts and their lanes, and keeping the best of each."""

import threading
import time
from collections.abc import Callable, Collection
from dataclasses import dataclass
from random import Random

from scheduling.engine.search.board import Board
from scheduling.engine.search.bounds import floor_of
from scheduling.engine.search.goal import BROKEN, Goal, Score
from scheduling.engine.search.lanes import Effort, Floor, Lane, Proposal
from scheduling.engine.search.parts import split
from scheduling.engine.search.portfolio import Entry, entries
from scheduling.engine.search.replay import replay
from scheduling.engine.search.stability import Stability
from scheduling.engine.settings import Objective

CLOSE = 1e-3
"""A score this near to its floor has reached it; CP-SAT's prices are rounded to as much."""
SLICE_SECONDS = 0.25
"""What a lane's slice is taken to last until it has been timed."""
GRACE_SECONDS = 0.3


class Part:
    def __init__(self, board: Board, goal: Goal, known: Collection[int]) -> None:
        self.board, self.goal, self.score = board, goal, goal.score(board)
        self.floor = floor_of(board, goal)
        steady = known and board.shop.plant.settings.stability > 0
        self.stability = Stability(goal, board, known) if steady else None
        self.size = sum(len(booking.turns) or 1 for booking in board if booking.mode.picks) + 1

    def offer(self, board: Board, score: Score) -> bool:
        if score.faults >= BROKEN:
            return False
        if self.stability:
            better = self.stability.net(board, score) < self.stability.net(self.board, self.score)
        else:
            better = score < self.score
        if better:
            self.board, self.score = board, score
        return better

    def reaches_floor(self, *, main: float = 0.0) -> bool:
        """`main` is good enough too: under `makespan`, another part cannot end before it."""
        score, floor = self.score, self.floor
        tolerance = CLOSE * (1 + self.size)
        if score.faults or score.overdue > floor.overdue + CLOSE:
            return False
        if self.goal.objective == Objective.MAKESPAN:
            return score.main <= max(main, floor.main) + CLOSE
        return score.main <= floor.main + tolerance and score.price <= floor.price + tolerance


@dataclass(eq=False, slots=True)
class Seat:
    """A lane's standing in the queue for the cores."""

    part: Part
    entry: Entry
    chance: Random
    lane: Lane | None = None
    used: float = 0.0
    slices: int = 0
    effort: Effort | None = None
    """While it works."""
    retired: bool = False


class Improvement:
    def __init__(self, board: Board, goal: Goal, known: Collection[int] = ()) -> None:
        self.shop, self.goal, self.settings = board.shop, goal, board.shop.plant.settings
        self.parts = [Part(part, its_goal, known) for part, its_goal in split(board, goal)]
        self.seats: list[Seat] = []
        self.changed = threading.Event()
        self._lock = threading.Lock()
        self._closed = False
        self._failure: BaseException | None = None
        self._begun = self._deadline = 0.0
        self._workers = 1

    def best(self) -> Board:
        """A copy of its own."""
        return Board.joined([part.board for part in self.parts], self.shop)

    def score(self) -> Score:
        return self.goal.total(part.score for part in self.parts)

    def floor(self) -> Floor:
        return Floor(*self.goal.total(Score(0, *part.floor, 0) for part in self.parts)[1:4])

    def is_optimal(self) -> bool:
        """For these lots."""
        main = self.floor().main
        return all(part.reaches_floor(main=main) for part in self.parts)

    def _open_parts(self) -> list[Part]:
        floor = self.floor()
        if floor.overdue > CLOSE and self.score().overdue <= floor.overdue + CLOSE:
            return []
        return [part for part in self.parts if not part.reaches_floor(main=floor.main)]

    def _seat_lanes(self, workers: int) -> None:
        parts, self._workers = self._open_parts(), workers
        copies = -(-workers // max(1, len(parts)))
        for part in parts:
            for entry in entries(part.board, part.goal, part.stability, copies):
                chance = Random(f"{self.settings.seed} {len(self.seats)}")
                self.seats.append(Seat(part, entry, chance))

    def run_counted(self, slices: int, should_stop: Callable[[], bool]) -> None:
        """On this thread and without a look at the clock, so that it repeats exactly."""
        self._seat_lanes(1)
        slices *= max(1, len({seat.part for seat in self.seats}))
        for done in range(slices):
            if should_stop() or not (seat := self._next_seat(done / slices, None, slices - done)):
                return
            self._turn(seat)
            seat.used = seat.slices

    def run_timed(
        self, workers: int, deadline: Callable[[], float], should_stop: Callable[[], bool]
    ) -> None:
        """`should_stop` is called on this thread, after each improvement and twice a second."""
        self._seat_lanes(workers)
        self._begun, self._deadline = time.monotonic(), deadline()
        # Daemons, since a lane that is still being compiled cannot be interrupted.
        threads = [threading.Thread(target=self._serve, daemon=True) for _ in range(workers)]
        try:
            for thread in threads if self.seats else ():
                thread.start()
            while any(thread.is_alive() for thread in threads) and not self._failure:
                self.changed.wait(max(0.0, min(0.5, self._deadline - time.monotonic())))
                self.changed.clear()
                self._deadline = deadline()
                if time.monotonic() >= self._deadline or not self._open_parts() or should_stop():
                    break
        finally:
            self._finish(threads)
        if self._failure:
            raise self._failure

    def _finish(self, threads: list[threading.Thread]) -> None:
        self._deadline = 0.0
        patience = time.monotonic() + GRACE_SECONDS
        while (alive := [t for t in threads if t.is_alive()]) and time.monotonic() < patience:
            for effort in (seat.effort for seat in self.seats):
                for interrupt in effort.interrupts if effort else ():
                    interrupt()
            alive[0].join(0.02)
        with self._lock:
            self._closed = True

    def _serve(self) -> None:
        try:
            while (left := self._deadline - time.monotonic()) > 0 and not self._closed:
                progress = 1 - left / (left + time.monotonic() - self._begun)
                with self._lock:
                    seat = self._next_seat(progress, left, 0)
                if seat:
                    begun = time.monotonic()
                    self._turn(seat)
                    seat.used += time.monotonic() - begun
                elif any(seat.effort for seat in self.seats):
                    time.sleep(0.05)
                else:
                    return
        except BaseException as error:  # noqa: BLE001 - raised again on the caller's thread
            self._failure = error
        finally:
            self.changed.set()

    def _next_seat(self, progress: float, seconds: float | None, slices: float) -> Seat | None:
        """The lane that is furthest behind its share of the time."""
        parts, last = set(self._open_parts()), self.score().main
        seats = [seat for seat in self.seats if seat.part in parts and not seat.retired]

        def weight(seat: Seat) -> float:
            ends_sooner = self.goal.objective == Objective.MAKESPAN and seat.part.score.main < last
            return seat.entry.share * seat.part.size * (0.1 if ends_sooner else 1.0)

        idle = (seat for seat in seats if seat.effort is None)
        seat = min(idle, key=lambda seat: seat.used / weight(seat), default=None)
        if seat is not None:
            share = weight(seat) / sum(map(weight, seats))
            if seconds is not None:
                pace = seat.used / seat.slices if seat.slices else SLICE_SECONDS
                slices = seconds * min(self._workers, 1 / share) / min(pace, 2 * SLICE_SECONDS)
            seat.effort = Effort(
                chance=seat.chance,
                progress=progress,
                seconds_left=seconds,
                slices_left=slices * share,
            )
        return seat

    def _turn(self, seat: Seat) -> None:
        assert seat.effort is not None
        seat.lane = seat.lane or seat.entry.build()
        proposal = seat.lane.work(seat.part.board, seat.effort)
        self._take(seat.part, proposal)
        seat.slices, seat.retired, seat.effort = (
            seat.slices + proposal.slices,
            proposal.exhausted,
            None,
        )

    def _take(self, part: Part, proposal: Proposal) -> None:
        board = None
        if proposal.bookings and not self._closed:
            board = replay(self.shop, proposal.bookings, keep_times=part.stability is not None)
        score = part.goal.score(board) if board else None
        with self._lock:
            if self._closed:
                return
            if proposal.floor and proposal.floor > part.floor:
                part.floor = proposal.floor
                self.changed.set()
            if board and score and part.offer(board, score):
                self.changed.set()
