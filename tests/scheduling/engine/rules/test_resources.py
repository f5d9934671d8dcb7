"""Capacity, downtime, efficiency, pools, skills and periods."""

from collections import Counter

import pytest

from tests.scheduling.engine.builder import DAY, WEEK, Shop, bucket, down, hours, load, skill


def jobs(shop, count, duration=2, due=4 * WEEK, **fields):
    """Orders for as many different items, so that each has a lot of its own."""
    for number in range(count):
        shop.operation(f"job {number}", item=f"item {number}", duration=duration, **fields)
        shop.order(f"O{number}", f"item {number}", due=due)
    return shop


@pytest.mark.parametrize(
    ("fields", "starts"),
    [({}, [0, 2, 4]), ({"maximum": 2}, [0, 0, 2]), ({"type": "infinite"}, [0, 0, 0])],
)
def test_a_resource_runs_at_most_its_maximum_at_once(fields, starts):
    shop = Shop()
    jobs(shop, 3, on=shop.resource("oven", **fields))
    assert [start for start, _ in shop.solve().spans()] == starts


def test_loads_add_up_by_their_quantity():
    shop = Shop()
    jobs(shop, 3, loads=[load(shop.resource("oven", maximum=1), quantity=0.4)])
    assert shop.solve().spans() == [(0, 2), (0, 2), (2, 4)]


def test_a_load_above_the_maximum_is_unplanned_and_names_the_resource():
    shop = Shop()
    jobs(shop, 1, loads=[load(shop.resource("oven", maximum=2), quantity=3)])
    assert "oven" in shop.solve().problems("unplanned")["O0"]


def test_a_maximum_calendar_replaces_the_maximum():
    shop = Shop()
    sizes = shop.calendar("sizes", bucket(2, start=2), default=1)
    jobs(shop, 3, on=shop.resource("oven", maximum=9, maximum_calendar=sizes))
    assert shop.solve().spans() == [(0, 2), (2, 4), (2, 4)]


def test_paused_work_keeps_its_resource():
    shop = Shop()
    shop.operation("slow", item="A", duration=10, on=shop.resource("oven"), calendar=shop.shift())
    shop.operation("quick", item="B", duration=9, on="oven")
    shop.order("OA", "A", due=DAY + 10)
    shop.order("OB", "B")
    assert shop.solve().spans() == [(8, DAY + 10), (DAY + 10, DAY + 19)]


def test_work_holds_all_its_resources_together():
    shop = Shop()
    shop.resource("press", downtime=[down(0, 3)])
    shop.resource("die", downtime=[down(4, 6)])
    assert jobs(shop, 1, loads=[load("press"), load("die")]).solve().spans() == [(6, 8)]


def test_downtime_grows_to_the_grid_and_is_not_paused_over():
    shop = Shop(time_units_per_day=24)
    jobs(shop, 1, on=shop.resource("saw", downtime=[down(1.5, 2.5)]))
    assert shop.solve().spans() == [(3, 5)]


def test_a_pools_downtime_covers_its_members():
    shop = Shop()
    shop.resource("saws", downtime=[down(0, 5)])
    shop.resource("saw", owner="saws")
    assert jobs(shop, 1, on="saws").solve().spans() == [(5, 7)]


def test_a_breakdown_costs_only_the_orders_that_can_run_nowhere_else():
    shop = Shop()
    shop.pool("lines", "line 1", "line 2")
    shop.change("resources", "line 1", downtime=[down(reason="gearbox")])
    shop.operation("special", item="S", duration=1, on="line 1")
    shop.order("stuck", "S")
    solved = jobs(shop, 1, on="lines").solve()
    assert list(solved.problems("unplanned")) == ["stuck"]
    assert "line 1" in solved.problems("unplanned")["stuck"]
    assert solved.spans(resource="line 2") == [(0, 2)]


def test_efficiency_divides_the_whole_duration():
    shop = Shop()
    shop.operation(
        "job", item="A", duration=2, duration_per=1, on=shop.resource("m", efficiency=120)
    )
    shop.order("O", "A", 250)
    assert shop.solve().spans() == [(0, 210)]


def test_the_lowest_efficiency_counts():
    shop = Shop()
    loads = [load(shop.resource("m", efficiency=200)), load(shop.resource("p", efficiency=50))]
    assert jobs(shop, 1, loads=loads).solve().spans() == [(0, 4)]


def test_an_efficiency_calendar_is_read_at_the_start():
    shop = Shop()
    learning = shop.calendar("learning", bucket(100, start=1), default=50)
    jobs(shop, 2, due=0, on=shop.resource("m", efficiency_calendar=learning), fence=0)
    assert shop.solve().spans() in ([(0, 4), (4, 6)], [(1, 3), (3, 5)])


def test_a_pool_uses_its_members_although_it_has_a_maximum_itself():
    shop = Shop()
    solved = jobs(shop, 2, due=2, on=shop.pool("saws", "saw 1", "saw 2")).solve()
    assert solved.spans() == [(0, 2), (0, 2)]
    assert {task.resource for task in solved.tasks()} == {"saw 1", "saw 2"}


def test_a_load_of_two_takes_one_member_of_that_size_or_else_two_members():
    shop = Shop()
    shop.pool("people", "Ann", "Bo")
    shop.resource("pair", owner="people", maximum=2, downtime=[down(0, 5)])
    jobs(shop, 1, due=0, loads=[load("people", quantity=2)])
    assert shop.solve().spans(resource="pair") == [(5, 7)]
    (activity,) = shop.solve(individual_pool_resources=True).activities("job 0")
    assert {(use.resource, use.quantity) for use in activity.uses} == {("Ann", 1), ("Bo", 1)}


