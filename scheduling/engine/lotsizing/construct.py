"""Valid schedules without a solver: a first one from scratch, or one repaired from any lots."""

from collections import Counter
from collections.abc import Sequence
from itertools import accumulate, pairwise
from math import ceil, sqrt

from scheduling.engine.lotsizing.costing import cost_schedule, output, sell
from scheduling.engine.lotsizing.line import LineRules, Lots, Schedule
from scheduling.engine.lotsizing.plan import Lot, LotPlan
from scheduling.engine.lotsizing.problem import LotProblem, Product, Rule

LONGEST_COVER_DAYS = 14


def first_schedule(problem: LotProblem) -> Schedule:
    """The cheapest of a few greedy schedules: lots for each day or for an economic stretch of
    days, and paid hours as they are needed or only once the free ones are used up."""
    lines = [LineRules(problem, line) for line in problem.lines]
    empty: Schedule = {line.name: [()] * len(problem.days) for line in problem.lines}
    economic = {product.name: _cover_days(product, lines) for product in problem.products}
    daily = dict.fromkeys(economic, 1)
    wanted = []
    for cover in (economic, daily) if economic != daily else (daily,):
        in_free_hours = _fill(problem, lines, empty, cover, paid=False)
        wanted += [
            _fill(problem, lines, begun, cover, paid=True) for begun in (in_free_hours, empty)
        ]
    # Mending cuts lots down, above all to a weekly pattern, so the days are topped up after it.
    topped_up = (_fill(problem, lines, mend(problem, w), daily, paid=True) for w in wanted)
    schedules = (mend(problem, each) for each in topped_up)
    return min(schedules, key=lambda schedule: cost_schedule(problem, schedule).costs.total)


def _fill(
    problem: LotProblem,
    lines: list[LineRules],
    begun: Schedule,
    cover: dict[str, int],
    *,
    paid: bool,
) -> Schedule:
    """Adds what is short from the last day to the first, so what does not fit moves earlier."""
    schedule = {name: list(days) for name, days in begun.items()}
    made = output(problem, begun)
    needs = {product.name: whole_needs(product, made[product.name]) for product in problem.products}
    waiting = dict.fromkeys(needs, 0)
    # Each product has its own turn in its cycle, or all would want the same days.
    turn = {name: position % cover[name] for position, name in enumerate(needs)}
    called: dict[str, None] = {}
    for day in reversed(range(len(problem.days))):
        for name in waiting:
            waiting[name] += needs[name][day]
            if waiting[name] and (day <= turn[name] or day % cover[name] == turn[name]):
                called[name] = None
        for rules in lines:
            shift, days = rules.line.shifts[day], schedule[rules.name]
            limit = shift.limit if paid or not shift.rate else min(shift.free, shift.limit)
            due = [name for name in called if name in rules.recipes and waiting[name]]
            if rules.pattern and shift.fixed and begun[rules.name][day]:
                due = [lot.product for lot in days[day] if lot.product in due]
            days[day] = _fill_day(rules, day, days[day], limit, due, waiting)
        called = {name: None for name in called if waiting[name]}
    return schedule


def whole_needs(product: Product, made: Sequence[int]) -> list[int]:
    """The units that each day lacks, after stock, receipts and what is made."""
    totals = [0, *map(ceil, accumulate(sell(product, made).short))]
    return [after - before for before, after in pairwise(totals)]


def _cover_days(product: Product, lines: list[LineRules]) -> int:
    """The economic time between lots."""
    costs = [rules.line.changeover_cost for rules in lines if product.name in rules.recipes]
    daily_holding = product.holding_cost * sum(product.demand) / len(product.demand)
    if not costs or not daily_holding:
        return 1
    return max(1, min(LONGEST_COVER_DAYS, int(sqrt(2 * min(costs) / daily_holding))))


