"""Quick lower bounds for given lots: the critical path, and the load on machines and crews."""

from collections import defaultdict
from collections.abc import Iterator
from math import ceil

from scheduling.engine.calendars import WorkTime
from scheduling.engine.clock import NEVER
from scheduling.engine.network import STOCK, StepKind
from scheduling.engine.plant import UNIT, Station
from scheduling.engine.search.board import Board
from scheduling.engine.search.goal import Goal
from scheduling.engine.search.lanes import Floor
from scheduling.engine.search.modes import Mode
from scheduling.engine.search.shop import Shop
from scheduling.engine.settings import Objective

MOST_SETS = 200


def floor_of(board: Board, goal: Goal) -> Floor:
    ends = earliest_ends(board)
    late = sum(p.weight * max(0.0, max(ends[s] for s in p.steps) - p.due) for p in goal.promises)
    price = sum(least_price(board, step) for step in board.bookings)
    overdue = late * goal.hard
    if goal.objective == Objective.MAKESPAN:
        return Floor(overdue, max(0, *ends.values(), *loads_done(board)), price)
    if goal.objective == Objective.COST:
        return Floor(overdue, late * goal.tick_cost + price, 0.0)
    return Floor(overdue, late, price)


def least_price(board: Board, step: int) -> float:
    shop = board.shop
    if shop.steps[step].kind != StepKind.CAMPAIGN:
        fixed = shop.steps[step].kind != StepKind.WORK
        return board.bookings[step][0].price if fixed else shop.modes[step][0].price
    if not shop.modes[step][0].price:
        return 0.0
    runs = (fewest_runs(shop, step, [mode]) for mode in shop.modes[step])
    if len({mode.cycle.output for mode in shop.modes[step] if mode.cycle}) == 1:
        return shop.modes[step][0].price * next(runs)
    per_unit = (m.price / float(m.cycle.output) for m in shop.modes[step] if m.cycle)
    return min(per_unit) * float(shop.steps[step].quantity)


def fewest_runs(shop: Shop, step: int, modes: list[Mode]) -> int:
    return ceil(shop.steps[step].quantity / max(m.cycle.output for m in modes if m.cycle))


def earliest_ends(board: Board) -> dict[int, int]:
    """With every station free. Supply numbers a step after all that it waits for."""
    shop = board.shop
    starts: dict[int, int] = {}
    ends: dict[int, int] = {}
    for step in sorted(board.bookings):
        record = shop.steps[step]
        if record.kind == StepKind.CONFIRMED:
            starts[step], ends[step] = board.start(step), board.end(step)
            continue
        start, end = record.window.start_min, record.window.end_min
        for before, after, _, _ in shop.links_in[step]:
            tick = 0
            if before.step != STOCK:
                tick = (ends if before.part == before.whole else starts)[before.step]
            tick = board.calendars.work_time(before.calendar).shift(tick, before.offset)
            tick = board.calendars.work_time(after.calendar).unshift(tick, after.offset)
            start, end = (start, max(end, tick)) if after.part else (max(start, tick), end)
        starts[step], ends[step] = start, max(end, earliest_end(shop, step, start))
    return ends


def earliest_end(shop: Shop, step: int, start: int) -> int:
    modes = shop.modes[step]
    if underway := shop.underway.get(step):
        if underway.turn and underway.next_turn > underway.runs + 1:
            return underway.turn.end
        return unhindered(underway.mode, underway.runs, underway.next_turn, underway.ready)
    if shop.steps[step].kind != StepKind.CAMPAIGN:
        return min(
            m.time.add(max(start, m.window.start_min), m.work * (m.nominal is None)) for m in modes
        )
    # Only one cycle may be partial, so one of them has the runs that the best yield would need.
    runs = fewest_runs(shop, step, modes)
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


def loads_done(board: Board) -> Iterator[int]:
    """For each set of stations, when they could have done the work that only they can do."""
    shop = board.shop
    work: dict[frozenset[Station], float] = defaultdict(float)
    for step in board.bookings:
        modes = shop.modes[step]
        if shop.steps[step].kind == StepKind.WORK and all(
            m.uses and m.nominal is None for m in modes
        ):
            stations = frozenset(mode.uses[0][0] for mode in modes)
            work[stations] += min(mode.work * mode.uses[0][1] / UNIT for mode in modes)
        elif modes[0].cycle and shop.steps[step].kind != StepKind.CONFIRMED:
            crews = frozenset(crew.station for crew in modes[0].cycle.crews if crew.station)
            work[crews] += least_crew_work(shop, step)
    work.pop(frozenset(), None)
    for stations in [*list(work)[:MOST_SETS], frozenset().union(*work)]:
        total = sum(ticks for some, ticks in work.items() if some <= stations)
        yield time_for(total, [(station.time, station.peak / UNIT) for station in stations])


def least_crew_work(shop: Shop, step: int) -> float:
    if underway := shop.underway.get(step):
        assert underway.mode.cycle is not None
        numbers = range(underway.next_turn, underway.runs + 2)
        return sum(
            min(c.turn(n, underway.runs) for c in underway.mode.cycle.crews) for n in numbers
        )
    cycles = {(m.cycle.output, id(m.cycle.crews)): m.cycle for m in shop.modes[step] if m.cycle}
    runs, most = (
        fewest_runs(shop, step, shop.modes[step]),
        max(c.most_runs for c in cycles.values()),
    )
    setups = ceil(runs / most) * min(crew.setup for c in cycles.values() for crew in c.crews)
    turns = [
        (min(crew.load + crew.unload for crew in c.crews), float(c.output)) for c in cycles.values()
    ]
    by_yield = float(shop.steps[step].quantity) * min(ticks / output for ticks, output in turns)
    return setups + max(ceil(by_yield - 1e-6), runs * min(ticks for ticks, _ in turns))


def time_for(work: float, stations: list[tuple[WorkTime, float]]) -> int:
    low, high = 0, NEVER
    sizes: dict[WorkTime, float] = defaultdict(float)
    for time, size in stations:
        sizes[time] += size
    while low < high:
        middle = (low + high) // 2
        if sum(time.position(middle) * size for time, size in sizes.items()) >= work - 1e-6:
            high = middle
        else:
            low = middle + 1
    return low if low < NEVER else 0
