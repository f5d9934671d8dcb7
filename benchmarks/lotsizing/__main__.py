"""Size the lots of one problem: python -m benchmarks.lotsizing SOURCE --rule RULE --output FILE.

SOURCE is loaded into Planloom's tables in a scratch database, and solved from their snapshot. The
run's figures are printed as one line of JSON.
"""

import argparse
import csv
import json
import os
import sys
import tempfile
import time
from dataclasses import asdict
from pathlib import Path

import django

from benchmarks.lotsizing import sources
from scheduling.engine.errors import InputError
from scheduling.engine.lotsizing.problem import LotProblem, Rule
from scheduling.engine.lotsizing.solver import solve
from scheduling.management import terminal


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("source", type=Path, help="a bakery folder or a .psp file")
    add("--rule", choices=[rule.value for rule in Rule], default=Rule.START.value)
    add("--pattern", action="store_true", help="repeat a weekly pattern")
    add("--time-limit", default="60", metavar="SECONDS")
    add("--workers", default="0", metavar="N", help="0 takes every core")
    add("--seed", default="0", metavar="N")
    add("--output", type=Path, metavar="FILE.csv")
    options = parser.parse_args()
    if options.output and not options.output.parent.is_dir():
        parser.error(f"--output: there is no folder {options.output.parent}")
    parameters = {
        "lot_rule": options.rule,
        "lot_pattern": str(options.pattern),
        **{name: getattr(options, name) for name in ("time_limit", "workers", "seed")},
    }
    try:
        source = sources.read(options.source)
        problem, started = load(source, parameters)
    except (OSError, ValueError, LookupError, InputError) as error:
        parser.error(f"{options.source}: {error}")

    plan = solve(problem, started=started)
    if options.output:
        with options.output.open("w", newline="") as stream:
            csv.writer(stream).writerows([source.columns, *source.answer(plan)])
    for finding in plan.problems:
        print(finding.message, file=sys.stderr)
    figures = {"status": plan.status, "cost": float(plan.costs.total), "bound": plan.bound}
    figures |= {"changeovers": plan.changeovers, "physical_changeovers": plan.physical_changeovers}
    print(json.dumps(figures | asdict(plan.effort)))


def load(
    source: sources.Bakery | sources.Pigments, parameters: dict[str, str]
) -> tuple[LotProblem, float]:
    """The snapshot of the imported source, and the moment at which it was begun."""
    with tempfile.TemporaryDirectory() as folder:
        os.environ["PLANLOOM_DATA_DIR"] = folder
        os.environ.setdefault("DJANGO_SETTINGS_MODULE", "planner.settings")
        django.setup()

        from masterdata.exchange.importing import import_records
        from planner.core import database
        from scheduling.lotsizing import snapshot

        with database.scratch("masterdata"):
            report = import_records(source.rows())
            if not report.ok:
                raise InputError("\n".join(map(str, report.errors)))
            horizon = {"currentdate": f"{source.first_day} 00:00", "lot_days": str(source.days)}
            started = time.monotonic()
            return snapshot.take(parameters | horizon).problem, started


if __name__ == "__main__":
    main()
    terminal.abandon_search()
