"""Small problems for tests, in few words.

A plain number stands for hours: a duration of that many, or the moment that many after `NOW`.

    shop = Shop()
    shop.resource("saw")
    shop.operation("cut", item="plank", duration=2, on="saw", uses={"log": 1})
    shop.stock("log", 10)
    shop.order("O1", "plank", 4, due=24)
    assert shop.solve().spans("cut") == [(0, 2)]
"""

from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from enum import StrEnum
from functools import cache
from typing import get_args, get_origin, get_type_hints

from scheduling.engine import problem as model
from scheduling.engine.plan import Plan
from scheduling.engine.settings import Settings
from scheduling.engine.verify import verify

NOW = datetime(2026, 1, 5, tzinfo=UTC)
"""A Monday, at midnight."""
HOUR = timedelta(hours=1)
DAY = 24
WEEK = 7 * DAY
WEEKDAYS = (0, 1, 2, 3, 4)

field_types = cache(get_type_hints)


def at(hours):
    return NOW + hours * HOUR


def hours(moment):
    return round((moment - NOW) / HOUR, 6)


def convert(hint, value):
    if value is None:
        return None
    if get_origin(hint) is tuple:
        return tuple(value)
    kind = (get_args(hint) or (hint,))[0]
    if isinstance(value, kind):
        return value
    if issubclass(kind, StrEnum | float):
        return kind(value)
    return {datetime: at, timedelta: HOUR.__mul__, Decimal: lambda x: Decimal(str(x))}[kind](value)


def converted(kind, fields):
    return {name: convert(field_types(kind)[name], value) for name, value in fields.items()}


def make(kind, /, **fields):
    """Any record of the problem or the plan, from plain numbers and strings."""
    return kind(**converted(kind, fields))


def changed(record, **fields):
    return replace(record, **converted(type(record), fields))


def flow(item, quantity=1, **fields):
    """A material, which is consumed at the start or produced at the end unless told otherwise."""
    fields.setdefault("type", "start" if quantity < 0 or fields.get("fixed", 0) < 0 else "end")
    return make(model.Flow, item=item, quantity=quantity, **fields)


def load(resource, **fields):
    return make(model.Load, resource=resource, **fields)


def sub(operation, priority=1, **fields):
    return make(model.Suboperation, operation=operation, priority=priority, **fields)


def after(operation, **fields):
    return make(model.Dependency, blocked_by=operation, **fields)


def bucket(value, **fields):
    return make(model.Bucket, value=value, **fields)


def down(start=None, end=None, **fields):
    return make(model.Downtime, start=start, end=end, **fields)


def skill(name, **fields):
    return make(model.Skill, name=name, **fields)


def rule(old, new, duration=0, cost=0, **fields):
    """A setup rule. Its priority is its place in the matrix."""
    fields = {"from_setup": old, "to_setup": new, "duration": duration, "cost": cost, **fields}
    return make(model.SetupRule, priority=0, **fields)


