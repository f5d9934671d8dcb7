"""Choosing a step's mode as it is first placed, with no look ahead."""

from collections import defaultdict
from decimal import Decimal
from functools import partial
from heapq import nsmallest

from scheduling.engine.instance.instance import runs_for
from scheduling.engine.instance.modes import Mode
from scheduling.engine.schedule.bookings import Booking, Placement
from scheduling.engine.schedule.fitting import fit, ready
from scheduling.engine.schedule.schedule import Schedule
from scheduling.engine.settings import Objective
from scheduling.engine.time.clock import NEVER

SHORTLIST = 3
"""Machines on which a cycle is laid out in full; the others lose on an estimate."""


def place(schedule: Schedule, step: int, need: int) -> Booking | None:
    """Books a step in the preferred mode that ends by `need`, else in the least late one."""
    best: tuple[tuple[float, ...], Placement] | None = None
    quantity = float(schedule.instance.steps[step].quantity)
    for mode in schedule.instance.modes[step]:
        work = mode.work(quantity)
        if best and not best[0][0] and (mode.rank, mode.cost(quantity, work, 0)) > best[0][1:3]:
            continue
        tick = ready(schedule, step, mode)
        if best and best[0][0] and tick + work - need > best[0][0]:
            continue
        if found := fit(schedule, step, mode, tick):
            key = merit(schedule, found, need, found.end)
            if best is None or key < best[0]:
                best = key, found
    return schedule.book(best[1]) if best else None


def merit(schedule: Schedule, found: Placement, need: int, end: float) -> tuple[float, ...]:
    cost = found.mode.cost(found.quantity / (found.runs or 1), found.work, 0) + found.into.cost
    settings, rank = schedule.instance.plant.settings, found.mode.rank
    if settings.objective == Objective.MAKESPAN:
        # Charging the work twice leaves room for what is placed later.
        return end + found.work, rank, cost
    if settings.objective == Objective.COST:
        hours = max(0, end - need) * schedule.instance.plant.clock.hours
        return 0, NEVER, cost + hours * settings.lateness_cost_per_hour, rank, end
    return max(0, end - need), rank, cost, end


def place_cycle(
    schedule: Schedule,
    step: int,
    left: Decimal,
    need: int,
    kinds: list[list[Mode]],
    not_before: int,
) -> Booking | None:
    """Books the next cycle towards the quantity that is left. `kinds` groups equal machines."""
    modes = [mode for kind in kinds for mode in kind]
    tick = max(not_before, ready(schedule, step, modes[0])) if modes else 0
    first_idle = partial(nsmallest, SHORTLIST, key=partial(idle_from, schedule))
    candidates = [mode for kind in kinds for mode in first_idle(kind)]

    def finish(mode: Mode, runs: int, end: int) -> float:
        """When the campaign would end, were the crews to work on it alone at this yield."""
        assert mode.cycle is not None
        cycles = float(left) / (float(mode.cycle.output) * runs)
        time = mode.cycle.crews[0].time
        pace = schedule.instance.plant.clock.horizon / max(1, time.total) / len(mode.cycle.crews)
        return end + max(1.0, cycles) * mode.cycle.crews[0].total(runs) * pace

    def estimate(mode: Mode) -> tuple[float, ...]:
        assert mode.cycle is not None
        runs = runs_for(mode, left)
        idle = (idle_from(schedule, mode), mode.window.start_min, tick)
        end = finish(mode, runs, max(idle) + mode.cycle.shortest(runs))
        return max(0, end - need), mode.rank, mode.cost(0, 0, 1), end

    fits = []
    for shortlist in (nsmallest(SHORTLIST, candidates, key=estimate), modes):
        for mode in shortlist:
            start = max(not_before, ready(schedule, step, mode))
            if found := fit(schedule, step, mode, start, runs_for(mode, left)):
                end = finish(mode, found.runs, found.end)
                fits.append((merit(schedule, found, need, end), found))
        if fits:
            return schedule.book(min(fits, key=lambda each: each[0])[1])
    return None


def by_kind(modes: list[Mode]) -> list[list[Mode]]:
    """Groups the machines that would make the same cycle."""
    alike: dict[object, list[Mode]] = defaultdict(list)
    for mode in modes:
        assert mode.cycle is not None
        # Machines with the same manual times share one list of crews.
        cycle = mode.cycle.output, mode.cycle.run, id(mode.cycle.crews)
        alike[cycle, mode.rank, mode.cost(0, 0, 1), mode.window].append(mode)
    return list(alike.values())


def idle_from(schedule: Schedule, mode: Mode) -> int:
    """When the mode's machine has done all that is booked on it, downtime aside."""
    for use in mode.uses:
        profile = schedule.site.timelines[use.members[0]]
        if not profile.free[-1]:
            return NEVER if len(profile.times) == 1 else profile.times[-1]
        for i in range(len(profile.times) - 2, -1, -1):
            if profile.free[i] < profile.capacity[i]:
                return profile.times[i + 1]
    return 0


def place_campaign(
    schedule: Schedule,
    step: int,
    need: int,
    not_before: int = 0,
    yields: list[Decimal] | None = None,
) -> bool:
    """Books cycles until the step's quantity is made; with `yields`, of just those yields."""
    left, kinds = schedule.instance.steps[step].quantity, by_kind(schedule.instance.modes[step])
    wanted = iter(yields or ())
    while left > 0:
        usable = kinds
        if output := next(wanted, None):
            usable = [kind for kind in kinds if kind[0].cycle and kind[0].cycle.output == output]
        if not (booking := place_cycle(schedule, step, left, need, usable, not_before)):
            return False
        left -= booking.output
    return True