def _fill_day(
    rules: LineRules, day: int, lots: Lots, limit: int, due: list[str], waiting: dict[str, int]
) -> Lots:
    """Takes the largest needs first, and removes what it adds from `waiting`."""
    made = {lot.product: lot.quantity for lot in lots}
    for name in sorted(due, key=lambda name: -waiting[name]):
        others = tuple(Lot(other, units) for other, units in made.items() if other != name)
        changeovers = rules.plain_charge(len(others) + (rules.rule is Rule.START))
        room = limit - rules.minutes((*others, Lot(name, 0)), changeovers)
        before = made.get(name, 0)
        quantity = min(rules.least(name, before + waiting[name]), rules.most(name, day, room))
        if quantity > before:
            made[name] = quantity
            waiting[name] = max(0, waiting[name] + before - quantity)
    return tuple(Lot(name, quantity) for name, quantity in made.items())


def resume(problem: LotProblem, previous: LotPlan, otherwise: Schedule) -> Schedule:
    """The lots of an earlier plan, as far as they still apply; `otherwise` covers new days."""
    earlier = {(worked.line, worked.day): worked.lots for worked in previous.line_days}
    known_days = set(previous.days)
    wanted = {
        line.name: [
            earlier.get((line.name, day), ()) if day in known_days else otherwise[line.name][index]
            for index, day in enumerate(problem.days)
        ]
        for line in problem.lines
    }
    return mend(problem, wanted)


def mend(problem: LotProblem, wanted: Schedule) -> Schedule:
    """The wanted lots, cut down until they obey every rule. A valid schedule is unchanged."""
    schedule = {}
    for line in problem.lines:
        rules = LineRules(problem, line)
        days = [
            tuple(lot for lot in lots if lot.product in rules.recipes) for lots in wanted[line.name]
        ]
        pattern = _usual_products(rules, days) if problem.settings.pattern else {}
        while (mended := _mend_line(rules, days, pattern)) is None:
            continue
        schedule[line.name] = mended
    return schedule


def _usual_products(rules: LineRules, days: list[Lots]) -> dict[int, list[str]]:
    """For each weekday, the products that are on in at least half of its fixed days. A product
    that is on less often keeps the weekday on which it is on most."""
    seen: dict[int, list[Lots]] = {}
    for day, shift, lots in zip(rules.days, rules.line.shifts, days, strict=True):
        if shift.fixed:
            seen.setdefault(day.weekday(), []).append(lots)
    counts = Counter(
        (weekday, lot.product) for weekday, weeks in seen.items() for lots in weeks for lot in lots
    )
    pattern: dict[int, list[str]] = {weekday: [] for weekday in seen}
    placed = set()
    for (weekday, name), count in counts.most_common():
        if 2 * count >= len(seen[weekday]) or name not in placed:
            pattern[weekday].append(name)
            placed.add(name)
    return pattern


def _mend_line(
    rules: LineRules, wanted: list[Lots], pattern: dict[int, list[str]]
) -> list[Lots] | None:
    """`None` when a day cannot hold its pattern, which is then narrowed for the next attempt."""
    days: list[Lots] = []
    for day, wanted_lots in enumerate(wanted):
        lots, weekday = wanted_lots, rules.days[day].weekday()
        usual = pattern.get(weekday) if rules.line.shifts[day].fixed else None
        if usual is not None:
            on = {lot.product for lot in wanted_lots}
            lots = tuple(lot for lot in wanted_lots if lot.product in usual)
            lots += tuple(Lot(name, 0) for name in usual if name not in on)
        days.append(_fit_day(rules, days, lots))
        if usual is not None and len(days[day]) < len(usual):
            pattern[weekday] = [lot.product for lot in days[day]]
            return None
    return days


def _fit_day(rules: LineRules, earlier: list[Lots], wanted_lots: Lots) -> Lots:
    day = len(earlier)
    if not rules.can_open(day):
        return ()
    limit = rules.line.shifts[day].limit
    on: Lots = ()
    for lot in wanted_lots:
        trial = (*on, Lot(lot.product, 0))
        charge = rules.charge(earlier, day, trial)
        if charge is not None and rules.minutes(trial, charge) <= limit:
            on = trial
    charge = rules.charge(earlier, day, on)
    assert charge is not None

    quantities = {lot.product: lot.quantity for lot in wanted_lots}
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
    if rules.allows_empty_lots or all(lot.quantity for lot in lots):
        return lots
    empty = {lot.product for lot in lots if not lot.quantity}
    return _fit_day(rules, earlier, tuple(lot for lot in wanted_lots if lot.product not in empty))
