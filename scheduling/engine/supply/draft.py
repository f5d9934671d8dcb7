"""A network in the making, with its first schedule. All of it can be undone."""

from collections import defaultdict
from collections.abc import Callable
from decimal import Decimal
from typing import NamedTuple

from scheduling.engine.errors import StoppedError
from scheduling.engine.instance.instance import Instance
from scheduling.engine.instance.plant import Plant
from scheduling.engine.network import (
    ANY_TIME,
    Ahead,
    Anchor,
    Link,
    Network,
    Node,
    NodePeg,
    Note,
    Shipment,
    Step,
    Window,
)
from scheduling.engine.schedule.schedule import Schedule
from scheduling.engine.stopping import never
from scheduling.engine.supply.alternatives import Alternatives
from scheduling.engine.supply.ledger import Ledger, Portion, StockItem, Supply

TRIALS_PER_ORDER = 300
"""After this many trial bookings, the first choice that works is taken: nested trials multiply."""


class Gate(NamedTuple):
    """Something to wait for, before it is known which steps will do the waiting."""

    before: Anchor
    after: Anchor = Anchor(0, part=0)
    """Its step is filled in later."""
    soft_lag: int = 0
    item: str | None = None

    def link(self, step: int) -> Link:
        return Link(self.before, Anchor(step, *self.after[1:]), self.soft_lag, self.item)


def gates_for(item: str, portions: list[Portion]) -> list[Gate]:
    """For a step that takes all of these at once."""
    return [
        Gate(a, soft_lag=supply.soft_lag, item=item)
        for supply, _ in portions
        for a in supply.anchors
    ]


class Requirement(NamedTuple):
    """The circumstances in which an operation is asked to run."""

    need: int
    """When it should end for its order to be on time."""
    cause: str = ""
    release: int = 0
    window: Window = ANY_TIME
    gates: tuple[Gate, ...] = ()
    parent: int | None = None
    own_lot: bool = True
    above: tuple[StockItem, ...] = ()
    """What is being replenished on the levels above."""
    resource: str | None = None
    batch: str = ""


class Span(NamedTuple):
    """What running an operation added."""

    node: int
    quantity: Decimal
    steps: tuple[int, ...]
    lasts: tuple[int, ...]
    made: dict[StockItem, Decimal]
    ready: int
    soft_lag: int
    rank: tuple[int, ...]


class Draft:
    def __init__(
        self,
        plant: Plant,
        schedule: Schedule | None = None,
        should_stop: Callable[[], bool] = never,
    ) -> None:
        """With a schedule, it adds to the work that is on it."""
        self.plant, self.should_stop = plant, should_stop
        self.schedule = schedule or Schedule(Instance(plant))
        self.instance = self.schedule.instance
        self.schedule.site.hurried = True
        self.alternatives = Alternatives(self.instance)
        self.ledger = Ledger(self.schedule)
        self.pegs: list[NodePeg] = []
        self.shipments: list[Shipment] = []
        self.notes: list[Note] = []
        self.had_choices = False
        self.trials = 0
        self.withdrawals: dict[StockItem, list[tuple[int, Decimal]]] = defaultdict(list)
        """When how much of each opening stock is needed."""
        for stock, buffer in self.alternatives.buffers.items():
            if buffer.onhand > 0:
                self.ledger.offer(stock, Supply(free=buffer.onhand))

    @property
    def out_of_trials(self) -> bool:
        return self.trials > TRIALS_PER_ORDER

    def poll(self) -> None:
        if self.should_stop():
            raise StoppedError

    def add_node(self, node: Node) -> int:
        return self.schedule.append(self.instance.nodes, node)

    def add_step(self, step: Step, gates: tuple[Gate, ...] | list[Gate] = ()) -> int:
        self.poll()
        position = self.instance.add_step(step)
        self.schedule.trail.append((self.instance.drop_step, ()))
        self.link(position, gates)
        return position

    def link(self, step: int, gates: tuple[Gate, ...] | list[Gate]) -> None:
        for gate in dict.fromkeys(gates):
            link = gate.link(step)
            self.instance.add_link(link)
            self.schedule.trail.append((self.instance.drop_link, (link,)))

    def network(self, ahead: Ahead) -> Network:
        instance = self.instance
        return Network(
            ways=tuple(instance.ways),
            steps=tuple(instance.steps),
            links=tuple(link for links in instance.links_in for link in links),
            nodes=tuple(instance.nodes),
            holds=tuple(instance.holds),
            claims=tuple(self.pegs),
            shipments=tuple(self.shipments),
            notes=tuple(self.notes),
            ahead=ahead,
        )
