"""Takes out the empty lots that save nothing, which a solver leaves wherever they are free."""

from decimal import Decimal

from scheduling.engine.lotsizing.line import LineRules, Lots, Schedule
from scheduling.engine.lotsizing.problem import ZERO, LotProblem

NEVER = Decimal("Infinity")


def tidy(problem: LotProblem, schedule: Schedule) -> Schedule:
    """The schedule without needless empty lots. It stays valid and costs no more."""
    tidied = {}
    for line in problem.lines:
        rules, days = LineRules(problem, line), list(schedule[line.name])
        groups = _days_that_change_together(rules)
        # A stretch of empty lots can only be shortened from one of its ends.
        for group in (*reversed(groups), *groups):
            made = {lot.product for day in group for lot in days[day] if lot.quantity}
            for lot in days[group[0]]:
                if lot.product not in made:
                    days = _without_if_free(rules, days, group, lot.product)
        tidied[line.name] = days
    return tidied


def _days_that_change_together(rules: LineRules) -> list[list[int]]:
    groups: dict[tuple[bool, int], list[int]] = {}
    for day, shift in enumerate(rules.line.shifts):
        weekly = rules.pattern and shift.fixed
        groups.setdefault((weekly, day % 7 if weekly else day), []).append(day)
    return list(groups.values())


def _without_if_free(
    rules: LineRules, days: list[Lots], group: list[int], product: str
) -> list[Lots]:
    trial, affected = list(days), set(group)
    for day in group:
        trial[day] = tuple(lot for lot in days[day] if lot.product != product)
        affected.add(next((later for later in range(day + 1, len(days)) if days[later]), day))
    return trial if _cost(rules, trial, affected) <= _cost(rules, days, affected) else days


def _cost(rules: LineRules, days: list[Lots], counted: set[int]) -> Decimal:
    """The cost of changeovers and labour."""
    cost = ZERO
    for day in counted:
        shift, charge = rules.line.shifts[day], rules.charge(days, day, days[day])
        if charge is None or (minutes := rules.minutes(days[day], charge)) > shift.limit:
            return NEVER
        if days[day]:
            cost += charge.cost + shift.rate * rules.paid_minutes(day, minutes)
    return cost
