"""What the local search changes: a list of tasks, their lots, and each inventory's sequences.

Every decision has two copies beside it. `kept` is that of the solution in hand, to which a
rejected trial returns, and `best` that of the best solution so far.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from math import inf

from scheduling.engine.compiler import struct
from scheduling.engine.instance.modes import Mode
from scheduling.engine.network import NEVER
from scheduling.engine.schedule.decoder import Decoder
from scheduling.engine.schedule.tasks import DecoderTask, Inventory, Terms, Transfer

NO_ORDER = -1
"""In place of a release, for what serves no order."""


@struct
@dataclass(frozen=True, slots=True)
class Sizes:
    smallest: float = 0.0
    largest: float = inf
    multiple: float = 0.0


@struct
@dataclass(eq=False, slots=True, kw_only=True)
class TaskOption:
    """A mode that a task may take, with what taking it entails."""

    mode: Mode
    machine: int
    """The number of the resource on which the task queues; -1 if it has none of its own."""
    variant: int
    """Options of one variant use the same materials."""
    sizes: Sizes
    start_min: int
    start_max: int
    end_min: int
    end_max: int


@struct
@dataclass(eq=False, slots=True, kw_only=True)
class ListedTask(DecoderTask):
    inputs: list[LotTransfer] = field(default_factory=list)  # type: ignore[assignment]
    outputs: list[LotTransfer] = field(default_factory=list)  # type: ignore[assignment]
    predecessors: list[ListedTask] = field(default_factory=list)
    successors: list[ListedTask] = field(default_factory=list)
    """These two are in its lot."""
    lot: SearchLot
    options: list[TaskOption]
    option: TaskOption
    kept_option: TaskOption
    best_option: TaskOption
    chosen_work: bool = True
    """Whether it is planned, rather than given, so that its rank and its effort count."""
    undecided: bool = False
    """Whether it takes whichever option is best when its turn comes."""
    lot_rank: float = 0.0
    lot_cost: float = 0.0
    lot_effort: float = 0.0
    """A lot's first task is charged these three, for what no mode has."""
    energy: float = 0.0
    distress: float = 0.0
    """The part of the energy that depends on when work ends."""
    last_end: int = 0
    """These three cover the list up to and with this task."""
    kept_energy: float = 0.0
    kept_distress: float = 0.0
    kept_start: int = 0
    kept_end: int = 0
    place_on_machine: int = -1
    pressure: int = 0
    """The delays whose critical path it is on."""
    blocker: ListedTask | None = None
    """The task that it last waited for on a resource."""
    mark: int = 0
    latest_start: int = NEVER
    latest_end: int = NEVER
    """These two keep every order on time, if the rest of the list stays as it is."""
    window_end: int = NEVER
    """The latest end for the sake of its successors beyond the window."""


@struct
@dataclass(eq=False, slots=True, kw_only=True)
class LotTransfer(Transfer):
    inventory: SearchInventory
    tasks: list[ListedTask] = field(default_factory=list)  # type: ignore[assignment]
    lot: SearchLot | None = None
    number: int
    entering: bool
    fixed: float = 0.0
    per_unit: float = 0.0
    """With `fixed`, its amount for a size of its lot."""
    variant: int = -1
    """If set, it moves only while its task has an option of this variant."""
    group: int = -1
    """Alternate materials of a lot have the same, and one of them is chosen."""
    chosen: bool = True
    kept_chosen: bool = True
    best_chosen: bool = True
    rank: int = 0
    need: int = 0
    """For an exit: when it is wanted, by the due dates downstream. `NEVER` for safety stock."""
    release: int = NO_ORDER
    """For an exit, that of the orders which it serves. For an entry, what its pegs ask for."""
    signature: int = 0
    """Changes whenever its pegs change in a way that the decoder would notice."""
    frontier: Terms | None = None
    """A task's exit takes these as its terms while the task is beyond the window."""


