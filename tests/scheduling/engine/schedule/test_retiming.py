"""Work that is put off, past work that cannot move."""

import pytest

from tests.scheduling.engine.builder import Shop, flow, rule


def line(*rules, confirmed="red", **settings):
    """A red lot of 5 h is due at 700. It fits before the confirmed lot, which is from 10 to 20."""
    shop = Shop(**{"timing": "just_in_time", **settings})
    shop.resource("line", setup="red", setup_matrix=shop.matrix("M", *rules))
    shop.operation("paint", item="door", duration=5, on="line", setup="red")
    shop.operation("given", item="frame", duration=10, on="line", setup=confirmed)
    shop.open_order("MO", operation="given", start=10, end=20)
    shop.order("O", "door", due=700)
    return shop


def test_just_in_time_passes_confirmed_work():
    assert line(rule("", "", 2, 50)).solve().spans("paint") == [(695, 700)]


def test_just_in_time_takes_the_last_gap_before_the_due_date():
    shop = line(rule("", "", 2, 50))
    shop.open_order("MO2", operation="given", start=688, end=698)
    assert shop.solve().spans("paint") == [(683, 688)]


@pytest.mark.parametrize("back", [[rule("blue", "red", 2)], [rule("blue", "red", 0, 1)], []])
def test_just_in_time_adds_no_changeover_to_pass(back):
    solved = line(rule("red", "blue", 2), *back, confirmed="blue").solve()
    assert (solved.spans("paint"), solved.summary.changeovers) == ([(3, 8)], 1)


def test_the_work_that_is_passed_gets_the_changeover_that_it_now_needs():
    shop = line(rule("", "", 1, 50), confirmed="blue")
    shop.change("resources", "line", setup="white")
    solved = shop.solve()
    assert solved.spans("paint") == [(695, 700)]
    assert solved.spans(kind="changeover") == [(9, 10), (694, 695)]


def test_work_stays_if_what_it_passes_would_have_no_changeover():
    rules = rule("white", "red", 1), rule("red", "blue", 1), rule("blue", "red", 0)
    shop = line(*rules, confirmed="blue")
    shop.change("resources", "line", setup="white")
    assert shop.solve().spans("paint") == [(4, 9)]


def waiting_for_glass():
    """Early timing, but doors are glazed only when the glass comes at 100."""
    shop = line(rule("", "", 2, 50), timing="early", objective="cost")
    shop.item("door", cost=1000)
    shop.operation("glaze", item="glazed door", duration=1, uses={"door": 1, "glass": 1})
    shop.open_order("PO", item="glass", end=100)
    shop.change("orders", "O", item="glazed door")
    return shop


def test_under_the_cost_objective_work_passes_confirmed_work_to_hold_less():
    solved = waiting_for_glass().solve()
    assert (solved.spans("paint"), solved.summary.holding_cost) == ([(95, 100)], 0)


def test_under_the_cost_objective_work_stays_early_if_its_confirmed_material_is_dearer():
    shop = waiting_for_glass()
    shop.item("gold", cost=5000)
    shop.change("operations", "paint", flows=[flow("gold", -1)])
    shop.open_order("gold", item="gold", end=1)
    assert shop.solve().spans("paint") == [(1, 6)]
