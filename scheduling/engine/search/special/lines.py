"""Resequencing a single stage of lines by simulated annealing, for the lots in hand."""

import time
from typing import NamedTuple

import numpy as np

from scheduling.engine.compiler.loading import Entry
from scheduling.engine.errors import StoppedError
from scheduling.engine.schedule.bookings import Booking
from scheduling.engine.schedule.replay import replay
from scheduling.engine.search.incumbent import merit, scored
from scheduling.engine.search.slices import Effort, Proposal, Solution
from scheduling.engine.search.special.campaigns import HANDING_IN, OFFER_SECONDS, between
from scheduling.engine.search.special.kernels.line_costs import WORK, Rates
from scheduling.engine.search.special.kernels.line_moves import resequence
from scheduling.engine.search.special.line_tables import LineTables
from scheduling.engine.search.special.pacing import bursts, kernel_for
from scheduling.engine.search.special.suitability import is_line_shop
from scheduling.engine.search.special.tables import Setups
from scheduling.engine.search.special.unshared import unshared
from scheduling.engine.settings import Objective


class Cooling(NamedTuple):
    """How a round goes. A pair holds a first and a last value."""

    cost: tuple[float, float] = (20.0, 20.0)
    """Temperatures for the cost, in typical changeovers."""
    late: tuple[float, float] = (0.05, 0.001)
    """For lateness, in lengths of a lot times the mean weight of a lot's orders."""
    end: tuple[float, float] = (0.02, 0.002)
    """For a line's end, in lengths of a lot."""
    target: tuple[float, float] = (0.9, 0.98)
    """The share of the best makespan after which a line's end is penalised."""
    stress: float = 0.0
    """How much the logarithm of a lot's stress would rise if it were late all the round."""
    moves_per_pair: int = 600
    """Of lots. The round has converged after this many."""
    greed: float = 0.1
    reach: int = 2
    """These two are as in `Rates`."""


THRIFTY = Cooling(cost=(0.5, 0.05), late=(0.7, 0.005), stress=80.0, moves_per_pair=1500)
"""Short changeovers free the time that then ends the lateness."""
CAUTIOUS = Cooling(cost=(0.25, 0.04), late=(0.02, 0.002), stress=80.0)
"""Cuts the cost without straying far from the leading figure."""
PUNCTUAL = Cooling(cost=(3.0, 1.0), late=(0.15, 0.01), greed=0.3, reach=8)
HOT = Cooling(late=(3.0, 0.05), greed=0.2, reach=4)
"""For lateness: where little is late, and where much is."""
PACKING = Cooling(end=(0.14, 0.035), target=(0.5, 0.8), moves_per_pair=1500, greed=0.7, reach=8)
LEVELLING = Cooling(end=(0.08, 0.03), target=(0.8, 0.95), greed=0.7, reach=8)
"""For the makespan: by shortening all the lines, and then the longest."""
ON_TIME = [THRIFTY, CAUTIOUS]
LATE = [THRIFTY, PUNCTUAL, HOT, PUNCTUAL, HOT, PUNCTUAL, CAUTIOUS]
MAKESPAN = [PACKING, LEVELLING, PACKING, LEVELLING, CAUTIOUS]
MOST_STRESS = 1000.0
RELIEF = 0.1
"""How fast the stress of a lot that is on time falls, beside how fast it would rise."""
MOVES_PER_SECOND = 3e6
"""The pace by which counted work is measured."""
UNSHARED_SHARE = 0.8
"""Of a turn, for the unshared lots."""
FRUITLESS_ROUNDS = 60
"""The search retires after so many in a row, until there is another solution."""


