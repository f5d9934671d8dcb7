"""One thread of the search, and the methods that it can turn to."""

import time
from collections.abc import Mapping
from dataclasses import replace
from random import Random

from scheduling.engine.lotsizing.problem import LotProblem
from scheduling.engine.lotsizing.search import structure
from scheduling.engine.lotsizing.search.incumbent import (
    PROOF_GAP,
    Candidate,
    LotIncumbent,
    candidate,
)
from scheduling.engine.lotsizing.search.mip import DIVING, QUICK, THOROUGH, Budget, MipAnswer
from scheduling.engine.lotsizing.search.model import LotModel
from scheduling.engine.lotsizing.search.scope import LotScope, Precision, everything
from scheduling.engine.lotsizing.search.windows import (
    FewProducts,
    LotNeighbourhood,
    OvertimeDays,
    Quantities,
    Rolling,
    Weekdays,
)

WINDOW_SECONDS = 1.5
"""The time limit for solving one window."""
EASY_SECONDS = 0.5
"""A window that is solved in this time grows."""
WINDOW_GAP = 2e-6
"""The optimality gap at which a window counts as solved, as a share of the plan's cost."""
ROLLING_DAYS, LAP_DAYS, FEW_PRODUCTS_DAYS, OVERTIME_DAYS, POLISH_DAYS = 4, 6, 12, 6, 10
"""The days in the first window of each kind."""
PATTERN_CHOICES = 10
"""The products times weekdays in the first window on the weekly pattern."""
PATTERN_TIME_FACTOR = 2
"""A window on the pattern spans the horizon, and gets this many times a window's time."""
ROLLING_TIME_FACTOR = 2
"""Rolling windows get this many times the time of each other kind."""
POLISH_SECONDS = 0.25
FIRST_COOLING_SECONDS = 0.3
COOLING_GROWTH = 3
"""Each cooling of the annealing lasts this many times as long as the one before."""
ANNEALING_MOVES = 100_000
"""The moves that the annealing makes between two checks of the time."""


