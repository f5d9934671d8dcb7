"""Plan the benchmark problems, check each plan, and print a table of targets met and missed."""

import argparse
import sys
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path

from benchmarks import catalogue, command, report
from benchmarks.cases import Case, JobShop
from benchmarks.measure import Conditions, Result, measure


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    command.add_data_argument(parser)
    add = parser.add_argument_group("which rows").add_argument
    add("--only", nargs="+", default=[], metavar="NAME", help="such as mill, paint/big or 'mk0*'")
    add("--skip", nargs="+", default=[], metavar="NAME", help="rows to leave out")
    add("--quick", action="store_true", help="a subset at a third of its limits: five minutes")
    add("--list", action="store_true", help="name the rows, and plan nothing")
    add("--plant-seed", type=int, default=0, metavar="N", help="above 0, draws other factories")
    add = parser.add_argument_group("how they are planned").add_argument
    add("--time-limit", type=command.positive_number, help="seconds, in place of each row's own")
    add("--time-factor", type=command.positive_number, default=1, help="multiplies every limit")
    add("--workers", type=int, default=2)
    add("--seed", type=int, default=0, help="varies the search")
    add("--set", action="append", default=[], metavar="NAME=VALUE", help="a plan parameter")
    add("--checkout", type=Path, default=command.ROOT, help="plan with this copy of Planloom")
    add = parser.add_argument_group("what is shown").add_argument
    add("--cpsat", action="store_true", help="plan each row again, with CP-SAT alone")
    add("--searches", action="store_true", help="under each row, what each search did")
    add("--no-peer", dest="peer", action="store_false", help="skip PyJobShop")
    return parser


def chosen_cases(arguments: argparse.Namespace) -> list[Case]:
    cases = catalogue.all_cases(arguments.data, arguments.plant_seed)
    cases = catalogue.select(cases, arguments.only, arguments.skip)
    return [case for case in cases if case.title in catalogue.QUICK or not arguments.quick]


def lacks_input(case: Case) -> bool:
    needed = case.needs()
    return needed is not None and not needed.exists()


def runnable(cases: Sequence[Case], data: Path) -> list[Case]:
    if absent := [case.title for case in cases if lacks_input(case)]:
        print(f"Left out, for lack of files in {data}: {', '.join(absent)}", file=sys.stderr)
    if len(absent) == len(cases):
        raise command.FailedError("no row is left; docs/benchmarks.md says where to get the files")
    return [case for case in cases if not lacks_input(case)]


def conditions_of(arguments: argparse.Namespace, cases: Sequence[Case]) -> Conditions:
    if not (arguments.checkout / "manage.py").exists():
        raise command.FailedError(f"--checkout {arguments.checkout} has no manage.py")
    peer = arguments.peer and not arguments.quick and any(isinstance(c, JobShop) for c in cases)
    if peer and not find_spec("pyjobshop"):
        print("PyJobShop is left out: see requirements-benchmarks.txt.", file=sys.stderr)
        peer = False
    shortened = arguments.quick and not arguments.time_limit
    return Conditions(
        time_limit=arguments.time_limit,
        time_factor=arguments.time_factor * (catalogue.QUICK_TIME_FACTOR if shortened else 1),
        workers=arguments.workers,
        seed=arguments.seed,
        parameters=arguments.set,
        checkout=arguments.checkout.resolve(),
        cpsat=arguments.cpsat,
        peer=peer,
    )


def run(cases: Sequence[Case], conditions: Conditions, show_searches: bool) -> bool:
    """Prints each row as soon as it is done. Returns whether every target is met."""
    print(command.markdown(report.header(conditions.cpsat), []), flush=True)
    results: list[Result] = []
    for case in cases:
        results.append(result := measure(case, conditions))
        print(command.markdown_row(report.row(result, conditions.cpsat)), flush=True)
        for label, attempt in (("searches", result.default), ("CP-SAT alone", result.cpsat)):
            if show_searches and attempt:
                print(f"    {label}: {report.search_line(attempt.searches)}", flush=True)
    averages = list(report.averages(results))
    for text, _ in averages:
        print(f"\n{text}")
    if unchecked := [case.title for case in cases if not case.has_checker]:
        print(f"\nChecked by Planloom's verifier alone: {', '.join(unchecked)}.")
    return all(met for _, met in averages) and not any(map(report.misses, results))


def main(argv: Sequence[str] | None = None) -> int:
    parser = build_parser()
    arguments = parser.parse_args(argv)
    try:
        cases = chosen_cases(arguments)
        conditions = conditions_of(arguments, cases)
        if arguments.list:
            for case in cases:
                lack = f"  lacks {case.needs()}" if lacks_input(case) else ""
                print(f"{case.title:40}{conditions.seconds(case):6g} s{lack}")
            return 0
        cases = runnable(cases, arguments.data)
    except command.FailedError as error:
        parser.error(str(error))
    return 0 if run(cases, conditions, arguments.searches) else 1


if __name__ == "__main__":
    sys.exit(main())
