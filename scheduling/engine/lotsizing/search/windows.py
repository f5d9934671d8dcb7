"""The kinds of window that fix-and-optimise frees, each sized by how its last solves went."""

from abc import ABC, abstractmethod
from random import Random

from scheduling.engine.lotsizing.problem import LotProblem
from scheduling.engine.lotsizing.search.scope import Precision, Scope

MARGIN_DAYS = 28
"""Quantities are free this far on either side of the setups: stock is often built weeks ahead."""
MOST_PRODUCTS = 8
MOST_LINES = 2


def around(
    problem: LotProblem,
    days: list[int],
    precision: Precision,
    products: frozenset[str] | None = None,
    lines: frozenset[str] | None = None,
) -> Scope:
    """Frees the setups of `days`, which are in order, and the quantities near them."""
    span = range(max(0, days[0] - MARGIN_DAYS), min(len(problem.days), days[-1] + 1 + MARGIN_DAYS))
    return Scope(
        days=span, setup_days=frozenset(days), products=products, lines=lines, precision=precision
    )


def free_days(problem: LotProblem) -> list[int]:
    """The days on which some line may open and is not bound by a weekly pattern."""
    return [
        day
        for day, shifts in enumerate(zip(*(line.shifts for line in problem.lines), strict=True))
        if any(shift.limit and not (problem.settings.pattern and shift.fixed) for shift in shifts)
    ]


class Windows(ABC):
    def __init__(self, problem: LotProblem, random: Random, size: float) -> None:
        self.problem = problem
        self.random = random
        self.size = size
        self.seconds = 0.0
        """Spent on this kind so far."""
        self.days = free_days(problem)

    @abstractmethod
    def next(self, precision: Precision) -> Scope: ...

    def learn(self, seconds: float, easy: bool) -> None:
        self.seconds += seconds
        self.size = min(len(self.problem.days), max(2, self.size * (1.1 if easy else 0.8)))

    def _some_lines(self) -> frozenset[str]:
        """One line, and others that share products with it."""
        first, *others = self.random.sample(self.problem.lines, len(self.problem.lines))
        made = {recipe.product for recipe in first.recipes}
        sharing = [line for line in others if any(r.product in made for r in line.recipes)]
        return frozenset(line.name for line in [first, *sharing][:MOST_LINES])

    def _scope(self, days: list[int], precision: Precision, most_products: int) -> Scope:
        lines = self._some_lines()
        made = sorted(
            {r.product for line in self.problem.lines if line.name in lines for r in line.recipes}
        )
        products = frozenset(self.random.sample(made, min(len(made), most_products)))
        return around(self.problem, days, precision, products, lines)

    def _stretch(self, days: list[int], length: float) -> list[int]:
        count = round(length)
        start = self.random.randint(-(count // 2), len(days) - 1 - count // 2)
        start = max(0, min(start, len(days) - count))
        return days[start : start + count]


class Rolling(Windows):
    """Consecutive days, rolling through the horizon with an overlap."""

    def __init__(self, problem: LotProblem, random: Random, size: float, start: float = 0) -> None:
        super().__init__(problem, random, size)
        self.position = int(start * len(self.days))
        self.laps = 0

    def next(self, precision: Precision) -> Scope:
        days = self.days[self.position : self.position + round(self.size)]
        self.position += max(1, round(self.size * 0.7))
        if days[-1] == self.days[-1] or self.position >= len(self.days):
            self.position = 0
            self.laps += 1
        return self._scope(days, precision, MOST_PRODUCTS)


class FewProducts(Windows):
    """Two or three products over a long stretch, which can shift their rhythm."""

    def next(self, precision: Precision) -> Scope:
        count = self.random.choice((2, 2, 3))
        return self._scope(self._stretch(self.days, self.size * 2 / count), precision, count)


class DearDays(Windows):
    """The days outside the fixed week over several weeks, which decides the ones to work."""

    def __init__(self, problem: LotProblem, random: Random, size: float) -> None:
        super().__init__(problem, random, size)
        self.days = [
            day
            for day in self.days
            if any(line.shifts[day].limit and not line.shifts[day].fixed for line in problem.lines)
        ]

    def next(self, precision: Precision) -> Scope:
        return self._scope(self._stretch(self.days, self.size), precision, MOST_PRODUCTS)


class Quantities(Windows):
    """A few days' quantities with the setups as they are, rolling through the horizon."""

    def __init__(self, problem: LotProblem, random: Random, size: float, start: float) -> None:
        super().__init__(problem, random, size)
        self.position = int(start * len(problem.days))

    def next(self, precision: Precision) -> Scope:
        days, size = len(self.problem.days), round(self.size)
        span = range(self.position, min(days, self.position + size))
        self.position = (
            0 if span.stop == days else span.start + self.random.randint(size // 2, size)
        )
        return Scope(days=span, lines=self._some_lines(), precision=precision)


class Weekdays(Windows):
    """Some products on some weekdays, in every week: a change of the pattern."""

    def __init__(self, problem: LotProblem, random: Random, size: float) -> None:
        super().__init__(problem, random, size)
        days = range(len(problem.days))
        self.loose = self.days
        self.days = [day for day in days if any(line.shifts[day].fixed for line in problem.lines)]

    def learn(self, seconds: float, easy: bool) -> None:
        self.seconds += seconds
        self.size = min(60, max(4, self.size * (1.1 if easy else 0.8)))

    def next(self, precision: Precision) -> Scope:
        """With `Precision.PATTERN` the other days are freed too, and answer as a relaxation."""
        weekdays = sorted({day % 7 for day in self.days})
        count = self.random.randint(min(2, len(weekdays)), len(weekdays))
        chosen = self.random.sample(weekdays, count)
        days = {day for day in self.days if day % 7 in chosen}
        if precision is Precision.PATTERN:
            days.update(self.loose)
        return self._scope(sorted(days), precision, max(2, round(self.size / count)))
