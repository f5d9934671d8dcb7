"""Modes: each is one way, on one team of resources, with its duration and its price."""

from collections import Counter
from dataclasses import dataclass, replace
from datetime import timedelta
from decimal import Decimal
from fractions import Fraction
from functools import cache, cached_property
from itertools import groupby
from math import ceil
from typing import NamedTuple

from scheduling.engine.errors import InputError
from scheduling.engine.instance.loads import Pick, Team, teams
from scheduling.engine.instance.operations import calendars_of, microseconds, operation_of
from scheduling.engine.instance.plant import UNIT, LeafResource, Plant
from scheduling.engine.instance.setups import Matrix
from scheduling.engine.network import ANY_TIME, Alternative, Window
from scheduling.engine.problem import Cycle, Load, Operation, OperationType, ResourceType, Search
from scheduling.engine.settings import Objective
from scheduling.engine.time.calendars import WorkTime, value_at
from scheduling.engine.time.clock import HOUR, NEVER


class CrewWork(NamedTuple):
    """What one crew needs for the manual phases on one machine, in ticks of its working time."""

    resource: LeafResource | None
    time: WorkTime
    setup: int
    load: int
    unload: int

    def turn(self, number: int, runs: int) -> int:
        """A cycle's turns are its setup, its first load, each unload with the next load, and the
        last unload."""
        if number < 2:
            return self.load if number else self.setup
        return self.unload + (self.load if number <= runs else 0)

    def total(self, runs: int) -> int:
        return self.setup + runs * (self.load + self.unload)


class CycleWork(NamedTuple):
    most_runs: int
    run: int
    speed: int
    output: Decimal
    """Of one run."""
    crews: tuple[CrewWork, ...]

    def shortest(self, runs: int) -> int:
        return runs * self.run + min(self.crews[0].total(runs), self.crews[-1].total(runs))


@dataclass(eq=False, slots=True, kw_only=True)
class Mode:
    alternative: int
    time: WorkTime
    work: int = 0
    window: Window = ANY_TIME
    picks: tuple[Pick, ...] = ()
    uses: tuple[tuple[LeafResource, int], ...] = ()
    draws: tuple[tuple[LeafResource, float], ...] = ()
    """Amounts taken from the period of the start, before efficiency."""
    setup_on: LeafResource | None = None
    setup: str = ""
    nominal: Fraction | None = None
    """Ticks at 100%, where an efficiency calendar makes the duration depend on the start."""
    cycle: CycleWork | None = None
    rank: int = 0
    cost: float = 0.0
    """In money; for a cycle, that of one run."""
    price: float = 0.0
    """What the search charges: the cost that the search modes count, and the rank."""

    def takes(self, resource: str | None) -> bool:
        return any(pick.resource.name == resource for pick in self.picks)

    def work_at(self, start: int) -> int:
        if self.nominal is None:
            return self.work
        return at_efficiency(self.nominal, [pick.resource for pick in self.picks], start)

    @property
    def machine(self) -> LeafResource | None:
        """The resource on whose row the work is shown."""
        resources = [pick.resource for pick in self.picks]
        machines = (resource for resource in resources if not resource.crew)
        return self.setup_on or next(machines, None)


def at_efficiency(nominal: Fraction, resources: list[LeafResource], start: int) -> int:
    percent = min((value_at(resource.efficiency, start) for resource in resources), default=100)
    if percent <= 0:
        return NEVER
    return ceil(nominal if percent == 100 else nominal * 100 / Fraction(str(percent)))


