"""Imports a large order book with `import_data`, and gives its time and peak memory.

python -m benchmarks.importing [--rows 100000]
"""

import argparse
import csv
import os
import random
import subprocess
import sys
import tempfile
import time
from datetime import date, timedelta
from pathlib import Path

from benchmarks.command import markdown

MANAGE = Path(__file__).parent.parent / "manage.py"
ITEMS, CUSTOMERS = 2000, 300
MOST_SECONDS, MOST_MEGABYTES, AT_ROWS = 20, 1024, 100_000


def write_orders(folder: Path, rows: int, seed: int) -> None:
    """As a European office saves them: semicolons, decimal commas and the day first."""
    pick = random.Random(seed)
    tables: dict[str, list[list[str]]] = {
        "item": [["name"], *([f"item {n}"] for n in range(ITEMS))],
        "customer": [["name"], *([f"customer {n}"] for n in range(CUSTOMERS))],
        "sales order": [["name", "item", "customer", "quantity", "due", "priority"]],
    }
    tables["sales order"] += (
        [
            f"SO-{number:06}",
            f"item {pick.randrange(ITEMS)}",
            f"customer {pick.randrange(CUSTOMERS)}",
            f"{pick.randint(1, 5000)},{pick.randrange(100):02}",
            f"{date(2026, 1, 5) + timedelta(days=pick.randrange(365)):%d/%m/%Y}",
            str(pick.randint(1, 10)),
        ]
        for number in range(rows)
    )
    folder.mkdir(exist_ok=True)
    for name, lines in tables.items():
        with (folder / f"{name}.csv").open("w", newline="", encoding="utf-8") as file:
            csv.writer(file, delimiter=";").writerows(lines)


def run(data_dir: Path, *arguments: str) -> tuple[float, float]:
    """The command's seconds and megabytes, on an embedded database of its own."""
    environment = os.environ | {"PLANLOOM_DATA_DIR": str(data_dir)}
    environment.pop("DATABASE_URL", None)
    started = time.monotonic()
    command = [sys.executable, str(MANAGE), *arguments]
    with subprocess.Popen(command, env=environment, stdout=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"{arguments[0]} failed.")
    return time.monotonic() - started, usage.ru_maxrss / 1024


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=AT_ROWS)
    rows = parser.parse_args().rows
    results = []
    with tempfile.TemporaryDirectory() as scratch:
        data_dir, orders = Path(scratch, "data"), Path(scratch, "orders")
        run(data_dir, "migrate")
        for case, seed in (("all new", 1), ("all unchanged", 1), ("all changed", 2)):
            write_orders(orders, rows, seed)
            results.append((case, *run(data_dir, "import_data", str(orders))))
    table = [[case, f"{rows:,}", f"{s:.1f}", f"{mb:.0f}"] for case, s, mb in results]
    print(markdown(["Orders", "Rows", "Seconds", "Peak MB"], table))
    missed = any(s > MOST_SECONDS or mb > MOST_MEGABYTES for _, s, mb in results)
    return int(missed and rows <= AT_ROWS)


if __name__ == "__main__":
    sys.exit(main())
