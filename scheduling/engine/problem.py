"""Everything that a plan is made from, as frozen data.

Records refer to each other by name. Moments are aware datetimes, quantities exact decimals and
money floats. `None` for a date means no bound. docs/rules.md says what each field does to a plan.
"""

from dataclasses import dataclass, field
from datetime import datetime, timedelta
from decimal import Decimal
from enum import StrEnum

from scheduling.engine.settings import Settings

ZERO = Decimal(0)
ONE = Decimal(1)
NO_TIME = timedelta()


class Search(StrEnum):
    PRIORITY = "PRIORITY"
    MINCOST = "MINCOST"
    MINPENALTY = "MINPENALTY"
    MINCOSTPENALTY = "MINCOSTPENALTY"


class OperationType(StrEnum):
    FIXED_TIME = "fixed_time"
    TIME_PER = "time_per"
    CYCLE = "cycle"
    ROUTING = "routing"
    ALTERNATE = "alternate"
    SPLIT = "split"


class FlowType(StrEnum):
    START = "start"
    END = "end"
    TRANSFER_BATCH = "transfer_batch"


class ResourceType(StrEnum):
    DEFAULT = "default"
    INFINITE = "infinite"
    BUCKETS = "buckets"
    BUCKETS_DAY = "buckets_day"
    BUCKETS_WEEK = "buckets_week"
    BUCKETS_MONTH = "buckets_month"


class Phase(StrEnum):
    SETUP = "setup"
    LOAD = "load"
    RUN = "run"
    UNLOAD = "unload"


class OrderKind(StrEnum):
    MANUFACTURING = "manufacturing"
    PURCHASE = "purchase"
    TRANSFER = "transfer"


class OrderStatus(StrEnum):
    PROPOSED = "proposed"
    APPROVED = "approved"
    CONFIRMED = "confirmed"
    COMPLETED = "completed"


@dataclass(frozen=True, slots=True, kw_only=True)
class Dated:
    """In force from `effective_start` up to, but not at, `effective_end`."""

    effective_start: datetime | None = None
    effective_end: datetime | None = None


@dataclass(frozen=True, kw_only=True)  # Only one base of a class may have slots.
class Sized:
    size_minimum: Decimal = ONE
    size_multiple: Decimal | None = None
    size_maximum: Decimal | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Bucket:
    value: float
    start: datetime | None = None
    end: datetime | None = None
    priority: int = 0
    weekdays: tuple[int, ...] = (0, 1, 2, 3, 4, 5, 6)
    """Monday is 0."""
    start_time: timedelta = NO_TIME
    end_time: timedelta = timedelta(days=1)
    """Exclusive, on the plant's wall clock. At or before `start_time` it is on the next day."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Calendar:
    name: str
    default: float = 0.0
    buckets: tuple[Bucket, ...] = ()


@dataclass(frozen=True, slots=True, kw_only=True)
class Location:
    name: str
    owner: str | None = None
    calendar: str | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Item:
    name: str
    owner: str | None = None
    cost: float = 0.0
    make_to_order: bool = False
    """Its stock and lots are kept apart by batch. A blank batch is one more batch."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Buffer:
    """An item at a location. One that is not listed is empty."""

    item: str
    location: str | None = None
    onhand: Decimal = ZERO
    minimum: Decimal = ZERO
    minimum_calendar: str | None = None
    maximum: Decimal | None = None
    infinite: bool = False
    producing: str | None = None
    """The one operation that replenishes it, in place of every other source."""
    batch: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class SetupRule:
    priority: int
    from_setup: str = ""
    to_setup: str = ""
    duration: timedelta = NO_TIME
    cost: float = 0.0
    resource: str | None = None
    """A technician, or a pool of them."""


@dataclass(frozen=True, slots=True, kw_only=True)
class SetupMatrix:
    name: str
    regex: bool = False
    rules: tuple[SetupRule, ...] = ()


@dataclass(frozen=True, slots=True, kw_only=True)
class Downtime:
    """Maintenance or, with no end, a breakdown."""

    start: datetime | None = None
    end: datetime | None = None
    reason: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class Skill(Dated):
    name: str
    priority: int = 1


@dataclass(frozen=True, slots=True, kw_only=True)
class Resource:
    """A machine, a crew or, when it is another's owner, a pool."""

    name: str
    type: ResourceType = ResourceType.DEFAULT
    crew: bool = False
    headcount: int = 1
    """The people in a crew, who share the work of loading and unloading."""
    owner: str | None = None
    location: str | None = None
    calendar: str | None = None
    maximum: float = 1.0
    maximum_calendar: str | None = None
    efficiency: float = 100.0
    efficiency_calendar: str | None = None
    cost: float = 0.0
    max_early: timedelta | None = None
    setup_matrix: str | None = None
    setup: str = ""
    skills: tuple[Skill, ...] = ()
    downtime: tuple[Downtime, ...] = ()


@dataclass(frozen=True, slots=True, kw_only=True)
class Flow(Dated):
    """A material that an operation consumes (negative) or produces (positive)."""

    item: str
    quantity: Decimal = ONE
    fixed: Decimal = ZERO
    type: FlowType = FlowType.END
    location: str | None = None
    transfer_batch: Decimal | None = None
    offset: timedelta = NO_TIME
    name: str = ""
    priority: int = 1
    search: Search = Search.PRIORITY


