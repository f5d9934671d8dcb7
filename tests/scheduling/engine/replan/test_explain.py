"""The chain behind a late order, and the date that it could have had."""

from scheduling.engine.explain import explain
from tests.scheduling.engine.builder import Shop, at, down, rule


def explained(shop, order):
    solved = shop.solve()
    found = explain(solved.problem, solved.plan, order)
    return found.earliest, {reason.kind: reason.message for reason in found.reasons}


def test_a_busy_machine_and_a_changeover():
    shop = Shop()
    shop.resource("line", setup_matrix=shop.matrix("m", rule("white", "black", 1)), setup="white")
    for colour, hours in (("white", 5), ("black", 2)):
        shop.operation(colour, item=colour, duration=hours, on="line", setup=colour)
        shop.order(f"{colour} order", colour, due=5)
    earliest, reasons = explained(shop, "black order")
    assert earliest == at(3)
    assert reasons["machine"] == "black (lot L2) waits 6 hours while line is busy with white order"
    assert "from white to black: 1 hour" in reasons["changeover"]
    assert reasons["work"] == "black (lot L2) takes 2 hours, until 2026-01-05 08:00"


def test_material_and_closed_time():
    shop = Shop()
    shop.supplier("log", lead_time=18)
    saw = shop.resource("saw", calendar=shop.shift())
    shop.operation("cut", item="plank", duration=10, on=saw, uses={"log": 1})
    shop.order("O", "plank", due=24)
    earliest, reasons = explained(shop, "O")
    assert earliest == at(58)
    assert "needs log, which is there on 2026-01-05 18:00" in reasons["material"]
    assert "waits for working time, until 2026-01-06 08:00" in reasons["calendar"]
    assert "of which 16 hours is closed time" in reasons["work"]


def test_downtime_and_a_release():
    shop = Shop()
    saw = shop.resource("saw", downtime=[down(4, 9)])
    shop.operation("cut", item="plank", duration=2, on=saw)
    shop.order("O", "plank", due=6, release=3)
    earliest, reasons = explained(shop, "O")
    assert earliest == at(11)
    assert "before 2026-01-05 03:00: the order's release" in reasons["release"]
    assert reasons["downtime"] == "saw is down from 2026-01-05 04:00 until 2026-01-05 09:00"


def test_a_crew_that_is_at_another_machine():
    shop = Shop()
    shop.resource("crew", crew=True)
    for name, priority in (("first", 1), ("second", 2)):
        times = {"setup_time": 4, "run_time": 0, "runs_per_cycle": 1}
        shop.cycle(name, item=name, on=shop.resource(f"{name} frame"), crew="crew", **times)
        shop.order(name, name, due=4, priority=priority)
    earliest, reasons = explained(shop, "second")
    assert earliest == at(4)
    assert "waits 4 hours while crew is busy with first" in reasons["crew"]


def test_an_unplanned_order_has_its_reason_and_no_date():
    shop = Shop()
    shop.operation("cut", item="plank", duration=2, on=shop.resource("saw", downtime=[down()]))
    shop.order("O", "plank")
    earliest, reasons = explained(shop, "O")
    assert (earliest, list(reasons)) == (None, ["unplanned"])
    assert "broken down" in reasons["unplanned"]
