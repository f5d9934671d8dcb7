"""Sharing the cores and the time among the searches, by what each has gained."""

import logging
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from random import Random

from scheduling.engine.plan import SearchStatistics
from scheduling.engine.schedule.replay import replay
from scheduling.engine.search.incumbent import Incumbent, scored
from scheduling.engine.search.slices import SLICE_SECONDS, Effort, Proposal, Searcher, Solution

logger = logging.getLogger(__name__)

POLL_SECONDS = 0.25
GRACE_SECONDS = 0.5
"""For a turn to hand in its work after it is interrupted."""
GROWTH = 1.5
"""A full turn lasts this many times as long as the run has so far: annealing gains from length."""
MEMORY = 0.3
"""What a search's earlier gains and seconds still count after one more turn."""
LEVEL_WORTH = (1e3, 1e3, 10.0, 1.0, 0.1, 0.1, 1e-3, 1e-3, 1e-3)
"""What gaining all of a figure is worth, for each figure of a solution's merit."""
SLIGHT_RATE = 1e-4
"""Gains of less worth than this in a second do not earn all of the time that goes by gain."""
FRUITLESS_TURNS = 3
"""A run that has only ties left ends after this many turns of each search without a gain."""


@dataclass(eq=False, slots=True)
class Contender:
    """A search, with its claim on the cores and its record."""

    name: str
    build: Callable[[], Searcher]
    """Called at its first turn, since its library may take a second to load."""
    least_share: float
    """Its weight while it gains nothing. All the gains together weigh 1."""
    most_copies: int = 1 << 10
    """That may work at once."""
    idle: list[Searcher] = field(default_factory=list)
    efforts: list[Effort] = field(default_factory=list)
    debt: float = 0.0
    """Seconds used, each divided by its weight at the time. The lowest has the next turn."""
    recent_gain: float = 0.0
    recent_seconds: float = 0.0
    exhausted_on: Solution | None = None
    seconds: float = 0.0
    proposals: int = 0
    accepted: int = 0
    gain: float = 0.0
    failure: str = ""

    @property
    def rate(self) -> float:
        return self.recent_gain / (self.recent_seconds + SLICE_SECONDS)

    def statistics(self) -> SearchStatistics:
        return SearchStatistics(
            name=self.name,
            seconds=round(self.seconds, 3),
            proposals=self.proposals,
            accepted=self.accepted,
            gain=round(self.gain, 6),
            failed=bool(self.failure),
        )


