"""Plan the benchmark problems, check each plan, and print a table of targets met and missed."""

import argparse
import sys
from dataclasses import dataclass, field
from pathlib import Path
from statistics import mean
from tempfile import TemporaryDirectory

from benchmarks import command
from benchmarks.cases import BEST_KNOWN, CASES, MEAN_GAP_TARGET, Case, Figures, JobShop

HEADER = (
    "Problem",
    "Limit",
    "Result",
    "Target",
    "Bound",
    "First plan",
    "Took",
    "Memory",
    "Verdict",
)
WORDING = {
    "makespan": "makespan {}",
    "makespan_hours": "makespan {} h",
    "lateness_hours": "{} h late",
    "changeover_hours": "{} h of changeovers",
    "unplanned_orders": "{} unplanned",
    "first_plan_seconds": "first plan {} s",
    "seconds": "{} s",
    "megabytes": "{} MB",
}


@dataclass
class Result:
    case: Case
    seconds: float
    figures: Figures = field(default_factory=dict)
    effort: Figures = field(default_factory=dict)
    bound: float | None = None
    peer_ran: bool = False
    peer: float | None = None
    failure: str = ""

    def misses(self) -> list[str]:
        if self.failure:
            return [self.failure]
        measured = self.figures | self.effort
        limits = {**self.case.targets, "seconds": self.seconds * 1.05 + 2}
        misses = [word(name, measured[name]) for name in limits if measured[name] > limits[name]]
        if self.peer is not None and self.figures["makespan"] > self.peer:
            misses.append("behind PyJobShop")
        return misses


def word(name: str, value: float) -> str:
    return WORDING[name].format(f"{value:,.1f}".removesuffix(".0"))


def measure(case: Case, arguments: argparse.Namespace, scratch: Path) -> Result:
    result = Result(case, arguments.time_limit or case.seconds)
    effort = (
        "--time-limit",
        result.seconds,
        "--workers",
        arguments.workers,
        "--seed",
        arguments.seed,
    )
    try:
        source = case.source(arguments.data, scratch)
        planned = command.plan(source, scratch, [*case.options(), *map(str, effort)])
        result.figures = case.judge(arguments.data, planned)
        summary = planned.document["summary"]
        result.effort = {name: summary[name] for name in ("first_plan_seconds", "seconds")}
        result.effort["megabytes"] = round(planned.peak_megabytes)
        result.bound = summary.get("bound")
        if isinstance(case, JobShop) and arguments.peer:
            result.peer = case.peer(arguments.data, scratch, result.seconds, arguments.workers)
            result.peer_ran = True
    except command.FailedError as error:
        result.failure = str(error)
    return result


def row(result: Result) -> list[str]:
    case, misses = result.case, result.misses()
    targets = [word(name, value) for name, value in case.targets.items()]
    bound = result.bound
    if isinstance(case, JobShop):
        bound = bound and bound * 60  # A job shop's unit of time is planned as a minute.
        targets += [f"best known {case.best_known}"] if case.best_known else []
        if result.peer_ran:
            targets.append(f"PyJobShop {result.peer:g}" if result.peer else "PyJobShop has no plan")
    effort = result.effort
    return [
        case.title,
        f"{result.seconds:g} s",
        "; ".join(word(name, value) for name, value in result.figures.items()),
        "; ".join(targets),
        "" if bound is None else f"{bound:,.0f}",
        f"{effort['first_plan_seconds']:.2f} s" if effort else "",
        word("seconds", effort["seconds"]) if effort else "",
        word("megabytes", effort["megabytes"]) if effort else "",
        f"**missed**: {'; '.join(misses)}" if misses else "met",
    ]


def job_shop_average(results: list[Result]) -> tuple[str, bool]:
    """How far the job shops without setups are from their best known makespans."""
    shops = [
        (r, BEST_KNOWN[r.case.name]) for r in results if r.case.name in BEST_KNOWN and r.figures
    ]
    if not shops:
        return "", True
    ours = mean(result.figures["makespan"] / best - 1 for result, best in shops)
    met = ours <= MEAN_GAP_TARGET
    text = f"Mean gap to the best known over {len(shops)} job shops: {ours:.1%}"
    text += f" (target {MEAN_GAP_TARGET:.0%}, {'met' if met else '**missed**'})."
    if theirs := [result.peer / best - 1 for result, best in shops if result.peer]:
        text += f" PyJobShop: {mean(theirs):.1%} over the {len(theirs)} for which it has a plan."
    return text, met


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    command.add_data_argument(parser)
    parser.add_argument("--only", nargs="+", metavar="NAME", help="such as mill, mk10 or paint/big")
    parser.add_argument("--time-limit", type=float, help="seconds, in place of each problem's own")
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--no-peer", dest="peer", action="store_false", help="skip PyJobShop")
    arguments = parser.parse_args()
    names = {case.title: {case.title, *case.title.split("/")} for case in CASES}
    if unknown := set(arguments.only or ()).difference(*names.values()):
        parser.error(f"no problem is named {', '.join(sorted(unknown))}: try {', '.join(names)}")
    wanted = set(arguments.only or names)
    arguments.cases = [case for case in CASES if names[case.title] & wanted]
    return arguments


def main() -> int:
    arguments = parse_arguments()
    results = []
    for case in arguments.cases:
        with TemporaryDirectory() as scratch:
            results.append(measure(case, arguments, Path(scratch)))
        print(*row(results[-1]), sep="  ", file=sys.stderr, flush=True)
    average, met = job_shop_average(results)
    print(command.markdown(HEADER, [row(result) for result in results]), average, sep="\n\n")
    return 0 if met and not any(result.misses() for result in results) else 1


if __name__ == "__main__":
    sys.exit(main())
