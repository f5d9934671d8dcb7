"""On tiny problems the plan is as good as the best of all sequences."""

import random
from itertools import permutations, product

import pytest

from tests.scheduling.engine.builder import Shop, rule, sub


def line_figures(sequence, durations, dues, changeovers):
    """Hours late, then hours of changeover, of one line that starts in setup 0."""
    clock = late = changing = setup = 0
    for job in sequence:
        changing += changeovers[setup, job]
        clock += changeovers[setup, job] + durations[job]
        late, setup = late + max(0, clock - dues[job]), job
    return late, changing


@pytest.mark.parametrize("seed", range(8))
def test_one_line_with_changeovers_and_due_dates(seed):
    dice, jobs = random.Random(seed), range(1, 7)
    durations = {job: dice.randint(1, 5) for job in jobs}
    dues = {job: dice.randint(5, 40) for job in jobs}
    changeovers = {pair: dice.randint(0, 6) for pair in permutations(range(7), 2)}
    shop = Shop(work_limit=6)
    shop.matrix(
        "m", *(rule(str(old), str(new), hours) for (old, new), hours in changeovers.items())
    )
    shop.resource("line", setup_matrix="m", setup="0")
    for job in jobs:
        shop.operation(
            f"job {job}", item=str(job), duration=durations[job], on="line", setup=str(job)
        )
        shop.order(str(job), str(job), due=dues[job])
    summary = shop.solve().summary
    best = min(line_figures(order, durations, dues, changeovers) for order in permutations(jobs))
    assert (summary.lateness_hours, summary.changeover_hours) == best


def least_makespan(jobs):
    """Each job is a list of steps, and each step a duration by machine."""
    turns = [job for job, steps in enumerate(jobs) for _ in steps]
    best = float("inf")
    for machines in product(*(step for steps in jobs for step in steps)):
        for order in set(permutations(turns)):
            ready, done = {}, [0] * len(jobs)
            for job in order:
                machine = machines[turns.index(job) + done[job]]
                end = max(ready.get(job, 0), ready.get(machine, 0)) + jobs[job][done[job]][machine]
                ready[job] = ready[machine] = end
                done[job] += 1
            best = min(best, max(ready.values()))
    return best


@pytest.mark.parametrize("seed", range(6))
def test_a_flexible_job_shop(seed):
    dice, shop = random.Random(seed), Shop(objective="makespan", work_limit=6)
    machines = [shop.resource(name) for name in "xyz"]
    jobs = [
        [{machine: dice.randint(1, 9) for machine in dice.sample(machines, 2)} for _ in range(2)]
        for _ in range(3)
    ]
    for job, steps in enumerate(jobs):
        names = [f"{job}.{number}" for number in range(len(steps))]
        for name, step in zip(names, steps, strict=True):
            ways = (
                shop.operation(f"{name} {m}", duration=hours, on=m) for m, hours in step.items()
            )
            shop.alternate(name, *map(sub, ways))
        shop.routing(f"job {job}", *names, item=str(job))
        shop.order(str(job), str(job))
    summary = shop.solve().summary
    assert summary.makespan_hours == least_makespan(jobs)
    assert summary.bound is None or summary.bound <= summary.makespan_hours


def shift_end(start, work):
    """When work on a shift from 8 to 16 is done, counted hour by hour."""
    while work:
        work -= 8 <= start % 24 < 16
        start += 1
    return start


@pytest.mark.parametrize("seed", range(6))
def test_weighted_lateness_with_releases_on_a_shift(seed):
    dice, shop = random.Random(seed), Shop(work_limit=6)
    shop.resource("m", calendar=shop.shift(weekdays=range(7)))
    jobs = [
        (dice.randint(1, 9), dice.randint(0, 30), dice.randint(10, 60), 1 + n % 2) for n in range(5)
    ]
    for number, (work, release, due, weight) in enumerate(jobs):
        shop.operation(f"job {number}", item=str(number), duration=work, on="m")
        shop.order(str(number), str(number), due=due, release=release, priority=3 - weight)

    def weighted_lateness(order):
        clock = total = 0
        for work, release, due, weight in order:
            clock = shift_end(max(clock, release), work)
            total += weight * max(0, clock - due)
        return total

    assert shop.solve().summary.objective == min(map(weighted_lateness, permutations(jobs)))
