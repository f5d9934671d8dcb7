"""The verifier objects to each way of breaking the rules of cycles."""

import pytest

from tests.scheduling.engine.builder import Shop, changed, down, load


def mill(**cycle):
    """A run is under way on m1 until 3 h. A cycle of two runs takes m2 from 0 h to 16 h."""
    shop = Shop(time_units_per_day=24)
    shop.shift("day", 1, 20)
    shop.pool("crews", "crew", crew=True)
    shop.resource("strangers")
    times = {"setup_time": 2, "load_time": 1, "run_time": 5, "unload_time": 1}
    fields = {"runs_per_cycle": 2, "yield_per_run": 10, "crew": "crews", **times, **cycle}
    shop.cycle("spin", item="yarn", on=shop.resource("m2"), **fields)
    shop.cycle("twist", item="cord", on=shop.resource("m1"), **fields)
    shop.running("twist", "m1", "run", 3, order=shop.order("R", "cord", 10, due=0))
    shop.order("N", "yarn", 20, due=0)
    return shop


@pytest.fixture(scope="module")
def solved():
    solved = mill().solve()
    assert solved.spans("spin", kind="unload") == [(8, 9), (15, 16)]
    return solved


@pytest.mark.parametrize(
    ("cycle", "fault"),
    [
        ({"setup_time": 3}, "setup at 2026-01-05 00:00 that has 2 h of working time, not 3 h"),
        ({"load_time": 2}, "load at 2026-01-05 02:00 that has 1 h of working time, not 2 h"),
        ({"run_time": 4}, "run at 2026-01-05 03:00 that has 5 h of working time, not 4 h"),
        ({"unload_time": 2}, "unload at 2026-01-05 08:00 that has 1 h of working time, not 2 h"),
        ({"runs_per_cycle": 1}, "has 2 runs, of at most 1"),
        ({"yield_per_run": 9}, "does not yield what its runs do"),
        ({"crew": "strangers"}, "is not done by strangers"),
    ],
)
def test_a_cycle_that_departs_from_its_operation_is_rejected(solved, cycle, fault):
    assert fault in mill(**cycle).faults(solved)


@pytest.mark.parametrize(
    ("table", "key", "fields", "fault"),
    [
        ("operations", "spin", {"loads": [load("m1")]}, "may not run on m2"),
        ("operations", "spin", {"loads": [load("m2", load_time=2)]}, "not 2 h"),
        ("resources", "crew", {"calendar": "day"}, "has 1 h of working time, not 2 h"),
        ("resources", "m2", {"downtime": [down(4, 5)]}, "overlaps the downtime of m2"),
        ("resources", "m1", {"downtime": [down()]}, "overlaps the downtime of m1"),
        ("orders", "N", {"release": 1}, "before its order's release"),
        ("running", 0, {"phase_end": 2}, "does not keep its phase end"),
        ("running", 0, {"phase": "load"}, "does not carry on with its phase"),
        ("running", 0, {"runs_left": 2}, "does not keep its remaining runs"),
        ("running", 0, {"speed": 1}, "and its speed"),
        ("running", 0, {"machine": "m2"}, "running on m2 is not in the plan"),
    ],
)
def test_a_cycle_that_ignores_the_plant_is_rejected(solved, table, key, fields, fault):
    shop = mill()
    shop.change(table, key, **fields)
    assert fault in shop.faults(solved)


@pytest.mark.parametrize(
    ("operation", "position", "fields", "fault"),
    [
        ("spin", 2, {"start": 4, "end": 9}, "does not start when its load ends"),
        ("spin", 3, {"start": 7, "end": 8}, "starts before the run ends"),
        ("spin", 4, {"start": 10, "end": 11}, "does not follow its unload at once"),
        ("spin", 1, {"operator": None}, "is not done by crews"),
        ("spin", 1, {"resource": "m1"}, "does not hold one machine throughout"),
        ("spin", 4, {}, "is not a setup and then load, run and unload"),
        ("twist", 1, {"start": 8, "end": 9}, "crew is overloaded"),
    ],
)
def test_a_phase_out_of_place_is_rejected(solved, operation, position, fields, fault):
    assert fault in mill().faults(
        solved.edited("tasks", solved.tasks(operation)[position], **fields)
    )


@pytest.mark.parametrize(
    ("fields", "fault"),
    [
        ({"speed": 1}, "has speed 1, which its operation lacks"),
        ({"required": 21}, "its campaign yields 20 for 21"),
        ({"required": 0}, "its campaign yields 20 for 0"),
        ({"campaign": None}, "is not in a campaign"),
    ],
)
def test_a_cycle_with_the_wrong_speed_or_output_is_rejected(solved, fields, fault):
    assert fault in mill().faults(solved.edited("activities", *solved.activities("spin"), **fields))


def test_two_partial_cycles_are_rejected():
    shop = mill()
    shop.change("orders", "N", quantity=40)
    solved = shop.solve()
    longer = changed(solved.problem.operations[0].cycle, runs_per_cycle=3)
    shop.change("operations", "spin", cycle=longer)
    assert "more than one partial cycle" in shop.faults(solved)


def test_two_cycles_on_one_machine_are_rejected(solved):
    (running,), (new,) = solved.activities("twist"), solved.activities("spin")
    assert "m1 is overloaded" in mill().faults(solved.edited("activities", new, uses=running.uses))


def test_a_running_product_with_another_crew_is_rejected():
    shop = mill()
    shop.change("running", 0, phase="load", crew="crew")
    solved = shop.solve()
    shop.change("running", 0, crew="strangers")
    assert "does not keep its crew" in shop.faults(solved)
