"""Sharing the cores and the time among the parts and their lanes."""

import logging
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from random import Random

from scheduling.engine.search.lanes import SLICE_SECONDS, Effort, Lane, Proposal
from scheduling.engine.search.portfolio import Entry, entries, is_compiled
from scheduling.engine.search.replay import replay
from scheduling.engine.search.standing import Part, Standing
from scheduling.engine.settings import Objective

logger = logging.getLogger(__name__)

POLL_SECONDS = 0.5
GRACE_SECONDS = 0.2
"""For a slice to hand in its work after the deadline."""


@dataclass(eq=False, slots=True)
class Seat:
    """A lane's place in the queue for the cores."""

    part: Part
    entry: Entry
    chance: Random
    lane: Lane | None = None
    seconds: float = 0.0
    slices: int = 0
    effort: Effort | None = None
    """While it works."""
    asleep_until: float = 0.0
    retired: bool = False


class Improvement:
    def __init__(self, standing: Standing, workers: int) -> None:
        self.standing, self.workers = standing, workers
        self.seats: list[Seat] = []
        parts, seed = standing.open_parts(), standing.shop.plant.settings.seed
        for part in parts:
            for entry in entries(part.board, part.goal, part.stability, -(-workers // len(parts))):
                self.seats.append(Seat(part, entry, Random(f"{seed} {len(self.seats)}")))
        self._changed, self._lock = threading.Event(), threading.Lock()
        self._closed = False
        self._failure: BaseException | None = None
        self._deadline = 0.0

    def run_counted(self, slices: int, should_stop: Callable[[], bool]) -> None:
        """This many slices a part, on this thread and blind to the clock: it repeats exactly."""
        left = slices * len({seat.part for seat in self.seats})
        while left > 0 and not should_stop() and (seat := self._next_seat(left, None)):
            self._turn(seat)
            seat.seconds, left = seat.slices * SLICE_SECONDS, left - 1

    def run_timed(self, deadline: float, should_stop: Callable[[], bool]) -> None:
        """`should_stop` is called on this thread, after each improvement and twice a second."""
        self._deadline = deadline
        count = min(self.workers, len(self.seats))
        # Daemons, since one that is importing a solver cannot be interrupted.
        threads = [threading.Thread(target=self._serve, daemon=True) for _ in range(count)]
        try:
            for thread in threads:
                thread.start()
            while any(thread.is_alive() for thread in threads) and not self._failure:
                self._changed.wait(max(0.0, min(POLL_SECONDS, self._deadline - time.monotonic())))
                self._changed.clear()
                over = time.monotonic() >= self._deadline or not self.standing.open_parts()
                if over or should_stop():
                    break
        finally:
            self._finish(threads)
        if self._failure:
            raise self._failure

    def _finish(self, threads: list[threading.Thread]) -> None:
        self._deadline = 0.0
        patience = time.monotonic() + GRACE_SECONDS
        while alive := [thread for thread in threads if thread.is_alive()]:
            efforts = [effort for effort in (seat.effort for seat in self.seats) if effort]
            for effort in efforts:
                effort.interrupt()
            # CP-SAT stops within moments, and aborts a process that exits while it runs.
            if time.monotonic() > patience and not any(effort.stop_solver for effort in efforts):
                break
            alive[0].join(0.02)
        with self._lock:
            self._closed = True

    def _serve(self) -> None:
        try:
            while (left := self._deadline - time.monotonic()) > 0:
                with self._lock:
                    seat = self._next_seat(left * self.workers / SLICE_SECONDS, left)
                if seat:
                    self._timed_turn(seat)
                elif any(not seat.retired for seat in self.seats):
                    time.sleep(0.05)
                else:
                    return
        except BaseException as error:  # noqa: BLE001 - raised again on the caller's thread
            self._failure = error
        finally:
            self._changed.set()

    def _timed_turn(self, seat: Seat) -> None:
        try:
            if seat.lane is None and not is_compiled(seat.entry):
                seat.asleep_until, seat.effort = time.monotonic() + POLL_SECONDS, None
                return
            seat.lane = seat.lane or seat.entry.build()
            begun = time.monotonic()
            self._turn(seat)
            seat.seconds += time.monotonic() - begun
        except Exception:
            # A fault in one search must not cost the planner the plan that the others can give.
            logger.exception("A search failed, and the run goes on without it")
            seat.retired, seat.effort = True, None

    def _next_seat(self, slices_left: float, seconds_left: float | None) -> Seat | None:
        """Gives a turn to the lane that is furthest behind its share of the time."""
        parts, last = set(self.standing.open_parts()), self.standing.score().main
        makespan = self.standing.goal.objective == Objective.MAKESPAN
        weights = {
            seat: seat.entry.share
            * seat.part.size
            * (0.1 if makespan and seat.part.score.main < last else 1)
            for seat in self.seats
            if seat.part in parts and not seat.retired
        }
        compiling = [seat for seat in weights if seat.asleep_until and seat.lane is None]
        working = sum(seat.effort is not None for seat in weights)
        # One core is left to the compiler.
        seats = compiling if compiling and working >= max(1, self.workers - 1) else list(weights)
        idle = (s for s in seats if s.effort is None and s.asleep_until <= time.monotonic())
        seat = min(idle, key=lambda seat: seat.seconds / weights[seat], default=None)
        if seat is not None:
            slices = slices_left * min(weights[seat] / sum(weights.values()), 1 / self.workers)
            pace = max(1.0, seat.seconds / SLICE_SECONDS / seat.slices) if seat.slices else 1.0
            seat.effort = Effort(
                chance=seat.chance,
                seconds_left=seconds_left,
                slices_left=slices / pace,
                copy=seat.entry.copy,
            )
        return seat

    def _turn(self, seat: Seat) -> None:
        effort = seat.effort
        assert effort is not None
        seat.lane = seat.lane or seat.entry.build()
        try:
            proposal = Proposal() if effort.interrupted else seat.lane.work(seat.part.board, effort)
        finally:
            effort.stop_solver = None
        self._take(seat.part, proposal)
        seat.slices, seat.retired, seat.effort = (
            seat.slices + proposal.slices,
            proposal.exhausted,
            None,
        )

    def _take(self, part: Part, proposal: Proposal) -> None:
        board = None
        if proposal.bookings and not self._closed:
            board = replay(self.standing.shop, proposal.bookings, keep_times=bool(part.stability))
        score = part.goal.score(board) if board else None
        with self._lock:
            if self._closed:
                return
            if proposal.floor and proposal.floor > part.floor:
                part.floor = proposal.floor
                self._changed.set()
            if board and score and part.offer(board, score):
                self._changed.set()
