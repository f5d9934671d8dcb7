"""The generator of whole factories."""

from dataclasses import replace

import pytest

from benchmarks.factory.generator import Shape, generate
from benchmarks.factory.shifts import DAY, HOUR, WEEK, Shift
from benchmarks.factory.tables import factory_tables
from masterdata.exchange.importing import import_files
from scheduling import snapshot
from scheduling.engine.verify import verify
from tests.benchmarks.known_plan import known_plan


def faults(factory, folder):
    factory_tables(factory).write(folder)
    report = import_files([folder])
    assert report.ok, report.errors
    problem = snapshot.take().problem
    assert len(problem.orders) == len(factory.orders)
    return verify(problem, known_plan(factory, problem))


@pytest.mark.parametrize(
    ("seed", "shape", "scale"),
    [(1, Shape.OWN, 1), (2, Shape.MERGED, 1), (3, Shape.SPLIT, 1), (4, Shape.MIXED, 2)],
)
def test_the_known_plan_is_lawful_and_on_time(db, tmp_path, seed, shape, scale):
    factory = generate(seed, shape, scale, weeks=2)
    tasks = [task for lot in factory.lots for task in lot.tasks]

    assert faults(factory, tmp_path) == []
    assert factory.purchases
    assert any(task.work.person for task in tasks)
    assert any(task.changeover and task.changeover.person for task in tasks)
    assert any(task.work.end - task.work.start > task.work.minutes for task in tasks)


def test_an_order_due_before_its_lot_ends_is_noticed(db, tmp_path):
    factory = generate(weeks=1)
    first, *others = factory.orders
    hurried = replace(factory, orders=[replace(first, due=first.delivered - 1), *others])

    assert any("SO1 is late" in fault for fault in faults(hurried, tmp_path))


def test_a_seed_repeats_its_factory():
    assert factory_tables(generate(7, weeks=1)).rows == factory_tables(generate(7, weeks=1)).rows


def test_seeds_give_plants_of_different_shapes():
    plants = [generate(seed, weeks=1).plant for seed in range(10)]
    shapes = {
        tuple((len(d.machines), len(d.operators), d.shift, len(d.matrix)) for d in p.departments)
        for p in plants
    }

    assert len(shapes) == 10
    assert len({len(plant.departments) for plant in plants}) >= 3


@pytest.mark.parametrize(
    ("shape", "fewest", "most"),
    [(Shape.OWN, 30, 30), (Shape.MERGED, 90, 240), (Shape.SPLIT, 8, 15)],
)
def test_the_shape_decides_how_many_orders_thirty_lots_serve(shape, fewest, most):
    factory = generate(shape=shape, weeks=1)
    finished = [lot.quantity for lot in factory.lots if lot.components]

    assert len(finished) == 30
    assert fewest <= len(factory.orders) <= most
    assert sum(order.quantity for order in factory.orders) == sum(finished)


def test_work_begun_on_friday_afternoon_ends_on_monday():
    friday = 4 * DAY + 15 * HOUR

    assert Shift(5, 7, 16).span(friday, 3 * HOUR) == (friday, WEEK + 9 * HOUR)
