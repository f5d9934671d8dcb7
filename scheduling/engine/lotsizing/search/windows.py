"""The kinds of window that fix-and-optimise frees, each sized by how its last solves went."""

from abc import ABC, abstractmethod
from random import Random

from scheduling.engine.lotsizing.problem import LotProblem
from scheduling.engine.lotsizing.search.scope import LotScope, Precision

MARGIN_DAYS = 28
"""Quantities are free this far on either side of the setups: stock is often built weeks ahead."""
MOST_PRODUCTS = 8
MOST_LINES = 2
"""One window frees at most this many products and lines."""
GROWTH, SHRINKAGE = 1.1, 0.8
"""A window's size is multiplied by one of these after an easy or a hard solve."""
FEWEST_DAYS = 2
FEWEST_PATTERN_CHOICES, MOST_PATTERN_CHOICES = 4, 60
"""Limits on the products times weekdays that one change of the pattern frees."""
ROLLING_STEP = 0.7
"""A rolling window advances by this share of its length."""
FEW_PRODUCTS = (2, 2, 3)
"""The number of products in a long window is drawn from these."""


def around(
    problem: LotProblem,
    days: list[int],
    precision: Precision,
    products: frozenset[str] | None = None,
    lines: frozenset[str] | None = None,
) -> LotScope:
    """Frees the setups of `days`, which are in order, and the quantities near them."""
    span = range(max(0, days[0] - MARGIN_DAYS), min(len(problem.days), days[-1] + 1 + MARGIN_DAYS))
    return LotScope(
        days=span, setup_days=frozenset(days), products=products, lines=lines, precision=precision
    )


def free_days(problem: LotProblem) -> list[int]:
    """The days on which some line may open and is not bound by a weekly pattern."""
    return [
        day
        for day, shifts in enumerate(zip(*(line.shifts for line in problem.lines), strict=True))
        if any(shift.limit and not (problem.settings.pattern and shift.fixed) for shift in shifts)
    ]


class LotNeighbourhood(ABC):
    """One kind of window. Its size adapts, as in adaptive large neighbourhood search."""

    def __init__(self, problem: LotProblem, random: Random, size: float) -> None:
        self.problem = problem
        self.random = random
        self.size = size
        self.seconds = 0.0
        """Spent on this kind so far."""
        self.days = free_days(problem)

    @abstractmethod
    def next(self, precision: Precision) -> LotScope: ...

    def learn(self, seconds: float, easy: bool) -> None:
        self.seconds += seconds
        self.size = min(
            len(self.problem.days), max(FEWEST_DAYS, self.size * (GROWTH if easy else SHRINKAGE))
        )

    def _some_lines(self) -> frozenset[str]:
        """One line, and others that share products with it."""
        first, *others = self.random.sample(self.problem.lines, len(self.problem.lines))
        made = {recipe.product for recipe in first.recipes}
        sharing = [line for line in others if any(r.product in made for r in line.recipes)]
        return frozenset(line.name for line in [first, *sharing][:MOST_LINES])

    def _scope(self, days: list[int], precision: Precision, most_products: int) -> LotScope:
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


class Rolling(LotNeighbourhood):
    """Consecutive days, rolling through the horizon with an overlap."""

    def __init__(self, problem: LotProblem, random: Random, size: float, start: float = 0) -> None:
        super().__init__(problem, random, size)
        self.position = int(start * len(self.days))
        self.laps = 0

    def next(self, precision: Precision) -> LotScope:
        days = self.days[self.position : self.position + round(self.size)]
        self.position += max(1, round(self.size * ROLLING_STEP))
        if days[-1] == self.days[-1] or self.position >= len(self.days):
            self.position = 0
            self.laps += 1
        return self._scope(days, precision, MOST_PRODUCTS)


class FewProducts(LotNeighbourhood):
    """Two or three products over a long stretch, which can shift their rhythm."""

    def next(self, precision: Precision) -> LotScope:
        count = self.random.choice(FEW_PRODUCTS)
        return self._scope(self._stretch(self.days, self.size * 2 / count), precision, count)


class OvertimeDays(LotNeighbourhood):
    """The days outside the fixed week over several weeks, which decides the ones to work."""

    def __init__(self, problem: LotProblem, random: Random, size: float) -> None:
        super().__init__(problem, random, size)
        self.days = [
            day
            for day in self.days
            if any(line.shifts[day].limit and not line.shifts[day].fixed for line in problem.lines)
        ]

    def next(self, precision: Precision) -> LotScope:
        return self._scope(self._stretch(self.days, self.size), precision, MOST_PRODUCTS)


class Quantities(LotNeighbourhood):
    """A few days' quantities with the setups as they are, rolling through the horizon."""

    def __init__(self, problem: LotProblem, random: Random, size: float, start: float) -> None:
        super().__init__(problem, random, size)
        self.position = int(start * len(problem.days))

    def next(self, precision: Precision) -> LotScope:
        days, size = len(self.problem.days), round(self.size)
        span = range(self.position, min(days, self.position + size))
        self.position = (
            0 if span.stop == days else span.start + self.random.randint(size // 2, size)
        )
        return LotScope(days=span, lines=self._some_lines(), precision=precision)


class Weekdays(LotNeighbourhood):
    """Some products on some weekdays, in every week: a change of the pattern."""

    def __init__(self, problem: LotProblem, random: Random, size: float) -> None:
        super().__init__(problem, random, size)
        days = range(len(problem.days))
        self.loose = self.days
        self.days = [day for day in days if any(line.shifts[day].fixed for line in problem.lines)]

    def learn(self, seconds: float, easy: bool) -> None:
        self.seconds += seconds
        self.size = min(
            MOST_PATTERN_CHOICES,
            max(FEWEST_PATTERN_CHOICES, self.size * (GROWTH if easy else SHRINKAGE)),
        )

    def next(self, precision: Precision) -> LotScope:
        """With `Precision.PATTERN` the other days are freed too, as a linear relaxation."""
        weekdays = sorted({day % 7 for day in self.days})
        count = self.random.randint(min(2, len(weekdays)), len(weekdays))
        chosen = self.random.sample(weekdays, count)
        days = {day for day in self.days if day % 7 in chosen}
        if precision is Precision.PATTERN:
            days.update(self.loose)
        return self._scope(sorted(days), precision, max(2, round(self.size / count)))