@struct
@dataclass(eq=False, slots=True, kw_only=True)
class SearchLot:
    """A lot or, while its size is 0, a spare one. A sales order is a lot with no tasks."""

    tasks: list[ListedTask] = field(default_factory=list)
    transfers: list[LotTransfer] = field(default_factory=list)
    output: LotTransfer | None = None
    """What it is made for, if it is proposed and may be replaced by other lots."""
    recipe: LotRecipe | None = None
    """`None` for a lot whose size cannot change."""
    size: float = 0.0
    kept_size: float = 0.0
    best_size: float = 0.0
    need: int = 0
    release: int = 0
    proposed: bool = False
    unit_rank: float = 0.0
    unit_cost: float = 0.0
    """These two are what its tasks' modes and its materials leave out."""
    ordered: float = 0.0
    unit_penalty: float = 0.0
    """For a sales order that is short: all that it wants, and what each unit of that counts."""
    changed: bool = False
    unsaved: bool = False
    """Whether it differs from the kept solution, and from the best."""


@struct
@dataclass(eq=False, slots=True, kw_only=True)
class LotRecipe:
    """One way to replenish an inventory, with the lots that are or may be made that way."""

    sizes: list[Sizes]
    """Those of its routings. Its options have their own."""
    window: int
    """How far apart the needs that share a lot may be."""
    divisible: bool
    lots: list[SearchLot] = field(default_factory=list)


@struct
@dataclass(eq=False, slots=True, kw_only=True)
class SearchInventory(Inventory):
    entries: list[LotTransfer] = field(default_factory=list)  # type: ignore[assignment]
    exits: list[LotTransfer] = field(default_factory=list)  # type: ignore[assignment]
    kept_entries: list[LotTransfer] = field(default_factory=list)
    kept_exits: list[LotTransfer] = field(default_factory=list)
    best_entries: list[LotTransfer] = field(default_factory=list)
    best_exits: list[LotTransfer] = field(default_factory=list)
    recipes: list[LotRecipe] = field(default_factory=list)
    """The preferred first."""
    surplus: float = 0.0
    """Below zero if it is short."""
    excess: int = 0
    """Lots that serve needs too far apart, and needs that are divided although they may not be."""
    tolerated: int = NEVER
    """The excess that the search began with."""
    best_tolerated: int = NEVER
    strain: float = 0.0
    """Its faults: the shortage and any further excess."""
    unloaded: bool = False
    """Whether its lots take no resource. They can then be divided last, at no cost in time."""
    indivisible: bool = False
    sizes_differ: bool = False
    """Whether the options of a task that replenishes it have different size limits."""
    holding_rate: float = 0.0
    """For a unit and a tick."""
    stale: bool = False
    changed: bool = False
    unsaved: bool = False


@struct
@dataclass(eq=False, slots=True, kw_only=True)
class Machine:
    tasks: list[ListedTask] = field(default_factory=list)
    """In the kept solution, within the window."""
    first_setup: int = 0
    last: ListedTask | None = None
    mark: int = 0
    shut: bool = False
    """Whether its work lies outside the window, so that no task may go to it."""

    needed_from: int = NEVER
    """When the part of the list that a backward pass has covered has to have it."""


@struct
@dataclass(eq=False, slots=True, kw_only=True)
class MoveRecord:
    """How a kind of move has fared lately."""

    share: float = 0.0
    """The chance that this or an earlier kind is drawn."""
    gain: float = 0.0
    steps: float = 0.0
    tries: float = 0.0


@struct
@dataclass(eq=False, slots=True, kw_only=True)
class EnergyWeights:
    """What each term adds to the energy, whose unit is a tick of changeover."""

    fault: float = 0.0
    strain: float = 0.0
    unplanned: float = 0.0
    late: float = 0.0
    closed_time: float = 0.0
    """With 1 lateness is the objective's. With 0 it is stressed, and closed time counts little."""
    stress: float = 0.0
    """The share by which a late order's weight grows at each call of the kernel."""
    overshoot: float = 0.0
    """For each tick by which a task ends after `target`."""
    target: int = NEVER
    rank: float = 0.0
    cost: float = 0.0
    units_late: float = 0.0
    effort: float = 0.0
    changeover: float = 0.0
    delay: float = 0.0
    last_end: float = 0.0
    machine_end: float = 0.0
    slack: float = 0.0
    """What a trial is trusted to gain, further down the list, in the last three."""
    frontier: float = 0.0
    """For each tick by which a task is in the way of a late order or of the work beyond."""
    temperature: float = 0.0


