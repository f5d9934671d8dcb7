"""Confirmed, completed and approved orders."""

import pytest

from tests.scheduling.engine.builder import DAY, Shop, down, rule


def workshop(**fields):
    shop = Shop()
    shop.operation("make", item="A", duration=2, on=shop.resource("m"), **fields)
    return shop


def test_a_confirmed_order_keeps_its_dates_and_serves_a_sales_order():
    shop = workshop()
    shop.open_order("MO1", 5, operation="make", start=10, end=17)
    shop.order("O", "A", 5, due=20)
    solved = shop.solve()
    assert (solved.spans(), solved.delivered("O")) == ([(10, 17)], [(17, 5)])


def test_new_work_goes_around_a_confirmed_order():
    shop = workshop()
    shop.open_order("MO1", operation="make", start=-5, end=3)
    shop.order("O", "A", 2, min_shipment=2)
    assert shop.solve().spans() == [(0, 3), (3, 5)]
    assert shop.solve(wip_consume_capacity=False).spans() == [(0, 2), (0, 3)]


@pytest.mark.parametrize("dates", [{"start": 4}, {"end": 6}])
def test_a_confirmed_order_with_one_date_takes_its_operations_duration(dates):
    shop = workshop()
    shop.open_order("MO1", operation="make", **dates)
    assert shop.solve().spans() == [(4, 6)]


def test_confirmed_orders_that_overlap_are_kept_and_reported():
    shop = workshop()
    shop.open_order("MO1", operation="make", start=0, end=2)
    shop.open_order("MO2", operation="make", start=1, end=3)
    solved = shop.solve()
    assert solved.spans() == [(0, 2), (1, 3)]
    assert "MO2" in solved.problems("clash")


def test_a_confirmed_order_in_downtime_is_reported():
    shop = workshop()
    shop.change("resources", "m", downtime=[down(1, 9)])
    shop.open_order("MO1", operation="make", start=0, end=2)
    assert list(shop.solve().problems("clash")) == ["MO1"]


@pytest.mark.parametrize(("start", "changeovers", "clashes"), [(5, 1, []), (1, 0, ["MO1"])])
def test_a_confirmed_order_gets_its_changeover_if_there_is_room(start, changeovers, clashes):
    shop = workshop(setup="new")
    shop.change("resources", "m", setup_matrix=shop.matrix("x", rule("", "", 3)), setup="old")
    shop.open_order("MO1", operation="make", start=start, end=start + 2)
    solved = shop.solve()
    assert (solved.summary.changeovers, list(solved.problems("clash"))) == (changeovers, clashes)


@pytest.mark.parametrize(("detect", "reported"), [(True, ["part"]), (False, [])])
def test_a_confirmed_order_that_lacks_material_is_reported_if_problems_are_detected(
    detect, reported
):
    shop = workshop(uses={"part": 1}, detect_problems=detect)
    shop.open_order("MO1", operation="make", start=0, end=2)
    assert list(shop.solve().problems("shortage")) == reported


def test_a_confirmed_orders_material_is_bought_in_time():
    shop = workshop(uses={"part": 2})
    shop.supplier("part", 3)
    shop.open_order("MO1", 5, completed=1, operation="make", start=10, end=12)
    solved = shop.solve()
    assert (solved.moves("part"), solved.moves("A")) == ([(10, -8), (10, 8)], [(12, 4)])
    assert shop.solve(wip_consume_material=False).moves("part") == []


def test_a_completed_order_moves_its_material_now_and_loads_nothing():
    shop = workshop()
    shop.open_order("MO1", 5, operation="make", status="completed", start=-9, end=4)
    shop.order("O", "A", 6, min_shipment=6)
    assert shop.solve().moves("A") == [(0, 5), (2, 1)]


def test_an_approved_order_keeps_its_quantity_and_may_move():
    shop = workshop(size_minimum=50)
    shop.open_order("MO1", 5, operation="make", status="approved", start=100, end=102)
    shop.order("O", "A", 5, due=2)
    solved = shop.solve()
    assert (solved.task().lot, solved.sizes("make"), solved.spans()) == ("MO1", [5], [(0, 2)])


def test_the_steps_of_a_confirmed_routing_keep_their_own_dates():
    shop = Shop()
    shop.routing("make", shop.operation("a", duration=1), shop.operation("b", duration=1), item="A")
    shop.open_order("MO1", operation="make", start=2, end=9)
    shop.open_order("MO1 a", operation="a", owner="MO1", start=2, end=4)
    shop.open_order("MO1 b", operation="b", owner="MO1", start=6, end=9)
    solved = shop.solve()
    assert (solved.spans(), solved.moves("A")) == ([(2, 4), (6, 9)], [(9, 1)])


@pytest.mark.parametrize(("wait", "delivered"), [(0, 2), (DAY, 10)])
def test_a_late_receipt_is_waited_for_only_within_the_auto_fence(wait, delivered):
    shop = Shop(auto_fence=wait)
    shop.supplier("A", 2)
    shop.open_order("PO1", item="A", supplier="supplier", end=10)
    shop.order("O", "A", due=2)
    assert shop.solve().delivered("O") == [(delivered, 1)]


def test_a_confirmed_transfer_leaves_its_origin_and_arrives():
    shop = Shop()
    shop.stock("A", 5, location="depot")
    shop.open_order("DO1", 5, item="A", origin="depot", location="shop", start=3, end=8)
    solved = shop.solve()
    assert (solved.moves("A", "depot"), solved.moves("A", "shop")) == ([(3, -5)], [(8, 5)])


def test_an_approved_order_with_only_a_start_keeps_to_it_and_to_its_resource():
    shop = Shop()
    shop.operation("make", item="A", duration=2, on=shop.pool("lines", "one", "two"))
    shop.open_order("MO1", operation="make", status="approved", start=10, resource="two")
    shop.order("O", "A", due=0)
    solved = shop.solve()
    assert solved.spans() == solved.spans(resource="two") == [(10, 12)]


def test_an_approved_order_that_fits_nowhere_keeps_its_dates_and_is_reported():
    shop = workshop(uses={"part": 1})
    shop.open_order("MO1", operation="make", status="approved", start=5, end=7)
    solved = shop.solve()
    assert (solved.spans(), list(solved.problems("shortage"))) == ([(5, 7)], ["part"])
    assert "keeps its dates" in solved.problems("warning")["MO1"]


def test_a_confirmed_order_that_no_resource_can_take_is_reported():
    shop = workshop()
    shop.change("resources", "m", maximum=0.5)
    shop.open_order("MO1", operation="make", start=0, end=2)
    assert list(shop.solve().problems("clash")) == ["MO1"]


def test_a_changeover_gives_way_to_other_confirmed_work():
    shop = workshop(setup="new")
    shop.change("resources", "m", setup_matrix=shop.matrix("x", rule("", "", 3)), setup="old")
    shop.open_order("MO1", operation="make", start=6, end=8)
    shop.open_order("MO2", operation=shop.operation("rinse", on="m"), start=0, end=2)
    solved = shop.solve()
    assert (solved.spans(kind="changeover"), solved.problems("clash")) == ([(3, 6)], {})


def test_a_confirmed_order_holds_its_resource_although_its_operation_takes_no_time():
    shop = workshop()
    shop.open_order("MO1", operation=shop.operation("inspect", on="m"), start=0, end=5)
    shop.order("O", "A")
    assert shop.solve().spans("make") == [(5, 7)]
