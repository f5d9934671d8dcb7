"""Materials, stock, purchases and transfers."""

from decimal import Decimal

import pytest

from tests.scheduling.engine.builder import DAY, WEEK, Shop, bucket, flow, hours


def making(*flows, quantity=1, duration=2, due=4 * WEEK, **fields):
    shop = Shop()
    shop.operation("make", item="C", duration=duration, flows=flows, **fields)
    shop.order("O", "C", quantity, due=due, location=fields.get("location"))
    return shop


def plenty(shop, *items, **fields):
    for item in items:
        shop.stock(item, infinite=True, **fields)
    return shop


def test_two_a_and_one_b_make_three_c():
    solved = plenty(making(flow("A", -2), flow("B", -1), flow("C", 3), quantity=12), *"AB").solve()
    assert [solved.moves(item) for item in "ABC"] == [[(0, -8)], [(0, -4)], [(2, 12)]]


def test_an_operation_makes_one_of_its_item_without_listing_it():
    solved = plenty(making(flow("A", -2), flow("B", -1), quantity=12), *"AB").solve()
    assert [solved.moves(item) for item in "ABC"] == [[(0, -24)], [(0, -12)], [(2, 12)]]


def test_a_lot_is_rounded_up_to_six_decimals():
    assert making(flow("C", 0.7), quantity=100).solve().sizes("make") == [Decimal("142.857143")]


def test_a_material_may_be_consumed_at_the_end_and_produced_at_the_start():
    shop = making(flow("label", -1, type="end"), flow("offcut", 1, type="start"))
    shop.supplier("label", 5)
    solved = shop.solve()
    assert (solved.spans("make"), solved.moves("offcut")) == ([(3, 5)], [(3, 1)])


def test_a_fixed_quantity_moves_once_a_lot():
    shop = plenty(making(flow("A", -1, fixed=-3), quantity=10, size_maximum=5), "A")
    assert shop.solve().moves("A") == [(0, -8), (0, -8)]


def test_fixed_scrap_enlarges_the_lot():
    assert making(flow("C", 1, fixed=-2, type="end"), quantity=10).solve().sizes("make") == [12]


def test_a_fixed_yield_takes_as_many_lots_as_needed():
    assert len(making(flow("C", 0, fixed=3), quantity=7).solve().tasks()) == 3


def test_a_co_product_serves_another_order():
    shop = making(flow("whey", 2), quantity=5)
    shop.order("whey", "whey", 10, due=5 * WEEK)
    solved = shop.solve()
    assert (solved.sizes("make"), solved.delivered("whey")) == ([5], [(2, 10)])


def test_an_offset_after_the_end_is_a_day_of_cooling():
    assert making(flow("C", 1, offset=DAY)).solve().delivered("O") == [(DAY + 2, 1)]


def test_an_offset_before_the_start_is_a_day_of_picking():
    shop = making(flow("A", -1, offset=-DAY))
    shop.supplier("A", 5)
    solved = shop.solve()
    assert (solved.spans("make"), solved.moves("A")) == ([(DAY + 5, DAY + 7)], [(5, -1), (5, 1)])


def test_a_movement_is_never_dated_before_now():
    shop = making(flow("A", -1, offset=-DAY))
    shop.stock("A", 1)
    assert shop.solve().moves("A") == [(0, -1)]


def test_an_offset_counts_the_locations_working_time():
    shop = making(flow("C", 1, offset=10), location="hall")
    shop.location("hall", calendar=shop.shift())
    assert shop.solve().delivered("O") == [(DAY + 12, 1)]


@pytest.mark.parametrize(("release", "used"), [(9, "old"), (10, "new")])
def test_a_material_ends_at_the_exact_date_on_which_the_next_starts(release, used):
    shop = making(flow("old", -1, effective_end=10), flow("new", -1, effective_start=10), due=0)
    shop.change("orders", "O", release=release)
    solved = plenty(shop, "old", "new").solve()
    assert [each.item for each in solved.plan.movements if each.item != "C"] == [used]


def test_a_material_may_come_from_another_location():
    shop = making(flow("A", -1, location="store"), location="hall")
    shop.stock("A", 1, location="store")
    assert shop.solve().moves("A", "store") == [(0, -1)]


def test_transfer_batches_let_two_operations_overlap():
    shop = Shop()
    batches = {"type": "transfer_batch", "transfer_batch": 4}
    shop.operation("cut", item="part", duration_per=1, flows=[flow("part", 1, **batches)])
    shop.operation("sew", item="C", duration_per=1, flows=[flow("part", -1, **batches)])
    shop.order("O", "C", 10)
    solved = shop.solve()
    assert solved.spans() == [(0, 10), (4, 14)]
    assert solved.moves("part") == [(4, -4), (4, 4), (8, -4), (8, 4), (10, 2), (12, -2)]


