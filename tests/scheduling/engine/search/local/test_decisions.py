"""Lots, pegging, materials and sequences that the search has to find, worked out on paper."""

import pytest

from tests.scheduling.engine.builder import Shop, down, flow, rule, sub

DAY = 24


def saws(**fields):
    shop = Shop()
    pool = shop.pool("saws", "one", "two", "three")
    shop.operation("cut", item="plank", duration_per=1, on=pool, **fields)
    shop.order("O", "plank", 20, due=7)
    return shop


def test_a_lot_is_divided_over_idle_machines_in_whole_units():
    assert saws().solve().sizes("cut") == [6, 7, 7]


def test_a_lot_that_is_not_divisible_stays_whole_and_late():
    solved = saws(divisible=False).solve()
    assert (solved.sizes("cut"), solved.summary.lateness_hours) == ([20], 13)


def test_dividing_keeps_the_size_limits_and_makes_no_surplus():
    """Three lots of at least 8 would make 24, so the best is 10 and 10."""
    assert saws(size_minimum=8).solve().sizes("cut") == [10, 10]


def test_a_lot_is_not_divided_for_nothing():
    shop = saws()
    shop.change("orders", "O", due=20)
    assert shop.solve().sizes("cut") == [20]


@pytest.mark.parametrize(("window", "sizes"), [(0, [5, 5, 5]), (DAY, [5, 10]), (9 * DAY, [15])])
def test_lots_are_merged_as_far_as_the_batch_window_allows(window, sizes):
    shop = Shop()
    shop.operation("dye", item="yarn", duration_per=1, on=shop.resource("vat"), batch_window=window)
    for day in (2, 3, 9):
        shop.order(f"O{day}", "yarn", 5, due=day * DAY)
    assert shop.solve().sizes("dye") == sizes


def test_a_part_flows_on_while_the_rest_is_still_made():
    """Whole, the two steps take 12 h. In thirds they overlap, and take 2 + 6."""
    shop = Shop()
    steps = (
        shop.operation(name, duration_per=1, on=shop.resource(f"{name}er"))
        for name in ("mix", "pack")
    )
    shop.routing("make", *steps, item="feed")
    shop.order("O", "feed", 6, due=8, min_shipment=6)
    solved = shop.solve()
    assert (solved.summary.lateness_hours, solved.sizes("mix")) == (0, [2, 2, 2])


def test_stock_goes_to_the_work_that_needs_it_sooner():
    """The slow job is due later but has to start first, and the next resin takes 10 h."""
    shop = Shop()
    shop.stock("resin", 1)
    shop.supplier("resin", 10)
    for name, hours, due in (("quick", 1, 11), ("slow", 12, 12)):
        shop.operation(name, item=name, duration=hours, on=shop.resource(name), uses={"resin": 1})
        shop.order(name, name, due=due)
    solved = shop.solve()
    assert (solved.spans("slow"), solved.spans("quick")) == ([(0, 12)], [(10, 11)])


def test_an_alternate_material_is_left_to_the_order_that_has_no_other():
    shop = Shop()
    shop.stock("oak", 1)
    shop.stock("ash", 1)
    woods = [flow("oak", -1, name="wood"), flow("ash", -1, name="wood", priority=2)]
    shop.operation("stool", item="stool", duration=1, flows=woods)
    shop.operation("table", item="table", duration=1, uses={"oak": 1})
    shop.order("first", "stool", due=5, priority=1)
    shop.order("second", "table", due=9, priority=2)
    solved = shop.solve()
    assert (solved.summary.unplanned_orders, solved.moves("ash")) == (0, [(0, -1)])


def test_steps_share_a_scarce_material_so_that_the_lot_ends_soonest():
    """Each step is quick with 2 units or slow with 1, and the 4 units allow one to be quick."""
    shop = Shop(objective="makespan")
    shop.stock("flux", 4)
    steps = []
    for name, slow in (("a", 3), ("b", 9), ("c", 4)):
        quick = shop.operation(f"{name} quick", duration=1, uses={"flux": 2})
        steady = shop.operation(f"{name} slow", duration=slow, uses={"flux": 1})
        steps.append(shop.alternate(name, sub(quick), sub(steady)))
    shop.routing("weld", *steps, item="frame")
    shop.order("O", "frame")
    summary = shop.solve().summary
    assert (summary.unplanned_orders, summary.makespan_hours) == (0, 3 + 1 + 4)


def test_forbidden_changeovers_leave_no_order_out():
    """Each grade may be followed only by the next, and the due dates run the other way."""
    shop = Shop(work_limit=8)
    rules = [rule(str(grade), str(grade + 1), 1) for grade in range(4)]
    shop.resource("mill", setup_matrix=shop.matrix("m", *rules), setup="0")
    for grade in "1234":
        shop.operation(grade, item=grade, duration=1, on="mill", setup=grade)
        shop.order(grade, grade, due=50 - int(grade))
    assert "".join(task.operation for task in shop.solve().tasks()) == "1234"


@pytest.mark.parametrize(("value", "lots"), [(1, 1), (1_000_000, 2)])
def test_holding_cost_is_weighed_against_the_cost_of_a_lot(value, lots):
    """A second lot costs 100. Holding a unit for 73 days costs 1% of its value."""
    shop = Shop(objective="cost", timing="just_in_time")
    shop.item("gear", cost=value)
    shop.operation("hob", item="gear", duration=1, on=shop.resource("hobber", cost=100))
    shop.order("soon", "gear", due=DAY)
    shop.order("later", "gear", due=74 * DAY)
    solved = shop.solve()
    assert len(solved.tasks("hob")) == lots
    assert solved.summary.objective == pytest.approx(100.01 if lots == 1 else 200, abs=0.01)


def two_jobs(**line):
    """By due date the long job goes first, which is right unless something is in its way."""
    shop = Shop()
    shop.resource("line", **line)
    for name, hours, due in (("long", 6, 8), ("short", 2, 9)):
        shop.operation(name, item=name, duration=hours, on="line", setup=name)
        shop.order(name, name, due=due)
    return shop


def test_the_search_sees_downtime():
    """The long job fits only from 4 h, so the short one uses the time before."""
    solved = two_jobs(downtime=[down(2, 4)]).solve()
    assert (solved.spans("short"), solved.spans("long")) == ([(0, 2)], [(4, 10)])


def test_the_search_sees_calendars():
    """Today has 7 h. Whichever is second ends tomorrow, and the long one weighs less."""
    shop = two_jobs(calendar="day")
    shop.shift("day", 0, 7, range(7))
    shop.change("orders", "short", priority=1)
    assert shop.solve().spans("short") == [(0, 2)]


def test_the_search_sees_changeovers():
    shop = two_jobs(setup_matrix="m", setup="short")
    shop.matrix("m", rule("short", "long", 0), rule("long", "short", 5))
    solved = shop.solve()
    assert (solved.spans("short"), solved.summary.lateness_hours) == ([(0, 2)], 0)
