import threading
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from masterdata import models as tables
from scheduling import snapshot
from scheduling.engine import problem as engine
from scheduling.engine.errors import InputError
from scheduling.engine.instance.availability import Availability
from scheduling.engine.settings import Objective
from scheduling.models import Document
from scheduling.snapshot import records
from tests.plants import HOUR, NOW, job_shop, sawmill

pytestmark = pytest.mark.django_db


def add(table, **fields):
    return getattr(tables, table).objects.create(**fields)


def take(**overrides):
    return snapshot.take(overrides).problem


def named(records_):
    return {record.name: record for record in records_}


def test_the_number_of_queries_does_not_grow_with_the_plant():
    with CaptureQueriesContext(connection) as empty:
        take()
    job_shop(jobs=3, machines=3)
    with CaptureQueriesContext(connection) as filled:
        assert len(take().operations) == 12
    assert len(filled) == len(empty)


def test_an_override_beats_the_stored_parameter_which_beats_the_default():
    add("Parameter", name="objective", value="cost")
    add("Parameter", name="seed", value="5")
    settings = take(seed="7").settings
    assert (settings.seed, settings.time_units_per_day) == (7, 1440)
    assert settings.objective is Objective.COST


def test_a_misspelt_parameter_is_bad_input():
    with pytest.raises(InputError, match="Did you mean 'objective'"):
        take(objectiv="cost")


def test_now_is_read_on_the_plants_clock():
    assert take(currentdate="2026-07-01T09:00", timezone="Europe/Rome").now == datetime(
        2026, 7, 1, 7, tzinfo=UTC
    )
    assert take(currentdate="today", timezone="Asia/Kolkata").now.time() == time(18, 30)


def test_a_holiday_closes_whole_days_of_the_plants_clock_whatever_the_buckets_say():
    calendar = add("Calendar", name="open")
    add("CalendarBucket", calendar=calendar, priority=-5)
    add("Holiday", calendar=calendar, first_day=date(2026, 1, 6), last_day=date(2026, 1, 7))
    add("Resource", name="saw", available=calendar)
    problem = take(currentdate="2026-01-05T01:00", timezone="Europe/Rome")
    first, second = Availability(problem, NOW + 120 * HOUR).open_spans("saw")
    assert (first[1], second[0]) == (NOW + 23 * HOUR, NOW + 71 * HOUR)


def test_an_unconstrained_resource_is_infinite_unless_it_is_a_pool():
    pool = add("Resource", name="pool", constrained=False)
    add("Resource", name="member", owner=pool)
    add("Resource", name="floor", constrained=False)
    types = {name: resource.type for name, resource in named(take().resources).items()}
    assert types == {"pool": "default", "member": "default", "floor": "infinite"}


def test_a_supplier_works_by_its_own_calendar_or_that_of_the_location_with_its_name():
    own, local = add("Calendar", name="own"), add("Calendar", name="local")
    item = add("Item", name="log")
    for name, calendar in (("both", own), ("located", None)):
        add("Location", name=name, available=local)
        add("ItemSupplier", item=item, supplier=add("Supplier", name=name, available=calendar))
    add("ItemSupplier", item=item, supplier=add("Supplier", name="neither"))
    calendars = {source.supplier: source.calendar for source in take().sources}
    assert calendars == {"both": "own", "located": "local", "neither": None}


def test_owners_and_suboperation_rows_both_give_steps():
    routing = add("Operation", name="routing", type="routing")
    add("Operation", name="last", owner=routing, priority=30, effective_end=NOW)
    twice = add("Operation", name="twice", owner=routing, priority=99)
    add("Suboperation", operation=routing, suboperation=twice, priority=20)
    add("Suboperation", operation=routing, suboperation=add("Operation", name="first"), priority=10)
    assert named(take().operations)["routing"].suboperations == (
        engine.Suboperation(operation="first", priority=10),
        engine.Suboperation(operation="twice", priority=20),
        engine.Suboperation(operation="last", priority=30, effective_end=NOW),
    )


def test_a_cycle_keeps_its_exact_yield_and_each_machines_own_times():
    crew, machine = add("Resource", name="crew", crew=True), add("Resource", name="17")
    cover = add(
        "Operation", name="cover", type="cycle", runs_per_cycle=3, run_time=9 * HOUR, crew=crew
    )
    exact = Decimal("157.0625")
    add("OperationResource", operation=cover, resource=machine, yield_per_run=exact, load_time=HOUR)
    add("OperationMaterial", operation=cover, item=add("Item", name="yarn"), quantity=-2)
    (operation,) = take().operations
    assert operation.cycle == engine.Cycle(runs_per_cycle=3, run_time=9 * HOUR, crew="crew")
    assert operation.loads == (engine.Load(resource="17", yield_per_run=exact, load_time=HOUR),)
    assert operation.flows[0].type is engine.FlowType.START


def test_only_orders_that_count_are_planned():
    item, here = add("Item", name="log"), add("Location", name="here")
    add("Location", name="there")
    for status in tables.SalesOrder.Status.values:
        add("SalesOrder", name=status, status=status, item=item, quantity=1, due=NOW)
    for status in tables.OpenOrder.Status.values:
        add("PurchaseOrder", reference=status, status=status, item=item, quantity=1, enddate=NOW)
    add("DistributionOrder", reference="DO", item=item, destination=here, quantity=1, enddate=NOW)
    problem = take()
    assert {order.name for order in problem.orders} == {"open", "quote"}
    assert [(order.reference, order.kind, order.location) for order in problem.open_orders] == [
        ("approved", "purchase", None),
        ("confirmed", "purchase", None),
        ("completed", "purchase", None),
        ("DO", "transfer", "here"),
    ]


def test_what_an_import_left_out_is_repeated():
    add("Omission", file="plant.xml", message="forecasts")
    assert take().warnings == ("plant.xml: forecasts",)


def test_a_stored_snapshot_reads_back_equal():
    sawmill()
    add("Operation", name="quick", duration_per=timedelta(microseconds=1500), fence=-HOUR)
    problem = take()
    document = Document.of(problem)
    document.save()
    assert Document.read(document.id, engine.Problem) == problem


@pytest.mark.django_db(transaction=True)
def test_a_write_during_the_snapshot_is_neither_held_up_nor_half_seen(monkeypatch):
    sawmill()
    revision, read_orders = tables.Revision.current(), records.orders

    def write():
        add("SalesOrder", name="C", item=add("Item", name="new"), quantity=1, due=NOW)
        connection.close()

    def orders_after_a_write():
        writer = threading.Thread(target=write)
        writer.start()
        writer.join()
        return read_orders()

    monkeypatch.setattr(records, "orders", orders_after_a_write)
    taken = snapshot.take()
    assert ([order.name for order in taken.problem.orders], taken.revision) == (
        ["A", "B"],
        revision,
    )
    assert tables.SalesOrder.objects.count() == 3
