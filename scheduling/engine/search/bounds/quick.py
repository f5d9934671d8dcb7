"""Bounds that need no search: the critical path, and the load on machines and crews."""

from collections import defaultdict
from collections.abc import Iterator
from graphlib import TopologicalSorter
from math import ceil

from scheduling.engine.instance.instance import Instance
from scheduling.engine.instance.modes import CycleWork, Mode
from scheduling.engine.instance.plant import UNIT, LeafResource
from scheduling.engine.network import NEVER, STOCK, StepKind
from scheduling.engine.schedule.objective import node_terms
from scheduling.engine.schedule.schedule import Schedule
from scheduling.engine.search.slices import LowerBound, Solution
from scheduling.engine.settings import Objective
from scheduling.engine.time.worktime import WorkTime

MOST_SETS = 200
"""Of resources, for which the load is added up."""
DUST = 1e-6

Resources = frozenset[LeafResource]


def quick_bound(solution: Solution, *, forced: bool) -> LowerBound:
    """Unless the lots are `forced`, it counts only the work that every plan has."""
    schedule, objective = solution.schedule, solution.objective
    if not forced:
        makespan = objective.kind == Objective.MAKESPAN
        return LowerBound(main=max(given_ends(schedule), default=0) if makespan else 0.0)
    instance, ends = schedule.instance, earliest_ends(schedule)
    late = sum(
        each.weight * max(0.0, max(ends[step] for step in each.steps) - each.due)
        for each in objective.promises
    )
    work = [step for step in schedule.bookings if instance.steps[step].kind != StepKind.SHIPMENT]
    rank, cost = node_terms(instance)
    for step in work:
        least = least_rank_and_cost(schedule, step)
        rank, cost = rank + least[0], cost + least[1]
    overdue = late * objective.hard
    if objective.kind == Objective.MAKESPAN:
        last = max([0, *(ends[step] for step in work), *loads_done(instance, work)])
        return LowerBound(overdue, last, rank, cost)
    if objective.kind == Objective.COST:
        return LowerBound(overdue, late * objective.tick_cost + cost, rank)
    return LowerBound(overdue, late, rank, cost)


def given_ends(schedule: Schedule) -> Iterator[int]:
    instance = schedule.instance
    for step in instance.underway:
        yield earliest_end(instance, step, 0)


def least_rank_and_cost(schedule: Schedule, step: int) -> tuple[float, float]:
    instance = schedule.instance
    record, modes = instance.steps[step], instance.modes[step]
    quantity = float(record.quantity)
    if record.kind == StepKind.RUNNING:
        return 0.0, schedule.bookings[step][0].cost
    rank = min(mode.rank for mode in modes) * quantity
    if record.kind == StepKind.WORK:
        return rank, min(mode.cost(quantity, least_work(mode, quantity), 0) for mode in modes)
    runs = [(m.cost(float(m.cycle.output), 0, 1), float(m.cycle.output)) for m in modes if m.cycle]
    by_runs = fewest_runs(instance, step) * min(cost for cost, _ in runs)
    return rank, max(by_runs, quantity * min(cost / output for cost, output in runs))


def least_work(mode: Mode, quantity: float) -> int:
    ticks = {tick for each in mode.efficiencies for tick in each.ticks}
    return min(mode.work_at(quantity, tick) for tick in ticks) if ticks else mode.work(quantity)


def cycles_of(instance: Instance, step: int) -> list[CycleWork]:
    """One for each kind of machine. Those with the same manual times share their list of crews."""
    cycles = (mode.cycle for mode in instance.modes[step] if mode.cycle)
    return list({(each.output, each.run, id(each.crews)): each for each in cycles}.values())


def fewest_runs(instance: Instance, step: int) -> int:
    return ceil(instance.steps[step].quantity / max(c.output for c in cycles_of(instance, step)))


def earliest_ends(schedule: Schedule) -> dict[int, int]:
    """With every resource free."""
    instance, work_time = schedule.instance, schedule.calendars.work_time
    waits = {step: list(instance.predecessors(step)) for step in schedule.bookings}
    ends = {STOCK: 0}
    for step in TopologicalSorter(waits).static_order():
        start = instance.steps[step].window.start_min
        for before, after, _, _ in instance.links_in[step]:
            if before.part == before.whole and not after.part and after.offset <= 0:
                start = max(
                    start, work_time(before.calendar).shift(ends[before.step], before.offset)
                )
        ends[step] = earliest_end(instance, step, start)
    return ends


