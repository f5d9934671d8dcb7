"""How a run shares its time, when it ends, and what it says of each search."""

import random
from dataclasses import replace

import pytest

from scheduling.engine.search import portfolio
from scheduling.engine.solver import solve
from tests.scheduling.engine.builder import Shop, sub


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
    problem = job_shop(1).problem(objective=objective, work_limit=1, seed=7, workers=2)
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


def test_the_gains_of_the_searches_add_up_to_what_the_first_plan_lacked():
    problem = flow_shop().problem()
    first, last = solve(problem, should_stop=lambda: True), solve(problem)
    assert first.summary.objective > last.summary.objective == 23
    assert sum(each.gain for each in last.searches) == pytest.approx(first.summary.objective - 23)
    assert all(each.accepted <= each.proposals and not each.failed for each in last.searches)


@pytest.mark.parametrize(("search", "is_cpsat"), [("cpsat", {True}), ("local", {False})])
def test_either_kind_of_search_can_run_alone(search, is_cpsat):
    plan = flow_shop().solve(search=search).plan
    assert {each.name.startswith("CP-SAT") for each in plan.searches} == is_cpsat
    assert plan.summary.objective == 23


def test_a_search_that_crashes_is_a_warning_on_the_plan(monkeypatch, caplog):
    monkeypatch.setattr(portfolio, "local_search", lambda _: 1 / 0)
    plan = solve(
        job_shop(1).problem(work_limit=0, workers=1, time_limit=3600),
        should_stop=lambda: any("failed" in each.message for each in caplog.records),
    )
    assert [each.name for each in plan.searches if each.failed] == ["Local search"]
    assert any("'Local search' failed" in each.message for each in plan.problems)
