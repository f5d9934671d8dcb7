"""Run every lot-sizing problem, judge each plan and print a Markdown table.

python -m benchmarks.lotsizing.table [DATA] [--only WORD ...] [--time-limit SECONDS]
"""

import argparse
import csv
import json
import re
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from benchmarks import command
from benchmarks.lotsizing.sources import Pigments

LISTED = re.compile(r"^\| (w\d+) \| (\w+) \| (pattern|flexible) \| ([\d,]+) \|", re.MULTILINE)
"""A row of the best known plans in the bakery's README."""
ALLOWED = {"w04": 0.002, "w13": 0.002, "w26": 0.005}
MUST_BE_OPTIMAL = ("w04 start pattern", "w04 start flexible", "w04 counting pattern")
LARGE_PSP_ALLOWED = 0.03
HEADER = (
    *("Problem", "Cost", "Best known", "Difference", "Allowed", "Met", "Gap to bound"),
    *("Found at", "Ended at", "Changeovers charged / physical", "Variables (integer)", "Rows"),
)


@dataclass(frozen=True)
class Case:
    name: str
    source: Path
    rule: str
    mode: str
    best: int
    allowed: float


def cases(data: Path) -> Iterator[Case]:
    for weeks, rule, mode, best in LISTED.findall((data / "bakery" / "README.md").read_text()):
        if weeks in ALLOWED:
            name = f"{weeks} {rule} {mode}"
            allowed = 0.0 if name in MUST_BE_OPTIMAL else ALLOWED[weeks]
            cents = int(best.replace(",", ""))
            yield Case(name, data / "bakery" / weeks, rule, mode, cents, allowed)
    for path in sorted((data / "psp").glob("*.psp"), key=lambda path: path.name.lower()):
        if (optimum := Pigments.read(path).optimum) is not None:
            allowed = 0.0 if path.name.startswith("pigment") else LARGE_PSP_ALLOWED
            yield Case(path.stem, path, "sequence", "flexible", optimum, allowed)


def judge(case: Case, data: Path, output: Path) -> int:
    """The plan's cost by the problem's own rules, from the file alone."""
    if case.source.is_dir():
        checker = data.parent / "tools" / "check_bakery.py"
        verdict = command.python(checker, case.source, case.rule, case.mode, output)
        return int(json.loads(verdict)["total_cents"])
    with output.open(newline="") as stream:
        answer = [(int(row["period"]), int(row["item"])) for row in csv.DictReader(stream)]
    return Pigments.read(case.source).cost(answer)


def measure(case: Case, options: argparse.Namespace, output: Path) -> list[str]:
    arguments = ["--rule", case.rule, "--time-limit", options.time_limit, "--seed", options.seed]
    arguments += ["--pattern"] if case.mode == "pattern" else []
    printed = command.python(
        "-m", "benchmarks.lotsizing", case.source, *arguments, "--output", output
    )
    run, cost = json.loads(printed), judge(case, options.data, output)
    gap = "none" if run["bound"] is None else f"{1 - run['bound'] / run['cost']:.2%}"
    model = run["model"]
    return [
        case.name,
        f"{cost:,}",
        f"{case.best:,}",
        f"{cost / case.best - 1:+.3%}",
        f"{case.allowed:.1%}",
        "yes" if cost <= case.best * (1 + case.allowed) else "NO",
        "optimal" if run["status"] == "optimal" else gap,
        f"{run['best_plan_seconds']:.1f} s",
        f"{run['seconds']:.1f} s",
        f"{run['changeovers']} / {run['physical_changeovers']}",
        f"{model['variables']:,} ({model['integers']:,})" if model else "not built",
        f"{model['constraints']:,}" if model else "not built",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    command.add_data_argument(parser)
    parser.add_argument(
        "--only", nargs="+", metavar="TEXT", help="the problems whose name has any of these"
    )
    parser.add_argument("--time-limit", default="30", metavar="SECONDS", help="for each problem")
    parser.add_argument("--seed", default="0", metavar="N")
    options = parser.parse_args()
    chosen = [c for c in cases(options.data) if any(t in c.name for t in options.only or [""])]
    if not chosen:
        parser.error("no problem matches --only")
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for case in chosen:
            try:
                rows.append(measure(case, options, Path(folder) / "plan.csv"))
            except (command.FailedError, ValueError) as error:
                rows.append([case.name, f"failed: {error}", *[""] * (len(HEADER) - 2)])
            print("  ".join(rows[-1]), file=sys.stderr, flush=True)
    print(command.markdown(HEADER, rows))
    sys.exit(any(row[HEADER.index("Met")] != "yes" for row in rows))


if __name__ == "__main__":
    main()
