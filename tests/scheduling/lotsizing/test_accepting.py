"""Accepted lots become the orders of a detailed plan."""

from datetime import date

import pytest

from masterdata import models as tables
from scheduling import runs
from scheduling.lotsizing import accepting
from scheduling.models import StoredLotPlan
from scheduling.plans import PlanError
from tests.scheduling.lotsizing.bakehouse import MONDAY, load, sized

ORDERS = tables.ManufacturingOrder.objects


def released():
    return sorted((o.startdate.day, o.operation.name, o.quantity) for o in ORDERS.all())


@pytest.mark.parametrize("due_hour", [0, 18])
def test_the_detailed_plan_has_each_lot_once_on_its_day(plant, planner, due_hour):
    for order in tables.SalesOrder.objects.all():
        order.due = order.due.replace(hour=due_hour)
        order.save()
    lot_plan = sized(parameters={"time_limit": "2"}).lot_plans.get()
    run = accepting.schedule(lot_plan, planner)
    runs.execute(run.pk)
    plan = run.plans.get().plan
    work = [task for task in plan.tasks if task.kind == "process"]
    assert sorted((t.start.day, t.operation, t.quantity) for t in work) == [
        (5, "bake rye", 100),
        (6, "bake rolls", 50),
        (6, "bake rye", 100),
    ]
    assert {task.lot for task in work} == set(ORDERS.values_list("reference", flat=True))
    assert sum(delivery.quantity for delivery in plan.deliveries) == 250


def test_accepting_again_replaces_the_lots_but_not_confirmed_orders(lot_plan, planner):
    accepting.schedule(lot_plan, planner)
    ORDERS.filter(startdate__day=MONDAY.day).update(status="confirmed")
    accepting.schedule(lot_plan, planner)
    assert ORDERS.count() == 3

    tables.SalesOrder.objects.filter(name="rolls 1").update(quantity=70)
    second = sized().lot_plans.get()
    accepting.schedule(second, planner)
    assert released() == [(5, "bake rye", 100), (6, "bake rolls", 70), (6, "bake rye", 100)]
    assert list(StoredLotPlan.objects.exclude(accepted_at=None)) == [second]


def test_only_the_days_asked_for_are_accepted(lot_plan, planner):
    accepting.schedule(lot_plan, planner, date(2026, 1, 5))
    assert released() == [(5, "bake rye", 100)]
    with pytest.raises(PlanError, match="no lots up to 2026-01-04"):
        accepting.schedule(lot_plan, planner, date(2026, 1, 4))
    assert released() == [(5, "bake rye", 100)]


def test_a_lot_above_the_size_maximum_is_released_in_even_batches(plant, planner):
    load({"operation": [{"name": "bake rye", "sizemaximum": 45, "sizemultiple": 10}]})
    accepting.schedule(sized().lot_plans.get(), planner, date(2026, 1, 5))
    assert [quantity for *_, quantity in released()] == [30, 30, 40]


def test_lots_of_a_removed_operation_are_refused(lot_plan, planner):
    tables.Operation.objects.filter(name="bake rolls").delete()
    with pytest.raises(PlanError, match="Operation 'bake rolls'"):
        accepting.schedule(lot_plan, planner)
    assert not ORDERS.exists()
