"""The task graph that the decoder reads: what each task waits for, and what it supplies."""

from __future__ import annotations

from dataclasses import dataclass, field

from scheduling.engine.compiler import struct
from scheduling.engine.instance.modes import Mode
from scheduling.engine.network import NEVER
from scheduling.engine.schedule.bookings import Changeover, Placement
from scheduling.engine.time.worktime import WorkTime

UNLISTED = 1 << 30
"""The position of a task that is not in the decoder's list."""
DUST = 1e-9
"""Quantities that differ by less are equal."""


@struct
@dataclass(eq=False, slots=True)
class Point:
    """The moment at which a share of a task's work is done, plus an offset in working time."""

    share: float
    offset: int
    calendar: WorkTime


@struct
@dataclass(eq=False, slots=True)
class Precedence:
    before: Task | None
    """`None` for now."""
    made: Point | None = None
    """`None` for the end of `before`."""
    needed: Point | None = None
    """`None` for the start of the task that waits."""


@struct
@dataclass(eq=False, slots=True)
class HeldSpan:
    """Resources that are kept from the first start to the last end of some tasks."""

    modes: list[Mode]
    tasks: list[Task]
    booking: Placement
    booked: bool = False
    not_before: int = 0
    """Its tasks are put off until then, since the resources were not free sooner."""
    retries: int = 0


@struct
@dataclass(eq=False, slots=True, kw_only=True)
class Transfer:
    """An amount that enters or leaves an inventory. Entries meet exits first in, first out."""

    inventory: Inventory
    amount: float = 0.0
    tasks: list[Task] = field(default_factory=list)
    """An entry is there once all these have made it, and each of them waits for an exit."""
    point: Point | None = None
    batch: float = 0.0
    """The size of its transfer batches; 0 if it moves at once."""
    before: float = 0.0
    """The amount of those ahead of it."""
    first: int = 0
    last: int = -1
    """The positions of those on the other side to which it is pegged."""
    signature: int = 0
    """Changes when its pegs do."""
    number: int = 0
    lot: int = -1
    fixed: float = 0.0
    per_unit: float = 0.0
    """With `fixed`, its amount for a size of its lot."""
    alternative: int = -1
    """If set, it moves only while its task's mode is of this alternative."""
    chosen: bool = True
    """False for an alternate material that is not the one taken."""
    need: int = 0
    """For an exit: when it is wanted, by the due dates downstream."""
    release: int = 0
    due: float = 0.0
    weight: float = 0.0
    """Above 0 for a sales order."""
    deadline: int = NEVER
    in_parts: bool = False
    """Whether the order may ship in parts."""
    excused: bool = False
    """Confirmed work that takes it whether or not it is there."""
    charged: int = -1


@struct
@dataclass(eq=False, slots=True, kw_only=True)
class Inventory:
    """An item at a location, with the order in which it is supplied and used."""

    entries: list[Transfer] = field(default_factory=list)
    exits: list[Transfer] = field(default_factory=list)
    owed: bool = False
    """Whether it opens below zero, so that each exit waits for all that is ahead of it."""
    level: int = 0
    """Higher than that of any inventory that is made from it."""
    holding_rate: float = 0.0
    """For a unit and a tick."""
    opening: float = 0.0
    surplus: float = 0.0
    late: float = 0.0
    """Of the orders that wait for no task."""
    excess: int = 0
    """Lots that serve needs too far apart."""
    recipes: list[int] = field(default_factory=list)
    """That make it, the preferred first."""
    stale: bool = False


@struct
@dataclass(eq=False, slots=True)
class Task(Placement):
    links: list[Precedence] = field(default_factory=list)
    inputs: list[Transfer] = field(default_factory=list)
    outputs: list[Transfer] = field(default_factory=list)
    holds: list[HeldSpan] = field(default_factory=list)
    fixed: bool = False
    """It is on the site already. The decoder only checks that what it waits for is in time."""
    position: int = UNLISTED
    ready: int = 0
    """The earliest start that its predecessors and materials allow."""
    booked: bool = False
    queues_were: list[int] = field(default_factory=list)
    displaced: Changeover | None = None
    """The changeover that its own onward one replaced."""
    faults: float = 0.0
    """The rules that it breaks, and a little for by how much."""
    late: float = 0.0
    """Weighted ticks, of the orders for which it is the last task to be placed."""
    charge: float = 0.0
    """Its mode's cost and its changeovers'."""
    busy: int = 0
    """Ticks of work and changeover on resources."""

    # The rest is for the local search.
    modes: list[Mode] = field(default_factory=list)
    lot: int = -1
    energy: float = 0.0
    last_end: int = 0
    """These two cover the list up to and with this task."""
    kept_energy: float = 0.0
    kept_start: int = 0
    """These two are from the solution in hand, while the others may be a trial's."""
    previous: Task | None = None
    following: Task | None = None
    """Its neighbours on its machine in the solution in hand."""
    latest: int = NEVER
    """The latest end that delays no delivery."""
    urgency: float = 0.0
    """What each tick beyond `latest` costs, where the deliveries lie outside the list."""
