"""A valid plan is held against a problem that differs in one rule, and the verifier objects."""

import pytest

from tests.scheduling.engine.builder import (
    Shop,
    after,
    bucket,
    down,
    flow,
    load,
    rule,
    skill,
    sub,
)


def workshop():
    """Two chairs are cut side by side from 3 h to 5 h, glued until 6 h, and 2 h late."""
    shop = Shop()
    shop.shift("day", 4, 16)
    shop.calendar("one", default=1)
    shop.calendar("fifty", default=50)
    shop.calendar("five", default=5)
    shop.resource("saws")
    shop.resource("saw", owner="saws", maximum=2)
    shop.resource("drill")
    shop.supplier("wood", 3)
    shop.operation("test")
    shop.operation("cut", duration=2, on="saws", uses={"wood": 2}, size_maximum=1)
    shop.operation("glue", duration=1, flows=[flow("dowel", -1)])
    shop.routing("make", "cut", "glue", item="chair")
    shop.stock("dowel", 2)
    shop.order("O", "chair", 2, due=4, min_shipment=2)
    return shop


def paint_line():
    """Blue until 1 h, a changeover until 3 h, then red."""
    shop = Shop()
    shop.shift("day", 2, 16)
    shop.resource("fitter")
    shop.resource("welder")
    shop.matrix("m", rule("", "", 2, 5, resource="fitter"))
    shop.resource("line", setup_matrix="m", setup="blue")
    for colour in ("blue", "red"):
        shop.operation(colour, item=colour, duration=1, on="line", setup=colour)
        shop.order(colour, colour)
    return shop


def choices():
    """Eight are split 2 and 6, and the six are made by the first of two choices."""
    shop = Shop()
    for name in ("small", "first", "second"):
        shop.operation(name, duration=2)
    shop.alternate("large", "first", "second")
    shop.split("make", sub("small", 1), sub("large", 3), item="A")
    shop.order("O", "A", 8)
    return shop


def kiln():
    """Two lots take 4 each from the first period."""
    shop = Shop()
    shop.calendar("periods", bucket(10, start=0, end=100))
    shop.resource("kiln", type="buckets", maximum_calendar="periods")
    shop.operation("fire", item="A", duration=1, loads=[load("kiln", quantity=4)], size_maximum=1)
    shop.order("O", "A", 2)
    return shop


def released():
    """A confirmed order from 2 h to 4 h."""
    shop = Shop()
    shop.operation("make", item="A", duration=2, on=shop.resource("m"), uses={"part": 1})
    shop.stock("part", 5)
    shop.open_order("MO1", 5, operation="make", start=2, end=4)
    return shop


def cut(**fields):
    return workshop, "operations", "cut", fields


def saw(**fields):
    return workshop, "resources", "saw", fields


def make(**fields):
    return workshop, "operations", "make", fields


def glue(**fields):
    return workshop, "operations", "glue", fields


def wood(**fields):
    return workshop, "sources", 0, fields


def order(**fields):
    return workshop, "orders", "O", fields


def matrix(*rules):
    return paint_line, "matrices", "m", {"rules": rules}


def shares(name, *rows):
    return choices, "operations", name, {"suboperations": rows}


