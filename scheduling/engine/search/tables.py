"""Changeovers as plain numbers, for the searches' models."""

from scheduling.engine.instance.plant import LeafResource, Plant
from scheduling.engine.instance.setups import FREE
from scheduling.engine.settings import Objective


def transition(
    plant: Plant, resource: LeafResource, old: str, new: str
) -> tuple[int, float] | None:
    """A changeover's working ticks and its least price, or `None` if it is forbidden."""
    assert resource.matrix is not None
    rule = resource.matrix.changeover(old, new)
    if rule is None or rule is FREE:
        return None if rule is None else (0, 0.0)
    work, hourly = plant.clock.ticks(rule.duration), resource.record.cost
    if rule.resource:
        hourly += min(technician.record.cost for technician in plant.members(rule.resource))
    if plant.settings.objective != Objective.COST:
        hourly += plant.settings.changeover_weight
    return work, rule.cost + hourly * work * plant.clock.hours
