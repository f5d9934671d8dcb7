"""The shape of a lot: its tree of operations, which steps wait for which, and what each may use.

A layout from the master data serves lots of any size. A lot that fits none, such as a split, a
campaign or an open order, has a layout that is cut from the network, and keeps its quantities.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from scheduling.engine.network import ANY_TIME, Anchor, Link, Network, Node, Step, Window
from scheduling.engine.problem import OperationType
from scheduling.engine.supply.alternatives import Group
from scheduling.engine.supply.execution import holding_levels
from scheduling.engine.supply.recipes import Recipes
from scheduling.engine.supply.routings import step_graph

MOST_VARIANTS = 24


class Variant(NamedTuple):
    """Alternatives with the same materials, within the dates for which those hold."""

    ways: Group
    epoch: Window
    window: Window
    materials: tuple[int, ...]


@dataclass(eq=False, slots=True, kw_only=True)
class LayoutNode:
    """One node of a lot."""

    parent: int | None
    variants: list[Variant]
    is_leaf: bool
    holds: list[int] = field(default_factory=list)
    """The levels of its path whose operations keep resources while it is under way."""
    node: Node | None = None
    step: Step | None = None
    """These two are given if the layout is cut from a network."""


@dataclass(eq=False)
class LotLayout:
    elements: list[LayoutNode] = field(default_factory=list)
    """Parents come before their children."""
    links: list[Link] = field(default_factory=list)
    """Between its leaves, which the anchors give by position."""

    @cached_property
    def leaves(self) -> list[list[int]]:
        """Those at or below each element."""
        found: list[list[int]] = [[] for _ in self.elements]
        for position, element in enumerate(self.elements):
            above: int | None = position if element.is_leaf else None
            while above is not None:
                found[above].append(position)
                above = self.elements[above].parent
        return found

    @cached_property
    def firsts(self) -> list[list[int]]:
        """Of each element's leaves, those that wait for none of the others."""
        return self._ends([(link.after.step, link.before.step) for link in self.links])

    @cached_property
    def lasts(self) -> list[list[int]]:
        return self._ends([(link.before.step, link.after.step) for link in self.links])

    def _ends(self, pairs: list[tuple[int, int]]) -> list[list[int]]:
        others = defaultdict(set)
        for one, other in pairs:
            others[one].add(other)
        within = ((each, set(each)) for each in self.leaves)
        return [[leaf for leaf in each if not others[leaf] & own] for each, own in within]


class IrregularError(Exception):
    """Lots made this way have a shape that depends on their size."""


def layout_of(recipes: Recipes, group: Group, epoch: Window) -> LotLayout | None:
    layout = LotLayout()
    try:
        add_element(layout, recipes, None, [(group, epoch)], ANY_TIME)
    except IrregularError:
        return None
    return layout


def add_element(
    layout: LotLayout,
    recipes: Recipes,
    parent: int | None,
    choices: list[tuple[Group, Window]],
    window: Window,
) -> tuple[list[int], list[int]]:
    """Gives its first leaves and its last. Only plain steps keep a choice of materials."""

    def is_plain(group: Group) -> bool:
        operation = recipes.operation(group[0])
        held = holding_levels(recipes.instance, group[0])
        return not (operation.suboperations or operation.cycle or held)

    if not choices:
        raise IrregularError
    plain = is_plain(choices[0][0])
    choices = [each for each in choices if is_plain(each[0])] if plain else choices[:1]
    variants = [
        Variant(group, epoch, window.within(epoch), recipes.materials(group[0], epoch))
        for group, epoch in choices[:MOST_VARIANTS]
    ]
    lead, position = variants[0].ways[0], len(layout.elements)
    operation, alternative = recipes.operation(lead), recipes.instance.ways[lead]
    if operation.cycle or operation.type == OperationType.SPLIT:
        raise IrregularError
    is_leaf, holds = operation.type != OperationType.ROUTING, holding_levels(recipes.instance, lead)
    layout.elements.append(
        LayoutNode(parent=parent, variants=variants, is_leaf=is_leaf, holds=holds)
    )
    if is_leaf:
        return [position], [position]
    return add_steps(layout, recipes, position, variants[0].window.within(alternative.window))


def add_steps(
    layout: LotLayout, recipes: Recipes, routing: int, window: Window
) -> tuple[list[int], list[int]]:
    (lead, *_), epoch, *_ = layout.elements[routing].variants[0]
    parts, (waits, order) = recipes.parts(lead, epoch), step_graph(recipes, lead, epoch)
    if not parts:
        raise IrregularError
    awaited = {j for each in waits.values() for j in each}
    ends: dict[int, tuple[list[int], list[int]]] = {}
    for i in order:
        own = window._replace(
            start_max=ANY_TIME.start_max if waits[i] else window.start_max,
            end_min=0 if i in awaited else window.end_min,
        )
        choices = [(group, each) for group in parts[i].groups for each in recipes.epochs(group[0])]
        ends[i] = add_element(layout, recipes, routing, choices, own)
        layout.links += [
            Link(Anchor(last, offset=hard), Anchor(first, part=0), max(0, soft - hard))
            for j, (hard, soft) in waits[i].items()
            for last in ends[j][1]
            for first in ends[i][0]
        ]
    return (
        [leaf for i in order if not waits[i] for leaf in ends[i][0]],
        [leaf for i in order if i not in awaited for leaf in ends[i][1]],
    )


class Cutter:
    """Takes a network apart into its lots."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self.trees: dict[int, list[int]] = {}
        """The nodes of each lot, by its top one."""
        self._root: list[int] = []
        for position, node in enumerate(network.nodes):
            self._root.append(position if node.parent is None else self._root[node.parent])
            self.trees.setdefault(self._root[-1], []).append(position)
        self._node_of = {n.step: i for i, n in enumerate(network.nodes) if n.step is not None}
        self._links: dict[int, list[Link]] = defaultdict(list)
        for link in network.links:
            one, other = self._node_of.get(link.before.step), self._node_of.get(link.after.step)
            if link.item is not None or one is None or other is None:
                continue
            if self._root[one] == self._root[other]:
                self._links[self._root[one]].append(link)
        self._levels: dict[int, list[int]] = defaultdict(list)
        for hold in network.holds:
            self._levels[hold.node].append(hold.level)

    def cut(self, root: int) -> LotLayout:
        layout, places = LotLayout(), {node: i for i, node in enumerate(self.trees[root])}
        for position in self.trees[root]:
            node = self.network.nodes[position]
            step = None if node.step is None else self.network.steps[node.step]
            ways = tuple(dict.fromkeys((node.alternative, *(step.ways if step else ()))))
            window = step.window if step else ANY_TIME
            element = LayoutNode(
                parent=None if node.parent is None else places[node.parent],
                variants=[Variant(ways, ANY_TIME, window, node.materials)],
                is_leaf=step is not None,
                holds=self._levels.get(position, []),
                node=node,
                step=step,
            )
            layout.elements.append(element)
        for link in self._links.get(root, ()):
            before, after = (
                end._replace(step=places[self._node_of[end.step]])
                for end in (link.before, link.after)
            )
            layout.links.append(Link(before, after, link.soft_lag))
        return layout

    def steps_below(self, top: int) -> set[int | None]:
        inside = {top}
        for position in self.trees[self._root[top]]:
            if self.network.nodes[position].parent in inside:
                inside.add(position)
        return {self.network.nodes[position].step for position in inside}
