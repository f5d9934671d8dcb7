"""The combinations of resources that can take an operation's loads."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, islice, pairwise, product
from math import ceil, prod
from random import Random
from typing import NamedTuple

from scheduling.engine.instance.plant import LeafResource, Plant
from scheduling.engine.network import Window
from scheduling.engine.problem import Dated, Load, Search
from scheduling.engine.time.clock import NEVER, Clock

MOST_COMBINATIONS = 600
"""Beyond this many, an operation is planned on a sample of its pools' combinations."""


class Pick(NamedTuple):
    resource: LeafResource
    load: Load
    quantity: float
    search: Search
    equals: tuple[LeafResource, ...] = ()
    """Others that would do just as well. The decoder takes whichever is free."""

    @property
    def members(self) -> tuple[LeafResource, ...]:
        return self.resource, *self.equals


class Team(NamedTuple):
    """Resources that together take all of an operation's loads, for starts within the window."""

    picks: tuple[Pick, ...]
    rank: int
    window: Window


def in_force(record: Dated, tick: int, clock: Clock) -> bool:
    start, end = record.effective_start, record.effective_end
    return (start is None or clock.up(start) <= tick) and (end is None or tick < clock.up(end))


def epochs(records: Iterable[Dated], clock: Clock, *more: int) -> list[tuple[int, int]]:
    """The first and last tick of each stretch in which the same records are in force."""
    dates = (date for each in records for date in (each.effective_start, each.effective_end))
    ticks = {*more, *(clock.up(date) for date in dates if date)}
    cuts = [0, *sorted(tick for tick in ticks if 0 < tick < clock.horizon), NEVER + 1]
    return [(first, following - 1) for first, following in pairwise(cuts)]


def teams(plant: Plant, loads: Sequence[Load], *, one_of: bool = False) -> Iterator[Team]:
    """With `one_of` all loads are alternatives, as a cycle's machines are."""
    skilled = (s for load in loads if load.skill for s in plant.members(load.resource))
    skills = [skill for resource in skilled for skill in resource.record.skills]
    for first, last in epochs([*loads, *skills], plant.clock):
        groups: dict[object, list[Load]] = {}
        for position, load in enumerate(loads):
            if in_force(load, first, plant.clock):
                groups.setdefault("" if one_of else load.name or position, []).append(load)
        if one_of and not groups:
            continue
        usable = (
            group for group in groups.values() if group[0].name or one_of or group[0].priority
        )
        options = [ranked_options(plant, group, first) for group in usable]
        if not one_of:
            options = pooled(options)
        for chosen in sample(options, None if one_of else MOST_COMBINATIONS):
            picks = tuple(pick for _, each in chosen for pick in each)
            yield Team(picks, sum(rank for rank, _ in chosen), Window(first, last))


Option = tuple[int, tuple[Pick, ...]]


def pooled(options: list[list[Option]]) -> list[list[Option]]:
    """Makes one option of those that differ only in which of several equal resources they take."""
    wanted = Counter(
        resource
        for need in options
        for resource in {pick.resource for _, picks in need for pick in picks}
    )
    result = []
    for need in options:
        alike: dict[object, list[Option]] = defaultdict(list)
        for position, (rank, picks) in enumerate(need):
            # A resource that two loads may take has to be named, or both might take it.
            free = len(picks) == 1 and wanted[picks[0].resource] == 1
            alike[(free and likeness(rank, picks[0])) or position].append((rank, picks))
        result.append([merged(each) for each in alike.values()])
    return result


def likeness(rank: int, pick: Pick) -> tuple[object, ...] | None:
    """Equal for picks that give work the same length and cost; `None` for one that stands alone."""
    resource = pick.resource
    if resource.periods or len(resource.efficiency) > 1 or (resource.matrix and pick.load.setup):
        return None
    terms = resource.efficiency[0], resource.hourly_cost, resource.record.max_early
    return rank, pick.quantity, resource.time, resource.crew, resource.peak, resource.single, terms


def merged(alike: list[Option]) -> Option:
    rank, picks = alike[0]
    if len(alike) == 1:
        return rank, picks
    _, *equals = dict.fromkeys(each[0].resource for _, each in alike)
    return rank, (picks[0]._replace(equals=tuple(equals)),)


def sample(options: list[list[Option]], most: int | None) -> Iterable[tuple[Option, ...]]:
    if most is None or prod(map(len, options)) <= most:
        return product(*options)
    best_first = [sorted(each, key=lambda option: option[0]) for each in options]
    chance = Random(0)
    drawn = [tuple(map(chance.choice, options)) for _ in range(most - 1)]
    return [tuple(each[0] for each in best_first), *drawn]


def ranked_options(plant: Plant, group: list[Load], tick: int) -> list[Option]:
    """The ways to take one of these alternative loads, with ranks from 0."""
    searches = (load.search for load in group if load.search != Search.PRIORITY)
    search = next(searches, Search.PRIORITY)
    found: list[tuple[tuple[float, ...], tuple[Pick, ...]]] = []
    for load in group:
        if not load.priority:
            continue
        able = qualified(plant, load, tick)
        is_pool = plant.members(load.resource)[0].name != load.resource
        apart = is_pool and plant.settings.individual_pool_resources
        count = max(1, ceil(load.quantity)) if apart else 1
        for resources in islice(
            combinations(able, count), MOST_COMBINATIONS if count > 1 else None
        ):
            picks = tuple(Pick(s, load, 1.0 if apart else load.quantity, search) for s in resources)
            if search == Search.PRIORITY:
                found.append(((load.priority, sum(able[s] for s in resources)), picks))
            else:
                found.append(((hourly_cost(picks) if search == Search.MINCOST else 0,), picks))
    ranks = {key: rank for rank, key in enumerate(sorted({key for key, _ in found}))}
    return [(ranks[key], picks) for key, picks in found]


def hourly_cost(picks: tuple[Pick, ...]) -> float:
    """For an hour of nominal work, which a slower resource takes longer over."""
    return sum(
        p.resource.record.cost * p.quantity / (p.resource.efficiency[0][1] or 1) for p in picks
    )


def qualified(plant: Plant, load: Load, tick: int) -> dict[LeafResource, int]:
    """The resources that may take a load, each with its skill's priority."""
    if not load.skill:
        return dict.fromkeys(plant.members(load.resource), 0)
    return {
        resource: skill.priority
        for resource in plant.members(load.resource)
        for skill in resource.record.skills
        if skill.name == load.skill and skill.priority and in_force(skill, tick, plant.clock)
    }
