"""Shortening the makespan of a job shop by tabu search, from the best of several priority rules."""

import time
from collections.abc import Iterator

import numpy as np

from scheduling.engine.compiler.loading import Entry
from scheduling.engine.network import Network
from scheduling.engine.search.slices import Effort, Proposal, Solution
from scheduling.engine.search.special.job_shop import ShopTables
from scheduling.engine.search.special.kernels import priority_rules, tabu
from scheduling.engine.search.special.kernels.arrays import Floats, Ints2, floats, ints
from scheduling.engine.search.special.kernels.graph import LONG
from scheduling.engine.search.special.pacing import bursts, kernel_for
from scheduling.engine.search.special.suitability import is_job_shop

PATIENCE = 20_000
"""The moves without a better schedule after which the search goes back to its best."""
THRIFTS, TENURES = (4, 16, 16), (10, 16, 24)
"""Each stint draws a weight on total work and a tabu tenure. Busy shops gain from the weight,
shops with many machine choices from a long tenure."""
STINT_SECONDS = 0.25
TASKS_PER_SECOND = 1e7
"""Moves a second times the shop's tasks, by which counted work is measured."""
MOVES_PER_PAIR = 50
"""The most moves in a stint, for each pair of tasks. A small shop has converged by then."""
OFFER_SECONDS_PER_TASK = 1e-3
"""Between two results on the way. Having one judged takes about a tenth of that."""


class TabuSearch:
    def __init__(self) -> None:
        self.network: Network | None = None
        self.walk: Walk | None = None

    def work(self, solution: Solution, effort: Effort) -> Proposal:
        if solution.network is not self.network:
            self.network, self.walk = solution.network, None
        if solution.stability or not (self.walk or is_job_shop(solution)):
            return Proposal(exhausted=True)
        search, dispatch = (kernel_for(f, effort) for f in (tabu.search, priority_rules.dispatch))
        if not (search and dispatch):
            return Proposal()
        walk = self.walk = self.walk or Walk(solution, search, dispatch, effort)
        size = len(walk.tables.bookings)
        until = time.monotonic() + OFFER_SECONDS_PER_TASK * size
        while True:
            tuning = tabu.Tuning(PATIENCE, *map(effort.chance.choice, (THRIFTS, TENURES)))
            seconds = min(STINT_SECONDS, effort.seconds_left)
            pace = TASKS_PER_SECOND / size
            for moves, _ in bursts(effort, seconds, pace, MOVES_PER_PAIR * size**2):
                search(walk.tables.shop, walk.graph, walk.state, tuning, moves)
            is_over = effort.counted or effort.interrupted or effort.seconds_left <= 0
            if is_over or time.monotonic() > until:
                return walk.proposal()


class Walk:
    """The search's own schedule, which it keeps from turn to turn."""

    def __init__(self, solution: Solution, search: Entry, dispatch: Entry, effort: Effort) -> None:
        self.tables = tables = ShopTables(solution.schedule)
        self.graph, size, self.offered = tables.graph(), len(tables.bookings), LONG
        path, ends, tails, barred = np.zeros((4, size + 1), np.int64)
        counters, seed = np.zeros(4, np.int64), ints([effort.chance.randrange(1 << 62)])
        elite = np.zeros((3, size), np.int64)
        self.state = tabu.State(path, ends, tails, barred, elite, counters, seed)
        self.search = search
        self.start_from(tables.saved(solution.schedule))
        heap, waits, end = np.zeros((3, size), np.int64)
        lists = priority_rules.Lists(
            heap, waits, end, *np.zeros((2, len(self.graph.first) + 1), np.int64)
        )
        for priority, haste in self._rules():
            saved = np.zeros((3, size), np.int64)
            if (
                not effort.interrupted
                and dispatch(tables.shop, lists, priority, haste, saved) < self.makespan
            ):
                self.start_from(saved)

    @property
    def makespan(self) -> int:
        return int(self.state.counters[tabu.ELITE])

    def start_from(self, saved: Ints2) -> None:
        state = self.state
        state.elite[:] = saved
        state.counters[[tabu.ELITE, tabu.STALE]] = LONG
        self.search(self.tables.shop, self.graph, state, tabu.Tuning(PATIENCE, 0, TENURES[0]), 1)

    def _rules(self) -> Iterator[tuple[Floats, float]]:
        heads, tails = self.tables.job_paths()
        latest = tails.max() - tails
        for haste in (0.0, 1.0, 4.0, 30.0, 1000.0):
            yield floats(latest), haste
            yield floats(heads / (heads + tails + 1) * tails.max()), haste

    def proposal(self) -> Proposal:
        if self.makespan >= self.offered:
            return Proposal()
        self.offered = self.makespan
        return Proposal(self.tables.proposal(self.state.elite))
