"""In a plant with one location, nobody has to name it."""

from dataclasses import replace
from typing import TypeVar

from scheduling.engine.problem import Buffer, OpenOrder, Operation, Order, Problem

Placed = TypeVar("Placed", Buffer, OpenOrder, Operation, Order)


def with_sole_location(problem: Problem) -> Problem:
    """Puts the stock, orders and operations that name no location at the only one there is."""
    if len(problem.locations) != 1:
        return problem
    name = problem.locations[0].name

    def placed(records: tuple[Placed, ...]) -> tuple[Placed, ...]:
        return tuple(each if each.location else replace(each, location=name) for each in records)

    named = {buffer.item for buffer in problem.buffers if buffer.location}
    if any(buffer.item in named for buffer in problem.buffers if not buffer.location):
        return problem  # The data itself tells the two places apart.
    return replace(
        problem,
        buffers=placed(problem.buffers),
        operations=placed(problem.operations),
        orders=placed(problem.orders),
        open_orders=placed(problem.open_orders),
    )
