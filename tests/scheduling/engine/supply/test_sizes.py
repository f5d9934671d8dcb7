"""Lots make no more than their size limits force, and divide only where they may."""

from decimal import Decimal

import pytest

from scheduling.engine.instance.plant import Plant
from scheduling.engine.network import Alternative
from scheduling.engine.supply.sizes import is_divisible, window_of
from scheduling.engine.time.clock import NEVER
from tests.scheduling.engine.builder import DAY, WEEK, Shop, bucket
from tests.scheduling.engine.supply.first_plan import first_plan

CASES = [
    (240, {"size_minimum": 80, "size_maximum": 100}, [80, 80, 80]),
    (60, {"size_minimum": 15, "size_maximum": 30, "size_multiple": 4}, [20, 20, 20]),
    (250, {"size_maximum": 100}, [50, 100, 100]),
    (251, {"size_minimum": 80, "size_maximum": 100}, [83, 84, 84]),
    (110, {"size_minimum": 80, "size_maximum": 100}, [80, 80]),
    (61, {"size_minimum": 15, "size_maximum": 30, "size_multiple": 4}, [20, 20, 24]),
    (10.5, {"size_minimum": 4, "size_maximum": 10}, [Decimal("5.25")] * 2),
]


@pytest.mark.parametrize(("quantity", "limits", "sizes"), CASES)
def test_lots_of_a_part_make_the_least_that_the_limits_allow(quantity, limits, sizes):
    shop = Shop()
    shop.operation("assemble", item="A", duration=1, uses={"B": 1})
    shop.operation("make", item="B", duration=1, **limits)
    shop.order("O", "A", quantity)
    assert first_plan(shop).sizes("make") == sizes


@pytest.mark.parametrize(("quantity", "limits", "sizes"), CASES)
def test_purchases_buy_the_least_that_the_limits_allow(quantity, limits, sizes):
    shop = Shop()
    shop.supplier("A", **limits)
    shop.order("O", "A", quantity)
    assert first_plan(shop).sizes("Purchase A from supplier") == sizes


@pytest.mark.parametrize(("divisible", "sizes"), [(True, [4, 6]), (False, [10])])
def test_only_a_divisible_lot_is_divided_so_that_a_part_ships_on_time(divisible, sizes):
    shop = Shop()
    shop.stock("cloth", 6)
    shop.supplier("cloth", lead_time=WEEK)
    shop.operation("sew", item="apron", duration=1, uses={"cloth": 1}, divisible=divisible)
    shop.order("O", "apron", 10, due=DAY)
    assert first_plan(shop).sizes("sew") == sizes


@pytest.mark.parametrize(("divisible", "sizes"), [(True, [4, 6]), (False, [6])])
def test_only_a_divisible_lot_is_divided_over_alternates(divisible, sizes):
    shop = Shop()
    for wood, onhand in (("oak", 6), ("ash", 5)):
        shop.stock(wood, onhand)
        shop.operation(wood, duration=1, uses={wood: 1})
    shop.alternate("carve", "oak", "ash", item="bowl", divisible=divisible)
    shop.order("O", "bowl", 10)
    assert first_plan(shop).sizes("carve") == sizes


def test_a_whole_quantity_is_divided_over_periods_in_whole_units():
    shop = Shop()
    days = [bucket(2.5, start=day * DAY, end=(day + 1) * DAY) for day in range(5)]
    shop.resource("oven", type="buckets", maximum_calendar=shop.calendar("room", *days))
    shop.operation("bake", item="cake", duration=1, on="oven")
    shop.order("O", "cake", 5)
    assert first_plan(shop).sizes("bake") == [1, 2, 2]


@pytest.mark.parametrize(
    ("objective", "own", "minutes"),
    [("lateness", None, 14 * DAY * 60), ("cost", None, NEVER), ("cost", 2, 120), ("cost", 0, 0)],
)
def test_the_batching_window_is_the_operations_or_else_the_parameter(objective, own, minutes):
    shop = Shop(objective=objective)
    shop.operation("make", item="A", batch_window=own)
    alternative = Alternative(path=("make",), locations=(None,))
    assert window_of(Plant(shop.problem()), alternative) == minutes


def test_one_indivisible_step_makes_its_routing_indivisible():
    shop = Shop()
    shop.routing("make", shop.operation("mix"), shop.operation("fire", divisible=False), item="A")
    plant = Plant(shop.problem())
    assert not is_divisible(plant, Alternative(path=("make",), locations=(None,)))
    assert is_divisible(plant, Alternative(path=("mix",), locations=(None,)))
