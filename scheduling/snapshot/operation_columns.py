"""The columns of the operation table that the engine computes, for exports."""

from django.utils import timezone

from scheduling.engine.instance.levels import levels
from scheduling.engine.problem import Problem
from scheduling.snapshot import records


def level_and_cluster() -> dict[str, dict[str, int]]:
    """Each column's values, by operation."""
    problem = Problem(
        now=timezone.now(),
        matrices=records.matrices(),
        resources=records.resources(),
        operations=records.operations(),
        sources=records.sources(),
    )
    places = levels(problem)
    return {
        "level": {name: level for name, (level, _) in places.items()},
        "cluster": {name: cluster for name, (_, cluster) in places.items()},
    }
