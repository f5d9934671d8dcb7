"""Shortening the makespan of a job shop by tabu search."""

import time
from itertools import islice

import numpy as np

from scheduling.engine.compiler.loading import Entry
from scheduling.engine.network import Network
from scheduling.engine.schedule.bookings import Booking
from scheduling.engine.search.slices import Effort, Proposal, Solution
from scheduling.engine.search.special.job_shop import ShopTables
from scheduling.engine.search.special.kernels import priority_rules, projection, tabu
from scheduling.engine.search.special.kernels.arrays import Ints2, ints
from scheduling.engine.search.special.kernels.graph import LONG
from scheduling.engine.search.special.pacing import bursts, kernel_for
from scheduling.engine.search.special.starts import Starts
from scheduling.engine.search.special.suitability import is_job_shop

PATIENCE = 20_000
"""The moves without a better schedule after which the search goes back to its best."""
THRIFTS, TENURES = (4, 16, 16), (10, 16, 24)
"""Each stint draws a weight on total work and a tabu tenure. Busy shops gain from the weight,
shops with many machine choices from a long tenure."""
STINT_SECONDS = 0.25
STALLED_STINTS = 20
"""Without a gain. Until then two walks stay apart, and so search more widely."""
TASKS_PER_SECOND = 1e7
"""Moves a second times the shop's tasks, by which counted work is measured."""
MOVES_PER_PAIR = 50
"""The most moves in a stint, for each pair of tasks. A small shop has converged by then."""
OFFER_SECONDS_PER_TASK = 1e-3
"""Between two results on the way. Having one judged takes about a tenth of that."""
KERNELS = tabu.search, priority_rules.dispatch, projection.iterate


class TabuSearch:
    def __init__(self) -> None:
        self.network: Network | None = None
        self.walk: Walk | None = None
        self.has_started = False
        """Whether it has tried all its starts. Other lots then start from the best solution."""

    def work(self, solution: Solution, effort: Effort) -> Proposal:
        if solution.network is not self.network:
            self.network, self.walk = solution.network, None
        if solution.stability or not (self.walk or is_job_shop(solution)):
            return Proposal(exhausted=True)
        if not self.walk:
            search, dispatch, iterate = (kernel_for(each, effort) for each in KERNELS)
            if not (search and dispatch and iterate):
                return Proposal()
            tables = ShopTables(solution.schedule)
            starts = Starts(tables.shop, dispatch, iterate)
            self.walk = Walk(tables, search, starts, effort.chance.getrandbits(62))
        walk = self.walk
        walk.catch_up(solution)
        until = time.monotonic() + OFFER_SECONDS_PER_TASK * walk.size
        while not walk.is_optimal and not effort.interrupted:
            self.has_started = self.has_started or not walk.try_start()
            if self.has_started:
                walk.search_on(effort)
            is_due = effort.seconds_left <= 0 or time.monotonic() > until
            if self.has_started if effort.counted else is_due:
                break
        return Proposal(walk.news(), exhausted=walk.is_optimal)


class Walk:
    """The search's own schedule, which it keeps from turn to turn."""

    def __init__(self, tables: ShopTables, search: Entry, starts: Starts, seed: int) -> None:
        self.tables, self.search, self.starts = tables, search, iter(starts)
        self.graph, self.size = tables.graph(), len(tables.bookings)
        self.lower_bound, self.offered, self.fruitless = starts.lower_bound, LONG, 0
        path, ends, tails, barred = np.zeros((4, self.size + 1), np.int64)
        elite, counters = np.zeros((3, self.size), np.int64), np.zeros(4, np.int64)
        self.state = tabu.TabuState(path, ends, tails, barred, elite, counters, ints([seed]))
        self.start_from(tables.saved(tables.schedule))

    @property
    def makespan(self) -> int:
        return int(self.state.counters[tabu.ELITE])

    @property
    def is_optimal(self) -> bool:
        return self.makespan <= self.lower_bound

    def start_from(self, saved: Ints2) -> None:
        self.state.elite[:], self.fruitless = saved, 0
        self.state.counters[[tabu.ELITE, tabu.STALE]] = LONG
        self.search(self.tables.shop, self.graph, self.state, tabu.TabuTuning(PATIENCE, 0, 1), 1)

    def try_start(self) -> bool:
        """Takes the next start if it is better. False if none is left."""
        for makespan, saved in islice(self.starts, 1):
            if makespan < self.makespan:
                self.start_from(saved)
            return True
        return False

    def catch_up(self, solution: Solution) -> None:
        """Goes over to a better solution of another search, once its own walk has stalled."""
        theirs = self.tables.time.position(int(solution.score.main))
        if self.fruitless >= STALLED_STINTS and theirs < self.makespan:
            self.start_from(self.tables.saved(solution.schedule))

    def search_on(self, effort: Effort) -> None:
        """For one stint."""
        tuning = tabu.TabuTuning(PATIENCE, *map(effort.chance.choice, (THRIFTS, TENURES)))
        before, seconds = self.makespan, min(STINT_SECONDS, effort.seconds_left)
        pace, most = TASKS_PER_SECOND / self.size, MOVES_PER_PAIR * self.size**2
        for moves, _ in bursts(effort, seconds, pace, most):
            self.search(self.tables.shop, self.graph, self.state, tuning, moves)
        self.fruitless = self.fruitless + 1 if self.makespan == before else 0

    def news(self) -> list[Booking] | None:
        """Its best schedule, if that is shorter than any that it has proposed."""
        if self.makespan >= self.offered:
            return None
        self.offered = self.makespan
        return self.tables.proposal(self.state.elite)
