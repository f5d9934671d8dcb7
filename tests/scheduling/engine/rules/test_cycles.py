"""Cycles, crews and running products."""

from decimal import Decimal

import pytest

from scheduling.engine.solver import solve
from tests.scheduling.engine.builder import DAY, WEEK, Shop, bucket, down, flow, load, rule

SPIN = {
    "runs_per_cycle": 2,
    "yield_per_run": 10,
    "setup_time": 2,
    "load_time": 1,
    "run_time": 5,
    "unload_time": 1,
    "crew": "crews",
}


def mill(quantity, machines=1, crews=1, shift=None, due=0, **fields):
    """A cycle of two runs of 10 kg takes 2 + 2 x (1 + 5 + 1) = 16 h, if the crew never rests."""
    shop = Shop(time_units_per_day=24)
    calendar = shop.shift("shift", *shift) if shift else None
    shop.pool("crews", *(f"crew {n + 1}" for n in range(crews)), crew=True, calendar=calendar)
    loads = [load(shop.resource(f"m{n + 1}")) for n in range(machines)]
    shop.cycle("spin", **{"item": "yarn", "loads": loads, **SPIN, **fields})
    shop.order("O", "yarn", quantity, due=due)
    return shop


def phases(solved, **fields):
    return [
        (task.kind, *span)
        for task, span in zip(solved.tasks(**fields), solved.spans(**fields), strict=True)
    ]


def runs(solved):
    return sorted(activity.runs for activity in solved.activities("spin"))


def test_a_cycle_is_a_setup_and_then_load_run_and_unload_for_each_run():
    solved = mill(20).solve()
    assert phases(solved) == [
        ("setup", 0, 2),
        *[("load", 2, 3), ("run", 3, 8), ("unload", 8, 9)],
        *[("load", 9, 10), ("run", 10, 15), ("unload", 15, 16)],
    ]
    assert solved.delivered("O") == [(16, 20)]
    assert {task.operator for task in solved.tasks(kind="run")} == {None}


def test_at_most_one_cycle_is_partial():
    assert runs(mill(41).solve()) == [1, 2, 2]


def test_19_runs_of_157_0625_kg_cover_2984_18_kg():
    solved = mill(Decimal("2984.18"), runs_per_cycle=19, yield_per_run=Decimal("157.0625")).solve()
    assert runs(solved) == [19]


def test_the_surplus_goes_to_stock_and_not_to_the_next_order():
    shop = mill(1)
    shop.order("next", "yarn", 1)
    assert sorted(cycle.orders for cycle in shop.solve().activities("spin")) == [("O",), ("next",)]


def test_an_order_runs_on_several_machines_at_once():
    assert mill(40, machines=2, crews=2).solve().summary.makespan_hours == 16


def test_a_cycle_holds_its_machine_throughout():
    assert mill(40, crews=2).solve().summary.makespan_hours == 32


def test_a_crew_does_one_thing_at_a_time():
    """The second machine waits for the first one's setup and load."""
    solved = mill(20, machines=2, runs_per_cycle=1).solve()
    assert solved.spans(kind="unload") == [(8, 9), (11, 12)]


def test_manual_work_pauses_over_any_number_of_nights_and_a_weekend():
    assert mill(10, shift=(8, 16), setup_time=44).solve().spans(kind="setup") == [(8, WEEK + 12)]


def test_a_run_goes_on_through_the_night_and_its_unload_waits_for_the_crew():
    solved = mill(10, shift=(8, 16), run_time=10).solve()
    assert phases(solved)[2:] == [("run", 11, 21), ("unload", DAY + 8, DAY + 9)]


def test_a_load_follows_its_unload_with_no_working_time_between():
    solved = mill(20, shift=(8, 16), run_time=4).solve()
    assert phases(solved)[3:5] == [("unload", 15, 16), ("load", DAY + 8, DAY + 9)]


def test_a_holiday_stops_the_crew_and_not_the_run():
    shop = mill(10, shift=(8, 16), run_time=20)
    holiday = bucket(0, start=DAY, end=2 * DAY, priority=-1)
    shop.change("calendars", "shift", buckets=[bucket(1, start_time=8, end_time=16), holiday])
    assert phases(shop.solve())[2:] == [("run", 11, 31), ("unload", 2 * DAY + 8, 2 * DAY + 9)]


