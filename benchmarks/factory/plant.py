"""A factory's master data. Its products are assembled from parts, made of bought materials."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from benchmarks.factory.shifts import Shift


@dataclass(frozen=True)
class Setup:
    family: str
    variant: int

    @property
    def name(self) -> str:
        return f"{self.family}-{self.variant}"


@dataclass(frozen=True)
class Rule:
    minutes: int
    needs_technician: bool


@dataclass(frozen=True, eq=False)
class Department:
    name: str
    shift: Shift
    machines: Mapping[str, Setup | None]
    """Each machine with its opening setup."""
    operators: tuple[str, ...]
    """A lot takes one of them throughout. With none, the machines run unattended."""
    matrix: Mapping[tuple[str, str], Rule]
    """By the families before and after. Empty if the department has no changeovers."""


@dataclass(frozen=True)
class Step:
    name: str
    department: Department
    setup: Setup | None
    fixed_minutes: int
    unit_seconds: int
    consumes: Mapping[str, int]
    """For each unit, at the step's start."""

    def minutes(self, quantity: int) -> int:
        return self.fixed_minutes + math.ceil(self.unit_seconds * quantity / 60)


@dataclass(frozen=True)
class Routing:
    item: str
    steps: tuple[Step, ...]

    @property
    def name(self) -> str:
        return f"make {self.item}"


@dataclass(frozen=True)
class Plant:
    departments: tuple[Department, ...]
    technicians: tuple[str, ...]
    technician_shift: Shift
    lead_days: Mapping[str, int]
    """By bought material."""
    parts: Mapping[str, Routing]
    products: tuple[Routing, ...]
    """Only a product's first step consumes parts."""
    lot_size: int
    """The mean size of a finished lot."""
    takt_minutes: float
    """The clock time in which the busiest department does the work of one finished lot."""
