"""A plan file, read the way the checks need it."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

HOUR = timedelta(hours=1)


@dataclass(frozen=True)
class Check:
    claim: str
    holds: bool
    seen: object


def equal(claim: str, seen: object, expected: object) -> Check:
    return Check(claim, seen == expected, seen)


def moment(text: str) -> datetime:
    return datetime.fromisoformat(text).replace(tzinfo=None)


@dataclass(frozen=True)
class Bar:
    lot: str
    operation: str
    kind: str
    resource: str | None
    operator: str | None
    start: datetime
    end: datetime
    quantity: float
    orders: list[str]
    work_hours: float

    @property
    def hours(self) -> float:
        return round((self.end - self.start) / HOUR, 4)


class Outcome:
    def __init__(self, document: dict[str, Any], *, early: bool) -> None:
        self.early = early
        self.document = document
        bars = (
            Bar(**{name: row[name] for name in Bar.__annotations__} | _span(row))
            for row in document["tasks"]
        )
        self.bars = sorted(bars, key=lambda bar: (bar.start, bar.end))

    def work(self, operation: str = "", order: str | None = None) -> list[Bar]:
        """The tasks, without changeovers, of the operations whose name starts like this."""
        return [
            bar
            for bar in self.bars
            if bar.kind != "changeover"
            and bar.operation.startswith(operation)
            and order in (None, *bar.orders)
        ]

    def of_kind(self, kind: str) -> list[Bar]:
        return [bar for bar in self.bars if bar.kind == kind]

    def quantity(self, operation: str, order: str | None = None) -> float:
        return round(sum(bar.quantity for bar in self.work(operation, order)), 3)

    def deliveries(self, order: str) -> list[tuple[str, float]]:
        """The quantity delivered at each moment, with midnight as a bare date."""
        found: dict[str, float] = {}
        for row in self.document["deliveries"]:
            if row["order"] == order:
                date = f"{moment(row['date']):%Y-%m-%d %H:%M}".removesuffix(" 00:00")
                found[date] = found.get(date, 0) + row["quantity"]
        return sorted(found.items())

    def finished(self, order: str) -> str | None:
        return max((date for date, _ in self.deliveries(order)), default=None)

    def moved(self, bar: Bar) -> dict[str, float]:
        """What a task's lot produces and consumes, by item."""
        found: dict[str, float] = {}
        for row in self.document["movements"]:
            if row["lot"] == bar.lot:
                found[row["item"]] = found.get(row["item"], 0) + row["quantity"]
        return found

    def reported(self, kind: str) -> set[str]:
        return {row["subject"] for row in self.document["problems"] if row["kind"] == kind}

    def on_time(self, *orders: str) -> Check:
        failing = (self.reported("late") | self.reported("unplanned")) & set(orders)
        dates = [self.finished(order) for order in orders]
        return Check(f"{', '.join(orders)} on time", all(dates) and not failing, dates)

    def ends(self, order: str, date: str) -> Check:
        return equal(f"{order} is delivered {date}", self.finished(order), date)


def _span(row: dict[str, Any]) -> dict[str, Any]:
    return {"start": moment(row["start"]), "end": moment(row["end"])}


def most_at_once(bars: Iterable[Bar]) -> int:
    bars = list(bars)
    return max((sum(b.start <= bar.start < b.end for b in bars) for bar in bars), default=0)


Musts = Callable[[Outcome], Iterator[Check]]
