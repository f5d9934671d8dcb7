"""Sales orders, objectives and timing."""

import pytest

from tests.scheduling.engine.builder import DAY, WEEK, Shop


def ten_in_stock(**terms):
    """Fifteen are due after four days. Ten are in stock, and more take a week."""
    shop = Shop(timing="just_in_time")
    shop.stock("A", 10)
    shop.operation("make", item="A", duration=WEEK)
    shop.order("O", "A", 15, due=4 * DAY, **terms)
    return shop


@pytest.mark.parametrize(
    ("terms", "deliveries"),
    [
        ({}, [(4 * DAY, 10), (WEEK, 5)]),
        ({"min_shipment": 12}, [(WEEK, 15)]),
        ({"min_shipment": 20}, [(WEEK, 20)]),
        ({"max_lateness": 0}, [(4 * DAY, 10)]),
        ({"max_lateness": 0, "min_shipment": 12}, []),
        ({"max_lateness": 3 * DAY}, [(4 * DAY, 10), (WEEK, 5)]),
    ],
)
def test_deliveries_keep_the_minimum_shipment_and_the_maximum_lateness(terms, deliveries):
    solved = ten_in_stock(**terms).solve()
    assert solved.delivered("O") == deliveries
    assert bool(solved.problems("unplanned")) == (sum(q for _, q in deliveries) < 15)


def test_an_order_is_late_until_its_last_delivery():
    solved = ten_in_stock().solve()
    assert (solved.summary.lateness_hours, list(solved.problems("late"))) == (3 * DAY, ["O"])


def test_stock_goes_by_priority_and_then_by_due_date():
    shop = Shop()
    shop.stock("A", 2)
    for name, priority, due in (("soon", 2, 1), ("later", 2, 2), ("key account", 1, 3)):
        shop.order(name, "A", due=due, priority=priority)
    assert list(shop.solve().problems("unplanned")) == ["later"]


def test_a_delivery_operation_moves_what_it_lists_and_delivers_at_its_end():
    shop = Shop()
    shop.stock("boxed", 4)
    shop.order("O", "A", 2, operation=shop.operation("ship", duration=3, uses={"boxed": 2}))
    solved = shop.solve()
    assert solved.delivered("O") == [(3, 2)]
    assert [(each.item, each.quantity) for each in solved.plan.movements] == [("boxed", -4)]


def competing(**settings):
    """Two orders of 2 h and 3 h on one machine, both due now."""
    shop = Shop(**settings)
    shop.resource("m")
    for name, duration in (("short", 2), ("long", 3)):
        shop.operation(name, item=name, duration=duration, on="m")
        shop.order(name, name, due=0)
    return shop


def test_lateness_is_summed_over_orders():
    assert competing().solve().summary.lateness_hours == 2 + 5


def test_a_higher_priority_weighs_twice_as_much():
    shop = competing()
    shop.change("orders", "long", priority=1)
    solved = shop.solve()
    assert (solved.spans("long"), solved.summary.objective) == ([(0, 3)], 2 * 3 + 5)


def test_makespan_puts_the_long_tail_first():
    shop = competing(objective="makespan")
    shop.operation("dry", item="dried", duration=10, uses={"long": 1})
    shop.change("orders", "long", item="dried", due=WEEK)
    solved = shop.solve()
    assert (solved.summary.makespan_hours, solved.plan.status) == (13, "optimal")


@pytest.mark.parametrize(("per_hour", "choice"), [(1, "slow"), (100, "quick")])
def test_cost_weighs_lateness_against_money(per_hour, choice):
    shop = Shop(objective="cost", lateness_cost_per_hour=per_hour)
    shop.operation("slow", item="A", duration=5, on=shop.resource("old", cost=1))
    shop.operation("quick", item="A", duration=1, on=shop.resource("new", cost=50))
    shop.order("O", "A", due=1)
    solved = shop.solve()
    assert solved.task().operation == choice
    assert solved.summary.objective == {"slow": 5 + 4, "quick": 50}[choice]


def test_holding_is_charged_from_production_to_the_due_date():
    shop = Shop(objective="cost", holding_rate=0.365)
    shop.operation("make", item=shop.item("A", cost=100), duration=DAY, effective_end=DAY)
    shop.order("O", "A", 10, due=11 * DAY)
    assert shop.solve(timing="just_in_time").summary.holding_cost == pytest.approx(10, rel=0.01)


def test_just_in_time_ends_work_when_it_is_due():
    shop = competing(timing="just_in_time")
    shop.change("orders", "short", due=20)
    shop.change("orders", "long", due=21)
    solved = shop.solve()
    assert solved.spans() in ([(16, 18), (18, 21)], [(15, 18), (18, 20)])
    assert (solved.delivered("short"), solved.delivered("long")) == ([(20, 1)], [(21, 1)])


def test_just_in_time_keeps_posttime_and_working_hours():
    shop = Shop(timing="just_in_time")
    shop.operation("make", item="A", duration=4, posttime=DAY, calendar=shop.shift())
    shop.order("O", "A", due=3 * DAY)
    assert shop.solve().spans() == [(DAY + 12, DAY + 16)]


def test_hard_due_dates_accept_a_plan_that_keeps_them():
    shop = competing(hard_due_dates=True)
    shop.change("orders", "short", due=5)
    shop.change("orders", "long", due=3)
    assert shop.solve().spans() == [(0, 3), (3, 5)]


def test_hard_due_dates_refuse_a_plan_and_name_the_orders_that_conflict():
    shop = competing(hard_due_dates=True)
    shop.change("orders", "short", due=3)
    shop.change("orders", "long", due=3)
    shop.order("innocent", "short", due=3 * WEEK)
    solved = shop.solve()
    said = " ".join(f"{subject} {text}" for subject, text in solved.problems("conflict").items())
    assert solved.plan.status == "infeasible"
    assert ("short" in said, "long" in said, "innocent" in said) == (True, True, False)


def test_what_is_not_modelled_is_repeated_on_the_plan():
    shop = Shop()
    shop.tables["warnings"] = ["Forecasts are not planned."]
    assert list(shop.solve().problems("warning").values()) == ["Forecasts are not planned."]


def workshop(**fields):
    shop = Shop()
    shop.operation("make", item="A", duration=2, on=shop.resource("m"), **fields)
    return shop


def test_just_in_time_ships_on_the_due_date_although_the_makespan_is_sooner():
    shop = workshop()
    shop.order("O", "A", due=50)
    solved = shop.solve(objective="makespan", timing="just_in_time")
    assert (solved.spans(), solved.delivered("O")) == ([(0, 2)], [(50, 1)])


def test_an_important_order_due_much_later_leaves_the_stock_to_an_earlier_one():
    shop = Shop()
    shop.stock("A", 1)
    shop.supplier("A", WEEK)
    shop.order("tomorrow", "A", due=DAY, priority=2)
    shop.order("key account", "A", due=2 * WEEK, priority=1)
    assert shop.solve().summary.late_orders == 0


@pytest.mark.parametrize(("due", "deliveries"), [(0, [(2, 5), (4, 5)]), (4, [(4, 10)])])
def test_only_a_late_order_ships_lot_by_lot(due, deliveries):
    shop = workshop(size_maximum=5)
    shop.order("O", "A", 10, due=due)
    assert shop.solve().delivered("O") == deliveries


def test_an_order_beyond_its_maximum_lateness_is_told_the_date_it_could_have():
    shop = workshop()
    shop.order("O", "A", due=1, max_lateness=0)
    assert (
        "2026-01-05 02:00, beyond its maximum lateness" in shop.solve().problems("unplanned")["O"]
    )
