"""What supply decided: the lots, their steps and what waits for what. It holds no schedule.

A plan keeps its network, so that it can be edited and improved without deciding its lots again.
Times are ticks of the problem's grid. Records refer to each other by position.
"""

from dataclasses import dataclass
from datetime import timedelta
from decimal import Decimal
from enum import StrEnum
from typing import NamedTuple, Protocol

from scheduling.engine.problem import Flow, OrderKind, OrderStatus, Search

NEVER = 1 << 40
"""A tick beyond every horizon."""
STOCK = -1
"""In place of a step: what is there at the start."""


class TickCounter(Protocol):
    def ticks(self, duration: timedelta) -> int: ...


class Window(NamedTuple):
    """When work may start and end; each bound is allowed."""

    start_min: int = 0
    start_max: int = NEVER
    end_min: int = 0
    end_max: int = NEVER

    def within(self, other: "Window") -> "Window":
        if other == ANY_TIME:
            return self
        return Window(
            max(self.start_min, other.start_min),
            min(self.start_max, other.start_max),
            max(self.end_min, other.end_min),
            min(self.end_max, other.end_max),
        )

    def may_start(self, tick: int) -> bool:
        return self.start_min <= tick <= self.start_max

    def allows(self, start: int, end: int) -> bool:
        return self.may_start(start) and self.end_min <= end <= self.end_max

    @property
    def empty(self) -> bool:
        return self.start_min > self.start_max or max(self.start_min, self.end_min) > self.end_max


ANY_TIME = Window()


class Material(NamedTuple):
    """A flow of one of an alternative's operations, at a known location."""

    level: int
    """The operation's position in the alternative's path."""
    flow: Flow
    calendar: str | None
    """Whose working time the offset counts."""

    def offset(self, clock: TickCounter) -> int:
        """In ticks, rounded away from zero."""
        ticks = clock.ticks(abs(self.flow.offset))
        return -ticks if self.flow.offset.days < 0 else ticks


@dataclass(frozen=True, slots=True, kw_only=True)
class Alternative:
    """A path through alternates to an operation that is not one."""

    path: tuple[str, ...]
    locations: tuple[str | None, ...]
    rank: tuple[int, ...] = ()
    search: Search = Search.PRIORITY
    window: Window = ANY_TIME
    materials: tuple[Material, ...] = ()
    posttime: int = 0
    item: str | None = None
    owed: Flow | None = None
    """The output that a split leaves to its suboperations."""
    kind: OrderKind = OrderKind.MANUFACTURING
    source: int | None = None
    supplier: str | None = None
    origin: str | None = None
    preference: int = 0
    """How many better ranks there are among the alternatives for the same need."""
    best_alike: int = 0
    """The best `preference` among those that differ from it only in resources and duration."""


class StepKind(StrEnum):
    WORK = "work"
    CAMPAIGN = "campaign"
    """Cycles, as many as it takes to yield the step's quantity."""
    RUNNING = "running"
    CONFIRMED = "confirmed"
    SHIPMENT = "shipment"


class Step(NamedTuple):
    """What the search gives a time and resources. Any of its alternatives will do."""

    kind: StepKind
    ways: tuple[int, ...]
    quantity: Decimal
    window: Window = ANY_TIME
    cause: str = ""
    """The order that it was made for, by which a later plan knows it again."""
    release: int = 0
    """Not even its changeover starts before this."""
    rigid: bool = False
    """For a campaign: materials were allocated for its cycles' yields, which must stay."""
    running: int | None = None
    """The position in `Problem.running`."""
    resource: str | None = None
    """The resource that an approved order names, which it keeps if it can."""


class Anchor(NamedTuple):
    """The moment at which `part / whole` of a step's work is done, plus an offset."""

    step: int
    part: int = 1
    whole: int = 1
    offset: int = 0
    calendar: str | None = None


class Link(NamedTuple):
    """`after` is no earlier than `before` and, if deliveries allow, `soft lag` ticks later."""

    before: Anchor
    after: Anchor
    soft_lag: int = 0
    item: str | None = None


class Node(NamedTuple):
    """One execution of an alternative. It has a step, or else nodes whose parent it is."""

    alternative: int
    quantity: Decimal
    parent: int | None = None
    step: int | None = None
    materials: tuple[int, ...] = ()
    """Those of the alternative's materials that it moves."""
    own_lot: bool = True
    reference: str | None = None
    status: OrderStatus = OrderStatus.PROPOSED
    required: Decimal | None = None
    delivers: str | None = None
    fixed: bool = False
    batch: str = ""
    """Of the make-to-order items that it makes and consumes."""


class Hold(NamedTuple):
    """The resources that one of a node's operations keeps while any of these steps is under way."""

    node: int
    level: int
    steps: tuple[int, ...]


class NodePeg(NamedTuple):
    """Material from a node (`None`: stock) for a node, a shipment or else safety stock."""

    item: str | None
    location: str | None
    quantity: Decimal
    producer: int | None
    consumer: int | None
    order: str | None = None
    batch: str = ""


class Shipment(NamedTuple):
    order: str
    quantity: Decimal
    steps: tuple[int, ...]
    """It is delivered when the last of these ends."""
    node: int | None = None


class Note(NamedTuple):
    """Something that supply has to report, whatever the schedule."""

    kind: str
    subject: str
    message: str


class Ahead(NamedTuple):
    """The orders that supply serves ahead of their turn."""

    of_all: tuple[str, ...] = ()
    of_their_priority: tuple[str, ...] = ()
    by_due_date: bool = False
    """Whether the due date counts before the priority."""


IN_TURN = Ahead()


@dataclass(frozen=True, slots=True, kw_only=True)
class Network:
    ways: tuple[Alternative, ...] = ()
    steps: tuple[Step, ...] = ()
    links: tuple[Link, ...] = ()
    nodes: tuple[Node, ...] = ()
    holds: tuple[Hold, ...] = ()
    claims: tuple[NodePeg, ...] = ()
    shipments: tuple[Shipment, ...] = ()
    notes: tuple[Note, ...] = ()
    ahead: Ahead = IN_TURN
    forced: bool = False
    """Set only in plans that release 1.0.0 stored, and no longer read."""
