"""From the database to the engine's problem, with what-if overrides."""

from scheduling.snapshot.taking import Snapshot, parameter_values, take

__all__ = ["Snapshot", "parameter_values", "take"]
