from scheduling.engine.instance.locations import with_sole_location
from scheduling.engine.solver import solve
from tests.scheduling.engine.builder import Shop


def plant(*locations):
    shop = Shop()
    for name in locations:
        shop.location(name)
    shop.operation("make", item="A", duration=1, location="hall", uses={"part": 1})
    shop.stock("part", 1)
    shop.order("O", "A")
    return shop.problem()


def test_stock_and_orders_with_no_location_are_at_the_only_one():
    assert solve(with_sole_location(plant("hall"))).summary.unplanned_orders == 0


def test_among_several_locations_none_is_guessed():
    problem = plant("hall", "depot")
    assert with_sole_location(problem) == problem
