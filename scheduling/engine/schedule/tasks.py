"""The task graph that the decoder reads: what each task waits for, and what it supplies."""

from __future__ import annotations

from dataclasses import dataclass, field
from math import inf

from scheduling.engine.compiler import struct
from scheduling.engine.instance.modes import Mode
from scheduling.engine.network import NEVER
from scheduling.engine.schedule.bookings import Changeover, Placement
from scheduling.engine.time.worktime import WorkTime

UNLISTED = 1 << 30
"""The position of a task that is not in the decoder's list."""
BEYOND = UNLISTED - 1
"""That of a task that is to follow the list, and is not placed with it."""
DUST = 1e-9
"""Quantities that differ by less are equal."""
OVERSHOOT = 1e-3
"""What each tick beyond a deadline adds to a fault, so that a search can tell nearer from far."""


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
    before: DecoderTask | None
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
    tasks: list[DecoderTask]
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
    tasks: list[DecoderTask] = field(default_factory=list)
    """An entry is there once all these have made it, and each of them waits for an exit."""
    point: Point | None = None
    batch: float = 0.0
    """The size of its transfer batches; 0 if it moves at once."""
    before: float = 0.0
    """The amount of those ahead of it."""
    first: int = 0
    last: int = -1
    """The positions of those on the other side to which it is pegged."""
    excused: bool = False
    """Confirmed work that takes it whether or not it is there."""
    terms: Terms | None = None
    """Of an exit that has a due date."""
    charged: bool = False
    """Whether it is an entry that is pegged to such an exit."""


@struct
@dataclass(eq=False, slots=True, kw_only=True)
class Terms:
    """When a sales order is wanted, and what missing that counts."""

    due: float
    weight: float
    release: int = 0
    deadline: int = NEVER
    least_part: float = inf
    """The smallest delivery, if it may ship in parts."""
    urgency: float = 0.0
    """What each tick until its delivery counts, where plans tie in all else."""
    stress: float = 1.0
    """What a search multiplies the weight by."""
    charged: int = -1


@struct
@dataclass(eq=False, slots=True, kw_only=True)
class Inventory:
    """An item at a location, with the order in which it is supplied and used."""

    entries: list[Transfer] = field(default_factory=list)
    exits: list[Transfer] = field(default_factory=list)
    owed: float = 0.0
    """How far below zero it opens. If at all, each exit waits for all that is ahead of it."""


@struct
@dataclass(eq=False, slots=True)
class DecoderTask(Placement):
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
    charge: float = 0.0
    """Its mode's cost and its changeovers'."""
    late: float = 0.0
    units_late: float = 0.0
    delay: float = 0.0
    """These three are the score's terms for the orders of which it is the last task placed."""
    felt: float = 0.0
    """Their lateness as a search feels it: stressed, and without the cliff of each weekend."""
