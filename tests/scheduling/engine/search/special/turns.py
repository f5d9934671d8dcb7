"""Giving a search counted turns, without the driver."""

from random import Random

from scheduling.engine.instance.plant import Plant
from scheduling.engine.schedule.replay import replay
from scheduling.engine.search.incumbent import scored
from scheduling.engine.search.slices import Effort
from scheduling.engine.supply.orders import supply

HOUR = 60


def first_solution(shop, **settings):
    supplied = supply(Plant(shop.problem(**settings)))
    return scored(supplied.network, supplied.schedule, supplied.short)


def counted(**fields):
    return Effort(chance=Random(0), counted=True, **fields)


def proposed(search, solution):
    """What the decoder makes of one turn's proposal, even if it is worse than the solution."""
    bookings = search.work(solution, counted()).bookings
    return scored(solution.network, replay(solution.schedule.instance, bookings), solution.short)


def last_hour(solution):
    return max(booking.end for booking in solution.schedule) / HOUR
