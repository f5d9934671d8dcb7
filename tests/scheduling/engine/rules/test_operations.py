"""Operation types, sizes, search modes, dependencies and wishes."""

from decimal import Decimal

import pytest

from scheduling.engine.errors import InputError
from tests.scheduling.engine.builder import DAY, WEEK, Shop, after, bucket, flow, rule, sub


def ordered(shop, quantity=1, **fields):
    shop.order("O", "A", quantity, **fields)
    return shop.solve()


def operations(solved):
    return [task.operation for task in solved.tasks()]


def test_a_fixed_time_takes_as_long_for_any_quantity():
    shop = Shop()
    shop.operation("ship", item="A", duration=DAY)
    assert ordered(shop, 500).spans() == [(0, DAY)]


def test_a_time_per_takes_an_hour_and_five_minutes_a_unit():
    shop = Shop()
    shop.operation("make", item="A", duration=1, duration_per=5 / 60)
    assert ordered(shop, 12).spans() == [(0, 2)]


@pytest.mark.parametrize(
    ("limits", "quantity", "sizes"),
    [
        ({}, 0.25, [1]),
        ({"size_minimum": 0}, 0.25, [Decimal("0.25")]),
        ({"size_minimum": 5}, 3, [5]),
        ({"size_multiple": 4}, 9, [12]),
        ({"size_minimum": 5, "size_multiple": 4}, 1, [8]),
        ({"size_maximum": 10}, 30, [10, 10, 10]),
        ({"size_maximum": 10, "size_multiple": 4}, 16, [8, 8]),
    ],
)
def test_lots_keep_their_size_limits(limits, quantity, sizes):
    shop = Shop()
    shop.operation("make", item="A", duration=1, **limits)
    assert ordered(shop, quantity).sizes("make") == sizes


@pytest.mark.parametrize(("duration", "size"), [(4, 2), (6, 7)])
def test_a_minimum_calendar_replaces_the_minimum_and_is_read_at_the_end(duration, size):
    shop = Shop()
    least = shop.calendar("least", bucket(7, start=5), default=2)
    shop.operation(
        "make", item="A", duration=duration, size_minimum=50, size_minimum_calendar=least
    )
    assert ordered(shop, due=duration).sizes("make") == [size]


def test_a_lots_surplus_serves_the_next_order():
    shop = Shop()
    shop.operation("make", item="A", duration=1, size_minimum=10)
    shop.order("first", "A", 4)
    assert set(ordered(shop, 6).task().orders) == {"first", "O"}


def test_a_routing_runs_its_steps_by_priority():
    shop = Shop()
    shop.operation("pack", duration=0.25)
    shop.operation("cut", duration=1)
    shop.routing("make", sub("pack", 20), sub("cut", 10), item="A")
    solved = ordered(shop)
    assert (operations(solved), solved.spans()) == (["cut", "pack"], [(0, 1), (1, 1.25)])
    assert solved.moves("A") == [(1.25, 1)]


@pytest.mark.parametrize(("release", "steps"), [(0, ["cut", "old"]), (10, ["cut", "new"])])
def test_a_routing_runs_the_steps_in_force_at_its_start(release, steps):
    shop = Shop()
    for step in ("cut", "old", "new"):
        shop.operation(step, duration=20)
    rows = sub("cut", 1), sub("old", 2, effective_end=10), sub("new", 2, effective_start=10)
    shop.routing("make", *rows, item="A")
    assert operations(ordered(shop, release=release, due=0)) == steps


def test_a_step_over_its_maximum_runs_several_times():
    shop = Shop()
    shop.operation("bake", duration=1, size_maximum=5, on=shop.resource("oven"))
    shop.routing("make", "bake", shop.operation("pack", duration=1), item="A")
    solved = ordered(shop, 10, min_shipment=10)
    assert solved.sizes("bake") == [5, 5]
    assert solved.delivered("O") == [(3, 10)]


def test_dependencies_between_steps_let_them_run_side_by_side():
    shop = Shop()
    shop.operation("left", duration=2)
    shop.operation("right", duration=3)
    shop.operation("join", duration=1, dependencies=[after("left", hard_gap=2), after("right")])
    shop.routing("make", "left", "right", "join", item="A")
    assert ordered(shop).spans() == [(0, 2), (0, 3), (4, 5)]


def test_a_dependency_runs_the_blocking_operation_first_in_its_ratio():
    shop = Shop()
    shop.operation("test", duration_per=1)
    shop.operation(
        "make", item="A", duration=1, dependencies=[after("test", quantity=2, hard_gap=4)]
    )
    solved = ordered(shop, 3)
    assert (solved.sizes("test"), solved.spans()) == ([6], [(0, 6), (10, 11)])