class LotWorker:
    def __init__(self, incumbent: LotIncumbent, number: int, workers: int) -> None:
        self.incumbent = incumbent
        self.place = number / workers
        """Where its rolling windows begin, as a share of the horizon, so that threads differ."""
        self.random = Random(incumbent.problem.settings.seed * 1000 + number)
        coarse = structure.has_coarse_lots(incumbent.problem)
        self.precision = Precision.EXACT if coarse else Precision.SETUPS

    def relax(self, problem: LotProblem, until: float) -> Candidate:
        """Solves the whole horizon with only the pattern whole, and rounds the result."""
        start = candidate(problem, self.incumbent.best.schedule)
        scope = everything(problem, Precision.PATTERN)
        found, answer = self._solve(problem, start, scope, self.incumbent.left(until))
        if problem is self.incumbent.problem:
            self.incumbent.raise_bound(answer.bound)
        return self._requantify(problem, found, scope)

    def prove(self, until: float) -> None:
        """Gives the exact model of the whole horizon to the solver."""
        incumbent, problem = self.incumbent, self.incumbent.problem
        model = LotModel(problem, incumbent.best.schedule, everything(problem))
        answer = model.mip.solve(self._budget(incumbent.left(until), PROOF_GAP / 2, THOROUGH))
        if answer.values is not None:
            found = candidate(problem, model.schedule(answer.values))
            incumbent.offer(found)
            if not model.is_whole(answer.values):
                scope = LotScope(days=range(len(problem.days)), precision=Precision.UNITS)
                incumbent.offer(self._solve(problem, found, scope, WINDOW_SECONDS, gap=0)[0])
        incumbent.raise_bound(answer.bound)

    def search_patterns(self, problem: LotProblem, start: Candidate, until: float) -> None:
        """Changes part of the weekly pattern, re-solves the other days and keeps a gain."""
        best = self._lap(problem, start, until)
        self.incumbent.offer(best)
        kinds = [
            Weekdays(problem, self.random, PATTERN_CHOICES),
            Weekdays(problem, self.random, PATTERN_CHOICES),
        ]
        while self.incumbent.left(until):
            if problem is self.incumbent.problem:
                best = self.incumbent.best
            kind = min(kinds, key=lambda kind: kind.seconds)
            scope = kind.next(Precision.PATTERN if kind is kinds[0] else self.precision)
            began = time.monotonic()
            found, answer = self._solve(problem, best, scope, PATTERN_TIME_FACTOR * WINDOW_SECONDS)
            easy = answer.proven and time.monotonic() - began < PATTERN_TIME_FACTOR * EASY_SECONDS
            if _products_on(found, kind.days) != _products_on(best, kind.days):
                found = self._lap(problem, self._requantify(problem, found, scope), until)
            kind.learn(time.monotonic() - began, easy)
            best = min(best, found, key=lambda each: each.cost)
            self.incumbent.offer(best)

    def _lap(self, problem: LotProblem, best: Candidate, until: float) -> Candidate:
        """Rolls once through the days that the pattern leaves free."""
        windows = Rolling(problem, self.random, LAP_DAYS)
        while windows.days and not windows.laps and self.incumbent.left(until):
            found, _ = self._solve(problem, best, windows.next(self.precision), EASY_SECONDS)
            best = min(best, found, key=lambda each: each.cost)
        return best

    def fix_and_optimise(self, until: float) -> None:
        """Re-solves windows of the best schedule, sharing the time between the kinds of window."""
        incumbent, problem = self.incumbent, self.incumbent.problem
        rolling = Rolling(problem, self.random, ROLLING_DAYS, start=self.place)
        kinds: list[LotNeighbourhood] = [
            rolling,
            FewProducts(problem, self.random, FEW_PRODUCTS_DAYS),
        ]
        kinds.append(OvertimeDays(problem, self.random, OVERTIME_DAYS))
        kinds = [kind for kind in kinds if kind.days]
        while kinds and incumbent.left(until):
            kind = min(
                kinds,
                key=lambda kind: kind.seconds / (ROLLING_TIME_FACTOR if kind is rolling else 1),
            )
            began = time.monotonic()
            proven = self._improve(kind.next(self.precision), WINDOW_SECONDS)
            seconds = time.monotonic() - began
            kind.learn(seconds, proven and seconds < EASY_SECONDS)

    def polish(self) -> None:
        """Re-solves the quantities of a few days at a time exactly, to undo rounding losses."""
        windows = Quantities(self.incumbent.problem, self.random, POLISH_DAYS, start=self.place)
        while self.incumbent.left():
            self._improve(windows.next(Precision.EXACT), POLISH_SECONDS)

    def anneal(self, until: float) -> None:
        """Simulated annealing with restarts, each longer than the one before."""
        from scheduling.engine.lotsizing.search.annealing import Annealer

        incumbent = self.incumbent
        annealer = Annealer(incumbent.problem, self.random.getrandbits(32))
        seconds = FIRST_COOLING_SECONDS
        while len(annealer.order) > 1 and (left := incumbent.left(until)):
            seconds = left if left < COOLING_GROWTH * seconds else seconds
            end = time.monotonic() + seconds
            while remaining := incumbent.left(end):
                if annealer.run(ANNEALING_MOVES, 1 - remaining / seconds):
                    incumbent.offer(candidate(incumbent.problem, annealer.schedule()))
            seconds *= COOLING_GROWTH

    def _improve(self, scope: LotScope, seconds: float) -> bool:
        """Solves a window of the best schedule. True if it was solved to the end."""
        incumbent, problem = self.incumbent, self.incumbent.problem
        base = incumbent.best
        found, answer = self._solve(problem, base, scope, seconds)
        latest = incumbent.best
        incumbent.offer(found)
        if latest is not base and found.cost < base.cost:
            # Another thread gained meanwhile, most likely on other days: try for both gains.
            changed = scope.setup_days or scope.days
            both = {
                line: [
                    found.schedule[line][day]
                    if day in changed and found.schedule[line][day] != base.schedule[line][day]
                    else lots
                    for day, lots in enumerate(days)
                ]
                for line, days in latest.schedule.items()
            }
            joined = candidate(problem, both)
            incumbent.offer(
                self._requantify(problem, joined, scope) if scope.setup_days else joined
            )
        return answer.proven

    def _requantify(self, problem: LotProblem, start: Candidate, scope: LotScope) -> Candidate:
        """The best quantities for the setups as they are."""
        scope = replace(scope, setup_days=frozenset(), precision=self.precision)
        found, _ = self._solve(problem, start, scope, WINDOW_SECONDS)
        return min(start, found, key=lambda each: each.cost)

    def _solve(
        self,
        problem: LotProblem,
        start: Candidate,
        scope: LotScope,
        seconds: float,
        gap: float = WINDOW_GAP,
    ) -> tuple[Candidate, MipAnswer]:
        """The schedule that the solver finds, which may be worse, or else `start`."""
        if not self.incumbent.left():
            return start, MipAnswer()
        model = LotModel(problem, start.schedule, scope)
        tuning = DIVING if scope.precision is Precision.PATTERN else QUICK
        answer = model.mip.solve(self._budget(seconds, gap * start.cost, tuning))
        if answer.values is None:
            return start, answer
        return candidate(problem, model.schedule(answer.values)), answer

    def _budget(self, seconds: float, gap: float, tuning: Mapping[str, int]) -> Budget:
        return Budget(
            seconds=min(seconds, self.incumbent.left()),
            gap=gap,
            tuning=tuning,
            seed=self.random.getrandbits(16),
            interrupter=self.incumbent.interrupter,
        )


def _products_on(found: Candidate, days: list[int]) -> list[set[str]]:
    return [{lot.product for lot in line[day]} for line in found.schedule.values() for day in days]
