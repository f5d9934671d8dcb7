"""Re-checks and re-costs a lot plan from the problem and the lots alone.

It shares no code with the search or with costing.py, and counts in exact fractions.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import asdict
from datetime import date, timedelta
from fractions import Fraction
from itertools import pairwise
from math import ceil

from scheduling.engine.lotsizing.plan import LineDay, LotPlan
from scheduling.engine.lotsizing.problem import Line, LotProblem, Rule, Shift

TOLERANCE = Fraction(1, 10**6)
"""Decimal sums keep 28 digits, and fractions all of them."""

Costs = dict[str, Fraction]


def verify(problem: LotProblem, plan: LotPlan) -> list[str]:
    """The rules that the plan breaks and the figures that it misstates. Empty if it is valid."""
    if faults := list(_names(problem, plan)):
        return faults
    kinds = ("production", "transport", "holding", "shortage", "labour", "changeover")
    costs = dict.fromkeys(kinds, Fraction())
    for line in problem.lines:
        worked = sorted((w for w in plan.line_days if w.line == line.name), key=lambda w: w.day)
        faults += _lot_sizes(line, worked)
        faults += _hours(problem, line, worked, costs)
        if problem.settings.pattern:
            faults += _weekly_pattern(problem, line, worked)
        elif problem.settings.rule is Rule.SEQUENCE and line.matrix is not None:
            faults += _no_empty_lots(worked)
        unit_cost = {recipe.product: Fraction(recipe.cost) for recipe in line.recipes}
        costs["production"] += sum(
            unit_cost[lot.product] * lot.quantity for day in worked for lot in day.lots
        )
    faults += _stock(problem, plan, costs)
    costs["total"] = sum(costs.values(), Fraction())
    for kind, stated in asdict(plan.costs).items():
        if abs(Fraction(stated) - costs[kind]) > TOLERANCE:
            faults.append(f"The {kind} cost is {float(costs[kind])}, not {stated}")
    if plan.bound is not None and plan.bound > costs["total"] * (1 + TOLERANCE):
        faults.append(f"The bound {plan.bound} is above the plan's own cost")
    return faults


def _names(problem: LotProblem, plan: LotPlan) -> Iterator[str]:
    settings, days = problem.settings, set(problem.days)
    if (plan.rule, plan.pattern, plan.days) != (settings.rule, settings.pattern, problem.days):
        yield "The plan is for another rule, mode or horizon"
    if [stock.product for stock in plan.stocks] != [product.name for product in problem.products]:
        yield "The plan does not list the stock of each product"
    makes = {line.name: {recipe.product for recipe in line.recipes} for line in problem.lines}
    for (line, day), count in Counter((w.line, w.day) for w in plan.line_days).items():
        if line not in makes or day not in days or count > 1:
            yield f"{line} on {day} is unknown or listed twice"
    for worked in plan.line_days:
        products = [lot.product for lot in worked.lots]
        if not products or len(set(products)) < len(products):
            yield f"{worked.line} on {worked.day} must list each of its products once"
        for product in set(products) - makes.get(worked.line, set()):
            yield f"{worked.line} cannot make {product}"


def _lot_sizes(line: Line, worked: list[LineDay]) -> Iterator[str]:
    recipes = {recipe.product: recipe for recipe in line.recipes}
    for day in worked:
        for lot in day.lots:
            recipe = recipes[lot.product]
            if lot.quantity and (lot.quantity < recipe.minimum or lot.quantity % recipe.multiple):
                yield f"{lot.quantity} of {lot.product} on {day.day} is not an allowed lot size"
            if lot.quantity and not recipe.first_day <= day.day <= recipe.last_day:
                yield f"{line.name} cannot make {lot.product} on {day.day}"


def _no_empty_lots(worked: list[LineDay]) -> Iterator[str]:
    for day in worked:
        if not all(lot.quantity for lot in day.lots):
            yield f"{day.line} changes over to an empty lot on {day.day}"


def _hours(problem: LotProblem, line: Line, worked: list[LineDay], costs: Costs) -> Iterator[str]:
    rule = problem.settings.rule
    shifts = dict(zip(problem.days, line.shifts, strict=True))
    for before, day in zip([None, *worked], worked, strict=False):
        changes = _changeovers(rule, line, before, day)
        if changes is None:
            yield f"{line.name} has a forbidden changeover on {day.day}"
            continue
        base = _minutes_without_changeovers(line, day)
        minutes = base + sum(minutes for minutes, _ in changes)
        physical = (len(changes), minutes)
        if rule in (Rule.START, Rule.COUNTING):
            switches = len([lot for lot in day.lots if lot.quantity][1:])
            physical = (switches, base + switches * line.changeover_minutes)
        shift = shifts[day.day]
        paid = _paid(shift, minutes)
        costs["labour"] += paid * Fraction(shift.rate)
        costs["changeover"] += sum(cost for _, cost in changes)
        if minutes > shift.limit or not shift.limit:
            yield f"{line.name} works {minutes} minutes on {day.day}; its limit is {shift.limit}"
        if (day.changeovers, day.minutes, day.paid_minutes) != (len(changes), minutes, paid):
            yield f"{line.name} on {day.day} misstates its changeovers or minutes"
        if (day.physical_changeovers, day.physical_minutes) != physical:
            yield f"{line.name} on {day.day} misstates its physical changeovers or minutes"


def _paid(shift: Shift, minutes: int) -> int:
    return max(0, minutes - shift.free, shift.minimum_paid)


def _minutes_without_changeovers(line: Line, day: LineDay) -> int:
    recipes = {recipe.product: recipe for recipe in line.recipes}
    running = sum(
        Fraction(lot.quantity * recipes[lot.product].minutes, recipes[lot.product].units)
        + recipes[lot.product].lot_minutes
        for lot in day.lots
        if lot.quantity
    )
    return ceil(running) + line.startup_minutes + line.shutdown_minutes


def _changeovers(
    rule: Rule, line: Line, before: LineDay | None, day: LineDay
) -> list[tuple[int, Fraction]] | None:
    """The minutes and cost of each one charged. `before` is the line's latest open day."""
    plain = (line.changeover_minutes, Fraction(line.changeover_cost))
    products = [lot.product for lot in day.lots]
    earlier = [lot.product for lot in before.lots] if before else []
    setups = {recipe.product: recipe.setup for recipe in line.recipes}
    if rule is Rule.COUNTING:
        return [plain for _ in products[1:]]
    if rule is Rule.START:
        still_on = earlier if before and before.day + timedelta(days=1) == day.day else []
        return [plain for product in products if product not in still_on]
    if rule is Rule.CARRYOVER:
        carried = earlier[-1:] or [p for p, setup in setups.items() if setup == line.setup][:1]
        return [plain for _ in (products[1:] if products[:1] == carried else products)]

    path = [setups[earlier[-1]] if earlier else line.setup, *(setups[p] for p in products)]
    pairs = [(old, new) for old, new in pairwise(path) if old != new]
    if line.matrix is None:
        return [plain for _ in pairs]
    listed = {(c.from_setup, c.to_setup): c for c in line.matrix}
    if not all(pair in listed for pair in pairs):
        return None
    return [(listed[pair].minutes, Fraction(listed[pair].cost)) for pair in pairs]


