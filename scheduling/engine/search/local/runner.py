"""Running the search on a model: as machine code or, until the compiler is done, by Python."""

from collections.abc import Iterable, Mapping
from itertools import accumulate
from random import Random
from typing import Any

from scheduling.engine.compiler.loading import compiled
from scheduling.engine.compiler.memory import Memory
from scheduling.engine.schedule.tasks import Terms
from scheduling.engine.search.local.annealing import advance
from scheduling.engine.search.local.chance import MODULUS
from scheduling.engine.search.local.export import Exporter
from scheduling.engine.search.local.model import SearchModel
from scheduling.engine.search.local.moves import MOVES
from scheduling.engine.search.local.state import (
    ListedTask,
    LotRecipe,
    MoveRecord,
    SearchInventory,
    SearchLot,
    TaskOption,
)
from scheduling.engine.search.slices import Relotted

APART = (ListedTask, SearchLot, SearchInventory, LotRecipe, TaskOption, Terms)
PROGRESS = (
    "score",
    "best_score",
    "steps",
    "trials",
    "setbacks",
    "tail",
    "cluster_credit",
    "kept_energy",
)
MEMORY = 0.95
"""What a move's earlier gains and steps still count after one more call of the kernel."""
CHEAPEST_STEPS = 2
"""A move that mostly finds nothing to try is not drawn more often than one of this cost."""


class CircleError(Exception):
    """The tasks wait for each other in a circle, as work that takes no time may."""


class Runner:
    def __init__(self, model: SearchModel, chance: Random, *, wait: bool) -> None:
        self.model, self.search = model, model.search
        self.search.random_state = chance.randrange(1, MODULUS)
        self.search.moves = [MoveRecord() for _ in MOVES]
        self._entry = compiled(advance, wait=wait)
        self._memory = Memory(model.search, APART, model.poll) if self._entry else None

    def advance(self, action: int, steps: int = 0, weights: Mapping[str, float] = {}) -> None:
        self.set(self.search.weights, **weights)
        if not self.try_to(action, steps):
            raise CircleError

    def try_to(self, action: int, steps: int = 0) -> bool:
        """If it fails, only `RECALL` may follow."""
        self._share_time()
        if not (self._entry and self._memory):
            # The score that the caller has been given must not change.
            self.search.score = self.search.score.copy()
            return advance(self.search, action, steps)
        done = self._entry(self._memory.address, action, steps)
        self._read([self.search], *PROGRESS)
        return bool(done)

    def is_outdone(self) -> bool:
        """Whether Python is running it, and machine code has become available."""
        return not self._entry and bool(compiled(advance))

    def _share_time(self) -> None:
        """Each kind of move has its least share, and a part of the rest by what it has gained."""
        moves = self.search.moves
        self._read(moves)
        rates = [move.gain / (move.steps + CHEAPEST_STEPS) for move in moves]
        total = sum(rates) or 1.0
        chances = [
            (least + rate / total) / max(CHEAPEST_STEPS, move.steps / (move.tries + 1))
            for move, least, rate in zip(moves, MOVES.values(), rates, strict=True)
        ]
        *bounds, total = accumulate(chances)
        for move, bound in zip(moves, (*bounds, total), strict=True):
            faded = {name: MEMORY * getattr(move, name) for name in ("gain", "steps", "tries")}
            self.set(move, share=bound / total, **faded)

    def set(self, target: object, /, **values: float) -> None:
        for field, value in values.items():
            if self._memory:
                self._memory.write(target, field, value)
            else:
                setattr(target, field, value)

    def _read(self, objects: Iterable[Any], *fields: str) -> None:
        if self._memory:
            self._memory.read(objects, *fields)

    def export(self) -> Relotted:
        """Of the solution in hand."""
        search, records, read = self.search, self.model.records, self._read
        read([search], "order")
        read([*(record.lot for record in records), *search.short_orders], "size", "release")
        read(search.inventories, "entries", "exits")
        read(search.site.timelines, "changeovers")
        timing = "mode", "start", "end", "work", "quantity", "taken"
        read(search.order, "option", "position", *timing)
        read(turn for task in search.order for turn in task.turns)
        read(change for line in search.site.timelines for change in line.changeovers)
        lots = [record for record in records if record.lot.size]
        read((span.booking for each in lots for span in each.holds.values()), *timing)
        read((t for each in lots for t in each.lot.transfers if t.group >= 0), "chosen")
        transfers = (t for each in search.inventories for t in (*each.entries, *each.exits))
        read(transfers, "amount", "before", "first", "last")
        return Exporter(self.model).relotted()