@pytest.mark.parametrize(("due", "start"), [(100, 6), (4, 3), (0, 1)])
def test_a_soft_gap_is_kept_as_far_as_the_due_date_allows(due, start):
    shop = Shop()
    shop.operation("test", duration=1)
    shop.operation("make", item="A", duration=1, dependencies=[after("test", soft_gap=5)])
    assert ordered(shop, due=due).spans("make") == [(start, start + 1)]


@pytest.mark.parametrize(("hard", "due", "start"), [(False, 100, 6), (False, 0, 1), (True, 0, 6)])
def test_posttime_gives_way_to_a_due_date_unless_it_is_hard(hard, due, start):
    shop = Shop()
    steps = shop.operation("cast", duration=1, posttime=5), shop.operation("trim", duration=1)
    shop.routing("make", *steps, item="A", hard_posttime=hard)
    assert ordered(shop, due=due).spans("trim") == [(start, start + 1)]


def test_posttime_loads_no_resource():
    shop = Shop()
    shop.operation("cast", item="A", duration=1, posttime=5, on=shop.resource("m"), size_maximum=1)
    assert ordered(shop, 2).spans() == [(0, 1), (1, 2)]


def make_or_buy(shop, **fields):
    shop.operation("make", duration=10, cost=5)
    shop.operation("buy", duration=4, cost=3)
    shop.alternate("get", "make", "buy", item="A", **fields)
    return shop


@pytest.mark.parametrize(("due", "choice"), [(10, "make"), (9, "buy"), (0, "buy")])
def test_priority_takes_the_best_rank_on_time_or_else_the_least_late(due, choice):
    assert operations(ordered(make_or_buy(Shop()), due=due)) == [choice]


def test_an_alternates_own_size_limits_do_not_count():
    shop = make_or_buy(Shop(), size_minimum=50)
    shop.change("operations", "make", size_multiple=2)
    assert ordered(shop, 3).sizes("make") == [4]


def test_priority_0_is_never_used():
    shop = make_or_buy(Shop())
    shop.change("operations", "get", suboperations=[sub("make", 1), sub("buy", 0)])
    assert operations(ordered(shop, due=0)) == ["make"]


def test_an_alternate_starts_and_ends_within_its_dates():
    shop = make_or_buy(Shop())
    rows = sub("make", 1, effective_end=9), sub("buy", 2, effective_start=20)
    shop.change("operations", "get", suboperations=rows)
    assert ordered(shop).spans("buy") == [(20, 24)]


def test_equal_ranks_share_the_work():
    shop = Shop(objective="makespan")
    rows = [sub(shop.operation(name, duration=2, on=shop.resource(name))) for name in ("m1", "m2")]
    shop.alternate("make", *rows, item="A")
    shop.order("other", "A", min_shipment=1)
    assert ordered(shop).summary.makespan_hours == 2


@pytest.mark.parametrize(("pigment", "choice"), [(1, "buy"), (4, "make")])
def test_mincost_counts_the_whole_upstream_path(pigment, choice):
    shop = make_or_buy(Shop(), search="MINCOST")
    shop.change("operations", "buy", flows=[flow("pigment", -1)])
    shop.supplier("pigment", cost=pigment)
    assert [task.operation for task in ordered(shop).tasks(kind="process")] == [choice]


def test_mincost_passes_over_a_cheaper_choice_that_is_late():
    shop = make_or_buy(Shop(), search="MINCOST")
    shop.change("operations", "make", cost=1)
    assert operations(ordered(shop, due=5)) == ["buy"]


@pytest.mark.parametrize(
    ("search", "choice"),
    [
        ("PRIORITY", "first"),
        ("MINCOST", "cheap"),
        ("MINPENALTY", "ready"),
        ("MINCOSTPENALTY", "fair"),
    ],
)
def test_each_search_mode_weighs_cost_and_changeover_penalty(search, choice):
    shop = Shop()
    terms = {"first": (90, 90), "cheap": (1, 80), "ready": (80, 0), "fair": (10, 10)}
    for name, (cost, penalty) in terms.items():
        shop.resource(name, setup_matrix=shop.matrix(name, rule("", "", cost=penalty)), setup="old")
        shop.operation(name, duration=1, cost=cost, on=name, setup="new")
    shop.alternate("make", *terms, item="A", search=search)
    assert operations(ordered(shop)) == [choice]


