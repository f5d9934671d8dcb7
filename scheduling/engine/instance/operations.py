"""Purchases and transfers seen as operations, so that one set of rules plans them all."""

from datetime import timedelta

from scheduling.engine.instance.plant import Plant, named
from scheduling.engine.network import Alternative
from scheduling.engine.problem import Load, Operation, OrderKind


def operation_of(plant: Plant, alternative: Alternative, level: int = -1) -> Operation:
    """The operation at this level of a way's path; by default the one that does the work."""
    if alternative.kind == OrderKind.MANUFACTURING:
        return named(plant.operations, alternative.path[level], "operation")
    if alternative.source is None:
        return Operation(name=alternative.path[0])
    source = plant.problem.sources[alternative.source]
    list_price = (
        plant.item_cost(alternative.item or "") if alternative.kind == OrderKind.PURCHASE else 0.0
    )
    loads = [Load(resource=r, quantity=source.resource_quantity) for r in [source.resource] if r]
    return Operation(
        name=alternative.path[0],
        calendar=source.calendar,
        duration=source.lead_time,
        size_minimum=source.size_minimum,
        size_multiple=source.size_multiple,
        size_maximum=source.size_maximum,
        cost=source.cost or list_price,
        loads=tuple(loads),
    )


def calendars_of(plant: Plant, alternative: Alternative) -> tuple[str | None, ...]:
    """The calendars that a way's work follows, before its resources add theirs."""
    own = operation_of(plant, alternative).calendar
    if alternative.kind == OrderKind.PURCHASE:
        return (own,)
    return own, plant.location_calendar(alternative.locations[-1])


def microseconds(duration: timedelta) -> int:
    return duration // timedelta(microseconds=1)
