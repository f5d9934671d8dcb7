"""The verifier rejects each kind of broken or misstated plan."""

from dataclasses import replace
from datetime import timedelta
from decimal import Decimal

import pytest

from scheduling.engine.lotsizing.costing import cost_schedule
from scheduling.engine.lotsizing.plan import Lot
from scheduling.engine.lotsizing.problem import Rule, Shift
from scheduling.engine.lotsizing.verify import verify
from tests.scheduling.engine.lotsizing.cases import (
    MONDAY,
    OPEN,
    days,
    line,
    problem,
    product,
    recipe,
)

PRODUCTS = [product("A", [10] * 8), product("B", [5] * 8)]
OVEN = line("AB", [OPEN] * 8, changeover_minutes=5, changeover_cost=3)
CASE = problem(PRODUCTS, OVEN, rule="sequence")
PLAN = cost_schedule(CASE, {"oven": days("A45 B40", *[""] * 6, "A10")})


def first_day(**changes):
    return replace(PLAN, line_days=(replace(PLAN.line_days[0], **changes), *PLAN.line_days[1:]))


def test_the_plan_itself_is_valid():
    assert verify(CASE, PLAN) == []


@pytest.mark.parametrize(
    ("plan", "fault"),
    [
        (replace(PLAN, rule=Rule.START), "another rule"),
        (replace(PLAN, stocks=PLAN.stocks[:1]), "stock of each product"),
        (replace(PLAN, stocks=(replace(PLAN.stocks[0], short=()), PLAN.stocks[1])), "of A are"),
        (replace(PLAN, line_days=PLAN.line_days * 2), "listed twice"),
        (replace(PLAN, costs=replace(PLAN.costs, holding=Decimal(1))), "The holding cost is"),
        (replace(PLAN, costs=replace(PLAN.costs, total=Decimal(1))), "The total cost is"),
        (replace(PLAN, bound=1e9), "above the plan's own cost"),
        (first_day(day=MONDAY - timedelta(1)), "unknown"),
        (first_day(lots=(Lot("A", 1), Lot("A", 1))), "each of its products once"),
        (first_day(lots=(Lot("Z", 1),)), "cannot make Z"),
        (first_day(lots=(Lot("A", -1),)), "not an allowed lot size"),
        (first_day(lots=(Lot("A", 51), Lot("B", 40))), "works 101 minutes"),
        (first_day(changeovers=1), "misstates its changeovers"),
        (first_day(paid_minutes=1), "misstates its changeovers or minutes"),
        (first_day(physical_changeovers=0), "misstates its physical"),
    ],
)
def test_a_tampered_plan_is_rejected(plan, fault):
    assert any(fault in each for each in verify(CASE, plan))


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"recipes": (recipe("A", minimum=20), recipe("B"))}, "10 of A on 2026-01-12 is not"),
        ({"recipes": (recipe("A", multiple=10), recipe("B"))}, "45 of A on 2026-01-05 is not"),
        ({"recipes": (recipe("A", last_day=MONDAY), recipe("B"))}, "cannot make A on 2026-01-12"),
        ({"recipes": (recipe("A", lot_minutes=6), recipe("B"))}, "works 101 minutes"),
        ({"shifts": (Shift(limit=0), *[OPEN] * 7)}, "its limit is 0"),
        ({"matrix": ()}, "forbidden changeover on 2026-01-05"),
    ],
)
def test_a_plan_is_rejected_on_a_stricter_line(changes, fault):
    stricter = replace(CASE, lines=(replace(OVEN, **changes),))
    assert any(fault in each for each in verify(stricter, PLAN))


def test_an_empty_lot_is_rejected_where_a_matrix_governs():
    with_matrix = problem(PRODUCTS, line("AB", [OPEN] * 8, matrix={"A": (0, 0)}), rule="sequence")
    plan = cost_schedule(with_matrix, {"oven": days("A0", *[""] * 7)})
    assert verify(with_matrix, plan) == ["oven changes over to an empty lot on 2026-01-05"]


def test_a_broken_weekly_pattern_is_rejected():
    weekly = problem(PRODUCTS, OVEN, rule="sequence", pattern=True)
    faults = verify(weekly, replace(PLAN, pattern=True))
    assert faults == ["oven breaks the weekly pattern on 2026-01-12"]
