"""Re-deciding campaigns: their machines, partial cycles, speeds and the crews' order of work."""

import numpy as np

from scheduling.engine.schedule.bookings import Booking
from scheduling.engine.schedule.objective import ObjectiveFunction
from scheduling.engine.schedule.schedule import Schedule
from scheduling.engine.search.special.fixed_tasks import typical
from scheduling.engine.search.special.kernels import campaigns as kernel
from scheduling.engine.search.special.kernels.arrays import Ints2, floats, ints
from scheduling.engine.search.special.mill import Mill, pools
from scheduling.engine.search.special.rounds import between
from scheduling.engine.settings import Objective

ROUGH = 0.35
"""The share of a round that goes by the estimate alone."""
MAKESPAN_HEAT = {True: (3.0, 0.1), False: (1.0, 0.1)}
"""While rough and after: first and last temperature, in the time that a turn takes the crews."""
LATENESS_HEAT = {True: (0.05, 0.002), False: (0.02, 0.0005)}
"""Likewise, in lengths of a cycle."""
DISPATCHES_PER_CYCLE, STAGED_DISPATCHES_PER_CYCLE = 20_000, 1_000


def next_pool(
    objective: ObjectiveFunction, schedule: Schedule, number: int, seed: int
) -> "Campaigns | None":
    if not (found := pools(schedule)):
        return None
    mill = Mill(schedule, objective, found[number % len(found)])
    return Campaigns(mill, seed, (1.0 if mill.flat else 0.3) / len(found))


class Campaigns:
    def __init__(self, mill: Mill, seed: int, share: float) -> None:
        self.mill, self.floor = mill, mill.floor()
        self.state = self._state(mill.genes(), seed)
        self.plan = mill.plan(self.state.genes)
        bookings = [booking for step in mill.steps for booking in mill.schedule.bookings[step]]
        self.share, self.pieces = share, sum(len(booking.turns) for booking in bookings)
        per_cycle = DISPATCHES_PER_CYCLE if mill.flat else STAGED_DISPATCHES_PER_CYCLE
        self.moves = float(len(bookings) * min(per_cycle, 300 * len(bookings)))
        self.moves_per_second = 1e7 / self.pieces
        self.length = float(np.mean([b.end - b.start for b in bookings])) + 1
        self.end = max(booking.end for booking in bookings)
        prices = np.concatenate([mill.arrays.prices, mill.arrays.changeovers[:, 1]])
        self.price = typical(prices) or 1.0

    def _state(self, genes: Ints2, seed: int) -> kernel.State:
        return kernel.State(
            genes=genes,
            best=genes.copy(),
            best_score=floats([np.inf]),
            journal=np.zeros((2 * max(self.mill.slots) + 32, 3), np.int64),
            loads=np.zeros(len(self.mill.machines)),
            ends=np.zeros(len(self.mill.arrays.weights)),
            seed=ints([seed]),
        )

    def _mood(self, cooled: float) -> kernel.Mood:
        objective, arrays, rough = self.mill.objective, self.mill.arrays, cooled < ROUGH
        share = cooled / ROUGH if rough else (cooled - ROUGH) / (1 - ROUGH)
        crew_rate = arrays.pace / len(self.mill.crews)
        work = self.floor.totals[2] / max(1, self.floor.totals[0]) or 1.0
        unit = crew_rate * work
        makespan = objective.kind == Objective.MAKESPAN
        end = min(self.end, self.best())
        heat = between(*(MAKESPAN_HEAT if makespan else LATENESS_HEAT)[rough], share)
        if not makespan:
            unit, crew_rate = self.length, crew_rate * (1 - share)
        in_money = (
            objective.kind == Objective.COST and not objective.hard and objective.tick_cost > 0
        )
        worth = 1 / objective.tick_cost if in_money else 1e-4 / self.price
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
        kernel.search(
            self.mill.arrays, self.plan, self.floor, self.state, self._mood(cooled), moves
        )

    def best(self) -> float:
        return float(self.state.best_score[0])

    def proposal(self, schedule: Schedule) -> list[Booking]:
        state = self._state(self.state.best.copy(), 0)
        plan, floor = self.mill.plan(state.genes), self.mill.floor()
        kernel.search(self.mill.arrays, plan, floor, state, self._mood(1.0), 0)
        steps = set(self.mill.steps)
        return [*self.mill.bookings(plan, floor), *(b for b in schedule if b.step not in steps)]
