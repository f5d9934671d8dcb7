"""A re-plan starts from the last plan's merged and divided lots, netted against today's data."""

from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from random import Random

import pytest

from scheduling.engine.editing import MoveError, move, pin
from scheduling.engine.solver import solve
from scheduling.engine.verify import verify
from tests.scheduling.engine.builder import Shop, at, down
from tests.scheduling.engine.random_models import RandomShop
from tests.scheduling.engine.replan.relotted import kiln, looms, replanned, strayed

STEADY = {"stability": 1000, "search": False}


def lots(solved, operation):
    return [(a.quantity, set(a.orders)) for a in solved.activities(operation)]


def test_a_divided_lot_stays_divided_before_any_search():
    shop = looms()
    assert replanned(shop, None, search=False).summary.lateness_hours == 10
    solved = replanned(shop, shop.solve().plan, search=False)
    assert (solved.spans("weave"), solved.summary.lateness_hours) == ([(0, 10), (0, 10)], 0)


def test_a_pin_holds_on_one_part_of_a_divided_lot():
    shop = looms()
    first = shop.solve()
    plan = move(first.problem, first.plan, first.activities("weave")[1].id, at(3))
    solved = replanned(shop, plan)
    (pinned,) = (each for each in solved.activities("weave") if each.pinned)
    assert (pinned.quantity, pinned.start, solved.problems("warning")) == (10, at(3), {})


def test_a_pinned_merged_lot_keeps_its_orders_and_a_new_order_gets_its_own():
    shop = kiln()
    first = shop.solve()
    plan = move(first.problem, first.plan, first.task("fire").activity, at(2))
    shop.order("rush", "pot", 5, due=1)
    solved = replanned(shop, plan, search=False)
    assert lots(solved, "fire") == [(30, {"A", "B", "C"}), (5, {"rush"})]
    assert solved.spans("fire") == [(2, 12), (12, 22)]


@pytest.mark.parametrize(("quantity", "sizes"), [(4, [24]), (50, [70]), (95, [15, 100])])
def test_a_merged_lot_follows_its_orders_within_its_size_limit(quantity, sizes):
    shop = kiln()
    plan = shop.solve().plan
    shop.change("orders", "B", quantity=quantity)
    assert replanned(shop, plan, **STEADY).sizes("fire") == sizes


def test_a_cancelled_order_takes_only_its_own_lots_away():
    shop = looms()
    shop.order("later", "bolt", 6, due=2000, release=1000)
    plan = shop.solve().plan
    del shop.tables["orders"][1]
    assert replanned(shop, plan, **STEADY).spans("weave") == [(0, 10), (0, 10)]


def test_with_stability_a_rush_order_waits_behind_the_divided_lot():
    shop = looms()
    plan = shop.solve().plan
    shop.order("rush", "bolt", 2, due=1)
    solved = replanned(shop, plan, stability=1000)
    assert solved.spans("weave") == [(0, 10), (0, 10), (10, 12)]


def test_new_stock_shortens_the_lots_and_what_they_consume():
    shop = Shop()
    pool = shop.pool("looms", "left", "right")
    shop.operation("weave", item="bolt", duration_per=1, on=pool, uses={"yarn": 2})
    shop.supplier("yarn")
    shop.order("O", "bolt", 20, due=10)
    plan = shop.solve().plan
    shop.stock("bolt", 4)
    solved = replanned(shop, plan, **STEADY)
    assert solved.sizes("weave") == [6, 10]
    assert sum(quantity for _, quantity in solved.moves("yarn") if quantity > 0) == 32


def test_a_lot_that_has_become_an_open_order_is_not_made_twice():
    shop = looms()
    plan = shop.solve().plan
    shop.open_order("MO1", 10, operation="weave", status="confirmed", start=0, end=10)
    solved = replanned(shop, plan, search=False)
    assert (solved.sizes("weave"), solved.summary.lateness_hours) == ([10, 10], 0)


def test_a_part_whose_machine_is_down_goes_to_the_other():
    shop = looms()
    plan = shop.solve().plan
    shop.change("resources", "right", downtime=[down(0)])
    solved = replanned(shop, plan, search=False)
    assert ({t.resource for t in solved.tasks()}, solved.summary.lateness_hours) == ({"left"}, 10)


def random_plan(seed, **settings):
    problem = RandomShop(seed).problem(**settings)
    plan = strayed(problem, seed)
    if plan is None or verify(problem, plan):
        pytest.skip("This model has no valid plan to start from")
    return problem, plan


def unsearched(problem, previous, **settings):
    """Stops at the first report of progress, so that the warm start has all the time it needs."""
    reports, problem = [], replace(problem, settings=replace(problem.settings, **settings))
    return solve(
        problem, previous=previous, watch=reports.append, should_stop=lambda: bool(reports)
    )


def with_pins(plan, dice):
    for task in dice.sample(plan.tasks, min(3, len(plan.tasks))):
        with suppress(MoveError):
            plan = pin(plan, task.activity, True)
    return plan


@pytest.mark.parametrize("seed", range(36))
def test_with_unchanged_data_a_replan_is_as_good_and_keeps_every_pin(seed):
    def pins(plan):
        return sorted((a.operation, a.quantity, a.start) for a in plan.activities if a.pinned)

    problem, plan = random_plan(seed)
    before, after = plan.summary, unsearched(problem, plan).summary
    assert (after.unplanned_orders, after.objective - 0.02) <= (
        before.unplanned_orders,
        before.objective,
    )
    plan = with_pins(plan, Random(seed))
    assert pins(unsearched(problem, plan)) == pins(plan)


@pytest.mark.parametrize("seed", range(35, 60))
def test_with_unchanged_data_and_stability_nothing_moves(seed):
    def places(plan):
        work = (t for t in plan.tasks if t.resource and t.kind != "changeover")
        return sorted((t.operation, t.quantity, t.start, t.resource) for t in work)

    problem, plan = random_plan(seed, timing="early")
    assert places(unsearched(problem, plan, stability=1e6)) == places(plan)


@pytest.mark.parametrize("seed", range(60, 84))
def test_other_orders_and_a_search_around_pins_give_a_valid_plan(seed):
    dice, (problem, plan) = Random(seed), random_plan(seed, work_limit=1, stability=seed % 2)
    orders = [
        replace(order, quantity=order.quantity * Decimal(dice.choice(["0.5", "1", "1", "2"])))
        for order in problem.orders
    ]
    today = replace(problem, orders=(*orders, replace(dice.choice(orders), name="new")))
    assert verify(today, solve(today, previous=with_pins(plan, dice))) == []
