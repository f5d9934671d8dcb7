"""A finished plan, as frozen data. Moments are aware datetimes."""

from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from enum import StrEnum

from scheduling.engine.network import Network
from scheduling.engine.problem import OrderStatus


class Status(StrEnum):
    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"


class TaskKind(StrEnum):
    PROCESS = "process"
    CHANGEOVER = "changeover"
    PURCHASE = "purchase"
    TRANSFER = "transfer"
    SETUP = "setup"
    LOAD = "load"
    RUN = "run"
    UNLOAD = "unload"


class FindingKind(StrEnum):
    LATE = "late"
    UNPLANNED = "unplanned"
    """All or part of an order is left out; the message says why."""
    CLASH = "clash"
    """Confirmed or running work, named as the subject, breaks a capacity or a changeover."""
    SHORTAGE = "shortage"
    """Confirmed work lacks the item that is the subject."""
    SAFETY_STOCK = "safety_stock"
    CONFLICT = "conflict"
    """A hard due date that cannot be kept; the plan is infeasible."""
    WARNING = "warning"


@dataclass(frozen=True, slots=True)
class Use:
    resource: str
    quantity: float = 1.0
    """Units held or, on a resource with periods, the amount taken from the period."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Activity:
    """One execution of an operation, one cycle, one purchase or one transfer.

    Routings, alternates and splits have children and span them. The others have tasks. An
    activity's `id` is its position in `Plan.activities`, and parents come before their children.
    """

    id: int
    lot: str
    operation: str
    """For a purchase or a transfer, a description."""
    quantity: Decimal
    start: datetime
    """After any changeover."""
    end: datetime
    parent: int | None = None
    item: str | None = None
    location: str | None = None
    supplier: str | None = None
    origin: str | None = None
    source: int | None = None
    """The position in `Problem.sources` of a proposed purchase's or transfer's row."""
    status: OrderStatus = OrderStatus.PROPOSED
    """Unless it is proposed, `lot` is an open order's reference, or the cycle is running."""
    orders: tuple[str, ...] = ()
    delivers: str | None = None
    """The sales order of which this root activity is the delivery operation."""
    uses: tuple[Use, ...] = ()
    """Held from start to end. A cycle's machine is here, and its crews are on its tasks."""
    setup: str = ""
    cost: float = 0.0
    """Its own operation, resource, speed and purchase cost, without children or changeover."""
    campaign: int | None = None
    """Shared by the cycles that together make `required`. A running cycle has none."""
    required: Decimal | None = None
    """The output asked of a campaign or of a split."""
    runs: int = 0
    speed: int = 0
    running: bool = False
    fixed: bool = False
    """It keeps its open order's dates, as does an approved order that fits nowhere else."""
    pinned: bool = False
    step: int | None = None
    """For an activity with tasks, its position in the network's steps."""
    batch: str = ""
    """Of the make-to-order items that it makes and consumes."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Task:
    """A bar on the chart. It may pause over closed time between its start and its end."""

    activity: int
    lot: str
    operation: str
    kind: TaskKind
    start: datetime
    end: datetime
    quantity: Decimal
    """The activity's; for a phase of a cycle, one run's yield."""
    resource: str | None = None
    operator: str | None = None
    """The crew, the technician or else the activity's second resource."""
    orders: tuple[str, ...] = ()
    work_hours: float = 0.0
    """Its length without the pauses."""
    from_setup: str = ""
    """For a changeover; it leads to the activity's setup."""
    cost: float = 0.0
    """For a changeover: the rule's cost and that of the resources' time."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Movement:
    """A change of stock, by an activity or else by a shipment that takes no time."""

    item: str
    location: str | None
    date: datetime
    quantity: Decimal
    activity: int | None = None
    order: str | None = None
    batch: str = ""
    """Blank unless the item is made to order."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Peg:
    """Material that goes from a lot (`None`: stock) to a lot or to an order's shipment.

    With neither a consumer nor an order it is safety stock. With no item it is a dependency.
    """

    item: str | None
    location: str | None
    quantity: Decimal
    producer: str | None = None
    consumer: str | None = None
    order: str | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Delivery:
    order: str
    quantity: Decimal
    date: datetime
    activity: int | None = None
    """The root activity of its delivery operation."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Finding:
    """An entry of the plan's problems list."""

    kind: FindingKind
    subject: str
    message: str


@dataclass(frozen=True, slots=True, kw_only=True)
class Summary:
    """Figures worked out from the tasks and deliveries, never read from a solver."""

    makespan_hours: float = 0.0
    lateness_hours: float = 0.0
    """Over all orders, from the due date to the last delivery."""
    late_orders: int = 0
    unplanned_orders: int = 0
    changeovers: int = 0
    changeover_hours: float = 0.0
    changeover_cost: float = 0.0
    operating_cost: float = 0.0
    holding_cost: float = 0.0
    objective: float = 0.0
    """The objective's leading figure: weighted hours late, makespan hours or cost."""
    bound: float | None = None
    """No plan that delivers the same quantities has a lower `objective`."""
    gap: float | None = None
    """From the bound to the objective, as a share of the objective."""
    first_plan_seconds: float = 0.0
    seconds: float = 0.0


@dataclass(frozen=True, slots=True, kw_only=True)
class SearchStatistics:
    """What one search did during a run."""

    name: str
    seconds: float = 0.0
    proposals: int = 0
    """The schedules that it offered."""
    accepted: int = 0
    """The proposals that became the best plan."""
    gain: float = 0.0
    """By how much it lowered the objective's leading figure."""
    failed: bool = False


@dataclass(frozen=True, slots=True, kw_only=True)
class Plan:
    status: Status
    summary: Summary
    activities: tuple[Activity, ...] = ()
    tasks: tuple[Task, ...] = ()
    movements: tuple[Movement, ...] = ()
    pegs: tuple[Peg, ...] = ()
    deliveries: tuple[Delivery, ...] = ()
    problems: tuple[Finding, ...] = ()
    network: Network | None = None
    """The engine's own record of the lots, from which it edits and improves this plan."""
    searches: tuple[SearchStatistics, ...] = ()