def _weekly_pattern(problem: LotProblem, line: Line, worked: list[LineDay]) -> Iterator[str]:
    on = {day.day: {lot.product for lot in day.lots} for day in worked}
    first_of_weekday: dict[int, date] = {}
    for day, shift in zip(problem.days, line.shifts, strict=True):
        if shift.fixed and on.get(day) != on.get(first_of_weekday.setdefault(day.weekday(), day)):
            yield f"{line.name} breaks the weekly pattern on {day}"


def _stock(problem: LotProblem, plan: LotPlan, costs: Costs) -> Iterator[str]:
    made: Counter[tuple[str, date]] = Counter()
    for worked in plan.line_days:
        for lot in worked.lots:
            made[lot.product, worked.day] += lot.quantity
    for product, stated in zip(problem.products, plan.stocks, strict=True):
        level, closing, short = product.stock, [], []
        for index, day in enumerate(problem.days):
            level += made[product.name, day] + (product.receipts[index] if product.receipts else 0)
            sold = min(level, product.demand[index])
            level -= sold
            closing.append(level)
            short.append(product.demand[index] - sold)
        if (tuple(closing), tuple(short)) != (stated.closing, stated.short):
            yield f"The stock or the shortages of {product.name} are misstated"
        lost = Fraction(sum(short))
        costs["shortage"] += lost * Fraction(product.shortage_cost)
        costs["holding"] += Fraction(sum(closing)) * Fraction(product.holding_cost)
        costs["transport"] += (Fraction(sum(product.demand)) - lost) * Fraction(
            product.transport_cost
        )
