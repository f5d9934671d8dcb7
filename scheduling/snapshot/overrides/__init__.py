"""Plans a plant that differs from the master data. Each change takes a problem and returns one."""

from scheduling.snapshot.overrides.parameters import apply_parameters
from scheduling.snapshot.overrides.what_if import ExtraCrew, Outage, RushOrder, ShiftChange, WhatIf

__all__ = ["ExtraCrew", "Outage", "RushOrder", "ShiftChange", "WhatIf", "apply_parameters"]