@struct
@dataclass(eq=False, slots=True, kw_only=True)
class DispatchRule:
    candidates: int = 0
    """How many of the most urgent tasks are looked at; with 0 the list is kept as it is."""
    allowance: int = 0
    """The ticks that each task is expected to queue."""
    longest: int = 0
    window: int = 0
    """If set, lots are sized anew: for needs this far apart, and tasks of so many ticks."""
    urgency: float = 0.0
    """The idle time that is accepted for each tick by which a task is more urgent."""
    patience: float = 0.0
    """Each tick of a task's work makes it this much less urgent, which favours short ones."""
    thrift: float = 0.0
    """The idle time that is accepted to save a unit of changeover, rank and work energy."""


@struct
@dataclass(eq=False, slots=True, kw_only=True)
class SearchState(Decoder):
    order: list[ListedTask]  # type: ignore[assignment]
    kept_order: list[ListedTask] = field(default_factory=list)
    best_order: list[ListedTask] = field(default_factory=list)
    inventories: list[SearchInventory]
    machines: list[Machine]
    short_orders: list[SearchLot]
    admitted: int = -1
    """If set, the only one of those that may be planned."""
    moves: list[MoveRecord] = field(default_factory=list)
    weights: EnergyWeights = field(default_factory=EnergyWeights)
    rule: DispatchRule = field(default_factory=DispatchRule)

    by_makespan: bool
    by_cost: bool
    hard_due_dates: bool
    just_in_time: bool
    counts_holding: bool
    tick_cost: float
    end_share: float
    """These two are the objective's."""

    head: int = 0
    tail: int = 0
    """How many tasks come before the window that is being searched, and how many after it."""
    window_tasks: int = NEVER
    cluster_credit: int = 1
    """Rises with each cluster that is found, and falls with each that is too large."""
    frozen: int = 0
    """No trial may change the list before this position."""

    next_pass: int = 0
    """The step from which the latest times are out of date."""
    cursor: int = 0
    random_state: int = 1
    trials: int = 0
    setbacks: int = 0
    """Trials that were decoded, and those that were accepted although they are clearly worse."""
    critical: int = 0
    """How many of the window's tasks are on a critical path."""
    mark: int = 0
    """Tasks and machines with this mark have been reached by the walk that is under way."""
    beyond: list[ListedTask] = field(default_factory=list)
    """The tasks after the window, in their order."""
    set_aside: list[ListedTask] = field(default_factory=list)

    changed_lots: list[SearchLot] = field(default_factory=list)
    changed_inventories: list[SearchInventory] = field(default_factory=list)
    stale: list[SearchInventory] = field(default_factory=list)
    unsaved_lots: list[SearchLot] = field(default_factory=list)
    unsaved_inventories: list[SearchInventory] = field(default_factory=list)
    subject: SearchInventory | None = None
    """The inventory whose lots the trial sets out to change."""
    most_surplus: float = 0.0
    most_excess: int = 0
    """These two are what that inventory may have after the trial."""
    options: list[TaskOption] = field(default_factory=list)
    """For the tasks of a block that is to move."""
    reorders: bool = False
    """Whether the trial is worth keeping even if it changes no time."""
    blocked: bool = False
    """Whether the trial has turned out impossible."""
    limit: float = 0.0
    """The rise in energy that the trial may have and still be accepted."""

    strain: float = 0.0
    unplanned: float = 0.0
    holding: float = 0.0
    kept_energy: float = 0.0
    kept_distress: float = 0.0
    kept_outside: float = 0.0
    """The energy of the strain and of what is unplanned."""
    score: list[float] = field(default_factory=list)
    best_score: list[float] = field(default_factory=list)
    """Faults, what is unplanned, and then the fields of a `Score`."""
