"""A network's steps with their modes and links, as the searches need them."""

from collections.abc import Iterator
from copy import copy
from decimal import Decimal
from functools import cache
from typing import NamedTuple

from scheduling.engine.errors import InputError
from scheduling.engine.instance.catalog import Catalog
from scheduling.engine.instance.loads import Pick, Team, teams
from scheduling.engine.instance.materials import consumes
from scheduling.engine.instance.modes import CrewWork, Mode
from scheduling.engine.instance.operations import calendars_of
from scheduling.engine.instance.plant import Plant, lineage
from scheduling.engine.network import STOCK, Alternative, Hold, Link, Network, Node, Step, StepKind
from scheduling.engine.problem import Load, Phase, Running, Search


class Underway(NamedTuple):
    """What is settled of a running cycle."""

    mode: Mode
    runs: int
    crew: CrewWork | None
    turn_end: int
    """These two are of the turn that is going on now, if one is."""
    next_turn: int
    ready: int
    """When the next turn may start."""


class Instance:
    """Supply adds to it step by step; after that it is only read."""

    def __init__(self, plant: Plant) -> None:
        self.plant = plant
        self.ways: list[Alternative] = []
        self.catalog = Catalog(plant, self.ways)
        self.nodes: list[Node] = []
        self.holds: list[Hold] = []
        self.steps: list[Step] = []
        self.modes: list[list[Mode]] = []
        self.links_in: list[list[Link]] = []
        self.links_out: list[list[Link]] = []
        self.underway: dict[int, Underway] = {}
        self.unit_terms = cache(self._unit_terms)
        self._instant = Mode(alternative=-1, time=plant.calendars.always)

    @classmethod
    def of(cls, plant: Plant, network: Network) -> "Instance":
        instance = cls(plant)
        instance.ways.extend(network.ways)
        instance.nodes.extend(network.nodes)
        instance.holds.extend(network.holds)
        for step in network.steps:
            instance.add_step(step)
        for link in network.links:
            instance.add_link(link)
        return instance

    def sibling(self) -> "Instance":
        """An empty instance for other lots, with the same alternatives and modes."""
        other = copy(self)
        other.nodes, other.holds, other.steps, other.modes = [], [], [], []
        other.links_in, other.links_out, other.underway = [], [], {}
        return other

    def add_step(self, step: Step) -> int:
        if step.running is not None:
            underway = self._underway(step.ways[0], self.plant.problem.running[step.running])
            self.underway[len(self.steps)] = underway
            modes = [underway.mode]
        elif step.kind == StepKind.SHIPMENT:
            modes = [self._instant]
        elif step.kind == StepKind.CONFIRMED:
            modes = [*self.catalog.given_modes(step.ways[0])]
            modes.append(self._unloaded(step.ways[0]))
        else:
            modes = self.catalog.modes(step.ways)
            if step.resource:
                modes = [m.only({step.resource}) for m in modes if m.takes(step.resource)] or modes
        self.steps.append(step)
        self.modes.append(modes)
        self.links_in.append([])
        self.links_out.append([])
        return len(self.steps) - 1

    def drop_step(self) -> None:
        for each in (self.steps, self.modes, self.links_in, self.links_out):
            each.pop()
        self.underway.pop(len(self.steps), None)

    def add_link(self, link: Link) -> None:
        self.links_in[link.after.step].append(link)
        if link.before.step != STOCK:
            self.links_out[link.before.step].append(link)

    def drop_link(self, link: Link) -> None:
        self.links_in[link.after.step].pop()
        if link.before.step != STOCK:
            self.links_out[link.before.step].pop()

    def predecessors(self, step: int) -> Iterator[int]:
        return (link.before.step for link in self.links_in[step] if link.before.step != STOCK)

    def hold_modes(self, hold: Hold) -> list[Mode]:
        return self.catalog.hold_modes(self.nodes[hold.node].alternative, hold.level)

    def _unit_terms(self, position: int, materials: tuple[int, ...]) -> tuple[float, float]:
        """For a unit of a node: the rank and the cost that its step's modes do not have."""
        alternative = self.ways[position]
        rank = sum(self.material_rank(position, index) for index in materials)
        if not self.catalog.operation(position).suboperations:
            return rank, 0.0
        cost = sum(self.plant.operations[name].cost for name in alternative.path)
        return rank + alternative.preference, cost

    def material_rank(self, position: int, index: int) -> int:
        """How many better ranks there are among the alternates of a consumed material."""
        materials = self.ways[position].materials
        level, flow, _ = materials[index]
        if not flow.name or not consumes(flow):
            return 0
        group = [m.flow for m in materials if (m.level, m.flow.name) == (level, flow.name)]
        if any(each.search != Search.PRIORITY for each in group):
            return 0
        return len({each.priority for each in group if 0 < each.priority < flow.priority})

    def name(self, step: int) -> str:
        """The operation that a planner knows this step by."""
        ways = self.steps[step].ways
        return self.ways[ways[0]].path[0 if len(ways) > 1 else -1] if ways else "shipment"

    def _unloaded(self, alternative: int) -> Mode:
        """For confirmed work that takes no capacity, or that no resource can take."""
        calendars = calendars_of(self.plant, self.ways[alternative])
        return Mode(alternative=alternative, time=self.plant.calendars.work_time(*calendars))

    def _underway(self, alternative: int, running: Running) -> Underway:
        operation = self.catalog.operation(alternative)
        if operation.cycle is None:
            raise InputError(
                f"The product running on {running.machine!r} has operation {operation.name!r}, "
                "which is not a cycle"
            )
        resource = self.plant.leaf(running.machine)
        family = lineage(self.plant.resources, resource.name)
        loads = [load for load in operation.loads if load.resource in family]
        listed = teams(self.plant, loads, one_of=True)
        pick = next(
            (pick for team in listed for pick in team.picks if pick.resource is resource),
            Pick(resource, Load(resource=resource.name), 1.0, Search.PRIORITY),
        )
        mode = self.catalog.cycle_mode(
            alternative, Team((pick,), 0, self.ways[alternative].window), running.speed
        )
        assert mode.cycle is not None
        phase_end = max(0, self.plant.clock.up(running.phase_end))
        if running.phase == Phase.RUN:
            return Underway(mode, running.runs_left, None, 0, 2, phase_end)
        crew = self._crew_at_work(alternative, pick, running, mode.cycle.crews)
        number = {Phase.SETUP: 0, Phase.LOAD: 1, Phase.UNLOAD: 2}[running.phase]
        loads_next = number == 2 and running.runs_left > 1
        end = crew.time.add(phase_end, crew.load) if loads_next else phase_end
        ready = end + (mode.cycle.run if number else 0)
        return Underway(mode, running.runs_left, crew, end, number + 1, ready)

    def _crew_at_work(
        self, alternative: int, pick: Pick, running: Running, usual: list[CrewWork]
    ) -> CrewWork:
        """The stated crew, even if it is not the operation's own; else one that is not busy."""
        manual = [each for each in self.plant.problem.running if each.phase != Phase.RUN]
        stated = {each.crew for each in manual}
        crews = self.catalog.crews(alternative, pick, running.crew) if running.crew else usual
        free = [crew for crew in crews if crew.resource and crew.resource.name not in stated]
        unstated = [each for each in manual[: manual.index(running)] if each.crew is None]
        return free[len(unstated) % len(free)] if free else crews[0]


def runs_for(mode: Mode, quantity: Decimal) -> int:
    """The runs of the next cycle towards this quantity."""
    assert mode.cycle is not None
    whole, rest = divmod(quantity, mode.cycle.output)
    return min(mode.cycle.most_runs, int(whole) + bool(rest))
