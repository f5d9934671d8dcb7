"""Working out the modes of each alternative, and what the objective charges for each."""

from collections import Counter
from dataclasses import replace
from datetime import timedelta
from functools import cache, cached_property
from itertools import groupby

from scheduling.engine.errors import InputError
from scheduling.engine.instance.loads import Pick, Team, teams
from scheduling.engine.instance.modes import CrewWork, CycleWork, Draw, Efficiency, Mode, Occupancy
from scheduling.engine.instance.operations import calendars_of, operation_of
from scheduling.engine.instance.plant import UNIT, LeafResource, Plant
from scheduling.engine.network import ANY_TIME, Alternative, Window
from scheduling.engine.problem import Cycle, Load, Operation, OperationType, ResourceType, Search
from scheduling.engine.settings import Objective
from scheduling.engine.time.worktime import WorkTime

SECONDS_PER_HOUR = 3600


class Catalog:
    """Works out modes when they are first asked for. `ways` may grow meanwhile."""

    def __init__(self, plant: Plant, ways: list[Alternative]) -> None:
        self.plant, self.ways, self.leaves = plant, ways, plant.leaves
        self.operation = cache(lambda alternative: operation_of(plant, ways[alternative]))
        self.modes = cache(self._ranked_modes)
        """Of a group of alternatives, the preferred first."""
        self.hold_modes = cache(self._hold_modes)
        self.given_modes = cache(self._given_modes)
        self._teams_for = cache(lambda loads, one_of: list(teams(plant, loads, one_of=one_of)))
        self._crews = cache(self._crew_work)
        self._efficiency = cache(Efficiency)

    def _given_modes(self, alternative: int) -> list[Mode]:
        """Confirmed work holds its resources between its dates, even if it should take no time."""
        operation = self.operation(alternative)
        if operation.cycle or any(nominal_times(operation)):
            return self.modes((alternative,))
        found = (self._work_mode(alternative, team, held=True) for team in self._teams(alternative))
        return [mode for mode in found if mode]

    def _hold_modes(self, alternative: int, level: int) -> list[Mode]:
        """The teams that can take the loads of an operation that has children."""
        loads = operation_of(self.plant, self.ways[alternative], level).loads
        ranked = sorted(teams(self.plant, loads), key=lambda team: team.rank)
        always = self.plant.calendars.always
        return [m for team in ranked if (m := self._loaded(alternative, always, ANY_TIME, team))]

    def cycle_mode(self, alternative: int, team: Team, speed: int) -> Mode:
        operation, clock = self.operation(alternative), self.plant.clock
        cycle = operation.cycle
        assert cycle is not None
        pick, load = team.picks[0], team.picks[0].load
        crews = self.crews(alternative, pick, cycle.crew)
        run = clock.ticks(max(timedelta(), cycle.run_time - speed * cycle.speed_step))
        output = cycle.yield_per_run if load.yield_per_run is None else load.yield_per_run
        manual = crews[0].total(cycle.runs_per_cycle) / cycle.runs_per_cycle
        money = self._unit_money(alternative) * float(output) + (cycle.speed_cost if speed else 0)
        hourly = sum(each.resource.hourly_cost * each.quantity for each in team.picks)
        money += hourly * (run + manual) * clock.hours
        money += crews[0].resource.hourly_cost * manual * clock.hours if crews[0].resource else 0
        mode = Mode(
            alternative=alternative,
            time=crews[0].time,
            window=self.ways[alternative].window.within(team.window),
            picks=team.picks,
            uses=[Occupancy((p.resource,), round(p.quantity * UNIT)) for p in team.picks],
            cycle=CycleWork(cycle.runs_per_cycle, run, speed, output, crews),
            rank=team.rank + abs(speed),
            fixed_money=money,
        )
        return self._with_setup(mode, team.picks[:1])

    def crews(self, alternative: int, machine: Pick, pool: str | None) -> list[CrewWork]:
        """What each crew of a pool needs for a cycle on this machine, the quickest first."""
        cycle = self.operation(alternative).cycle
        assert cycle is not None
        calendars = calendars_of(self.plant, self.ways[alternative]) + machine.resource.calendars
        return self._crews(pool, calendars, *manual_times(cycle, machine.load))

    def _teams(self, alternative: int) -> list[Team]:
        operation = self.operation(alternative)
        return self._teams_for(operation.loads, operation.cycle is not None)

    def _ranked_modes(self, group: tuple[int, ...]) -> list[Mode]:
        """Gives each mode its rank: strictly, or as a premium that keeps it above better ones."""

        def order(mode: Mode) -> tuple[object, ...]:
            alternative = self.ways[mode.alternative]
            by_cost = alternative.search == Search.MINCOST
            return alternative.rank, round(unit_cost(mode), 9) if by_cost else 0, mode.rank

        modes = [m for each in group for m in self._alternative_modes(each) if not m.window.empty]
        modes.sort(key=lambda mode: (order(mode), unit_cost(mode)))
        ranks = [list(alike) for _, alike in groupby(modes, key=order)]
        settings, lead = self.plant.settings, self.ways[group[0]]
        by_money, yielding = settings.objective == Objective.COST, self._ranks_yield(modes)
        fixed = per_unit = 0.0
        for rank, alike in enumerate(ranks, lead.preference - lead.best_alike):
            for mode in alike:
                mode.counts_money = by_money or Search.MINPENALTY not in self._searches(mode)
                mode.rank = lead.best_alike + (rank if by_money or not yielding else 0)
                if yielding and not by_money:
                    own = fixed_and_unit_cost(mode)
                    mode.fixed_premium = rank * settings.rank_weight + max(0.0, fixed - own[0])
                    mode.unit_premium = max(0.0, per_unit - own[1])
            fixed = max(fixed, *(fixed_and_unit_cost(mode)[0] for mode in alike))
            per_unit = max(per_unit, *(fixed_and_unit_cost(mode)[1] for mode in alike))
        return modes

    def _ranks_yield(self, modes: list[Mode]) -> bool:
        """A rank gives way to changeovers only on lines where they depend on the sequence.

        It never does in the search mode that counts cost and not the penalty.
        """
        by_cost = any(Search.MINCOST in self._searches(mode) for mode in modes)
        return not by_cost and any(mode.setup_on in self._sequenced for mode in modes)

    @cached_property
    def _sequenced(self) -> set[LeafResource]:
        """The resources that operations need in more than one setup."""
        loads = (load for operation in self.plant.problem.operations for load in operation.loads)
        named = {(load.resource, load.setup) for load in loads if load.setup}
        pairs = {(line, setup) for name, setup in named for line in self.plant.members(name)}
        return {line for line, count in Counter(line for line, _ in pairs).items() if count > 1}

    def _searches(self, mode: Mode) -> list[Search]:
        return [self.ways[mode.alternative].search, *(pick.search for pick in mode.picks)]

    def _alternative_modes(self, alternative: int) -> list[Mode]:
        cycle, each = self.operation(alternative).cycle, self._teams(alternative)
        if cycle is None:
            return [mode for team in each if (mode := self._work_mode(alternative, team))]
        # Slower is never better here, since a finished run may wait for its unload.
        speeds = (0, 1) if cycle.speed_step else (0,)
        cycles = (self.cycle_mode(alternative, team, speed) for team in each for speed in speeds)
        return [mode for mode in cycles if mode.cycle and mode.cycle.output > 0]

    def _work_mode(self, alternative: int, team: Team, *, held: bool = False) -> Mode | None:
        record, grid = self.ways[alternative], self.plant.clock.grid
        resources = [pick.resource for pick in team.picks]
        theirs = (name for resource in resources for name in resource.calendars)
        time = self.plant.calendars.work_time(*calendars_of(self.plant, record), *theirs)
        mode = self._loaded(alternative, time, record.window, team)
        if mode is None:
            return None
        mode.unit_money += self._unit_money(alternative)
        fixed, per_unit = nominal_times(self.operation(alternative))
        percent = min((resource.efficiency[0][1] for resource in resources), default=100)
        if not held and (percent <= 0 or any(len(each.efficiency) > 1 for each in resources)):
            mode.efficiencies, percent = [self._efficiency(each) for each in resources], 100
        if not held:
            mode.fixed_ticks = fixed / grid * 100 / percent
            mode.unit_ticks = per_unit / grid * 100 / percent
        if not (fixed or per_unit or held):
            return replace(mode, uses=[])
        return self._with_setup(mode, team.picks)

    def _with_setup(self, mode: Mode, picks: tuple[Pick, ...]) -> Mode:
        needing = [pick for pick in picks if pick.load.setup and pick.resource.matrix]
        if len(needing) > 1:
            raise InputError(
                f"Operation {self.operation(mode.alternative).name!r} needs a setup on both "
                f"{needing[0].resource.name!r} and {needing[1].resource.name!r}: "
                "only one is allowed"
            )
        for line, load, *_ in needing:
            assert line.changeovers is not None
            mode.setup_on, mode.setup = line, load.setup
            mode.setup_number = line.changeovers.numbers[load.setup]
        return mode

    def _loaded(self, alternative: int, time: WorkTime, window: Window, team: Team) -> Mode | None:
        window, picks = window.within(team.window), team.picks
        mode = Mode(alternative=alternative, time=time, window=window, picks=picks, rank=team.rank)
        units: Counter[tuple[LeafResource, ...]] = Counter()
        draws: dict[LeafResource, Draw] = {}
        for pick in team.picks:
            if (resource := pick.resource).periods is None:
                units[pick.members] += round(pick.quantity * UNIT)
                continue
            draw = draws.setdefault(resource, Draw(resource, 0, 0, self._efficiency(resource)))
            draw.fixed, draw.per_unit = draw.fixed + pick.load.fixed, draw.per_unit + pick.quantity
            in_seconds = resource.record.type != ResourceType.BUCKETS
            rate = resource.hourly_cost / (SECONDS_PER_HOUR if in_seconds else 1)
            mode.fixed_money += rate * pick.load.fixed
            mode.unit_money += rate * pick.quantity
        for members, amount in units.items():
            if amount > members[0].peak:
                return None
            mode.uses.append(Occupancy(members, amount))
            mode.tick_money += members[0].hourly_cost * amount / UNIT * self.plant.clock.hours
        mode.draws += draws.values()
        return mode

    def _unit_money(self, alternative: int) -> float:
        above = (self.plant.operations[name].cost for name in self.ways[alternative].path[:-1])
        return self.operation(alternative).cost + sum(above)

    def _crew_work(
        self,
        pool: str | None,
        calendars: tuple[str | None, ...],
        setup: timedelta,
        load: timedelta,
        unload: timedelta,
    ) -> list[CrewWork]:
        clock, found = self.plant.clock, []
        for crew in self.plant.members(pool) if pool else (None,):
            time = self.plant.calendars.work_time(*calendars, *(crew.calendars if crew else ()))
            shared = clock.grid * (crew.record.headcount if crew else 1)
            found.append(
                CrewWork(crew, time, clock.ticks(setup), -(-load // shared), -(-unload // shared))
            )
        return sorted(found, key=lambda work: work.load + work.unload)


def fixed_and_unit_cost(mode: Mode) -> tuple[float, float]:
    """A mode's money as a straight line in the quantity, rounding aside."""
    return (
        mode.counts_money * (mode.fixed_money + mode.tick_money * mode.fixed_ticks),
        mode.counts_money * (mode.unit_money + mode.tick_money * mode.unit_ticks),
    )


def unit_cost(mode: Mode) -> float:
    return sum(fixed_and_unit_cost(mode))


def nominal_times(operation: Operation) -> tuple[timedelta, timedelta]:
    """For a lot, and for each unit."""
    timed = operation.type == OperationType.TIME_PER
    return operation.duration, operation.duration_per if timed else timedelta()


def manual_times(cycle: Cycle, load: Load) -> tuple[timedelta, timedelta, timedelta]:
    return (
        cycle.setup_time if load.setup_time is None else load.setup_time,
        cycle.load_time if load.load_time is None else load.load_time,
        cycle.unload_time if load.unload_time is None else load.unload_time,
    )
