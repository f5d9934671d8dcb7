"""The four changeover rules as rows of the model: one class each."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from itertools import pairwise, permutations
from typing import TypeVar

from scheduling.engine.lotsizing.line import LineRules, Lots
from scheduling.engine.lotsizing.problem import Changeover, Rule
from scheduling.engine.lotsizing.search.mip import Mip, Terms, scaled, total
from scheduling.engine.lotsizing.search.scope import LotScope, Precision
from scheduling.engine.lotsizing.search.structure import has_one_lot_a_day

Key = TypeVar("Key")


@dataclass(slots=True)
class Day:
    """The variables of one line's day."""

    index: int
    open: int
    on: dict[str, int]
    """Only for the products that may be on."""
    made: dict[str, Terms] = field(default_factory=dict)
    changeover_minutes: Terms = field(default_factory=list)
    ready: dict[str, Terms] = field(default_factory=dict)
    """At least 1 if the product is on, or can come on later without a start."""
    starts: dict[str, Terms] = field(default_factory=dict)
    """At least 1 if the product is on and was not ready the day before."""


class ChangeoverRows(ABC):
    """Adds one line's changeovers day by day, and reads the running order from a solution."""

    def __init__(self, mip: Mip, rules: LineRules, current: list[Lots], scope: LotScope) -> None:
        self.mip = mip
        self.rules = rules
        self.current = current
        self.scope = scope
        self.whole = scope.precision is not Precision.PATTERN
        self.begin(scope.days.start)

    @abstractmethod
    def begin(self, first: int) -> None:
        """Takes over the state in which the days before `first` leave the line."""

    @abstractmethod
    def add(self, day: Day) -> None:
        """Charges the day's changeovers, and fills in its minutes, `ready` and `starts`."""

    def order(self, day: Day, on: list[str], values: list[float]) -> list[str]:
        return on

    def _charge_plainly(self, day: Day, count: Terms) -> None:
        self.mip.charge(scaled(count, float(self.rules.line.changeover_cost)))
        day.changeover_minutes = scaled(count, self.rules.line.changeover_minutes)

    def _must_hand_over(self, day: Day) -> bool:
        """Whether later days, which the model does not see, rely on this day's last setup."""
        return day.index + 1 == self.scope.days.stop < len(self.current)


class Counting(ChangeoverRows):
    def begin(self, first: int) -> None:
        """Every day starts afresh."""

    def add(self, day: Day) -> None:
        day.ready = day.starts = {product: [(on, 1.0)] for product, on in day.on.items()}
        self._charge_plainly(day, [*total(day.on.values()), (day.open, -1.0)])


class StartTracking(ChangeoverRows):
    def begin(self, first: int) -> None:
        lots = self.current[first - 1] if first else ()
        self.yesterday = {lot.product: self.mip.variable(1, lower=1) for lot in lots}

    def add(self, day: Day) -> None:
        starts = {}
        for product, on in day.on.items():
            starts[product] = on
            if product in self.yesterday:
                starts[product] = start = self.mip.variable(1, integer=self.whole)
                self.mip.at_least([(start, 1), (on, -1), (self.yesterday[product], 1)])
                self.mip.at_most([(start, 1), (on, -1)])
                self.mip.at_most([(start, 1), (self.yesterday[product], 1)], 1)
        day.ready = {product: [(on, 1.0)] for product, on in day.on.items()}
        day.starts = {product: [(start, 1.0)] for product, start in starts.items()}
        self._charge_plainly(day, total(starts.values()))
        self.yesterday = day.on


class CarryOver(ChangeoverRows):
    """The setup flows from night to night: into the day's first product, through a day that has
    only that product, or over a closed day."""

    def begin(self, first: int) -> None:
        carried = self.rules.carried(self.current, first)
        self.state = {} if carried is None else {carried: self.mip.variable(1, lower=1)}
        self.nights = {first - 1: self.state}

    def add(self, day: Day) -> None:
        mip, before = self.mip, self.state
        first = {product: mip.variable(1) for product in day.on if product in before}
        alone = {product: mip.variable(1) for product in first}
        last = {product: mip.variable(1) for product in day.on}
        kept = {product: mip.variable(1) for product in before}
        mip.at_most([*total(kept.values()), (day.open, 1)], 1)
        for roles in (first, last):
            mip.at_most([*total(roles.values()), *total(alone.values()), (day.open, -1)])
        for product, state in before.items():
            mip.at_most([*_of(product, first, alone, kept), (state, -1)])
        for product, on in day.on.items():
            mip.at_most([*_of(product, first, alone, last), (on, -1)])
            others = total(variable for other, variable in alone.items() if other != product)
            mip.at_most([(on, 1), *others, (day.open, -1)])
            day.starts[product] = [(on, 1), *scaled(_of(product, first, alone), -1)]

        self.state = self.nights[day.index] = {}
        for product in {**day.on, **before}:
            self.state[product] = mip.variable(1, integer=self.whole)
            mip.equal([*_of(product, alone, last, kept), (self.state[product], -1)])
            day.ready[product] = _of(product, day.on, kept)
        self._charge_plainly(day, [term for terms in day.starts.values() for term in terms])
        if self._must_hand_over(day) and (now := self.rules.carried(self.current, day.index + 1)):
            mip.equal(_of(now, self.state), 1)

    def order(self, day: Day, on: list[str], values: list[float]) -> list[str]:
        def set_up(product: str, night: int) -> float:
            return values[self.nights[night][product]] if product in self.nights[night] else 0.0

        return sorted(on, key=lambda p: 2 * set_up(p, day.index) - set_up(p, day.index - 1))


