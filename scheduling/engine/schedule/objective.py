"""The objective as a score that can be compared."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from scheduling.engine.instance.plant import Plant
from scheduling.engine.network import Shipment
from scheduling.engine.problem import Problem
from scheduling.engine.schedule import changeovers
from scheduling.engine.schedule.replay import is_fixed
from scheduling.engine.schedule.schedule import Schedule
from scheduling.engine.settings import Objective

HEAVIEST = 10
"""Priorities double an order's weight at most this many times."""


class Score(NamedTuple):
    """Lower is better, field by field."""

    faults: int
    """Broken rules around work that cannot move."""
    overdue: float
    """Weighted ticks late, where due dates are hard."""
    main: float
    """Weighted ticks late, the last end in ticks, or money."""
    price: float
    ends: int
    """The sum of all ends: the lower, the more compact."""


class Promise(NamedTuple):
    """An order's due date, which the last of these steps has to meet."""

    order: str
    steps: tuple[int, ...]
    due: float
    weight: float


def weights(problem: Problem) -> dict[int, float]:
    """By priority."""
    lowest_first = sorted({order.priority for order in problem.orders}, reverse=True)
    return {priority: 2.0 ** min(rank, HEAVIEST) for rank, priority in enumerate(lowest_first)}


def promises(plant: Plant, shipments: Iterable[Shipment]) -> list[Promise]:
    steps: dict[str, list[int]] = defaultdict(list)
    for shipment in shipments:
        steps[shipment.order] += shipment.steps
    clock, weight = plant.clock, weights(plant.problem)
    return [
        Promise(
            o.name, tuple(steps[o.name]), (o.due - clock.origin) / clock.grid, weight[o.priority]
        )
        for o in plant.problem.orders
        if o.name in steps
    ]


class ObjectiveFunction:
    def __init__(self, plant: Plant, promised: list[Promise]) -> None:
        self.promises = promised
        self.kind = plant.settings.objective
        self.hard = plant.settings.hard_due_dates
        self.hours = plant.clock.hours
        self.tick_cost = plant.settings.lateness_cost_per_hour * self.hours

    def lateness(self, schedule: Schedule) -> float:
        return sum(
            p.weight * max(0.0, max(map(schedule.end, p.steps)) - p.due) for p in self.promises
        )

    def score(self, schedule: Schedule) -> Score:
        late, bookings = round(self.lateness(schedule), 6), list(schedule)
        price = sum(booking.price for booking in bookings)
        price += sum(
            changeovers.price(schedule, change) for change in schedule.changeovers.values()
        )
        main = late
        if self.kind == Objective.MAKESPAN:
            main = max((booking.end for booking in bookings), default=0)
        elif self.kind == Objective.COST:
            main, price = late * self.tick_cost + price, 0.0
        ends = sum(booking.end for booking in bookings)
        return Score(faults(schedule), late * self.hard, round(main, 5), round(price, 5), ends)

    def total(self, scores: Iterable[Score]) -> Score:
        """The score of a plan whose independent parts have these."""
        parts = list(scores) or [Score(0, 0, 0, 0, 0)]
        summed = Score(*map(sum, zip(*parts, strict=True)))
        if self.kind == Objective.MAKESPAN:
            return summed._replace(main=max(part.main for part in parts))
        return summed

    def figure(self, main: float) -> float:
        """A score's main value in hours or money."""
        return main if self.kind == Objective.COST else main * self.hours


BROKEN = 1_000_000
"""Counts for a fault that makes a plan invalid, as against a clash that it may report."""


def faults(schedule: Schedule) -> int:
    count = sum(BROKEN if booking.pinned else 1 for booking in schedule.unprepared)
    for booking in schedule:
        if is_fixed(schedule.instance, booking):
            count += BROKEN * sum(
                schedule.slack(k) < 0 for k in schedule.instance.links_in[booking.step]
            )
        if booking.pinned and booking.step not in schedule.instance.underway:
            spans = [(resource, booking.start, booking.end) for resource, _ in booking.mode.uses]
            spans += [(t.crew.resource, t.start, t.end) for t in booking.turns if t.crew.resource]
            count += BROKEN * any(schedule.profiles[s].overloaded(a, b) for s, a, b in spans)
    return count
