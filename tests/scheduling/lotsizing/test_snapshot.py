"""The lot problem that the tables give."""

from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from fractions import Fraction

import pytest
from django.core.exceptions import ValidationError

from masterdata import demo
from masterdata import models as tables
from scheduling.engine.errors import InputError
from scheduling.engine.lotsizing.problem import Changeover, Shift
from scheduling.lotsizing import snapshot
from scheduling.lotsizing.units import exact_minutes
from tests.scheduling.lotsizing.bakehouse import MONDAY, load

WEEKDAY = Shift(limit=600, free=480, rate=Decimal(1), fixed=True)
OTHER_DAY = Shift(limit=360, minimum_paid=240, rate=Decimal(2))
MINUTE = timedelta(minutes=1)


@pytest.fixture(autouse=True)
def _bakehouse(db):
    load()


def problem(**parameters):
    return snapshot.take(parameters).problem


def product(name):
    return next(each for each in problem().products if each.name == name)


def recipe(name, line=0):
    return next(each for each in problem().lines[line].recipes if each.product == name)


def test_the_line_its_labour_and_its_products():
    (oven,) = problem().lines
    assert oven.shifts == (*[WEEKDAY] * 5, OTHER_DAY, OTHER_DAY)
    assert (oven.startup_minutes, oven.changeover_minutes, oven.changeover_cost) == (20, 15, 30)
    assert (recipe("rye").units, recipe("rye").minutes, recipe("rye").cost) == (1, 1, 2)
    assert product("rye").demand == (100, 100, 0, 0, 0, 0, 0)
    assert (product("rye").holding_cost, product("rye").shortage_cost) == (1, 50)
    assert problem().warnings == ()


def test_holidays_and_days_that_differ():
    load(
        {
            "calendar": [{"name": "public"}],
            "holiday": [{"calendar": "public", "first_day": date(2026, 1, 6)}],
            "labour calendar": [{"name": "days", "holidays": "public"}],
            "labour day": [
                {"labour_calendar": "days", "date": date(2026, 1, 7)},
                {"labour_calendar": "days", "date": date(2026, 1, 10), "fixed_hours": 3.5},
            ],
        }
    )
    shifts = problem().lines[0].shifts
    assert (shifts[1], shifts[2], shifts[5]) == (
        OTHER_DAY,
        Shift(limit=0),
        Shift(limit=210, free=210),
    )


def test_downtime_open_orders_and_the_past_shorten_days():
    wednesday, friday = MONDAY + timedelta(days=2), MONDAY + timedelta(days=4)
    load(
        {
            "downtime": [
                {"resource": "oven", "startdate": wednesday, "enddate": wednesday + 90 * MINUTE},
                {"resource": "oven", "startdate": MONDAY + timedelta(days=6)},
            ],
            "manufacturing order": [
                {"reference": "M1", "operation": "bake rye", "quantity": 700, "startdate": friday}
            ],
        }
    )
    shifts = problem(currentdate="2026-01-05 20:00").lines[0].shifts
    assert [shift.limit for shift in shifts] == [240, 600, 510, 600, 0, 260, 0]
    assert [shift.fixed for shift in shifts[:4]] == [False, True, False, True]
    assert product("rye").receipts == (0, 0, 0, 0, 700, 0, 0)


def test_stock_is_pooled_and_demand_falls_on_the_plants_day():
    late_on_monday = datetime(2026, 1, 5, 23, 30, tzinfo=UTC)
    load(
        {
            "location": [{"name": "shop"}],
            "buffer": [
                {"item": "rolls", "onhand": 3},
                {"item": "rolls", "location": "shop", "onhand": 4},
            ],
            "sales order": [
                {"name": "overdue", "item": "rolls", "quantity": 1, "due": datetime(2025, 12, 1)},
                {"name": "night", "item": "rolls", "quantity": 2, "due": late_on_monday},
                {"name": "beyond", "item": "rolls", "quantity": 4, "due": datetime(2026, 1, 13)},
            ],
        }
    )
    rolls = problem(timezone="Europe/Rome").products[0]
    assert (rolls.stock, rolls.demand) == (7, (1, 52, 0, 0, 0, 0, 0))


