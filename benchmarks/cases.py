"""The benchmark's problems: how each is planned and judged, and its targets."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from benchmarks.command import Planned, python
from benchmarks.plant import write_plant

Figures = dict[str, float]


@dataclass(frozen=True, kw_only=True)
class Case:
    name: str
    seconds: int
    targets: Mapping[str, float] = field(default_factory=dict)
    """The most that each figure may be."""

    @property
    def title(self) -> str:
        return f"{type(self).__name__.lower()}/{self.name}"

    def source(self, data: Path, scratch: Path) -> Path:
        raise NotImplementedError

    def options(self) -> list[str]:
        return []

    def judge(self, data: Path, planned: Planned) -> Figures:
        """The plan's figures according to the checker, which fails on a broken rule."""
        raise NotImplementedError


def _check(data: Path, tool: str, *arguments: str | Path) -> Figures:
    return dict(json.loads(python(data.parent / "tools" / tool, *arguments)))


@dataclass(frozen=True, kw_only=True)
class Mill(Case):
    now: str = "2024-11-19T09:00"
    objective: str = "makespan"
    crews: int = 2

    def source(self, data: Path, scratch: Path) -> Path:
        return data / "mill" / self.name

    def options(self) -> list[str]:
        crews = f"operator_groups={self.crews}"
        return ["--now", self.now, "--objective", self.objective, "--set", crews]

    def judge(self, data: Path, planned: Planned) -> Figures:
        options = ("--now", self.now, "--groups", str(self.crews))
        figures = _check(data, "check_mill.py", data / "mill" / self.name, planned.path, *options)
        return {f"{self.objective}_hours": figures[f"{self.objective}_hours"]}


@dataclass(frozen=True, kw_only=True)
class Paint(Case):
    def source(self, data: Path, scratch: Path) -> Path:
        return data / "paint" / f"{self.name}.xml"

    def judge(self, data: Path, planned: Planned) -> Figures:
        # The checker reads wildcards only, so a plant with regular expressions is held to its twin.
        plant = data / "paint" / f"{self.name.removesuffix('-regex')}.xml"
        figures = _check(data, "check_paint.py", plant, planned.path)
        return {name: figures[name] for name in ("lateness_hours", "changeover_hours")}


@dataclass(frozen=True, kw_only=True)
class JobShop(Case):
    seconds: int = 30
    best_known: int | None = None

    def instance(self, data: Path) -> Path:
        return data / "jobshop" / f"{self.name}.txt"

    def source(self, data: Path, scratch: Path) -> Path:
        python(data.parent / "tools" / "jobshop.py", "tables", self.instance(data), scratch / "in")
        return scratch / "in"

    def options(self) -> list[str]:
        return ["--objective", "makespan"]

    def judge(self, data: Path, planned: Planned) -> Figures:
        return _check(data, "jobshop.py", "check", self.instance(data), planned.path)

    def peer(self, data: Path, scratch: Path, seconds: float, workers: int) -> float | None:
        """PyJobShop's makespan in the same time, by the same checker."""
        output = scratch / "peer.json"
        tools, instance = data.parent / "tools", self.instance(data)
        python("-m", "benchmarks.peer", tools, instance, output, str(seconds), str(workers))
        if not output.exists():
            return None
        return _check(data, "jobshop.py", "check", instance, output)["makespan"]


@dataclass(frozen=True, kw_only=True)
class Generated(Case):
    orders: int

    def source(self, data: Path, scratch: Path) -> Path:
        write_plant(scratch / "in", self.orders)
        return scratch / "in"

    def judge(self, data: Path, planned: Planned) -> Figures:
        """No outside checker knows this plant: it has passed Planloom's own verifier only."""
        summary = planned.document["summary"]
        return {
            name: summary[name]
            for name in ("unplanned_orders", "lateness_hours", "changeover_hours")
        }


BEST_KNOWN = {
    "mk01": 40,
    "mk02": 26,
    "mk04": 60,
    "mk05": 172,
    "mk06": 57,
    "mk07": 139,
    "mk10": 193,
    "mk15": 333,
    "dpp09a": 2061,
    "dpp18a": 2070,
    "behnke20": 398,
    "behnke36": 388,
    "seti5xyz": 1125,
}
"""The makespans of the job shops without setups, from github.com/ScheduleOpt/benchmarks."""

MEAN_GAP_TARGET = 0.03

CASES: tuple[Case, ...] = (
    Mill(name="snapshot", seconds=60, targets={"makespan_hours": 1830, "first_plan_seconds": 1}),
    Mill(name="orders29", seconds=60, targets={"makespan_hours": 2090}),
    Mill(
        name="history",
        seconds=60,
        now="2023-06-01T09:00",
        objective="lateness",
        targets={"lateness_hours": 5200},
    ),
    Mill(
        name="tenfold",
        seconds=60,
        crews=20,
        targets={"makespan_hours": 1950, "first_plan_seconds": 10, "megabytes": 2048},
    ),
    Paint(name="small", seconds=10, targets={"lateness_hours": 0, "changeover_hours": 33}),
    Paint(name="small-regex", seconds=10, targets={"lateness_hours": 0, "changeover_hours": 33}),
    Paint(name="mid", seconds=60, targets={"lateness_hours": 0, "changeover_hours": 130}),
    Paint(
        name="big",
        seconds=60,
        targets={"lateness_hours": 60, "changeover_hours": 1150, "first_plan_seconds": 2},
    ),
    *(JobShop(name=name, best_known=best) for name, best in BEST_KNOWN.items()),
    JobShop(name="setup15", targets={"makespan": 546}),
    JobShop(name="setup18"),
    JobShop(name="setup20"),
    Generated(
        name="10000",
        orders=10_000,
        seconds=120,
        targets={"unplanned_orders": 0, "first_plan_seconds": 30, "megabytes": 4096},
    ),
)
