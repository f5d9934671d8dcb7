"""Rows for Planloom's tables, written as a folder of CSV files."""

import csv
from collections import defaultdict
from pathlib import Path

PLANT = "plant"
"""The one location of every benchmark that is written as tables."""


class Tables:
    """A duration is given in seconds."""

    def __init__(self) -> None:
        self.rows: dict[str, list[dict[str, object]]] = defaultdict(list)

    def add(self, table: str, /, **row: object) -> None:
        self.rows[table].append(row)

    def write(self, folder: Path) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        for table, rows in self.rows.items():
            columns = list(dict.fromkeys(column for row in rows for column in row))
            with (folder / f"{table}.csv").open("w", newline="", encoding="utf-8") as file:
                writer = csv.DictWriter(file, columns)
                writer.writeheader()
                writer.writerows(rows)