def test_a_lot_moves_in_at_most_50_batches():
    shop = making(flow("C", 1, type="transfer_batch", transfer_batch=1), quantity=1000, duration=50)
    assert shop.solve().moves("C") == [(hour, 20) for hour in range(1, 51)]


def test_without_a_batch_size_a_transfer_batch_moves_at_the_start_or_the_end():
    shop = making(flow("A", -1, type="transfer_batch"), flow("C", 1, type="transfer_batch"))
    solved = plenty(shop, "A").solve()
    assert (solved.moves("A"), solved.moves("C")) == ([(0, -1)], [(2, 1)])


@pytest.mark.parametrize(
    ("search", "due", "used"),
    [("PRIORITY", WEEK, "A"), ("PRIORITY", 5, "B"), ("MINCOST", WEEK, "B")],
)
def test_one_of_the_materials_that_share_a_name_is_taken(search, due, used):
    flows = [flow(item, -1, name="g", priority=n, search=search) for n, item in enumerate("ZAB")]
    shop = plenty(making(*flows, due=due), "Z")
    shop.supplier("A", 10, cost=5)
    shop.supplier("B", 1, cost=2)
    assert {each.item for each in shop.solve().plan.movements} == {used, "C"}


def test_stock_is_netted_at_each_level():
    shop = making(flow("B", -2), quantity=10)
    shop.operation("part", item="B", duration=1, uses={"A": 3})
    shop.supplier("A", 4)
    for item, onhand in (("C", 4), ("B", 2), ("A", 5)):
        shop.stock(item, onhand)
    shop.change("orders", "O", min_shipment=10)
    solved = shop.solve()
    assert [task.quantity for task in solved.tasks()] == [25, 10, 6]
    assert solved.delivered("O") == [(7, 10)]


def test_a_negative_opening_stock_is_made_up_first():
    shop = making(quantity=3)
    shop.stock("C", -2)
    assert sum(shop.solve().sizes("make")) == 5


def test_an_item_with_no_source_is_named_as_the_reason():
    assert "unobtainium" in making(flow("unobtainium", -1)).solve().problems("unplanned")["O"]


def test_lots_are_pegged_to_lots_and_to_orders():
    shop = making(flow("B", -2), quantity=3)
    shop.operation("part", item="B", duration=1)
    solved = shop.solve()
    part, make = solved.task("part"), solved.task("make")
    pegs = {(peg.item, peg.quantity, peg.producer, peg.consumer) for peg in solved.plan.pegs}
    assert pegs == {("B", 6, part.lot, make.lot), ("C", 3, make.lot, None)}
    assert part.orders == make.orders == ("O",)


def buying(quantity=1, due=0, **terms):
    shop = Shop()
    shop.supplier("A", **terms)
    shop.order("O", "A", quantity, due=due)
    return shop


def test_a_purchase_counts_its_suppliers_working_time():
    shop = buying(lead_time=10, calendar="day")
    shop.shift()
    assert shop.solve().spans(kind="purchase") == [(8, DAY + 10)]


def test_a_purchase_keeps_its_sizes_and_its_fence():
    solved = buying(25, lead_time=2, fence=3, size_multiple=10, size_maximum=20).solve()
    assert sorted(task.quantity for task in solved.tasks()) == [10, 20]
    assert solved.spans() == [(3, 5), (3, 5)]


def test_a_suppliers_dates_bound_the_receipt():
    assert buying(lead_time=4, effective_start=10).solve().spans() == [(6, 10)]
    assert "O" in buying(lead_time=4, effective_end=3).solve().problems("unplanned")


def test_the_hard_safety_lead_time_delays_the_stock():
    assert buying(lead_time=4, hard_safety=3).solve().delivered("O") == [(7, 1)]


@pytest.mark.parametrize(("soft", "span"), [(0, (46, 50)), (6, (40, 44))])
def test_a_purchase_arrives_when_it_is_needed_less_its_soft_safety(soft, span):
    shop = making(flow("A", -1), fence=50)
    shop.supplier("A", 4, soft_safety=soft)
    assert shop.solve().spans(kind="purchase") == [span]


@pytest.mark.parametrize(("window", "sizes"), [(WEEK, [3]), (0, [1, 2])])
def test_purchases_within_the_batching_window_are_merged(window, sizes):
    shop = buying(due=DAY, batch_window=window)
    shop.order("later", "A", 2, due=3 * DAY)
    assert [task.quantity for task in shop.solve(timing="just_in_time").tasks()] == sizes


