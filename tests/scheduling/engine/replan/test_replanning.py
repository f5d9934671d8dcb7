"""Planning again from the last plan: its sequence, its pins and stability."""

import pytest

from scheduling.engine.editing import move
from tests.scheduling.engine.builder import Shop, at, down
from tests.scheduling.engine.replan.relotted import replanned


def saw_with(*jobs):
    shop = Shop()
    shop.resource("saw")
    for job in jobs:
        add_job(shop, *job)
    return shop


def add_job(shop, name, hours, due):
    shop.operation(name, item=name, duration=hours, on="saw")
    shop.order(name, name, due=due)


def pinned_at(shop, name, hour):
    solved = shop.solve()
    return move(solved.problem, solved.plan, solved.activities(name)[0].id, at(hour))


def test_a_replan_has_the_last_plans_quality_before_it_searches():
    """By due date the long job goes first and makes both others 8 h late; it should go last."""
    shop = saw_with(("long", 10, 3), ("b", 1, 4), ("c", 1, 4))
    assert replanned(shop, None, search=False).summary.lateness_hours == 7 + 7 + 8
    assert replanned(shop, shop.solve().plan, search=False).summary.lateness_hours == 9


def test_the_rest_is_planned_around_a_pin_even_with_a_new_order():
    shop = saw_with(("a", 2, 2), ("b", 2, 20))
    plan = pinned_at(shop, "b", 3)
    add_job(shop, "rush", 3, 4)
    solved = replanned(shop, plan)
    assert [solved.spans(name) for name in ("a", "b", "rush")] == [[(0, 2)], [(3, 5)], [(5, 8)]]
    assert (solved.activities("b")[0].pinned, solved.plan.status) == (True, "feasible")


def test_a_pin_that_no_longer_fits_is_released_with_a_warning():
    shop = saw_with(("a", 2, 20))
    plan = pinned_at(shop, "a", 3)
    shop.change("resources", "saw", downtime=[down(4, 6)])
    solved = replanned(shop, plan)
    assert (solved.spans("a"), solved.activities("a")[0].pinned) == ([(0, 2)], False)
    assert "no longer fits" in solved.problems("warning")["L1"]


@pytest.mark.parametrize(("stability", "order"), [(0, "ba"), (0.4, "ba"), (0.6, "ab")])
def test_stability_moves_two_lots_only_for_enough_gain(stability, order):
    """Swapping them saves one hour of lateness."""
    shop = saw_with(("a", 2, 4), ("b", 2, 9))
    plan = shop.solve().plan
    shop.change("orders", "b", due=3)
    solved = replanned(shop, plan, stability=stability)
    assert "".join(task.operation for task in solved.tasks()) == order
