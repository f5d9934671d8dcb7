"""Loops and excessive nesting among operations and their materials."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from typing import Any, TypeVar

from django.apps import apps
from django.core.exceptions import NON_FIELD_ERRORS

from masterdata.models.base import Fault, Record
from masterdata.models.fields import DEEPEST_NESTING

Node = TypeVar("Node", bound=Hashable)
Stock = tuple[str, str | None]
"""An item's name and a location's."""
Graph = Mapping[Node, Mapping[Node, Record]]
"""For each node, those that it leads to and the record that says so."""


@dataclass(frozen=True)
class Flaw:
    message: str
    records: list[Record]
    """The records that take part in it."""


def flaws(records: Callable[[str], Iterable[Any]]) -> Iterator[Flaw]:
    """`records` gives all the records of a model, by the model's name."""
    operations = {operation.name: operation for operation in records("Operation")}
    children: dict[str, dict[str, Record]] = defaultdict(dict)
    for operation in operations.values():
        if operation.owner is not None:
            children[operation.owner.name][operation.name] = operation
    for link in records("Suboperation"):
        children[link.operation.name][link.suboperation.name] = link
    if flaw := _loop(children, "The operations contain each other", str) or _too_deep(children):
        yield flaw
        return
    waits: dict[str, dict[str, Record]] = defaultdict(dict)
    for dependency in records("OperationDependency"):
        waits[dependency.operation.name][dependency.blockedby.name] = dependency
    if flaw := _loop(waits, "The operations wait for each other", str):
        yield flaw
    needs = _needs(operations, children, records("OperationMaterial"))
    if flaw := _loop(needs, "The items are made from each other", lambda stock: stock[0]):
        yield flaw


def faults_with(record: Record) -> Iterator[Fault]:
    """The flaws that the stored data would have with this record saved, and has not now."""
    links = {
        "Operation": ("owner", "item", "location"),
        "Suboperation": ("operation", "suboperation"),
        "OperationDependency": ("operation", "blockedby"),
        "OperationMaterial": ("operation", "item", "location"),
    }
    stored = {
        name: list(apps.get_model("masterdata", name).objects.select_related(*columns))
        for name, columns in links.items()
    }
    changed = type(record).__name__
    edited = stored | {changed: [*(other for other in stored[changed] if other != record), record]}
    if found := list(flaws(edited.__getitem__)):
        known = {flaw.message for flaw in flaws(stored.__getitem__)}
        yield from ((NON_FIELD_ERRORS, f.message) for f in found if f.message not in known)


def _loop(graph: Graph[Node], complaint: str, name: Callable[[Node], str]) -> Flaw | None:
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        nodes = error.args[1][::-1]
        records = [graph[node][nodes[position + 1]] for position, node in enumerate(nodes[:-1])]
        return Flaw(f"{complaint} in a loop: " + " > ".join(map(name, nodes)), records)
    return None


def _too_deep(children: Graph[str]) -> Flaw | None:
    depth: dict[str, int] = {}
    for name in TopologicalSorter(children).static_order():
        below = children.get(name, {})
        depth[name] = 1 + max((depth[child] for child in below), default=0)
        if depth[name] > DEEPEST_NESTING:
            message = f"'{name}' nests operations beyond the limit of {DEEPEST_NESTING} levels."
            return Flaw(message, list(below.values()))
    return None


def _needs(
    operations: Mapping[str, Any], children: Graph[str], materials: Iterable[Any]
) -> Graph[Stock]:
    """What each item is made from. By-products that return to an earlier stage form no loop."""
    materials_of = defaultdict(list)
    for material in materials:
        materials_of[material.operation.name].append(material)
    nested = {child for below in children.values() for child in below}
    needs: dict[Stock, dict[Stock, Record]] = defaultdict(dict)
    for top in operations.values():
        if top.name in nested or not top.priority:
            continue
        consumed: dict[Stock, Record] = {}
        produced: set[Stock] = set()
        for name, place in _family(top, operations, children):
            for material in materials_of[name]:
                stock = (material.item.name, getattr(material.location, "name", place))
                if material.consumes:
                    consumed[stock] = material
                else:
                    produced.add(stock)
        if top.item is not None:
            outputs = {(top.item.name, getattr(top.location, "name", None))}
        else:
            made = produced - consumed.keys()
            outputs = made if len(made) == 1 else set()
        for output in outputs:
            needs[output] |= {s: m for s, m in consumed.items() if s == output or s not in produced}
    return needs


def _family(
    top: Any, operations: Mapping[str, Any], children: Graph[str]
) -> Iterable[tuple[str, str | None]]:
    """The names of an operation and all those in it, each with that of its location."""
    found: dict[tuple[str, str | None], None] = {}
    pending: list[tuple[str, str | None]] = [(top.name, None)]
    while pending:
        name, inherited = pending.pop()
        place = getattr(getattr(operations.get(name), "location", None), "name", inherited)
        if (name, place) not in found:
            found[name, place] = None
            pending.extend((child, place) for child in children.get(name, ()))
    return found
