"""The campaign annealer on mills that can be worked out on paper."""

from scheduling.engine.search.special.campaigns import CampaignAnnealer
from tests.scheduling.engine.builder import Shop, down, load, rule
from tests.scheduling.engine.search.special.turns import (
    HOUR,
    counted,
    first_solution,
    last_hour,
    proposed,
)

TIMES = {"runs_per_cycle": 2, "run_time": 10, "load_time": 1, "unload_time": 1}
"""A full cycle takes 24 h."""
LARGE, SMALL = load("large", yield_per_run=20), load("small", yield_per_run=10)


def mill(objective="makespan"):
    shop = Shop(objective=objective)
    shop.resource("crew", crew=True)
    shop.resource("large")
    shop.resource("small")
    return shop


def order(shop, item, kg, loads, due=500, **times):
    shop.cycle(item, item=item, crew="crew", loads=loads, **TIMES | times)
    shop.order(item, item, kg, due=due)


def annealed(shop):
    return proposed(CampaignAnnealer(), first_solution(shop))


def two_orders(objective):
    """One has only the large frame. The other ends sooner on it, but should leave it free."""
    shop = mill(objective)
    order(shop, "any", 20, [LARGE, SMALL], due=400)
    order(shop, "wide", 40, [LARGE])
    return shop


def test_a_campaign_gets_another_machine_and_other_runs():
    """Two runs take 24 h on either frame; the one crew makes the second end 2 h later."""
    assert last_hour(annealed(two_orders("makespan"))) == 26


def test_once_nothing_is_late_the_plan_is_shortened():
    found = annealed(two_orders("lateness"))
    assert (found.score.main, last_hour(found)) == (0, 26)


def test_a_shorter_plan_is_not_bought_with_lateness():
    shop = two_orders("lateness")
    shop.change("orders", "any", due=12)
    found = annealed(shop)
    assert (found.score.main, last_hour(found)) == (0, 36)


def test_a_shorter_plan_is_not_bought_with_cost():
    shop = two_orders("lateness")
    shop.change("resources", "small", cost=1)
    found = annealed(shop)
    assert (found.score.cost, last_hour(found)) == (0, 36)


def test_the_plan_is_shortened_beside_an_order_that_has_to_be_late():
    """That order takes 12 h on a frame of its own, with no crew's time, and is due after 2 h."""
    shop, annealer = two_orders("lateness"), CampaignAnnealer()
    rush = [load(shop.resource("third"), yield_per_run=10)]
    order(shop, "rush", 10, rush, due=2, run_time=12, load_time=0, unload_time=0)
    first = first_solution(shop)
    annealer.work(first, counted())
    found = proposed(annealer, first)
    assert found.score.main == 10 * HOUR
    assert last_hour(found) < 36


def test_downtime_sends_a_campaign_to_the_slower_machine():
    """The large frame would be done in 24 h, but not even one run fits before it stops."""
    shop = mill()
    shop.change("resources", "large", downtime=[down(10, 100)])
    order(shop, "yarn", 40, [LARGE, SMALL])
    assert last_hour(annealed(shop)) == 48


def test_the_crews_shifts_decide_the_order_of_cycles():
    """Round the clock the long run goes first, which saves a changeover of 1 h.

    With a crew from 8 to 16 the short one fits in before it, and the long one has the night.
    """
    shop = mill()
    shop.change("resources", "crew", calendar=shop.shift())
    matrix = shop.matrix("m", rule("short", "long", 1), rule("", "", 0))
    shop.change("resources", "large", setup_matrix=matrix)
    for item, hours in (("long", 14), ("short", 4)):
        order(shop, item, 20, [load("large", yield_per_run=20, setup=item)], run_time=hours)
    assert last_hour(annealed(shop)) == 24 + 9


def test_changeovers_decide_the_order_of_cycles():
    """White before black takes 1 h between them, and black before white 9 h."""
    shop = mill()
    matrix = shop.matrix("colours", rule("black", "white", 9), rule("white", "black", 1))
    shop.change("resources", "large", setup_matrix=matrix, setup="white")
    for colour, due in (("black", 100), ("white", 200)):
        order(shop, colour, 40, [load("large", yield_per_run=20, setup=colour)], due=due)
    assert last_hour(annealed(shop)) == 49


def test_a_running_cycle_keeps_its_machine():
    """The large frame is unloaded at 40 h; the small one makes the order by 24 h."""
    shop = mill()
    order(shop, "yarn", 20, [LARGE, SMALL])
    shop.cycle("other", item="other", crew="crew", loads=[LARGE], **TIMES)
    shop.running("other", "large", "run", 39)
    assert last_hour(annealed(shop)) == 40


def test_it_sits_out_without_campaigns_and_under_stability():
    shop = Shop()
    shop.operation("wait", item="cheese", duration=2)
    shop.order("O", "cheese")
    steady = first_solution(two_orders("makespan"))._replace(stability=object())
    for solution in (first_solution(shop), steady):
        assert CampaignAnnealer().work(solution, counted()).exhausted


def test_an_interrupted_turn_does_no_work():
    first = first_solution(two_orders("makespan"))
    assert CampaignAnnealer().work(first, counted(interrupted=True, seconds=1e6)).bookings is None
