from datetime import UTC, date, datetime

from scheduling.reports.loads import load_report
from scheduling.reports.periods import Scale, periods
from scheduling.reports.tasks import ResourceGroup
from tests.scheduling.engine.builder import Shop, down, hours, load
from tests.scheduling.reports.shops import indexed, painting, spinning

OPERATORS, MACHINES = ResourceGroup.OPERATORS, ResourceGroup.MACHINES


def kinds(period):
    return {kind: amount for kind, amount in period.by_kind.items() if amount}


def only_row(shop, group, **options):
    (row,) = load_report(indexed(shop), group, **options).resources
    return row


def test_a_crews_days_are_split_by_kind_against_its_shift():
    row = only_row(spinning(), OPERATORS, days=7)
    assert [kinds(day) for day in row.periods[:4]] == [
        {"setup": 4, "load": 2},
        {"unload": 1, "load": 2},
        {"unload": 1},
        {},
    ]
    assert [day.capacity_hours for day in row.periods] == [8, 8, 8, 8, 8, 0, 0]
    assert [day.utilisation for day in row.periods] == [0.75, 0.375, 0.125, 0, 0, None, None]


def test_a_week_adds_its_days_up():
    week = only_row(spinning(), OPERATORS, scale=Scale.WEEK).periods[0]
    assert (week.hours, week.capacity_hours) == (10, 40)


def test_runs_are_production_and_waiting_for_the_crew_is_no_load():
    total = only_row(spinning(), MACHINES).total
    assert kinds(total) == {"production": 12, "setup": 4, "load": 4, "unload": 2}
    assert total.capacity_hours == 57


def test_a_task_that_pauses_overnight_loads_only_its_working_hours():
    shop = spinning()
    shop.resource("saw", calendar="day")
    shop.operation("cut", item="plank", duration=11, on="saw")
    shop.order("P1", "plank")
    saw = load_report(indexed(shop), MACHINES, days=3).resources[1]
    assert [day.hours for day in saw.periods] == [8, 3, 0]


def test_the_time_between_shifts_has_no_column():
    shifts = only_row(spinning(), OPERATORS, scale=Scale.SHIFT, days=2).periods
    assert [(hours(each.start), hours(each.end), each.hours) for each in shifts] == [
        (8, 16, 6),
        (32, 40, 3),
    ]


def test_odd_hours_do_not_cut_the_plants_shifts_into_slivers():
    shop = Shop()
    for name, start, end in [("early", 6, 14), ("late", 14, 22), ("office", 8, 16)]:
        shop.resource(name, calendar=shop.shift(name, start, end))
    found = periods(indexed(shop), Scale.SHIFT, date(2026, 1, 5), 1)
    assert [hours(end) for _, end in found] == [6, 14, 22, 30]


def test_a_changeover_is_not_production_and_loads_its_technician():
    assert kinds(only_row(painting(), MACHINES).total) == {"production": 5, "changeover": 1}
    assert kinds(only_row(painting(), OPERATORS).total) == {"changeover": 1}


def test_the_bottleneck_has_the_highest_share_not_the_most_hours():
    shop = Shop()
    shop.resource("oven", maximum=4)
    shop.resource("press")
    shop.resource("yard", type="infinite")
    loads = [load("oven", quantity=2), load("press"), load("yard", quantity=9)]
    shop.operation("bake", item="tile", duration=5, loads=loads)
    shop.order("T1", "tile")
    index = indexed(shop)
    totals = {
        row.resource: (row.total.hours, row.total.utilisation)
        for group in ResourceGroup
        for row in load_report(index, group).resources
    }
    assert totals == {"oven": (10, 0.5), "press": (5, 1), "yard": (45, None)}
    assert load_report(index, OPERATORS).bottleneck == "press"


def test_downtime_is_no_capacity():
    shop = Shop()
    shop.resource("saw", downtime=[down(6, 12)])
    assert only_row(shop, MACHINES, days=1).periods[0].capacity_hours == 18


def test_what_is_taken_from_a_day_loads_that_day():
    shop = Shop()
    shop.resource("kiln", type="buckets_day")
    shop.operation("fire", item="pot", duration=1, loads=[load("kiln", quantity=3600)])
    shop.order("P1", "pot", 6)
    assert [day.utilisation for day in only_row(shop, MACHINES, days=2).periods] == [0.25, 0]


def test_the_day_on_which_the_clocks_go_forward_has_23_hours():
    shop = Shop(now=datetime(2026, 3, 27, 23, tzinfo=UTC), timezone="Europe/Rome")
    shop.resource("saw")
    assert [day.capacity_hours for day in only_row(shop, MACHINES, days=3).periods] == [24, 23, 24]


def test_a_routing_loads_the_resource_that_it_holds():
    shop = Shop()
    shop.resource("jig")
    steps = [shop.operation(name, duration=2) for name in ("drill", "tap")]
    shop.routing("machine", *steps, item="part", on="jig")
    shop.order("P1", "part")
    assert only_row(shop, MACHINES).total.hours == 4
