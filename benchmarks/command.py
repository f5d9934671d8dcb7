"""Run Planloom and the checkers as a user does: each as a process of its own."""

import argparse
import json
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
    """A command did not exit with 0. The message is the end of its output."""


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


def plan(source: Path, scratch: Path, options: Sequence[str]) -> Planned:
    output, log = scratch / "plan.json", scratch / "plan.log"
    command = [sys.executable, ROOT / "manage.py", "plan", source, "--output", output, *options]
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
        raise FailedError(_last_lines(log.read_text()))
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return Planned(output, json.loads(output.read_text("utf-8")), seconds, megabytes)


def python(*arguments: str | Path) -> str:
    command = [sys.executable, "-B", *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, check=False, cwd=ROOT)
    if done.returncode:
        raise FailedError(_last_lines(done.stdout + done.stderr))
    return done.stdout


def _last_lines(output: str) -> str:
    return " ".join(output.splitlines()[-3:])


def markdown(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(cell.replace('|', '/') for cell in line)} |" for line in lines)
