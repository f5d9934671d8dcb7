"""The layouts by which each inventory may be replenished, with their options and their materials.

It is worked out once for a run, and shared by all the search's turns and threads.
"""

from collections.abc import Iterator
from decimal import Decimal
from functools import cache
from math import inf
from threading import RLock
from typing import NamedTuple

from scheduling.engine.instance.materials import Stock, amount, stock_of
from scheduling.engine.instance.modes import Mode
from scheduling.engine.network import Material, Window
from scheduling.engine.problem import ONE, ZERO, Dependency, OrderKind
from scheduling.engine.search.local.layouts import LayoutNode, LotLayout, Variant, layout_of
from scheduling.engine.search.local.state import Sizes, TaskOption
from scheduling.engine.supply.alternatives import Group
from scheduling.engine.supply.ledger import Release, StockItem
from scheduling.engine.supply.orders import Supplied

ENDLESS = Decimal(10**15)
"""The opening stock of an infinite buffer."""
MOST_EPOCHS = 12
"""Of one alternative, in which the search may open lots."""


class Outbound(NamedTuple):
    """Runs of an order's delivery operation, which the order draws on as if they were stock."""

    order: str


Commodity = StockItem | Outbound


class Traffic(NamedTuple):
    """Something that an element of a lot moves."""

    element: int
    variant: int
    commodity: Commodity
    entering: bool
    material: int | None = None
    """Its position among the alternative's."""
    dependency: Dependency | None = None


class Replenishment:
    def __init__(self, supplied: Supplied) -> None:
        self.recipes, self.safety = supplied.recipes, supplied.safety
        self.instance, self.alternatives = self.recipes.instance, self.recipes.ways
        self.plant = self.instance.plant
        self.orders = {order.name: order for order in self.plant.problem.orders}
        self.lock = RLock()
        """Held while building, since looking up a new item's alternatives adds to their list."""
        self.layouts = cache(self._layouts)
        self.options = cache(self._options)
        self.sizes = cache(self._sizes)
        self.groups = cache(self._groups)
        self.layout_traffic = cache(lambda layout, batch: list(self.traffic(layout, batch)))
        self._layout = cache(lambda group, epoch: layout_of(self.recipes, group, epoch))

    def _groups(self, commodity: Commodity) -> list[Group]:
        if isinstance(commodity, Release):
            return self.alternatives.alone(commodity.blocker)
        if isinstance(commodity, Outbound):
            order = self.orders[commodity.order]
            return self.alternatives.running(order.operation, order.location, None)
        return self.alternatives.supplying(commodity)

    def is_infinite(self, commodity: Commodity) -> bool:
        return isinstance(commodity, Stock) and self.alternatives.is_infinite(commodity)

    def onhand(self, commodity: Commodity) -> Decimal:
        if self.is_infinite(commodity):
            return ENDLESS
        buffer = self.alternatives.buffers.get(commodity) if isinstance(commodity, Stock) else None
        return buffer.onhand if buffer else ZERO

    def batch(self, commodity: Commodity) -> str:
        if isinstance(commodity, Outbound):
            return self.orders[commodity.order].batch
        return commodity.batch if isinstance(commodity, Stock) else ""

    def _layouts(self, commodity: Commodity) -> list[LotLayout]:
        """The preferred first. Each makes the commodity at one point, whatever its options."""
        found = (
            self._layout(group, epoch)
            for group in self.groups(commodity)
            for epoch in self.recipes.epochs(group[0])[:MOST_EPOCHS]
        )
        return [layout for layout in found if layout and self._makes(layout, commodity)]

    def _makes(self, layout: LotLayout, commodity: Commodity) -> bool:
        if not all(self.options(each) for each in layout.elements if each.is_leaf):
            return False
        held = (
            (each.variants[0].ways[0], level) for each in layout.elements for level in each.holds
        )
        if not all(self.instance.catalog.hold_modes(*each) for each in held):
            return False
        traffic = self.layout_traffic(layout, self.batch(commodity))
        flows = (each.flow for t in traffic if (each := self.material(layout, t)))
        if any(flow.quantity * flow.fixed < 0 for flow in flows):
            return False  # Whether it makes or consumes that depends on the size.
        own = [each for each in traffic if each.commodity == commodity]
        if isinstance(commodity, Outbound):
            return True
        if len(own) != 1:
            return False
        return own[0].entering and len(layout.elements[own[0].element].variants) == 1

    def material(self, layout: LotLayout, traffic: Traffic) -> Material | None:
        lead = layout.elements[traffic.element].variants[traffic.variant].ways[0]
        index = traffic.material
        return None if index is None else self.instance.ways[lead].materials[index]

    def traffic(self, layout: LotLayout, batch: str) -> Iterator[Traffic]:
        for position, element in enumerate(layout.elements):
            node = element.node
            for number, variant in enumerate(element.variants):
                alternative = self.instance.ways[variant.ways[0]]
                for index in variant.materials:
                    flow = alternative.materials[index].flow
                    moved = amount(flow, node.quantity if node else ONE)
                    if moved or (not node and flow.quantity):
                        stock = stock_of(self.plant, flow, node.batch if node else batch)
                        yield Traffic(position, number, stock, moved > 0, index)
                if alternative.kind == OrderKind.MANUFACTURING:
                    yield from self._dependencies(position, number, element, alternative.path)

    def _dependencies(
        self, position: int, variant: int, element: LayoutNode, path: tuple[str, ...]
    ) -> Iterator[Traffic]:
        given = bool(element.node and element.node.fixed)
        given = given or bool(element.step and element.step.running is not None)
        operations = self.plant.operations
        for name in path:
            for each in () if given else operations[name].dependencies:
                if not self.alternatives.between_steps(each.blocked_by, name):
                    release = Release(each.blocked_by, name)
                    yield Traffic(position, variant, release, False, None, each)
            for blocked in dict.fromkeys(self.alternatives.blocks.get(name, ())):
                each = next(d for d in operations[blocked].dependencies if d.blocked_by == name)
                yield Traffic(position, variant, Release(name, blocked), True, None, each)

    def _sizes(self, alternative: int, epoch: Window) -> Sizes:
        minimum, multiple, maximum = self.recipes.limits(alternative, epoch)
        return Sizes(float(minimum), float(maximum or inf), float(multiple or 0))

    def _options(self, element: LayoutNode) -> list[TaskOption]:
        return [
            option_of(mode, number, variant, self.sizes(mode.alternative, variant.epoch))
            for number, variant in enumerate(element.variants)
            for mode in self.instance.catalog.modes(variant.ways)
            if not variant.window.within(mode.window).empty
        ]


def option_of(mode: Mode, number: int, variant: Variant, sizes: Sizes) -> TaskOption:
    alone = (use for use in mode.uses if use.exclusive and len(use.members) == 1)
    queues = [use.resources[0] for use in alone if use.resources[0].single]
    machine = mode.setup_on if mode.setup_on in queues else next(iter(queues), None)
    return TaskOption(
        mode=mode,
        machine=machine.number if machine and mode.setup_on in (machine, None) else -1,
        variant=number,
        sizes=sizes,
        **variant.window._asdict(),
    )


def same_mode(mode: Mode) -> tuple[object, ...]:
    """Equal for the modes that different groups of alternatives have for one team."""
    return mode.alternative, mode.window, *((pick.resource, pick.load) for pick in mode.picks)
