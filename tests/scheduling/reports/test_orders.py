from scheduling.reports.compare import compare
from scheduling.reports.orders import find_orders, order_lines
from scheduling.reports.problems import find_problems
from tests.scheduling.engine.builder import at, down
from tests.scheduling.reports.shops import indexed, painting


def with_an_impossible_order():
    shop = painting()
    shop.resource("mill", downtime=[down()])
    shop.operation("grind", item="gold", duration=1, on="mill")
    shop.order("G", "gold")
    return indexed(shop)


def test_orders_are_on_time_late_or_unplanned():
    lines = order_lines(with_an_impossible_order())
    assert [(o.name, o.state, o.planned, o.hours_late) for o in lines.values()] == [
        ("W", "on_time", at(2), 0),
        ("B", "late", at(6), 1),
        ("G", "unplanned", None, 0),
    ]
    assert "mill" in lines["G"].reason


def test_orders_are_found_by_any_part_of_a_name_and_by_state():
    index = with_an_impossible_order()
    assert [line.name for line in find_orders(index, q="OAT")] == ["B"]
    assert [line.name for line in find_orders(index, state="unplanned")] == ["G"]


def test_the_gravest_problem_comes_first():
    found = find_problems(with_an_impossible_order())
    assert [(each.kind, each.order) for each in found] == [("unplanned", "G"), ("late", "B")]


def test_a_comparison_has_the_figures_and_only_the_orders_that_moved():
    slower = painting()
    slower.change("operations", "mix black", duration=5)
    slower.stock("red", 1)
    slower.order("R", "red")
    comparison = compare(indexed(painting()), indexed(slower))
    changed = {f.name: (f.before, f.after) for f in comparison.figures if f.change}
    assert changed == {"lateness_hours": (1, 3), "makespan_hours": (6, 8)}
    assert [(o.order, o.state_before, o.state_after, o.hours) for o in comparison.orders] == [
        ("R", None, "on_time", None),
        ("B", "late", "late", 2),
    ]
