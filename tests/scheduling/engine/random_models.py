"""Random plants that mix every feature, small enough to plan in a moment.

`python -m tests.scheduling.engine.random_models FIRST LAST [WORK_LIMIT]` plans that range of seeds
and prints the failures. A work limit of 0 stops at the first plan.
"""

import random
import sys
import traceback

from scheduling.engine.solver import solve
from tests.scheduling.engine.builder import (
    DAY,
    WEEK,
    Shop,
    after,
    bucket,
    down,
    flow,
    load,
    rule,
    skill,
    sub,
)
from tests.scheduling.engine.oddities import ODDITIES

SETUPS = ("red", "green", "blue")
MODES = ("PRIORITY", "MINCOST", "MINPENALTY", "MINCOSTPENALTY")


class RandomShop(Shop):
    """Item n is made from items above n only, so that there are no loops."""

    def __init__(self, seed):
        self.dice = random.Random(seed)
        self.pick = lambda *values: self.dice.choice(values)
        # Sparse models show a feature alone, and dense ones show features together.
        self.density = self.pick(0.3, 0.6, 1, 1.5)
        super().__init__(
            now=self.pick(0, 0, 9.3),
            timezone=self.pick("UTC", "UTC", "Europe/Rome", "Asia/Kolkata"),
            objective=("lateness", "makespan", "cost")[seed % 3],
            timing=("early", "just_in_time")[seed // 3 % 2],
            time_units_per_day=self.pick(24, 96, 1440),
            seed=seed,
            **self.some(
                0.1,
                individual_pool_resources=True,
                wip_consume_material=False,
                wip_consume_capacity=False,
                fence=False,
                auto_fence=WEEK,
            ),
        )
        self.items = [f"item {n}" for n in range(self.pick(1, 2, 3, 4))]
        self.names = (f"op {n}" for n in range(10_000))
        self.add_calendars()
        self.add_resources()
        for level in reversed(range(len(self.items))):
            self.add_item(level)
        for number in range(self.pick(1, 2, 3, 5)):
            self.add_order(f"order {number}")
        self.add_work_in_progress()
        for oddity in ODDITIES:
            if self.chance(0.12):
                oddity(self, self.pick(*self.tables["operations"]))

    def chance(self, share):
        return self.dice.random() < share * self.density

    def some(self, share, **fields):
        return {name: value for name, value in fields.items() if self.chance(share)}

    def dates(self):
        start, end = self.pick(5, 30.5, WEEK), self.pick(20, WEEK + 0.5, 3 * WEEK)
        return (
            self.pick({"effective_start": start}, {"effective_end": end})
            if self.chance(0.12)
            else {}
        )

    def sizes(self):
        multiple, maximum = self.pick(2, 2.5), self.pick(6, 10)
        return self.some(
            0.2, size_minimum=self.pick(0, 4), size_multiple=multiple, size_maximum=maximum
        )

    def add_calendars(self):
        self.shifts = (
            self.shift("day", 8, 16.5),
            self.shift("long", 6, 22, range(7)),
            self.shift("night", 20, 10),
        )
        self.calendar("sizes", bucket(2, start=30), bucket(0, start=50, end=60.5), default=1)
        self.calendar("speeds", bucket(125, start=20), default=80)
        self.calendar("least", bucket(5, start=40), default=2)
        self.calendar("quota", *(bucket(30, start=n * WEEK, end=(n + 1) * WEEK) for n in range(12)))
        self.location("plant", **self.some(0.2, calendar=self.pick(*self.shifts)))
        self.location("depot", **self.some(0.2, calendar="long"))

    def add_resources(self):
        self.pool("fitters", "fitter", **self.some(0.3, calendar="long"))
        pairs = [(old, new) for old in SETUPS for new in SETUPS if not self.chance(0.15)]
        terms = [self.some(0.3, resource="fitters", cost=10) for _ in pairs]
        rules = [
            rule(*pair, self.pick(0, 0.4, 2, 5), **more)
            for pair, more in zip(pairs, terms, strict=True)
        ]
        self.matrix("colours", *rules)
        self.resource("machines", **self.some(0.1, calendar="long", downtime=[down(70, 75)]))
        for name in ("m1", "m2", "m3"):
            start = self.pick(0, 3.2, 26)
            self.resource(
                name,
                owner="machines",
                setup=self.pick("", *SETUPS),
                **self.some(0.5, setup_matrix="colours", cost=self.pick(1, 7)),
                **self.some(0.5, skills=[skill("fine", priority=self.pick(1, 2), **self.dates())]),
                **self.some(0.25, calendar=self.pick(*self.shifts), maximum=2),
                **self.some(0.15, efficiency=self.pick(70, 130), downtime=[down(start, start + 9)]),
                **self.some(
                    0.08, maximum_calendar="sizes", efficiency_calendar="speeds", max_early=DAY
                ),
            )
        self.pool("crews", "crew 1", crew=True, **self.some(0.5, calendar="day", headcount=2))
        self.resource(
            "crew 2", owner="crews", crew=True, **self.some(0.5, calendar=self.pick(*self.shifts))
        )
        self.resource("tool", **self.some(0.3, maximum=2, calendar="long", type="infinite"))
        self.resource("quota", type="buckets", maximum_calendar="quota")
        self.resource("hours", type=self.pick("buckets_day", "buckets_week", "buckets_month"))

    def add_item(self, level):
        item = self.item(self.items[level], cost=self.pick(0, 20))
        safety = self.some(0.1, minimum=4, maximum=9, minimum_calendar="least", infinite=True)
        self.stock(item, self.pick(0, 0, 0, 0, 3, 3, 12, -2), location="plant", **safety)
        for _ in range(self.pick(1, 1, 2) if level < 2 or self.chance(0.3) else 0):
            search = self.pick(*MODES)
            fields = {
                "item": item,
                "location": "plant",
                "priority": self.pick(1, 1, 2),
                **self.dates(),
            }
            self.add_operation(level, depth=0, makes=item, search=search, **fields)
        if level >= 2 or self.chance(0.2):
            self.supplier(item, self.pick(0, 5, 50), **self.terms())
        if self.chance(0.15):
            self.lane(item, "depot", "plant", self.pick(2, 30), **self.terms())
            self.stock(item, self.pick(0, 7), location="depot")

    def terms(self):
        extras = {
            "hard_safety": 3,
            "soft_safety": 6,
            "fence": 4,
            "calendar": "day",
            "resource": "quota",
        }
        terms = {
            "cost": self.pick(1, 9),
            "priority": self.pick(1, 2),
            "batch_window": self.pick(0, WEEK),
        }
        return {**terms, **self.sizes(), **self.dates(), **self.some(0.12, **extras)}

    def add_operation(self, level, depth, makes=None, **fields):
        """`makes` is the item that this operation may list as its output."""
        name, nested = next(self.names), depth < 2 and self.chance(0.45)
        listed = makes is not None and self.chance(0.25)
        fields |= self.some(
            0.1, fence=7, posttime=5, calendar="long", cost=3, detect_problems=False
        )
        fields["flows"] = [*self.materials(level), *([self.output(makes)] if listed else [])]
        if self.chance(0.06):
            blocker = self.operation(next(self.names), duration=2, loads=self.loads())
            gaps = self.some(0.4, quantity=2, hard_gap=3, soft_gap=8)
            fields["dependencies"] = [after(blocker, **gaps)]
        if nested:
            return self.add_parent(name, level, depth, None if listed else makes, fields)
        if self.chance(0.15):
            return self.add_cycle(name, fields)
        fields |= self.sizes() | self.some(0.04, size_minimum_calendar="least")
        fields |= self.some(0.5, duration_per=self.pick(0.05, 0.7))
        return self.operation(name, duration=self.pick(0, 1, 2.5, 11), loads=self.loads(), **fields)

    def add_parent(self, name, level, depth, makes, fields):
        kind, count = self.pick("routing", "routing", "alternate", "split"), self.pick(1, 2, 2, 3)
        rows = []
        for rank in range(1, count + 1):
            output = makes if kind != "routing" or rank == count else None
            priority = rank if kind == "routing" else self.pick(1, 1, 2, 3)
            rows.append(sub(self.add_operation(level, depth + 1, output), priority, **self.dates()))
        if kind == "routing" and count == 3 and self.chance(0.3):
            self.change(
                "operations", rows[2].operation, dependencies=[after(rows[0].operation, hard_gap=1)]
            )
        fields |= self.some(0.15, loads=[load("tool")], hard_posttime=True) | self.sizes()
        return self.operation(name, type=kind, suboperations=rows, **fields)

    def add_cycle(self, name, fields):
        own = self.some(0.4, yield_per_run=5, load_time=2, setup=self.pick(*SETUPS))
        return self.cycle(
            name,
            loads=self.pick(
                [load("m1", **own)], [load("m2"), load("m3", **own)], [load("machines", **own)]
            ),
            runs_per_cycle=self.pick(1, 2, 3),
            run_time=self.pick(3, 20.5),
            yield_per_run=self.pick(3, 4.5),
            setup_time=self.pick(0, 2),
            load_time=self.pick(0.5, 3),
            unload_time=self.pick(0, 1, 1),
            crew=self.pick("crews", "crews", "crew 1", None),
            **self.some(0.3, speed_step=1, speed_cost=2),
            **fields,
        )

    def loads(self):
        own = self.some(0.5, setup=self.pick(*SETUPS))
        named = {"name": "machine", "search": self.pick(*MODES), **own}
        main = self.pick(
            [],
            [load(self.pick("m1", "m2"), **own, **self.dates())],
            [load("machines", **own, **self.some(0.2, skill="fine"))],
            [load("m1", **named, **self.dates()), load("m3", priority=self.pick(0, 1, 2), **named)],
        )
        extras = (
            load("tool"),
            load("crews", quantity=self.pick(1, 1, 2)),
            load("quota", fixed=2),
            load("hours", quantity=9000),
        )
        return [*main, *(extra for extra in extras if self.chance(0.08))]

    def movement(self):
        batches = {"type": "transfer_batch", "transfer_batch": self.pick(None, 2, 0.1)}
        fields = self.pick(batches, {"type": "start"}, {"type": "end"}) if self.chance(0.25) else {}
        return fields | self.some(0.12, offset=self.pick(-3, 0.4, 6))

    def materials(self, level):
        parts = [item for item in self.items[level + 1 :] if self.dice.random() < 0.4]
        group = {"name": "either", "search": self.pick(*MODES)} if self.chance(0.25) else {}
        flows = [
            flow(
                part,
                -self.pick(1, 2, 0.3),
                priority=self.pick(1, 2),
                **group | self.movement() | self.dates(),
                **self.some(0.08, fixed=-1, location="depot"),
            )
            for part in parts
        ]
        return [*flows, *([flow("scrap", 0.5, **self.movement())] if self.chance(0.08) else [])]

    def output(self, item):
        amount = self.pick(
            *[{"quantity": q} for q in (1, 2, 0.7)], {"quantity": 0, "fixed": 4}, {"fixed": 1}
        )
        return flow(item, **amount, **self.movement(), **self.dates())

    def add_order(self, name):
        item = "scrap" if self.chance(0.05) else self.pick(self.items[0], *self.items)
        terms = self.some(
            0.15, release=12.5, priority=1, min_shipment=self.pick(1, 5, 9), max_lateness=2 * DAY
        )
        if self.chance(0.12):
            fields = {"location": "plant", "uses": {item: 1}, "loads": self.loads()}
            terms["operation"] = self.operation(f"ship {name}", duration=2, **fields)
        due = self.pick(-5, 10, 30.2, 100, 2 * WEEK)
        self.order(name, item, self.pick(1, 4, 7.5, 20), due, location="plant", **terms)

    def add_work_in_progress(self):
        operations = self.tables["operations"]
        for number in range(3):
            start = self.pick(-4, 0, 6.5, 40)
            dates = self.pick(
                {"start": start, "end": start + 5}, {"start": start}, {"end": start + 5}
            )
            status = self.pick("confirmed", "confirmed", "approved", "completed")
            what = self.pick(
                {"operation": self.pick(*operations).name, **self.some(0.2, completed=1)},
                {"operation": operations[-1].name},
                {"item": self.pick(*self.items), "location": "plant", "supplier": "supplier"},
                {"item": self.pick(*self.items), "location": "plant", "origin": "depot"},
            )
            if self.chance(0.15):
                self.open_order(f"open {number}", self.pick(2, 6), status=status, **dates, **what)
        routings = [each for each in operations if each.type == "routing" and each.item]
        if routings and self.chance(0.2):
            self.add_routing_order(routings[0])
        cycles = [operation for operation in operations if operation.cycle]
        for operation, machine in zip(cycles, ("m1", "m2"), strict=False):
            if self.chance(0.4):
                phase, end = self.pick("setup", "load", "run", "unload"), self.pick(-2, 10.5, 14)
                fields = self.some(0.6, crew="crew 1", order="order 0")
                self.running(operation.name, machine, phase, end, self.pick(1, 2), **fields)

    def add_routing_order(self, routing):
        statuses = "confirmed", "approved"
        self.open_order(
            "MO", 4, operation=routing.name, status=self.pick(*statuses), start=2, end=30
        )
        for number, row in enumerate(routing.suboperations):
            if self.dice.random() < 0.6:
                fields = {"start": 2 + 8 * number, "status": self.pick(*statuses, "completed")}
                self.open_order(f"MO {number}", 4, operation=row.operation, owner="MO", **fields)


def hunt(first, last, work_limit=1):
    for seed in range(first, last):
        try:
            problem = RandomShop(seed).problem(work_limit=max(1, work_limit))
            solve(problem, should_stop=lambda: not work_limit)
        except Exception as error:  # noqa: BLE001 - any failure is a finding
            place = traceback.extract_tb(error.__traceback__)[-1]
            sys.stdout.write(f"{seed} {place.name}:{place.lineno} {error!r:.300}\n")
            sys.stdout.flush()


if __name__ == "__main__":
    hunt(*map(int, sys.argv[1:]))
