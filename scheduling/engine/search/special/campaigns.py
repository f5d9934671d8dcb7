"""Re-deciding campaigns: their machines, partial cycles, speeds and the crews' order of work."""

import time

import numpy as np

from scheduling.engine.compiler.loading import Entry
from scheduling.engine.schedule.bookings import Booking
from scheduling.engine.search.slices import Effort, Proposal, Solution
from scheduling.engine.search.special.kernels import campaigns as kernel
from scheduling.engine.search.special.kernels.arrays import Ints2, ints
from scheduling.engine.search.special.kernels.campaign_moves import MillState
from scheduling.engine.search.special.kernels.playout import CREW_WORK, TURNS
from scheduling.engine.search.special.mill import MillTables
from scheduling.engine.search.special.pacing import bursts, kernel_for
from scheduling.engine.search.special.suitability import crew_pools
from scheduling.engine.search.special.tables import typical
from scheduling.engine.settings import Objective

ROUGH = 0.35
"""The share of a round that goes by the estimate alone."""
MAKESPAN_HEAT = {True: (3.0, 0.1), False: (1.0, 0.1)}
"""While rough and after: first and last temperature, in the time that a turn takes the crews."""
LATENESS_HEAT = {True: (0.05, 0.002), False: (0.02, 0.0005)}
"""Likewise, in lengths of a cycle."""
SOFTNESS = 0.02, 0.005
"""First and last: cycles that end within this share of the makespan from the last one count too."""
MACHINE_TARGET = 0.85
"""The share of the makespan by which the estimate wants each machine to be done."""
COST_SHARE, TIE_COST_SHARE = 0.01, 10.0
"""A typical cost in units of temperature, where it ranks below the aim and where above it."""
TIE_LATENESS = 10.0
"""While ties are settled, the ticks of makespan that a weighted tick of lateness counts as."""
PLAYOUTS_PER_CYCLE, STAGED_PLAYOUTS_PER_CYCLE, PLAYOUTS_PER_PAIR = 20_000, 1_000, 300
"""A round has converged after this many. Where other stages matter, short rounds do better."""
TURNS_PER_SECOND = 1e7
"""The pace of playing out, by which counted work is measured."""
TIE_SHARE = 0.1
"""Of a turn, for settling ties while the main figure might still fall."""
HANDING_IN = 0.03
"""The share of a turn that is kept for making the proposal."""
OFFER_SECONDS = 3.0
"""Between two results on the way, so that a run which is stopped has them."""


class CampaignAnnealer:
    """Each call is one round of simulated annealing, for the campaigns of one pool of crews."""

    def __init__(self) -> None:
        self.rounds = 0
        self.main: float | None = None
        """Of the solution that the last round on the main figure began with."""

    def work(self, solution: Solution, effort: Effort) -> Proposal:
        pools = [] if solution.stability else crew_pools(solution.schedule)
        if not pools:
            return Proposal(exhausted=True)
        if not (anneal := kernel_for(kernel.anneal, effort)):
            return Proposal()
        self.rounds += 1
        steps = pools[self.rounds % len(pools)]
        ties = self._settles_ties(solution)
        annealing = Round(MillTables(solution, steps, ties), anneal, effort.chance.getrandbits(62))
        share = (TIE_SHARE if ties and solution.score.main else 1) / len(pools)
        seconds = min(effort.seconds_left, share * effort.seconds) * (1 - HANDING_IN)
        offered, since = annealing.best, time.monotonic()
        for moves, cooled in bursts(effort, seconds, annealing.pace, annealing.most_moves):
            annealing.run(moves, cooled)
            is_due = not effort.counted and time.monotonic() > since + OFFER_SECONDS
            if is_due and annealing.best < offered:
                effort.offer(Proposal(annealing.bookings()))
                offered, since = annealing.best, time.monotonic()
        return Proposal(annealing.bookings() if annealing.best < offered else None)

    def _settles_ties(self, solution: Solution) -> bool:
        """Whether to shorten the plan: if the main figure is 0, or after a round without gain."""
        objective = solution.objective
        if objective.kind == Objective.MAKESPAN or not objective.end_share:
            return False
        main = solution.score.main
        stuck = main == self.main
        self.main = None if stuck else main
        return stuck or not main