CASES = [
    (cut(duration=3), "2 h of working time, not 3 h"),
    (cut(type="time_per", duration_per=1), "2 h of working time, not 3 h"),
    (cut(calendar="day"), "1 h of working time, not 2 h"),
    (cut(calendar="day", duration=1), "starts in closed time"),
    (saw(calendar="day"), "1 h of working time, not 2 h"),
    ((workshop, "resources", "saws", {"calendar": "day"}), "1 h of working time, not 2 h"),
    (saw(efficiency=50), "not 4 h"),
    (saw(efficiency_calendar="fifty"), "not 4 h"),
    (cut(fence=4), "within its fence"),
    (make(fence=4), "within its fence"),
    (order(release=4), "before its order's release"),
    (saw(maximum=1), "saw is overloaded"),
    (saw(maximum_calendar="one"), "saw is overloaded"),
    (saw(downtime=[down(4.5, 9)]), "overlaps the downtime of saw"),
    ((workshop, "resources", "saws", {"downtime": [down()]}), "overlaps the downtime of saw"),
    (saw(owner=None), "not what its loads ask for"),
    (cut(loads=[load("saws", skill="fine")]), "not what its loads ask for"),
    (cut(loads=[load("saws", quantity=2)]), "not what its loads ask for"),
    (cut(loads=[load("saws"), load("drill")]), "not what its loads ask for"),
    (cut(loads=[load("saws", effective_end=3)]), "not what its loads ask for"),
    (cut(loads=[load("saws", name="x", priority=0), load("drill", name="x")]), "loads ask for"),
    (make(loads=[load("drill")]), "not what its loads ask for"),
    (glue(size_minimum=3), "below the minimum size"),
    (glue(size_minimum_calendar="five"), "below the minimum size"),
    (glue(size_multiple=3), "no multiple of 3"),
    (glue(size_maximum=1), "above the maximum size"),
    (make(suboperations=[sub("cut", 2), sub("glue", 1)]), "starts step cut too soon"),
    (make(suboperations=[sub("cut"), sub("glue", 2), sub("test", 3)]), "steps that are in force"),
    (make(suboperations=[sub("cut"), sub("glue", 2, effective_end=3)]), "steps that are in force"),
    (make(suboperations=[sub("cut")]), "none of its steps"),
    (glue(dependencies=[after("cut", hard_gap=1)]), "starts step glue too soon"),
    (glue(dependencies=[after("test")]), "before enough of test is done"),
    (make(effective_start=4), "outside its operation's effective dates"),
    (make(effective_end=5), "outside its operation's effective dates"),
    (make(priority=0), "priority 0"),
    (make(item="table"), "moves chair wrongly"),
    (make(flows=[flow("chair", 2)]), "moves chair wrongly"),
    (make(flows=[flow("sawdust")]), "moves sawdust wrongly"),
    (glue(flows=[flow("dowel", -1, fixed=-1)]), "moves dowel wrongly"),
    (glue(flows=[flow("dowel", -1, type="end")]), "moves dowel wrongly"),
    (glue(flows=[flow("dowel", -1, offset=-1)]), "moves dowel wrongly"),
    (glue(flows=[flow("dowel", -1, effective_end=5)]), "moves dowel wrongly"),
    (glue(flows=[flow("dowel", -1, location="store")]), "moves dowel wrongly"),
    (glue(flows=[flow("dowel", -1, type="transfer_batch", transfer_batch=1)]), "dowel wrongly"),
    (glue(flows=[flow("dowel", -1, name="x", priority=0), flow("nail", -1, name="x")]), "wrongly"),
    ((workshop, "buffers", 0, {"onhand": 1}), "stock of dowel falls to -1"),
    (wood(lead_time=4), "not 4 h"),
    (wood(calendar="day"), "0 h of working time"),
    (wood(hard_safety=1), "moves wood wrongly"),
    (wood(fence=1), "within its fence"),
    (wood(size_minimum=9), "below the minimum size"),
    (wood(effective_end=2), "arrives outside"),
    (wood(priority=0), "does not supply it"),
    (wood(item="steel"), "does not supply it"),
    (wood(resource="drill"), "not what its loads ask for"),
    (order(min_shipment=3), "below its minimum shipment"),
    (order(quantity=1, min_shipment=1), "more than was ordered"),
    (order(quantity=3), "is unplanned, and the plan does not say so"),
    (order(max_lateness=1), "maximum lateness"),
    (order(due=9), "reported as late, and is not"),
    (order(due=3), "lateness_hours is 2, and the plan's is 3"),
    (order(operation="test"), "without its delivery operation"),
    (order(item="table"), "The shipment of O moves"),
    (matrix(rule("", "", 3, 5, resource="fitter")), "changeover that has 2 h of working time"),
    (matrix(rule("", "", 2, 9, resource="fitter")), "costs less than its rule"),
    (matrix(rule("", "", 2, 5, resource="welder")), "whom the rule does not ask for"),
    (matrix(rule("red", "blue", 2)), "no rule allows the changeover to red"),
    ((paint_line, "resources", "line", {"setup": "green"}), "lacks its changeover from green"),
    ((paint_line, "resources", "line", {"setup_matrix": None}), "changeover that it does not need"),
    ((paint_line, "resources", "fitter", {"calendar": "day"}), "changeover that has 1 h"),
    ((paint_line, "resources", "fitter", {"maximum": 0}), "fitter is overloaded"),
    ((paint_line, "operations", "red", {"loads": [load("line", setup="pink")]}), "have the setup"),
    (shares("large", sub("first", 0), sub("second")), "priority 0"),
    (shares("large", sub("first", effective_end=1)), "outside its effective dates"),
    (shares("large", sub("first", effective_start=1)), "outside its effective dates"),
    (shares("large", sub("second")), "exactly one of its suboperations"),
    (shares("make", sub("small"), sub("large")), "gives small 2"),
    (shares("make", sub("small", 1), sub("large", 3, effective_end=2)), "shares that are in force"),
    ((kiln, "calendars", "periods", {"buckets": [bucket(7)]}), "kiln gives 8 of 7"),
    ((kiln, "resources", "kiln", {"efficiency": 50}), "not what its loads ask for"),
    ((released, "open_orders", 0, {"start": 1}), "does not keep its dates"),
    ((released, "open_orders", 0, {"completed": 1}), "quantity of 5, not 4"),
    ((released, "open_orders", 0, {"reference": "MO2"}), "MO2 is not in the plan"),
    ((released, "open_orders", 0, {"resource": "other"}), "does not run on other"),
    ((released, "resources", "m", {"maximum": 0}), "m is overloaded"),
    ((released, "buffers", 0, {"onhand": 4}), "stock of part falls to -1"),
]


