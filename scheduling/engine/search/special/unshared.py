"""Lots that each serve one order, as a second start for the line annealer.

A lot that several orders share is due with the first of them. Apart, the sequence itself decides
which of them run together, which on a busy line saves both lateness and changeovers.
"""

from collections.abc import Callable
from dataclasses import replace

from scheduling.engine.schedule.replay import replay
from scheduling.engine.search.incumbent import scored
from scheduling.engine.search.slices import Solution
from scheduling.engine.search.special.suitability import is_line_shop
from scheduling.engine.supply.orders import SupplyPass


def unshared(solution: Solution, should_stop: Callable[[], bool]) -> Solution | None:
    """`None` unless there are more such lots, on the solution's own alternatives and modes.

    They know nothing of pins. Raises `StoppedError` soon after `should_stop` turns true.
    """
    instance = solution.schedule.instance.sibling()
    if any(booking.pinned or booking.runs for booking in solution.schedule):
        return None
    supplied = SupplyPass(instance.plant, solution.network.ahead, should_stop).serve_all(None)
    network, modes = supplied.network, supplied.schedule.instance.modes
    if network.ways != tuple(instance.ways[: len(network.ways)]):
        return None
    if len(network.nodes) <= len(solution.network.nodes) or supplied.short != solution.short:
        return None
    instance.nodes, instance.holds = [*network.nodes], [*network.holds]
    for step in network.steps:
        instance.add_step(step)
    for link in network.links:
        instance.add_link(link)
    bookings = [
        replace(booking, mode=instance.modes[booking.step][modes[booking.step].index(booking.mode)])
        for booking in supplied.schedule
        if booking.mode in modes[booking.step]
    ]
    schedule = replay(instance, bookings) if len(bookings) == len(network.steps) else None
    return (
        scored(network, schedule, supplied.short) if schedule and is_line_shop(schedule) else None
    )
