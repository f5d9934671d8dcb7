"""Models of small shops, built and solved without the driver."""

from random import Random

from scheduling.engine.instance.plant import Plant
from scheduling.engine.search.cpsat.model import Model
from scheduling.engine.search.cpsat.whole import whole_scope
from scheduling.engine.search.incumbent import scored
from scheduling.engine.search.slices import Effort
from scheduling.engine.supply.orders import supply
from tests.scheduling.engine.builder import Shop

HOUR = 60
AMPLE = 50
"""Counted seconds, which no model here needs."""


def first_solution(shop):
    supplied = supply(Plant(shop.problem()))
    return scored(supplied.network, supplied.schedule, supplied.short)


def counted(**fields):
    return Effort(chance=Random(0), counted=True, **fields)


def optimum(shop, scope=None):
    """The hours that the model itself proves least, once the decoder has found as many."""
    solution = first_solution(shop)
    model = Model(solution, scope(solution) if scope else whole_scope(solution)[0], counted())
    outcome = model.minimise(model.figures.ranked()[1], AMPLE)
    assert outcome.proved
    assert model.answer().decoded(solution).score.main == round(outcome.bound, 5)
    return outcome.bound / HOUR


def job(shop, name, duration, due=1000, **fields):
    """An operation with an item and an order of its own."""
    shop.operation(name, item=name, duration=duration, **fields)
    shop.order(name, name, due=due)


def flow_shop():
    """Johnson's rule gives 1 + (7 + 6 + 5 + 3 + 1) = 23 h: the second machine never idles."""
    shop = Shop(objective="makespan", search="cpsat")
    machines = shop.resource("first"), shop.resource("second")
    for number, hours in enumerate([(7, 1), (6, 3), (4, 5), (3, 6), (1, 7)]):
        steps = [
            shop.operation(f"{number} on {name}", duration=each, on=name)
            for name, each in zip(machines, hours, strict=True)
        ]
        shop.routing(f"make {number}", *steps, item=f"item {number}")
        shop.order(f"O{number}", f"item {number}")
    return shop
