"""The model's own optimum is the one on paper. A model that lacked the rule would prove less."""

import pytest

from tests.scheduling.engine.builder import DAY, Shop, bucket, down, flow, load, rule
from tests.scheduling.engine.search.cpsat.shops import flow_shop, job, optimum

DAILY = range(7)


@pytest.fixture
def shop():
    return Shop(objective="makespan")


def jobs(shop, *durations, **fields):
    for number, duration in enumerate(durations):
        job(shop, f"job {number}", duration, **fields)
    return shop


def test_steps_wait_for_each_other_and_for_their_machines():
    assert optimum(flow_shop()) == 23


def test_work_pauses_overnight(shop):
    shop.resource("saw", calendar=shop.shift(weekdays=DAILY))
    assert optimum(jobs(shop, 6, 6, on="saw")) == DAY + 12


@pytest.mark.parametrize(("due", "late"), [(15, 21), (20, 16), (14.505, 21.495), (-1, 15 + 37)])
def test_the_night_counts_towards_lateness(due, late):
    """The jobs end at 14 and at 36."""
    shop = Shop()
    shop.resource("saw", calendar=shop.shift(weekdays=DAILY))
    assert optimum(jobs(shop, 6, 6, on="saw", due=due)) == pytest.approx(late)


def test_each_step_follows_its_own_calendar(shop):
    """Cut from 8 to 12, and painted from 14 to 18 and for two hours the next day."""
    shop.resource("saw", calendar=shop.shift(weekdays=DAILY))
    shop.resource("booth", calendar=shop.shift("late", 14, 18, DAILY))
    steps = shop.operation("cut", "saw", duration=4), shop.operation("paint", "booth", duration=6)
    shop.order("O", shop.routing("door", *steps, item="door"))
    assert optimum(shop) == DAY + 16


def test_work_goes_around_downtime(shop):
    shop.resource("saw", downtime=[down(3, 10)])
    assert optimum(jobs(shop, 2, 2, 1, on="saw")) == 12


def test_work_does_not_span_downtime_in_the_night(shop):
    shop.resource("saw", calendar=shop.shift(weekdays=DAILY), downtime=[down(20, 22)])
    assert optimum(jobs(shop, 6, 6, on="saw")) == DAY + 14


def test_work_goes_around_a_confirmed_order(shop):
    jobs(shop, 2, 2, on=shop.resource("saw"))
    shop.operation("other", item="other", duration=3, on="saw")
    shop.open_order("MO", operation="other", start=3, end=6)
    assert optimum(shop) == 8


@pytest.mark.parametrize(("share", "hours"), [(0.3, 2), (0.5, 4), (0.6, 6)])
def test_fractional_loads_share_a_resource(shop, share, hours):
    assert (
        optimum(jobs(shop, 2, 2, 2, loads=[load(shop.resource("oven"), quantity=share)])) == hours
    )


@pytest.mark.parametrize("share", [1, 0.6])
def test_a_pool_takes_as_much_as_its_members_can(shop, share):
    saws = shop.pool("saws", "one", "two")
    assert optimum(jobs(shop, 2, 2, 2, loads=[load(saws, quantity=share)])) == 4


def test_work_on_one_member_counts_for_the_pool(shop):
    jobs(shop, 2, 2, on=shop.pool("saws", "one", "two"))
    job(shop, "special", 3, on="one")
    assert optimum(shop) == 4


def test_capacity_follows_its_calendar(shop):
    """One at a time until 2, and then two."""
    shop.resource("bench", maximum_calendar=shop.calendar("c", bucket(2, start=2), default=1))
    assert optimum(jobs(shop, 2, 2, 2, 2, on="bench")) == 6


def test_efficiency_is_that_of_the_start(shop):
    """The first takes 4 h, and the second 2 h."""
    speeds = shop.calendar("c", bucket(100, start=3), default=50)
    assert optimum(jobs(shop, 2, 2, on=shop.resource("saw", efficiency_calendar=speeds))) == 6


def test_a_period_gives_no_more_than_it_has(shop):
    days = (bucket(2, start=n * DAY, end=(n + 1) * DAY) for n in range(5))
    shop.resource("quota", type="buckets", maximum_calendar=shop.calendar("days", *days))
    assert optimum(jobs(shop, 1, 1, 1, on="quota")) == DAY + 1


def paint_line(shop, *rules, **fields):
    shop.resource("line", setup_matrix=shop.matrix("m", *rules), setup="white", **fields)
    for colour in ("blue", "red"):
        job(shop, colour, 1, on="line", setup=colour)
    return shop


def test_only_neighbours_need_a_changeover(shop):
    """By way of red, blue is ready sooner than it could be straight from white."""
    rules = rule("white", "red", 1), rule("red", "blue", 1), rule("", "", 9)
    assert optimum(paint_line(shop, *rules)) == 4


