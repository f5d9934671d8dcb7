"""The model agrees with brute force, and each method of the search does its part."""

import random
import time
from decimal import Decimal
from itertools import permutations
from itertools import product as combinations

import pytest

from scheduling.engine.lotsizing.construct import first_schedule
from scheduling.engine.lotsizing.costing import BrokenScheduleError, cost_schedule
from scheduling.engine.lotsizing.line import LineRules
from scheduling.engine.lotsizing.plan import Lot
from scheduling.engine.lotsizing.problem import Rule, Shift
from scheduling.engine.lotsizing.search import structure
from scheduling.engine.lotsizing.search.annealing import Annealer
from scheduling.engine.lotsizing.search.incumbent import LotIncumbent, candidate
from scheduling.engine.lotsizing.search.mip import QUICK, Budget
from scheduling.engine.lotsizing.search.model import LotModel
from scheduling.engine.lotsizing.search.scope import LotScope, Precision
from scheduling.engine.lotsizing.search.worker import LotWorker
from scheduling.engine.lotsizing.solver import solve
from scheduling.engine.lotsizing.verify import verify
from tests.scheduling.engine.lotsizing.cases import CLOSED, busy, line, problem, product, recipe


def tiny(seed, rule, pattern):
    """Three open days with two products, or two with three. The first and last are Mondays."""
    chance = random.Random(seed)
    names = "ABC" if seed % 3 == 0 else "AB"
    open_days = (0, 7) if names == "ABC" else (0, chance.choice((1, 6)), 7)

    def shift():
        free = chance.choice((0, 2, 3))
        paid = {"minimum_paid": chance.choice((0, 0, 2)), "rate": Decimal(chance.randint(0, 3))}
        return Shift(limit=chance.randint(3, 5), free=free, fixed=True, **paid)

    products = [
        product(
            name,
            [chance.choice((0, 1, 1, 2)) * (day in open_days) for day in range(8)],
            stock=chance.choice((0, 0, 1, "0.5")),
            holding_cost=chance.choice(("0.2", 1)),
            shortage_cost=chance.randint(5, 20),
            transport_cost=chance.choice((0, 1, 6)),
        )
        for name in names
    ]
    sizes = ({}, {}, {"minimum": 2}, {"multiple": 2}, {"lot_minutes": 1}, {"setup": "A"})
    makes = [recipe(name, units=2, minutes=3, **chance.choice(sizes)) for name in names]
    matrix = {
        old + new: (chance.randint(0, 1), chance.randint(0, 9))
        for old in ("", *names)
        for new in names
        if old != new and chance.random() < 0.85
    }
    oven = line(
        makes,
        [shift() if day in open_days else CLOSED for day in range(8)],
        startup_minutes=1,
        changeover_minutes=chance.randint(0, 1),
        changeover_cost=chance.randint(1, 6),
        setup=chance.choice(("", "B")),
        matrix=matrix,
    )
    return problem(products, oven, rule=rule, pattern=pattern)


def brute_force(case):
    """The least cost over every order and quantity on every day."""
    oven = case.lines[0]
    rules = LineRules(case, oven)
    orders = [o for count in range(4) for o in permutations(rules.recipes, count)]
    every = [
        tuple(map(Lot, order, quantities))
        for order in orders
        for quantities in combinations(range(3), repeat=len(order))
        if (rules.allows_empty_lots or all(quantities))
        and sum(quantities) <= 2
        and all(map(_is_allowed, [rules] * 3, order, quantities))
    ]
    plans = []
    for schedule in combinations(*(every if shift.limit else [()] for shift in oven.shifts)):
        on = [{lot.product for lot in lots} for lots in schedule]
        if not case.settings.pattern or on[0] == on[7]:
            try:
                plans.append(cost_schedule(case, {"oven": list(schedule)}))
            except BrokenScheduleError:
                continue
    cheapest = min(plans, key=lambda plan: plan.costs.total)
    assert verify(case, cheapest) == []
    return cheapest.costs.total


