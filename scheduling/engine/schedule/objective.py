"""The objective as a score that can be compared."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from scheduling.engine.instance.instance import Instance
from scheduling.engine.instance.plant import Plant
from scheduling.engine.network import Shipment, StepKind
from scheduling.engine.problem import Problem
from scheduling.engine.schedule.replay import is_fixed
from scheduling.engine.schedule.schedule import Schedule
from scheduling.engine.settings import Objective, Timing

HEAVIEST = 10
"""Priorities double an order's weight at most this many times."""
LOT_HOURS = 1.0
"""The machine hours that one more lot is as bad as, where plans tie in all else."""
URGENCY_SHARE = 0.25
"""What the orders' mean delivery time counts beside the last end, where plans tie in all else."""
BROKEN = 1_000_000
"""Counts for a fault that makes a plan invalid, as against a clash that it may report."""


class Score(NamedTuple):
    """Lower is better, field by field."""

    faults: int = 0
    """Broken rules around work that cannot move."""
    overdue: float = 0.0
    """Weighted ticks late, where due dates are hard."""
    main: float = 0.0
    """Weighted ticks late, the last end in ticks, or money."""
    rank: float = 0.0
    """Units made by a choice that is not the preferred one, times how far down it ranks."""
    cost: float = 0.0
    """Changeover and operating cost, with the premiums of the ranks that may give way to it."""
    units_late: float = 0.0
    """Times the ticks by which each is late."""
    effort: float = 0.0
    """Ticks of ordinary work on resources, and something for each lot."""
    delay: float = 0.0
    """How late the work ends and the orders are ready, the urgent ones counting most."""


class DueDate(NamedTuple):
    """An order's due date, which the last of these steps has to meet."""

    order: str
    steps: tuple[int, ...]
    due: float
    weight: float
    shipments: tuple[Shipment, ...] = ()


def weights(problem: Problem) -> dict[int, float]:
    """By priority."""
    lowest_first = sorted({order.priority for order in problem.orders}, reverse=True)
    return {priority: 2.0 ** min(rank, HEAVIEST) for rank, priority in enumerate(lowest_first)}


def promises(plant: Plant, shipments: Iterable[Shipment]) -> list[DueDate]:
    by_order: dict[str, list[Shipment]] = defaultdict(list)
    for shipment in shipments:
        by_order[shipment.order].append(shipment)
    clock, weight = plant.clock, weights(plant.problem)
    return [
        DueDate(
            order.name,
            tuple(step for shipment in own for step in shipment.steps),
            (order.due - clock.origin) / clock.grid,
            weight[order.priority],
            tuple(own),
        )
        for order in plant.problem.orders
        if (own := by_order.get(order.name))
    ]


class ObjectiveFunction:
    def __init__(self, plant: Plant, promised: list[DueDate]) -> None:
        self.promises, settings = promised, plant.settings
        self.kind, self.hard = settings.objective, settings.hard_due_dates
        self.hours = plant.clock.hours
        self.tick_cost = settings.lateness_cost_per_hour * self.hours
        self.lot_ticks = LOT_HOURS / self.hours
        self.end_share = float(settings.timing == Timing.EARLY)
        self.day = 24 / self.hours
        total = sum(self.urgency(each.due, each.weight) for each in promised)
        self.urgency_share = URGENCY_SHARE / total if total else 0.0

    def urgency(self, due: float, weight: float) -> float:
        return weight / (max(0.0, due) + self.day)

    def lateness(self, schedule: Schedule) -> float:
        ends = ((each, max(map(schedule.end, each.steps))) for each in self.promises)
        return sum(each.weight * max(0.0, end - each.due) for each, end in ends)

    def score(self, schedule: Schedule, holding: float = 0.0) -> Score:
        """`holding` is the cost of holding stock, which is known only once the work is retimed."""
        instance, late = schedule.instance, self.lateness(schedule)
        work = [booking for booking in schedule if booking.mode.alternative >= 0]
        rank, cost = node_terms(instance)
        rank += sum(b.mode.rank * b.quantity for b in work if is_chosen(instance, b.step))
        cost += sum(booking.cost for booking in work)
        cost += sum(hold.money for hold in schedule.held.values())
        cost += sum(change.cost for change in schedule.changeovers.values())
        last = max((booking.end for booking in work), default=0)
        main = float(last) if self.kind == Objective.MAKESPAN else late
        if self.kind == Objective.COST:
            main, cost = late * self.tick_cost + cost + holding, 0.0
        effort: float = sum(b.work for b in work if b.mode.uses and is_chosen(instance, b.step))
        effort += self.lot_ticks * sum(node.parent is None for node in instance.nodes)
        units_late = delay = 0.0
        for each in self.promises:
            ends = [max(map(schedule.end, shipment.steps)) for shipment in each.shipments]
            pairs = zip(each.shipments, ends, strict=True)
            units_late += sum(float(s.quantity) * max(0.0, end - each.due) for s, end in pairs)
            delay += self.urgency(each.due, each.weight) * max(ends)
        delay = self.urgency_share * delay + self.end_share * last
        figures = late * self.hard, main, rank, cost, units_late, effort, delay
        return Score(faults(schedule), *(round(figure, 5) for figure in figures))

    def figure(self, main: float) -> float:
        """A score's main value in hours or money."""
        return main if self.kind == Objective.COST else main * self.hours


def is_chosen(instance: Instance, step: int) -> bool:
    return instance.steps[step].kind in (StepKind.WORK, StepKind.CAMPAIGN)


def node_terms(instance: Instance) -> tuple[float, float]:
    """The rank and the cost that lie in no mode: those of routings, and of alternate materials."""
    rank = cost = 0.0
    for node in instance.nodes:
        unit_rank, unit_cost = instance.unit_terms(node.alternative, node.materials)
        rank += unit_rank * float(node.quantity) * (not node.fixed)
        cost += unit_cost * float(node.quantity)
    return rank, cost


def faults(schedule: Schedule) -> int:
    instance = schedule.instance
    count = sum(BROKEN if booking.pinned else 1 for booking in schedule.unprepared)
    for booking in schedule:
        if is_fixed(instance, booking):
            count += BROKEN * sum(schedule.slack(k) < 0 for k in instance.links_in[booking.step])
        if booking.pinned and booking.step not in instance.underway:
            spans = [(resource, booking.start, booking.end) for resource, _ in booking.uses]
            spans += [(t.crew.resource, t.start, t.end) for t in booking.turns if t.crew.resource]
            count += BROKEN * any(schedule.timeline(r).overloaded(a, b) for r, a, b in spans)
    return count
