"""Plan one benchmark problem, and collect its figures."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from benchmarks import command
from benchmarks.cases import Case, Figures, JobShop


@dataclass(frozen=True, kw_only=True)
class Conditions:
    """What all rows of a table have in common."""

    time_limit: float | None = None
    """In place of each problem's own."""
    time_factor: float = 1
    workers: int = 2
    seed: int = 0
    parameters: Sequence[str] = ()
    """Each as NAME=VALUE."""
    checkout: Path = command.ROOT
    cpsat: bool = False
    peer: bool = False

    def seconds(self, case: Case) -> float:
        return round((self.time_limit or case.seconds) * self.time_factor, 2)

    def options(self, case: Case) -> list[str]:
        effort = f"--time-limit {self.seconds(case)} --workers {self.workers} --seed {self.seed}"
        parameters = (word for each in self.parameters for word in ("--set", each))
        return [*case.options(), *effort.split(), *parameters]


@dataclass
class Attempt:
    """One run of `manage.py plan`. It has figures, or else a failure."""

    figures: Figures = field(default_factory=dict)
    effort: Figures = field(default_factory=dict)
    bound: float | None = None
    searches: Sequence[Mapping[str, Any]] = ()
    failure: str = ""


@dataclass
class Result:
    case: Case
    seconds: float
    default: Attempt
    cpsat: Attempt | None = None
    peer: Attempt | None = None


def measure(case: Case, conditions: Conditions) -> Result:
    seconds = conditions.seconds(case)
    with TemporaryDirectory() as folder:
        scratch = Path(folder)
        try:
            source, options = case.source(scratch), conditions.options(case)
        except command.FailedError as error:
            return Result(case, seconds, Attempt(failure=str(error)))
        checkout = conditions.checkout
        result = Result(case, seconds, _attempt(case, source, scratch, options, checkout))
        if conditions.cpsat:
            alone = [*options, "--set", "search=cpsat"]
            result.cpsat = _attempt(case, source, scratch, alone, checkout)
        if conditions.peer and isinstance(case, JobShop):
            result.peer = _peer_attempt(case, scratch, seconds, conditions.workers)
        return result


def _attempt(
    case: Case, source: Path, scratch: Path, options: Sequence[str], checkout: Path
) -> Attempt:
    attempt = Attempt()
    try:
        planned = command.plan(source, scratch, options, checkout)
        summary = planned.document["summary"]
        attempt.effort = {name: summary[name] for name in ("first_plan_seconds", "seconds")}
        attempt.effort["megabytes"] = round(planned.peak_megabytes)
        attempt.searches = planned.document.get("searches", ())
        # Leaving orders out would improve every other figure.
        if unplanned := summary["unplanned_orders"]:
            raise command.FailedError(f"{unplanned:,} unplanned")
        attempt.figures, attempt.bound = case.judge(source, planned), case.bound(planned)
    except command.FailedError as error:
        attempt.failure = str(error)
    return attempt


def _peer_attempt(case: JobShop, scratch: Path, seconds: float, workers: int) -> Attempt:
    try:
        figures = case.peer(scratch, seconds, workers)
    except command.FailedError as error:
        return Attempt(failure=f"failed: {error}")
    return Attempt(figures=figures, failure="" if figures else "has no plan")
