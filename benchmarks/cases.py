"""The kinds of benchmark problem: how each is made, planned and judged."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import ClassVar

from benchmarks.command import Planned, python
from benchmarks.factory.generator import Factory, Shape, generate
from benchmarks.factory.tables import factory_tables
from benchmarks.plant import write_plant
from benchmarks.public.instance import Instance
from benchmarks.public.readers import read
from benchmarks.public.tables import instance_tables, objective_value

Figures = dict[str, float]
FACTORY_FIGURES = ("late_orders", "lateness_hours", "changeover_hours")


@dataclass(frozen=True, kw_only=True)
class Case:
    group: ClassVar[str]

    name: str
    seconds: float
    targets: Mapping[str, float] = field(default_factory=dict)
    """The most that each figure may be."""
    figures: Sequence[str] = FACTORY_FIGURES
    """What the row reports."""
    checker: Path | None = None
    """A script that judges a plan from the raw input alone. It is used if it is there."""

    @property
    def title(self) -> str:
        return f"{self.group}/{self.name}"

    @property
    def has_checker(self) -> bool:
        return self.checker is not None and self.checker.exists()

    def needs(self) -> Path | None:
        """The file or folder outside the repository that the problem comes from."""
        return None

    def source(self, scratch: Path) -> Path:
        """What `manage.py plan` is given."""
        raise NotImplementedError

    def options(self) -> list[str]:
        return []

    def notes(self) -> list[str]:
        """What to compare the result with, besides the targets."""
        return []

    def bound(self, planned: Planned) -> float | None:
        bound: float | None = planned.document["summary"].get("bound")
        return bound

    def judge(self, source: Path, planned: Planned) -> Figures:
        """The figures of the checker, which fails on a broken rule, or else the plan's own."""
        figures = planned.document["summary"]
        if self.has_checker:
            figures = figures | self._check(*self._checker_arguments(source, planned.path))
        return {name: figures[name] for name in self.figures}

    def _checker_arguments(self, source: Path, plan: Path) -> list[str | Path]:
        return [source, plan]

    def _check(self, *arguments: str | Path) -> Figures:
        assert self.checker
        return dict(json.loads(python(self.checker, *arguments)))


@dataclass(frozen=True, kw_only=True)
class Mill(Case):
    group = "mill"

    folder: Path
    now: str = "2024-11-19T09:00"
    objective: str = "makespan"
    figures: Sequence[str] = ("makespan_hours",)
    crews: int = 2

    def needs(self) -> Path:
        return self.folder

    def source(self, scratch: Path) -> Path:
        return self.folder

    def options(self) -> list[str]:
        crews = f"operator_groups={self.crews}"
        return ["--now", self.now, "--objective", self.objective, "--set", crews]

    def _checker_arguments(self, source: Path, plan: Path) -> list[str | Path]:
        return [source, plan, "--now", self.now, "--groups", str(self.crews)]


@dataclass(frozen=True, kw_only=True)
class Paint(Case):
    group = "paint"

    file: Path
    figures: Sequence[str] = ("lateness_hours", "changeover_hours")

    def needs(self) -> Path:
        return self.file

    def source(self, scratch: Path) -> Path:
        return self.file

    def _checker_arguments(self, source: Path, plan: Path) -> list[str | Path]:
        # The checker reads wildcards only, so a plant with regular expressions is held to its twin.
        return [source.with_stem(source.stem.removesuffix("-regex")), plan]


@dataclass(frozen=True, kw_only=True)
class Public(Case):
    """A published instance. Its figures are in its own unit of time."""

    group = "families"

    family: str
    file: Path
    best_known: float | None = None

    @cached_property
    def instance(self) -> Instance:
        return read(self.family, self.file)

    def needs(self) -> Path:
        return self.file

    def source(self, scratch: Path) -> Path:
        instance_tables(self.instance).write(scratch / "in")
        return scratch / "in"

    def options(self) -> list[str]:
        return ["--objective", self.instance.objective]

    def notes(self) -> list[str]:
        return [] if self.best_known is None else [f"best known {self.best_known:,.0f}"]

    def bound(self, planned: Planned) -> float | None:
        hours = super().bound(planned)
        return hours and hours * 3600 / self.instance.unit_seconds

    def judge(self, source: Path, planned: Planned) -> Figures:
        name = "makespan" if self.instance.objective == "makespan" else "weighted_tardiness"
        if self.has_checker:
            value = self._check(*self._checker_arguments(source, planned.path))[name]
        else:
            value = objective_value(self.instance, planned.document)
        gap = {"gap_percent": 100 * (value / self.best_known - 1)} if self.best_known else {}
        return {name: value} | gap

    def _checker_arguments(self, source: Path, plan: Path) -> list[str | Path]:
        return ["check", self.family, self.file, plan]


@dataclass(frozen=True, kw_only=True)
class JobShop(Public):
    group = "jobshop"

    family: str = "jobshop"
    seconds: float = 30

    def peer(self, scratch: Path, seconds: float, workers: int) -> Figures:
        """PyJobShop's figures in the same time, judged in the same way. Empty with no plan."""
        output = scratch / "peer.json"
        python("-m", "benchmarks.peer", self.file, output, str(seconds), str(workers))
        if not output.exists():
            return {}
        planned = Planned(output, json.loads(output.read_text("utf-8")), seconds, 0)
        return self.judge(self.file, planned)

    def _checker_arguments(self, source: Path, plan: Path) -> list[str | Path]:
        return ["check", self.file, plan]


@dataclass(frozen=True, kw_only=True)
class OutsideFactory(Case):
    """A whole factory from a generator that comes with the checkers."""

    group = "factory"

    generator: Path
    flags: Sequence[str]
    seed: int

    def needs(self) -> Path:
        return self.generator

    def source(self, scratch: Path) -> Path:
        python(self.generator, scratch / "in", "--seed", str(self.seed), *self.flags)
        return scratch / "in"


@dataclass(frozen=True, kw_only=True)
class GeneratedFactory(Case):
    group = "generated"

    seed: int
    shape: Shape
    scale: int = 1
    weeks: int = 6

    @cached_property
    def factory(self) -> Factory:
        return generate(self.seed, self.shape, self.scale, self.weeks)

    def source(self, scratch: Path) -> Path:
        factory_tables(self.factory).write(scratch / "in")
        return scratch / "in"

    def notes(self) -> list[str]:
        return [f"known plan {self.factory.changeover_hours:,.0f} h of changeovers"]


@dataclass(frozen=True, kw_only=True)
class GeneratedPlant(Case):
    group = "generated"

    orders: int
    figures: Sequence[str] = ("unplanned_orders", "lateness_hours", "changeover_hours")

    def source(self, scratch: Path) -> Path:
        write_plant(scratch / "in", self.orders)
        return scratch / "in"
