"""The plan that supply makes, before any search."""

from scheduling.engine.instance.plant import Plant
from scheduling.engine.network import Ahead
from scheduling.engine.output.assembly import assemble
from scheduling.engine.supply.orders import supply
from scheduling.engine.verify import verify
from tests.scheduling.engine.builder import Solved


def first_plan(shop):
    problem = shop.problem()
    supplied = supply(Plant(problem), Ahead(by_due_date=True))
    plan = assemble(supplied.network, supplied.schedule)
    assert verify(problem, plan) == []
    return Solved(problem, plan)
