import os
import threading
import time
from argparse import ArgumentParser, ArgumentTypeError
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError

from masterdata import parameters as definitions
from masterdata.models import Parameter
from planner import database
from planner.files import replacing
from scheduling import planfile, planning, runs, snapshot, terminal
from scheduling.engine.errors import InputError
from scheduling.engine.plan import FindingKind, Plan, Status
from scheduling.engine.problem import Problem
from scheduling.engine.settings import Objective
from scheduling.models import Run

BAD_INPUT, INFEASIBLE = 2, 3
MOST_WARNINGS = 20

FLAGS = {
    "now": "currentdate",
    "time_limit": "time_limit",
    "workers": "workers",
    "seed": "seed",
    "objective": "objective",
}
"""The flags that are short for `--set`, each with its parameter."""


class Command(BaseCommand):
    help = "Plans the stored data or, with paths, just those files in a scratch database."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        add = parser.add_argument
        add("paths", nargs="*", type=Path, metavar="PATH", help="files, folders or zips")
        add("--now", metavar="ISO", help="the moment to plan from, on the plant's clock")
        add("--time-limit", metavar="SECONDS", help="from the snapshot to the verified plan")
        add("--workers", metavar="N", help="threads for the search; 0 takes every core")
        add("--seed", metavar="N", help="varies the search")
        add("--objective", choices=[each.value for each in Objective])
        add(
            "--set",
            action="append",
            default=[],
            type=_assignment,
            metavar="NAME=VALUE",
            help="any plan parameter; repeatable",
        )
        add("--output", type=Path, metavar="FILE", help="a .json, .csv or .xlsx file")
        add("--name", default="", help="the run's name in the history")
        add("--fresh", action="store_true", help="ignore the last plan and its pins")

    def handle(self, *args: Any, **options: Any) -> None:
        output = Path(options["output"]) if options["output"] else None
        parameters = dict(options["set"])
        parameters |= {n: str(options[f]) for f, n in FLAGS.items() if options[f] is not None}
        try:
            _check_output(output)
            definitions.resolve(parameters)
            if options["paths"]:
                problem, plan = self._plan_files(list(map(Path, options["paths"])), parameters)
            else:
                problem, plan = self._plan_stored(parameters, options["name"], options["fresh"])
            if output:
                _write(output, planfile.render(problem, plan, output.suffix[1:].lower()))
        except (InputError, definitions.ParameterError) as error:
            raise CommandError(str(error), returncode=BAD_INPUT) from None
        self._warn(plan)
        if plan.status == Status.INFEASIBLE:
            raise CommandError(planning.refusal(plan), returncode=INFEASIBLE)
        self.stdout.write(_describe(plan))

    def _plan_files(self, paths: list[Path], parameters: dict[str, str]) -> tuple[Problem, Plan]:
        from scheduling.engine.solver import solve

        with database.scratch("masterdata"):
            warnings = _import(paths, parameters)
            started = time.monotonic()
            problem = snapshot.take(parameters).problem
        problem = replace(problem, warnings=(*problem.warnings, *warnings))
        stop = threading.Event()
        with terminal.on_interrupt(stop.set), terminal.progress_line(self.stderr) as show:
            watch = _watch(show)
            return problem, solve(problem, started=started, watch=watch, should_stop=stop.is_set)

    def _plan_stored(
        self, parameters: dict[str, str], name: str, fresh: bool
    ) -> tuple[Problem, Plan]:
        database.require_tables()
        fields = planning.run_fields(parameters, fresh=fresh)
        job = runs.claim_new(Run.Kind.SCHEDULE, name=name[:200], **fields)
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


def _assignment(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise ArgumentTypeError(f"'{text}' is not NAME=VALUE")
    return name, value


def _check_output(output: Path | None) -> None:
    """Before the search, so that no plan is made only to be lost."""
    if output is None:
        return
    if output.suffix[1:].lower() not in planfile.CONTENT_TYPES:
        raise InputError(f"--output {output}: the name must end in .json, .csv or .xlsx.")
    if output.is_dir() or not (output.parent.is_dir() and os.access(output.parent, os.W_OK)):
        raise InputError(f"--output {output}: give a file in a folder that can be written to.")


def _write(output: Path, content: bytes) -> None:
    try:
        with replacing(output) as draft:
            draft.write_bytes(content)
    except OSError as error:
        raise InputError(f"--output {output}: {error.strerror}.") from None


def _import(paths: list[Path], parameters: dict[str, str]) -> list[str]:
    """Returns the warnings that the snapshot will not repeat by itself."""
    from masterdata.exchange.importing import import_files

    # Some parameters, such as the time zone, decide how the files are read.
    named = {found.name: text for n, text in parameters.items() if (found := definitions.find(n))}
    Parameter.objects.bulk_create(Parameter(name=name, value=text) for name, text in named.items())
    report = import_files(paths)
    if not report.ok:
        more = report.error_count - len(report.errors)
        raise InputError("\n".join([*map(str, report.errors), *[f"... and {more:,} more."][:more]]))
    return [str(each) for each in report.warnings if each not in report.omissions]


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
