"""Whatever the mix of features, objective and timing, the plan is valid and stays so."""

import random
from collections import Counter
from contextlib import suppress
from dataclasses import replace

import msgspec
import pytest

from scheduling.engine.editing import MoveError, allowed_resources, move, pin
from scheduling.engine.plan import Plan
from scheduling.engine.solver import solve
from scheduling.engine.verify import verify
from tests.scheduling.engine.builder import HOUR
from tests.scheduling.engine.random_models import RandomShop


@pytest.mark.parametrize("seed", range(60))
def test_a_random_nested_model_gets_a_valid_plan(seed):
    solved = RandomShop(seed).solve(work_limit=1)
    assert verify(solved.problem, solved.plan) == []


@pytest.mark.parametrize("seed", range(60, 84))
def test_a_stored_plan_stays_valid_through_random_moves_and_a_replan(seed):
    dice, problem = random.Random(seed), RandomShop(seed).problem(work_limit=1)
    plan = solve(problem, should_stop=lambda: True)
    plan = msgspec.json.decode(msgspec.json.encode(plan), type=Plan)
    for task in dice.sample(plan.tasks, min(4, len(plan.tasks))):
        resource = dice.choice([None, *allowed_resources(problem, plan, task.activity)])
        with suppress(MoveError):
            plan = move(
                problem, plan, task.activity, task.start + dice.randint(-9, 40) * HOUR, resource
            )
        assert verify(problem, plan) == []
    assert verify(problem, solve(problem, previous=plan)) == []


@pytest.mark.parametrize("seed", range(84, 108))
def test_a_replan_is_valid_although_time_has_passed_and_the_data_has_changed(seed):
    dice, today = random.Random(seed), RandomShop(seed).problem(work_limit=1, stability=seed % 2)
    yesterday = replace(
        today,
        now=today.now - dice.choice([0, 5]) * HOUR,
        orders=tuple(replace(o, quantity=o.quantity + dice.choice([0, 3])) for o in today.orders),
        open_orders=today.open_orders[1:],
        running=(),
        resources=tuple(replace(each, downtime=()) for each in today.resources),
    )
    plan = solve(yesterday, should_stop=lambda: True)
    for task in dice.sample(plan.tasks, min(3, len(plan.tasks))):
        with suppress(MoveError):
            plan = pin(plan, task.activity, True)
    assert verify(today, solve(today, previous=plan)) == []


@pytest.mark.parametrize("seed", range(108, 132))
def test_pegging_accounts_for_all_that_is_shipped_and_no_more_than_is_made(seed):
    plan = solve(RandomShop(seed).problem(), should_stop=lambda: True)
    left, unpegged = Counter(), Counter()
    for each in plan.movements:
        if each.order:
            unpegged[each.order] -= each.quantity
        elif each.quantity > 0:
            left[plan.activities[each.activity].lot, each.item] += each.quantity
    for peg in plan.pegs:
        unpegged[peg.order] -= peg.quantity if peg.order else 0
        left[peg.producer, peg.item] -= peg.quantity if peg.producer and peg.item else 0
    assert not any(unpegged.values())
    assert min(left.values(), default=0) > -0.001
