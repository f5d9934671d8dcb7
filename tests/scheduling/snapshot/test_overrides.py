from datetime import time
from decimal import Decimal

import pytest

from masterdata.parameters import resolve
from scheduling.engine.errors import InputError
from scheduling.engine.instance.availability import Availability
from scheduling.snapshot.overrides import (
    ExtraCrew,
    Outage,
    RushOrder,
    ShiftChange,
    WhatIf,
    apply_parameters,
)
from tests.scheduling.engine.builder import DAY, HOUR, WEEK, Shop, at, bucket, hours, load


@pytest.fixture
def mill():
    """Two crews on weekdays from 8 to 16, and two orders of one cycle: 4 h setup, 10 h run."""
    shop = Shop(objective="makespan")
    shop.pool("crews", "Group 1", "Group 2", crew=True, calendar=shop.shift("day"))
    machines = [load(shop.resource(name)) for name in ("M1", "M2")]
    shop.item("yarn")
    shop.cycle(
        "spin",
        item="yarn",
        runs_per_cycle=1,
        run_time=10,
        setup_time=4,
        crew="crews",
        loads=machines,
    )
    shop.order("N1", "yarn")
    shop.order("N2", "yarn", priority=3)
    return shop


def with_parameters(shop, **texts):
    return apply_parameters(shop.problem(), resolve(texts))


def open_hours(problem, resource, days=1):
    spans = Availability(problem, at(days * DAY)).open_spans(resource)
    return [(hours(start), hours(end)) for start, end in spans if hours(start) < days * DAY]


def crews(problem):
    return [resource.name for resource in problem.resources if resource.owner]


def test_with_no_override_the_problem_is_untouched(mill):
    assert with_parameters(mill) == mill.problem()


def test_more_groups_are_copies_with_the_next_numbers(mill):
    problem = with_parameters(mill, operator_groups="4", operators_per_group="3")
    assert crews(problem) == ["Group 1", "Group 2", "Group 3", "Group 4"]
    assert open_hours(problem, "Group 4") == [(8, 16)]
    assert {r.headcount for r in problem.resources if r.owner} == {3}


def test_a_running_product_outlives_its_group(mill):
    mill.running("spin", "M1", "run", 3, crew="Group 2")
    problem = with_parameters(mill, operator_groups="1")
    assert (crews(problem), problem.running[0].crew) == (["Group 1"], None)


def test_one_group_does_the_setups_one_after_the_other(mill):
    from scheduling.engine.solver import solve

    plan = solve(with_parameters(mill, operator_groups="1"))
    assert sorted(hours(task.start) for task in plan.tasks if task.kind == "setup") == [8, 12]


@pytest.mark.parametrize(
    ("texts", "days", "expected"),
    [
        ({"shift_end": "18:00"}, 1, [(8, 18)]),
        ({"shift_start": "06:00", "shift_end": "24:00"}, 1, [(6, 24)]),
        ({"working_days": "tue,sun"}, 7, [(DAY + 8, DAY + 16), (WEEK - 16, WEEK - 8)]),
        ({"shift_start": "22:00", "shift_end": "06:00", "working_days": "mon"}, 7, [(22, 30)]),
    ],
)
def test_the_crews_shift(mill, texts, days, expected):
    assert open_hours(with_parameters(mill, **texts), "Group 1", days) == expected


def test_a_shift_that_ends_before_it_starts_is_refused(mill):
    with pytest.raises(InputError, match="'day' would never be open"):
        with_parameters(mill, shift_start="17:00")


def test_a_crew_with_no_calendar_gets_one(mill):
    mill.change("resources", "Group 1", calendar=None)
    problem = with_parameters(mill, shift_start="9", shift_end="11")
    assert open_hours(problem, "Group 1") == [(9, 11)]


def test_setup_hours_replace_a_machines_own_setup_time(mill):
    mill.change("operations", "spin", loads=[load("M1", setup_time=9)])
    (spin,) = with_parameters(mill, setup_hours="2", speed_step_hours="1").operations
    assert (spin.cycle.setup_time, spin.cycle.speed_step) == (2 * HOUR, HOUR)
    assert spin.loads[0].setup_time is None


def test_an_override_that_cannot_apply_says_so(mill):
    assert "such as 'spin'" in with_parameters(mill, speed_step_hours="10").warnings[0]
    assert "no crews" in with_parameters(Shop(), operator_groups="3").warnings[0]


def test_a_longer_day_keeps_its_lunch_break_and_its_holidays():
    shop = Shop()
    morning, afternoon = bucket(1, start_time=8, end_time=12), bucket(1, start_time=13, end_time=17)
    holiday = bucket(0, start=DAY, end=2 * DAY, priority=-1)
    shop.resource("saw", calendar=shop.calendar("day", morning, afternoon, holiday))
    problem = ShiftChange(calendar="day", start=time(7), end=time(20)).apply(shop.problem())
    assert open_hours(problem, "saw", days=2) == [(7, 12), (13, 20)]


def test_a_copy_of_a_lone_crew_shares_its_work():
    shop = Shop()
    shop.operation("pack", on=shop.resource("packer", crew=True))
    problem = ExtraCrew(like="packer").apply(shop.problem())
    assert crews(problem) == ["packer", "packer 2"]
    assert problem.operations[0].loads[0].resource == "packer (pool)"


def test_a_rush_order_goes_first_and_an_outage_is_downtime(mill):
    what_if = WhatIf(
        downtime=(Outage(resource="M1", start=at(2), end=at(5)),),
        orders=(RushOrder(item="yarn", quantity=Decimal(5), due=at(30)),),
    )
    problem = WhatIf.from_json(what_if.to_json()).apply(mill.problem())
    rush = problem.orders[-1]
    assert (rush.name, rush.quantity, rush.due, rush.priority) == ("Rush 1", 5, at(30), 2)
    assert Availability(problem, at(DAY)).downtime("M1") == [(at(2), at(5))]


def test_an_unknown_name_is_refused_with_the_nearest(mill):
    with pytest.raises(InputError, match=r"no resource 'Grup 2'\. Did you mean 'Group 2'"):
        ExtraCrew(like="Grup 2").apply(mill.problem())
