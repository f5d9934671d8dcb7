"""What the search can read from a problem's shape, and so which methods suit it."""

import numpy as np

from scheduling.engine.lotsizing.line import LineRules
from scheduling.engine.lotsizing.problem import LotProblem, Rule

COARSE_MINUTES = 5
"""A lot whose smallest step takes longer than this cannot be rounded without loss."""
VARIABLES_PER_CHOICE = {Rule.START: 5, Rule.COUNTING: 5, Rule.CARRYOVER: 9, Rule.SEQUENCE: 8}
"""The model's variables for each product, line and day, without the arcs between products."""


def choices(problem: LotProblem) -> int:
    """How many times a product can be on or off."""
    return len(problem.days) * sum(len(line.recipes) for line in problem.lines)


def weight(problem: LotProblem) -> int:
    """Roughly how many variables the model of the whole horizon has."""
    variables = choices(problem) * VARIABLES_PER_CHOICE[problem.settings.rule]
    if problem.settings.rule is not Rule.SEQUENCE:
        return variables
    arcs = sum(
        len(line.recipes) ** 2 * (1 if has_one_lot_a_day(LineRules(problem, line)) else 2)
        for line in problem.lines
    )
    return len(problem.days) * arcs + variables


def has_coarse_lots(problem: LotProblem) -> bool:
    """Whether some unit takes so long that rounding a fractional lot would spoil a plan."""
    return any(
        recipe.multiple * recipe.minutes > COARSE_MINUTES * recipe.units
        for line in problem.lines
        for recipe in line.recipes
    )


def repeats_weekly(problem: LotProblem) -> bool:
    """Whether a weekly pattern would bind anything."""
    return any(
        shift.fixed and week_later.fixed
        for line in problem.lines
        for shift, week_later in zip(line.shifts, line.shifts[7:], strict=False)
    )


def has_one_lot_a_day(rules: LineRules) -> bool:
    """Whether some best plan has at most one product on each day.

    No two lots may fit in a day. Nor may it pay to set up ahead with an empty lot, which it can
    only if changeovers take time.
    """
    line = rules.line
    if rules.pattern or not rules.rule.keeps_setup or not line.recipes:
        return False
    shortest = min(rules.least(r.product, 1) * r.minutes / r.units for r in line.recipes)
    room = max(shift.limit for shift in line.shifts) - rules.opening_minutes
    return 2 * shortest > room and not (rules.allows_empty_lots and line.changeover_minutes)


def changeover_costs(rules: LineRules) -> np.ndarray:
    """From each product (a row) to each other, with the line's opening state as the last row."""
    recipes = rules.line.recipes
    if rules.rule is Rule.CARRYOVER:
        products = [recipe.product for recipe in recipes]
        cost = float(rules.line.changeover_cost)
        states = [*products, rules.carried([], 0)]
        return np.array([[cost * (old != new) for new in products] for old in states])
    setups = [recipe.setup for recipe in recipes]
    changes = [
        [rules.changeover(old, new) for new in setups] for old in [*setups, rules.line.setup]
    ]
    return np.array([[float(c.cost) if c else np.inf for c in row] for row in changes])


def has_one_unit_a_day(problem: LotProblem) -> bool:
    """Whether a plan is no more than a sequence of single units on one line."""
    if len(problem.lines) != 1:
        return False
    rules = LineRules(problem, problem.lines[0])
    days = range(len(problem.days))
    return has_one_lot_a_day(rules) and (
        max(rules.most(product, day) for product in rules.recipes for day in days) == 1
    )