@pytest.mark.parametrize("an_hour", [140, 137, 7, 3600, 9001])
def test_a_rate_per_hour_survives_being_stored_in_microseconds(an_hour):
    assert exact_minutes(timedelta(hours=1) / an_hour) == Fraction(60, an_hour)


def test_efficiency_output_and_sizes_shape_the_recipe():
    load(
        {
            "resource": [{"name": "oven", "efficiency": 50}],
            "operation": [
                {"name": "bake rolls", "duration": 5 * MINUTE, "sizemultiple": 2, "cost": 6}
            ],
            "operation material": [{"operation": "bake rolls", "item": "rolls", "quantity": 12}],
        }
    )
    rolls = recipe("rolls")
    assert (rolls.units, rolls.minutes, rolls.lot_minutes) == (6, 1, 10)
    assert (rolls.minimum, rolls.multiple, rolls.cost) == (12, 24, Decimal("2.5"))


def test_the_members_of_a_pool_share_its_products():
    tables.OperationResource.objects.filter(operation__name="bake rye").delete()
    load(
        {
            "resource": [
                {"name": "ovens"},
                *({"name": n, "owner": "ovens"} for n in ("oven", "spare")),
            ],
            "operation resource": [{"operation": "bake rye", "resource": "ovens"}],
            "line": [{"resource": "spare", "labour_calendar": "days"}],
        }
    )
    made = {line.name: [each.product for each in line.recipes] for line in problem().lines}
    assert made == {"oven": ["rolls", "rye"], "spare": ["rye"]}


def test_the_setup_matrix_is_resolved_pair_by_pair():
    rule = {"setupmatrix": "m", "priority": 1, "fromsetup": "ro*", "tosetup": "rye"}
    load(
        {
            "setup matrix": [{"name": "m"}],
            "setup rule": [rule | {"duration": timedelta(seconds=90), "cost": 4}],
            "resource": [{"name": "oven", "setupmatrix": "m", "setup": "rolls"}],
        }
    )
    assert problem().lines[0].matrix == (
        Changeover(from_setup="rolls", to_setup="rye", minutes=2, cost=Decimal(4)),
    )


def test_blank_costs_fall_back_and_say_so():
    tables.ItemCost.objects.all().delete()
    tables.Item.objects.filter(name="rye").update(cost=73)
    assert (product("rye").holding_cost, product("rye").shortage_cost) == (Decimal("0.01"), 7300)
    assert "no shortage cost for 'rolls', 'rye'" in problem().warnings[0]


def test_orders_for_items_that_no_line_makes_are_named():
    order = {"name": "J", "item": "jam", "quantity": 1, "due": MONDAY}
    load({"item": [{"name": "jam"}], "sales order": [order]})
    assert problem().warnings == ("No line makes 'jam', so their orders are left out.",)
    load({"item cost": [{"item": "jam", "shortage_cost": 9}]})
    with pytest.raises(InputError, match="Item 'jam' has orders and item costs, but no rate"):
        problem()


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda: tables.Line.objects.all().delete(), "There are no lines"),
        (lambda: load({"resource": [{"name": "deck", "owner": "oven"}]}), "'oven' is a pool"),
        (lambda: tables.Line.objects.update(labour_calendar=None), "Line 'oven' has no labour"),
        (
            lambda: tables.Operation.objects.filter(name="bake rye").update(
                duration_per=timedelta()
            ),
            "Item 'rye' has no rate on line 'oven'. Give operation 'bake rye'",
        ),
    ],
)
def test_what_is_missing_is_named(spoil, message):
    spoil()
    with pytest.raises(InputError, match=message):
        problem()


def test_a_day_has_at_most_24_hours():
    with pytest.raises(ValidationError, match="more than 24 hours"):
        tables.LabourCalendar(name="long", fixed_hours=20, overtime_hours=5).full_clean()


def test_the_demo_plant_takes_no_more_queries_than_the_bakehouse(django_assert_num_queries):
    with django_assert_num_queries(100, exact=False) as small:
        problem()
    assert demo.load().ok
    with django_assert_num_queries(len(small)):
        vat = problem(lot_days="28").lines[0]
    # A step of a routing: 5 hours for a batch of 240 kg, and 45 seconds for each kg.
    assert {(r.units, r.minutes, r.operation.split()[0]) for r in vat.recipes} == {(1, 2, "Finish")}
