"""Time the import, the snapshot, the first plan and storing, for the mill and for ten of it."""

import argparse
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import django
from django.core.management import call_command

from benchmarks import command

CREWS = {"snapshot": 2, "tenfold": 20}
STAGES = ("Import", "Snapshot", "First plan", "Storing")


@contextmanager
def timed(seconds: dict[str, float], stage: str) -> Iterator[None]:
    started = time.perf_counter()
    yield
    seconds[stage] = time.perf_counter() - started


def measure(folder: Path, crews: int) -> dict[str, float]:
    """Seconds for each stage, from an empty database."""
    from masterdata.exchange.importing import import_files
    from scheduling import plans, snapshot
    from scheduling.engine.solver import solve

    call_command("flush", interactive=False, verbosity=0)
    seconds: dict[str, float] = {}
    with timed(seconds, "Import"):
        report = import_files([folder])
    if not report.ok:
        raise SystemExit("\n".join(map(str, report.errors)))
    parameters = {"currentdate": "2024-11-19T09:00", "objective": "makespan"}
    with timed(seconds, "Snapshot"):
        problem = snapshot.take({**parameters, "operator_groups": str(crews)}).problem
    with timed(seconds, "First plan"):
        plan = solve(problem, should_stop=lambda: True)
    with timed(seconds, "Storing"):
        plans.store(problem, plan)
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.scaling", description=__doc__)
    command.add_data_argument(parser)
    parser.add_argument("--repeats", type=int, default=3, help="the median of these is shown")
    arguments = parser.parse_args()
    mills = arguments.data / "mill"
    with TemporaryDirectory() as scratch:
        # The database is emptied again and again, so it must never be the user's own.
        os.environ.pop("DATABASE_URL", None)
        os.environ.update(PLANLOOM_DATA_DIR=scratch, DJANGO_SETTINGS_MODULE="planner.settings")
        django.setup()
        call_command("migrate", verbosity=0)
        measure(mills / "snapshot", CREWS["snapshot"])  # Loads the modules.
        small, large = (
            [measure(mills / name, crews) for _ in range(arguments.repeats)]
            for name, crews in CREWS.items()
        )
    rows = []
    for stage in STAGES:
        one, ten = (median(run[stage] for run in runs) for runs in (small, large))
        rows.append([stage, f"{one:.3f} s", f"{ten:.3f} s", f"{ten / one:.1f}"])
    print(command.markdown(["Stage", *CREWS, "Ratio"], rows))


if __name__ == "__main__":
    main()
