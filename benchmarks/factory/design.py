"""Draw a plant at random: its departments, shifts, people, matrices and routings."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from random import Random
from typing import TypeVar

from benchmarks.factory.plant import Department, Plant, Routing, Rule, Setup, Step
from benchmarks.factory.shifts import WEEK, Shift

T = TypeVar("T")

PART_DEPARTMENTS = ("casting", "pressing", "turning")
PRODUCT_DEPARTMENTS = ("welding", "grinding", "coating", "assembly", "testing", "packing")
MACHINE_SHIFTS = (
    Shift(5, 7, 16),
    Shift(5, 6, 22),
    Shift(6, 6, 18),
    Shift(5, 0, 24),
    Shift(7, 0, 24),
)
TECHNICIAN_SHIFTS = (Shift(5, 6, 18), Shift(5, 6, 22), Shift(6, 6, 22))
FAMILIES = "ABCDE"
VARIANTS = 3
LOTS_A_WEEK = 30
"""Finished lots at scale 1."""
LEAST_LOAD = 0.65
"""The least work of a department, as a share of the busiest one's."""


@dataclass(frozen=True)
class Route:
    """A routing before it has times."""

    item: str
    departments: Sequence[Department]
    consumes: Mapping[str, int]


def draw_plant(random: Random, scale: int) -> Plant:
    """`scale` multiplies machines, people and items, and leaves the departments as they are."""
    upstream = _some(random, PART_DEPARTMENTS, 1, 2)
    names = [*upstream, *_some(random, PRODUCT_DEPARTMENTS, 2, 5)]
    # Every plant has at least one department with each feature.
    staffed, changing = _some(random, names, 1, 3), _some(random, names, 1, 3)
    departments = [_department(random, n, scale, n in staffed, n in changing) for n in names]
    lead_days = {
        f"material {n + 1}": random.randint(2, 12) for n in range(random.randint(3, 7) * scale)
    }
    parts = [
        Route(
            f"part {n + 1}",
            _some(random, departments[: len(upstream)], 1, 2),
            _bill(random, list(lead_days)),
        )
        for n in range(random.randint(4, 10) * scale)
    ]
    products = [
        Route(
            f"product {n + 1}",
            _some(random, departments[len(upstream) :], 2, 4),
            _bill(random, [part.item for part in parts]),
        )
        for n in range(random.randint(8, 24) * scale)
    ]
    lot_size, takt = random.choice((60, 120, 250)), WEEK / (LOTS_A_WEEK * scale)
    unit_seconds = {
        department: 60 * takt * _capacity(department) / (units * lot_size)
        for department, units in _units_handled(parts, products).items()
    }
    for department in random.sample(list(unit_seconds), len(unit_seconds) - 1):
        unit_seconds[department] *= random.uniform(LEAST_LOAD, 1)
    return Plant(
        departments=tuple(departments),
        technicians=_numbered("technician", random.randint(1, 2) * scale),
        technician_shift=random.choice(TECHNICIAN_SHIFTS),
        lead_days=lead_days,
        parts={part.item: _routing(random, part, unit_seconds) for part in parts},
        products=tuple(_routing(random, each, unit_seconds) for each in products),
        lot_size=lot_size,
        takt_minutes=takt,
    )


def _some(random: Random, choices: Sequence[T], least: int, most: int) -> list[T]:
    """A sample that keeps the order of `choices`."""
    count = random.randint(least, min(most, len(choices)))
    return [choices[index] for index in sorted(random.sample(range(len(choices)), count))]


def _numbered(name: str, count: int) -> tuple[str, ...]:
    return tuple(f"{name} {number + 1}" for number in range(count))


def _bill(random: Random, components: Sequence[str]) -> dict[str, int]:
    return {component: random.randint(1, 3) for component in _some(random, components, 1, 2)}


def _department(random: Random, name: str, scale: int, staffed: bool, changing: bool) -> Department:
    size = random.randint(2, 5)
    operators = random.randint((size + 1) // 2, size - 1) if staffed else 0
    matrix = _matrix(random) if changing else {}
    return Department(
        name=name,
        shift=random.choice(MACHINE_SHIFTS),
        machines={machine: _setup(random, matrix) for machine in _numbered(name, size * scale)},
        operators=_numbered(f"{name} operator", operators * scale),
        matrix=matrix,
    )


def _matrix(random: Random) -> dict[tuple[str, str], Rule]:
    """A change within a family is short. One between families is long and takes a technician."""
    families, within = FAMILIES[: random.randint(2, len(FAMILIES))], 5 * random.randint(2, 5)
    return {
        (old, new): Rule(within, False) if old == new else Rule(15 * random.randint(2, 8), True)
        for old, new in product(families, repeat=2)
    }


def _setup(random: Random, matrix: Mapping[tuple[str, str], Rule]) -> Setup | None:
    if not matrix:
        return None
    family, _ = random.choice(list(matrix))
    return Setup(family, random.randint(1, VARIANTS))


def _units_handled(parts: Sequence[Route], products: Sequence[Route]) -> dict[Department, float]:
    """The units that pass through each department for one finished unit, on average."""
    part_departments = {part.item: part.departments for part in parts}
    units: Counter[Department] = Counter()
    for route in products:
        units.update(route.departments)
        for part, quantity in route.consumes.items():
            units.update(dict.fromkeys(part_departments[part], quantity))
    # A department that only unused parts visit still needs a rate.
    idle = {department: 1.0 for part in parts for department in part.departments}
    return idle | {department: count / len(products) for department, count in units.items()}


def _capacity(department: Department) -> float:
    """The working minutes that it offers in a minute of clock time."""
    return len(department.operators or department.machines) * department.shift.open_share


def _routing(random: Random, route: Route, unit_seconds: Mapping[Department, float]) -> Routing:
    steps = (
        Step(
            name=f"{department.name} {route.item}",
            department=department,
            setup=_setup(random, department.matrix),
            fixed_minutes=5 * random.randint(0, 4),
            unit_seconds=max(1, round(unit_seconds[department] * random.uniform(0.6, 1.4))),
            consumes={} if position else route.consumes,
        )
        for position, department in enumerate(route.departments)
    )
    return Routing(route.item, tuple(steps))
