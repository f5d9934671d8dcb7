"""Draw a factory's lots, schedule them, and read its orders and purchases off the schedule."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from itertools import pairwise
from random import Random

from benchmarks.factory.design import LOTS_A_WEEK, draw_plant
from benchmarks.factory.dispatch import Lot, dispatch
from benchmarks.factory.plant import Plant, Routing
from benchmarks.factory.shifts import DAY, HOUR

RELEASE_PACE = 0.8
"""Lots are released this many takts apart, so that the busiest department never runs dry."""
MOST_SLACK = 8 * HOUR
"""From the end of an order's last lot to its due date."""
MERGED_SPREAD = 3 * DAY
"""How much later than the first order of a merged lot the others may be due."""


class Shape(StrEnum):
    """How sales orders relate to the known plan's finished lots."""

    OWN = "own"
    """One order for each lot."""
    MERGED = "merged"
    """Three to eight small orders share a lot."""
    SPLIT = "split"
    """One large order takes two to four lots, which are released together."""
    MIXED = "mixed"


@dataclass(frozen=True)
class Order:
    name: str
    item: str
    quantity: int
    due: int
    delivered: int


@dataclass(frozen=True)
class Purchase:
    item: str
    quantity: int
    start: int
    end: int


@dataclass(frozen=True)
class Factory:
    """A plant with its orders and opening stock, and the lots and purchases of its known plan."""

    plant: Plant
    orders: Sequence[Order]
    stock: Mapping[str, int]
    lots: Sequence[Lot]
    purchases: Sequence[Purchase]

    @property
    def changeover_hours(self) -> float:
        changeovers = (task.changeover for lot in self.lots for task in lot.tasks)
        return sum(each.minutes for each in changeovers if each) / HOUR


def generate(seed: int = 1, shape: Shape = Shape.MIXED, scale: int = 1, weeks: int = 6) -> Factory:
    """The plant depends on `seed` and `scale` alone. It gets about `weeks` of work."""
    random = Random(seed)
    plant = draw_plant(random, scale)
    groups = list(_lot_groups(random, plant, shape, LOTS_A_WEEK * scale * weeks))
    lots = [lot for _, group in groups for each in group for lot in (*each.components, each)]
    dispatch(plant, lots)
    orders: list[Order] = []
    for own_shape, group in groups:
        item, end = group[0].routing.item, max(lot.end for lot in group)
        for quantity, slack in _demands(random, own_shape, sum(lot.quantity for lot in group)):
            due = HOUR * math.ceil((end + slack) / HOUR)
            orders.append(Order(f"SO{len(orders) + 1}", item, quantity, due, end))
    stock, purchases = _materials(plant, lots)
    return Factory(plant, orders, stock, lots, purchases)


def _lot_groups(
    random: Random, plant: Plant, shape: Shape, count: int
) -> Iterator[tuple[Shape, list[Lot]]]:
    """`count` finished lots, grouped by the order or orders that they serve."""
    shapes = (Shape.OWN, Shape.MERGED, Shape.SPLIT) if shape is Shape.MIXED else (shape,)
    made = 0
    while made < count:
        own_shape, product = random.choice(shapes), random.choice(plant.products)
        size = min(count - made, random.randint(2, 4) if own_shape is Shape.SPLIT else 1)
        quantity = round(plant.lot_size * random.uniform(0.5, 1.5))
        release = round(made * plant.takt_minutes * RELEASE_PACE)
        yield own_shape, [_finished_lot(plant, product, quantity, release) for _ in range(size)]
        made += size


def _finished_lot(plant: Plant, product: Routing, quantity: int, release: int) -> Lot:
    bill = product.steps[0].consumes
    parts = [Lot(plant.parts[part], quantity * each, release) for part, each in bill.items()]
    return Lot(product, quantity, release, parts)


def _demands(random: Random, shape: Shape, quantity: int) -> Iterator[tuple[int, int]]:
    """The quantity and the slack in minutes of each order that one group of lots serves."""
    cuts = random.sample(range(1, quantity), random.randint(2, 7)) if shape is Shape.MERGED else []
    slack = random.randint(0, MOST_SLACK)
    for low, high in pairwise([0, *sorted(cuts), quantity]):
        yield high - low, slack + (random.randint(0, MERGED_SPREAD) if low else 0)


def _materials(plant: Plant, lots: Sequence[Lot]) -> tuple[dict[str, int], list[Purchase]]:
    """A need within the lead time is in stock. A later one is bought to arrive just in time."""
    stock: Counter[str] = Counter()
    purchases = []
    for lot in lots:
        for task in lot.tasks:
            for item, each in task.step.consumes.items():
                if item not in plant.lead_days:
                    continue
                ordered = task.work.start - plant.lead_days[item] * DAY
                if ordered < 0:
                    stock[item] += each * lot.quantity
                else:
                    purchases.append(Purchase(item, each * lot.quantity, ordered, task.work.start))
    return dict(stock), purchases
