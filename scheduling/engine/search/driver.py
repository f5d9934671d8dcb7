"""Sharing the cores and the time among the parts and their searches."""

import logging
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from random import Random

from scheduling.engine.schedule.replay import replay
from scheduling.engine.search.incumbent import Incumbent, Part
from scheduling.engine.search.portfolio import Entry, entries, is_compiled
from scheduling.engine.search.slices import SLICE_SECONDS, Effort, Proposal, Searcher
from scheduling.engine.settings import Objective

logger = logging.getLogger(__name__)

POLL_SECONDS = 0.5
GRACE_SECONDS = 0.2
"""For a slice to hand in its work after the deadline."""


@dataclass(eq=False, slots=True)
class Slot:
    """A search's place in the queue for the cores."""

    part: Part
    entry: Entry
    chance: Random
    search: Searcher | None = None
    seconds: float = 0.0
    slices: int = 0
    effort: Effort | None = None
    """While it works."""
    asleep_until: float = 0.0
    retired: bool = False


class Driver:
    def __init__(self, incumbent: Incumbent, workers: int) -> None:
        self.incumbent, self.workers = incumbent, workers
        self.slots: list[Slot] = []
        parts, seed = incumbent.open_parts(), incumbent.instance.plant.settings.seed
        for part in parts:
            for entry in entries(
                part.schedule, part.objective, part.stability, -(-workers // len(parts))
            ):
                self.slots.append(Slot(part, entry, Random(f"{seed} {len(self.slots)}")))
        self._changed, self._lock = threading.Event(), threading.Lock()
        self._closed = False
        self._failure: BaseException | None = None
        self._deadline = 0.0

    def run_counted(self, slices: int, should_stop: Callable[[], bool]) -> None:
        """This many slices a part, on this thread and blind to the clock: it repeats exactly."""
        left = slices * len({slot.part for slot in self.slots})
        while left > 0 and not should_stop() and (slot := self._next_slot(left, None)):
            self._turn(slot)
            slot.seconds, left = slot.slices * SLICE_SECONDS, left - 1

    def run_timed(self, deadline: float, should_stop: Callable[[], bool]) -> None:
        """`should_stop` is called on this thread, after each improvement and twice a second."""
        self._deadline = deadline
        count = min(self.workers, len(self.slots))
        # Daemons, since one that is importing a solver cannot be interrupted.
        threads = [threading.Thread(target=self._serve, daemon=True) for _ in range(count)]
        try:
            for thread in threads:
                thread.start()
            while any(thread.is_alive() for thread in threads) and not self._failure:
                self._changed.wait(max(0.0, min(POLL_SECONDS, self._deadline - time.monotonic())))
                self._changed.clear()
                over = time.monotonic() >= self._deadline or not self.incumbent.open_parts()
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
            efforts = [effort for effort in (slot.effort for slot in self.slots) if effort]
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
                    slot = self._next_slot(left * self.workers / SLICE_SECONDS, left)
                if slot:
                    self._timed_turn(slot)
                elif any(not slot.retired for slot in self.slots):
                    time.sleep(0.05)
                else:
                    return
        except BaseException as error:  # noqa: BLE001 - raised again on the caller's thread
            self._failure = error
        finally:
            self._changed.set()

    def _timed_turn(self, slot: Slot) -> None:
        try:
            if slot.search is None and not is_compiled(slot.entry):
                slot.asleep_until, slot.effort = time.monotonic() + POLL_SECONDS, None
                return
            slot.search = slot.search or slot.entry.build()
            begun = time.monotonic()
            self._turn(slot)
            slot.seconds += time.monotonic() - begun
        except Exception:
            # A fault in one search must not cost the planner the plan that the others can give.
            logger.exception("A search failed, and the run goes on without it")
            slot.retired, slot.effort = True, None

    def _next_slot(self, slices_left: float, seconds_left: float | None) -> Slot | None:
        """Gives a turn to the search that is furthest behind its share of the time."""
        parts, last = set(self.incumbent.open_parts()), self.incumbent.score().main
        makespan = self.incumbent.objective.kind == Objective.MAKESPAN
        weights = {
            slot: slot.entry.share
            * slot.part.size
            * (0.1 if makespan and slot.part.score.main < last else 1)
            for slot in self.slots
            if slot.part in parts and not slot.retired
        }
        compiling = [slot for slot in weights if slot.asleep_until and slot.search is None]
        working = sum(slot.effort is not None for slot in weights)
        # One core is left to the compiler.
        slots = compiling if compiling and working >= max(1, self.workers - 1) else list(weights)
        idle = (s for s in slots if s.effort is None and s.asleep_until <= time.monotonic())
        slot = min(idle, key=lambda slot: slot.seconds / weights[slot], default=None)
        if slot is not None:
            slices = slices_left * min(weights[slot] / sum(weights.values()), 1 / self.workers)
            pace = max(1.0, slot.seconds / SLICE_SECONDS / slot.slices) if slot.slices else 1.0
            slot.effort = Effort(
                chance=slot.chance,
                seconds_left=seconds_left,
                slices_left=slices / pace,
                copy=slot.entry.copy,
            )
        return slot

    def _turn(self, slot: Slot) -> None:
        effort = slot.effort
        assert effort is not None
        slot.search = slot.search or slot.entry.build()
        try:
            proposal = (
                Proposal() if effort.interrupted else slot.search.work(slot.part.schedule, effort)
            )
        finally:
            effort.stop_solver = None
        self._take(slot.part, proposal)
        slot.slices, slot.retired, slot.effort = (
            slot.slices + proposal.slices,
            proposal.exhausted,
            None,
        )

    def _take(self, part: Part, proposal: Proposal) -> None:
        schedule = None
        if proposal.bookings and not self._closed:
            schedule = replay(
                self.incumbent.instance, proposal.bookings, keep_times=bool(part.stability)
            )
        score = part.objective.score(schedule) if schedule else None
        with self._lock:
            if self._closed:
                return
            if proposal.floor and proposal.floor > part.floor:
                part.floor = proposal.floor
                self._changed.set()
            if schedule and score and part.offer(schedule, score):
                self._changed.set()
