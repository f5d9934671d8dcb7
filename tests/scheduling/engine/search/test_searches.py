"""Each search by itself on a case with a known optimum, and what the solver says of its work."""

import random
from dataclasses import replace
from random import Random

import pytest
from scheduling.engine.search.parts import split

from scheduling.engine.instance.plant import Plant
from scheduling.engine.schedule.objective import ObjectiveFunction, promises
from scheduling.engine.schedule.replay import replay
from scheduling.engine.search import portfolio
from scheduling.engine.search.bounds import floor_of
from scheduling.engine.search.slices import Effort
from scheduling.engine.solver import solve
from scheduling.engine.supply.orders import supply
from tests.scheduling.engine.builder import Shop, rule, sub
from tests.scheduling.engine.random_models import RandomShop

HOUR = 60


def dispatched(shop):
    plant = Plant(shop.problem())
    found = supply(plant)
    return found.schedule, ObjectiveFunction(plant, promises(plant, found.network.shipments))


def improved(board, goal, lane, slices):
    effort = Effort(chance=Random(0), seconds_left=None, slices_left=1)
    for _ in range(slices):
        if bookings := lane.work(board, effort).bookings:
            board = min(board, replay(board.shop, bookings), key=goal.score)
    return goal.score(board)


def paint_line(lots=12):
    """Three colours in turn by due date. Grouped, they take two changeovers."""
    shop = Shop()
    shop.resource("line", setup_matrix=shop.matrix("m", rule("", "", 1)), setup="c0")
    for colour in ("c0", "c1", "c2"):
        shop.operation(colour, item=colour, duration=1, on="line", setup=colour)
    for lot in range(lots):
        shop.order(f"O{lot}", f"c{lot % 3}", due=lots + 2 + lot)
    return shop


def flow_shop():
    """Johnson's rule gives 1 + (7 + 6 + 5 + 3 + 1) = 23 h: the second machine never idles."""
    shop = Shop(objective="makespan")
    machines = shop.resource("first"), shop.resource("second")
    for job, hours in enumerate([(7, 1), (6, 3), (4, 5), (3, 6), (1, 7)]):
        steps = [
            shop.operation(f"{job} on {name}", duration=each, on=name)
            for name, each in zip(machines, hours, strict=True)
        ]
        shop.routing(f"make {job}", *steps, item=f"item {job}")
        shop.order(f"O{job}", f"item {job}")
    return shop


def test_annealing_groups_the_colours():
    board, goal = dispatched(paint_line())
    assert goal.score(board).price > 200
    assert improved(board, goal, portfolio.lines(goal), 1)[2:4] == (0, 200)


def test_windows_find_johnsons_makespan():
    board, goal = dispatched(flow_shop())
    assert improved(board, goal, portfolio.windows(goal, None), 8).main == 23 * HOUR


def test_the_task_list_finds_the_least_lateness_of_a_flow_shop():
    """Nothing is due before 23 h, by when Johnson's order has done it all."""
    shop = flow_shop()
    for job in range(5):
        shop.change("orders", f"O{job}", due=23 + job)
    shop.settings["objective"] = "lateness"
    board, goal = dispatched(shop)
    assert goal.score(board).main > 0
    assert improved(board, goal, portfolio.task_list(goal), 1).main == 0


def test_routings_that_weave_through_the_same_machines_get_the_task_list():
    shop = job_shop(1)
    shop.settings["objective"] = "lateness"
    assert [entry.kernel for entry in portfolio.local_searches(*dispatched(shop))] == ["task_list"]


def test_parts_are_apart_until_something_joins_them():
    shop = Shop()
    for name in "ab":
        shop.resource(name, setup_matrix=shop.matrix(name, rule("", "", 1)))
        shop.operation(name, item=name, duration=1, on=name, setup=name)
        shop.order(name, name)
    assert len(split(*dispatched(shop))) == 2
    fitter = shop.resource("fitter")
    for name in "ab":
        shop.change("matrices", name, rules=[rule("", "", 1, resource=fitter)])
    assert len(split(*dispatched(shop))) == 1