class SequenceDependent(ChangeoverRows):
    """Each day is one path, from the setup that the night left through the day's products."""

    def begin(self, first: int) -> None:
        self.state = {self.rules.setup_before(self.current, first): self.mip.variable(1, lower=1)}
        self.single = has_one_lot_a_day(self.rules)
        self.entries: dict[int, dict[tuple[str, str], int]] = {}
        self.steps: dict[int, dict[tuple[str, str], int]] = {}

    def add(self, day: Day) -> None:
        mip, before = self.mip, self.state
        setups = {product: self.rules.recipes[product].setup for product in day.on}
        entries, steps = self._arcs(day, setups)
        arriving, leaving, taken = (
            _by_end(1, entries, steps),
            _by_end(0, steps),
            _by_end(0, entries),
        )
        mip.equal([*total(entries.values()), (day.open, -1)])

        after: dict[str, Terms] = {}
        kept = {setup: mip.variable(1) for setup in before}
        for setup, state in before.items():
            mip.equal([*taken.get(setup, []), (kept[setup], 1), (state, -1)])
            after[setup] = [(kept[setup], 1)]
        for product, on in day.on.items():
            last = mip.variable(1)
            mip.equal([*arriving.get(product, []), (on, -1)])
            mip.equal([*leaving.get(product, []), (last, 1), (on, -1)])
            after.setdefault(setups[product], []).append((last, 1))
            day.starts[product] = [(on, 1), *scaled(_of((setups[product], product), entries), -1)]
        for product, recipe in self.rules.recipes.items():
            day.ready[product] = _of(product, day.on) + _of(recipe.setup, kept)
        self._count_shared_setups(day)
        self._forbid_loops(day, steps)

        self.state = {setup: mip.variable(1) for setup in after}
        for setup, terms in after.items():
            mip.equal([*terms, (self.state[setup], -1)])
        if self._must_hand_over(day):
            mip.equal(_of(self.rules.setup_before(self.current, day.index + 1), self.state), 1)

    def _arcs(
        self, day: Day, setups: dict[str, str]
    ) -> tuple[dict[tuple[str, str], int], dict[tuple[str, str], int]]:
        """From the night's setup to the first product, and from product to product."""
        firsts, pairs = list(day.on), list(permutations(day.on, 2))
        if day.index not in self.scope.setup_days:
            order = [lot.product for lot in self.current[day.index]]
            firsts, pairs = order[:1], list(pairwise(order))
        elif self.single and len(self.current[day.index]) < 2:
            pairs = []
        entries = self.entries[day.index] = {
            (setup, product): self._arc(day, change)
            for setup in self.state
            for product in firsts
            if (change := self.rules.changeover(setup, setups[product]))
        }
        steps = self.steps[day.index] = {
            (old, new): self._arc(day, change)
            for old, new in pairs
            if (change := self.rules.changeover(setups[old], setups[new]))
        }
        return entries, steps

    def _arc(self, day: Day, change: Changeover) -> int:
        arc = self.mip.variable(1, cost=float(change.cost), integer=self.whole)
        day.changeover_minutes.append((arc, change.minutes))
        return arc

    def _count_shared_setups(self, day: Day) -> None:
        """A product can be carried in by another with its setup, so it starts whenever it is on."""
        setups = [recipe.setup for recipe in self.rules.recipes.values()]
        for product, on in day.on.items():
            if setups.count(self.rules.recipes[product].setup) > 1:
                day.starts[product] = [(on, 1)]

    def _forbid_loops(self, day: Day, steps: dict[tuple[str, str], int]) -> None:
        """Miller, Tucker and Zemlin's positions, lifted as Desrochers and Laporte do."""
        if day.index not in self.scope.setup_days or not steps:
            return
        count = len(day.on)
        position = {product: self.mip.variable(count - 1) for product in day.on}
        for (old, new), arc in steps.items():
            back = _of((new, old), steps)
            terms = [(position[old], 1), (position[new], -1), (arc, count)]
            self.mip.at_most([*terms, *scaled(back, count - 2)], count - 1)
            if back and old < new:
                for product in (old, new):
                    self.mip.at_most([(arc, 1), *back, (day.on[product], -1)])

    def order(self, day: Day, on: list[str], values: list[float]) -> list[str]:
        """Follows the strongest arcs, which also rounds a relaxed solution."""
        weights = dict.fromkeys(on, 0.0)
        for (_, product), arc in self.entries[day.index].items():
            if product in weights:
                weights[product] += values[arc]
        path: list[str] = []
        steps = self.steps[day.index]
        while weights:
            path.append(max(weights, key=weights.__getitem__))
            weights = {
                product: values[steps[path[-1], product]] if (path[-1], product) in steps else -1.0
                for product in weights
                if product != path[-1]
            }
        return path


def _of(key: Key, *variables: dict[Key, int]) -> Terms:
    return [(group[key], 1.0) for group in variables if key in group]


def _by_end(end: int, *arcs: dict[tuple[str, str], int]) -> dict[str, Terms]:
    grouped: dict[str, Terms] = {}
    for group in arcs:
        for ends, arc in group.items():
            grouped.setdefault(ends[end], []).append((arc, 1.0))
    return grouped


ROWS: dict[Rule, type[ChangeoverRows]] = {
    Rule.START: StartTracking,
    Rule.COUNTING: Counting,
    Rule.CARRYOVER: CarryOver,
    Rule.SEQUENCE: SequenceDependent,
}
