"""Import and plan frePPLe's example files, early and just in time, and check what must hold."""

import argparse
import sys
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks import command
from benchmarks.frepple.fixtures import every_order_is_accounted_for
from benchmarks.frepple.models import MODELS
from benchmarks.frepple.outcome import Check, Musts, Outcome
from benchmarks.frepple.workbooks import WORKBOOKS

TIMINGS = ("early", "just_in_time")


def musts_of(path: Path) -> Musts | None:
    if path.suffix == ".json":
        return partial(every_order_is_accounted_for, path)
    return (MODELS if path.suffix == ".xml" else WORKBOOKS).get(path.stem)


def examine(path: Path, timing: str, seconds: float) -> list[Check]:
    options = ["--time-limit", str(seconds), "--set", f"timing={timing}"]
    try:
        with TemporaryDirectory() as scratch:
            document = command.plan(path, Path(scratch), options).document
    except command.FailedError as error:
        return [Check("imports and plans", False, error)]
    checks = [Check("imports and plans", True, f"{len(document['tasks'])} tasks")]
    try:
        if musts := musts_of(path):
            checks.extend(musts(Outcome(document, early=timing == "early")))
    except (LookupError, ValueError) as error:
        checks.append(Check("has the tasks that the checks look for", False, repr(error)))
    return checks


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.frepple", description=__doc__)
    command.add_data_argument(parser)
    parser.add_argument("--only", nargs="+", metavar="NAME", help="file names without their ending")
    parser.add_argument("--timing", choices=TIMINGS, help="just one of the two")
    parser.add_argument("--time-limit", type=float, default=3, help="seconds for each plan")
    arguments = parser.parse_args()
    paths = sorted((arguments.data / "frepple").glob("*/*"))
    paths = [path for path in paths if path.stem in (arguments.only or [path.stem])]
    if not paths:
        parser.error(f"no such files in {arguments.data / 'frepple'}")
    checks = []
    for path in paths:
        for timing in [arguments.timing] if arguments.timing else TIMINGS:
            print(f"{path.parent.name}/{path.name}, {timing}", flush=True)
            for check in examine(path, timing, arguments.time_limit):
                print(f"  {'ok  ' if check.holds else 'FAIL'} {check.claim}: {check.seen}")
                checks.append(check.holds)
    print(f"{sum(checks)} of {len(checks)} checks hold, on {len(paths)} files")
    return 0 if all(checks) else 1


if __name__ == "__main__":
    sys.exit(main())
