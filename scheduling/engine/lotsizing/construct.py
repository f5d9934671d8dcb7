"""Valid schedules without a solver: a first one from scratch, or one mended from wishes."""

from collections import Counter
from itertools import accumulate
from math import ceil, sqrt

from scheduling.engine.lotsizing.costing import sell
from scheduling.engine.lotsizing.line import LineRules, Lots, Schedule
from scheduling.engine.lotsizing.plan import Lot, LotPlan
from scheduling.engine.lotsizing.problem import LotProblem, Product

LONGEST_COVER_DAYS = 14


def empty_schedule(problem: LotProblem) -> Schedule:
    return {line.name: [()] * len(problem.days) for line in problem.lines}


def first_schedule(problem: LotProblem) -> Schedule:
    """Fills the days from last to first, so that what a full day cannot make moves earlier."""
    wishes = empty_schedule(problem)
    lines = [LineRules(problem, line) for line in problem.lines]
    needs = {product.name: whole_needs(product) for product in problem.products}
    cover = {product.name: _cover_days(product, lines) for product in problem.products}
    waiting = dict.fromkeys(needs, 0)
    for day in reversed(range(len(problem.days))):
        for name in waiting:
            waiting[name] += needs[name][day]
        for rules in lines:
            due = [name for name in rules.recipes if waiting[name] > 0 and day % cover[name] == 0]
            wishes[rules.name][day] = _fill_day(rules, day, due, waiting)
    return mend(problem, wishes)


def whole_needs(product: Product) -> list[int]:
    """The units to make for each day, after stock and receipts."""
    totals = [0, *map(ceil, accumulate(sell(product, [0] * len(product.demand)).short))]
    return [totals[day + 1] - totals[day] for day in range(len(product.demand))]


def _cover_days(product: Product, lines: list[LineRules]) -> int:
    """The economic time between lots."""
    costs = [rules.line.changeover_cost for rules in lines if product.name in rules.recipes]
    daily_holding = product.holding_cost * sum(product.demand) / len(product.demand)
    if not costs or not daily_holding:
        return 1
    return max(1, min(LONGEST_COVER_DAYS, int(sqrt(2 * min(costs) / daily_holding))))


def _fill_day(rules: LineRules, day: int, due: list[str], waiting: dict[str, int]) -> Lots:
    """Takes the largest needs first, and removes what it makes from `waiting`."""
    room = rules.line.shifts[day].limit - rules.opening_minutes
    lots: list[Lot] = []
    for name in sorted(due, key=lambda name: -waiting[name]):
        recipe = rules.recipes[name]
        room_after_change = room - (rules.line.changeover_minutes if lots else 0)
        quantity = min(rules.least(name, waiting[name]), rules.most(name, day, room_after_change))
        if quantity:
            lots.append(Lot(name, quantity))
            waiting[name] = max(0, waiting[name] - quantity)
            running = ceil(quantity * recipe.minutes / recipe.units)
            room = room_after_change - recipe.lot_minutes - running
    return tuple(lots)


def resume(problem: LotProblem, previous: LotPlan, otherwise: Schedule) -> Schedule:
    """The lots of an earlier plan, as far as they still apply; `otherwise` covers new days."""
    earlier = {(worked.line, worked.day): worked.lots for worked in previous.line_days}
    known_days = set(previous.days)
    wishes = {
        line.name: [
            earlier.get((line.name, day), ()) if day in known_days else otherwise[line.name][index]
            for index, day in enumerate(problem.days)
        ]
        for line in problem.lines
    }
    return mend(problem, wishes)


def mend(problem: LotProblem, wishes: Schedule) -> Schedule:
    """The wishes, cut down until they obey every rule. A valid schedule comes back as it is."""
    schedule = {}
    for line in problem.lines:
        rules = LineRules(problem, line)
        days = [
            tuple(lot for lot in lots if lot.product in rules.recipes) for lots in wishes[line.name]
        ]
        pattern = _usual_products(rules, days) if problem.settings.pattern else {}
        while (mended := _mend_line(rules, days, pattern)) is None:
            continue
        schedule[line.name] = mended
    return schedule


def _usual_products(rules: LineRules, days: list[Lots]) -> dict[int, list[str]]:
    """For each weekday, the products that are on in at least half of its fixed days."""
    seen: dict[int, list[Lots]] = {}
    for day, shift, lots in zip(rules.days, rules.line.shifts, days, strict=True):
        if shift.fixed:
            seen.setdefault(day.weekday(), []).append(lots)
    pattern = {}
    for weekday, weeks in seen.items():
        counts = Counter(lot.product for lots in weeks for lot in lots)
        pattern[weekday] = [name for name, count in counts.items() if 2 * count >= len(weeks)]
    return pattern


def _mend_line(
    rules: LineRules, wishes: list[Lots], pattern: dict[int, list[str]]
) -> list[Lots] | None:
    """`None` when a day cannot hold its pattern, which is then narrowed for the next attempt."""
    days: list[Lots] = []
    for day, wished in enumerate(wishes):
        lots, weekday = wished, rules.days[day].weekday()
        usual = pattern.get(weekday) if rules.line.shifts[day].fixed else None
        if usual is not None:
            on = {lot.product for lot in wished}
            lots = tuple(lot for lot in wished if lot.product in usual)
            lots += tuple(Lot(name, 0) for name in usual if name not in on)
        days.append(_fit_day(rules, days, lots))
        if usual is not None and len(days[day]) < len(usual):
            pattern[weekday] = [lot.product for lot in days[day]]
            return None
    return days


def _fit_day(rules: LineRules, earlier: list[Lots], wished: Lots) -> Lots:
    day = len(earlier)
    if not rules.can_open(day):
        return ()
    limit = rules.line.shifts[day].limit
    on: Lots = ()
    for lot in wished:
        trial = (*on, Lot(lot.product, 0))
        charge = rules.charge(earlier, day, trial)
        if charge is not None and rules.minutes(trial, charge) <= limit:
            on = trial
    charge = rules.charge(earlier, day, on)
    assert charge is not None

    quantities = {lot.product: lot.quantity for lot in wished}
    lots = tuple(
        Lot(
            lot.product,
            min(rules.least(lot.product, quantities[lot.product]), rules.most(lot.product, day)),
        )
        for lot in on
    )
    while (excess := rules.minutes(lots, charge) - limit) > 0:
        largest = max(lots, key=lambda lot: lot.quantity)
        recipe = rules.recipes[largest.product]
        left = largest.quantity - max(1, (excess - 1) * recipe.units // recipe.minutes)
        left -= left % recipe.multiple
        smaller = Lot(largest.product, left if left >= recipe.minimum else 0)
        lots = tuple(smaller if lot is largest else lot for lot in lots)
    return lots
