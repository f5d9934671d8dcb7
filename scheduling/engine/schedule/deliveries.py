"""The rule for deliveries: when an order ships, in which parts, and what being late counts."""

from scheduling.engine.compiler import kernel
from scheduling.engine.schedule.readiness import available_at, entered_at
from scheduling.engine.schedule.tasks import OVERSHOOT, DecoderTask, Terms, Transfer

MOST_EARLY_PARTS = 4
"""Deliveries that a late order may have before its last."""
CLOSED_SHARE = 0.1
"""What closed time counts in the lateness that a search feels."""


@kernel
def charge_orders(task: DecoderTask, stamp: int) -> None:
    """Counts each order for which all is now placed. `stamp` differs from call to call."""
    for entry in task.outputs:
        exits = entry.inventory.exits
        for i in range(entry.first, entry.last + 1 if entry.charged else 0):
            order, terms = exits[i], exits[i].terms
            alone = order.first == order.last and len(entry.tasks) == 1 and not entry.point
            if terms and (alone or (terms.charged != stamp and is_last(order, task))):
                tick = max(terms.release, task.end) if alone else delivered_at(order, terms)
                terms.charged = stamp
                task.delay += terms.urgency * tick
                if tick > terms.due:
                    task.late += terms.weight * (tick - terms.due)
                    ticks = (1 - CLOSED_SHARE) * task.mode.time.between(int(terms.due), tick)
                    ticks += CLOSED_SHARE * (tick - terms.due)
                    task.felt += terms.weight * terms.stress * ticks
                    task.units_late += 0.0 if order.tasks else units_late(order, terms, tick)
                if tick > terms.deadline:
                    task.faults += 1 + min(1.0, OVERSHOOT * (tick - terms.deadline))


@kernel
def is_last(order: Transfer, task: DecoderTask) -> bool:
    """Whether no other task that supplies the order comes later in the list."""
    entries = order.inventory.entries
    for i in range(order.first, order.last + 1):
        for other in entries[i].tasks:
            if other.position > task.position:
                return False
    return True


@kernel
def delivered_at(order: Transfer, terms: Terms) -> int:
    return max(terms.release, available_at(order, 0.0, order.amount))


@kernel
def units_late(order: Transfer, terms: Terms, delivered: int) -> float:
    """Each part's quantity times the ticks by which it is late."""
    total = shipped = 0.0
    for _ in range(MOST_EARLY_PARTS if order.first < order.last else 0):
        amount = next_part(order, terms, shipped)
        if amount:
            tick = max(terms.release, available_at(order, 0.0, shipped + amount))
            total, shipped = total + amount * max(0.0, tick - terms.due), shipped + amount
    return total + (order.amount - shipped) * (delivered - terms.due)


@kernel
def next_part(order: Transfer, terms: Terms, shipped: float) -> float:
    """How much more ships without waiting for a late rest; 0 if the rest is one delivery."""
    ready = max(terms.due, terms.release)
    for i in range(order.first, order.last + 1):
        entry = order.inventory.entries[i]
        earlier = entry.before - order.before
        there = entered_at(entry, min(entry.amount, order.amount - earlier))
        least = max(terms.least_part, 1e-6)
        if there > ready and shipped + least <= earlier <= order.amount - least:
            return earlier - shipped
        ready = max(ready, there)
    return 0.0