def test_crews_have_their_own_calendars():
    shop = mill(10, crews=2, shift=(6, 14))
    shop.change("resources", "crew 2", calendar=shop.shift("late", 14, 22))
    solved = shop.solve()
    assert phases(solved, operator="crew 1") == [("setup", 6, 8), ("load", 8, 9)]
    assert phases(solved, operator="crew 2") == [("unload", 14, 15)]


def test_a_crews_headcount_divides_load_and_unload_but_not_setup():
    shop = mill(10, load_time=6, unload_time=4)
    shop.change("resources", "crew 1", headcount=4)
    assert shop.solve().spans() == [(0, 2), (2, 4), (4, 9), (9, 10)]


def test_yield_and_manual_times_depend_on_the_machine():
    large = load("m2", yield_per_run=40, setup_time=3, load_time=2, unload_time=2)
    solved = mill(40, machines=2, loads=[load("m1"), large]).solve()
    assert solved.spans(resource="m2") == [(0, 3), (3, 5), (5, 10), (10, 12)]
    assert solved.sizes("spin") == [40]


@pytest.mark.parametrize(("due", "speed", "run"), [(WEEK, 0, (3, 8)), (7, 1, (3, 6))])
def test_speed_leaves_0_only_where_the_objective_gains(due, speed, run):
    solved = mill(10, due=due, speed_step=2, speed_cost=1).solve()
    assert (solved.activities("spin")[0].speed, solved.spans(kind="run")) == (speed, [run])


def test_durations_round_up_to_the_grid():
    shop = mill(10, run_time=4.1, load_time=0.6)
    assert shop.solve().spans() == [(0, 2), (2, 3), (3, 8), (8, 9)]
    assert shop.solve(time_units_per_day=96).spans(kind="run") == [(2.75, 7)]


def test_no_cycle_starts_before_its_orders_release():
    shop = mill(10)
    shop.change("orders", "O", release=5)
    assert shop.solve().spans(kind="setup") == [(5, 7)]


def test_no_cycle_meets_a_maintenance_window_even_while_it_runs_alone():
    shop = mill(10)
    shop.change("resources", "m1", downtime=[down(4, 6)])
    assert shop.solve().spans(kind="setup") == [(6, 8)]


def test_a_broken_machine_takes_no_cycle():
    shop = mill(40, machines=2)
    shop.change("resources", "m1", downtime=[down()])
    assert {task.resource for task in shop.solve().tasks()} == {"m2"}


def test_a_cycle_that_misses_a_hard_due_date_is_refused():
    assert mill(10, due=9).solve(hard_due_dates=True).summary.late_orders == 0
    assert "O" in mill(10, due=8).solve(hard_due_dates=True).problems("conflict")


def test_a_cycle_consumes_at_its_start_by_its_own_yield():
    shop = mill(15, flows=[flow("fibre", -2)])
    shop.supplier("fibre", 4)
    solved = shop.solve()
    assert (solved.moves("fibre"), solved.moves("yarn")) == ([(4, -40), (4, 40)], [(20, 20)])


def test_a_cycles_machine_may_have_a_setup_matrix():
    shop = mill(10, loads=[load("m1", setup="wool")])
    shop.change("resources", "m1", setup_matrix=shop.matrix("x", rule("", "", 3)), setup="silk")
    solved = shop.solve()
    assert (solved.spans(kind="changeover"), solved.spans(kind="setup")) == ([(0, 3)], [(3, 5)])


def test_a_cycle_may_be_a_routing_step():
    shop = mill(40, item=None)
    card, pack = shop.operation("card", duration=1), shop.operation("pack", duration=1)
    shop.routing("make", card, "spin", pack, item="yarn")
    solved = shop.solve()
    assert (solved.spans(kind="setup"), solved.spans("pack")) == ([(1, 3), (17, 19)], [(33, 34)])


@pytest.mark.parametrize(("due", "used"), [(9, "spin"), (8, "buy")])
def test_a_cycle_may_be_an_alternate(due, used):
    shop = mill(10, item=None, due=due)
    shop.alternate("get", "spin", shop.operation("buy", duration=8), item="yarn")
    assert {task.operation for task in shop.solve().tasks()} == {used}


@pytest.mark.parametrize(
    ("phase", "rest"),
    [
        ("setup", [("load", 3, 4), ("run", 4, 9), ("unload", 9, 10)]),
        ("load", [("run", 3, 8), ("unload", 8, 9)]),
        ("run", [("unload", 3, 4)]),
        ("unload", []),
    ],
)
def test_a_running_product_carries_on_from_its_phase(phase, rest):
    shop = mill(10, machines=2, crews=2)
    shop.running("spin", "m2", phase, 2.5, crew="crew 2", order="O")
    solved = shop.solve()
    assert phases(solved, resource="m2") == phases(solved) == [(phase, 0, 3), *rest]
    assert solved.tasks()[0].operator == (None if phase == "run" else "crew 2")


