"""Deciding the lots again, with the orders that came out worst served first."""

from collections.abc import Callable
from contextlib import suppress

from scheduling.engine.errors import StoppedError
from scheduling.engine.instance.plant import Plant
from scheduling.engine.network import IN_TURN, Ahead
from scheduling.engine.schedule.objective import ObjectiveFunction, promises
from scheduling.engine.stopping import never
from scheduling.engine.supply.orders import Supplied, supply, unplanned_shares

MOST_REVISIONS = 12
"""Sequences of orders that are tried after the first."""


def supply_score(plant: Plant, supplied: Supplied) -> tuple[float, ...]:
    """Lower is better: the orders left unplanned at each priority, then the schedule's score."""
    objective = ObjectiveFunction(plant, promises(plant, supplied.network.shipments))
    return *unplanned_shares(plant.problem, supplied.short), *objective.score(supplied.schedule)[:3]


def worst_served(plant: Plant, supplied: Supplied) -> list[str]:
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


def revised(
    plant: Plant,
    best: Supplied,
    may_go_on: Callable[[], bool],
    should_stop: Callable[[], bool] = never,
) -> Supplied:
    """A choice of materials or a changeover that suits one order may shut out the next.

    `may_go_on` is asked before each pass. `should_stop` ends a pass, and keeps the best so far.
    """
    ranked = len({order.priority for order in plant.problem.orders}) > 1
    if not (ranked and best.short) and not may_go_on():
        return best
    tried, to_beat = {best.network.ahead}, supply_score(plant, best)
    with suppress(StoppedError):
        # Serving by due date keeps an important order that is due much later from taking what an
        # earlier one is waiting for. Unless that makes the plan better, priority goes first.
        if ranked:
            tried.add(IN_TURN)
            latest = supply(plant, IN_TURN, should_stop)
            if (found := supply_score(plant, latest)) <= to_beat:
                best, to_beat = latest, found
        worst = worst_served(plant, best)
        for attempt in range(MOST_REVISIONS):
            # All at once first; after that, one at a time.
            names = worst[max(0, attempt - 1) : attempt or None]
            ahead = promoted(best.network.ahead, names, over_priority=bool(best.short))
            if ahead not in tried and may_go_on():
                tried.add(ahead)
                latest = supply(plant, ahead, should_stop)
                if (found := supply_score(plant, latest)) < to_beat:
                    best, to_beat, worst = latest, found, worst_served(plant, latest)
    return best
