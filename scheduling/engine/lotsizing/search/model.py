"""The lot-sizing model of one scope of a schedule.

Opening stock, receipts and the lots outside the scope are netted from the demand first. That loses
nothing, as stock is best sold at once, and it makes the rows on the remaining demand much tighter.
"""

from collections import defaultdict
from fractions import Fraction
from itertools import accumulate
from math import ceil

from scheduling.engine.lotsizing.costing import output, sell
from scheduling.engine.lotsizing.line import LineRules, Schedule
from scheduling.engine.lotsizing.plan import Lot
from scheduling.engine.lotsizing.problem import LotProblem, Product
from scheduling.engine.lotsizing.search.changeovers import ROWS, ChangeoverRows, Day
from scheduling.engine.lotsizing.search.mip import Mip, Terms, scaled, total
from scheduling.engine.lotsizing.search.scope import LotScope, Precision

COVER, SHORT_COVER = 4, 2
"""How many days with demand the cover rows look ahead, in general and in a pattern search."""
TOLERANCE = 1e-4


class LotModel:
    """Its objective is the plan's whole cost if the scope has every day and line."""

    def __init__(self, problem: LotProblem, current: Schedule, scope: LotScope) -> None:
        self.problem = problem
        self.current = current
        self.scope = scope
        self.mip = Mip()
        self._lines: list[tuple[ChangeoverRows, list[Day]]] = []
        self._pattern: dict[tuple[str, str, int], int] = {}
        lines = [line for line in problem.lines if not scope.lines or line.name in scope.lines]
        made_here = {recipe.product for line in lines for recipe in line.recipes}
        is_part = len(lines) < len(problem.lines)
        self._products = [p for p in problem.products if p.name in made_here or not is_part]
        self._net_demand({line.name for line in lines})
        for line in lines:
            self._add_line(LineRules(problem, line))
        for product in self._products:
            self._add_stock(product)

    def _net_demand(self, lines: set[str]) -> None:
        outside = {
            name: [
                () if name in lines and day in self.scope.days else lots
                for day, lots in enumerate(days)
            ]
            for name, days in self.current.items()
        }
        made = output(self.problem, outside)
        self._need: dict[str, list[float]] = {}
        self._need_from: dict[str, list[float]] = {}
        for product in self._products:
            stock = sell(product, made[product.name])
            self._need[product.name] = need = [float(short) for short in stock.short]
            self._need_from[product.name] = list(accumulate(reversed(need)))[::-1]
            holding = product.holding_cost * sum(stock.closing)
            self.mip.charge([], float(holding + product.transport_cost * sum(product.demand)))
        self._fractional = {
            name for name, need in self._need.items() if not all(n.is_integer() for n in need)
        }

    def _add_line(self, rules: LineRules) -> None:
        changeovers = ROWS[rules.rule](self.mip, rules, self.current[rules.name], self.scope)
        days = []
        for index in self.scope.days:
            day = self._add_setups(rules, index)
            changeovers.add(day)
            self._add_labour(rules, day, self._add_lots(rules, day))
            days.append(day)
        self._lines.append((changeovers, days))

    def _add_setups(self, rules: LineRules, index: int) -> Day:
        """A line is open exactly when some product is on."""
        mip, whole = self.mip, self.scope.precision is not Precision.PATTERN
        on_now = {lot.product for lot in self.current[rules.name][index]}
        patterned = self.problem.settings.pattern and rules.line.shifts[index].fixed
        on = {}
        for product in rules.recipes:
            if not self.scope.frees(product, index) or (
                patterned and not self._frees(rules, index)
            ):
                if product in on_now:
                    on[product] = mip.variable(1, lower=1)
            elif patterned:
                key = (rules.name, product, rules.days[index].weekday())
                if key not in self._pattern:
                    self._pattern[key] = mip.variable(1, integer=True)
                on[product] = self._pattern[key]
            elif rules.can_open(index):
                on[product] = mip.variable(1, integer=whole)
        day = Day(index, mip.variable(int(rules.can_open(index)), integer=whole), on)
        for product, variable in on.items():
            mip.at_most([(variable, 1), (day.open, -1)])
            mip.hint[variable] = float(product in on_now)
        mip.at_least([*total(on.values()), (day.open, -1)])
        mip.hint[day.open] = float(bool(on_now))
        return day

    def _frees(self, rules: LineRules, index: int) -> bool:
        """A weekday's pattern may change only if the scope has all of its fixed days."""
        same_weekday = range(index % 7, len(rules.days), 7)
        shifts = rules.line.shifts
        return all(day in self.scope.setup_days for day in same_weekday if shifts[day].fixed)

    def _add_lots(self, rules: LineRules, day: Day) -> Terms:
        """Returns the minutes that the lots take."""
        mip, precision = self.mip, self.scope.precision
        minutes: Terms = []
        by_rate: dict[Fraction, Terms] = defaultdict(list)
        for product in day.on:
            recipe = rules.recipes[product]
            apart = recipe.multiple > 1 or product in self._fractional
            whole = precision is Precision.UNITS or (precision is Precision.EXACT and apart)
            running = self._add_lot(rules, day, product, whole=whole)
            minutes.append((running, recipe.lot_minutes))
            if precision is Precision.EXACT and not whole:
                by_rate[Fraction(recipe.minutes, recipe.units)] += day.made[product]
            else:
                minutes += scaled(day.made[product], recipe.minutes / recipe.units)
        for rate, lots in by_rate.items():
            units = mip.variable(rules.line.shifts[day.index].limit // rate, integer=True)
            mip.equal([*lots, (units, -1)])
            minutes.append((units, float(rate)))
        return minutes

    def _add_lot(self, rules: LineRules, day: Day, product: str, *, whole: bool) -> int:
        """Returns the variable that is 1 if some of the product is made."""
        mip, recipe, running = self.mip, rules.recipes[product], day.on[product]
        wanted = ceil(self._need_from[product][day.index] - TOLERANCE)
        useful = rules.least(product, wanted if rules.allows_empty_lots else max(1, wanted))
        most = min(rules.most(product, day.index), useful)
        batches = mip.variable(most // recipe.multiple, integer=whole)
        made = day.made[product] = [(batches, float(recipe.multiple))]
        mip.charge(scaled(made, float(recipe.cost)))
        has_threshold = recipe.minimum > 1 or recipe.lot_minutes > 0
        if has_threshold and rules.allows_empty_lots:
            running = mip.variable(1, integer=self.scope.precision is not Precision.PATTERN)
            mip.at_most([(running, 1), (day.on[product], -1)])
        if has_threshold or not rules.allows_empty_lots:
            mip.at_least([*made, (running, -rules.least(product, 1))])
        mip.at_most([*made, (running, -most)])
        return running

    def _add_labour(self, rules: LineRules, day: Day, running: Terms) -> None:
        mip, shift = self.mip, rules.line.shifts[day.index]
        worked = [*running, *day.changeover_minutes, (day.open, rules.opening_minutes)]
        overtime = shift.limit - shift.free
        if not shift.rate or overtime < shift.minimum_paid or overtime <= 0:
            mip.at_most([*worked, (day.open, -shift.limit)])
            mip.charge([(day.open, float(shift.rate * shift.minimum_paid))])
            return
        exact = self.scope.precision in (Precision.EXACT, Precision.UNITS)
        paid = mip.variable(overtime, cost=float(shift.rate), integer=exact)
        mip.at_most([*worked, (day.open, -shift.free), (paid, -1)])
        mip.at_most([(paid, 1), (day.open, -overtime)])
        if shift.minimum_paid:
            mip.at_least([(paid, 1), (day.open, -shift.minimum_paid)])

    def _add_stock(self, product: Product) -> None:
        """Stock is a variable only in the scope. Later demand draws on what the scope leaves."""
        mip, need, days = self.mip, self._need[product.name], self.scope.days
        holding = float(product.holding_cost)
        losing = float(product.shortage_cost - product.transport_cost)
        opening: dict[int, Terms] = {days.start: []}
        short: dict[int, Terms] = {}
        for offset, day in enumerate(days):
            made = [t for _, line in self._lines for t in line[offset].made.get(product.name, [])]
            closing = mip.variable(cost=holding)
            short[day] = [(mip.variable(need[day], cost=losing), 1.0)] if need[day] else []
            mip.equal([*opening[day], *made, *short[day], (closing, -1)], need[day])
            opening[day + 1] = [(closing, 1.0)]

        later = range(days.stop, len(need))
        mip.charge(scaled(opening[days.stop], holding * len(later)))
        sold_later = [
            mip.variable(need[day], cost=-losing - holding * (len(need) - day))
            for day in later
            if need[day]
        ]
        mip.at_least([*opening[days.stop], *total(sold_later, -1)])
        for day in days:
            if self.scope.frees(product.name, day):
                self._add_cover(product.name, day, opening[day], short)

    def _add_cover(self, name: str, first: int, stock: Terms, short: dict[int, Terms]) -> None:
        """Demand before the product is next on comes from stock or is short.

        These rows cut off no plan, but lift the relaxation close to the best plan's cost.
        """
        need, days = self._need[name], self.scope.days
        most_rows = SHORT_COVER if self.scope.precision is Precision.PATTERN else COVER
        lines = [line[first - days.start :] for _, line in self._lines]
        can_make = [term for line in lines for term in line[0].ready.get(name, [])]
        terms, demand, rows = list(stock), 0.0, 0
        for offset, day in enumerate(range(first, days.stop)):
            if offset:
                can_make += [term for line in lines for term in line[offset].starts.get(name, [])]
            if need[day]:
                demand += need[day]
                terms += [*short[day], *scaled(can_make, need[day])]
                self.mip.at_least(terms, demand)
                rows += 1
                if rows == most_rows:
                    return

    def schedule(self, values: list[float]) -> Schedule:
        """The solution's lots. Unless `is_whole`, they are rounded and may need mending."""
        schedule = {name: list(days) for name, days in self.current.items()}
        owed: dict[str, float] = defaultdict(float)
        for offset in range(len(self.scope.days)):
            for changeovers, days in self._lines:
                day = days[offset]
                made = {}
                for product, terms in day.made.items():
                    if (quantity := _value(terms, values)) > TOLERANCE:
                        # Rounding the running total, and not each lot, makes no new shortage.
                        made[product] = round(quantity + owed[product])
                        owed[product] += quantity - made[product]
                on = [p for p, variable in day.on.items() if values[variable] > 0.5 or made.get(p)]
                schedule[changeovers.rules.name][day.index] = tuple(
                    Lot(product, made.get(product, 0))
                    for product in changeovers.order(day, on, values)
                )
        return schedule

    def is_whole(self, values: list[float]) -> bool:
        lots = (terms for _, days in self._lines for day in days for terms in day.made.values())
        quantities = (_value(terms, values) for terms in lots)
        return all(abs(quantity - round(quantity)) < TOLERANCE for quantity in quantities)


def _value(terms: Terms, values: list[float]) -> float:
    return sum(values[variable] * coefficient for variable, coefficient in terms)