def test_a_changeover_without_a_rule_is_forbidden(shop):
    rules = rule("white", "red", 1), rule("white", "blue", 5), rule("blue", "red", 5)
    assert optimum(paint_line(shop, *rules)) == 12


def test_a_changeover_goes_around_downtime(shop):
    assert optimum(paint_line(shop, rule("", "", 2), downtime=[down(1, 2)])) == 8


def test_a_changeover_keeps_other_work_off_a_wide_line(shop):
    paint_line(shop, rule("", "", 2), maximum=2)
    job(shop, "plain", 3, on="line")
    assert optimum(shop) == 8


def test_changeovers_cost_what_the_score_counts():
    rules = rule("white", "red", cost=60), rule("red", "blue", cost=120), rule("", "", cost=600)
    assert optimum(paint_line(Shop(objective="cost"), *rules)) * 60 == 180


@pytest.mark.parametrize(
    ("fitters", "fields", "hours"),
    [("a", {}, 5), ("ab", {}, 3), ("a", {"calendar": "day"}, 13)],
)
def test_changeovers_wait_for_a_technician(shop, fitters, fields, hours):
    shop.shift()
    shop.matrix("m", rule("", "", 2, resource=shop.pool("fitters", *fitters, **fields)))
    for line in ("one", "two"):
        job(shop, f"on {line}", 1, on=shop.resource(line, setup_matrix="m", setup="x"), setup="y")
    assert optimum(shop) == hours


def mill(shop, crews, frames=2, orders=2, **fields):
    """A cycle is an hour of setup, an hour's load, a run of 10 h and an hour's unload."""
    shop.pool("crews", *crews, crew=True, **fields)
    shop.pool("frames", *(f"frame {n}" for n in range(frames)))
    times = {"setup_time": 1, "load_time": 1, "run_time": 10, "unload_time": 1}
    for yarn in (f"yarn {n}" for n in range(orders)):
        shop.cycle(yarn, item=yarn, on="frames", crew="crews", runs_per_cycle=1, **times)
        shop.order(yarn, yarn)
    return shop


@pytest.mark.parametrize(("crews", "frames", "hours"), [("a", 2, 15), ("ab", 2, 13), ("ab", 1, 26)])
def test_cycles_wait_for_a_crew_and_for_a_machine(shop, crews, frames, hours):
    assert optimum(mill(shop, crews, frames)) == hours


def test_a_run_goes_on_through_the_night_and_the_crew_does_not(shop):
    assert optimum(mill(shop, "a", calendar=shop.shift(weekdays=DAILY))) == DAY + 10


def test_a_running_cycle_keeps_its_machine(shop):
    """It is unloaded from 5 to 6."""
    mill(shop, "a", frames=1, orders=1)
    shop.cycle(
        "old", item="old", on="frames", crew="crews", runs_per_cycle=1, run_time=9, unload_time=1
    )
    shop.running("old", "frame 0", "run", 5)
    assert optimum(shop) == 6 + 13


def test_a_routing_holds_its_resource_throughout(shop):
    shop.resource("jig")
    for name in "ab":
        steps = (shop.operation(f"{name} {n}", duration=2) for n in (1, 2))
        shop.order(name, shop.routing(name, *steps, item=name, on="jig"))
    assert optimum(shop) == 8


@pytest.mark.parametrize(("calendar", "hours"), [(None, 4 + 1), ("short", DAY + 3 + 1)])
def test_a_transfer_batch_lets_the_next_lot_start_sooner(shop, calendar, hours):
    """The second half of the parts takes an hour to finish, after the last has been made."""
    shop.calendar("short", bucket(1, end=3), bucket(1, start=DAY + 2))
    batches = {"type": "transfer_batch", "transfer_batch": 2}
    shop.resource("press", calendar=calendar)
    shop.operation("press", "press", item="part", duration_per=1, flows=[flow("part", **batches)])
    flows = [flow("part", -1, **batches)]
    shop.operation("fit", shop.resource("bench"), item="door", duration_per=0.5, flows=flows)
    shop.change("operations", "press", divisible=False)
    shop.change("operations", "fit", divisible=False)
    shop.order("O", "door", 4)
    assert optimum(shop) == hours


def test_an_offset_counts_the_locations_working_time(shop):
    """Made by 14, and there after two more hours that day and two the next."""
    fields = {"location": shop.location("plant", calendar=shop.shift(weekdays=DAILY))}
    flows = [flow("part", offset=4)]
    shop.operation("press", shop.resource("press"), item="part", duration=6, flows=flows, **fields)
    shop.operation("fit", item="door", duration=1, uses={"part": 1}, **fields)
    shop.order("O", "door", **fields)
    assert optimum(shop) == DAY + 11
