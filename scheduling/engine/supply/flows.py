"""Allocating what an execution consumes and offering what it makes."""

from collections.abc import Iterator
from decimal import Decimal
from functools import partial
from typing import NamedTuple

from scheduling.engine.instance.materials import Batch, amount, batches, stock_of
from scheduling.engine.network import STOCK, Alternative, Anchor, Material, Node, NodePeg
from scheduling.engine.problem import ZERO, OperationType, OrderKind, Search
from scheduling.engine.supply.choices import Choice, Chooser
from scheduling.engine.supply.draft import Draft, Gate, Requirement
from scheduling.engine.supply.ledger import Portion, Release, StockItem, Supply
from scheduling.engine.supply.netting import Netting, ready_at


class Inputs(NamedTuple):
    materials: tuple[int, ...]
    gates: list[Gate]
    ready: int = 0
    rank: tuple[int, ...] = ()


class Usage(NamedTuple):
    """An execution, as far as its materials care."""

    node: int
    alternative: Alternative
    quantity: Decimal
    cycles: tuple[Decimal, ...] = ()
    """The yield of each cycle, on which a campaign's own consumption is reckoned."""

    def moved(self, material: Material) -> Decimal:
        if self.cycles and material.level == len(self.alternative.path) - 1:
            return sum((amount(material.flow, output) for output in self.cycles), ZERO)
        return amount(material.flow, self.quantity)


class Flows:
    def __init__(self, draft: Draft, netting: Netting, chooser: Chooser) -> None:
        self.draft, self.netting, self.chooser = draft, netting, chooser
        self.clock = draft.plant.clock

    def consume(self, usage: Usage, in_force: tuple[int, ...], requirement: Requirement) -> Inputs:
        """`requirement.need` is when the work should start."""
        chosen, gates = [], list(self._wait_for_blockers(usage, requirement))
        groups: dict[object, list[int]] = {}
        for position in in_force:
            level, flow, _ = material = usage.alternative.materials[position]
            if usage.moved(material) < 0:
                groups.setdefault((level, flow.name) if flow.name else position, []).append(
                    position
                )
            else:
                chosen.append(position)
        for group in groups.values():
            flows = [usage.alternative.materials[position].flow for position in group]
            search = next((f.search for f in flows if f.search != Search.PRIORITY), Search.PRIORITY)
            choices = []
            for position, flow in sorted(
                zip(group, flows, strict=True), key=lambda p: p[1].priority
            ):
                rank = (flow.priority,) if search == Search.PRIORITY else ()
                choices.append(
                    Choice(
                        rank, search, partial(self._allocate, usage, position, rank, requirement)
                    )
                )
            inputs = self.chooser.choose(choices, requirement.need)
            chosen += inputs.materials
            gates += inputs.gates
        return Inputs(tuple(sorted(chosen)), gates)

    def _allocate(
        self, usage: Usage, position: int, rank: tuple[int, ...], requirement: Requirement
    ) -> Inputs:
        material = usage.alternative.materials[position]
        total, offset = usage.moved(material), material.offset(self.clock)
        need = requirement.need + min(offset, 0)
        stock = stock_of(self.draft.plant, material.flow, requirement.batch)
        portions = self.netting.allocate(stock, -total, requirement._replace(need=need))
        self.record(stock, portions, usage.node)
        gates = list(self.gates(material, batches(material.flow, total), portions))
        return Inputs((position,), gates, ready_at(portions) - min(offset, 0), rank)

    def gates(
        self, material: Material, uses: list[Batch], portions: list[Portion]
    ) -> Iterator[Gate]:
        """Each portion is waited for by the first batch that draws on it."""
        offset, pending, covered = material.offset(self.clock), iter(uses), ZERO
        batch = uses[0]
        for supply, quantity in portions:
            while covered <= 0:
                batch = next(pending, batch)
                covered += batch.quantity
            covered -= quantity
            after = Anchor(
                0, batch.part, batch.whole, offset, material.calendar if offset else None
            )
            for anchor in supply.anchors or [Anchor(STOCK)] * (offset < 0):
                yield Gate(anchor, after, supply.soft_lag, material.flow.item)

    def record(
        self,
        stock_item: StockItem,
        portions: list[Portion],
        consumer: int | None,
        order: str | None = None,
    ) -> None:
        item, location, batch = (None, None, "") if isinstance(stock_item, Release) else stock_item
        for supply, quantity in portions:
            if quantity:
                peg = NodePeg(item, location, quantity, supply.node, consumer, order, batch)
                self.draft.schedule.append(self.draft.pegs, peg)

    def _wait_for_blockers(self, usage: Usage, requirement: Requirement) -> Iterator[Gate]:
        for name in (
            usage.alternative.path if usage.alternative.kind == OrderKind.MANUFACTURING else ()
        ):
            for dependency in self.draft.plant.operations[name].dependencies:
                if self.draft.alternatives.between_steps(dependency.blocked_by, name):
                    continue
                hard, soft = map(self.clock.ticks, (dependency.hard_gap, dependency.soft_gap))
                stock_item, quantity = (
                    Release(dependency.blocked_by, name),
                    usage.quantity * dependency.quantity,
                )
                portions = self.netting.allocate(
                    stock_item, quantity, requirement._replace(need=requirement.need - hard)
                )
                self.record(stock_item, portions, usage.node)
                for supply, _ in portions:
                    for anchor in supply.anchors:
                        yield Gate(
                            anchor._replace(offset=hard), soft_lag=max(supply.soft_lag, soft - hard)
                        )

    def produce(
        self, node: int, steps: tuple[int, ...], soft_lag: int, requirement: Requirement | None
    ) -> tuple[dict[StockItem, Decimal], int]:
        """Offers a node's output, and gives what that is and when the last of it is there.

        `requirement` is `None` for work that exists already. Cycles make only for their own order.
        """
        draft = self.draft
        execution = draft.instance.nodes[node]
        cause = requirement.cause if requirement else draft.instance.steps[steps[0]].cause
        cycles = draft.instance.catalog.operation(execution.alternative).type == OperationType.CYCLE
        made: dict[StockItem, Decimal] = {}
        latest = 0
        for stock_item, quantity, anchors in self._outputs(execution, steps):
            ready = max(map(draft.schedule.moment, anchors))
            need = requirement.need if requirement else None
            supply = Supply(
                free=quantity,
                ready=ready,
                anchors=anchors,
                node=node,
                soft_lag=soft_lag,
                cause=cause,
                need=need,
            )
            draft.ledger.offer(stock_item, supply, cause if cycles else "")
            made[stock_item], latest = made.get(stock_item, ZERO) + quantity, max(latest, ready)
        return made, latest

    def _outputs(
        self, node: Node, steps: tuple[int, ...]
    ) -> Iterator[tuple[StockItem, Decimal, tuple[Anchor, ...]]]:
        alternative, quantity = self.draft.instance.ways[node.alternative], node.quantity
        for material in (alternative.materials[position] for position in node.materials):
            total, offset = amount(material.flow, quantity), material.offset(self.clock)
            if total > 0:
                calendar = material.calendar if offset else None
                for size, part, whole in batches(material.flow, total):
                    anchors = tuple(Anchor(step, part, whole, offset, calendar) for step in steps)
                    yield stock_of(self.draft.plant, material.flow, node.batch), size, anchors
        for name in alternative.path:
            for blocked in self.draft.alternatives.blocks.get(name, ()):
                yield Release(name, blocked), quantity, tuple(map(Anchor, steps))
