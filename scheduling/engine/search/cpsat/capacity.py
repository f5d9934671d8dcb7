"""No resource takes more than it has free, beside its downtime and the work that stays."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable
from math import gcd

from ortools.sat.python.cp_model import IntervalVar

from scheduling.engine.instance.plant import UNLIMITED, LeafResource
from scheduling.engine.network import NEVER
from scheduling.engine.schedule.timeline import WHOLE, Timeline
from scheduling.engine.search.cpsat.variables import (
    LoadInterval,
    Members,
    Stretch,
    Variables,
    members,
)

Demand = tuple[IntervalVar, int]


def capacity_holds(variables: Variables) -> None:
    """Each pool is one cumulative resource, which bears the loads on its members too."""
    by_first: dict[LeafResource, list[Members]] = defaultdict(list)
    for pool in variables.loads:
        by_first[pool[0]].append(pool)
    for pool in with_unions(list(variables.loads)):
        variables.poll()
        inside = (each for one in pool for each in by_first[one] if set(each) <= set(pool))
        loads = [load for each in inside for load in variables.loads[each]]
        shared = [load for load in loads if load.units != WHOLE]
        if shared:
            pool_has_room(variables, pool, shared)
        if len(pool) == 1 and len(shared) < len(loads):
            changeovers_have_the_whole_line(variables, pool[0], loads)


def with_unions(pools: list[Members]) -> list[Members]:
    """Pools that share a member also count together."""
    unions: list[set[LeafResource]] = []
    for pool in (set(each) for each in pools if len(each) > 1):
        joined = pool.union(*(each for each in unions if each & pool))
        unions = [*(each for each in unions if not each & pool), joined]
    return list(dict.fromkeys([*pools, *map(members, unions)]))


def pool_has_room(variables: Variables, pool: Members, loads: list[LoadInterval]) -> None:
    size = min(sum(load.units for load in loads), max(resource.peak for resource in pool))
    blocked = obstacles(variables, pool, loads, lambda t, i: size - min(size, max(0, t.free[i])))
    demands = [*((load.interval, load.units) for load in loads), *blocked]
    if all(2 * units > size for _, units in demands):
        # No member takes two of these at once, however much room that leaves in the pool.
        size, demands = 1, [(interval, 1) for interval, _ in demands]
    if blocked or not all(load.queued for load in loads):
        limit(variables, demands, size * len(pool))


def limit(variables: Variables, demands: list[Demand], capacity: int) -> None:
    intervals, units = zip(*demands, strict=True)
    if sum(units) <= capacity:
        return
    if capacity == 1:
        variables.model.add_no_overlap(intervals)
    else:
        common = gcd(*units) or 1
        variables.model.add_cumulative(intervals, [u // common for u in units], capacity // common)


def obstacles(
    variables: Variables,
    pool: Members,
    loads: list[LoadInterval],
    taken: Callable[[Timeline, int], int],
) -> list[Demand]:
    """What is `taken` of each stretch of the members' profiles, as far as the loads can reach."""
    axis, found = variables.axis, []
    low = min(load.stretch.start.low for load in loads)
    high = max(load.stretch.end.high for load in loads)
    for timeline in map(variables.rest.timeline, pool):
        times = timeline.times
        first = max(0, bisect_right(times, axis.end_tick(low)) - 1)
        for i in range(first, bisect_right(times, axis.end_tick(high))):
            start = max(low, axis.position(times[i]))
            end = min(high, axis.position(times[i + 1] if i + 1 < len(times) else NEVER))
            if start < end and (units := taken(timeline, i)):
                interval = variables.model.new_fixed_size_interval_var(start, end - start, "")
                found.append((interval, units))
    return found


def changeovers_have_the_whole_line(
    variables: Variables, line: LeafResource, loads: list[LoadInterval]
) -> None:
    """On a line that could otherwise do several things at once."""
    size = len(loads) + 1
    demands = [(load.interval, size if load.units == WHOLE else 1) for load in loads]
    demands += obstacles(variables, (line,), loads, lambda t, i: int(not t.has_room(i, WHOLE)))
    limit(variables, demands, size)


def floating_work_keeps_its_order(variables: Variables) -> None:
    """Each load waits for those that last had its units: a partial order schedule, by chaining."""
    for resource, queue in variables.queues.items():
        variables.poll()
        unused = resource.peak
        holders: list[tuple[Stretch, int]] = []
        for stretch, units in sorted(queue, key=lambda each: each[0].start.hint):
            wanted = units
            holders.sort(key=lambda each: each[0].end.hint)
            for i in reversed(range(len(holders))):
                before, has = holders[i]
                if wanted and before.end.hint <= stretch.start.hint and unused < wanted:
                    variables.in_order(before.end, stretch.start)
                    holders[i : i + 1] = [(before, has - wanted)] if has > wanted else []
                    wanted -= min(has, wanted)
            unused -= min(unused, wanted)
            if resource.peak < UNLIMITED:
                holders.append((stretch, units))
