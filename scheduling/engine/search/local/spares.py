"""A model's lots, and the spare ones with which the search may replenish each inventory."""

from collections import defaultdict
from collections.abc import Iterable

from scheduling.engine.search.local.assembling import Assembler, LotRecord
from scheduling.engine.search.local.layouts import LotLayout
from scheduling.engine.search.local.replenishment import Commodity
from scheduling.engine.search.local.sizing import limits_of
from scheduling.engine.search.local.state import ListedTask, LotRecipe, SearchInventory
from scheduling.engine.search.slices import Solution
from scheduling.engine.stopping import Poll
from scheduling.engine.supply.sizes import is_divisible, window_of

SPARE_TASKS = 1200
"""Shared out among the recipes, beyond a part in proportion to the lots that each has."""
FEWEST_SPARES, MOST_SPARES = 1, 24


class LotPool:
    def __init__(self, assembler: Assembler, solution: Solution, poll: Poll) -> None:
        self.assembler, self.solution, self.poll = assembler, solution, poll
        self.replenishment = assembler.replenishment
        self.records: list[LotRecord] = []
        self._recipes: dict[tuple[Commodity, LotLayout], LotRecipe] = {}

    def add(self, record: LotRecord) -> LotRecord:
        self.poll()
        record.lot.tasks[0].lot_effort = self.solution.objective.lot_ticks
        self.records.append(record)
        return record

    def spare(self, commodity: Commodity, layout: LotLayout) -> LotRecord:
        """A new lot of size 0."""
        record = self.add(self.assembler.regular(commodity, layout))
        record.lot.recipe = self._recipe(commodity, layout)
        record.lot.recipe.lots.append(record.lot)
        return record

    def _recipe(self, commodity: Commodity, layout: LotLayout) -> LotRecipe:
        if (commodity, layout) not in self._recipes:
            instance, plant = self.assembler.instance, self.assembler.plant
            ways = [instance.ways[each] for each in layout.elements[0].variants[0].ways]
            routings = [each.variants[0] for each in layout.elements if not each.is_leaf]
            self._recipes[commodity, layout] = LotRecipe(
                sizes=[self.replenishment.sizes(each.ways[0], each.epoch) for each in routings],
                window=min(window_of(plant, each) for each in ways),
                divisible=all(is_divisible(plant, each) for each in ways),
            )
        return self._recipes[commodity, layout]

    def add_spares(self, needed: Iterable[SearchInventory]) -> None:
        """For these inventories, for what the lots consume, and in turn for what spares would."""
        tasks = sum(len(recipe.lots[0].tasks) for recipe in self._recipes.values())
        spares = min(max(SPARE_TASKS // max(1, tasks), FEWEST_SPARES), MOST_SPARES)
        wanted, supplied, done = set(needed), set[Commodity](), 0
        while True:
            for record in self.records[done:]:
                wanted.update(t.inventory for t in record.lot.transfers if not t.entering)
            done, inventories = len(self.records), self.assembler.inventories.items()
            pending = [c for c, each in inventories if each in wanted and c not in supplied]
            if not pending:
                return
            supplied.update(pending)
            for commodity in pending:
                if not self.replenishment.is_infinite(commodity):
                    self._offer_recipes(commodity, spares)

    def downstream_first(self) -> list[SearchInventory]:
        """All inventories, each before those that it is made from, loops aside."""
        inputs: dict[SearchInventory, dict[SearchInventory, None]] = defaultdict(dict)
        for lot in (record.lot for record in self.records):
            if lot.output:
                inputs[lot.output.inventory] |= {
                    t.inventory: None for t in lot.transfers if not t.entering
                }
        seen, upstream_first = set[SearchInventory](), []
        pending = [(each, False) for each in self.assembler.inventories.values()]
        while pending:
            inventory, is_done = pending.pop()
            if is_done:
                upstream_first.append(inventory)
            elif inventory not in seen:
                seen.add(inventory)
                pending += [(inventory, True), *((each, False) for each in inputs[inventory])]
        return upstream_first[::-1]

    def _offer_recipes(self, commodity: Commodity, spares: int) -> None:
        inventory, tasks = self.assembler.inventory(commodity), list[ListedTask]()
        for layout in self.replenishment.layouts(commodity):
            recipe = self._recipe(commodity, layout)
            inventory.recipes.append(recipe)
            fixed_size = recipe.lots and self._cannot_divide(recipe)
            for _ in range(0 if fixed_size else spares + len(recipe.lots) // 2):
                self.spare(commodity, layout)
            tasks += recipe.lots[0].tasks
        options = [option for task in tasks for option in task.options]
        loaded = (o.mode.picks or o.mode.unit_ticks for o in options)
        inventory.unloaded = not any(loaded) and not any(task.holds for task in tasks)
        inventory.indivisible = not all(recipe.divisible for recipe in inventory.recipes)
        inventory.sizes_differ = any(len({o.sizes for o in task.options}) > 1 for task in tasks)

    def _cannot_divide(self, recipe: LotRecipe) -> bool:
        """Whether it has one lot, of one unit or the least size. A spare would never be used."""
        lot = recipe.lots[0]
        single = len(recipe.lots) == 1 and lot.size <= max(1.0, limits_of(lot)[0])
        return single and lot.size % 1 == 0 and not self.solution.short and len(lot.tasks) > 1