class Shop:
    """Collects records. Each method returns the record's name."""

    def __init__(self, now=0, timezone="UTC", **settings):
        self.now, self.timezone = convert(datetime, now), timezone
        self.settings = {"work_limit": 2, "workers": 1, "horizon_days": 120, **settings}
        self.tables = {}

    def add(self, table, kind, /, **fields):
        self.tables.setdefault(table, []).append(make(kind, **fields))
        return fields.get("name")

    def change(self, table, key, **fields):
        """Alter the record with this name, or at this position."""
        records = self.tables[table]
        position = key if isinstance(key, int) else [each.name for each in records].index(key)
        records[position] = changed(records[position], **fields)

    def calendar(self, name, *buckets, default=0):
        return self.add("calendars", model.Calendar, name=name, default=default, buckets=buckets)

    def shift(self, name="day", start=8, end=16, weekdays=WEEKDAYS):
        return self.calendar(name, bucket(1, start_time=start, end_time=end, weekdays=weekdays))

    def location(self, name, **fields):
        return self.add("locations", model.Location, name=name, **fields)

    def item(self, name, **fields):
        return self.add("items", model.Item, name=name, **fields)

    def stock(self, item, onhand=0, **fields):
        self.add("buffers", model.Buffer, item=item, onhand=onhand, **fields)

    def matrix(self, name, *rules, regex=False):
        rules = [replace(each, priority=place) for place, each in enumerate(rules, 1)]
        return self.add("matrices", model.SetupMatrix, name=name, rules=rules, regex=regex)

    def resource(self, name, **fields):
        return self.add("resources", model.Resource, name=name, **fields)

    def pool(self, name, *members, **fields):
        """A pool and its members, which all have these fields."""
        for member in members:
            self.resource(member, owner=name, **fields)
        return self.resource(name)

    def operation(self, name, on=None, setup="", uses=None, flows=(), loads=(), **fields):
        """`on` is a resource to load in `setup`, and `uses` what one unit consumes."""
        fields.setdefault("type", "time_per" if "duration_per" in fields else "fixed_time")
        flows = [*(flow(item, -quantity) for item, quantity in (uses or {}).items()), *flows]
        loads = [*([load(on, setup=setup)] if on else []), *loads]
        return self.add(
            "operations", model.Operation, name=name, flows=flows, loads=loads, **fields
        )

    def _parent(self, kind, name, children, fields):
        rows = [sub(c, rank) if isinstance(c, str) else c for rank, c in enumerate(children, 1)]
        return self.operation(name, type=kind, suboperations=rows, **fields)

    def routing(self, name, *steps, **fields):
        return self._parent("routing", name, steps, fields)

    def alternate(self, name, *choices, **fields):
        """Choices given by name are ranked in their order."""
        return self._parent("alternate", name, choices, fields)

    def split(self, name, *shares, **fields):
        return self._parent("split", name, shares, fields)

    def cycle(self, name, **fields):
        """Takes the fields of the operation and of its cycle together."""
        own = {key: fields.pop(key) for key in field_types(model.Cycle) if key in fields}
        return self.operation(name, type="cycle", cycle=make(model.Cycle, **own), **fields)

    def supplier(self, item, lead_time=0, supplier="supplier", **fields):
        self.add(
            "sources", model.Source, item=item, lead_time=lead_time, supplier=supplier, **fields
        )

    def lane(self, item, origin, location, lead_time=0, **fields):
        fields = {"origin": origin, "location": location, "lead_time": lead_time, **fields}
        self.add("sources", model.Source, item=item, **fields)

    def order(self, name, item, quantity=1, due=4 * WEEK, **fields):
        fields = {"item": item, "quantity": quantity, "due": due, **fields}
        return self.add("orders", model.Order, name=name, **fields)

    def open_order(self, reference, quantity=1, **fields):
        kind = "transfer" if "origin" in fields else "purchase"
        fields["kind"] = "manufacturing" if "operation" in fields else kind
        self.add("open_orders", model.OpenOrder, reference=reference, quantity=quantity, **fields)

    def running(self, operation, machine, phase, phase_end, runs_left=1, **fields):
        fields = {"phase": phase, "phase_end": phase_end, "runs_left": runs_left, **fields}
        self.add("running", model.Running, operation=operation, machine=machine, **fields)

    def problem(self, **settings):
        return model.Problem(
            now=self.now,
            timezone=self.timezone,
            settings=make(Settings, **{**self.settings, **settings}),
            **{table: tuple(records) for table, records in self.tables.items()},
        )

    def solve(self, **settings):
        from scheduling.engine.solver import solve

        problem = self.problem(**settings)
        return Solved(problem, solve(problem))

    def faults(self, solved, **settings):
        """What the verifier says of a plan, held against the shop as it is now."""
        return " | ".join(verify(self.problem(**settings), solved.plan))


@dataclass
class Solved:
    """A plan, read in hours after `NOW`."""

    problem: model.Problem
    plan: Plan

    @property
    def summary(self):
        return self.plan.summary

    def tasks(self, operation=None, **fields):
        """In order of time. Changeovers are left out unless `kind` asks for them."""
        fields = {"operation": operation, **fields} if operation else fields
        found = [
            task
            for task in self.plan.tasks
            if all(getattr(task, name) == value for name, value in fields.items())
            and (task.kind != "changeover" or "kind" in fields)
        ]
        return sorted(found, key=lambda task: (task.start, task.end))

    def task(self, operation=None, **fields):
        (task,) = self.tasks(operation, **fields)
        return task

    def spans(self, operation=None, **fields):
        return [(hours(task.start), hours(task.end)) for task in self.tasks(operation, **fields)]

    def activities(self, operation):
        found = [activity for activity in self.plan.activities if activity.operation == operation]
        return sorted(found, key=lambda activity: activity.start)

    def sizes(self, operation):
        return sorted(activity.quantity for activity in self.activities(operation))

    def delivered(self, order):
        """(hour, quantity) for each delivery."""
        return sorted((hours(d.date), d.quantity) for d in self.plan.deliveries if d.order == order)

    def moves(self, item, location=None):
        """(hour, quantity) for each movement by an activity."""
        return sorted(
            (hours(each.date), each.quantity)
            for each in self.plan.movements
            if (each.item, each.location) == (item, location) and each.activity is not None
        )

    def problems(self, kind):
        """The message for each subject."""
        return {each.subject: each.message for each in self.plan.problems if each.kind == kind}

    def edited(self, table, record, **fields):
        """This plan with one record altered or, given no fields, removed."""
        records = list(getattr(self.plan, table))
        position = records.index(record)
        records[position : position + 1] = [changed(record, **fields)] if fields else []
        return Solved(self.problem, replace(self.plan, **{table: tuple(records)}))
