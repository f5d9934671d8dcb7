"""The alternatives that run an operation or replenish a stock, with alternates laid out flat."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import timedelta
from functools import cache

from scheduling.engine.errors import InputError
from scheduling.engine.instance.instance import Instance
from scheduling.engine.instance.materials import Stock, buffers_by_stock, consumes
from scheduling.engine.instance.plant import lineage, named
from scheduling.engine.network import Alternative, Material, Window
from scheduling.engine.problem import (
    ONE,
    Dated,
    Flow,
    FlowType,
    Operation,
    OperationType,
    OrderKind,
    Search,
    Source,
)
from scheduling.engine.supply.errors import DEEPEST
from scheduling.engine.time.clock import NEVER

Group = tuple[int, ...]
"""Alternatives that differ only in resources and duration, best-ranked first."""

WORK = (OperationType.FIXED_TIME, OperationType.TIME_PER)


class Alternatives:
    def __init__(self, instance: Instance) -> None:
        self.instance, self.plant = instance, instance.plant
        problem = self.plant.problem
        self.owners = {sub.operation: op for op in problem.operations for sub in op.suboperations}
        self.buffers = buffers_by_stock(self.plant)
        self._infinite = {(b.item, b.location) for b in problem.buffers if b.infinite}
        self._producing = {
            (b.item, b.location): b.producing for b in problem.buffers if b.producing
        }
        self._dedicated = {(b.producing, b.item) for b in problem.buffers if b.producing}
        """An operation that one buffer names is no last resort for the same item elsewhere."""
        self._makers: dict[Stock, list[Operation]] = defaultdict(list)
        for operation in problem.operations:
            if operation.item and operation.name not in self.owners:
                self._makers[Stock(operation.item, operation.location)].append(operation)
        self._sources: dict[str, list[int]] = defaultdict(list)
        for position, source in enumerate(problem.sources):
            self._sources[source.item].append(position)
        self.blocks: dict[str, list[str]] = defaultdict(list)
        """The operations that each one blocks, steps of its own routing aside."""
        for operation in problem.operations:
            for each in operation.dependencies:
                if not self.between_steps(each.blocked_by, operation.name):
                    self.blocks[each.blocked_by].append(operation.name)
        self.running = cache(self._running)
        self._suppliers = cache(self._supplying)
        self._listed = cache(self._listed_outputs)
        self._by_products = cache(self._producers_by_flow)
        self._depth = cache(self._nesting)

    def between_steps(self, one: str, other: str) -> bool:
        owner = self.owners.get(other)
        if owner is None or owner.type != OperationType.ROUTING:
            return False
        return any(sub.operation == one for sub in owner.suboperations)

    def add(self, alternative: Alternative) -> int:
        self.instance.ways.append(alternative)
        return len(self.instance.ways) - 1

    def _running(self, name: str, location: str | None, owed: Flow | None) -> list[Group]:
        """The alternatives for an operation, which makes `owed` unless it lists that item."""
        return self._grouped(
            self._flattened(Alternative(path=(), locations=()), name, location, owed)
        )

    def alone(self, name: str) -> list[Group]:
        """The alternatives for an operation by itself, for an order that exists or a dependency."""
        operation = named(self.plant.operations, name, "operation")
        line = [operation]
        while (owner := self.owners.get(line[-1].name)) is not None:
            self._depth(owner.name)
            line.append(owner)
        location = next((each.location for each in line if each.location), None)
        is_step = any(each.type == OperationType.ROUTING for each in line[1:])
        item = None if is_step else next((each.item for each in line if each.item), None)
        return self.running(name, location, Flow(item=item, location=location) if item else None)

    def is_infinite(self, stock: Stock) -> bool:
        return stock[:2] in self._infinite

    def supplying(self, stock: Stock) -> list[Group]:
        """The alternatives that replenish a stock, which are the same for all its batches."""
        return self._suppliers(Stock(stock.item, stock.location))

    def _supplying(self, stock: Stock) -> list[Group]:
        if producing := self._producing.get(stock[:2]):
            operations = [named(self.plant.operations, producing, "operation")]
            return self._grouped(self._making(operations, stock, Search.PRIORITY))
        places = dict.fromkeys((stock, Stock(stock.item, None)))
        operations = [op for place in places for op in self._makers.get(place, ()) if op.priority]
        sources = list(self._bought_or_moved(stock))
        if not operations and not sources:
            listing = (op for place in places for op in self._by_products().get(place, ()))
            operations = [op for op in listing if (op.name, stock.item) not in self._dedicated]
        best = min(operations, key=lambda operation: operation.priority, default=None)
        search = best.search if best and len(operations) + len(sources) > 1 else Search.PRIORITY
        if search != Search.PRIORITY:
            sources = [replace(alternative, rank=(), search=search) for alternative in sources]
        return self._grouped([*self._making(operations, stock, search), *sources])

    def is_only_made(self, stock: Stock) -> bool:
        """Whether operations that are meant to make it are its only source."""
        if stock[:2] in self._producing:
            return True
        stock = Stock(stock.item, stock.location)
        made = stock in self._makers or Stock(stock.item, None) in self._makers
        return made and not any(self._bought_or_moved(stock))

    def _making(
        self, operations: list[Operation], stock: Stock, search: Search
    ) -> Iterator[Alternative]:
        for operation in operations:
            above = Alternative(
                path=(),
                locations=(),
                rank=(operation.priority,) if search == Search.PRIORITY else (),
                search=search,
                window=self.dates(operation),
                item=stock.item,
            )
            location = operation.location or stock.location
            listed = not operation.item and stock in self._listed(operation.name, location)
            owed = None if listed else Flow(item=operation.item or stock.item, location=location)
            yield from self._flattened(above, operation.name, location, owed)

    def _producers_by_flow(self) -> dict[Stock, list[Operation]]:
        delivering = {order.operation for order in self.plant.problem.orders}
        found = defaultdict(list)
        for op in self.plant.problem.operations:
            if op.priority and op.name not in self.owners and op.name not in delivering:
                for stock in self._listed(op.name, op.location):
                    found[stock].append(op)
        return found

    def _listed_outputs(self, name: str, location: str | None) -> tuple[Stock, ...]:
        """What an operation or any below it lists as produced."""
        self._depth(name)
        operation = self.plant.operations[name]
        location = operation.location or location
        own = (Stock(f.item, f.location or location) for f in operation.flows if produces(f))
        below = (
            s for sub in operation.suboperations for s in self._listed(sub.operation, location)
        )
        return tuple(dict.fromkeys([*own, *below]))

    def _nesting(self, name: str) -> int:
        """Refuses a loop of suboperations, or nesting without end."""
        level = 0
        trails: dict[str, tuple[str, ...]] = {name: (name,)}
        while trails:
            below: dict[str, tuple[str, ...]] = {}
            for parent, trail in trails.items():
                for sub in named(self.plant.operations, parent, "operation").suboperations:
                    if sub.operation in trail:
                        loop = " > ".join((*trail, sub.operation))
                        raise InputError(f"These operations contain each other in a loop: {loop}")
                    below[sub.operation] = (*trail, sub.operation)
            level, trails = level + 1, below
            if level > DEEPEST:
                raise InputError(f"Operation {name!r} nests more than the limit of {DEEPEST} deep")
        return level

    def dates(self, record: Dated) -> Window:
        clock, start, end = self.plant.clock, record.effective_start, record.effective_end
        return Window(
            start_min=max(0, clock.up(start)) if start else 0,
            end_max=clock.down(end) if end else NEVER,
        )

    def fenced(self, fence: timedelta) -> Window:
        if not self.plant.settings.fence or fence <= timedelta():
            return Window()
        return Window(start_min=self.plant.clock.up(self.plant.problem.now + fence))

    def _flattened(
        self, above: Alternative, name: str, location: str | None, owed: Flow | None
    ) -> Iterator[Alternative]:
        self._depth(name)
        operation = self.plant.operations[name]
        location = operation.location or location
        flows = [self._placed(flow, operation, location) for flow in operation.flows]
        item = above.item or (owed.item if owed else None)
        if owed and self._lists(operation, owed.item):
            owed = None
        if owed and operation.type not in (OperationType.ALTERNATE, OperationType.SPLIT):
            flows, owed = [*flows, owed], None
        calendar = self.plant.location_calendar(location)
        alternative = replace(
            above,
            path=(*above.path, name),
            locations=(*above.locations, location),
            window=above.window.within(self.fenced(operation.fence)),
            materials=(*above.materials, *(Material(len(above.path), f, calendar) for f in flows)),
            posttime=max(above.posttime, self.plant.clock.ticks(operation.posttime)),
            item=item,
            owed=owed,
        )
        if operation.type != OperationType.ALTERNATE:
            yield alternative
            return
        search = operation.search if alternative.search == Search.PRIORITY else alternative.search
        for sub in operation.suboperations:
            if sub.priority:
                rank = (
                    (*alternative.rank, sub.priority)
                    if search == Search.PRIORITY
                    else alternative.rank
                )
                choice = replace(
                    alternative,
                    rank=rank,
                    search=search,
                    window=alternative.window.within(self.dates(sub)),
                )
                yield from self._flattened(choice, sub.operation, location, owed)

    def _lists(self, operation: Operation, item: str) -> bool:
        if operation.type == OperationType.ROUTING:
            return any(stock.item == item for stock in self._listed(operation.name, None))
        return any(flow.item == item and produces(flow) for flow in operation.flows)

    @staticmethod
    def _placed(flow: Flow, operation: Operation, location: str | None) -> Flow:
        """With its location, and with the type by which it moves on this kind of operation."""
        kind = flow.type
        batched = kind == FlowType.TRANSFER_BATCH and operation.type not in WORK
        if batched or operation.type == OperationType.CYCLE:
            kind = FlowType.START if consumes(flow) else FlowType.END
        return replace(flow, location=flow.location or location, type=kind)

    def _bought_or_moved(self, stock: Stock) -> Iterator[Alternative]:
        for position in self.sources(stock):
            source = self.plant.problem.sources[position]
            if source.priority:
                yield self.source_alternative(position, stock)

    def sources(self, stock: Stock) -> Iterator[int]:
        places = (None, *lineage(self.plant.locations, stock.location))
        for item in lineage(self.plant.items, stock.item):
            for position in self._sources.get(item, ()):
                source = self.plant.problem.sources[position]
                if source.location in places and source.origin not in {stock.location} - {None}:
                    yield position

    def source_alternative(self, position: int, stock: Stock) -> Alternative:
        source: Source = self.plant.problem.sources[position]
        dates = self.dates(source)
        receipt = Window(end_min=dates.start_min, end_max=dates.end_max)
        return replace(
            receipt_alternative(stock, source.supplier, source.origin, source.hard_safety),
            rank=(source.priority,),
            window=receipt.within(self.fenced(source.fence)),
            posttime=self.plant.clock.ticks(
                max(source.soft_safety - source.hard_safety, timedelta())
            ),
            source=position,
        )

    def _grouped(self, found: Iterable[Alternative]) -> list[Group]:
        listed = sorted(found, key=lambda alternative: alternative.rank)
        ranks = {rank: n for n, rank in enumerate(dict.fromkeys(each.rank for each in listed))}
        groups: dict[object, list[int]] = {}
        for place, alternative in enumerate(listed):
            group, own = (
                groups.setdefault(self._likeness(alternative) or place, []),
                ranks[alternative.rank],
            )
            best = self.instance.ways[group[0]].preference if group else own
            group.append(self.add(replace(alternative, preference=own, best_alike=best)))
        return [tuple(group) for group in groups.values()]

    def _likeness(self, alternative: Alternative) -> tuple[object, ...] | None:
        """Equal for those that supply treats alike; `None` for one that stands alone."""
        if alternative.kind != OrderKind.MANUFACTURING:
            return None
        *above, operation = (self.plant.operations[name] for name in alternative.path)
        if operation.type not in WORK or operation.size_minimum_calendar:
            return None
        return (
            tuple((m.flow, m.calendar if m.flow.offset else None) for m in alternative.materials),
            tuple(
                op.name for op in (*above, operation) if op.dependencies or op.name in self.blocks
            ),
            tuple((level, op.name) for level, op in enumerate(above) if op.loads),
            alternative.posttime,
        )


def produces(flow: Flow) -> bool:
    return flow.quantity > 0 or flow.fixed > 0


def receipt_alternative(
    stock: Stock, supplier: str | None, origin: str | None, delay: timedelta = timedelta()
) -> Alternative:
    """A purchase or, with an origin, a transfer."""
    flows = [Flow(item=stock.item, location=stock.location, offset=delay)]
    if origin:
        flows.append(Flow(item=stock.item, location=origin, quantity=-ONE, type=FlowType.START))
    verb, sender = ("Transfer", origin) if origin else ("Purchase", supplier)
    return Alternative(
        path=(f"{verb} {stock.item}" + (f" from {sender}" if sender else ""),),
        locations=(stock.location,),
        materials=tuple(Material(0, flow, None) for flow in flows),
        item=stock.item,
        kind=OrderKind.TRANSFER if origin else OrderKind.PURCHASE,
        supplier=supplier,
        origin=origin,
    )