class LineAnnealer:
    """Each call is one round. A cooling is kept for as long as it gains."""

    def __init__(self, first: Solution | None = None) -> None:
        """With the run's first solution, it also anneals unshared lots."""
        self.first, self.setups = first, Setups()
        self.own: Solution | None = None
        """Its best with unshared lots, which may be worse than the best of all."""
        self.last: Solution | None = None
        self.turn: Effort | None = None
        self.rounds = self.cooling = self.fruitless = 0
        self.has_converged = False

    def work(self, solution: Solution, effort: Effort) -> Proposal:
        if solution.stability or not is_line_shop(solution.schedule):
            return Proposal(exhausted=True)
        if not (kernel := kernel_for(resequence, effort)):
            return Proposal()
        if self.first:
            try:
                self.own, self.first = unshared(self.first, lambda: effort.interrupted), None
            except StoppedError:
                return Proposal()
        self.fruitless = self.fruitless + 1 if solution is self.last else 0
        self.last, opens_turn, self.turn = solution, effort is not self.turn, effort
        own = self.own
        if own and own.network is not solution.network and opens_turn:
            bookings = self._anneal(own, effort, kernel, THRIFTY, UNSHARED_SHARE)
            if bookings and (schedule := replay(own.schedule.instance, bookings)):
                self.own = min(own, scored(own.network, schedule, own.short), key=merit)
            # Lots that have converged and still lose are given up.
            if self.has_converged and self.own and merit(self.own) > merit(solution):
                self.own = None
            return Proposal(bookings, base=own)
        coolings = LATE if solution.score.main else ON_TIME
        coolings = MAKESPAN if solution.objective.kind == Objective.MAKESPAN else coolings
        bookings = self._anneal(solution, effort, kernel, coolings[self.cooling % len(coolings)], 1)
        self.cooling += not bookings
        return Proposal(bookings, exhausted=not bookings and self.fruitless >= FRUITLESS_ROUNDS)

    def _anneal(
        self, base: Solution, effort: Effort, kernel: Entry, cooling: Cooling, share: float
    ) -> list[Booking] | None:
        """Gives its best, if that is better than the base."""
        tables = LineTables(base, self.setups, excused=self.rounds > 0)
        annealing = LineRound(tables, kernel, cooling, effort.chance.getrandbits(62))
        given = offered = annealing.best
        seconds, since = effort.seconds_left * share * (1 - HANDING_IN), time.monotonic()
        for moves, cooled in bursts(effort, seconds, MOVES_PER_SECOND, annealing.most_moves):
            annealing.run(moves, cooled)
            is_due = not effort.counted and time.monotonic() > since + OFFER_SECONDS
            if is_due and annealing.best < offered:
                effort.offer(Proposal(annealing.bookings(), base=base))
                offered, since = annealing.best, time.monotonic()
        self.rounds, self.has_converged = self.rounds + 1, annealing.moves >= annealing.most_moves
        return annealing.bookings() if annealing.best < given else None


class LineRound:
    def __init__(self, tables: LineTables, kernel: Entry, cooling: Cooling, seed: int) -> None:
        self.tables, self.kernel, self.cooling = tables, kernel, cooling
        shop, lots, self.state = tables.shop, len(tables.bookings), tables.present(seed)
        self.most_moves = cooling.moves_per_pair * lots**2
        quickest = np.minimum.reduceat(shop.options[:, WORK], shop.first_option[:-1])
        self.lot_ticks = float(quickest.mean() + shop.changeovers[:, 0].mean() / 2) + 1
        self.lot_weight = max(1.0, shop.dues[:, 1].sum() / lots)
        self.end = max(booking.end for booking in tables.bookings)
        self.moves, self.cooled = 0, 0.0
        self.run(0, 0.0)

    @property
    def best(self) -> list[float]:
        return list(self.state.best)

    def run(self, moves: int, cooled: float) -> None:
        self.kernel(self.tables.shop, self.state, self._rates(cooled), moves)
        state, step = self.state, self.cooling.stress * (cooled - self.cooled)
        self.moves, self.cooled = self.moves + moves, cooled
        line, place = state.where.T
        is_late = state.late[line, place + 1] > state.late[line, place]
        stress = state.stress * np.exp(np.where(is_late, step, -RELIEF * step))
        state.stress[:] = stress.clip(1, MOST_STRESS)

    def bookings(self) -> list[Booking]:
        best = self.tables.queues(self.state.best_queue, self.state.best_length, 0)
        self.kernel(self.tables.shop, best, self._rates(1.0), 0)
        return self.tables.proposal(best)

    def _rates(self, cooled: float) -> Rates:
        objective, cooling = self.tables.objective, self.cooling
        temperatures = cooling.cost, cooling.late, cooling.end
        cost, late, end = (1 / between(*ends, cooled) for ends in temperatures)
        cost, late = cost / self.tables.typical_cost, late / self.lot_ticks / self.lot_weight
        in_money = objective.kind == Objective.COST and not objective.hard
        late_money = objective.tick_cost if in_money else 0.0
        if late_money:
            late = min(late, cost * late_money)
            cost = max(cost, late / late_money)
        if objective.kind != Objective.MAKESPAN:
            return Rates(cost, late, 0.0, 0.0, late_money, cooling.greed, cooling.reach)
        last = min(self.end, self.state.best[1]) + 1
        target = last * between(*cooling.target, cooled)
        overrun = end / self.lot_ticks / (2 * (last - target))
        return Rates(cost, late, overrun, target, 0.0, cooling.greed, cooling.reach)
