"""Moves by hand, with what follows from each worked out on paper."""

import pytest

from scheduling.engine.editing import MoveError, allowed_resources, move, pin
from scheduling.engine.verify import verify
from tests.scheduling.engine.builder import Shop, Solved, at, down, load, rule


def moved(solved, operation, hour, resource=None):
    activity = solved.activities(operation)[0].id
    plan = move(solved.problem, solved.plan, activity, at(hour), resource)
    assert verify(solved.problem, plan) == []
    assert [a.lot for a in plan.activities] == [a.lot for a in solved.plan.activities]
    return Solved(solved.problem, plan)


def sawmill(**saw):
    """Cut for 2 h, then sand for 3 h."""
    shop = Shop()
    shop.operation("cut", duration=2, on=shop.resource("saw", **saw))
    shop.operation("sand", duration=3, on=shop.resource("sander"))
    shop.routing("make", "cut", "sand", item="plank")
    shop.order("O", "plank", due=6)
    return shop


def paint_line(*rules):
    shop = Shop()
    shop.resource("line", setup_matrix=shop.matrix("m", *rules), setup="white")
    for due, colour in ((2, "white"), (5, "black")):
        shop.operation(colour, item=colour, duration=2, on="line", setup=colour)
        shop.order(colour, colour, due=due)
    return shop


def test_what_depends_on_a_moved_step_follows_it_both_ways():
    later = moved(sawmill().solve(), "cut", 4)
    assert later.spans() == [(4, 6), (6, 9)]
    assert (later.summary.lateness_hours, later.activities("cut")[0].pinned) == (3, True)
    assert moved(later, "cut", 1).spans() == [(1, 3), (3, 6)]


def test_a_moved_task_pauses_with_its_calendar():
    shop = sawmill(calendar="day")
    shop.shift()
    solved = shop.solve()
    assert moved(solved, "cut", 15).spans("cut") == [(15, 33)]
    assert moved(solved, "cut", 20).spans("cut") == [(32, 34)]


def test_a_move_to_another_machine_takes_that_machines_time():
    shop = Shop()
    shop.resource("quick")
    shop.resource("slow", efficiency=50)
    loads = [load("quick", name="saw"), load("slow", name="saw", priority=2)]
    shop.operation("cut", item="plank", duration=2, loads=loads)
    shop.order("O", "plank")
    solved = shop.solve()
    assert allowed_resources(solved.problem, solved.plan, 0) == ["quick", "slow"]
    assert moved(solved, "cut", 1, "slow").spans(resource="slow") == [(1, 5)]
    with pytest.raises(MoveError, match="cut cannot run on drill"):
        moved(solved, "cut", 1, "drill")


def test_other_work_gives_way_and_changeovers_are_worked_out_again():
    solved = paint_line(rule("white", "black", 1), rule("black", "white", 4)).solve()
    assert solved.spans() == [(0, 2), (3, 5)]
    edited = moved(solved, "black", 1)
    assert (edited.spans("black"), edited.spans("white")) == ([(1, 3)], [(7, 9)])
    assert edited.spans(kind="changeover") == [(0, 1), (3, 7)]


def test_a_move_needs_time_for_its_changeover_and_a_rule_for_the_next():
    solved = paint_line(rule("white", "black", 1)).solve()
    with pytest.raises(MoveError, match="forbidden"):
        moved(solved, "black", 1)
    solved = paint_line(rule("", "", 1)).solve()
    with pytest.raises(MoveError, match="no time for its changeover from 'white' to 'black'"):
        moved(solved, "black", 0)


@pytest.mark.parametrize(
    ("operation", "hour", "reason"),
    [
        ("sand", 1, r"waits for lot L1 \(cut\), and could not start before 2026-01-05 02:00"),
        ("cut", -1, "before now"),
        ("cut", 9, "saw is down from 2026-01-05 10:00 until 2026-01-05 12:00"),
        ("make", 3, "has steps"),
    ],
)
def test_an_impossible_move_says_why(operation, hour, reason):
    with pytest.raises(MoveError, match=reason):
        moved(sawmill(downtime=[down(10, 12)]).solve(), operation, hour)


def test_a_pin_stops_a_move_until_it_is_released():
    solved = sawmill().solve()
    sanding = solved.activities("sand")[0].id
    held = Solved(solved.problem, pin(solved.plan, sanding, True))
    with pytest.raises(MoveError, match="Lot L1, which cannot move, waits for"):
        moved(held, "cut", 1)
    released = Solved(solved.problem, pin(held.plan, sanding, False))
    assert moved(released, "cut", 1).spans("sand") == [(3, 6)]


def test_a_purchase_comes_forward_with_the_work_that_needs_it():
    shop = Shop()
    shop.supplier("log", lead_time=3)
    shop.operation("cut", item="plank", duration=2, on=shop.resource("saw"), uses={"log": 1})
    shop.order("O", "plank")
    later = moved(shop.solve(), "cut", 10)
    assert later.spans(kind="purchase") == [(7, 10)]
    assert moved(later, "cut", 4).spans(kind="purchase") == [(1, 4)]
    with pytest.raises(MoveError, match="waits for log"):
        moved(later, "cut", 2)


def test_a_cycle_on_a_machine_with_another_yield_changes_its_runs():
    shop = Shop()
    machines = [
        load(shop.resource(name), yield_per_run=kg, priority=rank)
        for rank, (name, kg) in enumerate((("small", 10), ("large", 20), ("tiny", 1)), 1)
    ]
    shop.cycle("spin", item="yarn", runs_per_cycle=4, run_time=5, loads=machines)
    shop.order("O", "yarn", 40)
    solved = shop.solve()
    assert moved(solved, "spin", 0, "large").spans(kind="run") == [(0, 5), (5, 10)]
    with pytest.raises(MoveError, match="yields 1 a run, not 10"):
        moved(solved, "spin", 0, "tiny")


def test_a_move_may_not_miss_a_hard_due_date():
    with pytest.raises(MoveError, match="Due dates are hard; O is 3 hours late"):
        moved(sawmill().solve(hard_due_dates=True), "cut", 4)


@pytest.mark.parametrize("shares", [(0.5, 0.5), (0.7, 0.3), (0.25, 0.25, 0.5)])
@pytest.mark.parametrize("on", ["oven", "bench"])
def test_lots_that_share_a_resource_still_share_it_after_a_move(shares, on):
    shop = Shop()
    shop.resource("oven")
    shop.resource("bench")
    for number, share in enumerate(shares):
        name = f"bake {number}"
        shop.operation(name, item=name, duration=4, loads=[load("oven", quantity=share)])
        shop.order(name, name, due=4)
    shop.operation("other", item="other", duration=1, on=on)
    shop.order("other", "other")
    assert moved(shop.solve(), "other", 10).spans() == [*[(0, 4)] * len(shares), (10, 11)]
