"""The plan file: what `plan --output` and the API give. docs/plan-file.md describes it."""

from collections.abc import Iterator
from dataclasses import asdict
from datetime import datetime
from typing import Any
from zoneinfo import ZoneInfo

import msgspec

from scheduling.engine.instance.levels import levels
from scheduling.engine.plan import Plan
from scheduling.engine.problem import OrderStatus, Problem
from scheduling.reports import sheets

FORMAT = 1
CONTENT_TYPES = {"json": "application/json", **sheets.CONTENT_TYPES}

COLUMNS = {
    "tasks": (
        *("lot", "operation", "kind", "resource", "operator", "start", "end", "quantity", "orders"),
        *("item", "location", "resources", "setup", "work_hours", "status", "pinned"),
    ),
    "deliveries": ("order", "quantity", "date", "item", "customer", "due"),
    "problems": ("kind", "subject", "message"),
    "proposals": (
        *("lot", "kind", "item", "location", "supplier", "origin", "quantity", "start", "end"),
        *("cost", "orders"),
    ),
    "movements": ("item", "location", "date", "quantity", "lot", "order"),
    "pegging": ("item", "location", "quantity", "producer", "consumer", "order"),
    "operations": ("operation", "level", "cluster"),
    "searches": ("name", "seconds", "proposals", "accepted", "gain", "failed"),
}
"""Each list's keys, which are also its sheet's columns."""

Rows = Iterator[tuple[Any, ...]]


def render(problem: Problem, plan: Plan, extension: str) -> bytes:
    """JSON and a workbook hold everything, and CSV the tasks."""
    tables = _Tables(problem, plan)
    if extension == "csv":
        return sheets.as_csv(COLUMNS["tasks"], tables.tasks())
    heading = {
        "format": FORMAT,
        "status": plan.status.value,
        "now": tables.local(problem.now),
        "timezone": problem.timezone,
        "objective": problem.settings.objective.value,
    }
    summary = asdict(plan.summary)
    if extension == "xlsx":
        facts = [*heading.items(), *((f"summary.{name}", value) for name, value in summary.items())]
        lists = {name.capitalize(): (COLUMNS[name], rows) for name, rows in tables.all().items()}
        return sheets.as_workbook(lists | {"Summary": (("name", "value"), facts)})
    records = {
        name: [dict(zip(COLUMNS[name], row, strict=True)) for row in rows]
        for name, rows in tables.all().items()
    }
    encoder = msgspec.json.Encoder(decimal_format="number")
    return encoder.encode(heading | {"summary": summary} | records) + b"\n"


class _Tables:
    def __init__(self, problem: Problem, plan: Plan) -> None:
        self.problem, self.plan = problem, plan
        self.zone = ZoneInfo(problem.timezone)

    def local(self, moment: datetime) -> datetime:
        """The moment on the plant's clock, with its offset outside UTC: an autumn hour repeats."""
        shown = moment.astimezone(self.zone)
        return shown.replace(tzinfo=None) if self.zone.key == "UTC" else shown

    def all(self) -> dict[str, Rows]:
        return {name: getattr(self, name)() for name in COLUMNS}

    def tasks(self) -> Rows:
        for task in self.plan.tasks:
            lot = self.plan.activities[task.activity]
            yield (
                *(task.lot, task.operation, task.kind.value, task.resource, task.operator),
                *(self.local(task.start), self.local(task.end), task.quantity, task.orders),
                *(lot.item, lot.location, tuple(use.resource for use in lot.uses), lot.setup),
                *(task.work_hours, lot.status.value, lot.pinned),
            )

    def deliveries(self) -> Rows:
        orders = {order.name: order for order in self.problem.orders}
        for delivery in self.plan.deliveries:
            order = orders[delivery.order]
            yield (
                *(order.name, delivery.quantity, self.local(delivery.date)),
                *(order.item, order.customer, self.local(order.due)),
            )

    def problems(self) -> Rows:
        return ((each.kind.value, each.subject, each.message) for each in self.plan.problems)

    def proposals(self) -> Rows:
        for lot in self.plan.activities:
            if lot.status == OrderStatus.PROPOSED and (lot.supplier or lot.origin):
                yield (
                    *(lot.lot, "purchase" if lot.supplier else "transfer", lot.item, lot.location),
                    *(lot.supplier, lot.origin, lot.quantity),
                    *(self.local(lot.start), self.local(lot.end), lot.cost, lot.orders),
                )

    def movements(self) -> Rows:
        for move in self.plan.movements:
            lot = None if move.activity is None else self.plan.activities[move.activity].lot
            yield move.item, move.location, self.local(move.date), move.quantity, lot, move.order

    def pegging(self) -> Rows:
        for peg in self.plan.pegs:
            yield peg.item, peg.location, peg.quantity, peg.producer, peg.consumer, peg.order

    def operations(self) -> Rows:
        return ((name, *place) for name, place in levels(self.problem).items())

    def searches(self) -> Rows:
        for each in self.plan.searches:
            yield each.name, each.seconds, each.proposals, each.accepted, each.gain, each.failed
