"""The pieces of a schedule."""

from dataclasses import dataclass, field
from decimal import Decimal
from math import ceil

from scheduling.engine.compiler import struct
from scheduling.engine.instance.modes import EXACT, CrewWork, Mode
from scheduling.engine.instance.plant import LeafResource
from scheduling.engine.network import NEVER, Window


@struct
@dataclass(eq=False, slots=True)
class Turn:
    """One crew's unbroken visit to a machine."""

    crew: CrewWork
    start: int = 0
    end: int = 0


@struct
@dataclass(eq=False, slots=True)
class Changeover:
    needed: bool = False
    """If not, the other fields mean nothing."""
    old: int = -1
    """The number of the setup that the line comes from."""
    start: int = 0
    end: int = 0
    work: int = 0
    technician: LeafResource | None = None
    money: float = 0.0
    cost: float = 0.0
    """What the objective counts: the money and, unless that is all that counts, the time."""
    queue_was: int = 0
    """Where its technician's queue ended before it was booked."""


@struct
@dataclass(eq=False, slots=True)
class Booking:
    """A step, or one of a campaign's cycles, in a mode and at a time.

    The decoder fills it in. Once it is on a `Schedule` it does not change.
    """

    step: int
    mode: Mode
    start: int = 0
    end: int = 0
    runs: int = 0
    turns: list[Turn] = field(default_factory=list)
    """A cycle's turns up to its last; a running cycle lacks those that have begun."""
    pinned: bool = False
    number: int = 0
    """Orders a campaign's cycles, so that their lots keep their names through an edit."""
    quantity: float = 0.0
    work: int = 0
    """In ticks of working time; 0 for a cycle."""
    taken: list[int] = field(default_factory=list)
    """The member that it takes for each of its mode's uses."""
    release: int = 0
    """Not even its changeover starts before this."""

    @property
    def money(self) -> float:
        return self.mode.money(self.quantity, self.work, self.runs)

    @property
    def cost(self) -> float:
        return self.mode.cost(self.quantity, self.work, self.runs)

    @property
    def output(self) -> Decimal:
        assert self.mode.cycle is not None
        return self.mode.cycle.output * self.runs

    @property
    def uses(self) -> list[tuple[LeafResource, int]]:
        """Each resource that it occupies, with the thousandths."""
        pairs = zip(self.mode.uses, self.taken, strict=False)
        return [(use.resources[use.members.index(number)], use.units) for use, number in pairs]

    @property
    def resources(self) -> list[LeafResource]:
        """The resource that takes each of its mode's loads."""
        return [
            next((each for each in pick.equals if each.number in self.taken), pick.resource)
            for pick in self.mode.picks
        ]

    @property
    def machine(self) -> LeafResource | None:
        """The resource on whose row the work is shown."""
        return self.mode.setup_on or next((r for r in self.resources if not r.crew), None)

    def part_way(self, share: float, made: bool) -> int:
        """When a share of the work is done: rounded up for what is made, down for what is used."""
        if share <= 0 or share >= 1:
            return self.end if share else self.start
        time = self.mode.time
        work = time.between(self.start, self.end)
        if not work:
            return self.end if made else self.start
        if made:
            return time.add(self.start, ceil(work * share * EXACT))
        return time.tick_at(time.position(self.start) + int(work * share / EXACT))


@struct
@dataclass(eq=False, slots=True)
class Placement(Booking):
    """A booking with what limits it, and with the changeovers that the decoder finds for it."""

    start_min: int = 0
    start_max: int = NEVER
    end_min: int = 0
    end_max: int = NEVER
    keeps_members: bool = False
    """Whether `taken` is given."""
    follows_turns: bool = False
    """Whether its turns start no sooner than given, and keep their crews on a tie."""
    hint: Changeover | None = None
    """Its changeover starts no sooner than this one, if the line comes from the same setup."""
    lenient: bool = False
    """Whether deadlines and forbidden changeovers are ignored, for a search that counts them."""
    into: Changeover = field(default_factory=Changeover)
    onward: Changeover = field(default_factory=Changeover)
    """Into the booking that follows it on its line, if one is there already."""
    place: int = 0
    """In its line's sequence."""

    def limit(self, window: Window) -> None:
        self.start_min, self.start_max, self.end_min, self.end_max = window
