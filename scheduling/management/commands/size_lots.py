import threading
import time
from argparse import ArgumentParser
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError

from planner.core import database
from scheduling import runs
from scheduling.engine.errors import InputError
from scheduling.engine.lotsizing.plan import LotPlan
from scheduling.engine.lotsizing.problem import LotProblem, Rule
from scheduling.engine.lotsizing.solver import Progress, solve
from scheduling.lotsizing import files, sizing, snapshot
from scheduling.management import options as shared
from scheduling.management import terminal
from scheduling.models import Run, StoredLotPlan

BAD_INPUT = 2
MOST_WARNINGS = 20

FLAGS = {"rule": "lot_rule", "pattern": "lot_pattern", "days": "lot_days"}
"""Its own flags that are short for `--set`, each with its parameter."""


class Command(BaseCommand):
    help = "Sizes daily lots for the stored data or, with paths, for just those files."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        shared.add_arguments(parser)
        add = parser.add_argument
        add("--rule", choices=[rule.value for rule in Rule], help="which changeovers are charged")
        add("--pattern", action="store_const", const=True, help="repeat a weekly pattern")
        add("--flexible", action="store_const", const=False, dest="pattern", help="do not")
        add("--days", metavar="N", help="the length of the horizon")
        start = parser.add_mutually_exclusive_group().add_argument
        start("--fresh", action="store_true", help="start from no earlier plan")
        start("--start-from", type=int, metavar="ID", help="a lot plan; by default the last")

    def run_from_argv(self, argv: list[str]) -> None:
        super().run_from_argv(argv)
        terminal.abandon_search()

    def handle(self, *args: Any, **options: Any) -> None:
        output = Path(options["output"]) if options["output"] else None
        try:
            shared.check_output(output)
            parameters = shared.parameters_of(options, **FLAGS)
            if not options["paths"]:
                problem, plan = self._size_stored(parameters, options)
            elif options["start_from"] is not None:
                raise InputError("--start-from names a stored plan, so it cannot go with files.")
            else:
                problem, plan = self._size_files(options, parameters)
            if output:
                shared.write_output(output, files.render(problem, plan, output.suffix[1:].lower()))
        except InputError as error:
            raise CommandError(str(error), returncode=BAD_INPUT) from None
        for finding in plan.problems[:MOST_WARNINGS]:
            self.stderr.write(f"Warning: {finding.message}", self.style.WARNING)
        if more := len(plan.problems[MOST_WARNINGS:]):
            self.stderr.write(f"... and {more:,} more in the plan's file.", self.style.WARNING)
        self.stdout.write(_describe(plan))

    def _size_files(
        self, options: dict[str, Any], parameters: dict[str, str]
    ) -> tuple[LotProblem, LotPlan]:
        with database.scratch("masterdata"):
            warnings = shared.import_paths(options, parameters)
            started = time.monotonic()
            problem = snapshot.take(parameters).problem
        problem = replace(problem, warnings=(*problem.warnings, *warnings))
        stop = threading.Event()
        with terminal.on_interrupt(stop.set), terminal.progress_line(self.stderr) as show:
            watch = partial(_show, show)
            return problem, solve(problem, started=started, watch=watch, should_stop=stop.is_set)

    def _size_stored(
        self, parameters: dict[str, str], options: dict[str, Any]
    ) -> tuple[LotProblem, LotPlan]:
        database.require_tables()
        base_plan = StoredLotPlan.objects.filter(pk=options["start_from"]).first()
        if options["start_from"] is not None and base_plan is None:
            raise InputError(f"--start-from: there is no lot plan {options['start_from']}.")
        fields = sizing.run_fields(options["name"], parameters, base_plan, fresh=options["fresh"])
        job = runs.claim_new(Run.Kind.LOT_SIZING, **fields)
        with terminal.on_interrupt(job.stop), terminal.progress_line(self.stderr) as show:
            runs.perform(job, partial(sizing.work, watch=partial(_show, show)))
        run = job.run
        if run.failure == Run.Failure.INPUT:
            raise InputError(run.message)
        stored = run.lot_plans.first()
        if stored is None:
            raise CommandError(f"{run} is {run.status}. {run.message}")
        self.stdout.write(f"Stored as lot plan {stored.pk}")
        return stored.problem, stored.plan


def _show(show: terminal.Show, progress: Progress) -> None:
    show(progress.seconds, progress.objective, progress.bound)


def _describe(plan: LotPlan) -> str:
    mode = "weekly pattern" if plan.pattern else "flexible"
    lines = [
        f"{plan.status.value.capitalize()} lots from {plan.days[0]} to {plan.days[-1]}",
        f"  rule         {plan.rule}, {mode}",
        f"  search       {plan.effort.seconds:.1f} s",
        f"  changeovers  {plan.changeovers:,} charged, {plan.physical_changeovers:,} physical",
        *(f"  {kind + ' cost':<18}{cost:>18,.2f}" for kind, cost in asdict(plan.costs).items()),
    ]
    if plan.bound is not None:
        lines.append(f"  {'lower bound':<18}{plan.bound:>18,.2f} (gap {plan.gap:.2%})")
    return "\n".join(lines)
