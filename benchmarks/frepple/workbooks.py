"""What follows from the data of each example workbook."""

from collections import Counter
from collections.abc import Iterator
from datetime import timedelta
from itertools import pairwise

from benchmarks.frepple.outcome import Check, Musts, Outcome, equal, moment, most_at_once


def operation_type(plan: Outcome) -> Iterator[Check]:
    yield equal("10 A take 2 h 40", [b.hours for b in plan.work("make product A")], [2.6667])
    yield equal("10 B take 6 h", [b.hours for b in plan.work("make product B")], [6])
    shares = [plan.quantity(f"make product D (option {n})") for n in (1, 2, 3)]
    yield equal("12 D split 3/3/6", shares, [3, 3, 6])
    chosen = [(bar.operation, bar.hours) for bar in plan.work("make product C")]
    yield equal("C uses option 1, 11 h", chosen, [("make product C (option 1)", 11)])
    yield equal("transfers take 24 h", {bar.hours for bar in plan.of_kind("transfer")}, {24})
    yield plan.on_time("order 1", "order 2", "order 3", "order 4")


def operation_routing(plan: Outcome) -> Iterator[Check]:
    steps = plan.of_kind("process")
    expected = [("GRIND", 1), ("PAINT", 1), ("DRY", 6)]
    yield equal("grind, paint, dry", [(bar.operation, bar.hours) for bar in steps], expected)
    yield equal("no steps overlap", [a.end <= b.start for a, b in pairwise(steps)], [True, True])
    yield plan.ends("Demand 001", "2018-01-22 07:00")


def operation_alternate(plan: Outcome) -> Iterator[Check]:
    yield equal("250 h each", [bar.hours for bar in plan.work("Assemble")], [250] * 3)
    yield plan.on_time("Demand 01", "Demand 02", "Demand 03")


def operation_posttime(plan: Outcome) -> Iterator[Check]:
    yield plan.ends("Demand 1", "2023-01-04 17:00")
    for order in ("Demand 3", "Demand 4"):
        first, second = (plan.work(f"Production step {n}", order)[0] for n in (1, 2))
        gap = second.start - first.end
        yield Check(f"{order} keeps its 3-day gap", gap >= timedelta(days=3), str(gap))
    yield plan.on_time("Demand 3", "Demand 4")


def operation_dependency(plan: Outcome) -> Iterator[Check]:
    yield plan.ends("rocket for 2023 Q2", "2023-06-15")
    yield plan.on_time("rocket for 2023 Q3")


def resource_type(plan: Outcome) -> Iterator[Check]:
    on_a = most_at_once(plan.work("Operation A"))
    yield Check("at most 2 at once on A", 0 < on_a <= 2, on_a)
    on_b = most_at_once(b for b in plan.work("Operation B") if b.start < moment("2021-04-01"))
    yield equal("1 at once on B before April", on_b, 1)
    excess = [b.work_hours * 3600 - b.quantity * 20 for b in plan.work("Operation A")]
    yield Check("A works 20 s a unit, to the minute", all(-1 < s < 60 for s in excess), len(excess))
    yield equal("every order is planned", plan.reported("unplanned"), set())


def resource_efficiency(plan: Outcome) -> Iterator[Check]:
    seen = [(bar.resource, bar.hours) for bar in plan.work("Assemble")]
    right = {("new machine", 8 * 24 + 18), ("old machine", 14 * 24)}
    yield Check("8 d 18 h at 120%, 14 d at 75%", len(seen) == 2 and set(seen) <= right, seen)


def resource_alternate(plan: Outcome) -> Iterator[Check]:
    work = plan.work("Assemble")
    used = {name for bar in work for name in (bar.resource, bar.operator)}
    yield Check("never machine C or Philippe", not used & {"machine C", "Philippe"}, used)
    yield equal("100 tables take 102 h", [bar.hours for bar in work], [102] * 3)
    yield plan.on_time("Demand 01", "Demand 02", "Demand 03")


def alternate_materials(plan: Outcome) -> Iterator[Check]:
    yield plan.ends("Order #1", "2019-01-12")
    versions = {bar.operation for bar in plan.work("Make", "Order #1")}
    yield equal("order 1 is made as version 1", versions, {"Make X version 1"})
    first = min(bar.start for bar in plan.work("Make X version 2"))
    yield Check("version 2 only from 01-15", first >= moment("2019-01-15"), str(first))
    served = {o for bar in plan.work("Make") if "C-alt" in plan.moved(bar) for o in bar.orders}
    yield Check("C-alt serves only the April order", served <= {"Order #4"}, served)


def transfer_batch(plan: Outcome) -> Iterator[Check]:
    (part,), (whole,) = plan.work("1. make subassembly"), plan.work("1. make end item")
    yield equal("990 take 165 h", (part.hours, whole.hours), (165, 165))
    yield Check("the two overlap", whole.start < part.end, str(whole.start - part.start))


def calendar_working_hours(plan: Outcome) -> Iterator[Check]:
    (make,), (transfer,) = plan.work("Make shoes"), plan.of_kind("transfer")
    span = ("2023-01-02", "2023-01-09") if plan.early else ("2023-12-15", "2023-12-22")
    expected = (f"{span[0]} 08:00:00", f"{span[1]} 17:00:00")
    yield equal("48 h are six 8-hour days", (str(make.start), str(make.end)), expected)
    yield equal("the transfer takes 48 clock hours", transfer.hours, 48)
    yield plan.on_time("My order")


def demand_policies(plan: Outcome) -> Iterator[Check]:
    stock = ("2023-01-03" if plan.early else "2023-01-05", 10)
    expected = {
        1: [stock, ("2023-01-10", 5)],
        2: [("2023-01-10", 15)],
        3: [("2023-01-10", 15)],
        4: [stock],
        5: [],
        6: [],
    }
    for number, deliveries in expected.items():
        claim = f"Demand {number} gets {deliveries or 'nothing'}"
        yield equal(claim, plan.deliveries(f"Demand {number}"), deliveries)


def supplier_capacity(plan: Outcome) -> Iterator[Check]:
    purchases = plan.of_kind("purchase")
    weeks = Counter[int]()
    for bar in purchases:
        weeks[bar.start.isocalendar().week] += round(bar.quantity) * (
            1 + ("product Y" in plan.moved(bar))
        )
    yield Check("at most 100 a week, Y counting double", max(weeks.values()) <= 100, dict(weeks))
    first = {bar.start.isocalendar().week for bar in purchases if "Order #1" in bar.orders}
    yield Check("order 1 needs four weeks", len(first) >= 4, sorted(first))
    months = {bar.start.month for bar in purchases if "Order #4" in bar.orders}
    yield Check("order 4 is partly bought before July", min(months) < 7 and 7 not in months, months)
    yield plan.on_time("Order #4")


WORKBOOKS: dict[str, Musts] = {
    musts.__name__.replace("_", "-"): musts
    for musts in (
        alternate_materials,
        calendar_working_hours,
        demand_policies,
        operation_alternate,
        operation_dependency,
        operation_posttime,
        operation_routing,
        operation_type,
        resource_alternate,
        resource_efficiency,
        resource_type,
        supplier_capacity,
        transfer_batch,
    )
}