def test_a_suppliers_capacity_spreads_a_purchase_over_weeks():
    shop = buying(25, lead_time=1, resource="quota", resource_quantity=2)
    weeks = shop.calendar(
        "weeks", *(bucket(20, start=n * WEEK, end=(n + 1) * WEEK) for n in range(5))
    )
    shop.resource("quota", type="buckets", maximum_calendar=weeks)
    bought = [(hours(task.start) // WEEK, task.quantity) for task in shop.solve().tasks()]
    assert bought == [(0, 10), (1, 10), (2, 5)]


def test_a_transfer_on_a_parent_item_takes_its_stock_at_the_start():
    shop = Shop()
    shop.item("A", owner=shop.item("all"))
    shop.location("shop", calendar=shop.shift())
    shop.lane("all", "depot", "shop", 10)
    shop.stock("A", 5, location="depot")
    shop.order("O", "A", 5, location="shop", due=0)
    solved = shop.solve()
    assert (solved.moves("A", "depot"), solved.delivered("O")) == ([(8, -5)], [(DAY + 10, 5)])


@pytest.mark.parametrize(("maximum", "made"), [(None, 8), (20, 18)])
def test_safety_stock_is_replenished_up_to_the_maximum(maximum, made):
    shop = making(quantity=3)
    shop.stock("C", 5, minimum=10, maximum=maximum)
    solved = shop.solve()
    assert (solved.delivered("O"), sum(solved.sizes("make"))) == ([(0, 3)], made)


def test_a_safety_stock_calendar_replaces_the_minimum():
    shop = Shop()
    shop.operation("make", item="C", duration=2)
    shop.stock("C", minimum=99, minimum_calendar=shop.calendar("least", bucket(6, start=WEEK)))
    assert shop.solve().sizes("make") == [6]


def test_safety_stock_never_makes_an_order_late():
    shop = making(on="m", due=2)
    shop.operation("spare", item="S", duration=5, on=shop.resource("m"))
    shop.stock("S", minimum=1)
    assert shop.solve().spans() == [(0, 2), (2, 7)]


def test_safety_stock_that_cannot_be_had_is_reported():
    shop = Shop()
    shop.stock("S", minimum=1)
    assert list(shop.solve().problems("safety_stock")) == ["S"]


def test_two_alternate_materials_together_cover_what_neither_does_alone():
    shop = making(flow("A", -1, name="g"), flow("B", -1, name="g", priority=2), quantity=10)
    shop.change("orders", "O", min_shipment=10)
    shop.stock("A", 6)
    shop.stock("B", 6)
    solved = shop.solve()
    assert (solved.moves("A"), solved.moves("B")) == ([(0, -6)], [(0, -4)])


def test_what_stock_allows_is_made_and_shipped_ahead_of_the_late_rest():
    shop = making(flow("A", -1), quantity=10, due=5)
    shop.stock("A", 3)
    shop.supplier("A", 20)
    assert shop.solve().delivered("O") == [(2, 3), (22, 7)]


@pytest.mark.parametrize(("at_depot", "sizes"), [(3, [3]), (1, [1, 2])])
def test_transfers_are_merged_if_the_goods_are_there_when_the_first_leaves(at_depot, sizes):
    shop = Shop()
    shop.lane("A", "depot", "shop", 2)
    shop.stock("A", at_depot, location="depot")
    shop.supplier("A", 30, location="depot")
    shop.order("first", "A", 1, due=DAY, location="shop")
    shop.order("second", "A", 2, due=2 * DAY, location="shop")
    assert [task.quantity for task in shop.solve().tasks(kind="transfer")] == sizes


def test_an_operation_with_no_location_works_where_its_item_is_needed():
    shop = making(flow("A", -1))
    shop.location("hall", calendar=shop.shift())
    shop.stock("A", 1, location="hall")
    shop.change("orders", "O", location="hall")
    assert shop.solve().moves("C", "hall") == [(10, 1)]


def test_just_in_time_safety_stock_comes_when_the_stock_is_drawn():
    shop = making(quantity=3, due=50)
    shop.stock("C", 10, minimum=10)
    assert shop.solve(timing="just_in_time").spans() == [(48, 50)]


def test_goods_never_go_round_between_two_sites_that_ship_to_each_other():
    shop = Shop()
    shop.supplier("A", 5, location="east", size_maximum=5, priority=2)
    shop.lane("A", "east", "west", 1)
    shop.lane("A", "west", "east", 1)
    shop.order("O", "A", 10, location="east")
    assert [(task.kind, task.quantity) for task in shop.solve().tasks()] == [("purchase", 5)] * 2


def test_a_pallet_that_comes_back_is_used_again_and_is_no_loop():
    shop = making(flow("pallet", -1), flow("pallet", 1), quantity=3, size_maximum=1)
    assert "O" in shop.solve().problems("unplanned")
    shop.stock("pallet", 1)
    assert shop.solve().spans() == [(0, 2), (2, 4), (4, 6)]


def test_a_buffers_own_operation_is_no_source_of_its_item_elsewhere():
    shop = Shop()
    shop.operation("fetch", flows=[flow("A", -1, location="yard"), flow("A", 1)])
    shop.stock("A", producing="fetch")
    shop.stock("A", 3, location="yard")
    shop.location("yard")
    shop.location("quay")
    shop.order("O", "A", 5)
    assert "A at yard is short" in shop.solve().problems("unplanned")["O"]
