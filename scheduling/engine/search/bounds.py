"""Quick lower bounds for given lots: the critical path, and the load on machines and crews."""

from collections import defaultdict
from collections.abc import Iterator
from math import ceil

from scheduling.engine.instance.instance import Instance
from scheduling.engine.instance.modes import Mode
from scheduling.engine.instance.plant import UNIT, LeafResource
from scheduling.engine.network import STOCK, StepKind
from scheduling.engine.schedule.objective import ObjectiveFunction
from scheduling.engine.schedule.schedule import Schedule
from scheduling.engine.search.slices import LowerBound
from scheduling.engine.settings import Objective
from scheduling.engine.time.calendars import WorkTime
from scheduling.engine.time.clock import NEVER

MOST_SETS = 200


def floor_of(schedule: Schedule, objective: ObjectiveFunction) -> LowerBound:
    ends = earliest_ends(schedule)
    late = sum(
        p.weight * max(0.0, max(ends[s] for s in p.steps) - p.due) for p in objective.promises
    )
    price = sum(least_price(schedule, step) for step in schedule.bookings)
    overdue = late * objective.hard
    if objective.kind == Objective.MAKESPAN:
        return LowerBound(overdue, max(0, *ends.values(), *loads_done(schedule)), price)
    if objective.kind == Objective.COST:
        return LowerBound(overdue, late * objective.tick_cost + price, 0.0)
    return LowerBound(overdue, late, price)


def least_price(schedule: Schedule, step: int) -> float:
    instance = schedule.instance
    if instance.steps[step].kind != StepKind.CAMPAIGN:
        fixed = instance.steps[step].kind != StepKind.WORK
        return schedule.bookings[step][0].price if fixed else instance.modes[step][0].price
    if not instance.modes[step][0].price:
        return 0.0
    runs = (fewest_runs(instance, step, [mode]) for mode in instance.modes[step])
    if len({mode.cycle.output for mode in instance.modes[step] if mode.cycle}) == 1:
        return instance.modes[step][0].price * next(runs)
    per_unit = (m.price / float(m.cycle.output) for m in instance.modes[step] if m.cycle)
    return min(per_unit) * float(instance.steps[step].quantity)


def fewest_runs(instance: Instance, step: int, modes: list[Mode]) -> int:
    return ceil(instance.steps[step].quantity / max(m.cycle.output for m in modes if m.cycle))


def earliest_ends(schedule: Schedule) -> dict[int, int]:
    """With every resource free. Supply numbers a step after all that it waits for."""
    instance = schedule.instance
    starts: dict[int, int] = {}
    ends: dict[int, int] = {}
    for step in sorted(schedule.bookings):
        record = instance.steps[step]
        if record.kind == StepKind.CONFIRMED:
            starts[step], ends[step] = schedule.start(step), schedule.end(step)
            continue
        start, end = record.window.start_min, record.window.end_min
        for before, after, _, _ in instance.links_in[step]:
            tick = 0
            if before.step != STOCK:
                tick = (ends if before.part == before.whole else starts)[before.step]
            tick = schedule.calendars.work_time(before.calendar).shift(tick, before.offset)
            tick = schedule.calendars.work_time(after.calendar).unshift(tick, after.offset)
            start, end = (start, max(end, tick)) if after.part else (max(start, tick), end)
        starts[step], ends[step] = start, max(end, earliest_end(instance, step, start))
    return ends


def earliest_end(instance: Instance, step: int, start: int) -> int:
    modes = instance.modes[step]
    if underway := instance.underway.get(step):
        if underway.turn and underway.next_turn > underway.runs + 1:
            return underway.turn.end
        return unhindered(underway.mode, underway.runs, underway.next_turn, underway.ready)
    if instance.steps[step].kind != StepKind.CAMPAIGN:
        return min(
            m.time.add(max(start, m.window.start_min), m.work * (m.nominal is None)) for m in modes
        )
    # Only one cycle may be partial, so one of them has the runs that the best yield would need.
    runs = fewest_runs(instance, step, modes)
    alike = {(m.cycle.run, id(m.cycle.crews), m.cycle.most_runs): m for m in modes if m.cycle}
    return min(unhindered(mode, min(runs, most), 0, start) for (_, _, most), mode in alike.items())


def unhindered(mode: Mode, runs: int, first: int, tick: int) -> int:
    """When a cycle ends if each turn gets the quickest crew at once."""
    assert mode.cycle is not None
    crews, end = {crew[1:]: crew for crew in mode.cycle.crews}.values(), tick
    for number in range(first, runs + 2):
        end = min(crew.time.add(tick, crew.turn(number, runs)) for crew in crews)
        tick = end + (mode.cycle.run if number else 0)
    return end


def loads_done(schedule: Schedule) -> Iterator[int]:
    """For each set of resources, when they could have done the work that only they can do."""
    instance = schedule.instance
    work: dict[frozenset[LeafResource], float] = defaultdict(float)
    for step in schedule.bookings:
        modes = instance.modes[step]
        if instance.steps[step].kind == StepKind.WORK and all(
            m.uses and m.nominal is None for m in modes
        ):
            resources = frozenset(mode.uses[0][0] for mode in modes)
            work[resources] += min(mode.work * mode.uses[0][1] / UNIT for mode in modes)
        elif modes[0].cycle and instance.steps[step].kind != StepKind.CONFIRMED:
            crews = frozenset(crew.resource for crew in modes[0].cycle.crews if crew.resource)
            work[crews] += least_crew_work(instance, step)
    work.pop(frozenset(), None)
    for resources in [*list(work)[:MOST_SETS], frozenset().union(*work)]:
        total = sum(ticks for some, ticks in work.items() if some <= resources)
        yield time_for(total, [(resource.time, resource.peak / UNIT) for resource in resources])


def least_crew_work(instance: Instance, step: int) -> float:
    if underway := instance.underway.get(step):
        assert underway.mode.cycle is not None
        numbers = range(underway.next_turn, underway.runs + 2)
        return sum(
            min(c.turn(n, underway.runs) for c in underway.mode.cycle.crews) for n in numbers
        )
    cycles = {(m.cycle.output, id(m.cycle.crews)): m.cycle for m in instance.modes[step] if m.cycle}
    runs, most = (
        fewest_runs(instance, step, instance.modes[step]),
        max(c.most_runs for c in cycles.values()),
    )
    setups = ceil(runs / most) * min(crew.setup for c in cycles.values() for crew in c.crews)
    turns = [
        (min(crew.load + crew.unload for crew in c.crews), float(c.output)) for c in cycles.values()
    ]
    by_yield = float(instance.steps[step].quantity) * min(ticks / output for ticks, output in turns)
    return setups + max(ceil(by_yield - 1e-6), runs * min(ticks for ticks, _ in turns))


def time_for(work: float, resources: list[tuple[WorkTime, float]]) -> int:
    low, high = 0, NEVER
    sizes: dict[WorkTime, float] = defaultdict(float)
    for time, size in resources:
        sizes[time] += size
    while low < high:
        middle = (low + high) // 2
        if sum(time.position(middle) * size for time, size in sizes.items()) >= work - 1e-6:
            high = middle
        else:
            low = middle + 1
    return low if low < NEVER else 0
