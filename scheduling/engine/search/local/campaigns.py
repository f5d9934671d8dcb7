"""Re-deciding campaigns: their machines, partial cycles, speeds and the crews' order of work."""

import numpy as np

from scheduling.engine.search.board import Board
from scheduling.engine.search.bookings import Booking
from scheduling.engine.search.goal import Goal
from scheduling.engine.search.kernels import campaigns as kernel
from scheduling.engine.search.kernels.arrays import floats, ints
from scheduling.engine.search.lanes import Effort, Proposal
from scheduling.engine.search.local.mill import Mill, pools
from scheduling.engine.search.local.pacing import Pace, between
from scheduling.engine.settings import Objective


ROUGH = 0.35
"""The share of a round that goes by the estimate alone."""
DISPATCHES_PER_CYCLE = 20_000
STAGED_DISPATCHES_PER_CYCLE = 1_000


class Campaigns:
    def __init__(self, goal: Goal) -> None:
        self.goal = goal
        self.round: Round | None = None
        self.rounds = 0
        self.pace: Pace | None = None

    def work(self, board: Board, effort: Effort) -> Proposal:
        if self.round is None:
            self.pools = pools(board)
            mill = Mill(board, self.goal, self.pools[self.rounds % len(self.pools)])
            self.round = Round(mill, effort.chance.randrange(1 << 62))
            self.offered, self.waited = self.round.best(), 0
        current = self.round
        self.pace = self.pace or Pace(1e7 / current.turns)
        effort.slices_left /= len(self.pools) if current.mill.flat else 3 * len(self.pools)
        moves = current.cycles * (
            DISPATCHES_PER_CYCLE if current.mill.flat else STAGED_DISPATCHES_PER_CYCLE
        )
        ended = self.pace.run(effort, min(moves, 300.0 * current.cycles**2), current.anneal)
        self.waited += 1
        if ended:
            self.round, self.rounds = None, self.rounds + 1
        due = ended or self.waited >= min(current.turns / 200, effort.slices_left / 2)
        if not due or current.best() >= self.offered:
            return Proposal()
        self.offered, self.waited = current.best(), 0
        return Proposal(current.proposal())


class Round:
    def __init__(self, mill: Mill, seed: int) -> None:
        self.mill, self.floor = mill, mill.floor()
        self.search = self._search(mill.genes(), seed)
        self.plan = mill.plan(self.search.genes)
        bookings = [booking for step in mill.steps for booking in mill.board.bookings[step]]
        self.cycles, self.turns = len(bookings), sum(len(b.turns) for b in bookings)
        self.length = float(np.mean([b.end - b.start for b in bookings])) + 1
        self.end = max(booking.end for booking in bookings)
        prices = np.concatenate([mill.arrays.prices, mill.arrays.changeovers[:, 1]])
        prices = prices[(prices > 0) & (prices < 1e9)]
        self.price = float(np.mean(prices)) if len(prices) else 1.0

    def _search(self, genes: kernel.Ints2, seed: int) -> kernel.Search:
        return kernel.Search(
            genes=genes,
            best=genes.copy(),
            best_score=floats([np.inf]),
            journal=np.zeros((2 * max(self.mill.slots) + 32, 3), np.int64),
            loads=np.zeros(len(self.mill.machines)),
            ends=np.zeros(len(self.mill.arrays.weights)),
            seed=ints([seed]),
        )

    def _mood(self, cooled: float) -> kernel.Mood:
        goal, arrays, rough = self.mill.goal, self.mill.arrays, cooled < ROUGH
        share = cooled / ROUGH if rough else (cooled - ROUGH) / (1 - ROUGH)
        crew_rate = arrays.pace / len(self.mill.crews)
        work = self.floor.totals[2] / max(1, self.floor.totals[0]) or 1.0
        unit = crew_rate * work
        makespan = goal.objective == Objective.MAKESPAN
        end = min(self.end, self.best())
        if makespan:
            heat = between(3, 0.1, share) if rough else between(1, 0.1, share)
        else:
            unit = self.length
            heat = between(0.05, 0.002, share) if rough else between(0.02, 0.0005, share)
            crew_rate *= 1 - share
        in_money = goal.objective == Objective.COST and not goal.hard and goal.tick_cost > 0
        worth = 1 / goal.tick_cost if in_money else 1e-4 / self.price
        return kernel.Mood(
            temperature=heat * unit,
            crew_rate=crew_rate,
            softness=end * between(0.02, 0.005, share) if makespan else 0.0,
            target=end * 0.85,
            price_rate=worth if in_money else 0.01 * unit / self.price,
            price_worth=worth,
            rough=rough,
        )

    def anneal(self, moves: int, cooled: float) -> None:
        kernel.anneal(
            self.mill.arrays, self.plan, self.floor, self.search, self._mood(cooled), moves
        )

    def best(self) -> float:
        return float(self.search.best_score[0])

    def proposal(self) -> list[Booking]:
        search = self._search(self.search.best.copy(), 0)
        plan, floor = self.mill.plan(search.genes), self.mill.floor()
        kernel.anneal(self.mill.arrays, plan, floor, search, self._mood(1.0), 0)
        return self.mill.bookings(plan, floor)
