"""The job-shop annealing on shops with a known least weighted lateness."""

from itertools import permutations, product
from random import Random

import pytest

from scheduling.engine.search.special.late_jobs import JobShopAnnealer
from tests.scheduling.engine.builder import Shop, load, rule, sub
from tests.scheduling.engine.search.special.turns import HOUR, counted, first_solution, proposed


def job_shop(jobs, **fields):
    """A job is its due hour, its priority and its steps, each a list of (hours, *resources)."""
    shop = Shop(objective="lateness")
    for name in "ABC":
        shop.resource(name, **fields)
    for job, (due, priority, steps) in enumerate(jobs):
        names = []
        for number, choices in enumerate(steps):
            operations = [
                shop.operation(f"{job}-{number}@{i}", duration=hours, loads=[*map(load, resources)])
                for i, (hours, *resources) in enumerate(choices)
            ]
            names.append(shop.alternate(f"{job}-{number}", *map(sub, operations)))
        shop.routing(f"make {job}", *names, item=f"item {job}")
        shop.order(f"O{job}", f"item {job}", due=due, priority=priority)
    return shop


def hours_late(shop, search=None):
    return proposed(search or JobShopAnnealer(), first_solution(shop)).score.main / HOUR


def brute_force(jobs):
    """Over every order of the steps and every choice. Priority 1 weighs twice as much as 2."""
    turns = [job for job, (_, _, steps) in enumerate(jobs) for _ in steps]

    def lateness(sequence, picks):
        left, ends, free = [iter(each) for each in picks], [0] * len(jobs), dict.fromkeys("ABC", 0)
        for job in sequence:
            hours, *resources = next(left[job])
            ends[job] = max(ends[job], *map(free.get, resources)) + hours
            free |= dict.fromkeys(resources, ends[job])
        pairs = zip(ends, jobs, strict=True)
        return sum((3 - priority) * max(0, end - due) for end, (due, priority, _) in pairs)

    choices = list(product(*(product(*steps) for _, _, steps in jobs)))
    return min(lateness(each, picks) for each in set(permutations(turns)) for picks in choices)


def two_jobs(**fields):
    """The short job first: it ends at 2 h on time, and the long one at 9 h instead of 1 h."""
    return job_shop([(1, 1, [[(4, "A")], [(4, "B")]]), (2, 1, [[(1, "A")], [(1, "B")]])], **fields)


def test_it_lets_a_short_job_pass_one_that_is_due_sooner():
    assert hours_late(two_jobs()) == 8


def test_it_counts_the_nights_in_which_an_order_waits():
    """From 8 to 16, the long job first ends at 16 and 33 h; the short one first at 10 and 33 h."""
    shop = two_jobs(calendar="day")
    shop.shift("day")
    assert hours_late(shop) == (10 - 2) + (33 - 1)


@pytest.mark.parametrize("seed", range(8))
def test_it_matches_brute_force_with_choices_of_machines_and_workers(seed):
    dice = Random(seed)

    def step():
        teams = dice.sample(["A", "B", "C", "AB", "BC"], dice.randint(1, 2))
        return [(dice.randint(1, 9), *team) for team in teams]

    jobs = [(dice.randint(1, 8), priority, [step(), step()]) for priority in (1, 2, 2)]
    assert hours_late(job_shop(jobs)) == brute_force(jobs)


def test_it_counts_changeovers():
    """Light to dark takes 1 h and back 5 h. The light lot first ends at 2 h, the dark at 4 h."""
    shop = Shop(objective="lateness")
    matrix = shop.matrix("m", rule("light", "dark", 1), rule("dark", "light", 5))
    shop.resource("line", setup_matrix=matrix, setup="light")
    shop.resource("packer")
    for due, colour in enumerate(("dark", "light"), 1):
        paint = shop.operation(f"paint {colour}", duration=1, on="line", setup=colour)
        pack = shop.operation(f"pack {colour}", duration=1, on="packer")
        shop.routing(f"make {colour}", paint, pack, item=colour)
        shop.order(colour, colour, due=due)
    assert hours_late(shop) == 3


def test_it_starts_afresh_on_other_lots():
    search = JobShopAnnealer()
    hours_late(job_shop([(1, 1, [[(1, "A")], [(1, "B")]])]), search)
    assert hours_late(two_jobs(), search) == 8


def test_it_retires_when_nothing_is_late():
    solution = first_solution(job_shop([(2, 1, [[(1, "A")], [(1, "B")]])]))
    assert JobShopAnnealer().work(solution, counted()).exhausted


def test_it_sits_out_where_it_does_not_suit():
    for solution in (
        first_solution(two_jobs(), objective="makespan"),
        first_solution(two_jobs(maximum=2)),
        first_solution(job_shop([(1, 1, [[(4, "A")]])])),
        first_solution(two_jobs())._replace(stability=object()),
    ):
        assert JobShopAnnealer().work(solution, counted()).exhausted