class Catalog:
    """Works out modes when they are first asked for. `ways` may grow meanwhile."""

    def __init__(self, plant: Plant, ways: list[Alternative]) -> None:
        self.plant = plant
        self.ways = ways
        self.operation = cache(lambda alternative: operation_of(plant, ways[alternative]))
        self._teams = cache(self._alternative_teams)
        self._modes = cache(self._priced_modes)
        self._crews = cache(self._crew_work)
        self._dearest = cache(self._dearest_changeover)

    def modes(self, ways: tuple[int, ...], quantity: Decimal) -> list[Mode]:
        """Cheapest first. A cycle's modes do not depend on the quantity."""
        return self._modes(ways, None if self.operation(ways[0]).cycle else quantity)

    def given_modes(self, alternative: int, quantity: Decimal) -> list[Mode]:
        """Confirmed work holds its resources between its dates, even if it should take no time."""
        operation = self.operation(alternative)
        if operation.cycle or nominal_microseconds(operation, quantity):
            return self.modes((alternative,), quantity)
        found = (
            self._work_mode(alternative, team, quantity, Fraction(1))
            for team in self._teams(alternative)
        )
        return [replace(mode, work=0, nominal=None) for mode in found if mode]

    def hold_modes(self, alternative: int, level: int, quantity: Decimal) -> list[Mode]:
        """The teams that can take the loads of an operation that has children."""
        loads = operation_of(self.plant, self.ways[alternative], level).loads
        ranked = sorted(teams(self.plant, loads), key=lambda team: team.rank)
        always = self.plant.calendars.always
        found = (
            self._loaded(Mode(alternative=alternative, time=always), team, quantity)
            for team in ranked
        )
        return [mode for mode in found if mode]

    def cycle_mode(self, alternative: int, team: Team, speed: int) -> Mode:
        operation, clock = self.operation(alternative), self.plant.clock
        cycle = operation.cycle
        assert cycle is not None
        pick, load = team.picks[0], team.picks[0].load
        crews = self.crews(alternative, pick, cycle.crew)
        run = clock.ticks(max(timedelta(), cycle.run_time - speed * cycle.speed_step))
        output = cycle.yield_per_run if load.yield_per_run is None else load.yield_per_run
        manual = crews[0].total(cycle.runs_per_cycle) / cycle.runs_per_cycle
        cost = self._operation_cost(alternative, output) + (cycle.speed_cost if speed else 0.0)
        hourly = sum(each.resource.record.cost * each.quantity for each in team.picks)
        cost += hourly * (run + manual) * clock.hours
        cost += crews[0].resource.record.cost * manual * clock.hours if crews[0].resource else 0.0
        has_setup = pick.resource.matrix is not None and bool(load.setup)
        return Mode(
            alternative=alternative,
            time=crews[0].time,
            window=self.ways[alternative].window.within(team.window),
            picks=team.picks,
            uses=tuple((p.resource, round(p.quantity * UNIT)) for p in team.picks),
            setup_on=pick.resource if has_setup else None,
            setup=load.setup if has_setup else "",
            cycle=CycleWork(cycle.runs_per_cycle, run, speed, output, crews),
            rank=team.rank + abs(speed),
            cost=cost,
        )

    def crews(self, alternative: int, machine: Pick, pool: str | None) -> tuple[CrewWork, ...]:
        """What each crew of a pool needs for a cycle on this machine, the quickest first."""
        cycle = self.operation(alternative).cycle
        assert cycle is not None
        calendars = calendars_of(self.plant, self.ways[alternative]) + machine.resource.calendars
        return self._crews(pool, calendars, *manual_times(cycle, machine.load))

    def _alternative_teams(self, alternative: int) -> list[Team]:
        operation = self.operation(alternative)
        return list(teams(self.plant, operation.loads, one_of=operation.cycle is not None))

    def _priced_modes(self, ways: tuple[int, ...], quantity: Decimal | None) -> list[Mode]:
        modes = [
            mode for alternative in ways for mode in self._alternative_modes(alternative, quantity)
        ]
        modes = [mode for mode in modes if not mode.window.empty]
        if self.plant.settings.objective == Objective.COST:
            for mode in modes:
                mode.price = mode.cost + TIE_BREAK * (
                    mode.rank + sum(self.ways[mode.alternative].rank)
                )
        elif modes:
            self._price_by_rank(modes)
        return sorted(modes, key=lambda mode: mode.price)

    def _price_by_rank(self, modes: list[Mode]) -> None:
        """Prices each rank above every mode of the ranks before it, so that rank beats cost."""

        def incumbent(mode: Mode) -> tuple[object, ...]:
            alternative = self.ways[mode.alternative]
            return (
                alternative.rank,
                mode.cost if alternative.search == Search.MINCOST else 0,
                mode.rank,
            )

        floor, step = 0.0, self._rank_step(modes)
        for _, group in groupby(sorted(modes, key=incumbent), key=incumbent):
            counted = [(mode, self._counted_cost(mode)) for mode in group]
            lift = max(0.0, floor - min(cost for _, cost in counted))
            for mode, cost in counted:
                mode.price = cost + lift
            floor = max(mode.price for mode, _ in counted) + step

    def _rank_step(self, modes: list[Mode]) -> float:
        """A rank gives way to changeovers only on lines where they depend on the sequence.

        It never does in the search mode that counts cost and not the penalty.
        """
        lines = {mode.setup_on for mode in modes if mode.setup_on}
        by_cost = any(Search.MINCOST in self._searches(mode) for mode in modes)
        if not lines or (not by_cost and not lines.isdisjoint(self._sequenced)):
            return self.plant.settings.rank_weight
        dearest = max(self._dearest(line.matrix) for line in lines if line.matrix)
        return self.plant.settings.rank_weight + 2 * dearest

    @cached_property
    def _sequenced(self) -> set[LeafResource]:
        """The resources that operations need in more than one setup."""
        loads = (load for operation in self.plant.problem.operations for load in operation.loads)
        named = {(load.resource, load.setup) for load in loads if load.setup}
        pairs = {(line, setup) for name, setup in named for line in self.plant.members(name)}
        return {line for line, count in Counter(line for line, _ in pairs).items() if count > 1}

    def _searches(self, mode: Mode) -> list[Search]:
        return [self.ways[mode.alternative].search, *(pick.search for pick in mode.picks)]

    def _counted_cost(self, mode: Mode) -> float:
        return 0.0 if Search.MINPENALTY in self._searches(mode) else mode.cost

    def _dearest_changeover(self, matrix: Matrix) -> float:
        weight = self.plant.settings.changeover_weight
        return max((rule.cost + rule.duration / HOUR * weight for rule in matrix.rules), default=0)

    def _alternative_modes(self, alternative: int, quantity: Decimal | None) -> list[Mode]:
        operation = self.operation(alternative)
        if quantity is None:
            # Slower is never better here, since a finished run may wait for its unload.
            speeds = (0, 1) if operation.cycle and operation.cycle.speed_step else (0,)
            cycles = (
                self.cycle_mode(alternative, team, s)
                for team in self._teams(alternative)
                for s in speeds
            )
            return [mode for mode in cycles if mode.cycle and mode.cycle.output > 0]
        nominal = nominal_microseconds(operation, quantity) / microseconds(self.plant.clock.grid)
        found = (
            self._work_mode(alternative, team, quantity, nominal)
            for team in self._teams(alternative)
        )
        return [mode for mode in found if mode]

    def _work_mode(
        self, alternative: int, team: Team, quantity: Decimal, nominal: Fraction
    ) -> Mode | None:
        calendars = calendars_of(self.plant, self.ways[alternative])
        theirs = (name for pick in team.picks for name in pick.resource.calendars)
        time = self.plant.calendars.work_time(*calendars, *theirs)
        mode = self._loaded(
            Mode(alternative=alternative, time=time, window=self.ways[alternative].window),
            team,
            quantity,
        )
        if mode is None:
            return None
        resources = [pick.resource for pick in team.picks]
        mode.work = at_efficiency(nominal, resources, 0)
        if nominal and any(len(resource.efficiency) > 1 for resource in resources):
            mode.nominal, mode.work = nominal, ceil(nominal) if mode.work == NEVER else mode.work
        mode.cost = self._operation_cost(alternative, quantity) + self.resource_cost(
            mode, mode.work
        )
        if not nominal:
            return replace(mode, uses=())
        needing = [pick for pick in team.picks if pick.load.setup and pick.resource.matrix]
        if len(needing) > 1:
            raise InputError(
                f"Operation {self.operation(alternative).name!r} needs a setup on both "
                f"{needing[0].resource.name!r} and {needing[1].resource.name!r}: only one is allowed"
            )
        if needing:
            mode.setup_on, mode.setup = needing[0].resource, needing[0].load.setup
        return mode

    def _loaded(self, mode: Mode, team: Team, quantity: Decimal) -> Mode | None:
        uses: dict[LeafResource, int] = {}
        draws: dict[LeafResource, float] = {}
        for resource, load, amount, _ in team.picks:
            if resource.periods is None:
                uses[resource] = uses.get(resource, 0) + round(amount * UNIT)
            else:
                draws[resource] = draws.get(resource, 0) + load.fixed + amount * float(quantity)
        if any(units > resource.peak for resource, units in uses.items()):
            return None
        mode.picks, mode.uses, mode.draws = team.picks, tuple(uses.items()), tuple(draws.items())
        mode.rank, mode.window = team.rank, mode.window.within(team.window)
        return mode

    def resource_cost(self, mode: Mode, work: int) -> float:
        hours = work * self.plant.clock.hours
        cost = sum(resource.record.cost * units / UNIT * hours for resource, units in mode.uses)
        for resource, amount in mode.draws:
            in_seconds = resource.record.type != ResourceType.BUCKETS
            cost += resource.record.cost * (amount / 3600 if in_seconds else amount)
        return cost

    def _operation_cost(self, alternative: int, quantity: Decimal) -> float:
        above = (self.plant.operations[name].cost for name in self.ways[alternative].path[:-1])
        return (self.operation(alternative).cost + sum(above)) * float(quantity)

    def _crew_work(
        self,
        pool: str | None,
        calendars: tuple[str | None, ...],
        setup: timedelta,
        load: timedelta,
        unload: timedelta,
    ) -> tuple[CrewWork, ...]:
        clock, found = self.plant.clock, []
        for crew in self.plant.members(pool) if pool else (None,):
            time = self.plant.calendars.work_time(*calendars, *(crew.calendars if crew else ()))
            shared = clock.grid * (crew.record.headcount if crew else 1)
            found.append(
                CrewWork(crew, time, clock.ticks(setup), -(-load // shared), -(-unload // shared))
            )
        return tuple(sorted(found, key=lambda work: work.load + work.unload))


TIE_BREAK = 1e-4


def nominal_microseconds(operation: Operation, quantity: Decimal) -> Fraction:
    fixed = Fraction(microseconds(operation.duration))
    if operation.type != OperationType.TIME_PER:
        return fixed
    return fixed + microseconds(operation.duration_per) * Fraction(quantity)


def manual_times(cycle: Cycle, load: Load) -> tuple[timedelta, timedelta, timedelta]:
    return (
        cycle.setup_time if load.setup_time is None else load.setup_time,
        cycle.load_time if load.load_time is None else load.load_time,
        cycle.unload_time if load.unload_time is None else load.unload_time,
    )
