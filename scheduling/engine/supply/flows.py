"""Claiming what an execution consumes and offering what it makes."""

from collections.abc import Iterator
from decimal import Decimal
from functools import partial
from typing import NamedTuple

from scheduling.engine.materials import Batch, amount, batches, stock_of
from scheduling.engine.network import STOCK, Anchor, Claim, Material, Way
from scheduling.engine.problem import ZERO, OperationType, OrderKind, Search
from scheduling.engine.supply.choices import Choice, Chooser
from scheduling.engine.supply.draft import Call, Draft, Gate
from scheduling.engine.supply.ledger import Good, Portion, Release, Supply
from scheduling.engine.supply.netting import Netting, ready_at


class Inputs(NamedTuple):
    materials: tuple[int, ...]
    gates: list[Gate]
    ready: int = 0
    rank: tuple[int, ...] = ()


class Usage(NamedTuple):
    """An execution, as far as its materials care."""

    node: int
    way: Way
    quantity: Decimal
    cycles: tuple[Decimal, ...] = ()
    """The yield of each cycle, on which a campaign's own consumption is reckoned."""

    def moved(self, material: Material) -> Decimal:
        if self.cycles and material.level == len(self.way.path) - 1:
            return sum((amount(material.flow, output) for output in self.cycles), ZERO)
        return amount(material.flow, self.quantity)


class Flows:
    def __init__(self, draft: Draft, netting: Netting, chooser: Chooser) -> None:
        self.draft, self.netting, self.chooser = draft, netting, chooser
        self.clock = draft.plant.clock

    def consume(self, usage: Usage, in_force: tuple[int, ...], call: Call) -> Inputs:
        """`call.need` is when the work should start."""
        chosen, gates = [], list(self._wait_for_blockers(usage, call))
        groups: dict[object, list[int]] = {}
        for position in in_force:
            level, flow, _ = material = usage.way.materials[position]
            if usage.moved(material) < 0:
                groups.setdefault((level, flow.name) if flow.name else position, []).append(
                    position
                )
            else:
                chosen.append(position)
        for group in groups.values():
            flows = [usage.way.materials[position].flow for position in group]
            search = next((f.search for f in flows if f.search != Search.PRIORITY), Search.PRIORITY)
            choices = []
            for position, flow in sorted(
                zip(group, flows, strict=True), key=lambda p: p[1].priority
            ):
                rank = (flow.priority,) if search == Search.PRIORITY else ()
                choices.append(
                    Choice(rank, search, partial(self._claim, usage, position, rank, call))
                )
            inputs = self.chooser.choose(choices, call.need)
            chosen += inputs.materials
            gates += inputs.gates
        return Inputs(tuple(sorted(chosen)), gates)

    def _claim(self, usage: Usage, position: int, rank: tuple[int, ...], call: Call) -> Inputs:
        material = usage.way.materials[position]
        total, offset = usage.moved(material), material.offset(self.clock)
        need = call.need + min(offset, 0)
        portions = self.netting.claim(stock_of(material.flow), -total, call._replace(need=need))
        self.record(stock_of(material.flow), portions, usage.node)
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
                yield Gate(anchor, after, supply.wish, material.flow.item)

    def record(
        self, good: Good, portions: list[Portion], consumer: int | None, order: str | None = None
    ) -> None:
        item, location = (None, None) if isinstance(good, Release) else good
        for supply, quantity in portions:
            if quantity:
                claim = Claim(item, location, quantity, supply.node, consumer, order)
                self.draft.board.append(self.draft.claims, claim)

    def _wait_for_blockers(self, usage: Usage, call: Call) -> Iterator[Gate]:
        for name in usage.way.path if usage.way.kind == OrderKind.MANUFACTURING else ():
            for dependency in self.draft.plant.operations[name].dependencies:
                if self.draft.ways.between_steps(dependency.blocked_by, name):
                    continue
                hard, soft = map(self.clock.ticks, (dependency.hard_gap, dependency.soft_gap))
                good, quantity = (
                    Release(dependency.blocked_by, name),
                    usage.quantity * dependency.quantity,
                )
                portions = self.netting.claim(good, quantity, call._replace(need=call.need - hard))
                self.record(good, portions, usage.node)
                for supply, _ in portions:
                    for anchor in supply.anchors:
                        yield Gate(anchor._replace(offset=hard), wish=max(supply.wish, soft - hard))

    def produce(
        self, node: int, steps: tuple[int, ...], wish: int, call: Call | None
    ) -> tuple[dict[Good, Decimal], int]:
        """Offers a node's output, and gives what that is and when the last of it is there.

        `call` is `None` for work that exists already. Cycles make only for their own order.
        """
        draft = self.draft
        execution = draft.shop.nodes[node]
        way = draft.shop.ways[execution.way]
        cause = call.cause if call else draft.shop.steps[steps[0]].cause
        cycles = draft.shop.catalog.operation(execution.way).type == OperationType.CYCLE
        made: dict[Good, Decimal] = {}
        latest = 0
        for good, quantity, anchors in self._outputs(
            way, execution.quantity, execution.materials, steps
        ):
            ready = max(map(draft.board.moment, anchors))
            need = call.need if call else None
            supply = Supply(
                free=quantity,
                ready=ready,
                anchors=anchors,
                node=node,
                wish=wish,
                cause=cause,
                need=need,
            )
            draft.ledger.offer(good, supply, cause if cycles else "")
            made[good], latest = made.get(good, ZERO) + quantity, max(latest, ready)
        return made, latest

    def _outputs(
        self, way: Way, quantity: Decimal, materials: tuple[int, ...], steps: tuple[int, ...]
    ) -> Iterator[tuple[Good, Decimal, tuple[Anchor, ...]]]:
        for material in (way.materials[position] for position in materials):
            total, offset = amount(material.flow, quantity), material.offset(self.clock)
            if total > 0:
                calendar = material.calendar if offset else None
                for size, part, whole in batches(material.flow, total):
                    anchors = tuple(Anchor(step, part, whole, offset, calendar) for step in steps)
                    yield stock_of(material.flow), size, anchors
        for name in way.path:
            for blocked in self.draft.ways.blocks.get(name, ()):
                yield Release(name, blocked), quantity, tuple(map(Anchor, steps))
