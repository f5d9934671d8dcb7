"""Choosing among alternates that differ in their materials, by trying each on the schedule."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import Generic, NamedTuple, Protocol, TypeVar

from scheduling.engine.problem import ONE, ZERO, Search
from scheduling.engine.schedule.holding import HOURS_PER_YEAR
from scheduling.engine.settings import Objective
from scheduling.engine.supply.draft import Draft
from scheduling.engine.supply.errors import UnavailableError
from scheduling.engine.supply.sizes import PRECISION, rounded_down

FINEST_PARTS = 1000
"""A quantity with a fraction is divided in steps of one part in this many."""


class Attempted(Protocol):
    @property
    def ready(self) -> int: ...
    @property
    def rank(self) -> tuple[int, ...]: ...


Result = TypeVar("Result", bound=Attempted)


class Choice(NamedTuple, Generic[Result]):
    rank: tuple[int, ...]
    """The best that it can turn out."""
    search: Search
    attempt: Callable[[], Result]


class Merit(NamedTuple):
    """Lower is better, field by field."""

    loss: float
    """Ticks late or, under the cost objective, all the money."""
    rank: tuple[int, ...]
    measure: float
    ready: int


class Chooser:
    def __init__(self, draft: Draft) -> None:
        self.draft = draft

    def choose(self, choices: Sequence[Choice[Result]], need: int) -> Result:
        """Leaves the best choice on the schedule. `choices` come best-ranked first."""
        if len(choices) == 1:
            return choices[0].attempt()
        schedule, self.draft.had_choices = self.draft.schedule, True
        best: tuple[Merit, Choice[Result]] | None = None
        reasons = []
        for position, choice in enumerate(choices):
            mark, since = schedule.mark(), self._counts()
            self.draft.trials += 1
            try:
                result = choice.attempt()
            except UnavailableError as error:
                schedule.undo(mark)
                reasons.append(str(error))
                continue
            merit = self._merit(choice.search, result, since, need)
            leads = best is None or merit < best[0]
            best = (merit, choice) if best is None or leads else best
            rest = choices[position + 1 :]
            settled = not rest or (not best[0].loss and best[0].rank < rest[0].rank)
            if leads and (settled or self.draft.out_of_trials):
                return result
            schedule.undo(mark)
            if settled:
                break
        if best is None:
            raise UnavailableError.of(reasons)
        return best[1].attempt()

    def largest_part(
        self, wanted: Decimal, least: Decimal, rest: Decimal, works: Callable[[Decimal], object]
    ) -> Decimal:
        """The most that works and leaves at least `rest`, in whole units if `wanted` is."""
        whole_units = wanted == wanted.to_integral_value()
        unit = ONE if whole_units else max(PRECISION, rounded_down(wanted / FINEST_PARTS))
        low, high, best = max(least, unit), wanted - max(rest, unit), ZERO
        schedule, trial, self.draft.had_choices = self.draft.schedule, low, True
        while low <= high:
            mark = schedule.mark()
            self.draft.trials += 1
            try:
                worked = bool(works(trial))
            except UnavailableError:
                worked = False
            schedule.undo(mark)
            if worked:
                best, low = trial, trial + unit
            else:
                high = trial - unit
            trial = low + rounded_down((high - low) / 2, unit)
        return best

    def _merit(self, search: Search, result: Attempted, since: tuple[int, int], need: int) -> Merit:
        plant = self.draft.plant
        loss: float = max(0, result.ready - need)
        if plant.settings.objective == Objective.COST:
            loss *= plant.clock.hours * plant.settings.lateness_cost_per_hour
            loss += self._measure(Search.MINCOSTPENALTY, since, need)
        return Merit(loss, result.rank, self._measure(search, since, need), result.ready)

    def _counts(self) -> tuple[int, int]:
        return len(self.draft.instance.steps), len(self.draft.pegs)

    def _measure(self, search: Search, since: tuple[int, int], need: int) -> float:
        """The cost or the penalty of all that a choice added, upstream work included."""
        draft, plant = self.draft, self.draft.plant
        steps = range(since[0], len(draft.instance.steps))
        bookings = [booking for step in steps for booking in draft.schedule.bookings.get(step, ())]
        cost = sum(booking.money for booking in bookings)
        cost += sum(
            self._value(peg.item, peg.quantity)
            for peg in draft.pegs[since[1] :]
            if peg.producer is None
        )
        changes = (draft.schedule.changeovers.get(booking) for booking in bookings)
        penalty = sum(change.money for change in changes if change)
        for booking in bookings:
            step = draft.instance.steps[booking.step]
            if step.ways and not draft.instance.links_out[booking.step]:
                years = max(0, need - booking.end) * plant.clock.hours / HOURS_PER_YEAR
                value = self._value(draft.instance.ways[step.ways[0]].item, step.quantity)
                penalty += value * plant.settings.holding_rate * years
        counted = {Search.MINCOST: cost, Search.MINPENALTY: penalty}.get(search, cost + penalty)
        return round(counted, 6)

    def _value(self, item: str | None, quantity: Decimal) -> float:
        return self.draft.plant.item_cost(item or "") * float(quantity)
