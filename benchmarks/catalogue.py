"""The benchmark's rows with their limits and targets, and the ways to pick among them."""

import csv
from collections.abc import Iterator, Sequence
from fnmatch import fnmatchcase
from pathlib import Path

from benchmarks.cases import (
    Case,
    GeneratedFactory,
    GeneratedPlant,
    JobShop,
    Mill,
    OutsideFactory,
    Paint,
    Public,
)
from benchmarks.command import FailedError
from benchmarks.factory.generator import Shape

BEST_MAKESPANS = {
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
"""Of the job shops without setups, from github.com/ScheduleOpt/benchmarks."""

MEAN_GAP_TARGETS = {"jobshop": 1.5, "families": 5}
"""For a group, the most that its rows may be above their best known on average, in percent."""
FAMILY_GAP_TARGET = 15

QUICK = (
    "generated/merged",
    "generated/mixed",
    "factory/own",
    "factory/merged",
    "factory/split",
    "factory/mixed",
    "mill/snapshot",
    "mill/snapshot-lateness",
    "paint/mid",
    "jobshop/mk10",
    "families/twt/la21+wt1.3",
    "families/wtsds/wt_sds_41",
    "families/upms/I_50_10_S_1-124_1",
    "families/workers/BrandimarteMk10",
    "families/hfs/hfs1",
    "families/rcpsp/J60_121",
    "families/mmrcpsp/J507_1",
)
QUICK_TIME_FACTOR = 1 / 3


def all_cases(data: Path, plant_seed: int = 0) -> list[Case]:
    """`plant_seed` is added to the seed of every whole factory."""
    tools = data.parent / "tools"
    return [
        *_mills(data / "mill", tools / "check_mill.py"),
        *_paint_plants(data / "paint", tools / "check_paint.py"),
        *_job_shops(data / "jobshop", tools / "jobshop.py"),
        *_families(data / "families", tools / "families.py"),
        *_outside_factories(tools, plant_seed),
        *_generated(plant_seed),
    ]


def matches(case: Case, pattern: str) -> bool:
    """Whether a pattern fits whole parts of the title, as `twt`, `paint/big` or `mk0*` do."""
    return fnmatchcase(f"/{case.title}/", f"*/{pattern}/*")


def select(cases: Sequence[Case], only: Sequence[str], skip: Sequence[str]) -> list[Case]:
    for pattern in (*only, *skip):
        if not any(matches(case, pattern) for case in cases):
            raise FailedError(f"no problem is named {pattern}; --list shows the names")
    return [
        case
        for case in cases
        if any(matches(case, pattern) for pattern in only or ["*"])
        and not any(matches(case, pattern) for pattern in skip)
    ]


def _mills(folder: Path, checker: Path) -> Iterator[Case]:
    yield Mill(
        name="snapshot",
        folder=folder / "snapshot",
        checker=checker,
        seconds=60,
        targets={"makespan_hours": 1830, "first_plan_seconds": 1},
    )
    yield Mill(
        name="snapshot-lateness",
        folder=folder / "snapshot",
        checker=checker,
        seconds=30,
        objective="lateness",
        figures=("lateness_hours", "makespan_hours"),
        targets={"lateness_hours": 0, "makespan_hours": 1900},
    )
    yield Mill(
        name="orders29",
        folder=folder / "orders29",
        checker=checker,
        seconds=60,
        targets={"makespan_hours": 2090},
    )
    yield Mill(
        name="history",
        folder=folder / "history",
        checker=checker,
        seconds=60,
        now="2023-06-01T09:00",
        objective="lateness",
        figures=("lateness_hours",),
        targets={"lateness_hours": 5200},
    )
    yield Mill(
        name="tenfold",
        folder=folder / "tenfold",
        checker=checker,
        seconds=60,
        crews=20,
        targets={"makespan_hours": 1950, "first_plan_seconds": 10, "megabytes": 2048},
    )


def _paint_plants(folder: Path, checker: Path) -> Iterator[Case]:
    for name, seconds, targets in (
        ("small", 10, {"lateness_hours": 0, "changeover_hours": 33}),
        ("small-regex", 10, {"lateness_hours": 0, "changeover_hours": 33}),
        ("mid", 60, {"lateness_hours": 0, "changeover_hours": 130}),
        ("big", 60, {"lateness_hours": 60, "changeover_hours": 1150, "first_plan_seconds": 2}),
    ):
        file = folder / f"{name}.xml"
        yield Paint(name=name, file=file, checker=checker, seconds=seconds, targets=targets)


def _job_shops(folder: Path, checker: Path) -> Iterator[Case]:
    for name in (*BEST_MAKESPANS, "setup15", "setup18", "setup20"):
        yield JobShop(
            name=name,
            file=folder / f"{name}.txt",
            checker=checker,
            best_known=BEST_MAKESPANS.get(name),
            targets={"makespan": 546} if name == "setup15" else {},
        )


def _families(folder: Path, checker: Path) -> Iterator[Case]:
    """A row for each line of `best.csv`."""
    index = folder / "best.csv"
    if not index.exists():
        return
    for row in csv.DictReader(index.read_text("utf-8-sig").splitlines(), restval=""):
        try:
            file = folder / row["family"] / row["instance"]
            seconds, best = float(row["seconds"]), float(row["best known"] or 0)
        except (KeyError, ValueError) as error:
            raise FailedError(
                f"{index}: a row needs family, instance, seconds and best known ({error})"
            ) from error
        yield Public(
            name=f"{row['family']}/{file.stem}",
            family=row["family"],
            file=file,
            checker=checker,
            seconds=seconds,
            best_known=best or None,
            targets={"gap_percent": FAMILY_GAP_TARGET} if best else {},
        )


def _outside_factories(tools: Path, plant_seed: int) -> Iterator[Case]:
    generator, checker = tools / "factory.py", tools / "check_factory.py"
    for name, flags, late, changeovers in (
        ("own", "--orders own", 20, 75),
        ("merged", "--orders merged", 2, 60),
        ("split", "--orders split --lots 72", 2, 45),
        ("mixed", "--orders mixed", 2, 75),
    ):
        yield OutsideFactory(
            name=name,
            generator=generator,
            checker=checker,
            flags=flags.split(),
            seed=1 + plant_seed,
            seconds=60,
            targets={
                "lateness_hours": late,
                "changeover_hours": changeovers,
                "first_plan_seconds": 1,
            },
        )
    yield OutsideFactory(
        name="large",
        generator=generator,
        checker=checker,
        flags=("--scale", "5", "--lots", "1800"),
        seed=2 + plant_seed,
        seconds=120,
        targets={
            "lateness_hours": 1000,
            "changeover_hours": 1800,
            "first_plan_seconds": 5,
            "megabytes": 2048,
        },
    )


def _generated(plant_seed: int) -> Iterator[Case]:
    on_time = {"lateness_hours": 0}
    # Each row has a seed of its own, so that the rows differ in their plants too.
    for seed, shape in enumerate(Shape, 1 + plant_seed):
        yield GeneratedFactory(name=shape, seed=seed, shape=shape, seconds=60, targets=on_time)
    yield GeneratedFactory(
        name="large",
        seed=5 + plant_seed,
        shape=Shape.MIXED,
        scale=5,
        weeks=10,
        seconds=120,
        targets=on_time,
    )
    yield GeneratedPlant(
        name="10000",
        orders=10_000,
        seconds=120,
        targets={"unplanned_orders": 0, "first_plan_seconds": 30, "megabytes": 4096},
    )
