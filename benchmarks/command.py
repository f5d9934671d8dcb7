"""Run Planloom and the checkers as a user does: each as a process of its own."""

import argparse
import json
import math
import os
import subprocess
import sys
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent


class FailedError(Exception):
    """A problem could not be read, planned or checked. The message says why."""


@dataclass(frozen=True)
class Planned:
    path: Path
    document: dict[str, Any]
    wall_seconds: float
    peak_megabytes: float


def add_data_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "data",
        nargs="?",
        type=lambda text: Path(text).resolve(),
        default=ROOT.parent / "shared" / "data",
        help="the folder of problems, with the checkers in ../tools (default: ../shared/data)",
    )


def positive_integer(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text} is not above 0")
    return int(text)


def positive_number(text: str) -> float:
    if not 0 < float(text) < math.inf:
        raise argparse.ArgumentTypeError(f"{text} is not a number above 0")
    return float(text)


def plan(source: Path, scratch: Path, options: Sequence[str], checkout: Path = ROOT) -> Planned:
    """Another checkout runs on its own `.venv`, if it has one."""
    theirs = checkout / ".venv" / "bin" / "python"
    interpreter = theirs if checkout != ROOT and theirs.exists() else sys.executable
    output, log = scratch / "plan.json", scratch / "plan.log"
    command = [interpreter, checkout / "manage.py", "plan", source, "--output", output, *options]
    environment = {**os.environ, "PLANLOOM_DATA_DIR": str(scratch / "data")}
    started = time.monotonic()
    with log.open("w") as stream:
        process = subprocess.Popen(
            list(map(str, command)), stdout=stream, stderr=stream, env=environment
        )
        # Unlike `wait`, this gives the peak memory of this one process.
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    seconds = time.monotonic() - started
    if process.returncode:
        raise FailedError(_last_lines(log.read_text()) or f"exit status {process.returncode}")
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return Planned(output, json.loads(output.read_text("utf-8")), seconds, megabytes)


def python(*arguments: str | Path) -> str:
    command = [sys.executable, "-B", *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, check=False, cwd=ROOT)
    if done.returncode:
        output = _last_lines(done.stdout + done.stderr)
        raise FailedError(output or f"exit status {done.returncode}")
    return done.stdout


def _last_lines(output: str) -> str:
    return " ".join(output.splitlines()[-3:])


def markdown(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    return "\n".join(map(markdown_row, [header, ["---"] * len(header), *rows]))


def markdown_row(cells: Sequence[str]) -> str:
    return f"| {' | '.join(cell.replace('|', '/') for cell in cells)} |"
