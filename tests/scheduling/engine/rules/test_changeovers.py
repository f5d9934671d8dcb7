"""Setup matrices."""

import pytest

from tests.scheduling.engine.builder import DAY, WEEK, Shop, down, load, rule

PAINT = (
    rule("*green", "*green", 0, 10),
    rule("*red", "*red", 0, 10),
    rule("*green", "*red", DAY, 50),
    rule("*green", "", 2 * DAY, 50),
    rule("", "", 3 * DAY, 50),
)


def line(*rules, setup, colours, regex=False, **fields):
    """One line with an order of an hour for each colour."""
    shop = Shop()
    shop.resource("line", setup_matrix=shop.matrix("m", *rules, regex=regex), setup=setup, **fields)
    for colour in colours:
        paint(shop, colour)
    return shop


def paint(shop, colour, on="line", due=4 * WEEK, **fields):
    shop.operation(colour, item=colour, duration=1, on=on, setup=colour, **fields)
    shop.order(colour, colour, due=due)


def sequence(solved):
    return [task.operation for task in solved.tasks()]


@pytest.mark.parametrize(
    ("old", "new", "hours", "cost"),
    [
        ("lightgreen", "darkgreen", 0, 10),
        ("green", "darkred", DAY, 50),
        ("green", "black", 2 * DAY, 50),
        ("red", "black", 3 * DAY, 50),
    ],
)
def test_the_first_matching_rule_applies(old, new, hours, cost):
    solved = line(*PAINT, setup=old, colours=[new]).solve()
    assert solved.spans(kind="changeover") == [(0, hours)]
    assert solved.spans(new) == [(hours, hours + 1)]
    assert solved.summary.changeover_cost == cost


def test_without_a_matching_rule_the_changeover_is_forbidden_and_explained():
    solved = line(*PAINT[:4], setup="red", colours=["black", "darkred"]).solve()
    assert sequence(solved) == ["darkred"]
    assert "line" in solved.problems("unplanned")["black"]


def test_a_forbidden_changeover_is_avoided_by_another_sequence():
    shop = line(rule("a", "b", 1), rule("b", "c", 1), setup="a", colours="bc")
    shop.change("orders", "c", due=0, priority=1)
    assert sequence(shop.solve()) == ["b", "c"]


def test_a_forbidden_changeover_is_avoided_by_another_line():
    shop = line(rule("b", "c", 5), setup="a", colours="", owner="lines")
    shop.resource("other", owner="lines", setup_matrix="m", setup="b")
    paint(shop, "c", on=shop.resource("lines"))
    assert shop.solve().spans(resource="other") == [(5, 6)]


def test_equal_setups_need_no_changeover():
    assert not line(*PAINT, setup="green", colours=["green"]).solve().tasks(kind="changeover")


@pytest.mark.parametrize(("first_rule", "start"), [(rule("a", "b", 2), 0), (rule("", "b", 2), 2)])
def test_from_no_setup_a_changeover_is_free_unless_a_rule_matches(first_rule, start):
    assert line(first_rule, setup="", colours="b").solve().spans() == [(start, start + 1)]


def test_work_that_names_no_setup_leaves_the_state_alone():
    shop = line(rule("", "", 5), setup="a", colours="a")
    shop.operation("rinse", item="R", duration=1, on="line")
    shop.order("rinse", "R", due=1)
    assert shop.solve().spans() == [(0, 1), (1, 2)]


def test_work_that_names_a_setup_runs_one_lot_at_a_time():
    assert line(rule("", ""), setup="a", colours="ab", maximum=2).solve().spans() == [
        (0, 1),
        (1, 2),
    ]


@pytest.mark.parametrize(
    ("pattern", "name", "matches"),
    [
        ("gr??n", "green", True),
        ("green", "Green", False),
        ("ee", "green", False),
        ("g.*", "green", False),
    ],
)
def test_wildcards_match_the_whole_name_and_its_case(pattern, name, matches):
    solved = line(rule("", pattern, 1), rule("", "", 9), setup="a", colours=[name]).solve()
    assert solved.summary.changeover_hours == (1 if matches else 9)