def earliest_end(instance: Instance, step: int, start: int) -> int:
    if underway := instance.underway.get(step):
        if underway.next_turn > underway.runs + 1:
            return underway.turn_end
        assert underway.mode.cycle is not None
        return unhindered(underway.mode.cycle, underway.runs, underway.next_turn, underway.ready)
    if instance.steps[step].kind == StepKind.CAMPAIGN:
        # Only one cycle may be partial, so one is full or has the runs that the best yield needs.
        runs, cycles = fewest_runs(instance, step), cycles_of(instance, step)
        return min(unhindered(each, min(runs, each.most_runs), 0, start) for each in cycles)
    quantity = float(instance.steps[step].quantity)
    return min(
        max(mode.end_min, mode.time.add(max(start, mode.start_min), least_work(mode, quantity)))
        for mode in instance.modes[step]
    )


def unhindered(cycle: CycleWork, runs: int, first: int, tick: int) -> int:
    """When a cycle ends if each phase from turn `first` on gets the quickest crew at once."""
    crews = {crew.terms for crew in cycle.crews}
    for number in range(first, runs + 2):
        if not number:
            tick = min(time.add(tick, setup) for time, setup, _, _ in crews)
        if number > 1:
            tick = min(time.add(tick, unload) for time, _, _, unload in crews)
        if 0 < number <= runs:
            tick = min(time.add(tick, load) for time, _, load, _ in crews) + cycle.run
    return tick


def loads_done(instance: Instance, steps: list[int]) -> Iterator[int]:
    """For each set of resources, when they could have done the work that only they can do."""
    work: dict[Resources, float] = defaultdict(float)
    for step in steps:
        for resources, ticks in least_loads(instance, step):
            work[resources] += ticks
    work.pop(frozenset(), None)
    largest = sorted(work, key=lambda each: -work[each] / len(each))[:MOST_SETS]
    for resources in [*largest, frozenset().union(*work)]:
        total = sum(ticks for some, ticks in work.items() if some <= resources)
        yield time_for(total, resources)


def least_loads(instance: Instance, step: int) -> Iterator[tuple[Resources, float]]:
    """Ticks of one whole resource, with the resources that could give them."""
    modes, quantity = instance.modes[step], float(instance.steps[step].quantity)
    if cycles := cycles_of(instance, step):
        crews = frozenset(c.resource for each in cycles for c in each.crews if c.resource)
        yield crews, least_crew_work(instance, step)
        return
    for i in range(min(len(mode.uses) for mode in modes)):
        resources = frozenset(each for mode in modes for each in mode.uses[i].resources)
        yield resources, min(least_work(m, quantity) * m.uses[i].units / UNIT for m in modes)


def least_crew_work(instance: Instance, step: int) -> float:
    cycles = cycles_of(instance, step)
    crews = [crew for each in cycles for crew in each.crews]
    setup = min(crew.setup for crew in crews)
    load, unload = min(crew.load for crew in crews), min(crew.unload for crew in crews)
    if underway := instance.underway.get(step):
        turns = [setup, load, *[unload + load] * (underway.runs - 1), unload]
        return sum(turns[underway.next_turn :])
    runs = fewest_runs(instance, step)
    per_unit = min(
        (min(c.load for c in each.crews) + min(c.unload for c in each.crews)) / float(each.output)
        for each in cycles
    )
    by_yield = ceil(float(instance.steps[step].quantity) * per_unit - DUST)
    setups = ceil(runs / max(each.most_runs for each in cycles))
    return setups * setup + max(by_yield, runs * (load + unload))


def time_for(work: float, resources: Resources) -> int:
    """The first tick by which the resources have had so much working time between them."""
    sizes: dict[WorkTime, float] = defaultdict(float)
    for resource in resources:
        sizes[resource.time] += resource.peak / UNIT
    low, high = 0, NEVER
    while low < high:
        middle = (low + high) // 2
        if sum(time.position(middle) * size for time, size in sizes.items()) >= work - DUST:
            high = middle
        else:
            low = middle + 1
    return low if low < NEVER else 0
