"""On tiny plants the plan is as good as the best of all lots, machines and sequences."""

import random
from functools import cache
from math import inf

import pytest

from tests.scheduling.engine.builder import Shop, down, rule

SHIFT_HOURS = 10


def finish(tick, work, stop):
    """Hour by hour on a shift from midnight. Work pauses overnight, but not over the stop."""
    while True:
        while tick % 24 >= SHIFT_HOURS:
            tick += 1
        end, left = tick, work
        while left:
            left, end = left - (end % 24 < SHIFT_HOURS), end + 1
        if not (tick < stop[1] and stop[0] < end):
            return end
        tick = stop[1]


def best_figures(orders, times, changeover, stops):
    """Hours late and hours of changeover. Each item's lots meet its orders by due date."""
    wanted = {item: sum(q for i, q, _ in orders if i == item) for item in "ab"}

    def lateness(lots):
        total = 0
        for item in "ab":
            units = sorted(end for i, q, end in lots if i == item for _ in range(q))
            own = [(q, due) for i, q, due in orders if i == item]
            total += min(late_in_turn(units, each) for each in (own, own[::-1]))
        return total

    @cache
    def search(machine, tick, setup, lots):
        left = {i: wanted[i] - sum(q for item, q, _ in lots if item == i) for i in "ab"}
        if not any(left.values()):
            return lateness(lots), 0
        best = search(machine + 1, 0, "a", lots) if machine + 1 < len(stops) else (inf, 0)
        for item, most in left.items():
            change = changeover * (item != setup)
            ready = finish(tick, change, stops[machine]) if change else tick
            for size in range(1, most + 1):
                end = finish(ready, times[item][0] + size * times[item][1], stops[machine])
                late, changing = search(
                    machine, end, item, tuple(sorted((*lots, (item, size, end))))
                )
                best = min(best, (late, changing + change))
        return best

    return search(0, 0, "a", ())


def late_in_turn(units, orders):
    total = taken = 0
    for quantity, due in orders:
        taken += quantity
        total += max(0, units[taken - 1] - due)
    return total


@pytest.mark.parametrize("seed", range(12))
def test_two_items_on_two_lines_with_shifts_stops_and_changeovers(seed):
    dice, shop = random.Random(seed), Shop(work_limit=4)
    orders = [(item, dice.randint(1, 2), dice.randint(4, 30)) for item in "aabb"]
    times = {item: (dice.randint(1, 3), dice.randint(1, 3)) for item in "ab"}
    changeover, stops = dice.randint(1, 3), [(h := dice.randint(2, 8), h + 1) for _ in range(2)]
    shop.shift("day", 0, SHIFT_HOURS, range(7))
    shop.matrix("m", rule("", "", changeover))
    shop.resource("lines")
    for number, stop in enumerate(stops):
        terms = {"calendar": "day", "setup_matrix": "m", "setup": "a", "downtime": [down(*stop)]}
        shop.resource(f"line {number}", owner="lines", **terms)
    for item, (fixed, per_unit) in times.items():
        shop.operation(
            item, item=item, duration=fixed, duration_per=per_unit, on="lines", setup=item
        )
    for number, (item, quantity, due) in enumerate(orders):
        shop.order(str(number), item, quantity, due=due)
    summary = shop.solve().summary
    best = best_figures(orders, times, changeover, stops)
    assert (summary.lateness_hours, summary.changeover_hours) == best
