"""A generated factory as Planloom's tables. They hold nothing of its known plan."""

from collections.abc import Iterable

from benchmarks.factory.generator import Factory
from benchmarks.factory.plant import Department, Routing, Step
from benchmarks.factory.shifts import DAY, NOW, Shift, date_of
from benchmarks.tables import PLANT, Tables

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
SUPPLIER = "wholesaler"
TECHNICIANS = "technicians"


def factory_tables(factory: Factory) -> Tables:
    plant, tables = factory.plant, Tables()
    tables.add("parameter", name="currentdate", value=NOW)
    tables.add("location", name=PLANT)
    tables.add("supplier", name=SUPPLIER)
    for shift in dict.fromkeys([plant.technician_shift, *(d.shift for d in plant.departments)]):
        _calendar(tables, shift)
    _people(tables, TECHNICIANS, plant.technicians, plant.technician_shift)
    for department in plant.departments:
        _department(tables, department)
    for item, days in plant.lead_days.items():
        tables.add("item", name=item)
        tables.add("buffer", item=item, location=PLANT, onhand=factory.stock.get(item, 0))
        terms = {"supplier": SUPPLIER, "leadtime": days * DAY * 60}
        tables.add("item supplier", item=item, location=PLANT, **terms)
    for routing in (*plant.parts.values(), *plant.products):
        _routing(tables, routing)
    for order in factory.orders:
        demand = {"item": order.item, "quantity": order.quantity, "due": date_of(order.due)}
        tables.add("sales order", name=order.name, location=PLANT, **demand)
    return tables


def _calendar(tables: Tables, shift: Shift) -> None:
    tables.add("calendar", name=shift.name, defaultvalue=0)
    tables.add(
        "calendar bucket",
        calendar=shift.name,
        value=1,
        starttime=f"{shift.first_hour:02}:00:00",
        endtime=f"{shift.last_hour % 24:02}:00:00",
        **{day: number < shift.days for number, day in enumerate(WEEKDAYS)},
    )


def _people(tables: Tables, pool: str, names: Iterable[str], shift: Shift) -> None:
    tables.add("resource", name=pool, location=PLANT)
    for name in names:
        tables.add(
            "resource", name=name, location=PLANT, owner=pool, available=shift.name, crew=True
        )


def _operator_pool(department: Department) -> str:
    return f"{department.name} operators"


def _department(tables: Tables, department: Department) -> None:
    name = department.name
    tables.add("resource", name=name, location=PLANT)
    for machine, setup in department.machines.items():
        member = {"location": PLANT, "owner": name, "available": department.shift.name}
        state = {"setupmatrix": name, "setup": setup.name} if setup else {}
        tables.add("resource", name=machine, **member, **state)
    if department.operators:
        _people(tables, _operator_pool(department), department.operators, department.shift)
    if department.matrix:
        tables.add("setup matrix", name=name)
    for priority, ((old, new), rule) in enumerate(department.matrix.items(), 1):
        tables.add(
            "setup rule",
            setupmatrix=name,
            priority=priority,
            fromsetup=f"{old}-*",
            tosetup=f"{new}-*",
            duration=rule.minutes * 60,
            resource=TECHNICIANS if rule.needs_technician else "",
        )


def _routing(tables: Tables, routing: Routing) -> None:
    tables.add("item", name=routing.item)
    tables.add("operation", name=routing.name, type="routing", item=routing.item, location=PLANT)
    for position, step in enumerate(routing.steps, 1):
        _step(tables, step, routing.name, position)


def _step(tables: Tables, step: Step, owner: str, position: int) -> None:
    name, department = step.name, step.department
    times = {"duration": step.fixed_minutes * 60, "duration_per": step.unit_seconds}
    place = {"location": PLANT, "owner": owner, "priority": position}
    tables.add("operation", name=name, type="time_per", **place, **times)
    setup = step.setup.name if step.setup else ""
    tables.add("operation resource", operation=name, resource=department.name, setup=setup)
    if department.operators:
        tables.add("operation resource", operation=name, resource=_operator_pool(department))
    for item, quantity in step.consumes.items():
        tables.add("operation material", operation=name, item=item, quantity=-quantity)
