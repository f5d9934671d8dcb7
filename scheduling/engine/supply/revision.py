"""Deciding the lots again, with the orders that came out worst served first."""

from collections.abc import Callable

from scheduling.engine.instance.plant import Plant
from scheduling.engine.network import IN_TURN, Ahead
from scheduling.engine.schedule.objective import ObjectiveFunction, promises
from scheduling.engine.supply.orders import Supplied, supply

MOST_ROUNDS = 12


def incumbent(plant: Plant, supplied: Supplied) -> tuple[float, ...]:
    """Lower is better: the orders left unplanned at each priority, then the schedule's score."""
    unplanned = dict.fromkeys(sorted({order.priority for order in plant.problem.orders}), 0.0)
    for order in plant.problem.orders:
        unplanned[order.priority] += float(supplied.short.get(order.name, 0) / order.quantity)
    score = ObjectiveFunction(plant, promises(plant, supplied.network.shipments)).score(
        supplied.schedule
    )
    return *(round(share, 9) for share in unplanned.values()), *score[:3]


def wronged(plant: Plant, supplied: Supplied) -> list[str]:
    """The unplanned orders or else, where supply had choices, the late ones, worst first."""
    if supplied.short or not supplied.had_choices:
        return list(supplied.short)
    schedule = supplied.schedule
    delays = [
        (p.weight * (max(map(schedule.end, p.steps)) - p.due), p.order)
        for p in promises(plant, supplied.network.shipments)
    ]
    return [order for delay, order in sorted(delays, reverse=True) if delay > 0]


def promoted(ahead: Ahead, names: list[str], *, over_priority: bool) -> Ahead:
    if over_priority:
        return ahead._replace(of_all=tuple(dict.fromkeys([*names, *ahead.of_all])))
    within = dict.fromkeys([*names, *ahead.of_their_priority])
    return ahead._replace(of_their_priority=tuple(within))


def revised(plant: Plant, best: Supplied, may_go_on: Callable[[], bool]) -> Supplied:
    """A choice of materials or a changeover that suits one order may shut out the next."""
    tried, to_beat = {best.network.ahead}, incumbent(plant, best)
    # Serving by due date keeps an important order that is due much later from taking what an
    # earlier one is waiting for. Unless that makes the plan better, priority goes first.
    ranked = len({order.priority for order in plant.problem.orders}) > 1
    if ranked and (best.short or may_go_on()):
        tried.add(IN_TURN)
        if (found := incumbent(plant, latest := supply(plant, IN_TURN))) <= to_beat:
            best, to_beat = latest, found
    for attempt in range(MOST_ROUNDS):
        # All at once first; after that, one at a time.
        names = wronged(plant, best)[max(0, attempt - 1) : attempt or None]
        ahead = promoted(best.network.ahead, names, over_priority=bool(best.short))
        if ahead not in tried and may_go_on():
            tried.add(ahead)
            if (found := incumbent(plant, latest := supply(plant, ahead))) < to_beat:
                best, to_beat = latest, found
    return best
