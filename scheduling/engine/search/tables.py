"""Changeovers as plain numbers, for the searches' models."""

from scheduling.engine.plant import Plant, Station
from scheduling.engine.settings import Objective
from scheduling.engine.setups import FREE


def transition(plant: Plant, station: Station, old: str, new: str) -> tuple[int, float] | None:
    """A changeover's working ticks and its least price, or `None` if it is forbidden."""
    assert station.matrix is not None
    rule = station.matrix.changeover(old, new)
    if rule is None or rule is FREE:
        return None if rule is None else (0, 0.0)
    work, hourly = plant.clock.ticks(rule.duration), station.resource.cost
    if rule.resource:
        hourly += min(technician.resource.cost for technician in plant.members(rule.resource))
    if plant.settings.objective != Objective.COST:
        hourly += plant.settings.changeover_weight
    return work, rule.cost + hourly * work * plant.clock.hours
