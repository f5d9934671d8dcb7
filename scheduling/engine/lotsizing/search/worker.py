"""One thread of the search, and the methods that it can turn to."""

import time
from collections.abc import Mapping
from dataclasses import replace
from random import Random

from scheduling.engine.lotsizing.problem import LotProblem
from scheduling.engine.lotsizing.search import structure
from scheduling.engine.lotsizing.search.board import PROOF_GAP, Board, Candidate, candidate
from scheduling.engine.lotsizing.search.mip import DIVING, QUICK, THOROUGH, Answer, Budget
from scheduling.engine.lotsizing.search.model import LotModel
from scheduling.engine.lotsizing.search.scope import Precision, Scope, everything
from scheduling.engine.lotsizing.search.windows import (
    DearDays,
    FewProducts,
    Quantities,
    Rolling,
    Weekdays,
    Windows,
)

WINDOW_SECONDS = 1.5
EASY_SECONDS = 0.5
"""A window that is solved in this time grows."""
WINDOW_GAP = 2e-6
"""As a share of the plan's cost."""
POLISH_DAYS = 10
ANNEALING_MOVES = 100_000
"""Between looks at the clock."""


class Worker:
    def __init__(self, board: Board, number: int, workers: int) -> None:
        self.board = board
        self.place = number / workers
        """Where in the horizon it begins to roll, so that threads keep out of each other's way."""
        self.random = Random(board.problem.settings.seed * 1000 + number)
        coarse = structure.has_coarse_lots(board.problem)
        self.precision = Precision.EXACT if coarse else Precision.SETUPS

    def relax(self, problem: LotProblem, until: float) -> Candidate:
        """Solves the whole horizon with only the pattern whole, and rounds the result."""
        start = candidate(problem, self.board.best.schedule)
        scope = everything(problem, Precision.PATTERN)
        found, answer = self._solve(problem, start, scope, self.board.left(until))
        if problem is self.board.problem:
            self.board.raise_bound(answer.bound)
        return self._requantify(problem, found, scope)

    def prove(self, until: float) -> None:
        """Gives the exact model of the whole horizon to the solver."""
        board, problem = self.board, self.board.problem
        model = LotModel(problem, board.best.schedule, everything(problem))
        answer = model.mip.solve(self._budget(board.left(until), PROOF_GAP / 2, THOROUGH))
        if answer.values is not None:
            found = candidate(problem, model.schedule(answer.values))
            board.offer(found)
            if not model.is_whole(answer.values):
                scope = Scope(days=range(len(problem.days)), precision=Precision.UNITS)
                board.offer(self._solve(problem, found, scope, WINDOW_SECONDS, gap=0)[0])
        board.raise_bound(answer.bound)

    def search_patterns(self, problem: LotProblem, start: Candidate, until: float) -> None:
        """Changes part of the weekly pattern, lets the other days answer, and keeps what gains."""
        best = self._lap(problem, start, until)
        self.board.offer(best)
        kinds = [Weekdays(problem, self.random, 10), Weekdays(problem, self.random, 10)]
        while self.board.left(until):
            if problem is self.board.problem:
                best = self.board.best
            kind = min(kinds, key=lambda kind: kind.seconds)
            scope = kind.next(Precision.PATTERN if kind is kinds[0] else self.precision)
            began = time.monotonic()
            found, answer = self._solve(problem, best, scope, 2 * WINDOW_SECONDS)
            easy = answer.proven and time.monotonic() - began < 2 * EASY_SECONDS
            if _products_on(found, kind.days) != _products_on(best, kind.days):
                found = self._lap(problem, self._requantify(problem, found, scope), until)
            kind.learn(time.monotonic() - began, easy)
            best = min(best, found, key=lambda each: each.cost)
            self.board.offer(best)

    def _lap(self, problem: LotProblem, best: Candidate, until: float) -> Candidate:
        """Rolls once through the days that the pattern leaves free."""
        windows = Rolling(problem, self.random, 6)
        while windows.days and not windows.laps and self.board.left(until):
            found, _ = self._solve(problem, best, windows.next(self.precision), EASY_SECONDS)
            best = min(best, found, key=lambda each: each.cost)
        return best

    def fix_and_optimise(self, until: float) -> None:
        """Re-solves windows of the best schedule, sharing the time between the kinds of window."""
        board, problem = self.board, self.board.problem
        rolling = Rolling(problem, self.random, 4, start=self.place)
        kinds: list[Windows] = [rolling, FewProducts(problem, self.random, 12)]
        kinds.append(DearDays(problem, self.random, 6))
        kinds = [kind for kind in kinds if kind.days]
        while kinds and board.left(until):
            kind = min(kinds, key=lambda kind: kind.seconds / (2 if kind is rolling else 1))
            began = time.monotonic()
            proven = self._improve(kind.next(self.precision), WINDOW_SECONDS)
            seconds = time.monotonic() - began
            kind.learn(seconds, proven and seconds < EASY_SECONDS)

    def polish(self) -> None:
        """Wins back, a few days at a time, what rounding the lots and the minutes has lost."""
        windows = Quantities(self.board.problem, self.random, POLISH_DAYS, start=self.place)
        while self.board.left():
            self._improve(windows.next(Precision.EXACT), EASY_SECONDS / 2)

    def anneal(self, until: float) -> None:
        """Cools again and again, each time for three times as long."""
        from scheduling.engine.lotsizing.search.annealing import Annealer

        board = self.board
        annealer = Annealer(board.problem, self.random.getrandbits(32))
        seconds = 0.3
        while len(annealer.order) > 1 and (left := board.left(until)):
            seconds = left if left < 3 * seconds else seconds
            end = time.monotonic() + seconds
            while remaining := board.left(end):
                if annealer.run(ANNEALING_MOVES, 1 - remaining / seconds):
                    board.offer(candidate(board.problem, annealer.schedule()))
            seconds *= 3

    def _improve(self, scope: Scope, seconds: float) -> bool:
        """Solves a window of the best schedule. True if it was solved to the end."""
        board, problem = self.board, self.board.problem
        base = board.best
        found, answer = self._solve(problem, base, scope, seconds)
        latest = board.best
        board.offer(found)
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
            board.offer(self._requantify(problem, joined, scope) if scope.setup_days else joined)
        return answer.proven

    def _requantify(self, problem: LotProblem, start: Candidate, scope: Scope) -> Candidate:
        """The best quantities for the setups as they are."""
        scope = replace(scope, setup_days=frozenset(), precision=self.precision)
        found, _ = self._solve(problem, start, scope, WINDOW_SECONDS)
        return min(start, found, key=lambda each: each.cost)

    def _solve(
        self,
        problem: LotProblem,
        start: Candidate,
        scope: Scope,
        seconds: float,
        gap: float = WINDOW_GAP,
    ) -> tuple[Candidate, Answer]:
        """The schedule that the solver finds, which may be worse, or else `start`."""
        if not self.board.left():
            return start, Answer()
        model = LotModel(problem, start.schedule, scope)
        tuning = DIVING if scope.precision is Precision.PATTERN else QUICK
        answer = model.mip.solve(self._budget(seconds, gap * start.cost, tuning))
        if answer.values is None:
            return start, answer
        return candidate(problem, model.schedule(answer.values)), answer

    def _budget(self, seconds: float, gap: float, tuning: Mapping[str, int]) -> Budget:
        return Budget(
            seconds=min(seconds, self.board.left()),
            gap=gap,
            tuning=tuning,
            seed=self.random.getrandbits(16),
            interrupter=self.board.interrupter,
        )


def _products_on(found: Candidate, days: list[int]) -> list[set[str]]:
    return [{lot.product for lot in line[day]} for line in found.schedule.values() for day in days]
