"""Finding the last plan's lots again in a model of today's data, by names and not by positions."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal

from scheduling.engine.network import Alternative, Material, Network, Node
from scheduling.engine.plan import Activity, Plan
from scheduling.engine.problem import OrderStatus
from scheduling.engine.replan.stored import is_mode_of
from scheduling.engine.search.local.assembling import LotRecord
from scheduling.engine.search.local.journal import take_option
from scheduling.engine.search.local.layouts import Cutter, LayoutNode, LotLayout
from scheduling.engine.search.local.model import SearchModel
from scheduling.engine.search.local.replenishment import Commodity, Outbound
from scheduling.engine.search.local.sizing import allows, is_lawful, output_at, size_for
from scheduling.engine.search.local.state import ListedTask, TaskOption

Name = tuple[object, ...]


def way_name(way: Alternative) -> Name:
    return way.path, way.locations, way.kind, way.supplier, way.origin


def material_name(material: Material) -> Name:
    return material.level, material.flow.item, material.flow.location, material.flow.name


def lot_name(network: Network, tree: list[int]) -> tuple[Name, Name]:
    """What a lot must share with its like in another plan, and what it had better share too."""
    nodes = [network.nodes[position] for position in tree]
    top, step = nodes[0], next(network.steps[n.step] for n in nodes if n.step is not None)
    way = network.ways[top.alternative]
    name = top.reference, top.delivers, top.batch, way.path[0], step.kind, step.cause
    return name, (*name, way_name(way), top.quantity, step.running)


class LotMatcher:
    """Opens a lot for each of the last plan's that fits a layout, and pairs the rigid ones."""

    def __init__(self, model: SearchModel, previous: Plan, network: Network) -> None:
        self.model, self.network, self.replenishment = model, network, model.replenishment
        self.instance, self.clock = model.replenishment.instance, model.plant.clock
        self.records: dict[int, tuple[LotRecord, int]] = {}
        """By node of the last plan: its lot and its element."""
        self.steps: dict[ListedTask, int] = {}
        """Each task's step in the last plan."""
        self.activities: dict[int | None, list[Activity]] = defaultdict(list)
        """By step of the last plan."""
        for activity in previous.activities:
            self.activities[activity.step].append(activity)
        self.trees = Cutter(network).trees
        self._pegged = {(peg.producer, peg.item) for peg in network.claims}
        self._layouts: dict[Name, list[tuple[Commodity, LotLayout]]] = defaultdict(list)
        for commodity, inventory in model.assembler.inventories.items():
            batch = self.replenishment.batch(commodity)
            delivers = commodity.order if isinstance(commodity, Outbound) else None
            for layout in self.replenishment.layouts(commodity) if inventory.recipes else ():
                for name in self._names(layout.elements[0]):
                    self._layouts[name, delivers, batch].append((commodity, layout))
        self._pair_rigid([tree for tree in self.trees.values() if not self._reopen(tree)])

    def _names(self, element: LayoutNode) -> set[Name]:
        ways = self.instance.ways
        return {way_name(ways[way]) for variant in element.variants for way in variant.ways}

    def _name(self, node: Node) -> Name:
        return way_name(self.network.ways[node.alternative])

    def _reopen(self, tree: list[int]) -> bool:
        nodes = [self.network.nodes[position] for position in tree]
        top = nodes[0]
        if any(n.reference or n.status != OrderStatus.PROPOSED for n in nodes):
            return False
        if any(node.quantity != top.quantity for node in nodes):
            return False
        fitting = [
            (self._misfit(commodity, layout, tree), number, commodity, layout)
            for number, (commodity, layout) in enumerate(self._candidates(top))
            if self._has_shape(layout, tree)
        ]
        if not fitting:
            return False
        *_, commodity, layout = min(fitting)
        record = self.model.pool.spare(commodity, layout)
        for element, (position, node) in enumerate(zip(tree, nodes, strict=True)):
            self._take_over(record, element, position)
            self._choose_materials(record, element, node)
        lot, size = record.lot, float(top.quantity)
        lot.size = size if is_lawful(lot, size) else size_for(lot, output_at(lot, size))
        return True

    def _candidates(self, top: Node) -> Iterator[tuple[Commodity, LotLayout]]:
        for batch in dict.fromkeys((top.batch, "")):
            yield from self._layouts.get((self._name(top), top.delivers, batch), ())

    def _has_shape(self, layout: LotLayout, tree: list[int]) -> bool:
        if len(tree) != len(layout.elements):
            return False
        for position, element in zip(tree, layout.elements, strict=True):
            node = self.network.nodes[position]
            parent = None if element.parent is None else tree[element.parent]
            if node.parent != parent or element.is_leaf != (node.step is not None):
                return False
            if self._name(node) not in self._names(element):
                return False
        return True

    def _misfit(self, commodity: Commodity, layout: LotLayout, tree: list[int]) -> tuple[bool, ...]:
        """Lower is better, among a lot's outputs and among the epochs of its operation."""
        nodes = [self.network.nodes[position] for position in tree]
        old, item = self.network.ways[nodes[0].alternative], getattr(commodity, "item", None)
        sources = (self.instance.ways[way].source for way in layout.elements[0].variants[0].ways)
        in_force = all(
            any(self._suits(option, activity) for option in self.replenishment.options(element))
            for node, element in zip(nodes, layout.elements, strict=True)
            if element.is_leaf
            for activity in self.activities[node.step]
        )
        pegged = any((position, item) in self._pegged for position in tree)
        return not pegged, item != old.item, not in_force, old.source not in sources

    def _suits(self, option: TaskOption, activity: Activity) -> bool:
        start = max(0, self.clock.up(activity.start))
        end = max(start, self.clock.up(activity.end))
        in_force = option.start_min <= start <= option.start_max
        in_force = in_force and option.end_min <= end <= option.end_max
        return in_force and is_mode_of(self.instance, option.mode, activity)

    def _take_over(self, record: LotRecord, element: int, position: int) -> None:
        """Gives an element's tasks the times and the options that a node had."""
        self.records[position] = record, element
        node = self.network.nodes[position]
        if node.step is None:
            return
        activities = sorted(self.activities[node.step], key=lambda each: each.start)
        tasks = sorted(record.tasks.get(element, ()), key=lambda each: each.kept_start)
        for number, task in enumerate(tasks):
            self.steps[task] = node.step
            if activities and not task.fixed:
                activity = activities[min(number, len(activities) - 1)]
                task.kept_start = self.clock.up(activity.start)
                task.kept_end = self.clock.up(activity.end)
                self._choose_option(task, activity, node.quantity)

    def _choose_option(self, task: ListedTask, activity: Activity, size: Decimal) -> None:
        """The one that it had. Failing that it is undecided, among those that allow its size."""
        sized = [each for each in task.options if allows(each.sizes, float(size))] or task.options
        if option := next((each for each in sized if self._suits(each, activity)), None):
            take_option(task, option)
        elif task.lot.recipe:
            take_option(task, next((o for o in sized if o.start_max >= task.kept_start), sized[0]))
            task.undecided = True

    def _choose_materials(self, record: LotRecord, element: int, node: Node) -> None:
        """A group of alternates keeps its first if the one that was used is gone."""
        materials = self.network.ways[node.alternative].materials
        used = {material_name(materials[index]) for index in node.materials}
        for transfer, traffic in record.traffic.items():
            if transfer.group >= 0 and traffic.element == element:
                material = self.replenishment.material(record.layout, traffic)
                if material and material_name(material) in used:
                    for other in record.lot.transfers:
                        if other.group == transfer.group:
                            other.chosen = other is transfer

    def _pair_rigid(self, trees: list[list[int]]) -> None:
        """Campaigns, splits and open orders are today's own. Exact likes are paired first."""
        importer = self.model.importer
        free = [
            tree
            for root, tree in importer.cutter.trees.items()
            if not importer.records[root][0].lot.recipe
        ]
        for exact in (True, False):
            waiting = defaultdict(list)
            for tree in reversed(free):
                waiting[lot_name(importer.network, tree)[exact]].append(tree)
            left = []
            for tree in trees:
                if likes := waiting.get(lot_name(self.network, tree)[exact]):
                    self._pair_nodes(tree, likes.pop())
                else:
                    left.append(tree)
            trees, free = left, sorted(tree for each in waiting.values() for tree in each)

    def _pair_nodes(self, old: list[int], new: list[int]) -> None:
        importer, waiting = self.model.importer, defaultdict(list)
        for position in reversed(new):
            node = importer.network.nodes[position]
            waiting[importer.network.ways[node.alternative].path[0]].append(position)
        for position in old:
            node = self.network.nodes[position]
            if likes := waiting.get(self.network.ways[node.alternative].path[0]):
                self._take_over(*importer.records[likes.pop()], position)
