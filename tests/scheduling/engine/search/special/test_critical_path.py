"""The tabu search on job shops with a known shortest makespan."""

from itertools import pairwise
from random import Random

import pytest

from scheduling.engine.instance.plant import Plant
from scheduling.engine.search.portfolio import contenders
from scheduling.engine.search.slices import Effort, Proposal
from scheduling.engine.search.special import pacing
from scheduling.engine.search.special.critical_path import TabuSearch
from scheduling.engine.search.special.suitability import is_job_shop
from scheduling.engine.supply.orders import supply
from tests.scheduling.engine.builder import Shop, load, rule, sub
from tests.scheduling.engine.search.special.turns import (
    HOUR,
    counted,
    first_solution,
    last_hour,
    proposed,
)

JOHNSON = [(7, 1), (6, 3), (4, 5), (3, 6), (1, 7)]
"""Johnson's rule gives 1 + (7 + 6 + 5 + 3 + 1) = 23 h: the second machine never idles."""


def add_job(shop, job, steps):
    """Each step is a list of its choices: the hours, and then the resources."""
    names = []
    for number, choices in enumerate(steps):
        operations = [
            shop.operation(f"{job}-{number}@{i}", duration=hours, loads=[*map(load, resources)])
            for i, (hours, *resources) in enumerate(choices)
        ]
        names.append(shop.alternate(f"{job}-{number}", *map(sub, operations)))
    shop.routing(f"make {job}", *names, item=f"item {job}")
    shop.order(f"O{job}", f"item {job}")


def flow_shop(jobs=JOHNSON, **fields):
    shop = Shop(objective="makespan")
    machines = shop.resource("first", **fields), shop.resource("second", **fields)
    for job, hours in enumerate(jobs):
        add_job(shop, job, [[each] for each in zip(hours, machines, strict=True)])
    return shop


def shortest(shop):
    return last_hour(proposed(TabuSearch(), first_solution(shop)))


def test_it_finds_johnsons_makespan():
    assert shortest(flow_shop()) == 23


def test_it_works_in_the_shifts_of_the_machines():
    """23 h are two days from 8 to 16, and the third until 15."""
    shop = flow_shop(calendar="day")
    shop.shift("day")
    assert shortest(shop) == 2 * 24 + 15


def test_it_shares_work_among_a_pools_members():
    """3 + 3 and 2 + 2 + 2, which taking the longest first misses."""
    shop = Shop(objective="makespan")
    pool = shop.pool("saws", "one", "two")
    for job, hours in enumerate((3, 3, 2, 2, 2)):
        add_job(shop, job, [[(hours, pool)]])
    assert shortest(shop) == 6


def test_it_chooses_a_machine_and_a_worker():
    """The master is quicker at all three. The apprentice takes the one that he is least slow at."""
    shop = Shop(objective="makespan")
    for name in ("lathe", "mill", "master", "apprentice"):
        shop.resource(name)
    for job, slow in enumerate((9, 7, 5)):
        workers = (3, "master"), (slow, "apprentice")
        add_job(shop, job, [[(h, m, who) for h, who in workers for m in ("lathe", "mill")]])
    assert shortest(shop) == 6


def test_it_counts_changeovers():
    """Four lots of 1 h, with 1 h to each next darker colour and 5 h to any other."""
    shop = Shop(objective="makespan")
    rules = [rule(f"c{shade}", f"c{shade + 1}", 1) for shade in range(3)]
    shop.resource("line", setup_matrix=shop.matrix("m", *rules, rule("", "", 5)), setup="c0")
    for colour in ("c2", "c0", "c3", "c1"):
        shop.operation(colour, item=colour, duration=1, on="line", setup=colour)
        shop.order(colour, colour)
    assert shortest(shop) == 7


@pytest.mark.parametrize("seed", range(8))
def test_the_decoder_finds_no_longer_makespan_than_the_search_believes(seed):
    dice, shop, search = Random(seed), Shop(objective="makespan"), TabuSearch()
    resources = [shop.resource(f"R{number}") for number in range(6)]

    def choice():
        return dice.randint(1, 9), *dice.sample(resources, dice.randint(1, 2))

    for job in range(6):
        add_job(shop, job, [[choice() for _ in range(dice.randint(1, 3))] for _ in range(4)])
    first = first_solution(shop)
    assert proposed(search, first).score.main == search.walk.makespan <= first.score.main


def test_it_packs_a_shop_in_which_no_machine_need_ever_stand_idle():
    """Twelve machines' 300 h are cut into tasks, and each job goes on with the next that starts."""
    dice, shop, tasks = Random(1), Shop(objective="makespan"), []
    for machine in (shop.resource(f"M{number}") for number in range(12)):
        cuts = [0, *sorted(dice.sample(range(1, 300), 29)), 300]
        tasks += [(start, end, machine) for start, end in pairwise(cuts)]
    jobs = []
    for task in sorted(tasks):
        waiting = [job for job in jobs if job[-1][1] <= task[0]]
        if waiting:
            dice.choice(waiting).append(task)
        else:
            jobs.append([task])
    for number, job in enumerate(jobs):
        add_job(shop, number, [[(end - start, machine)] for start, end, machine in job])
    assert shortest(shop) == 300


def test_it_retires_at_its_lower_bound():
    assert TabuSearch().work(first_solution(flow_shop()), counted()).exhausted


def test_a_delivery_from_stock_is_no_part_of_the_makespan():
    shop = flow_shop()
    shop.open_order("PO", item="spare", status="confirmed", start=0, end=1)
    shop.stock("bolt", 1)
    shop.order("bolts", "bolt", due=500)
    search = TabuSearch()
    assert proposed(search, first_solution(shop)).score.main == search.walk.makespan == 23 * HOUR


def test_it_starts_afresh_on_other_lots():
    search = TabuSearch()
    search.work(first_solution(flow_shop()), counted())
    assert proposed(search, first_solution(flow_shop([(5, 1), (1, 5)]))).score.main == 7 * HOUR


def test_it_sits_out_where_it_does_not_suit():
    unsuited = [
        first_solution(flow_shop(), objective="lateness"),
        first_solution(flow_shop(), hard_due_dates=True),
        first_solution(flow_shop(maximum=2)),
    ]
    assert not any(map(is_job_shop, unsuited))
    supplied = supply(Plant(flow_shop().problem()))
    for solution in (*unsuited, first_solution(flow_shop())._replace(stability=object())):
        assert TabuSearch().work(solution, counted()).exhausted
        assert "Tabu search" not in [each.name for each in contenders(supplied, solution)]


def test_a_job_shop_has_it_among_its_searches():
    supplied = supply(Plant(flow_shop().problem()))
    names = [each.name for each in contenders(supplied, first_solution(flow_shop()))]
    assert "Tabu search" in names
    assert "Campaign annealing" not in names


def test_a_timed_turn_is_given_up_while_the_kernel_is_compiled(monkeypatch):
    monkeypatch.setattr(pacing, "compiled", lambda _, wait: 1 / 0 if wait else None)
    effort = Effort(chance=Random(0), seconds=3600)
    assert TabuSearch().work(first_solution(flow_shop()), effort) == Proposal()
    assert effort.interrupted
