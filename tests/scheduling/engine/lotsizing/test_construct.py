"""Schedules made without a solver are always valid."""

from dataclasses import replace
from datetime import timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from scheduling.engine.lotsizing.construct import first_schedule, mend, resume
from scheduling.engine.lotsizing.costing import cost_schedule
from scheduling.engine.lotsizing.plan import Lot
from scheduling.engine.lotsizing.problem import Rule, Shift
from scheduling.engine.lotsizing.tidy import tidy
from scheduling.engine.lotsizing.verify import verify
from tests.scheduling.engine.lotsizing.cases import (
    CLOSED,
    MONDAY,
    OPEN,
    busy,
    days,
    line,
    problem,
    product,
    recipe,
)

WISHED_DAY = st.lists(
    st.builds(Lot, st.sampled_from("ABCZ"), st.integers(0, 300)), unique_by=lambda lot: lot.product
).map(tuple)


@settings(max_examples=80)
@given(st.lists(WISHED_DAY, min_size=9, max_size=9), st.sampled_from(Rule), st.booleans())
def test_any_wishes_are_mended_into_a_valid_schedule_that_then_stays(wanted, rule, pattern):
    makes = [recipe("A", multiple=7), recipe("B", minimum=30, lot_minutes=9), recipe("C", units=3)]
    matrix = {"A": (0, 0), "B": (5, 1), "AB": (40, 1), "BC": (1, 1), "CA": (20, 1)}
    shifts = [OPEN, OPEN, CLOSED, *[OPEN] * 4, Shift(limit=50, fixed=True), OPEN]
    oven = line(makes, shifts, startup_minutes=10, changeover_minutes=30, matrix=matrix)
    case = problem([product(name, [9] * 9) for name in "ABC"], oven, rule=rule, pattern=pattern)
    schedule = mend(case, {"oven": wanted})
    assert verify(case, cost_schedule(case, schedule)) == []
    assert mend(case, schedule) == schedule
    tidied = cost_schedule(case, tidy(case, schedule))
    assert verify(case, tidied) == []
    assert tidied.costs.total <= cost_schedule(case, schedule).costs.total


def test_tidying_keeps_only_the_empty_lots_that_save_a_start():
    case = problem([product("A", [0] * 7)], line("A", [OPEN] * 7, changeover_cost=5))
    schedule = {"oven": days("A0", "A0", "A9", "A0", "A9", "A0", "A0")}
    assert tidy(case, schedule) == {"oven": days("", "", "A9", "A0", "A9", "", "")}


def test_the_first_schedule_moves_what_does_not_fit_to_earlier_days():
    case = problem([product("A", [0, 0, 50, 130])], line("A", [OPEN, OPEN, CLOSED, OPEN]))
    assert first_schedule(case) == {"oven": days("", "A80", "", "A100")}


@pytest.mark.parametrize("rule", Rule)
def test_the_first_schedule_meets_nearly_all_demand_of_a_busy_plant(rule):
    case = busy(rule=rule)
    plan = cost_schedule(case, first_schedule(case))
    short = sum(sum(stock.short) for stock in plan.stocks)
    assert short < sum(sum(each.demand) for each in case.products) / 20


def test_an_earlier_plan_is_resumed_by_date():
    monday = problem([product("A", [10, 20, 30])], line("A", [OPEN] * 3))
    earlier = cost_schedule(monday, {"oven": days("A10", "A50", "")})
    tuesday = replace(monday, days=tuple(MONDAY + timedelta(n) for n in (1, 2, 3)))
    assert resume(tuesday, earlier, {"oven": days("A1", "A2", "A3")}) == {
        "oven": days("A50", "", "A3")
    }
