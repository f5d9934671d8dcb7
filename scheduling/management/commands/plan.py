import threading
import time
from argparse import ArgumentParser
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError

from planner.core import database
from scheduling import runs, snapshot
from scheduling.engine.errors import InputError, StoppedError
from scheduling.engine.plan import FindingKind, Plan, Status
from scheduling.engine.problem import Problem
from scheduling.engine.settings import Objective
from scheduling.management import options, terminal
from scheduling.models import Run
from scheduling.plans import planfile, planning

BAD_INPUT, INFEASIBLE = 2, 3
MOST_WARNINGS = 20


class Command(BaseCommand):
    help = "Plans the stored data or, with paths, just those files in a scratch database."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        options.add_arguments(parser)
        parser.add_argument("--objective", choices=[each.value for each in Objective])
        parser.add_argument("--fresh", action="store_true", help="ignore the last plan and pins")

    def handle(self, *args: Any, **given: Any) -> None:
        output = Path(given["output"]) if given["output"] else None
        try:
            options.check_output(output)
            parameters = options.parameters_of(given, objective="objective")
            make = self._plan_files if given["paths"] else self._plan_stored
            problem, plan = make(given, parameters)
            if output:
                options.write_output(
                    output, planfile.render(problem, plan, output.suffix[1:].lower())
                )
        except InputError as error:
            raise CommandError(str(error), returncode=BAD_INPUT) from None
        except StoppedError as error:
            raise CommandError(str(error)) from None
        self._warn(plan)
        if plan.status == Status.INFEASIBLE:
            raise CommandError(planning.refusal(plan), returncode=INFEASIBLE)
        self.stdout.write(_describe(plan))

    def _plan_files(
        self, given: dict[str, Any], parameters: dict[str, str]
    ) -> tuple[Problem, Plan]:
        from scheduling.engine.solver import solve

        try:
            with database.scratch("masterdata"):
                warnings = options.import_paths(given, parameters)
                started = time.monotonic()
                problem = snapshot.take(parameters).problem
        except KeyboardInterrupt:
            raise StoppedError from None
        problem = replace(problem, warnings=(*problem.warnings, *warnings))
        stop = threading.Event()
        with terminal.on_interrupt(stop.set), terminal.progress_line(self.stderr) as show:
            watch = _watch(show)
            return problem, solve(problem, started=started, watch=watch, should_stop=stop.is_set)

    def _plan_stored(
        self, given: dict[str, Any], parameters: dict[str, str]
    ) -> tuple[Problem, Plan]:
        database.require_tables()
        fields = planning.run_fields(parameters, fresh=given["fresh"])
        job = runs.claim_new(Run.Kind.SCHEDULE, name=given["name"][:200], **fields)
        with terminal.on_interrupt(job.stop), terminal.progress_line(self.stderr) as show:
            runs.perform(job, partial(planning.work, watch=_watch(show)))
        run = job.run
        if run.failure == Run.Failure.INPUT:
            raise InputError(run.message)
        stored = run.plans.filter(provisional=False).first()
        if stored is None:
            raise CommandError(f"{run} is {run.status}. {run.message}")
        return stored.problem, stored.plan

    def _warn(self, plan: Plan) -> None:
        kinds = (FindingKind.UNPLANNED, FindingKind.WARNING)
        for kind in kinds:
            found = [each for each in plan.problems if each.kind == kind]
            for each in found[:MOST_WARNINGS]:
                parts = filter(None, (kind.value.capitalize(), each.subject, each.message))
                self.stderr.write(": ".join(parts), self.style.WARNING)
            if more := len(found[MOST_WARNINGS:]):
                self.stderr.write(f"... and {more:,} more in the plan file.", self.style.WARNING)


def _watch(show: terminal.Show) -> planning.Watch:
    return lambda progress: show(progress.seconds, progress.objective, progress.bound)


def _describe(plan: Plan) -> str:
    summary = plan.summary
    lines = [
        f"{plan.status.value.capitalize()} plan with {len(plan.tasks):,} tasks",
        f"  search       {summary.seconds:.1f} s, first plan at {summary.first_plan_seconds:.1f} s",
        f"  makespan     {summary.makespan_hours:,.1f} h",
        f"  late orders  {summary.late_orders:,}, by {summary.lateness_hours:,.1f} h in all",
        f"  unplanned    {summary.unplanned_orders:,}",
        f"  changeovers  {summary.changeovers:,}, taking {summary.changeover_hours:,.1f} h",
    ]
    if summary.bound is not None and summary.gap is not None:
        figures = f"{summary.objective:,.1f}, bound {summary.bound:,.1f}, gap {summary.gap:.1%}"
        lines.append(f"  objective    {figures}")
    return "\n".join(lines)