@pytest.mark.parametrize(("new", "hours"), [("dark red", 1), ("dark blue", 9)])
def test_a_regular_expression_may_repeat_a_group_of_the_from_side(new, hours):
    rules = rule(".* (.*)", r".* \1", 1), rule(".*", ".*", 9)
    solved = line(*rules, setup="light red", colours=[new], regex=True).solve()
    assert solved.summary.changeover_hours == hours


def test_a_20_minute_changeover_moves_the_second_lot_and_is_no_production():
    solved = line(rule("", "", 1 / 3), setup="a", colours="ab").solve()
    assert solved.spans() == [(0, 1), (1.333333, 2.333333)]
    assert solved.spans(kind="changeover") == [(1, 1.333333)]
    assert solved.summary.changeover_hours == pytest.approx(1 / 3, abs=0.01)


def test_two_lines_share_one_technician():
    shop = line(rule("", "", 2, resource="fitter"), setup="a", colours="b")
    shop.resource("fitter")
    paint(shop, "c", on=shop.resource("other", setup_matrix="m", setup="a"))
    solved = shop.solve()
    assert solved.spans(kind="changeover", operator="fitter") == [(0, 2), (2, 4)]
    assert solved.spans() == [(2, 3), (4, 5)]


def test_a_changeover_works_while_the_line_and_its_technician_are_open():
    shop = line(rule("", "", 5, resource="fitter"), setup="a", colours="b", calendar="day")
    shop.shift("day", 8, 16)
    shop.resource("fitter", calendar=shop.shift("late", 12, 20))
    assert shop.solve().spans(kind="changeover") == [(12, DAY + 13)]


def test_a_changeover_keeps_clear_of_downtime():
    shop = line(rule("", "", 2), setup="a", colours="b", downtime=[down(1, 3)])
    assert shop.solve().spans(kind="changeover") == [(3, 5)]


def test_a_changeover_may_come_before_the_material():
    shop = line(rule("", "", 2), setup="a", colours="")
    paint(shop, "b", uses={"pigment": 1})
    shop.supplier("pigment", 3)
    assert shop.solve().spans("b") == [(3, 4)]


def test_efficiency_leaves_the_changeover_alone():
    solved = line(rule("", "", 2), setup="a", colours="b", efficiency=50).solve()
    assert (solved.spans(kind="changeover"), solved.spans()) == ([(0, 2)], [(2, 4)])


def test_only_neighbours_count_so_a_detour_can_be_quicker():
    rules = rule("a", "b", 1), rule("b", "c", 1), rule("", "", 10)
    assert line(*rules, setup="a", colours="cb").solve().spans() == [(1, 2), (3, 4)]


def test_changeover_cost_decides_between_sequences_of_equal_time():
    rules = rule("a", "c", 1, 5), rule("c", "b", 1, 5), rule("", "", 1, 100)
    solved = line(*rules, setup="a", colours="bc").solve()
    assert (sequence(solved), solved.summary.changeover_cost) == (["c", "b"], 10)


def test_a_due_date_outweighs_changeovers():
    shop = line(rule("", "", 2), setup="a", colours="a")
    paint(shop, "b", due=3)
    assert sequence(shop.solve()) == ["b", "a"]


@pytest.mark.parametrize(("rank_weight", "used"), [(1, "spare"), (1000, "line")])
def test_on_lines_with_several_setups_a_rank_gives_way_to_a_changeover(rank_weight, used):
    shop = line(rule("", "", 2), setup="a", colours="a")
    shop.resource("spare", setup_matrix="m", setup="b")
    loads = [
        load(name, setup="b", name="x", priority=n) for n, name in enumerate(("line", "spare"), 1)
    ]
    paint(shop, "b", on=None, loads=loads)
    assert shop.solve(rank_weight=rank_weight).task("b").resource == used