@pytest.mark.parametrize(("due", "kind"), [(WEEK, "process"), (5, "purchase")])
def test_an_operation_and_a_supplier_of_one_item_form_an_alternate(due, kind):
    shop = Shop()
    shop.operation("make", item="A", duration=10, priority=1)
    shop.supplier("A", 4, priority=2)
    assert ordered(shop, due=due).task().kind == kind


def test_an_operation_supplies_only_within_its_dates():
    shop = Shop()
    shop.operation("old", item="A", duration=5, effective_end=4)
    shop.operation("new", item="A", duration=5, effective_start=10, priority=2)
    assert ordered(shop).spans("new") == [(10, 15)]


def test_a_buffers_producing_operation_replaces_every_other_source():
    shop = Shop()
    shop.supplier("A")
    shop.stock("A", producing=shop.operation("make", duration=9, flows=[flow("A")]))
    assert operations(ordered(shop, due=0)) == ["make"]


def test_split_shares_are_ratios_of_the_output():
    shop = Shop()
    for name, yields in (("x", 2), ("y", 1), ("z", 5)):
        shop.operation(name, duration=1, flows=[flow("A", yields)])
    shop.split("make", sub("x", 6), sub("y", 7), sub("z", 7), item="A")
    solved = ordered(shop, 100)
    assert [solved.sizes(name) for name in "xyz"] == [[15], [35], [7]]


def test_a_share_rounds_up_to_its_own_size_limits():
    shop = Shop()
    shares = sub(shop.operation("x", size_multiple=4), 1), sub(shop.operation("y"), 1)
    shop.split("make", *shares, item="A")
    solved = ordered(shop, 10)
    assert (solved.sizes("x"), solved.sizes("y")) == ([8], [5])


def test_a_split_fails_whole_if_one_share_cannot_be_made():
    shop = Shop()
    shop.split(
        "make", sub(shop.operation("x")), sub(shop.operation("y", uses={"none": 1})), item="A"
    )
    solved = ordered(shop, 10)
    assert (solved.tasks(), list(solved.problems("unplanned"))) == ([], ["O"])


@pytest.mark.parametrize(("due", "sizes"), [(10, ([5], [5])), (100, ([2], [8]))])
def test_a_split_takes_the_shares_in_force_when_the_output_is_needed(due, sizes):
    shop = Shop()
    before = [sub(shop.operation(name, duration=1), effective_end=50) for name in "xy"]
    later = sub("x", 20, effective_start=50), sub("y", 80, effective_start=50)
    shop.split("make", *before, *later, item="A")
    solved = ordered(shop, 10, due=due)
    assert (solved.sizes("x"), solved.sizes("y")) == sizes


def test_types_nest_freely():
    shop = Shop()
    for name in ("cut", "saw", "sand", "oil", "wax"):
        shop.operation(name, duration=1)
    shop.alternate("shape", shop.routing("by hand", "saw", "sand"), "cut")
    shop.routing("make", "shape", shop.split("finish", sub("oil", 1), sub("wax", 3)), item="A")
    solved = ordered(shop, 8)
    assert solved.spans() == [(0, 1), (1, 2), (2, 3), (2, 3)]
    assert (solved.sizes("oil"), solved.sizes("wax"), solved.moves("A")) == ([2], [6], [(3, 8)])


def test_a_loop_of_operations_is_an_error_that_names_it():
    shop = Shop()
    shop.routing("make", "inner", item="A")
    shop.routing("inner", shop.alternate("deepest", "inner"))
    with pytest.raises(InputError, match=r"inner.*deepest|deepest.*inner"):
        ordered(shop)


def test_a_loop_of_materials_is_an_error_that_names_it():
    shop = Shop()
    shop.operation("hatch", item="A", uses={"egg": 1})
    shop.operation("lay", item="egg", uses={"A": 1})
    with pytest.raises(InputError, match="egg"):
        ordered(shop)


def test_a_share_with_a_fixed_yield_runs_until_it_has_made_its_share():
    shop = Shop()
    mould = shop.operation("mould", flows=[flow("A", 0, fixed=2)])
    shop.split("make", sub(mould), sub(shop.operation("carve")), item="A")
    solved = ordered(shop, 12)
    assert (len(solved.tasks("mould")), solved.sizes("carve")) == (3, [6])


def test_a_routing_may_run_one_operation_twice():
    shop = Shop()
    coat, dry = shop.operation("coat", duration=1), shop.operation("dry", duration=2)
    shop.routing("make", coat, dry, coat, item="A")
    assert operations(ordered(shop)) == ["coat", "dry", "coat"]
