"""Which resources the model counts as one pool, whose members are named after solving.

Ordinary work comes with its pools, but the model chooses the member where they are not
interchangeable. A cycle has a mode for each machine, and the model pools the equal ones.
"""

from bisect import bisect_right
from collections import Counter, defaultdict
from itertools import pairwise, product
from math import prod

from scheduling.engine.instance.modes import Mode
from scheduling.engine.instance.plant import UNIT, LeafResource
from scheduling.engine.schedule.bookings import Booking
from scheduling.engine.schedule.schedule import Schedule
from scheduling.engine.search.cpsat.scope import Scope

MOST_NAMINGS = 8
"""Of the members for one mode. With more, the model makes do with counting them."""

Pools = dict[LeafResource, tuple[LeafResource, ...]]


def contested(rest: Schedule, scope: Scope) -> set[int]:
    """The resources, by number, that are wanted in two pools, or by themselves later on."""
    modes = {m for each in scope.free.values() for m in each} | {b.mode for b in scope.floating}
    pools = {frozenset(use.resources) for mode in modes for use in mode.uses}
    counts = Counter(resource for pool in pools for resource in pool)
    return {
        resource.number
        for resource in set().union(*(pool for pool in pools if len(pool) > 1))
        if counts[resource] > 1 or not stays_free(rest, resource, scope)
    }


def namings(mode: Mode, wanted: set[int], kept: Booking | None) -> list[tuple[int | None, ...]]:
    """For each of a mode's uses a member, or `None` for any. A `kept` booking has its own."""
    choices: list[list[int | None]] = []
    for i, use in enumerate(mode.uses):
        if len(use.members) == 1 or wanted.isdisjoint(use.members):
            choices.append([None])
        else:
            choices.append([kept.taken[i]] if kept else [*use.members])
    if prod(map(len, choices)) > MOST_NAMINGS:
        return [(None,) * len(choices)]
    return list(product(*choices))


def equal_machines(rest: Schedule, scope: Scope) -> Pools:
    """The pool of each machine that has equals. `rest` is the schedule less all that moves."""
    offers: dict[LeafResource, set[object]] = defaultdict(set)
    named = {
        resource for booking in scope.floating if booking.start for resource, _ in booking.uses
    }
    for booking, modes in scope.free.items():
        for mode in () if booking.step in rest.instance.underway else modes:
            if mode.cycle and not mode.setup_on and mode.uses[0].units == UNIT:
                offers[machine_of(mode)].add((booking, terms_of(mode)))
            else:
                named.update(each for use in mode.uses for each in use.resources)
    alike = defaultdict(list)
    for machine in sorted(offers.keys() - named, key=lambda each: each.number):
        if machine.single and stays_free(rest, machine, scope):
            alike[frozenset(offers[machine])].append(machine)
    return {machine: tuple(pool) for pool in alike.values() if len(pool) > 1 for machine in pool}


def machine_of(mode: Mode) -> LeafResource:
    return mode.uses[0].resources[0]


def terms_of(mode: Mode) -> tuple[object, ...]:
    """All that tells apart the modes which one cycle may take, the machine aside."""
    assert mode.cycle is not None
    return mode.cycle.run, mode.rank, mode.window, mode.cost(1, 0, 1), mode.alternative


def stays_free(rest: Schedule, resource: LeafResource, scope: Scope) -> bool:
    """Whether nothing that stays begins on it later, so that any free member will do."""
    timeline = rest.timeline(resource)
    now = timeline.free[bisect_right(timeline.times, scope.first) - 1]
    stretches = zip(timeline.times, timeline.free, strict=True)
    later = (free for tick, free in stretches if scope.first < tick < scope.last)
    return all(before <= after for before, after in pairwise([now, *later]))


def one_for_each_pool(pools: Pools, own: Mode, modes: list[Mode]) -> list[Mode]:
    """Of a cycle's modes, with its own among them."""
    kinds: dict[object, Mode] = {}
    for mode in (own, *modes):
        pool = pools.get(machine_of(mode))
        kinds.setdefault((pool, terms_of(mode)) if pool else mode, mode)
    return list(kinds.values())