class Round:
    def __init__(self, tables: MillTables, anneal: Entry, seed: int) -> None:
        self.tables, self.anneal, self.playout = tables, anneal, tables.playout()
        self.state = self._state(tables.genes(), seed)
        self.plan = tables.plan(self.state.genes)
        bookings = [booking for step in tables.steps for booking in tables.schedule.bookings[step]]
        per_cycle = PLAYOUTS_PER_CYCLE if tables.single_stage else STAGED_PLAYOUTS_PER_CYCLE
        self.most_moves = len(bookings) * min(per_cycle, PLAYOUTS_PER_PAIR * len(bookings))
        self.pace = TURNS_PER_SECOND / sum(len(booking.turns) for booking in bookings)
        self.cycle_ticks = float(np.mean([b.end - b.start for b in bookings])) + 1
        self.end = max(booking.end for booking in bookings)
        costs = np.concatenate([tables.mill.costs, tables.mill.changeovers[:, 1]])
        self.typical_cost = typical(costs) or 1.0

    @property
    def best(self) -> list[float]:
        return list(self.state.best_score)

    def run(self, moves: int, cooled: float) -> None:
        weights = self._weights(cooled)
        self.anneal(self.tables.mill, self.plan, self.playout, self.state, weights, moves)

    def bookings(self) -> list[Booking]:
        """The best for the pool's steps, and the solution's for all others."""
        tables, state = self.tables, self._state(self.state.best.copy(), 0)
        plan, playout, steps = tables.plan(state.genes), tables.playout(), set(tables.steps)
        self.anneal(tables.mill, plan, playout, state, self._weights(1.0), 0)
        others = (booking for booking in tables.schedule if booking.step not in steps)
        return [*tables.bookings(plan, playout), *others]

    def _state(self, genes: Ints2, seed: int) -> MillState:
        return MillState(
            genes=genes,
            best=genes.copy(),
            best_score=np.full(4, np.inf),
            journal=np.zeros((2 * max(self.tables.slots) + 32, 3), np.int64),
            loads=np.zeros(len(self.tables.machines)),
            ends=np.zeros(len(self.tables.mill.orders)),
            seed=ints([seed]),
        )

    def _weights(self, cooled: float) -> kernel.MillWeights:
        objective, ties, rough = self.tables.objective, self.tables.ties, cooled < ROUGH
        share = cooled / ROUGH if rough else (cooled - ROUGH) / (1 - ROUGH)
        by_makespan = objective.kind == Objective.MAKESPAN
        shortens, totals = by_makespan or ties, self.playout.totals
        crew_rate = self.tables.mill.pace / len(self.tables.crews)
        unit = crew_rate * (totals[CREW_WORK] / max(1, totals[TURNS]) or 1.0)
        if not shortens:
            unit, crew_rate = self.cycle_ticks, crew_rate * (1 - share)
        in_money = objective.kind == Objective.COST and objective.tick_cost and not objective.hard
        worth = 1 / objective.tick_cost if in_money else 0.0
        cost_rate = (TIE_COST_SHARE if ties else COST_SHARE) * unit / self.typical_cost
        end = min(self.end, self.state.best_score[kernel.LAST_END])
        return kernel.MillWeights(
            temperature=unit
            * between(*(MAKESPAN_HEAT if shortens else LATENESS_HEAT)[rough], share),
            crew_rate=crew_rate,
            late_rate=TIE_LATENESS if ties else 1.0,
            cost_rate=worth if in_money and not ties else cost_rate,
            softness=(end + 1) * between(*SOFTNESS, share) if shortens else 0.0,
            target=end * MACHINE_TARGET,
            cost_worth=worth,
            end_worth=float(by_makespan),
            rough=rough,
        )


def between(first: float, last: float, share: float) -> float:
    """Geometrically."""
    return float(first * (last / first) ** share)
