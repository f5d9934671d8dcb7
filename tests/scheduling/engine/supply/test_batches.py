"""Make-to-order items keep their stock and lots apart by batch."""

from dataclasses import replace

from scheduling.engine.replan.promise import promise
from tests.scheduling.engine.builder import Shop, Solved


def sign_shop(*, make_to_order=True):
    shop = Shop()
    shop.item("sign", make_to_order=make_to_order)
    shop.resource("printer")
    shop.operation("print", item="sign", duration=8, on="printer")
    shop.stock("sign", 10, batch="K2")
    return shop


def batches(solved, operation):
    return sorted((each.batch, each.quantity) for each in solved.activities(operation))


def test_stock_serves_only_its_own_batch():
    shop = sign_shop()
    shop.order("O1", "sign", 10, due=10, batch="K1")
    shop.order("O2", "sign", 10, due=20, batch="K2")
    solved = shop.solve()
    assert (solved.delivered("O1"), solved.delivered("O2")) == ([(8, 10)], [(0, 10)])
    assert batches(solved, "print") == [("K1", 10)]


def test_a_blank_batch_is_one_more_batch():
    shop = sign_shop()
    shop.order("O1", "sign", 4)
    assert batches(shop.solve(), "print") == [("", 4)]


def test_batches_of_an_item_made_to_stock_are_one_stock():
    shop = sign_shop(make_to_order=False)
    shop.stock("sign", 5, batch="K3")
    shop.order("O1", "sign", 15, batch="K1")
    solved = shop.solve()
    assert solved.delivered("O1") == [(0, 15)]
    assert not solved.tasks()


def test_a_batch_is_handed_down_through_make_to_order_items_only():
    shop = Shop()
    for name in ("bike", "frame", "tube"):
        shop.item(name, make_to_order=True)
    shop.operation("assemble", item="bike", duration=1, uses={"frame": 1, "wheel": 2})
    shop.operation("weld", item="frame", duration=1)
    shop.operation("lace", item="wheel", duration=1, uses={"tube": 1})
    shop.operation("mould", item="tube", duration=1)
    shop.order("O1", "bike", 1, batch="K1")
    solved = shop.solve()
    made = {each.operation: each.batch for each in solved.plan.activities}
    assert made == {"assemble": "K1", "weld": "K1", "lace": "", "mould": ""}


def test_an_open_order_supplies_its_own_batch():
    shop = sign_shop()
    shop.open_order("MO1", 5, operation="print", start=0, end=8, batch="K1")
    shop.order("O1", "sign", 5, due=30, batch="K3")
    shop.order("O2", "sign", 5, due=40, batch="K1")
    solved = shop.solve()
    assert (solved.delivered("O1"), solved.delivered("O2")) == ([(16, 5)], [(8, 5)])


def test_purchases_of_different_batches_are_not_merged():
    shop = Shop()
    shop.item("motor", make_to_order=True)
    shop.supplier("motor", lead_time=4)
    for name, batch in (("O1", "K1"), ("O2", "K2"), ("O3", "K1")):
        shop.order(name, "motor", 3, batch=batch)
    assert batches(shop.solve(), "Purchase motor from supplier") == [("K1", 6), ("K2", 3)]


def test_safety_stock_is_kept_for_its_batch():
    shop = sign_shop()
    shop.stock("sign", 1, minimum=4, batch="K1")
    assert batches(shop.solve(), "print") == [("K1", 3)]


def test_a_promise_draws_on_its_own_batch():
    shop = sign_shop()
    shop.order("O1", "sign", 4, batch="K2")
    solved = shop.solve()

    def needs_work(quantity, batch):
        return bool(promise(solved.problem, solved.plan, "sign", None, quantity, batch).tasks)

    six = solved.problem.buffers[0].onhand - 4
    assert not needs_work(six, "K2")
    assert needs_work(six + 1, "K2")
    assert needs_work(six, "K1")


def test_the_verifier_rejects_a_shipment_from_another_batch():
    shop = sign_shop()
    shop.order("O1", "sign", 10, batch="K2")
    solved = shop.solve()
    shop.change("orders", "O1", batch="K1")
    assert "moves sign (batch K2) wrongly" in shop.faults(solved)
    relabelled = solved.edited("movements", solved.plan.movements[0], batch="K1")
    assert "The stock of sign (batch K1) falls to -10" in shop.faults(relabelled)


def test_the_verifier_rejects_an_open_order_in_another_batch():
    shop = sign_shop()
    shop.open_order("MO1", 5, operation="print", start=0, end=8, batch="K1")
    solved = shop.solve()
    shop.change("open_orders", 0, batch="K3")
    assert "has the wrong batch, 'K1'" in shop.faults(solved)


def test_the_verifier_rejects_a_batch_on_a_lot_that_is_made_to_stock():
    shop = sign_shop(make_to_order=False)
    shop.order("O1", "sign", 12, batch="K1")
    solved = shop.solve()
    activities = tuple(replace(each, batch="K1") for each in solved.plan.activities)
    forged = Solved(solved.problem, replace(solved.plan, activities=activities))
    assert "has the wrong batch, 'K1'" in shop.faults(forged)
