"""What the search believes of a solution is what the verified plan turns out to be."""

from random import Random

import pytest

from scheduling.engine.instance.plant import Plant
from scheduling.engine.output.assembly import assemble
from scheduling.engine.schedule.retiming import retime
from scheduling.engine.search.incumbent import scored
from scheduling.engine.search.local import best, runner
from scheduling.engine.search.local.annealing import ANNEAL, DISPATCH, RECALL, ROLL, UNROLL
from scheduling.engine.search.local.model import SearchModel
from scheduling.engine.search.local.replenishment import Replenishment
from scheduling.engine.search.local.rules import RuleSearch
from scheduling.engine.search.local.tuning import Tuning
from scheduling.engine.stopping import carry_on
from scheduling.engine.supply.orders import supply
from scheduling.engine.verify import verify
from tests.scheduling.engine.random_models import RandomShop


def walk(problem, seed, steps=4000, rounds=4, window=None):
    """Hot annealing, which strays far from the first lots. Gives each stop with its own score."""
    supplied = supply(Plant(problem))
    solution, replenishment = scored(*supplied[:3]), Replenishment(supplied)
    for _ in range(2):
        model = SearchModel(replenishment, solution, carry_on)
        tuning = Tuning(model, Random(seed))
        engine, weights = runner.Runner(model, Random(seed), wait=True), tuning.annealing(0)
        weights["temperature"] *= 30
        for number in range(rounds):
            engine.advance(ANNEAL, steps, weights)
            if number == 1 and window:
                rule = RuleSearch(model.search, tuning.work).draw(Random(seed))
                engine.set(model.search.rule, **rule)
                engine.set(model.search, window_tasks=window)
                roll_through(engine, tuning)
            if number == rounds - 1:
                engine.advance(RECALL)
            if not model.search.score[best.FAULTS]:
                solution = scored(*engine.export())
                yield model.search.score.copy(), solution


def roll_through(engine, tuning):
    placed = engine.try_to(DISPATCH) and engine.try_to(UNROLL, 8)
    while placed and engine.search.tail:
        engine.advance(ANNEAL, 500, tuning.in_window(0))
        placed = engine.try_to(ROLL, 4)
    if not placed or engine.search.score[best.FAULTS]:
        engine.advance(RECALL)


def check(problem, believed, solution):
    score, objective = solution.score, solution.objective
    retime(schedule := solution.schedule.copy(), objective)
    plan = assemble(solution.network, schedule)
    missed = plan.summary.late_orders or plan.summary.unplanned_orders
    if not (problem.settings.hard_due_dates and missed):
        assert verify(problem, plan) == []
    assert believed[best.RANK] == pytest.approx(score.rank, abs=1e-3)
    assert believed[best.EFFORT] == pytest.approx(score.effort, abs=1e-3)
    if problem.settings.objective == "cost":
        assert believed[best.MAIN] == pytest.approx(score.main, rel=1e-3, abs=1)
    else:
        assert believed[best.MAIN] == pytest.approx(score.main, abs=1e-3)
        assert believed[best.COST] == pytest.approx(score.cost, abs=1e-3)
    assert objective.figure(score.main) == pytest.approx(plan.summary.objective, abs=0.02)


@pytest.mark.parametrize("seed", range(60))
def test_the_decoders_score_is_that_of_the_verified_plan(seed):
    problem = RandomShop(seed).problem()
    for believed, solution in walk(problem, seed, window=8 if seed % 2 else None):
        check(problem, believed, solution)


@pytest.mark.parametrize("seed", range(60, 66))
def test_python_and_machine_code_take_the_same_steps(seed, monkeypatch):
    problem = RandomShop(seed).problem()
    as_machine_code = [believed for believed, _ in walk(problem, seed, steps=600)]
    monkeypatch.setattr(runner, "compiled", lambda *_, **__: None)
    by_python = [believed for believed, _ in walk(problem, seed, steps=600)]
    assert by_python == [pytest.approx(each) for each in as_machine_code]