def test_a_running_product_keeps_its_speed_and_its_stated_phase_end():
    shop = mill(20, speed_step=2)
    shop.running("spin", "m1", "run", 3, runs_left=2, speed=-1, order="O")
    assert shop.solve().spans(kind="run") == [(0, 3), (5, 12)]


def test_a_phase_end_in_the_past_means_now_with_a_warning():
    shop = mill(10)
    shop.running("spin", "m1", "run", -WEEK, order="O")
    solved = shop.solve()
    assert phases(solved) == [("run", 0, 0), ("unload", 0, 1)]
    assert solved.problems("warning")


def test_further_cycles_follow_and_the_running_one_is_not_the_partial_one():
    shop = mill(40)
    shop.running("spin", "m1", "run", 3, order="O")
    assert runs(shop.solve()) == [1, 1, 2]


def test_a_running_product_has_its_materials_already():
    shop = mill(10, flows=[flow("fibre", -1)])
    shop.running("spin", "m1", "run", 3, order="O")
    solved = shop.solve()
    assert (solved.moves("fibre"), solved.delivered("O")) == ([], [(4, 10)])


def test_a_running_product_holds_its_machine_from_now():
    shop = mill(10)
    shop.running("spin", "m1", "run", 20, order=shop.order("running", "yarn", 10))
    assert shop.solve().spans(kind="setup") == [(21, 23)]


def test_running_products_that_share_a_crew_or_meet_downtime_are_reported():
    shop = mill(10, machines=3)
    shop.change("resources", "m3", downtime=[down(1, 2)])
    shop.running("spin", "m1", "load", 2, crew="crew 1", order="O")
    shop.running("spin", "m2", "load", 2, crew="crew 1")
    shop.running("spin", "m3", "run", 5)
    solved = shop.solve()
    machines = {task.resource for task in solved.tasks() if task.lot in solved.problems("clash")}
    assert machines >= {"m2", "m3"}


def test_running_products_that_name_no_crew_get_one_each():
    shop = mill(10, machines=2, crews=2)
    shop.running("spin", "m1", "load", 2, order="O")
    shop.running("spin", "m2", "load", 2)
    solved = shop.solve()
    assert {task.operator for task in solved.tasks(kind="load")} == {"crew 1", "crew 2"}
    assert not solved.problems("clash")


def test_a_running_product_keeps_a_crew_that_is_not_its_operations():
    shop = mill(10)
    shop.running("spin", "m1", "setup", 2, crew=shop.resource("fitters"), order="O")
    assert [task.operator for task in shop.solve().tasks()] == ["fitters", "crew 1", None, "crew 1"]


def test_an_approved_order_on_a_cycle_runs_as_a_campaign():
    shop = mill(30)
    shop.open_order("MO1", 30, operation="spin", status="approved", start=0)
    assert [cycle.status for cycle in shop.solve().activities("spin")] == ["approved"] * 2


def test_for_the_makespan_the_first_plan_starts_the_longest_cycle_first():
    shop = mill(10, machines=2)
    shop.cycle("slow", item="cord", on="m2", **{**SPIN, "run_time": 50})
    shop.order("later", "cord", 10)
    first = solve(shop.problem(objective="makespan"), should_stop=lambda: True)
    assert first.summary.makespan_hours == 2 + 1 + 50 + 1


def test_an_order_with_no_machine_is_unplanned_and_the_rest_is_planned():
    shop = mill(20)
    shop.cycle("twist", item="cord", **SPIN)
    shop.order("C", "cord", 10)
    solved = shop.solve()
    assert "twist has no machine to run on" in solved.problems("unplanned")["C"]
    assert (solved.delivered("O"), solved.tasks("twist")) == ([(16, 20)], [])


def test_the_rounding_warning_counts_all_of_a_crews_work():
    """2 + 2 x (0.5 + 1) = 5 h become 2 + 2 x (1 + 1) = 6 h."""
    assert "adds 20%" in mill(20, load_time=0.5).solve().problems("warning")["crew 1"]


def test_the_horizon_stretches_to_a_distant_phase_end():
    shop = mill(10)
    shop.running("spin", "m1", "run", 200 * DAY, order="O")
    assert shop.solve().delivered("O") == [(200 * DAY + 1, 10)]
