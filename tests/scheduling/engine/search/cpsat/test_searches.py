"""The two searches, and what they do when a model is too large, too costly or interrupted."""

from dataclasses import replace

import pytest

from scheduling.engine.editing import pin
from scheduling.engine.search.cpsat import model as modelling
from scheduling.engine.search.cpsat import whole
from scheduling.engine.search.cpsat.model import InvalidModelError, Model
from scheduling.engine.search.cpsat.neighbourhoods import Neighbourhoods
from scheduling.engine.search.cpsat.scope import Scope, movable
from scheduling.engine.search.cpsat.whole import Whole
from scheduling.engine.search.incumbent import scored
from scheduling.engine.solver import solve
from tests.scheduling.engine.builder import Shop, Solved, rule
from tests.scheduling.engine.search.cpsat.shops import (
    AMPLE,
    HOUR,
    counted,
    first_solution,
    flow_shop,
    job,
    optimum,
)


def test_the_whole_model_proves_johnsons_makespan_and_retires():
    offers = []
    effort = counted(seconds=AMPLE, offer=offers.append)
    assert Whole().work(first_solution(flow_shop()), effort).exhausted
    assert max(offer.bound for offer in offers if offer.bound).main == 23 * HOUR
    assert any(offer.bookings for offer in offers)


@pytest.mark.parametrize(("aim", "lands"), [(0.01, True), (0.5, False)])
def test_a_leap_gains_its_aim_or_nothing_and_claims_no_bound(aim, lands):
    solution, offers = first_solution(flow_shop()), []
    attempt = whole.Attempt(
        solution, whole.whole_scope(solution)[0], counted(offer=offers.append), True
    )
    assert attempt.leap(aim, AMPLE) == lands
    assert [(bool(offer.bookings), offer.bound) for offer in offers] == [(True, None)] * lands


def test_neighbourhoods_find_johnsons_makespan():
    search, solution, effort = Neighbourhoods(), first_solution(flow_shop()), counted()
    assert solution.score.main > 23 * HOUR
    for _ in range(8):
        if found := search.work(solution, effort).relotted:
            solution = scored(*found)
    assert solution.score.main == 23 * HOUR


def freeing(name):
    """A scope in which one operation is free and all else floats."""

    def scope(solution):
        bookings, instance = movable(solution.schedule), solution.schedule.instance
        free = {b: [b.mode] for b in bookings if instance.name(b.step) == name}
        floating = [booking for booking in bookings if booking not in free]
        return Scope(free=free, floating=floating, last=99 * HOUR, reach=99 * HOUR)

    return scope


def queue(setups=False):
    """Booked by due date as long, middle, short, they are 4, 5 and 5 h late."""
    shop = Shop()
    shop.resource("saw", setup_matrix=shop.matrix("m", rule("", "", 1)) if setups else None)
    for name, hours, due in (("long", 5, 1), ("middle", 2, 2), ("short", 1, 3)):
        job(shop, name, hours, due, on="saw", setup=name if setups else "")
    return shop


def test_work_outside_a_neighbourhood_gives_way_but_keeps_its_order():
    """Short, long, middle is 0 + 5 + 6 h late. With the long one last it would be 7 h."""
    assert optimum(queue(), freeing("short")) == 11
    assert optimum(queue()) == 7


def test_floating_work_gets_the_changeovers_of_its_new_neighbours():
    """An hour before each of them."""
    assert optimum(queue(setups=True), freeing("short")) == 0 + 7 + 9


def test_a_model_that_is_too_large_is_not_built(monkeypatch):
    monkeypatch.setattr(whole, "MOST_OPTIONS", 3)
    monkeypatch.setattr(whole, "Model", None)
    assert Whole().work(first_solution(flow_shop()), counted()).exhausted


@pytest.mark.parametrize("search", [Whole, Neighbourhoods])
def test_an_interrupt_stops_the_building(search, monkeypatch):
    effort = counted()
    monkeypatch.setattr(modelling, "work_keeps_its_window", lambda _: effort.interrupt())
    monkeypatch.setattr(modelling, "capacity_holds", None)
    assert not any(search().work(first_solution(flow_shop()), effort))


def test_costs_that_would_overflow_are_scaled_down():
    shop = queue()
    shop.settings |= {"objective": "cost", "lateness_cost_per_hour": 1e22, "search": "cpsat"}
    plan = shop.solve(time_units_per_day=86400).plan
    assert plan.summary.lateness_hours == 7
    assert plan.summary.bound <= plan.summary.objective


def test_an_invalid_model_is_an_error():
    solution = first_solution(flow_shop())
    model = Model(solution, whole.whole_scope(solution)[0], counted())
    huge = model.variables.number(0, 1 << 61, 0)
    model.variables.model.add(huge * 1000 >= 0)
    with pytest.raises(InvalidModelError):
        model.minimise(model.figures.ranked()[1], AMPLE)


def test_a_pinned_lot_stays_and_the_rest_goes_around_it():
    problem = queue().problem(search="cpsat")
    first = solve(problem, should_stop=lambda: True)
    middle = Solved(problem, first).task("middle")
    solved = Solved(problem, solve(problem, previous=pin(first, middle.activity, True)))
    assert solved.task("middle").start == middle.start
    assert solved.plan.status == "feasible"


@pytest.mark.parametrize(("stability", "late"), [(0.1, 7), (10, 14)])
def test_work_moves_only_where_that_gains_more_than_stability_asks(stability, late):
    problem = queue().problem(search="cpsat")
    first = solve(problem, should_stop=lambda: True)
    assert first.summary.lateness_hours == 14
    steady = replace(problem, settings=replace(problem.settings, stability=stability))
    assert solve(steady, previous=first).summary.lateness_hours == late