@dataclass(frozen=True, slots=True, kw_only=True)
class Load(Dated):
    """A resource that an operation needs. On a cycle operation, one of its machines."""

    resource: str
    quantity: float = 1.0
    fixed: float = 0.0
    skill: str | None = None
    setup: str = ""
    name: str = ""
    priority: int = 1
    search: Search = Search.PRIORITY
    yield_per_run: Decimal | None = None
    """This and the three times below replace the cycle's own on this machine."""
    setup_time: timedelta | None = None
    load_time: timedelta | None = None
    unload_time: timedelta | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Cycle:
    runs_per_cycle: int
    run_time: timedelta
    yield_per_run: Decimal = ONE
    setup_time: timedelta = NO_TIME
    load_time: timedelta = NO_TIME
    """This and `unload_time` are one person's work: a crew divides them by its headcount."""
    unload_time: timedelta = NO_TIME
    speed_step: timedelta = NO_TIME
    speed_cost: float = 0.0
    """For each run at a speed other than 0."""
    crew: str | None = None
    """A crew, or a pool of them."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Suboperation(Dated):
    operation: str
    priority: int = 1
    """A step's number, an alternate's rank or a split's share."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Dependency:
    blocked_by: str
    quantity: Decimal = ONE
    hard_gap: timedelta = NO_TIME
    soft_gap: timedelta = NO_TIME


@dataclass(frozen=True, slots=True, kw_only=True)
class Operation(Dated, Sized):
    """`priority` and the effective dates count only where it is nobody's suboperation."""

    name: str
    type: OperationType = OperationType.FIXED_TIME
    item: str | None = None
    location: str | None = None
    calendar: str | None = None
    priority: int = 1
    search: Search = Search.PRIORITY
    duration: timedelta = NO_TIME
    duration_per: timedelta = NO_TIME
    size_minimum_calendar: str | None = None
    fence: timedelta = NO_TIME
    posttime: timedelta = NO_TIME
    hard_posttime: bool = False
    cost: float = 0.0
    detect_problems: bool = True
    hidden: bool = False
    cycle: Cycle | None = None
    flows: tuple[Flow, ...] = ()
    loads: tuple[Load, ...] = ()
    suboperations: tuple[Suboperation, ...] = ()
    dependencies: tuple[Dependency, ...] = ()
    batch_window: timedelta | None = None
    """How far apart two needs may be and still share a lot. `None` leaves it to the settings."""
    divisible: bool = True
    """Whether a lot may be divided further than its size maximum forces."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Source(Dated, Sized):
    """A purchase from `supplier` or a transfer from `origin`, for an item and its descendants."""

    item: str
    location: str | None = None
    """With its descendants; `None` is everywhere."""
    supplier: str | None = None
    origin: str | None = None
    calendar: str | None = None
    """The supplier's working time."""
    lead_time: timedelta = NO_TIME
    hard_safety: timedelta = NO_TIME
    soft_safety: timedelta = NO_TIME
    fence: timedelta = NO_TIME
    batch_window: timedelta = timedelta(days=7)
    cost: float = 0.0
    priority: int = 1
    resource: str | None = None
    resource_quantity: float = 1.0


@dataclass(frozen=True, slots=True, kw_only=True)
class Order:
    """An open sales order."""

    name: str
    item: str
    quantity: Decimal
    due: datetime
    location: str | None = None
    customer: str | None = None
    release: datetime | None = None
    priority: int = 10
    min_shipment: Decimal | None = None
    """`None` is a tenth of the quantity, rounded down."""
    max_lateness: timedelta | None = None
    operation: str | None = None
    """Delivers it, in place of a shipment that takes no time."""
    batch: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class OpenOrder:
    """A manufacturing, purchase or distribution order that exists already. It has a date or two."""

    reference: str
    kind: OrderKind
    quantity: Decimal
    status: OrderStatus = OrderStatus.CONFIRMED
    completed: Decimal = ZERO
    start: datetime | None = None
    end: datetime | None = None
    operation: str | None = None
    owner: str | None = None
    """The order for the routing of which this is a step."""
    resource: str | None = None
    """The member of a pool, or the alternate, that it runs on."""
    item: str | None = None
    location: str | None = None
    supplier: str | None = None
    origin: str | None = None
    batch: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class Running:
    """A cycle that is under way."""

    operation: str
    machine: str
    phase: Phase
    phase_end: datetime
    runs_left: int
    """The current run included."""
    crew: str | None = None
    speed: int = 0
    order: str | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Problem:
    now: datetime
    timezone: str = "UTC"
    settings: Settings = field(default_factory=Settings)
    calendars: tuple[Calendar, ...] = ()
    locations: tuple[Location, ...] = ()
    items: tuple[Item, ...] = ()
    buffers: tuple[Buffer, ...] = ()
    matrices: tuple[SetupMatrix, ...] = ()
    resources: tuple[Resource, ...] = ()
    operations: tuple[Operation, ...] = ()
    sources: tuple[Source, ...] = ()
    orders: tuple[Order, ...] = ()
    open_orders: tuple[OpenOrder, ...] = ()
    running: tuple[Running, ...] = ()
    warnings: tuple[str, ...] = ()
    """What the data holds that is not modelled. Each is repeated on the plan."""