def test_a_skill_counts_while_it_is_in_force_and_never_at_priority_0():
    shop = Shop()
    shop.pool("people", "unskilled")
    shop.resource("barred", owner="people", skills=[skill("weld", priority=0)])
    shop.resource("trainee", owner="people", skills=[skill("weld", effective_start=5)])
    jobs(shop, 1, loads=[load("people", skill="weld")])
    assert shop.solve().spans(resource="trainee") == [(5, 7)]


def test_the_member_with_the_best_ranked_skill_is_preferred():
    shop = Shop()
    shop.resource("people")
    shop.resource("second", owner="people", skills=[skill("weld", priority=2)])
    shop.resource("first", owner="people", skills=[skill("weld", priority=1)])
    assert jobs(shop, 1, loads=[load("people", skill="weld")]).solve().task().resource == "first"


def test_a_machine_and_an_operator_that_share_hours_are_paired():
    shop = Shop()
    early, late = shop.shift("early", 6, 14), shop.shift("late", 14, 22)
    shop.pool("machines", "m1", calendar=early)
    shop.resource("m2", owner="machines", calendar=late)
    shop.pool("people", "Ann", calendar=late)
    solved = jobs(shop, 1, loads=[load("machines"), load("people")]).solve()
    assert solved.spans(resource="m2", operator="Ann") == [(14, 16)]


@pytest.mark.parametrize(("due", "used"), [(4, ["best", "best"]), (2, ["best", "spare"])])
def test_an_order_takes_the_alternate_resource_only_if_it_would_be_late(due, used):
    shop = Shop()
    loads = [load(shop.resource(n), name="m", priority=p) for n, p in (("spare", 2), ("best", 1))]
    solved = jobs(shop, 2, due=due, loads=loads).solve()
    assert sorted(task.resource for task in solved.tasks()) == used
    assert solved.summary.late_orders == 0


def test_mincost_takes_the_cheapest_resource():
    shop = Shop()
    shop.resource("dear", cost=9)
    shop.resource("cheap", cost=2)
    loads = [
        load("dear", name="m", search="MINCOST"),
        load("cheap", name="m", priority=2, search="MINCOST"),
    ]
    solved = jobs(shop, 1, loads=loads).solve()
    assert (solved.task().resource, solved.summary.operating_cost) == ("cheap", 4)


def test_a_load_counts_if_it_is_in_force_at_the_start():
    shop = Shop()
    loads = [
        load(shop.resource("old"), effective_end=5),
        load(shop.resource("new"), effective_start=5),
    ]
    jobs(shop, 2, loads=loads)
    shop.change("orders", "O1", release=5)
    assert [task.resource for task in shop.solve().tasks()] == ["old", "new"]


def test_work_takes_from_the_period_in_which_it_starts():
    shop = Shop()
    weeks = shop.calendar(
        "weeks", *(bucket(10, start=n * WEEK, end=(n + 1) * WEEK) for n in range(3))
    )
    shop.resource("kiln", type="buckets", maximum_calendar=weeks, efficiency=50)
    jobs(shop, 3, loads=[load("kiln", quantity=1.5, fixed=1)])
    assert [start for start, _ in shop.solve().spans()] == [0, 0, WEEK]


def test_a_lot_too_large_for_a_period_is_divided():
    shop = Shop()
    weeks = shop.calendar(
        "weeks", *(bucket(10, start=n * WEEK, end=(n + 1) * WEEK) for n in range(4))
    )
    shop.operation(
        "fire", item="A", on=shop.resource("kiln", type="buckets", maximum_calendar=weeks)
    )
    shop.order("O", "A", 25)
    fired = Counter()
    for task in shop.solve().tasks():
        fired[hours(task.start) // WEEK] += task.quantity
    assert fired == {0: 10, 1: 10, 2: 5}


@pytest.mark.parametrize(("kind", "third"), [("day", DAY), ("week", WEEK), ("month", 27 * DAY)])
def test_a_day_week_or_month_holds_its_open_seconds(kind, third):
    shop = Shop()
    shop.resource("shop", type=f"buckets_{kind}")
    jobs(shop, 3, loads=[load("shop", quantity=third * 3600 / 2)])
    assert [start for start, _ in shop.solve().spans()] == [0, 0, third]


def test_a_load_on_a_routing_is_held_over_all_its_steps():
    shop = Shop()
    steps = shop.operation("a", duration=1), shop.operation("b", duration=2)
    shop.routing("make", *steps, item="A", on=shop.resource("jig"), size_maximum=1)
    shop.order("O", "A", 2)
    assert shop.solve().spans() == [(0, 1), (1, 3), (3, 4), (4, 6)]


def test_max_early_holds_work_back_while_that_makes_nothing_late():
    shop = Shop()
    jobs(shop, 1, due=100, on=shop.resource("saw", max_early=10))
    ((_, end),) = shop.solve().spans()
    assert 90 <= end <= 100


def test_two_loads_may_share_one_member():
    shop = Shop()
    shop.pool("people", "pair", maximum=2)
    assert jobs(shop, 2, loads=[load("people"), load("people")]).solve().spans() == [(0, 2), (2, 4)]


def test_a_resource_with_periods_has_downtime_too():
    shop = Shop()
    jobs(shop, 1, on=shop.resource("shop", type="buckets_day", downtime=[down(0, 5)]))
    assert shop.solve().spans() == [(5, 7)]
