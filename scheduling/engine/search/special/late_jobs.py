"""Lowering the weighted lateness of a job shop by population annealing."""

from math import inf, sqrt

import numpy as np

from scheduling.engine.network import Network
from scheduling.engine.search.slices import Effort, Proposal, Solution
from scheduling.engine.search.special.job_shop import ShopTables
from scheduling.engine.search.special.kernels.arrays import floats, ints, offsets
from scheduling.engine.search.special.kernels.shop_annealing import LEAST, anneal_shop
from scheduling.engine.search.special.kernels.shop_moves import Dues, ShopState
from scheduling.engine.search.special.pacing import bursts, kernel_for
from scheduling.engine.search.special.suitability import is_due_date_shop
from scheduling.engine.search.special.tables import tabulated

HOT, COLD = 0.17, 0.017
"""The share of the worse insertions that is accepted, at the start and at the end."""
WARMING_MOVES = 100
"""For each task. A run starts warmer by `COLD` for each so many: a short one could not cool."""
MOVES_PER_PAIR = 500
"""The most moves in a run, for each pair of tasks. A small shop has converged by then."""
MOVES_PER_WALKER_SQUARED = 45
"""For each task. The population grows as the root of the moves, and so does each walker's share."""
CULLED = 0.1
"""The share of the walkers that copies of the best replace after each round, beside the worst."""
TASKS_PER_SECOND = 1e8
"""Moves a second times the shop's tasks, by which counted work is measured."""


class JobShopAnnealer:
    """Each call cools a population of walkers once, all starting from the best solution."""

    def __init__(self) -> None:
        self.network: Network | None = None
        self.arrays: tuple[ShopTables, Dues] | None = None

    def work(self, solution: Solution, effort: Effort) -> Proposal:
        if solution.stability or not solution.score.main:
            return Proposal(exhausted=True)
        if solution.network is not self.network:
            self.network = solution.network
            self.arrays = arrays_of(solution) if is_due_date_shop(solution) else None
        if not self.arrays:
            return Proposal(exhausted=True)
        if not (anneal := kernel_for(anneal_shop, effort)):
            return Proposal()
        tables, dues = self.arrays
        graph, trial, size = tables.graph(), tables.graph(), len(tables.bookings)
        pace, most = TASKS_PER_SECOND / size, MOVES_PER_PAIR * size**2
        moves_per_task = min(most, pace * max(0.0, effort.seconds_left)) / size
        count = 1 + int(sqrt(moves_per_task / MOVES_PER_WALKER_SQUARED))
        hottest = min(HOT, COLD * (1 + moves_per_task / WARMING_MOVES))
        critical, kept, key = np.zeros((3, size + 1), np.int64)
        last, elite = np.zeros(len(graph.first) + 1, np.int64), tables.saved(solution.schedule)
        walkers, fitness = np.tile(elite, (count, 1, 1)), np.zeros(count)
        figures = floats([inf, solution.score.main / size])
        seed, rows = ints([effort.chance.getrandbits(62)]), walkers.reshape(-1, size)
        state = ShopState(
            critical, kept, key, last, rows, fitness, elite.copy(), elite, figures, seed
        )
        for moves, used in bursts(effort, effort.seconds_left, pace, most):
            acceptance = hottest * (COLD / hottest) ** used
            anneal(tables.shop, graph, trial, dues, state, acceptance, 1 + moves // count)
            if not figures[LEAST]:
                break
            ranked, culled = np.argsort(fitness, kind="stable"), 1 + int(CULLED * count)
            walkers[ranked[-culled:]] = walkers[ranked[:culled]]
        return Proposal(tables.proposal(elite))


def arrays_of(solution: Solution) -> tuple[ShopTables, Dues]:
    schedule, orders = solution.schedule, solution.objective.promises
    tables = ShopTables(schedule, {step for order in orders for step in order.steps})
    numbers = {booking.step: task for task, booking in enumerate(tables.bookings)}
    awaited = [[numbers[step] for step in order.steps] for order in orders]
    shop, jobs = tables.shop, np.full(len(numbers), -1)
    for order, tasks in enumerate(awaited):
        jobs[tasks] = order
    for task in reversed(range(len(jobs))):
        jobs[shop.before[shop.first_before[task] : shop.first_before[task + 1], 0]] = jobs[task]
    return tables, Dues(
        first_task=offsets(awaited),
        tasks=ints([task for tasks in awaited for task in tasks]),
        due=floats([order.due for order in orders]),
        due_position=ints([tables.time.position(int(order.due)) for order in orders]),
        weight=floats([order.weight for order in orders]),
        job=ints(jobs),
        times=tabulated(schedule, [tables.time], [], max(booking.end for booking in schedule)),
    )
