from scheduling.reports.lots import activity_details
from scheduling.reports.pegging import pegs
from scheduling.reports.stock import projection, proposals, safety_stock, stock_lines
from scheduling.reports.structure import find_operations, supply_path
from tests.scheduling.engine.builder import Shop, bucket, hours
from tests.scheduling.reports.shops import indexed, joinery

LOGS = ("log", None)


def test_projected_stock_takes_a_receipt_before_the_use_at_the_same_moment():
    index = indexed(joinery())
    assert [(hours(c.date), c.quantity, c.onhand) for c in projection(index, LOGS)] == [
        (5, 2, 4),
        (5, -4, 0),
    ]
    line = stock_lines(index)[LOGS]
    assert (line.onhand, line.received, line.used, line.lowest, line.final) == (2, 2, 4, 0, 0)


def test_projected_stock_adds_up_an_items_batches():
    shop = joinery()
    shop.item("sign", make_to_order=True)
    shop.stock("sign", 5, batch="A")
    shop.stock("sign", 2, batch="B")
    assert stock_lines(indexed(shop))["sign", None].onhand == 7


def test_safety_stock_follows_its_calendar():
    shop = joinery()
    shop.stock("glue", 9, minimum_calendar=shop.calendar("least", bucket(7, start=4), default=2))
    steps = safety_stock(indexed(shop), ("glue", None))
    assert [(hours(moment), value) for moment, value in steps] == [(0, 2), (4, 7)]


def test_only_what_is_not_ordered_yet_is_proposed():
    shop = joinery()
    shop.open_order("PO1", 1, item="log", supplier="Forest", end=1)
    (found,) = proposals(indexed(shop))
    assert (found.item, found.source, found.quantity, found.cost) == ("log", "Forest", 1, 3)
    assert (hours(found.start), hours(found.end), found.orders) == (0, 5, ("T1",))


def test_an_order_is_pegged_down_to_stock_and_purchases():
    lines = pegs(indexed(joinery())).of_order("T1")
    assert [(each.depth, each.item, each.quantity, each.lot is None) for each in lines] == [
        (0, "table", 2, False),
        (1, "plank", 8, False),
        (2, "log", 2, True),
        (2, "log", 2, False),
    ]


def test_a_lots_chain_reaches_both_ways_and_no_further():
    shop = joinery()
    shop.operation("sand", item="stool", duration=1, on="bench")
    shop.order("S1", "stool")
    index = indexed(shop)
    cut = next(each for each in index.plan.activities if each.operation == "cut")
    details = activity_details(index, cut, ["saw"])
    assert {index.lots[lot][0].item for lot in details.chain} == {"log", "plank", "table"}
    assert [each.operation for each in details.goes_into] == ["join"]
    assert sum(each.quantity for each in details.made_from) == 4


def test_the_supply_path_has_each_way_with_its_level():
    steps = supply_path(indexed(joinery()), "T1")
    assert [(step.depth, step.type, step.name, step.level) for step in steps] == [
        (0, "item", "table", None),
        (1, "fixed_time", "join", 0),
        (2, "item", "plank", None),
        (3, "fixed_time", "cut", 1),
        (4, "item", "log", None),
        (5, "purchase", "Forest", None),
    ]


def test_transfers_in_both_directions_do_not_make_the_path_endless():
    shop = Shop()
    here, there = shop.location("here"), shop.location("there")
    shop.lane("box", here, there)
    shop.lane("box", there, here)
    shop.stock("box", 1, location=here)
    shop.order("B1", "box", location=here)
    steps = supply_path(indexed(shop), "B1")
    assert [step.location for step in steps if step.type == "item"] == [here, there, here]


def test_hidden_operations_are_left_out_of_the_structure_unless_asked_for():
    shop = joinery()
    shop.change("operations", "cut", hidden=True)
    index = indexed(shop)
    assert [line.name for line in find_operations(index)] == ["join"]
    assert [line.name for line in find_operations(index, hidden=True)] == ["join", "cut"]
    assert "cut" not in [step.name for step in supply_path(index, "T1")]
    assert "cut" in [step.name for step in supply_path(index, "T1", hidden=True)]