def _is_allowed(rules, name, quantity):
    return rules.least(name, quantity) == quantity


@pytest.mark.parametrize("seed", range(1, 5))
@pytest.mark.parametrize("rule", Rule)
def test_the_proved_optimum_is_that_of_brute_force(rule, seed):
    case = tiny(seed + 4 * list(Rule).index(rule), rule, pattern=seed == 4)
    plan = solve(case)
    assert (plan.status, plan.costs.total) == ("optimal", brute_force(case))


def one_a_day(seed, limit=1):
    chance = random.Random(seed)
    due = {name: chance.sample(range(3, 9), 2) for name in "ABC"}
    products = [
        product(
            name, [int(day in due[name]) for day in range(9)], holding_cost=3, shortage_cost=500
        )
        for name in "ABC"
    ]
    matrix = {old + new: (0, chance.randint(10, 19)) for old, new in permutations("ABC", 2)}
    matrix |= dict.fromkeys("ABC", (0, 0))
    shifts = [CLOSED if day == 4 else Shift(limit=limit) for day in range(9)]
    return problem(products, line("ABC", shifts, matrix=matrix), rule="sequence")


@pytest.mark.parametrize("seed", range(4))
def test_annealing_finds_the_proved_optimum(seed):
    case = one_a_day(seed)
    annealer = Annealer(case, seed)
    for step in range(5):
        annealer.run(2000, step / 4)
    proved = solve(case)
    assert proved.status == "optimal"
    assert candidate(case, annealer.schedule()).cost == proved.costs.total == annealer.best_cost


def test_one_unit_a_day_is_read_from_the_structure():
    assert structure.has_one_unit_a_day(one_a_day(0))
    assert not structure.has_one_unit_a_day(one_a_day(0, limit=2))
    assert not structure.has_one_unit_a_day(busy(weeks=1, rule="sequence"))


@pytest.mark.parametrize("rule", Rule)
def test_a_window_improves_its_days_and_joins_the_others(rule):
    case = busy(weeks=3, products="ABC", lines=("oven", "spare"), rule=rule)
    start = candidate(case, first_schedule(case))
    scope = LotScope(
        days=range(6, 12),
        setup_days=frozenset((8, 9)),
        precision=Precision.SETUPS,
    )
    model = LotModel(case, start.schedule, scope)
    answer = model.mip.solve(Budget(seconds=60, gap=5, tuning=QUICK))
    schedule = candidate(case, model.schedule(answer.values)).schedule
    plan = cost_schedule(case, schedule)
    assert verify(case, plan) == []
    assert plan.costs.total < start.cost
    for name, days in schedule.items():
        assert (days[:6], days[12:]) == (start.schedule[name][:6], start.schedule[name][12:])


class Turns(LotIncumbent):
    """Ends after a number of offers rather than seconds, so that a busy machine changes nothing."""

    turns = 6

    def offer(self, found):
        self.turns -= 1
        better = super().offer(found)
        if not self.turns:
            self.end()
        return better


@pytest.mark.parametrize(
    ("pattern", "method"),
    [
        (False, lambda worker, incumbent: worker.fix_and_optimise(incumbent.deadline)),
        (False, lambda worker, incumbent: worker.polish()),
        (
            True,
            lambda worker, incumbent: worker.search_patterns(
                incumbent.problem, incumbent.best, 1e18
            ),
        ),
    ],
    ids=["windows", "polish", "patterns"],
)
def test_each_method_gains_on_the_first_schedule(pattern, method):
    case = busy(weeks=2, products="ABC", rule="counting", pattern=pattern)
    incumbent = Turns(case, first_schedule(case), time.monotonic() + 600)
    first = incumbent.best.cost
    method(LotWorker(incumbent, 0, 1), incumbent)
    assert incumbent.best.cost < first
    assert verify(case, cost_schedule(case, incumbent.best.schedule)) == []
