"""What a day's lots take on a line under a changeover rule: changeovers and minutes."""

from dataclasses import dataclass
from decimal import Decimal
from math import lcm

from scheduling.engine.lotsizing.plan import Lot
from scheduling.engine.lotsizing.problem import ZERO, Changeover, Line, LotProblem, Rule

Lots = tuple[Lot, ...]
"""One line's day, in running order."""
Schedule = dict[str, list[Lots]]
"""Each line's lots for each day of the horizon."""


@dataclass(frozen=True, slots=True)
class Charge:
    """A day's changeovers."""

    count: int = 0
    minutes: int = 0
    cost: Decimal = ZERO


class LineRules:
    """A line under the problem's rule. Days are positions in the horizon."""

    def __init__(self, problem: LotProblem, line: Line) -> None:
        self.line = line
        self.name = line.name
        self.rule = problem.settings.rule
        self.pattern = problem.settings.pattern
        self.days = problem.days
        self.recipes = {recipe.product: recipe for recipe in line.recipes}
        self.opening_minutes = line.startup_minutes + line.shutdown_minutes
        by_matrix = self.rule is Rule.SEQUENCE and line.matrix is not None
        self.allows_empty_lots = self.pattern or not by_matrix
        """Whether a lot of 0 may hold a setup. It must not bypass a dear or forbidden change."""
        self._matrix = {(c.from_setup, c.to_setup): c for c in line.matrix or ()}
        self._ticks_per_minute = lcm(*(recipe.units for recipe in line.recipes))

    def changeover(self, old: str, new: str) -> Changeover | None:
        """The change between two setups under the sequence rule; `None` if it is forbidden."""
        if old == new:
            return Changeover(from_setup=old, to_setup=new)
        if self.line.matrix is not None:
            return self._matrix.get((old, new))
        minutes, cost = self.line.changeover_minutes, self.line.changeover_cost
        return Changeover(from_setup=old, to_setup=new, minutes=minutes, cost=cost)

    def setup_before(self, days: list[Lots], day: int) -> str:
        """What the line is set up for when the day begins, if setups survive the night."""
        for earlier in range(day - 1, -1, -1):
            if days[earlier]:
                return self.recipes[days[earlier][-1].product].setup
        return self.line.setup

    def carried(self, days: list[Lots], day: int) -> str | None:
        """The product that may open the day without a changeover under the carry-over rule."""
        for earlier in range(day - 1, -1, -1):
            if days[earlier]:
                return days[earlier][-1].product
        return next((r.product for r in self.line.recipes if r.setup == self.line.setup), None)

    def charge(self, days: list[Lots], day: int, lots: Lots) -> Charge | None:
        """The changeovers of `lots` after the earlier `days`; `None` if one is forbidden."""
        if not lots:
            return Charge()
        if self.rule is Rule.SEQUENCE:
            return self._sequence_charge(self.setup_before(days, day), lots)
        if self.rule is Rule.START:
            yesterday = {lot.product for lot in days[day - 1]} if day else set()
            count = sum(lot.product not in yesterday for lot in lots)
        elif self.rule is Rule.CARRYOVER:
            count = len(lots) - (lots[0].product == self.carried(days, day))
        else:
            count = len(lots) - 1
        return self.plain_charge(count)

    def plain_charge(self, count: int) -> Charge:
        line = self.line
        return Charge(count, count * line.changeover_minutes, count * line.changeover_cost)

    def _sequence_charge(self, setup: str, lots: Lots) -> Charge | None:
        charge = Charge()
        for lot in lots:
            needed = self.recipes[lot.product].setup
            if needed != setup:
                change = self.changeover(setup, needed)
                if change is None:
                    return None
                charge = Charge(
                    charge.count + 1, charge.minutes + change.minutes, charge.cost + change.cost
                )
            setup = needed
        return charge

    def minutes(self, lots: Lots, charge: Charge) -> int:
        """The day's length. Running time rounds up once, on the day's total."""
        if not lots:
            return 0
        ticks = once = 0
        for lot in lots:
            recipe = self.recipes[lot.product]
            ticks += lot.quantity * recipe.minutes * (self._ticks_per_minute // recipe.units)
            once += recipe.lot_minutes if lot.quantity else 0
        return -(-ticks // self._ticks_per_minute) + once + self.opening_minutes + charge.minutes

    def paid_minutes(self, day: int, minutes: int) -> int:
        """The paid minutes of a day on which the line is open."""
        shift = self.line.shifts[day]
        return max(minutes - shift.free, shift.minimum_paid)

    def can_open(self, day: int) -> bool:
        return self.line.shifts[day].limit >= max(1, self.opening_minutes)

    def most(self, product: str, day: int, minutes: int | None = None) -> int:
        """The largest allowed lot that runs in `minutes`, by default in the whole day."""
        recipe = self.recipes[product]
        if not recipe.first_day <= self.days[day] <= recipe.last_day:
            return 0
        if minutes is None:
            minutes = self.line.shifts[day].limit - self.opening_minutes
        units = (minutes - recipe.lot_minutes) * recipe.units // recipe.minutes
        units -= units % recipe.multiple
        return units if units >= recipe.minimum else 0

    def least(self, product: str, units: int) -> int:
        """The smallest allowed lot that gives `units`."""
        recipe = self.recipes[product]
        if units <= 0:
            return 0
        return -(-max(units, recipe.minimum) // recipe.multiple) * recipe.multiple
