"""Resequencing a single stage of lines by simulated annealing, for the lots in hand."""

import time
from typing import NamedTuple

import numpy as np

from scheduling.engine.compiler.loading import Entry
from scheduling.engine.schedule.bookings import Booking
from scheduling.engine.search.slices import Effort, Proposal, Solution
from scheduling.engine.search.special.campaigns import HANDING_IN, OFFER_SECONDS, between
from scheduling.engine.search.special.kernels.line_costs import WORK, Rates
from scheduling.engine.search.special.kernels.line_moves import resequence
from scheduling.engine.search.special.line_tables import LineTables
from scheduling.engine.search.special.pacing import bursts, kernel_for
from scheduling.engine.search.special.suitability import is_line_shop
from scheduling.engine.search.special.tables import Setups
from scheduling.engine.settings import Objective


class Cooling(NamedTuple):
    """The first and the last temperature of a round, for each figure."""

    cost: tuple[float, float]
    """In typical changeovers."""
    late: tuple[float, float]
    """In lengths of a lot, times the mean weight of a lot's orders."""
    end: tuple[float, float]
    """Of a line, in lengths of a lot."""


THRIFTY = Cooling(cost=(0.4, 0.03), late=(0.25, 0.0002), end=(0.2, 0.01))
"""Short changeovers come first, and free the time that then ends the lateness."""
PUNCTUAL = Cooling(cost=(20.0, 20.0), late=(0.5, 0.005), end=(0.2, 0.01))
"""For the leading figure alone."""
CAUTIOUS = Cooling(cost=(0.2, 0.03), late=(0.005, 0.0001), end=(0.02, 0.002))
"""Cuts the cost without straying from the leading figure."""
COOLINGS = THRIFTY, PUNCTUAL, CAUTIOUS
TARGET = 0.8
"""The share of the best makespan after which a line's end is penalised."""
MOVES_PER_LOT, MOVES_PER_PAIR = 400_000, 3_000
"""A round has converged after this many."""
MOVES_PER_SECOND = 4e6
"""The pace by which counted work is measured."""
FRUITLESS_ROUNDS = 30
"""The search retires after so many in a row, until there is another solution."""


class LineAnnealer:
    """Each call is one round from the best solution. A cooling is kept for as long as it gains."""

    def __init__(self) -> None:
        self.setups = Setups()
        self.last: Solution | None = None
        self.rounds = self.cooling = self.fruitless = 0

    def work(self, solution: Solution, effort: Effort) -> Proposal:
        if solution.stability or not is_line_shop(solution.schedule):
            return Proposal(exhausted=True)
        if not (kernel := kernel_for(resequence, effort)):
            return Proposal()
        tables = LineTables(solution, self.setups, excused=self.rounds > 0)
        self.cooling += (
            COOLINGS[self.cooling % len(COOLINGS)] is PUNCTUAL and not solution.score.main
        )
        cooling = COOLINGS[self.cooling % len(COOLINGS)]
        annealing = LineRound(tables, kernel, cooling, effort.chance.getrandbits(62))
        given = offered = annealing.best
        seconds, since = effort.seconds_left * (1 - HANDING_IN), time.monotonic()
        for moves, cooled in bursts(effort, seconds, MOVES_PER_SECOND, annealing.most_moves):
            annealing.run(moves, cooled)
            is_due = not effort.counted and time.monotonic() > since + OFFER_SECONDS
            if is_due and annealing.best < offered:
                effort.offer(Proposal(annealing.bookings()))
                offered, since = annealing.best, time.monotonic()
        self.rounds += 1
        self.cooling += annealing.best >= given
        self.fruitless = self.fruitless + 1 if solution is self.last else 0
        self.last = solution
        bookings = annealing.bookings() if annealing.best < offered else None
        return Proposal(bookings, exhausted=not bookings and self.fruitless >= FRUITLESS_ROUNDS)


class LineRound:
    def __init__(self, tables: LineTables, kernel: Entry, cooling: Cooling, seed: int) -> None:
        self.tables, self.kernel, self.cooling = tables, kernel, cooling
        shop, lots, self.state = tables.shop, len(tables.bookings), tables.present(seed)
        self.most_moves = lots * min(MOVES_PER_LOT, MOVES_PER_PAIR * lots)
        quickest = np.minimum.reduceat(shop.options[:, WORK], shop.first_option[:-1])
        self.lot_ticks = float(quickest.mean() + shop.changeovers[:, 0].mean() / 2) + 1
        self.lot_weight = max(1.0, shop.dues[:, 1].sum() / lots)
        self.end = max(booking.end for booking in tables.bookings)
        self.run(0, 0.0)

    @property
    def best(self) -> list[float]:
        return list(self.state.best)

    def run(self, moves: int, cooled: float) -> None:
        self.kernel(self.tables.shop, self.state, self._rates(cooled), moves)

    def bookings(self) -> list[Booking]:
        best = self.tables.queues(self.state.best_queue, self.state.best_length, 0)
        self.kernel(self.tables.shop, best, self._rates(1.0), 0)
        return self.tables.proposal(best)

    def _rates(self, cooled: float) -> Rates:
        objective = self.tables.objective
        cost, late, end = (1 / between(*ends, cooled) for ends in self.cooling)
        cost, late = cost / self.tables.typical_cost, late / self.lot_ticks / self.lot_weight
        in_money = objective.kind == Objective.COST and not objective.hard
        late_money = objective.tick_cost if in_money else 0.0
        if late_money:
            late = min(late, cost * late_money)
            cost = max(cost, late / late_money)
        if objective.kind != Objective.MAKESPAN:
            return Rates(cost, late, 0.0, 0.0, late_money)
        last = min(self.end, self.state.best[1]) + 1
        slope = 2 * (1 - TARGET) * last
        return Rates(cost, late, end / self.lot_ticks / slope, TARGET * last, 0.0)
