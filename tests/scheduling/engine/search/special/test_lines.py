"""The line annealer on lines whose best sequence can be found on paper."""

from dataclasses import replace
from random import Random

import pytest

from scheduling.engine.instance.plant import Plant
from scheduling.engine.search.portfolio import contenders
from scheduling.engine.search.slices import Proposal
from scheduling.engine.search.special.line_tables import LineTables
from scheduling.engine.search.special.lines import LineAnnealer, LineRound
from scheduling.engine.search.special.tables import Setups
from scheduling.engine.supply.orders import supply
from tests.scheduling.engine.builder import Shop, down, rule, sub
from tests.scheduling.engine.search.special.turns import (
    HOUR,
    counted,
    first_solution,
    last_hour,
    proposed,
)


def add_lot(shop, name, colour, hours, lines=("line",), **order):
    choices = [shop.operation(f"{name}@{on}", duration=hours, on=on, setup=colour) for on in lines]
    shop.alternate(f"make {name}", *map(sub, choices), item=name)
    shop.order(name, name, **order)


def paint_line(dues, **fields):
    """Lots of 1 h, with 1 h to each next darker colour and 5 h to any other."""
    shop = Shop()
    rules = [rule(f"c{shade}", f"c{shade + 1}", 1) for shade in range(3)]
    matrix = shop.matrix("m", *rules, rule("", "", 5))
    shop.resource("line", setup_matrix=matrix, setup="c0", **fields)
    for colour, due in dues.items():
        add_lot(shop, colour, colour, 1, due=due)
    return shop


def annealed(solution):
    return proposed(LineAnnealer(), solution)


def reversed_start(shop, **settings):
    """The worst of starts: the lots in the reverse of the first plan's order."""

    class Reverser:
        def work(self, solution, _):
            bookings = [replace(b, start=10**5 - b.start) for b in solution.schedule]
            return Proposal(bookings)

    return proposed(Reverser(), first_solution(shop, **settings))


def figures(solution):
    """Hours late, and hours of changeovers."""
    changeovers = sum(each.work for each in solution.schedule.changeovers.values())
    return solution.score.main / HOUR, changeovers / HOUR


def test_with_nothing_late_it_goes_from_light_to_dark():
    shop = paint_line({"c0": 100, "c1": 101, "c2": 102, "c3": 103})
    assert figures(annealed(reversed_start(shop))) == (0, 3)


def test_lateness_comes_before_changeovers():
    """For c3 to be done by 6 h, c0 has to wait until the end: 1 + 1 + 1 + 5 h."""
    shop = paint_line({"c0": 100, "c1": 101, "c2": 102, "c3": 6})
    assert figures(annealed(reversed_start(shop))) == (0, 8)


@pytest.mark.parametrize("closed", ["calendar", "downtime"])
def test_it_knows_when_the_line_is_closed(closed):
    """From light to dark c3 ends after 7 h of work, but the line stops after 6 h."""
    fields = {"calendar": "short"} if closed == "calendar" else {"downtime": [down(6, 24)]}
    shop = paint_line({"c0": 100, "c1": 101, "c2": 102, "c3": 20}, **fields)
    shop.shift("short", 0, 6)
    assert figures(annealed(reversed_start(shop))) == (0, 8)


def test_a_lot_waits_for_its_purchase():
    """The pigment of c1 comes at 50 h, and c2 is due before: 5 h to c2, 1 h to c3, 5 h to c1."""
    shop = paint_line({"c0": 100, "c2": 30, "c3": 103})
    shop.operation("c1", item="c1", duration=1, on="line", setup="c1", uses={"pigment": 1})
    shop.supplier("pigment", lead_time=50)
    shop.order("c1", "c1", due=101)
    assert figures(annealed(reversed_start(shop))) == (0, 11)


def test_it_balances_lines_for_the_shortest_makespan():
    """3 + 3 and 2 + 2 + 2."""
    shop = Shop(objective="makespan")
    lines = shop.resource("one"), shop.resource("two")
    for number, hours in enumerate((3, 3, 2, 2, 2)):
        add_lot(shop, f"lot {number}", "", hours, lines)
    assert last_hour(annealed(reversed_start(shop))) == 6


def test_an_order_of_several_lots_is_late_once():
    """Its lots end at 2, 4 and 6 h. Excused until 4 h, only the last counts as late."""
    shop = Shop()
    shop.operation("mix", item="paint", duration=2, on=shop.resource("line"), size_maximum=1)
    shop.order("order", "paint", 3, due=1)
    for excused, due in (False, 1), (True, 4):
        tables = LineTables(first_solution(shop), Setups(), excused=excused)
        assert tables.shop.dues.tolist() == [[due * HOUR, 1]] * 3


@pytest.mark.parametrize("seed", range(6))
def test_the_decoder_finds_the_lateness_and_the_cost_that_the_search_believes(seed, monkeypatch):
    dice, shop, believed = Random(seed), Shop(), []
    rules = [rule(a, b, dice.randint(0, 4), dice.randint(0, 50)) for a in "abc" for b in "abc"]
    fields = {"setup_matrix": shop.matrix("m", *rules), "setup": "a"}
    shop.resource("one", calendar=shop.shift(), **fields)
    shop.resource("two", downtime=[down(10, 17), down(30, 33)], **fields)
    for number in range(14):
        lines, order = dice.sample(["one", "two"], dice.randint(1, 2)), dice.randint(1, 2)
        lot = f"lot {number}", dice.choice("abc"), dice.randint(1, 7), lines
        add_lot(shop, *lot, due=dice.randint(5, 60), priority=order)
    bookings = LineRound.bookings
    monkeypatch.setattr(LineRound, "bookings", lambda r: believed.extend(r.best) or bookings(r))
    score = annealed(reversed_start(shop)).score
    assert [score.main, 0, score.cost] == pytest.approx(believed)


def test_one_search_follows_the_lots_as_they_change():
    search = LineAnnealer()
    search.work(first_solution(paint_line({"c0": 100, "c1": 100})), counted())
    other = paint_line({"c0": 100, "c1": 101, "c2": 102, "c3": 103})
    assert figures(proposed(search, reversed_start(other))) == (0, 3)


def test_it_is_among_the_searches_only_where_it_suits():
    plain, tended, staged = (paint_line({"c1": 100}) for _ in range(3))
    tended.change("matrices", "m", rules=[rule("", "", 1, resource=tended.resource("fitter"))])
    staged.operation("fill", item="tin", duration=1, on=staged.resource("filler"), uses={"c1": 1})
    staged.order("tin", "tin")
    for shop in plain, tended, staged:
        supplied = supply(Plant(shop.problem()))
        names = [each.name for each in contenders(supplied, first_solution(shop))]
        assert ("Line sequencing" in names) == (shop is plain)
        assert LineAnnealer().work(first_solution(shop), counted()).exhausted == (shop is not plain)


def test_it_also_tries_the_lots_of_single_orders():
    """Two orders share a lot of red in the first plan. Each gets its own, on the same modes."""
    shop = paint_line({"c1": 3})
    shop.operation("red", item="red", duration=0.5, duration_per=0.5, on="line", setup="c0")
    shop.order("first", "red", due=100)
    shop.order("second", "red", due=101)
    first = first_solution(shop)
    base = LineAnnealer(first).work(first, counted()).base
    assert (len(first.network.nodes), len(base.network.nodes)) == (2, 3)
    assert base.schedule.instance.catalog is first.schedule.instance.catalog
