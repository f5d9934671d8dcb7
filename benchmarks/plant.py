"""Generate a large plant as CSV tables.

    python -m benchmarks.plant FOLDER [--orders 10000] [--seed 0]

Products are packed from blends, which are mixed from bases, which are cooked from bought
materials. The plant has a department for each thousand orders, so that packing lines and mixers
are about three-quarters full over the half year of orders, changeovers included.
"""

import argparse
import random
from datetime import datetime, timedelta
from pathlib import Path

from benchmarks.tables import PLANT, Tables

NOW = datetime.fromisoformat("2026-01-05T06:00")
ORDERS_A_DEPARTMENT = 1000
COLOURS = ("white", "yellow", "red", "blue")
"""From light to dark."""
PACKS = ("tube", "jar", "pail")
WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday")
DAY = 86_400


class Generator(Tables):
    def __init__(self, orders: int, seed: int) -> None:
        super().__init__()
        self.random = random.Random(seed)
        departments = -(-orders // ORDERS_A_DEPARTMENT)
        self._site()
        self._matrices()
        bought = [self._bought(f"raw {n}") for n in range(6 * departments)]
        self._pool("reactors", max(1, round(0.45 * departments)))
        bases = [self._base(f"base {n}", bought) for n in range(3 * departments)]
        products = [p for n in range(departments) for p in self._department(n, bases, bought)]
        for number in range(orders):
            self._order(f"SO{number + 1}", self.random.choice(products))

    def _site(self) -> None:
        self.add("parameter", name="currentdate", value=NOW)
        self.add("location", name=PLANT)
        self.add("supplier", name="wholesaler")
        self.add("calendar", name="two shifts", defaultvalue=0)
        days = {**dict.fromkeys(WEEKDAYS, True), "saturday": False, "sunday": False}
        hours = {"starttime": "06:00:00", "endtime": "22:00:00"}
        self.add("calendar bucket", calendar="two shifts", value=1, **hours, **days)

    def _matrices(self) -> None:
        lighter = [(dark, light) for n, light in enumerate(COLOURS) for dark in COLOURS[n + 1 :]]
        matrices = {
            "mixing": [*((f"{a} *", f"{b} *", 7200) for a, b in lighter), ("*", "*", 1800)],
            "packing": [*((f"{pack} *", f"{pack} *", 1200) for pack in PACKS), ("*", "*", 3600)],
        }
        for name, rules in matrices.items():
            self.add("setup matrix", name=name)
            for priority, (old, new, seconds) in enumerate(rules, 1):
                rule = {"fromsetup": old, "tosetup": new, "duration": seconds, "cost": seconds / 60}
                self.add("setup rule", setupmatrix=name, priority=priority, **rule)

    def _pool(self, name: str, size: int, **fields: object) -> None:
        self.add("resource", name=name, location=PLANT)
        for number in range(1, size + 1):
            self.add("resource", name=f"{name} {number}", owner=name, location=PLANT, **fields)

    def _item(self, name: str, cost: float, onhand: int) -> None:
        self.add("item", name=name, cost=cost)
        self.add("buffer", item=name, location=PLANT, onhand=onhand)

    def _recipe(
        self, item: str, pool: str, setup: str, parts: dict[str, float], **fields: object
    ) -> None:
        name = f"make {item}"
        self.add("operation", name=name, type="time_per", item=item, location=PLANT, **fields)
        self.add("operation resource", operation=name, resource=pool, setup=setup)
        for part, quantity in parts.items():
            self.add("operation material", operation=name, item=part, quantity=-quantity)

    def _bought(self, name: str) -> str:
        self._item(name, 1, onhand=4000)
        terms = {"leadtime": self.random.randint(3, 10) * DAY, "sizemultiple": 1000, "cost": 1}
        self.add("item supplier", item=name, location=PLANT, supplier="wholesaler", **terms)
        return name

    def _base(self, name: str, bought: list[str]) -> str:
        self._item(name, 2, onhand=3000)
        parts = dict.fromkeys(self.random.sample(bought, 2), 0.5)
        sizes = {"sizeminimum": 4000, "sizemultiple": 4000}
        self._recipe(name, "reactors", "", parts, duration=4 * 3600, duration_per=20, **sizes)
        return name

    def _department(self, number: int, bases: list[str], bought: list[str]) -> list[str]:
        mixers, lines = f"mixers {number}", f"lines {number}"
        self._pool(mixers, 2, available="two shifts", setupmatrix="mixing")
        self._pool(lines, 4, available="two shifts", setupmatrix="packing")
        products = []
        for blend in (f"{colour} {number}-{grade}" for colour in COLOURS for grade in "ABC"):
            self._item(blend, 4, onhand=500)
            parts = {self.random.choice(bases): 0.6, self.random.choice(bought): 0.4}
            sizes = {"sizeminimum": 1000, "sizemultiple": 250}
            self._recipe(blend, mixers, blend, parts, duration=3600, duration_per=30, **sizes)
            for product in (f"{pack} {blend}" for pack in PACKS):
                self._item(product, 5, onhand=0)
                seconds = self.random.randint(28, 42)
                self._recipe(
                    product, lines, product, {blend: 0.5}, duration=600, duration_per=seconds
                )
                products.append(product)
        return products

    def _order(self, name: str, product: str) -> None:
        quantity = 10 * self.random.randint(10, 100)
        weeks, weekday = self.random.randrange(1, 27), self.random.randrange(5)
        self.add(
            "sales order",
            name=name,
            item=product,
            location=PLANT,
            quantity=quantity,
            minshipment=quantity,
            due=NOW + timedelta(weeks=weeks, days=weekday, hours=16),
            priority=self.random.choices((1, 2, 3), weights=(1, 3, 6))[0],
        )


def write_plant(folder: Path, orders: int = 10_000, seed: int = 0) -> None:
    Generator(orders, seed).write(folder)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.plant", description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--orders", type=int, default=10_000)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    write_plant(arguments.folder, arguments.orders, arguments.seed)


if __name__ == "__main__":
    main()
