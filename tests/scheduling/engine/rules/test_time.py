"""The grid, calendars, releases and fences."""

from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from scheduling.engine.errors import InputError
from tests.scheduling.engine.builder import DAY, WEEK, Shop, bucket


def one_job(shop, duration, **fields):
    shop.operation("job", item="A", duration=duration, **fields)
    shop.order("O", "A", location=fields.get("location"))
    return shop


def test_now_and_the_duration_round_up_to_the_grid():
    shop = one_job(Shop(now=0.25, time_units_per_day=24), 1.5)
    assert shop.solve().spans("job") == [(1, 3)]


def test_a_duration_rounds_once_and_not_unit_by_unit():
    shop = Shop()
    shop.operation("job", item="A", duration_per=timedelta(seconds=20))
    shop.order("O", "A", 5000)
    task = shop.solve().task("job")
    assert task.end - task.start == timedelta(hours=27, minutes=47)


def test_the_finest_grid_counts_seconds():
    task = one_job(Shop(time_units_per_day=86400), timedelta(seconds=61)).solve().task("job")
    assert task.end - task.start == timedelta(seconds=61)


def test_rounding_that_swells_a_load_gives_a_warning():
    shop = Shop(time_units_per_day=24)
    one_job(shop, 0.5, on=shop.resource("saw"))
    assert "saw" in shop.solve().problems("warning")
    assert not shop.solve(time_units_per_day=48).problems("warning")


def test_open_time_shrinks_to_the_grid():
    shop = Shop(time_units_per_day=24)
    one_job(shop, 7, calendar=shop.shift(start=8.5, end=15.5))
    assert shop.solve().spans("job") == [(9, DAY + 10)]


def test_work_pauses_over_nights_and_the_weekend():
    shop = Shop()
    task = one_job(shop, 44, calendar=shop.shift()).solve()
    assert task.spans("job") == [(8, WEEK + 12)]
    assert task.task("job").work_hours == 44


def test_the_bucket_with_the_lowest_priority_number_wins():
    shop = Shop()
    day = bucket(1, start_time=8, end_time=17, priority=10)
    lunch = bucket(0, start_time=12, end_time=13, priority=9)
    assert one_job(shop, 8, calendar=shop.calendar("c", day, lunch)).solve().spans() == [(8, 17)]


def test_of_equal_priorities_the_bucket_that_starts_latest_wins():
    shop = Shop()
    calendar = shop.calendar("c", bucket(0, start=2, end=5), bucket(1, start=-100))
    assert one_job(shop, 4, calendar=calendar).solve().spans() == [(0, 7)]


def test_work_needs_operation_location_resource_and_its_location_all_open():
    shop = Shop()
    shop.location("hall", calendar=shop.shift("hall", 7, 20))
    shop.location("annex", calendar=shop.shift("annex", 0, 12))
    shop.resource("saw", calendar=shop.shift("saw", 9, 24), location="annex")
    one_job(shop, 3, on="saw", location="hall", calendar=shop.shift("own", 10, 18))
    assert shop.solve().spans() == [(10, DAY + 11)]


def test_a_step_works_at_its_routings_location():
    shop = Shop()
    shop.location("hall", calendar=shop.shift())
    shop.routing("make", shop.operation("step", duration=2), item="A", location="hall")
    shop.order("O", "A", location="hall")
    assert shop.solve().spans("step") == [(8, 10)]


def test_a_member_works_its_pools_shift():
    shop = Shop()
    shop.resource("saws", calendar=shop.shift())
    shop.resource("saw", owner="saws")
    assert one_job(shop, 2, on="saws").solve().spans() == [(8, 10)]


def test_a_calendar_that_is_always_open_plans_like_none():
    plans = []
    for calendar in (None, "always"):
        shop = Shop()
        shop.calendar("always", default=1)
        one_job(shop, 30, on=shop.resource("saw", calendar=calendar))
        plans.append(shop.solve())
    assert plans[0].spans() == [(0, 30)]
    assert plans[0].plan.tasks == plans[1].plan.tasks


def test_a_bucket_from_22_to_6_is_a_night_shift():
    shop = Shop()
    nights = shop.shift(start=22, end=6, weekdays=(0, 1))
    assert one_job(shop, 12, calendar=nights).solve().spans() == [(22, 2 * DAY + 2)]


@pytest.mark.parametrize(("eve", "real_hours"), [((3, 28), 7), ((10, 24), 9)])
def test_a_shift_across_a_daylight_saving_change_has_its_real_length(eve, real_hours):
    rome = ZoneInfo("Europe/Rome")
    noon = datetime(2026, *eve, 12, tzinfo=rome)
    shop = Shop(now=noon, timezone="Europe/Rome")
    one_job(shop, real_hours, calendar=shop.shift(start=22, end=6, weekdays=range(7)))
    task = shop.solve().task("job")
    assert (task.start, task.end) == (noon + timedelta(hours=10), noon + timedelta(hours=18))


def test_a_calendar_that_never_opens_leaves_the_order_unplanned():
    shop = Shop()
    solved = one_job(shop, 1, calendar=shop.calendar("closed")).solve()
    assert list(solved.problems("unplanned")) == ["O"]


def test_nothing_starts_before_its_orders_release():
    shop = Shop()
    shop.operation("part", item="P", duration=1)
    shop.operation("job", item="A", duration=2, uses={"P": 1})
    shop.order("O", "A", release=10)
    assert shop.solve().spans() == [(10, 11), (11, 13)]


def test_a_fence_counts_clock_time_and_can_be_switched_off():
    shop = Shop()
    one_job(shop, 2, fence=DAY + 10, calendar=shop.shift())
    assert shop.solve().spans() == [(DAY + 10, DAY + 12)]
    assert shop.solve(fence=False).spans() == [(8, 10)]


def test_a_routings_fence_covers_its_steps():
    shop = Shop()
    shop.routing("make", shop.operation("step", duration=2), item="A", fence=5)
    shop.order("O", "A")
    assert shop.solve().spans("step") == [(5, 7)]


def test_just_in_time_an_order_due_in_seventy_years_is_planned():
    shop = Shop(timing="just_in_time")
    shop.operation("job", item="A", duration=2)
    shop.order("O", "A", due=70 * 365 * DAY)
    assert shop.solve().delivered("O") == [((20 * 365 + 120) * DAY, 1)]


def test_an_open_order_dated_in_seventy_years_is_refused_by_name():
    shop = one_job(Shop(), 2)
    shop.open_order("MO-1", operation="job", start=70 * 365 * DAY)
    with pytest.raises(InputError, match="'MO-1' is dated 2095-12-19, over the limit of 20 years"):
        shop.solve()
