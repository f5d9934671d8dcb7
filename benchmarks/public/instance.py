"""One form for all the public problems: jobs of steps, each with a choice of modes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta

NOW = datetime.fromisoformat("2026-01-05T00:00")
OPENING_SETUP = "start"


@dataclass(frozen=True)
class Mode:
    duration: int
    holds: Mapping[str, int]
    """Units of each resource, or of a pool."""
    consumes: Mapping[str, int] = field(default_factory=dict)


@dataclass(frozen=True)
class Step:
    name: str
    modes: Sequence[Mode]


@dataclass(frozen=True)
class Job:
    name: str
    steps: Sequence[Step]
    """In order, unless the instance has precedences."""
    due: int = 0
    weight: int = 0


@dataclass(frozen=True)
class Instance:
    """Times are whole units of `unit_seconds`, counted from `NOW`."""

    jobs: Sequence[Job]
    unit_seconds: int = 60
    capacities: Mapping[str, int] = field(default_factory=dict)
    """Of the resources that have more than 1."""
    pools: Mapping[str, Sequence[str]] = field(default_factory=dict)
    stock: Mapping[str, int] = field(default_factory=dict)
    setups: Mapping[str, Mapping[tuple[str, str], int]] = field(default_factory=dict)
    """For a machine, the time between two steps, or from `OPENING_SETUP` to its first."""
    precedences: Sequence[tuple[str, str]] = ()

    @property
    def steps(self) -> list[Step]:
        return [step for job in self.jobs for step in job.steps]

    @property
    def objective(self) -> str:
        return "lateness" if any(job.weight for job in self.jobs) else "makespan"

    def date_of(self, time: int) -> datetime:
        return NOW + timedelta(seconds=time * self.unit_seconds)

    def time_of(self, date: str) -> float:
        return (datetime.fromisoformat(date) - NOW).total_seconds() / self.unit_seconds