class Driver:
    def __init__(self, incumbent: Incumbent, contenders: list[Contender], provable: bool) -> None:
        """`provable` says whether a bound for the lots in hand holds for all other lots."""
        self.incumbent, self.contenders, self.provable = incumbent, contenders, provable
        self.seed = incumbent.best.schedule.instance.plant.settings.seed
        self._changed, self._lock = threading.Event(), threading.Lock()
        self._closed, self._turns, self._fruitless, self._workers = False, 0, 0, 1
        self._failure: BaseException | None = None
        self._first_turn = SLICE_SECONDS
        self._begun = self._deadline = time.monotonic()

    def is_done(self) -> bool:
        incumbent = self.incumbent
        settled = self._fruitless >= FRUITLESS_TURNS * self._workers and incumbent.reaches_bound
        return settled or incumbent.is_hopeless or not self._open()

    def run_counted(self, slices: int, should_stop: Callable[[], bool]) -> None:
        """This many turns of each search, on this thread and blind to the clock."""
        for _ in range(slices):
            for contender in self.contenders:
                if contender in self._open() and not self.is_done() and not should_stop():
                    self._take_turn(contender, self._effort(contender, SLICE_SECONDS, counted=True))

    def run_timed(
        self,
        deadline: float,
        workers: int,
        should_stop: Callable[[], bool],
        grace: float,
        first_turn: float,
    ) -> None:
        """`should_stop` is called on this thread, after each improvement and every so often.

        Turns are planned to end by `deadline`, and may take `grace` seconds more to hand in.
        A full turn lasts at least `first_turn` seconds.
        """
        self._begun, self._deadline, self._workers = time.monotonic(), deadline, workers
        self._first_turn = max(SLICE_SECONDS, first_turn)
        # Daemons, since one that is importing a solver cannot be interrupted.
        threads = [threading.Thread(target=self._serve, daemon=True) for _ in range(workers)]
        stopped = True
        try:
            for thread in threads:
                thread.start()
            while time.monotonic() < deadline and not self._failure and not self.is_done():
                self._changed.wait(max(0.0, min(POLL_SECONDS, deadline - time.monotonic())))
                self._changed.clear()
                if should_stop():
                    return
            stopped = time.monotonic() < deadline
        finally:
            self._finish(threads, GRACE_SECONDS if stopped else max(GRACE_SECONDS, grace))
        if self._failure:
            raise self._failure

    def _finish(self, threads: list[threading.Thread], grace: float) -> None:
        self._deadline, patience = 0.0, time.monotonic() + grace
        while alive := [thread for thread in threads if thread.is_alive()]:
            efforts = [effort for each in self.contenders for effort in each.efforts[:]]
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
            while (left := self._deadline - time.monotonic()) > 0 and not self.is_done():
                with self._lock:
                    turn = self._next_turn(left)
                if turn:
                    self._take_turn(*turn)
                else:
                    time.sleep(0.02)
        except BaseException as error:  # noqa: BLE001 - raised again on the caller's thread
            self._failure = error
        finally:
            self._changed.set()

    def _open(self) -> list[Contender]:
        best = self.incumbent.best
        return [c for c in self.contenders if not c.failure and c.exhausted_on is not best]

    def _next_turn(self, left: float) -> tuple[Contender, Effort] | None:
        """For the search that is furthest behind its share. A small share gets short turns."""
        contenders = self._open()
        total = max(SLIGHT_RATE, sum(each.rate for each in contenders))
        weights = {each: each.least_share + each.rate / total for each in contenders}
        free = [each for each in contenders if len(each.efforts) < each.most_copies]
        if not free:
            return None
        full = max(self._first_turn, GROWTH * (time.monotonic() - self._begun))
        if self.incumbent.reaches_bound:
            full = max(SLICE_SECONDS, full / GROWTH / FRUITLESS_TURNS)
        full, heaviest = left if left < 2 * full else full, max(weights.values())
        chosen = min(free, key=lambda each: (each.debt, -weights[each]))
        seconds = min(left, max(SLICE_SECONDS, full * weights[chosen] / heaviest))
        # No search saves up for a long turn while it is idle.
        chosen.debt = max(chosen.debt, *(each.debt - full / heaviest for each in contenders))
        chosen.debt += seconds / weights[chosen]
        return chosen, self._effort(chosen, seconds, counted=False)

    def _effort(self, contender: Contender, seconds: float, *, counted: bool) -> Effort:
        self._turns += 1
        chance = Random(f"{self.seed} {self._turns}")
        effort = Effort(chance=chance, seconds=seconds, counted=counted, workers=self._workers)
        contender.efforts.append(effort)
        return effort

    def _take_turn(self, contender: Contender, effort: Effort) -> None:
        accepted = contender.accepted
        with self._lock:
            contender.recent_gain *= MEMORY
            contender.recent_seconds *= MEMORY
            searcher = contender.idle.pop() if contender.idle else None
        try:
            searcher = searcher or contender.build()
            self._work(contender, searcher, effort)
            contender.idle.append(searcher)
        except Exception as error:
            if effort.counted:
                raise
            # A fault in one search must not cost the planner the plan that the others can give.
            logger.exception("The search %r failed, and the run goes on without it", contender.name)
            contender.failure = str(error) or type(error).__name__
        finally:
            with self._lock:
                seconds = time.monotonic() - effort.begun
                contender.seconds += seconds
                contender.recent_seconds += seconds
                contender.efforts.remove(effort)
                self._fruitless = self._fruitless + 1 if contender.accepted == accepted else 0
            self._changed.set()

    def _work(self, contender: Contender, searcher: Searcher, effort: Effort) -> None:
        while not effort.interrupted:
            solution = self.incumbent.best
            effort.offer = partial(self._take, contender, solution)
            try:
                proposal = searcher.work(solution, effort)
            finally:
                effort.stop_solver = None
            taken = self._take(contender, solution, proposal)
            if proposal.exhausted:
                contender.exhausted_on = taken or solution
            spent = effort.seconds_left < min(SLICE_SECONDS, effort.seconds) / 2
            if proposal.exhausted or effort.counted or spent or self.incumbent.reaches_bound:
                return

    def _take(self, contender: Contender, base: Solution, proposal: Proposal) -> Solution | None:
        """Has the decoder judge a proposal. Gives the new incumbent, if it becomes that."""
        base, found = proposal.base or base, None
        if self._closed:
            return None
        if proposal.bound and self.provable:
            self.incumbent.raise_bound(proposal.bound)
        if proposal.relotted:
            found = scored(*proposal.relotted)
        elif proposal.bookings:
            steady = base.stability
            schedule = replay(base.schedule.instance, proposal.bookings, keep_times=bool(steady))
            found = scored(base.network, schedule, base.short, steady) if schedule else None
        with self._lock:
            contender.proposals += bool(proposal.relotted or proposal.bookings)
            before = self.incumbent.best
            if not found or self._closed or not (merits := self.incumbent.offer(found)):
                return None
            contender.accepted += 1
            if found.short == before.short:
                contender.gain += found.objective.figure(before.score.main - found.score.main)
            contender.recent_gain += worth(*merits)
        self._changed.set()
        return found


def worth(before: tuple[float, ...], after: tuple[float, ...]) -> float:
    """The share gained of the first figure that changed, weighed by how much that figure counts."""
    levels = zip(before, after, LEVEL_WORTH, strict=False)
    return next(weight * (old - new) / (abs(old) or 1) for old, new, weight in levels if old != new)
