"""The flags and files that the commands which search have in common."""

import os
from argparse import ArgumentParser, ArgumentTypeError
from pathlib import Path
from typing import Any

from masterdata import parameters as definitions
from masterdata.exchange.importing import import_files
from masterdata.management import reading
from masterdata.models import Parameter
from planner.core.files import replacing
from scheduling.engine.errors import InputError
from scheduling.plans import planfile

FLAGS = {"now": "currentdate", "time_limit": "time_limit", "workers": "workers", "seed": "seed"}
"""The flags that are short for `--set`, each with its parameter."""


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("paths", nargs="*", type=Path, metavar="PATH", help="files, folders or zips")
    add("--now", metavar="ISO", help="the moment to plan from, on the plant's clock")
    add("--time-limit", metavar="SECONDS", help="from the snapshot to the verified plan")
    add("--workers", metavar="N", help="threads for the search; 0 takes every core")
    add("--seed", metavar="N", help="varies the search")
    add(
        "--set",
        action="append",
        default=[],
        type=assignment,
        metavar="NAME=VALUE",
        help="any plan parameter; repeatable",
    )
    add("--output", type=Path, metavar="FILE", help="a .json, .csv or .xlsx file")
    add("--name", default="", help="the run's name in the history")
    reading.add_arguments(parser)


def assignment(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise ArgumentTypeError(f"'{text}' is not NAME=VALUE")
    return name, value


def parameters_of(given: dict[str, Any], **own_flags: str) -> dict[str, str]:
    """The plan parameters from `--set` and from the flags, which win."""
    flags = FLAGS | own_flags
    parameters = dict(given["set"])
    parameters |= {name: str(given[f]) for f, name in flags.items() if given[f] is not None}
    try:
        definitions.resolve(parameters)
    except definitions.ParameterError as error:
        raise InputError(str(error)) from None
    return parameters


def check_output(output: Path | None) -> None:
    """Refuses an output file that cannot be written, before any time is spent on the search."""
    if output is None:
        return
    if output.suffix[1:].lower() not in planfile.CONTENT_TYPES:
        raise InputError(f"--output {output}: the name must end in .json, .csv or .xlsx.")
    if output.is_dir() or not (output.parent.is_dir() and os.access(output.parent, os.W_OK)):
        raise InputError(f"--output {output}: give a file in a folder that can be written to.")


def write_output(output: Path, content: bytes) -> None:
    try:
        with replacing(output) as draft:
            draft.write_bytes(content)
    except OSError as error:
        raise InputError(f"--output {output}: {error.strerror}.") from None


def import_paths(given: dict[str, Any], parameters: dict[str, str]) -> list[str]:
    """Fills a scratch database. Returns the warnings that a snapshot will not repeat by itself."""
    # Some parameters, such as the time zone, decide how the files are read.
    named = {found.name: text for n, text in parameters.items() if (found := definitions.find(n))}
    Parameter.objects.bulk_create(Parameter(name=name, value=text) for name, text in named.items())
    report = import_files(map(Path, given["paths"]), reading.options(given))
    if not report.ok:
        lines = [reading.describe(error) for error in report.errors]
        if more := report.error_count - len(lines):
            lines.append(f"... and {more:,} more.")
        raise InputError("\n".join(lines))
    skipped = [f"Skipped {row.place}: {row.reason}" for row in report.skipped]
    return [reading.describe(w) for w in report.warnings if w not in report.omissions] + skipped
