"""Plans whose lots are the local search's, and not those that supply makes."""

from random import Random

from scheduling.engine.output.assembly import assemble
from scheduling.engine.schedule.retiming import retime
from scheduling.engine.solver import solve
from tests.scheduling.engine.builder import Shop, Solved
from tests.scheduling.engine.search.local.test_exactness import walk


def replanned(shop, previous, search=True, **settings):
    problem = shop.problem(**settings)
    return Solved(problem, solve(problem, previous=previous, should_stop=lambda: not search))


def looms():
    """20 bolts at an hour each are due at 10 h, so each of two looms has to weave half."""
    shop = Shop()
    shop.operation("weave", item="bolt", duration_per=1, on=shop.pool("looms", "left", "right"))
    shop.order("O", "bolt", 20, due=10)
    return shop


def kiln():
    """A firing takes 10 h and holds 100. The three orders are on time only if they share one."""
    shop = Shop()
    shop.operation("fire", item="pot", duration=10, size_maximum=100, on=shop.resource("kiln"))
    for name in "ABC":
        shop.order(name, "pot", 10, due=10)
    return shop


def strayed(problem, seed):
    """A valid plan from hot annealing; `None` if that found none."""
    solutions = [solution for _, solution in walk(problem, seed, steps=1500, rounds=2)]
    if not solutions:
        return None
    solution = Random(seed).choice(solutions)
    retime(schedule := solution.schedule.copy(), solution.objective)
    return assemble(solution.network, schedule)
