"""Modes: each is one alternative on one team of resources, with its duration and its cost."""

from bisect import bisect_right
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from decimal import Decimal
from math import ceil

from scheduling.engine.compiler import kernel, struct
from scheduling.engine.instance.loads import Pick
from scheduling.engine.instance.plant import UNIT, LeafResource
from scheduling.engine.network import ANY_TIME, NEVER, Window
from scheduling.engine.time.worktime import WorkTime

EXACT = 1 - 1e-14
"""Takes off what floating point may have added to a whole number of ticks."""


@struct
@dataclass(frozen=True, slots=True)
class CrewWork:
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

    @property
    def terms(self) -> tuple[WorkTime, int, int, int]:
        """Equal for crews that work alike."""
        return self.time, self.setup, self.load, self.unload


@struct
@dataclass(eq=False, slots=True)
class CycleWork:
    most_runs: int
    run: int
    speed: int
    output: Decimal
    """Of one run."""
    crews: list[CrewWork]
    """The quickest first. Machines with the same manual times share the list."""

    def shortest(self, runs: int) -> int:
        slowest = self.crews[len(self.crews) - 1]
        return runs * self.run + min(self.crews[0].total(runs), slowest.total(runs))


@struct
class Efficiency:
    """A resource's percentage over time."""

    ticks: list[int]
    percents: list[float]

    def __init__(self, resource: LeafResource) -> None:
        self.ticks = [tick for tick, _ in resource.efficiency]
        self.percents = [float(percent) for _, percent in resource.efficiency]

    def at(self, tick: int) -> float:
        return self.percents[max(0, bisect_right(self.ticks, tick) - 1)]

    def next_change(self, tick: int) -> int:
        i = bisect_right(self.ticks, tick)
        return self.ticks[i] if i < len(self.ticks) else NEVER


@struct
class Occupancy:
    """So many thousandths of any one of some equal resources, from the work's start to its end."""

    members: list[int]
    """By number."""
    units: int
    exclusive: bool
    """Whether no second such load fits on a resource that does one thing at a time."""

    def __init__(self, resources: tuple[LeafResource, ...], units: int) -> None:
        self.resources, self.members = resources, [each.number for each in resources]
        self.units, self.exclusive = units, 2 * units > UNIT


@struct
@dataclass(eq=False, slots=True)
class Draw:
    """An amount taken from the period in which the work starts."""

    resource: LeafResource
    fixed: float
    per_unit: float
    efficiency: Efficiency

    def amount(self, quantity: float, start: int) -> float:
        return (self.fixed + self.per_unit * quantity) * 100 / max(self.efficiency.at(start), 1e-7)


@struct
@dataclass(eq=False, slots=True, kw_only=True)
class Mode:
    alternative: int
    time: WorkTime
    window: Window = ANY_TIME
    picks: tuple[Pick, ...] = ()
    uses: list[Occupancy] = field(default_factory=list)
    draws: list[Draw] = field(default_factory=list)
    setup_on: LeafResource | None = None
    setup: str = ""
    setup_number: int = 0
    fixed_ticks: float = 0.0
    unit_ticks: float = 0.0
    efficiencies: list[Efficiency] = field(default_factory=list)
    """Listed if one of them varies. The ticks above are then those at 100%."""
    cycle: CycleWork | None = None
    fixed_money: float = 0.0
    """For a lot or, in a cycle, for a run."""
    unit_money: float = 0.0
    tick_money: float = 0.0
    counts_money: bool = True
    """Not so in the search mode that counts only the penalty."""
    fixed_premium: float = 0.0
    unit_premium: float = 0.0
    """These two charge for a worse rank, where ranks may give way to changeovers."""
    rank: int = 0
    """Where they may not: how many better ranks there are."""
    start_min: int = field(init=False)
    start_max: int = field(init=False)
    end_min: int = field(init=False)
    end_max: int = field(init=False)

    def __post_init__(self) -> None:
        self.start_min, self.start_max, self.end_min, self.end_max = self.window

    def work(self, quantity: float) -> int:
        """In ticks of working time; at 100% where the efficiency varies."""
        return ceil((self.fixed_ticks + self.unit_ticks * quantity) * EXACT)

    def work_at(self, quantity: float, start: int) -> int:
        """`NEVER` while a resource has no efficiency."""
        percent = 100.0 if not self.efficiencies else float(NEVER)
        for efficiency in self.efficiencies:
            percent = min(percent, efficiency.at(start))
        if percent <= 0:
            return NEVER
        return ceil((self.fixed_ticks + self.unit_ticks * quantity) * 100 / percent * EXACT)

    def money(self, quantity: float, work: int, runs: int) -> float:
        return self.fixed_money * max(1, runs) + self.unit_money * quantity + self.tick_money * work

    def cost(self, quantity: float, work: int, runs: int) -> float:
        """What the objective counts: the money, and the premium for a worse rank."""
        premium = self.fixed_premium * max(1, runs) + self.unit_premium * quantity
        return premium + (self.money(quantity, work, runs) if self.counts_money else 0.0)

    def takes(self, resource: str | None) -> bool:
        return any(each.name == resource for pick in self.picks for each in pick.members)

    def only(self, names: Collection[str | None]) -> "Mode":
        """This mode with the named resources, wherever it has a choice among them and others."""

        def narrowed(members: tuple[LeafResource, ...]) -> tuple[LeafResource, ...]:
            return tuple(each for each in members if each.name in names) or members

        picks = ((pick, narrowed(pick.members)) for pick in self.picks)
        return replace(
            self,
            picks=tuple(pick._replace(resource=m[0], equals=m[1:]) for pick, m in picks),
            uses=[Occupancy(narrowed(use.resources), use.units) for use in self.uses],
        )


@kernel
def start_for(mode: Mode, work: int, tick: int, share: float) -> int:
    """The earliest start from which this share of the work is not done before `tick`."""
    if not share or mode.cycle or mode.efficiencies:
        return tick
    return mode.time.reaching(tick, int(work * share / EXACT))
