"""Serving the sales orders one by one, then the safety stocks."""

from datetime import timedelta
from decimal import Decimal
from typing import NamedTuple

from scheduling.engine.instance.materials import plain
from scheduling.engine.instance.plant import Plant
from scheduling.engine.network import IN_TURN, Ahead, Network, Note
from scheduling.engine.plan import FindingKind
from scheduling.engine.problem import Order, Problem
from scheduling.engine.schedule.schedule import Schedule
from scheduling.engine.settings import Objective
from scheduling.engine.supply.draft import Draft
from scheduling.engine.supply.firm import FirmWork
from scheduling.engine.supply.lots import Lots
from scheduling.engine.supply.safety import SafetyNeed, keep_safety_stock
from scheduling.engine.supply.shipping import OrderDesk


class Supplied(NamedTuple):
    network: Network
    schedule: Schedule
    """A first valid schedule."""
    short: dict[str, Decimal]
    """What is left unplanned of each order."""
    had_choices: bool
    safety: list[SafetyNeed]


def longest_cycles(problem: Problem) -> dict[str | None, timedelta]:
    """By item. For the makespan these go first, or their runs would outlast the crews' work."""
    if problem.settings.objective != Objective.MAKESPAN or problem.settings.hard_due_dates:
        return {}
    return {
        o.item: o.cycle.runs_per_cycle * o.cycle.run_time for o in problem.operations if o.cycle
    }


def in_turn(problem: Problem, ahead: Ahead) -> list[Order]:
    lengths = longest_cycles(problem)
    of_all, of_theirs = (
        {name: i - len(names) for i, name in enumerate(names)}
        for names in (ahead.of_all, ahead.of_their_priority)
    )

    def turn(order: Order) -> tuple[float, ...]:
        rank = 0 if ahead.by_due_date else order.priority
        name, due = order.name, order.due.timestamp()
        length = lengths.get(order.item, timedelta()).total_seconds()
        return of_all.get(name, 0), rank, of_theirs.get(name, 0), -length, due, order.priority

    return sorted(problem.orders, key=turn)


def supply(plant: Plant, ahead: Ahead = IN_TURN) -> Supplied:
    """Decides the lots."""
    draft = Draft(plant)
    lots = Lots(draft)
    FirmWork(draft, lots).book()
    desk, queue = OrderDesk(draft, lots), in_turn(plant.problem, ahead)
    short = {order.name: order.quantity for order in queue}
    reasons: dict[str, str] = {}
    # What was booked meanwhile may have opened a way, as a setup to change over from does.
    while queue:
        before = len(draft.shipments)
        for order in queue:
            short[order.name], reasons[order.name] = desk.serve(order, short[order.name])
            draft.schedule.trail.clear()
        queue = [
            order for order in queue if short[order.name] > 0 and len(draft.shipments) > before
        ]
    for order in plant.problem.orders:
        if (left := short[order.name]) > 0:
            part = "" if left == order.quantity else f"{plain(left)} of {plain(order.quantity)} of "
            message = f"{part}{order.name} cannot be supplied: {reasons[order.name]}"
            draft.notes.append(Note(FindingKind.UNPLANNED, order.name, message))
    safety = []
    for stock, buffer in draft.ways.buffers.items():
        safety += keep_safety_stock(draft, lots, stock, buffer)
        draft.schedule.trail.clear()
    draft.schedule.site.hurried = False
    unplanned = {name: left for name, left in short.items() if left > 0}
    return Supplied(draft.network(ahead), draft.schedule, unplanned, draft.had_choices, safety)
