"""A new order gets what the plan leaves free, and nothing else."""

from decimal import Decimal

import pytest

from scheduling.engine.promise import promise
from tests.scheduling.engine.builder import Shop, at


def promised(shop, item, quantity):
    solved = shop.solve()
    return promise(solved.problem, solved.plan, item, None, Decimal(quantity))


@pytest.mark.parametrize(("quantity", "hour"), [(3, 5), (4, 11)])
def test_it_takes_a_gap_only_if_it_fits(quantity, hour):
    """The saw is busy from 0 to 2 and from 5 to 7."""
    shop = Shop()
    shop.operation("cut", item="plank", duration_per=1, on=shop.resource("saw"))
    shop.order("first", "plank", 2, due=2)
    shop.order("second", "plank", 2, release=5)
    found = promised(shop, "plank", quantity)
    assert found.date == at(hour)
    assert [(task.operation, task.end) for task in found.tasks] == [("cut", at(hour))]


@pytest.mark.parametrize(("quantity", "hour"), [(4, 0), (5, 24)])
def test_stock_that_current_orders_have_claimed_is_not_offered(quantity, hour):
    shop = Shop()
    shop.stock("plank", 10)
    shop.supplier("plank", lead_time=24)
    shop.order("O", "plank", 6)
    assert promised(shop, "plank", quantity).date == at(hour)


def test_the_leftover_of_a_lot_needs_no_new_work():
    shop = Shop()
    shop.operation("cut", item="plank", duration=2, size_minimum=10, on=shop.resource("saw"))
    shop.order("O", "plank", 6)
    found = promised(shop, "plank", 4)
    assert (found.date, found.tasks) == (at(2), ())
    assert promised(shop, "plank", 5).date == at(4)


def test_what_cannot_be_supplied_has_a_reason():
    found = promised(Shop(), "plank", 1)
    assert found.date is None
    assert "plank" in found.reason