def job_shop(seed, jobs=8, machines=4):
    dice, shop = random.Random(seed), Shop(objective="makespan")
    names = [shop.resource(f"M{number}") for number in range(machines)]
    for job in range(jobs):
        steps = []
        for step in range(machines):
            choices = [
                sub(shop.operation(f"{job}-{step}@{name}", duration=dice.randint(1, 9), on=name))
                for name in dice.sample(names, 2)
            ]
            steps.append(shop.alternate(f"{job}-{step}", *choices))
        shop.routing(f"make {job}", *steps, item=f"item {job}")
        shop.order(f"O{job}", f"item {job}", due=dice.randint(10, 30))
    return shop


@pytest.mark.parametrize("objective", ["makespan", "lateness"])
def test_a_seed_and_a_work_limit_repeat_a_plan(objective):
    problem = job_shop(1).problem(objective=objective, work_limit=5, seed=7, workers=2)
    hurried = replace(problem, settings=replace(problem.settings, time_limit=0.001))
    assert solve(problem).tasks == solve(hurried).tasks


def test_a_proof_ends_a_timed_run_and_progress_only_improves():
    seen = []
    plan = solve(flow_shop().problem(work_limit=0, workers=2, time_limit=3600), watch=seen.append)
    assert (plan.status, plan.summary.objective, plan.summary.bound) == ("optimal", 23, 23)
    objectives = [progress.objective for progress in seen]
    assert objectives == sorted(objectives, reverse=True)
    assert all(progress.bound <= 23 for progress in seen)


def test_a_stop_keeps_the_best_plan_so_far():
    seen = []
    problem = job_shop(2, jobs=30).problem(work_limit=0, workers=2, time_limit=3600)
    plan = solve(
        problem,
        watch=seen.append,
        should_stop=lambda: bool(seen) and seen[-1].objective < seen[0].objective,
    )
    assert plan.summary.objective <= seen[-1].objective < seen[0].objective


def test_lots_that_could_have_been_split_prove_nothing():
    """Half on each saw would end after 5 h, so the 10 h of the single lot are no bound."""
    shop = Shop(objective="makespan")
    shop.operation("cut", item="plank", duration_per=1, on=shop.pool("saws", "one", "two"))
    shop.order("O", "plank", 10)
    plan = shop.solve().plan
    assert (plan.status, plan.summary.bound) == ("feasible", None)


@pytest.mark.parametrize("seed", range(40, 60))
def test_no_quick_bound_is_above_a_valid_schedule(seed):
    for board, goal in split(*dispatched(RandomShop(seed))):
        assert floor_of(board, goal).main <= goal.score(board).main + 1e-4


def test_a_cycle_in_its_last_unload_ends_with_that_phase():
    shop = Shop(objective="makespan")
    shop.cycle("spin", item="yarn", on=shop.resource("frame"), runs_per_cycle=2, run_time=10)
    shop.running("spin", "frame", "unload", 1)
    assert floor_of(*dispatched(shop)).main == 1 * HOUR


@pytest.mark.parametrize("lane", [portfolio.lines, portfolio.task_list])
def test_a_search_with_nothing_to_move_retires(lane):
    shop = Shop()
    shop.operation("wait", item="cheese", duration=2)
    shop.order("O", "cheese")
    board, goal = dispatched(shop)
    effort = Effort(chance=Random(0), seconds_left=None, slices_left=1)
    assert lane(goal).work(board, effort).exhausted


def test_a_timed_run_outlives_a_search_that_fails(monkeypatch, caplog):
    monkeypatch.setattr(portfolio, "whole", lambda _: 1 / 0)
    plan = solve(
        flow_shop().problem(work_limit=0, workers=1, time_limit=3600),
        should_stop=lambda: bool(caplog.records),
    )
    assert plan.deliveries
    assert "A search failed" in caplog.text
