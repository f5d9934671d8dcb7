"""A network in the making, with a first schedule on its board. All of it can be undone."""

from collections import Counter, defaultdict
from decimal import Decimal
from typing import NamedTuple

from scheduling.engine.materials import Stock
from scheduling.engine.network import (
    ANY_TIME,
    Ahead,
    Anchor,
    Claim,
    Link,
    Network,
    Node,
    Note,
    Shipment,
    Step,
    StepKind,
    Window,
)
from scheduling.engine.plant import Plant
from scheduling.engine.search.board import Board
from scheduling.engine.search.shop import Shop
from scheduling.engine.supply.ledger import Good, Ledger, Portion, Supply
from scheduling.engine.supply.ways import Ways

TRIALS_PER_ORDER = 300
"""After this many, the first choice that works is taken: nested trials multiply."""


class Gate(NamedTuple):
    """Something to wait for, before it is known which steps will do the waiting."""

    before: Anchor
    after: Anchor = Anchor(0, part=0)
    """Its step is filled in later."""
    wish: int = 0
    item: str | None = None

    def link(self, step: int) -> Link:
        return Link(self.before, Anchor(step, *self.after[1:]), self.wish, self.item)


def gates_for(item: str, portions: list[Portion]) -> list[Gate]:
    """For a step that takes all of these at once."""
    return [Gate(a, wish=supply.wish, item=item) for supply, _ in portions for a in supply.anchors]


class Call(NamedTuple):
    """The circumstances in which an operation is asked to run."""

    need: int
    """When it should end for its order to be on time."""
    cause: str = ""
    release: int = 0
    window: Window = ANY_TIME
    gates: tuple[Gate, ...] = ()
    parent: int | None = None
    own_lot: bool = True
    above: tuple[Good, ...] = ()
    """What is being replenished on the way down to here."""
    resource: str | None = None


class Span(NamedTuple):
    """What running an operation added."""

    node: int
    quantity: Decimal
    steps: tuple[int, ...]
    lasts: tuple[int, ...]
    made: dict[Good, Decimal]
    ready: int
    wish: int
    rank: tuple[int, ...]


class Draft:
    def __init__(self, plant: Plant, board: Board | None = None) -> None:
        """With a board, it adds to the work that is on it."""
        self.plant = plant
        self.board = board or Board(Shop(plant))
        self.shop = self.board.shop
        self.board.crowded = {}
        self.ways = Ways(self.shop)
        self.ledger = Ledger(self.board)
        self.claims: list[Claim] = []
        self.shipments: list[Shipment] = []
        self.notes: list[Note] = []
        self.had_choices = False
        self.trials = 0
        self.claimants: dict[Good, set[str]] = defaultdict(set)
        self.shared: set[Good] = set()
        """Goods of which an order took something that was not made for it."""
        self.withdrawals: dict[Good, list[tuple[int, Decimal]]] = defaultdict(list)
        """When how much of each opening stock is needed."""
        for buffer in plant.problem.buffers:
            if buffer.onhand > 0:
                self.ledger.offer(Stock(buffer.item, buffer.location), Supply(free=buffer.onhand))

    @property
    def out_of_trials(self) -> bool:
        return self.trials > TRIALS_PER_ORDER

    def add_node(self, node: Node) -> int:
        return self.board.append(self.shop.nodes, node)

    def add_step(self, step: Step, gates: tuple[Gate, ...] | list[Gate] = ()) -> int:
        position = self.shop.add_step(step)
        self.board.trail.append((self.shop.drop_step, ()))
        self.link(position, gates)
        return position

    def link(self, step: int, gates: tuple[Gate, ...] | list[Gate]) -> None:
        for gate in dict.fromkeys(gates):
            link = gate.link(step)
            self.shop.add_link(link)
            self.board.trail.append((self.shop.drop_link, (link,)))

    def network(self, ahead: Ahead) -> Network:
        shop = self.shop
        return Network(
            ways=tuple(shop.ways),
            steps=tuple(shop.steps),
            links=tuple(link for links in shop.links_in for link in links),
            nodes=tuple(shop.nodes),
            holds=tuple(shop.holds),
            claims=tuple(self.claims),
            shipments=tuple(self.shipments),
            notes=tuple(self.notes),
            ahead=ahead,
            forced=self._forced(),
        )

    def _forced(self) -> bool:
        """Whether no lot could be split, merged, made another way or given to another order."""
        if self.had_choices or any(len(self.claimants[good]) > 1 for good in self.shared):
            return False
        if any(step.rigid for step in self.shop.steps):
            return False
        work = [step for step in self.shop.steps if step.kind == StepKind.WORK]
        lots = Counter(way for step in work for way in step.ways)
        for step in work:
            for way in step.ways:
                operation = self.shop.catalog.operation(way)
                if not operation.loads and not operation.duration_per:
                    continue
                splits = step.quantity >= 2 * operation.size_minimum
                most = operation.size_maximum
                if splits or (lots[way] > 1 and (most is None or step.quantity < most)):
                    return False
        return True
