"""Edits, explanations and promises on merged lots, divided lots and part shipments."""

from contextlib import suppress
from decimal import Decimal
from random import Random

import pytest

from scheduling.engine.editing import MoveError, move
from scheduling.engine.explain import explain
from scheduling.engine.promise import promise
from scheduling.engine.verify import verify
from tests.scheduling.engine.builder import HOUR, Solved, at
from tests.scheduling.engine.random_models import RandomShop
from tests.scheduling.engine.replan.relotted import kiln, looms, strayed


def moved(solved, activity, hour):
    plan = move(solved.problem, solved.plan, activity.id, at(hour))
    assert verify(solved.problem, plan) == []
    return Solved(solved.problem, plan)


def offer(solved, item, quantity):
    return promise(solved.problem, solved.plan, item, None, Decimal(quantity))


def test_moving_a_merged_lot_delays_all_its_orders():
    solved = kiln().solve()
    solved = moved(solved, *solved.activities("fire"), 5)
    assert [solved.delivered(name) for name in "ABC"] == [[(15, 10)]] * 3


def test_moving_a_part_leaves_the_other_and_explains_the_delay():
    solved = looms().solve()
    solved = moved(solved, solved.activities("weave")[0], 5)
    assert (solved.spans("weave"), solved.summary.lateness_hours) == ([(0, 10), (5, 15)], 5)
    (reason,) = explain(solved.problem, solved.plan, "O").reasons
    assert (reason.kind, solved.plan.activities[reason.activity].start) == ("fixed", at(5))


def test_an_order_that_ships_in_parts_is_explained_by_its_last():
    """The kiln holds 100, so 150 take two firings. The first is on time."""
    shop = kiln()
    shop.tables["orders"].clear()
    shop.order("O", "pot", 150, due=10, min_shipment=1)
    solved = shop.solve()
    assert solved.delivered("O") == [(10, 100), (20, 50)]
    reasons = explain(solved.problem, solved.plan, "O").reasons
    assert [each.kind for each in reasons] == ["machine", "work"]
    assert moved(solved, solved.activities("fire")[1], 12).delivered("O") == [(10, 100), (22, 50)]


def test_a_promise_takes_nothing_of_divided_lots():
    found = offer(looms().solve(), "bolt", 1)
    assert (found.date, len(found.tasks)) == (at(11), 1)


@pytest.mark.parametrize(("quantity", "hour"), [(20, 10), (21, 20)])
def test_a_promise_takes_only_the_surplus_of_a_merged_lot(quantity, hour):
    shop = kiln()
    shop.change("operations", "fire", size_minimum=50)
    assert offer(shop.solve(), "pot", quantity).date == at(hour)


@pytest.mark.parametrize(("quantity", "hour"), [(15, 10), (16, 20)])
def test_a_promise_leaves_what_makes_up_a_stock_below_zero(quantity, hour):
    shop = kiln()
    shop.change("operations", "fire", size_minimum=50)
    shop.stock("pot", -5)
    assert offer(shop.solve(), "pot", quantity).date == at(hour)


@pytest.mark.parametrize("seed", range(24))
def test_random_lots_take_edits_explanations_and_promises(seed):
    dice, problem = Random(seed), RandomShop(seed).problem()
    plan = strayed(problem, seed)
    if plan is None or verify(problem, plan):
        pytest.skip("This model has no valid plan to start from")
    for task in dice.sample(plan.tasks, min(3, len(plan.tasks))):
        with suppress(MoveError):
            plan = move(problem, plan, task.activity, task.start + dice.randint(-9, 40) * HOUR)
        assert verify(problem, plan) == []
    order = dice.choice(problem.orders)
    for reason in explain(problem, plan, order.name).reasons:
        assert reason.activity is None or reason.activity < len(plan.activities)
    found = promise(problem, plan, order.item, order.location, Decimal(3))
    assert found.date or found.reason
