"""Which needs share a lot in the first plan."""

from itertools import count

import pytest

from scheduling.engine.errors import StoppedError
from scheduling.engine.instance.materials import Stock
from scheduling.engine.instance.plant import Plant
from scheduling.engine.network import Ahead
from scheduling.engine.supply.orders import supply
from scheduling.engine.supply.revision import revised
from tests.scheduling.engine.builder import DAY, WEEK, Shop, flow, rule
from tests.scheduling.engine.supply.first_plan import first_plan


def furnace(orders=6, **terms):
    """Orders of 10, due a day apart from the end of the first week."""
    shop = Shop()
    shop.resource("furnace")
    shop.operation("harden", item="gear", on="furnace", **{"duration": 8, **terms})
    for number in range(orders):
        shop.order(f"O{number}", "gear", 10, due=WEEK + number * DAY)
    return shop


def lattice(levels):
    """Each of two parts on a level needs both parts of the next."""
    shop = Shop()
    for level in range(levels):
        below = {f"{side}{level + 1}": 1 for side in "LR" if level + 1 < levels}
        for side in "LR":
            shop.operation(f"{side}{level}", item=f"{side}{level}", duration=1, uses=below)
    shop.order("O", "L0")
    return shop


@pytest.mark.parametrize(
    ("terms", "sizes"),
    [
        ({}, [60]),
        ({"size_maximum": 25}, [10, 25, 25]),
        ({"size_maximum": 25, "divisible": False}, [20, 20, 20]),
        ({"batch_window": 2 * DAY}, [30, 30]),
        ({"batch_window": 0}, [10] * 6),
        ({"duration": 0, "duration_per": 1}, [10] * 6),
        ({"duration": 5, "duration_per": 1}, [20, 20, 20]),
        ({"duration": 0, "duration_per": 1, "size_minimum": 25}, [30, 30]),
    ],
)
def test_orders_share_a_lot_as_far_as_its_fixed_part_window_and_maximum_go(terms, sizes):
    assert first_plan(furnace(**terms)).sizes("harden") == sizes


def test_a_changeover_is_a_fixed_part():
    shop = furnace(duration=0, duration_per=1, setup="hot")
    shop.change("resources", "furnace", setup_matrix=shop.matrix("M", rule("", "", 7)))
    assert first_plan(shop).sizes("harden") == [30, 30]


def test_fixed_scrap_is_lost_once():
    shop = furnace(2, duration=0, duration_per=1, flows=[flow("steel", -1, fixed=-5)])
    shop.stock("steel", 25)
    assert first_plan(shop).sizes("harden") == [20]


def test_stock_and_receipts_are_netted_first():
    shop = furnace()
    shop.stock("gear", 15)
    shop.open_order("PO", 20, item="gear", end=WEEK + 3 * DAY)
    assert first_plan(shop).sizes("harden") == [25]


def test_orders_with_different_releases_do_not_share():
    shop = furnace(3)
    shop.change("orders", "O2", release=DAY)
    assert first_plan(shop).sizes("harden") == [10, 20]


def test_orders_share_within_their_batch_only():
    shop = furnace(3)
    shop.item("gear", make_to_order=True)
    shop.change("orders", "O1", batch="K")
    assert first_plan(shop).sizes("harden") == [10, 20]


def test_different_products_share_a_lot_of_their_common_part():
    shop = furnace(0)
    for name, gears in (("pump", 2), ("winch", 3)):
        shop.operation(name, item=name, duration_per=1, uses={"gear": gears})
        shop.order(name, name, 10)
    assert first_plan(shop).sizes("harden") == [50]


def test_an_order_gets_a_small_lot_if_only_that_is_on_time():
    shop = furnace(3, duration=10, duration_per=1)
    shop.change("orders", "O0", due=20)
    solved = first_plan(shop)
    assert solved.spans("harden") == [(0, 20), (20, 50)]
    assert solved.summary.late_orders == 0


def test_the_branches_of_twenty_levels_share_one_lot_of_each_part():
    solved = first_plan(lattice(20))
    assert len(solved.tasks()) == 39
    assert solved.sizes("R19") == [2**18]


def test_a_shortage_below_twenty_levels_leaves_the_order_unplanned():
    shop = lattice(20)
    shop.change("operations", "R19", flows=[flow("ore", -1)])
    shop.stock("ore", 2**18 - 1)
    assert "ore is short" in first_plan(shop).problems("unplanned")["O"]


def test_nothing_is_made_ahead_for_an_order_that_cannot_be_supplied():
    shop = furnace(2)
    shop.operation("pump", item="pump", duration=1, uses={"gear": 1, "seal": 1})
    shop.order("no seals", "pump", 7, due=2 * WEEK)
    solved = first_plan(shop)
    assert list(solved.problems("unplanned")) == ["no seals"]
    assert sum(solved.sizes("harden")) == 20


def test_nothing_is_made_ahead_for_an_alternate_that_is_not_taken():
    shop = furnace(1)
    shop.operation("geared", duration=4 * WEEK, uses={"gear": 1})
    shop.operation("belted", duration=1)
    shop.alternate("drive", "geared", "belted", item="drive")
    shop.order("D", "drive", 7, due=2 * WEEK)
    shop.change("operations", "harden", batch_window=10 * WEEK)
    solved = first_plan(shop)
    assert (solved.sizes("harden"), solved.sizes("belted")) == ([10], [7])


def test_nothing_is_made_for_a_branch_that_takes_another_alternate():
    shop = furnace(0)
    shop.operation("geared", duration=8 * WEEK, uses={"gear": 1})
    shop.alternate("drive", "geared", shop.operation("belted", duration=1), item="drive")
    shop.operation("winch", item="winch", duration=1, uses={"gear": 2, "drive": 1})
    shop.order("O", "winch", 5)
    assert first_plan(shop).sizes("harden") == [10]


def test_a_later_order_does_not_take_scarce_material_by_sharing_a_lot():
    shop = furnace(2, uses={"steel": 1})
    shop.stock("steel", 20)
    shop.operation("forge", item="axle", duration=1, uses={"steel": 1})
    shop.order("urgent", "axle", 10, due=WEEK + 1, priority=1)
    assert list(first_plan(shop).problems("unplanned")) == ["O1"]


def test_supply_tells_what_safety_stock_took():
    shop = furnace(1)
    shop.stock("gear", 4, minimum=7)
    assert supply(Plant(shop.problem())).safety == [(Stock("gear", None), 7, 0)]


def test_a_stop_ends_supply_inside_one_large_order():
    shop = furnace(1, size_maximum=1)
    shop.change("orders", "O0", quantity=300)
    polls = count()
    with pytest.raises(StoppedError):
        supply(Plant(shop.problem()), should_stop=lambda: next(polls) >= 100)
    assert next(polls) == 101


def test_a_stop_during_revision_keeps_the_best_so_far():
    shop = furnace(2)
    shop.change("orders", "O1", priority=1)
    plant = Plant(shop.problem())
    first = supply(plant, Ahead(by_due_date=True))
    assert revised(plant, first, lambda: True) is not first
    assert revised(plant, first, lambda: True, should_stop=lambda: True) is first


@pytest.mark.parametrize(("cost", "sizes"), [(1, [60]), (250_000, [30, 30])])
def test_under_the_cost_objective_a_need_shares_while_holding_it_costs_less_than_a_lot(cost, sizes):
    """A lot counts 800. Ten dear gears cost 342 a day to hold."""
    shop = furnace()
    shop.item("gear", cost=cost)
    shop.settings["objective"] = "cost"
    assert first_plan(shop).sizes("harden") == sizes
