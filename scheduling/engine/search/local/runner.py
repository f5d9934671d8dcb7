"""Running the search on a model: compiled or, until the compiler is done, by Python."""

from collections.abc import Callable, Iterable
from typing import Any

from scheduling.engine.compiler.loading import compiled
from scheduling.engine.compiler.memory import Memory
from scheduling.engine.search.local.annealing import advance
from scheduling.engine.search.local.model import Model
from scheduling.engine.search.local.state import ListedTask, Option, Recipe, SearchInventory, SearchLot
from scheduling.engine.schedule.tasks import Terms


APART = (ListedTask, SearchLot, SearchInventory, Recipe, Option, Terms)


class Runner:
    def __init__(self, model: Model, *, wait: bool) -> None:
        self.model, self.search = model, model.search
        self._entry: Callable[..., bool] | None = compiled(advance, wait=wait)
        self._memory = Memory(model.search, APART, model.poll) if self._entry else None

    def advance(self, action: int, steps: int = 0) -> bool:
        if self._entry and self._memory:
            done = self._entry(self._memory.address, action, steps)
        else:
            done = advance(self.search, action, steps)
        self.read([self.search], "score", "best_score", "steps")
        return done

    def set(self, target: object, /, **values: float) -> None:
        for field, value in values.items():
            if self._memory:
                self._memory.write(target, field, value)
            else:
                setattr(target, field, value)

    def read(self, objects: Iterable[Any], *fields: str) -> None:
        if self._memory:
            self._memory.read(objects, *fields)

    def read_solution(self) -> None:
        """Brings the model's objects up to date, as far as the export looks at them."""
        search, records = self.search, self.model.records
        self.read([search], "order")
        self.read([*(record.lot for record in records), *search.short_orders], "size", "release")
        self.read(search.inventories, "entries", "exits")
        self.read(search.site.timelines, "changeovers")
        timing = "start", "end", "work", "quantity", "taken"
        self.read(search.order, "option", "mode", "position", *timing)
        self.read(turn for task in search.order for turn in task.turns)
        self.read(change for line in search.site.timelines for change in line.changeovers)
        open_lots = [record for record in records if record.lot.size]
        self.read((s.booking for r in open_lots for s in r.holds.values()), "mode", *timing)
        self.read(
            (each for r in open_lots for each in r.lot.transfers if each.group >= 0), "chosen"
        )
        transfers = (each for i in search.inventories for each in (*i.entries, *i.exits))
        self.read(transfers, "amount", "before", "first", "last")