@pytest.fixture(scope="module")
def plans():
    return {build: build().solve() for build in (workshop, paint_line, choices, kiln, released)}


@pytest.mark.parametrize(("change", "fault"), CASES, ids=[fault for _, fault in CASES])
def test_a_plan_that_breaks_the_rule_is_rejected(plans, change, fault):
    build, table, key, fields = change
    shop = build()
    assert not shop.faults(plans[build])
    shop.change(table, key, **fields)
    assert fault in shop.faults(plans[build])


@pytest.mark.parametrize(
    ("build", "settings", "fault"),
    [
        (workshop, {"hard_due_dates": True}, "late, although due dates are hard"),
        (choices, {"timing": "just_in_time"}, "ships before it is due"),
        (released, {"wip_consume_material": False}, "moves part wrongly"),
    ],
)
def test_a_plan_that_ignores_a_setting_is_rejected(plans, build, settings, fault):
    assert fault in build().faults(plans[build], **settings)


def test_work_in_the_past_is_rejected(plans):
    shop = choices()
    shop.now = plans[choices].task("small").end
    assert "starts before now" in shop.faults(plans[choices])


def test_a_hard_posttime_that_is_not_kept_is_rejected(plans):
    shop = workshop()
    shop.change("operations", "cut", posttime=1)
    assert not shop.faults(plans[workshop])
    shop.change("operations", "make", hard_posttime=True)
    assert "starts step glue too soon" in shop.faults(plans[workshop])


@pytest.mark.parametrize("fields", [{"priority": 0}, {"effective_start": 4}])
def test_a_skill_that_does_not_count_is_rejected(plans, fields):
    shop = workshop()
    shop.change("operations", "cut", loads=[load("saws", skill="fine")])
    shop.change("resources", "saw", skills=[skill("fine")])
    assert not shop.faults(plans[workshop])
    shop.change("resources", "saw", skills=[skill("fine", **fields)])
    assert "not what its loads ask for" in shop.faults(plans[workshop])


@pytest.mark.parametrize(
    ("table", "position", "fields", "fault"),
    [
        ("tasks", 0, {"start": 0.001}, "off the grid"),
        ("tasks", 0, {"resource": "nowhere"}, "unknown activity or resource"),
        ("tasks", 0, {"lot": "other"}, "task of another lot"),
        ("tasks", 0, {"work_hours": 9}, "reports 9 h of work"),
        ("tasks", 0, {}, "needs a task"),
        ("activities", 0, {"end": 99}, "does not span its parts"),
        ("activities", 0, {"parent": 0}, "out of place"),
        ("activities", 0, {"operation": "magic"}, "unknown operation"),
        ("activities", 0, {"status": "confirmed"}, "there is no such order"),
        ("movements", 0, {}, "wrongly"),
        ("deliveries", 0, {"date": 1}, "The shipment of O moves"),
    ],
)
def test_a_plan_that_contradicts_itself_is_rejected(plans, table, position, fields, fault):
    solved = plans[choices]
    record = getattr(solved.plan, table)[position]
    assert fault in choices().faults(solved.edited(table, record, **fields))


def test_a_late_order_that_is_not_reported_is_rejected(plans):
    solved = plans[workshop]
    silent = solved.edited(
        "problems", *(each for each in solved.plan.problems if each.kind == "late")
    )
    assert "is late, and the plan does not say so" in workshop().faults(silent)


def test_a_changeover_that_overlaps_the_lot_before_is_rejected(plans):
    solved = plans[paint_line]
    early = solved.edited("tasks", solved.task(kind="changeover"), start=0, end=2)
    assert "not between it and the lot before" in paint_line().faults(early)
    assert "line is overloaded" in paint_line().faults(early)
