import pytest

from scheduling.floor.state import NewSetup, state_at
from tests.scheduling.engine.builder import at, hours
from tests.scheduling.reports.shops import indexed, painting, spinning


@pytest.mark.parametrize(
    ("moment", "phase", "phase_end", "runs_left", "crew", "made"),
    [
        (9, "setup", 12, 2, "crew", 0),
        (12, "load", 14, 2, "crew", 0),
        (15, "run", 20, 2, None, 0),
        (25, "run", 25, 2, None, 0),
        (32.5, "unload", 33, 2, "crew", 0),
        (34, "load", 35, 1, "crew", 10),
    ],
)
def test_a_cycle_under_way_is_a_running_product(moment, phase, phase_end, runs_left, crew, made):
    state = state_at(indexed(spinning()), at(moment))
    (product,) = state.running
    assert (product.machine, product.operation, product.order) == ("frame", "spin", "Y1")
    assert (product.phase, hours(product.phase_end)) == (phase, phase_end)
    assert (product.runs_left, product.crew) == (runs_left, crew)
    assert sum(order.made for order in state.orders) == made


def test_after_an_unload_at_the_shifts_end_the_next_load_is_proposed():
    shop = spinning()
    shop.cycle(
        "twist",
        item="cord",
        on="frame",
        crew="crew",
        runs_per_cycle=2,
        load_time=1,
        run_time=6,
        unload_time=1,
    )
    shop.change("orders", "Y1", item="cord", quantity=2)
    (product,) = state_at(indexed(shop), at(20)).running
    assert (product.phase, hours(product.phase_end), product.runs_left) == ("load", 33, 1)


def test_nothing_runs_before_the_cycle_or_after_it():
    index = indexed(spinning())
    assert state_at(index, at(7)).running == state_at(index, at(57)).running == []
    assert [order.remaining for order in state_at(index, at(57)).orders] == [0]


def test_a_finished_changeover_gives_the_machine_its_new_setup():
    index = indexed(painting())
    assert state_at(index, at(2.5)).setups == []
    assert state_at(index, at(3)).setups == [NewSetup("line", "black")]


def test_what_comes_from_stock_does_not_count_as_made():
    shop = spinning()
    shop.stock("yarn", 5)
    shop.change("orders", "Y1", quantity=25)
    (order,) = state_at(indexed(shop), at(60)).orders
    assert (order.made, order.remaining) == (20, 5)
