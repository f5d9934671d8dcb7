"""Given lots, the changeovers, minutes and costs are those worked out on paper."""

from decimal import Decimal

import pytest

from scheduling.engine.errors import InputError
from scheduling.engine.lotsizing.costing import BrokenScheduleError, cost_schedule, findings
from scheduling.engine.lotsizing.plan import Costs
from scheduling.engine.lotsizing.problem import Shift
from scheduling.engine.lotsizing.verify import verify
from tests.scheduling.engine.lotsizing.cases import (
    CLOSED,
    OPEN,
    days,
    line,
    problem,
    product,
    recipe,
)


def costed(case, *texts):
    plan = cost_schedule(case, {"oven": days(*texts)})
    assert verify(case, plan) == []
    return plan


@pytest.mark.parametrize(
    ("rule", "charged", "physical"),
    [
        ("start", [2, 0, 2], [1, 1, 0]),
        ("counting", [1, 1, 1], [1, 1, 0]),
        ("carryover", [2, 1, 1], [2, 1, 1]),
        ("sequence", [2, 1, 1], [2, 1, 1]),
    ],
)
def test_each_rule_charges_its_own_changeovers(rule, charged, physical):
    oven = line("AB", [OPEN, OPEN, CLOSED, OPEN], changeover_minutes=5, changeover_cost=7)
    case = problem([product("A", [0] * 4), product("B", [0] * 4)], oven, rule=rule)
    plan = costed(case, "A1 B1", "B1 A1", "", "A1 B0")
    assert [day.changeovers for day in plan.line_days] == charged
    assert [day.physical_changeovers for day in plan.line_days] == physical
    assert plan.costs.changeover == 7 * sum(charged)
    assert plan.line_days[0].minutes == 2 + 5 * charged[0]


def test_every_kind_of_cost():
    overtime = Shift(limit=40, free=20, rate=Decimal(3))
    sunday = Shift(limit=40, minimum_paid=30, rate=Decimal(5))
    oven = line(
        [recipe("A", units=7, minutes=3, cost=Decimal(2))],
        [overtime, CLOSED, sunday],
        startup_minutes=4,
        shutdown_minutes=1,
        changeover_cost=11,
    )
    bread = product("A", [30, 40, 1], stock=10, receipts=[0, 5, 0], transport_cost="0.5")
    plan = costed(problem([bread], oven), "A50", "", "A3")
    # 50 take 21.4 minutes, so the first day is 22 + 5 long. 30 are left over, and 5 go short.
    assert [(day.minutes, day.paid_minutes) for day in plan.line_days] == [(27, 7), (7, 30)]
    assert (plan.stocks[0].closing, plan.stocks[0].short) == ((30, 0, 2), (0, 5, 0))
    assert plan.costs == Costs(
        production=106, transport=33, holding=32, shortage=500, labour=171, changeover=22, total=864
    )


def test_running_time_rounds_up_once_a_day():
    oven = line([recipe(name, units=3) for name in "ABC"], [OPEN])
    plan = costed(problem([product(name, [1]) for name in "ABC"], oven), "A1 B1 C1")
    assert plan.line_days[0].minutes == 1


def test_start_tracking_warns_of_a_day_that_would_not_fit():
    oven = line("AB", [OPEN, OPEN], changeover_minutes=10)
    case = problem([product("A", [0, 50]), product("B", [0, 50])], oven)
    (warning,) = findings(case, costed(case, "A0 B0", "A50 B50"))
    assert warning.message == (
        "2026-01-06 would not fit on oven: with its 1 physical changeovers (0 charged) it takes "
        "110 minutes, and the limit is 100."
    )


def test_products_with_one_setup_need_no_changeover_in_sequence():
    makes = [recipe("A", setup="W"), recipe("B", setup="W"), recipe("C", setup="R")]
    oven = line(makes, [OPEN], setup="W", matrix={"WR": (9, 4)})
    case = problem([product(name, [1]) for name in "ABC"], oven, rule="sequence")
    plan = costed(case, "B1 A1 C1")
    assert (plan.changeovers, plan.line_days[0].minutes, plan.costs.total) == (1, 12, 4)
    with pytest.raises(BrokenScheduleError):
        costed(case, "C1 A1")


@pytest.mark.parametrize(
    ("products", "oven", "message"),
    [
        ([product("A", [1, 1])], line("A", [OPEN]), "Line 'oven' needs labour hours"),
        ([product("A", [-1])], line("A", [OPEN]), "Product 'A' has a negative"),
        ([product("A", [1])], line("AB", [OPEN]), "makes 'B', which is unknown"),
        ([product("A", [1])], line("AA", [OPEN]), "'A' is listed twice"),
        ([product("A", [1])], line([recipe("A", minutes=0)], [OPEN]), "'A' has no rate"),
    ],
)
def test_a_problem_refuses_bad_data(products, oven, message):
    with pytest.raises(InputError, match=message):
        problem(products, oven)
