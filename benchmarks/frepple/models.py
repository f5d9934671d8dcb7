"""What follows from the data of each XML model."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from benchmarks.frepple.outcome import Check, Musts, Outcome, equal, moment, most_at_once

DAYS_FROM = {"green": 1, "red": 2, "white": 3, "black": 4, "yellow": 5}


def _painting(plan: Outcome, setups: dict[str, str]) -> Iterator[Check]:
    """`setups` is what each line starts with."""
    runs = plan.work("make")
    yield equal("a run lasts a day a unit", {bar.hours / bar.quantity for bar in runs}, {24})
    needed = []
    for bar in runs:
        line, colour = bar.resource or "", bar.operation.split()[1]
        if colour not in ("colorless", setups[line]):
            needed.append((bar.lot, 24 * DAYS_FROM[setups[line]]))
            setups[line] = colour
    changeovers = sorted((bar.lot, bar.hours) for bar in plan.of_kind("changeover"))
    yield equal("changeovers follow the rules; colourless has none", changeovers, sorted(needed))


def setup_1(plan: Outcome) -> Iterator[Check]:
    yield from _painting(plan, {"Painting line": "green"})
    black = plan.finished("order 1 black") or ""
    yield Check("black ends no sooner than 01-09", black >= "2009-01-09", black)


def setup_2(plan: Outcome) -> Iterator[Check]:
    lines = {"Painting line A": "green", "Painting line B": "red", "Painting line C": "black"}
    yield from _painting(plan, lines)
    yield plan.ends("order 1 black", "2009-01-08")


def operation_alternate(plan: Outcome) -> Iterator[Check]:
    yield plan.ends("order prio 2 for item 1", "2009-01-05")
    for order, source in (("order prio 2 for item 1", "D"), ("order prio 1 for item 1", "C")):
        used = {bar.operation for bar in plan.work(order=order)} - {"delivery 1"}
        yield equal(f"{order} comes from supplier {source}", used, {f"buy from supplier {source}"})
    unplanned = plan.reported("unplanned")
    yield Check("items 3 and 5 are unplanned", {"item 3 SO1", "item 5 SO1"} <= unplanned, unplanned)
    yield plan.ends("item 4 SO1", "2009-02-10")
    lots = [(bar.quantity, bar.hours) for bar in plan.work("2. make", "2. item SO1")]
    yield equal("an order of 3 makes a lot of 5 in 6 h", lots, [(5, 6)])


def operation_routing(plan: Outcome) -> Iterator[Check]:
    lots = defaultdict(list)
    for bar in plan.work("assemble product step"):
        lots[bar.lot].append(bar)
    right = [
        [(bar.operation[-1], bar.hours / 24) for bar in steps]
        == [("A", 1), ("B", 1 + steps[0].quantity), ("C", 1)]
        and all(before.end <= after.start for before, after in pairwise(steps))
        for steps in lots.values()
    ]
    yield Check("A 1 d, B 1 d + 1 d a unit, C 1 d, in order", all(right), f"{len(right)} lots")
    yield plan.ends("order 2", "2009-01-09")
    used = [plan.moved(steps[0])["component D"] + steps[0].quantity for steps in lots.values()]
    yield equal("the routing's own flows count", set(used), {0})
    spans = [replace(steps[0], end=steps[-1].end) for steps in lots.values()]
    yield Check("the routing's own load counts", most_at_once(spans) <= 2, most_at_once(spans))
    yield plan.ends("order 9A", "2009-01-15")


def operation_split(plan: Outcome) -> Iterator[Check]:
    def runs(item: int, order: int = 1) -> list[float]:
        name = f"order {order} for item {item}"
        return [plan.quantity(f"make item {item} option {option}", name) for option in "ABC"]

    yield equal("item 1 runs 15/35/7", runs(1), [15, 35, 7])
    yield equal("item 2 runs 30/35/35", runs(2), [30, 35, 35])
    shares = [[30, 35, 35], [0, 50, 50], [0, 25, 75], [0, 20, 80], [0, 20, 80]]
    yield equal("item 3's shares follow the end date", [runs(3, n) for n in range(1, 6)], shares)
    sizes = [bar.quantity for bar in plan.work("make item 4")]
    yield Check("item 4 runs multiples of 10", {size % 10 for size in sizes} == {0}, sizes)


def flow_offset(plan: Outcome) -> Iterator[Check]:
    (run,) = plan.work("1. produce end item")
    yield equal("3 d of work span 9 days", (run.end.date() - run.start.date()).days + 1, 9)
    delay = moment(plan.finished("1. order 1") or "") - run.end
    yield equal("output comes 3 d after the end", str(delay), "3 days, 0:00:00")
    for case, day in ((1, 23), (2, 29), (3, 24), (4, 30)):
        yield plan.ends(f"{case}. order 1", f"2020-01-{day} 17:00")
    bought = sum(bar.quantity for bar in plan.of_kind("purchase") if "1. order 1" in bar.orders)
    needs = (plan.quantity("1. produce intermediate item"), bought)
    yield equal("a unit needs 2 intermediates and 6 raw", needs, (2, 6))


def flow_fixed(plan: Outcome) -> Iterator[Check]:
    change = moment("2013-02-01")
    used = {
        (bar.start >= change, plan.moved(bar)["1. fixed consumption item"])
        for bar in plan.work("1. make end item")
    }
    right = bool(used) and used <= {(False, -1), (True, -2)}
    yield Check("case 1 consumes 1 a run, then 2", right, used)
    made = {
        (bar.end >= change, plan.moved(bar)["2. fixed production co-product"])
        for bar in plan.work("2. make product")
    }
    yield Check(
        "case 2 yields 1 a run, then 2", bool(made) and made <= {(False, 1), (True, 2)}, made
    )
    yield plan.ends("2. order 1", "2013-01-27")
    yields = {plan.moved(bar)["3. end item"] for bar in plan.work("3. make end item - step 3")}
    yield equal("case 3 yields 3 a run", yields, {3})


def flow_effective(plan: Outcome) -> Iterator[Check]:
    change = moment("2009-02-01")
    used = {(bar.start >= change, *plan.moved(bar)) for bar in plan.work("1. deliver")}
    right = {(False, "1. end item - old version"), (True, "1. end item - new version")}
    yield Check("the old version before 02-01, then the new", bool(used) and used <= right, used)
    expected = [("2009-01-02", 10), ("2009-02-02", 10)]
    yield equal("case 2 delivers 20 of 30", plan.deliveries("2. order 1"), expected)
    lots = [(bar.end.month, round(bar.quantity, 3)) for bar in plan.work("3. make")]
    holds = len(lots) == 3 and set(lots) <= {(1, 142.857), (2, 125), (3, 100)}
    yield Check("100 units need 142.857, 125 or 100 by month", holds, lots)


def flow_alternate_1(plan: Outcome) -> Iterator[Check]:
    runs = plan.work("assembly")
    per_unit = [
        {item[-1]: -amount / bar.quantity for item, amount in plan.moved(bar).items() if amount < 0}
        for bar in runs
    ]
    counts = {len(used.keys() & set(group)) for used in per_unit for group in ("AB", "CDE", "FG")}
    yield equal("one material from each group", counts, {1})
    yield equal("B is used at 2 a unit", {used["B"] for used in per_unit if "B" in used}, {2})
    by_due = sum(quantity for date, quantity in plan.deliveries("order 1") if date <= "2009-01-04")
    yield Check("stock allows just 3 units by 01-04", 0 < by_due <= 3, by_due)
    yield equal(
        "a run takes 1 d + 1 d a unit", {bar.hours / 24 - bar.quantity for bar in runs}, {1}
    )


MODELS: dict[str, Musts] = {
    musts.__name__: musts
    for musts in (
        flow_alternate_1,
        flow_effective,
        flow_fixed,
        flow_offset,
        operation_alternate,
        operation_routing,
        operation_split,
        setup_1,
        setup_2,
    )
}
