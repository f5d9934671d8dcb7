"""The changes that a planner tries out in one run: crews, shifts, outages and rush orders."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import UTC, datetime, time, timedelta
from decimal import Decimal
from difflib import get_close_matches
from typing import Any, Protocol, Self, cast

import msgspec
from django.utils import timezone

from scheduling.engine.errors import InputError
from scheduling.engine.problem import Downtime, Order, Problem
from scheduling.snapshot.overrides import crews, shifts

_DAY_NAMES = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")


@dataclass(frozen=True, slots=True, kw_only=True)
class ExtraCrew:
    like: str
    """A crew, or a pool whose last member is copied."""
    count: int = 1

    def __str__(self) -> str:
        return f"{self.count} more like {self.like}"

    def apply(self, problem: Problem) -> Problem:
        _require("resource", self.like, problem.resources)
        return crews.add(problem, self.like, self.count)


@dataclass(frozen=True, slots=True, kw_only=True)
class ShiftChange:
    """What is not given stays as it is."""

    calendar: str
    start: time | None = None
    end: time | None = None
    weekdays: tuple[int, ...] | None = None
    """Monday is 0."""

    def __str__(self) -> str:
        parts = [
            "" if self.start is None else f"from {self.start:%H:%M}",
            "" if self.end is None else f"until {self.end:%H:%M}",
            "on " + ", ".join(_DAY_NAMES[day] for day in self.weekdays) if self.weekdays else "",
        ]
        return " ".join(filter(None, [self.calendar, *parts]))

    def apply(self, problem: Problem) -> Problem:
        _require("calendar", self.calendar, problem.calendars)
        start, end = (
            None if clock is None else timedelta(hours=clock.hour, minutes=clock.minute)
            for clock in (self.start, self.end)
        )
        calendars = (
            shifts.reshape(each, start, end, self.weekdays) if each.name == self.calendar else each
            for each in problem.calendars
        )
        return replace(problem, calendars=tuple(calendars))


@dataclass(frozen=True, slots=True, kw_only=True)
class Outage:
    """With no start it is down already, and with no end it stays down."""

    resource: str
    start: datetime | None = None
    end: datetime | None = None

    def __str__(self) -> str:
        start = f" from {_shown(self.start)}" if self.start else ""
        end = f" until {_shown(self.end)}" if self.end else ""
        return f"{self.resource} down{start}{end}"

    def apply(self, problem: Problem) -> Problem:
        _require("resource", self.resource, problem.resources)
        down = Downtime(start=_utc(self.start), end=_utc(self.end), reason="what-if")
        resources = (
            replace(each, downtime=(*each.downtime, down)) if each.name == self.resource else each
            for each in problem.resources
        )
        return replace(problem, resources=tuple(resources))


@dataclass(frozen=True, slots=True, kw_only=True)
class RushOrder:
    item: str
    quantity: Decimal
    due: datetime
    name: str = ""
    """By default `Rush 1`, `Rush 2` and so on."""
    location: str | None = None
    """By default where the item is ordered or, failing that, made."""
    priority: int | None = None
    """By default ahead of every other order."""

    def __str__(self) -> str:
        return f"rush order for {self.quantity.normalize():f} {self.item}, due {_shown(self.due)}"

    def apply(self, problem: Problem) -> Problem:
        _require("item", self.item, problem.items)
        if self.location:
            _require("location", self.location, problem.locations)
        taken = {order.name for order in problem.orders}
        if self.name in taken:
            raise InputError(f"What-if: the sales order '{self.name}' exists already.")
        spare = (f"Rush {number}" for number in range(1, len(taken) + 2))
        first = min((order.priority for order in problem.orders), default=1) - 1
        order = Order(
            name=self.name or next(name for name in spare if name not in taken),
            item=self.item,
            quantity=self.quantity,
            due=self.due.astimezone(UTC),
            location=self.location or usual_location(problem, self.item),
            priority=first if self.priority is None else self.priority,
        )
        return replace(problem, orders=(*problem.orders, order))


def usual_location(problem: Problem, item: str) -> str | None:
    """Where the item is ordered or, failing that, made or kept."""
    places = [order.location for order in problem.orders if order.item == item]
    for operation in problem.operations:
        made = [flow.item for flow in operation.flows if flow.quantity > 0]
        if item in (operation.item, *made):
            places.append(operation.location)
    places += [buffer.location for buffer in problem.buffers if buffer.item == item]
    return places[0] if places else None


@dataclass(frozen=True, slots=True, kw_only=True)
class WhatIf:
    crews: tuple[ExtraCrew, ...] = ()
    shifts: tuple[ShiftChange, ...] = ()
    downtime: tuple[Outage, ...] = ()
    orders: tuple[RushOrder, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.changes)

    def __str__(self) -> str:
        return "; ".join(map(str, self.changes))

    @property
    def changes(self) -> tuple[ExtraCrew | ShiftChange | Outage | RushOrder, ...]:
        return (*self.crews, *self.shifts, *self.downtime, *self.orders)

    def apply(self, problem: Problem) -> Problem:
        for change in self.changes:
            problem = change.apply(problem)
        return problem

    def to_json(self) -> dict[str, Any]:
        return cast(dict[str, Any], msgspec.json.decode(msgspec.json.encode(self)))

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> Self:
        return msgspec.convert(data, cls)


class _Named(Protocol):
    @property
    def name(self) -> str: ...


def _require(noun: str, name: str, records: Iterable[_Named]) -> None:
    names = [record.name for record in records]
    if name not in names:
        nearest = get_close_matches(name, names, n=1)
        hint = f" Did you mean '{nearest[0]}'?" if nearest else ""
        raise InputError(f"What-if: there is no {noun} '{name}'.{hint}")


def _utc(moment: datetime | None) -> datetime | None:
    return moment.astimezone(UTC) if moment else None


def _shown(moment: datetime) -> str:
    return f"{timezone.localtime(moment):%Y-%m-%d %H:%M}"
