"""A bound, and the word optimal, hold for every lawful plan: other lots and pegging too."""

import pytest

from scheduling.engine.search.bounds import lots_are_forced, quick_bound
from scheduling.engine.solver import Solver
from tests.scheduling.engine.builder import Shop, flow, load
from tests.scheduling.engine.random_models import RandomShop
from tests.scheduling.engine.search.cpsat.shops import HOUR, first_solution, flow_shop, job


def assert_true_claims(shop, best):
    """`best` is the main figure of a plan made on paper."""
    assert not lots_are_forced(first_solution(shop))
    plan = shop.solve(search="cpsat").plan
    assert (plan.summary.bound or 0) <= best
    assert plan.status != "optimal" or plan.summary.objective <= best


def looms(**fields):
    shop = Shop(objective="makespan")
    pool = shop.pool("looms", "one", "two")
    shop.operation("weave", item="cloth", duration_per=1, on=pool, **fields)
    shop.order("O", "cloth", 10)
    return shop


def test_a_lot_that_could_be_divided_proves_nothing():
    assert_true_claims(looms(), best=5)


@pytest.mark.parametrize("fields", [{"divisible": False}, {"size_minimum": 10}])
def test_a_lot_that_must_stay_whole_is_proved(fields):
    plan = looms(**fields).solve(search="cpsat").plan
    assert (plan.status, plan.summary.bound) == ("optimal", 10)


def test_a_step_that_could_be_divided_proves_nothing():
    shop = looms()
    shop.change("operations", "weave", item=None)
    shop.routing("make", "weave", item="cloth", size_minimum=10)
    assert_true_claims(shop, best=5)


@pytest.mark.parametrize("window", [0, None])
def test_lots_that_could_be_merged_prove_nothing(window):
    """One firing would do for both orders."""
    shop = Shop(objective="makespan")
    shop.operation("fire", shop.resource("kiln"), item="pot", duration=8, batch_window=window)
    shop.order("A", "pot")
    shop.order("B", "pot")
    assert_true_claims(shop, best=8)


def test_stock_that_could_go_to_another_order_proves_nothing():
    """The urgent order has the one in stock. The other has to be finished too, and is 9 h late."""
    shop = Shop()
    shop.stock("part", 1)
    shop.operation("make", shop.resource("press"), item="part", duration=10)
    shop.operation("finish", shop.resource("bench"), item="door", duration=12, uses={"part": 1})
    shop.order("spare", "part", due=10, priority=1)
    shop.order("door", "door", due=13)
    assert_true_claims(shop, best=0)


def test_another_source_proves_nothing():
    shop = Shop(objective="makespan")
    job(shop, "part", 10, on=shop.resource("press"))
    shop.supplier("part", lead_time=2, priority=2)
    assert_true_claims(shop, best=2)


def test_an_alternate_with_other_materials_proves_nothing():
    shop = Shop(objective="makespan")
    for name, hours in (("steel", 10), ("wood", 2)):
        shop.stock(name, 1)
        shop.operation(f"of {name}", shop.resource(f"{name} saw"), duration=hours, uses={name: 1})
    shop.order("O", shop.alternate("door", "of steel", "of wood", item="door"))
    assert_true_claims(shop, best=2)


def test_an_alternate_material_proves_nothing():
    shop = Shop(objective="makespan")
    shop.supplier("steel", lead_time=10)
    shop.stock("wood", 1)
    flows = [flow("steel", -1, name="frame"), flow("wood", -1, name="frame", priority=2)]
    job(shop, "door", 2, flows=flows)
    assert_true_claims(shop, best=2)


def test_a_plan_with_nothing_late_and_no_cost_is_optimal_whatever_its_lots():
    assert looms().solve(objective="lateness", search="cpsat").plan.status == "optimal"


def hours(shop):
    solution = first_solution(shop)
    assert lots_are_forced(solution)
    return quick_bound(solution, forced=True).main / HOUR


def test_the_busiest_machine_bounds_the_makespan():
    assert hours(flow_shop()) == 22


def test_the_critical_path_bounds_the_lateness():
    shop = Shop()
    shop.supplier("steel", lead_time=10)
    job(shop, "door", 2, due=5, on=shop.resource("press"), uses={"steel": 1})
    assert hours(shop) == 7


def test_the_crews_work_bounds_a_mill_that_makes_to_order():
    """At the best yield, each order takes two runs: a setup, two loads and two unloads."""
    shop = Shop(objective="makespan")
    shop.item("yarn", make_to_order=True)
    frames = [load(shop.resource(f"frame {kg}"), yield_per_run=kg) for kg in (10, 20)]
    times = {"setup_time": 4, "load_time": 2, "unload_time": 1, "run_time": 1}
    crew = shop.resource("crew", crew=True)
    shop.cycle("spin", item="yarn", loads=frames, crew=crew, runs_per_cycle=2, **times)
    for name in "ABC":
        shop.order(name, "yarn", 35, batch=name)
    assert hours(shop) == 3 * 10


def test_a_cycle_in_its_last_unload_ends_with_that_phase():
    shop = Shop(objective="makespan")
    shop.cycle("spin", item="yarn", on=shop.resource("frame"), runs_per_cycle=2, run_time=10)
    shop.running("spin", "frame", "unload", 1)
    assert hours(shop) == 1


def test_no_bound_is_above_the_best_plan_of_a_random_model():
    """The solver would cut a bound down to its plan's figure, so they are read before that."""
    searched = 0
    for shop in map(RandomShop, range(150)):
        best = first_solution(shop)
        bound = quick_bound(best, forced=False)
        if lots_are_forced(best):
            solver = Solver(shop.problem(), None, 0.0, lambda: False)
            solver.improve(None)
            bound, best, searched = solver.incumbent.bound, solver.incumbent.best, searched + 1
        assert bound <= tuple(figure + 1e-4 for figure in best.score[1:5]), shop.settings["seed"]
    assert searched >= 5
