"""The solver finds the plans worked out on paper, and holds to its warm start and its stop."""

import subprocess
import sys
from dataclasses import replace
from decimal import Decimal

import pytest

from scheduling.engine.errors import InvalidPlanError
from scheduling.engine.lotsizing import solver
from scheduling.engine.lotsizing.problem import Rule, Shift
from scheduling.engine.lotsizing.solver import solve
from tests.scheduling.engine.lotsizing.cases import (
    CLOSED,
    OPEN,
    busy,
    line,
    lots,
    problem,
    product,
    recipe,
)


def best(case):
    plan = solve(case)
    assert plan.status == "optimal"
    assert plan.bound == pytest.approx(float(plan.costs.total))
    return plan


def until_first_gain(case, **options):
    costs = []
    plan = solve(
        case,
        watch=lambda progress: costs.append(progress.objective),
        should_stop=lambda: costs[-1] < costs[0],
        **options,
    )
    return plan, costs


@pytest.mark.parametrize(
    ("changeover", "expected"), [(15, ["A10", "", "A10"]), (25, ["A20", "", ""])]
)
def test_a_changeover_is_traded_against_two_days_of_holding_ten(changeover, expected):
    oven = line("A", [OPEN, CLOSED, OPEN], changeover_cost=changeover)
    assert lots(best(problem([product("A", [10, 0, 10])], oven))) == expected


@pytest.mark.parametrize(("rate", "expected"), [("0.5", ["", "A120"]), ("2", ["A20", "A100"])])
def test_overtime_is_traded_against_stock(rate, expected):
    shift = Shift(limit=150, free=100, rate=Decimal(rate))
    case = problem([product("A", [0, 120])], line("A", [shift] * 2), rule="counting")
    assert lots(best(case)) == expected


@pytest.mark.parametrize(("demand", "cost"), [(2, 200), (3, 240)])
def test_a_day_with_minimum_pay_opens_only_if_it_saves_more(demand, cost):
    sunday = Shift(limit=100, minimum_paid=60, rate=Decimal(4))
    assert best(problem([product("A", [demand])], line("A", [sunday]))).costs.total == cost


def test_demand_that_cannot_be_met_is_a_shortage_of_the_cheaper_product():
    products = [product("A", [70], shortage_cost=5), product("B", [70], shortage_cost=9)]
    plan = best(problem(products, line("AB", [OPEN])))
    assert lots(plan) == ["A30 B70"]
    assert [each.message for each in plan.problems] == ["A is 40 short on 2026-01-05."]


def test_start_tracking_keeps_a_product_on_at_no_quantity():
    oven = line("A", [OPEN] * 3, changeover_cost=15)
    assert lots(best(problem([product("A", [10, 0, 10])], oven))) == ["A10", "A0", "A10"]


def test_carry_over_ends_a_day_with_what_opens_the_next():
    products = [product("A", [40, 0, 100]), product("B", [40, 0, 0])]
    oven = line("AB", [OPEN, CLOSED, OPEN], changeover_minutes=10)
    plan = best(problem(products, oven, rule="carryover"))
    assert (lots(plan), plan.costs.total) == (["B40 A40", "", "A100"], 0)


def test_sequence_goes_round_a_forbidden_changeover_with_a_real_lot():
    matrix = {"AB": (1, 5), "BC": (1, 5), "CB": (1, 50)}
    oven = line("ABC", [OPEN], setup="A", matrix=matrix)
    products = [product("A", [5]), product("B", [0]), product("C", [5])]
    assert lots(best(problem(products, oven, rule="sequence"))) == ["A5 B1 C5"]


def test_lines_share_a_product_and_the_cheaper_one_fills_first():
    cheap = line([recipe("A", cost=Decimal(1))], [OPEN])
    dear = line([recipe("A", cost=Decimal(2), units=2)], [OPEN], "spare")
    plan = best(problem([product("A", [250])], cheap, dear))
    assert (lots(plan), lots(plan, "spare")) == (["A100"], ["A150"])


def test_lots_obey_minimum_and_multiple_and_cover_a_fraction():
    makes = [recipe("A", minimum=25, multiple=10), recipe("B")]
    plan = best(problem([product("A", [4]), product("B", ["2.5"])], line(makes, [OPEN])))
    assert lots(plan) == ["A30 B3"]


def test_a_pattern_repeats_the_products_but_not_the_quantities():
    demand = {"A": [9, *[0] * 6, 20], "B": [9, *[0] * 7]}
    products = [product(name, units) for name, units in demand.items()]
    oven = line("AB", [OPEN, *[CLOSED] * 6, OPEN], changeover_cost=5)
    flexible = best(problem(products, oven, rule="counting"))
    weekly = best(problem(products, oven, rule="counting", pattern=True))
    assert (lots(flexible)[::7], flexible.costs.total) == (["A9 B9", "A20"], 5)
    assert (lots(weekly)[::7], weekly.costs.total) == (["A9 B9", "A20 B0"], 10)


def test_a_line_that_makes_nothing_and_a_product_that_no_line_makes():
    plan = best(problem([product("A", [3], stock=1)], line("", [OPEN]), rule="sequence"))
    assert (plan.line_days, plan.costs.total) == ((), 200)


@pytest.mark.parametrize("rule", Rule)
def test_a_stop_keeps_the_best_plan_so_far(rule):
    plan, costs = until_first_gain(busy(rule=rule, workers=2, time_limit=600))
    assert plan.status == "feasible"
    assert plan.costs.total <= costs[-1] < costs[0] == plan.effort.first_cost


def test_a_flexible_run_starts_from_a_pattern_plan():
    weekly, _ = until_first_gain(busy(weeks=3, pattern=True))
    flexible = solve(busy(weeks=3, time_limit=0), previous=weekly)
    assert flexible.effort.warm_start
    assert (flexible.effort.first_cost, flexible.pattern) == (weekly.costs.total, False)


def test_a_warm_start_that_no_longer_suits_is_passed_over():
    earlier = best(problem([product("A", [0, 0])], line("A", [OPEN] * 2)))
    case = problem([product("A", [5, 5])], line("A", [OPEN] * 2), time_limit=0)
    plan = solve(case, previous=earlier)
    assert (lots(plan), plan.effort.warm_start) == (["A5", "A5"], False)


def test_a_plan_that_fails_verification_is_never_returned(monkeypatch):
    honest = solver.cost_schedule

    def miscounted(case, schedule):
        plan = honest(case, schedule)
        return replace(plan, costs=replace(plan.costs, labour=Decimal(1)))

    monkeypatch.setattr(solver, "cost_schedule", miscounted)
    with pytest.raises(InvalidPlanError, match="labour cost"):
        solve(busy(weeks=1))


def test_importing_the_solver_loads_no_solver_library():
    code = "import sys, scheduling.engine.lotsizing.solver; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"ortools", "numba"} & set(loaded)
