"""Running one lot: allocate its materials, book its steps and offer its output."""

from collections.abc import Iterable
from decimal import Decimal
from functools import cache, partial
from typing import NamedTuple

from scheduling.engine.errors import InputError
from scheduling.engine.instance.instance import Instance
from scheduling.engine.instance.materials import amount, plain
from scheduling.engine.network import Anchor, Hold, Node, Step, StepKind, Window
from scheduling.engine.problem import ZERO, OperationType, OrderKind
from scheduling.engine.schedule.bookings import Booking
from scheduling.engine.schedule.decoder import MOST_RETRIES
from scheduling.engine.schedule.dispatch import place, place_campaign
from scheduling.engine.schedule.fitting import fit_hold
from scheduling.engine.supply.alternatives import Group
from scheduling.engine.supply.draft import Draft, Gate, Requirement, Span
from scheduling.engine.supply.errors import MOST_LOTS, MOST_RUNS, UnavailableError
from scheduling.engine.supply.flows import Flows, Usage
from scheduling.engine.supply.ledger import StockItem
from scheduling.engine.supply.reasons import why_no_room
from scheduling.engine.supply.recipes import Part, Recipes, shares
from scheduling.engine.supply.routings import step_graph
from scheduling.engine.supply.sharing import Cover
from scheduling.engine.time.clock import NEVER

OWN_RETRIES = 3
"""A lot whose own steps need the resource that it holds fares no better for starting later."""


class LotTerms(NamedTuple):
    group: Group
    epoch: Window
    quantity: Decimal
    stock_item: StockItem | None = None
    required: Decimal | None = None
    """How much of the stock item a split's parts are to make between them."""


class Executor:
    def __init__(self, draft: Draft, recipes: Recipes, flows: Flows, cover: Cover) -> None:
        self.draft, self.instance, self.schedule = draft, draft.instance, draft.schedule
        self.recipes, self.flows, self.cover = recipes, flows, cover
        self._holding_levels = cache(partial(holding_levels, draft.instance))
        self._step_graphs = cache(partial(step_graph, recipes))

    def run(self, lot: LotTerms, requirement: Requirement) -> Span:
        self.draft.poll()
        lead = lot.group[0]
        alternative, operation = self.instance.ways[lead], self.recipes.operation(lead)
        in_force = self.recipes.materials(lead, lot.epoch)
        node = self.draft.add_node(
            Node(
                lead,
                lot.quantity,
                requirement.parent,
                materials=in_force,
                own_lot=requirement.own_lot,
                required=lot.required,
                batch=requirement.batch,
            )
        )
        window = requirement.window.within(lot.epoch).within(Window(start_min=requirement.release))
        if operation.suboperations:
            window = window.within(alternative.window)
        if window != requirement.window:
            requirement = requirement._replace(window=window)
        cycles = self._trial_cycles(lot, requirement, in_force) if operation.cycle else ()
        if self.recipes.has_inputs(lead):
            requirement = self._with_inputs(node, lot, requirement, cycles)
        parts = self._held(node, lot, requirement, cycles)
        steps = tuple(step for part in parts for step in part.steps)
        lasts = tuple(step for part in parts for step in part.lasts)
        soft_lag = max(alternative.posttime, *(part.soft_lag for part in parts if part.lasts))
        made, ready = self.flows.produce(node, lasts, soft_lag, requirement)
        ready = max(ready, *(part.ready for part in parts))
        rank = alternative.rank if operation.suboperations else parts[0].rank
        return Span(
            node,
            lot.quantity,
            steps,
            lasts,
            added([made, *(p.made for p in parts)]),
            ready,
            soft_lag,
            rank,
        )

    def _with_inputs(
        self, node: int, lot: LotTerms, requirement: Requirement, cycles: tuple[Booking, ...]
    ) -> Requirement:
        """Takes what the lot consumes, and has the requirement wait for that."""
        nodes, lead = self.instance.nodes, lot.group[0]
        start = self.recipes.latest_start(lot.group, lot.epoch, lot.quantity, requirement.need)
        yields = tuple(booking.output for booking in cycles)
        usage = Usage(node, self.instance.ways[lead], lot.quantity, yields)
        inputs = self.flows.consume(usage, nodes[node].materials, requirement._replace(need=start))
        nodes[node] = nodes[node]._replace(materials=inputs.materials)
        has_children = self.recipes.operation(lead).suboperations
        gates = map(at_first_start, inputs.gates) if has_children else inputs.gates
        return requirement._replace(gates=(*requirement.gates, *gates))

    def _held(
        self, node: int, lot: LotTerms, requirement: Requirement, cycles: tuple[Booking, ...]
    ) -> list[Span]:
        """The work, put off until the resources of the operations around it are free throughout."""
        alternative, not_before, own_doing = self.instance.ways[lot.group[0]], 0, 0
        if not (levels := self._holding_levels(lot.group[0])):
            return self._work(node, lot, requirement, cycles)
        for _ in range(MOST_RETRIES):
            mark = self.schedule.mark()
            later = requirement._replace(
                window=requirement.window.within(Window(start_min=not_before))
            )
            first = len(self.instance.steps)
            parts = self._work(node, lot, later, cycles)
            steps = tuple(step for part in parts for step in part.steps)
            holds = [Hold(node, level, steps) for level in levels]
            retry = max(map(self._hold, holds), default=0)
            if not retry:
                self._drop_delay(
                    range(first, len(self.instance.steps)) if not_before else (),
                    not_before,
                    requirement,
                )
                return parts
            self.schedule.undo(mark)
            own_doing += self._all_idle(holds, not_before)
            if (not_before := retry) >= NEVER or own_doing > OWN_RETRIES:
                break
        raise UnavailableError(
            f"the resources of {alternative.path[levels[0]]} are never free for all of it"
        )

    def _all_idle(self, holds: list[Hold], tick: int) -> bool:
        """Whether nothing is booked from this tick on, so that the lot blocks itself."""
        modes = (mode for hold in holds for mode in self.instance.hold_modes(hold))
        resources = (each for mode in modes for use in mode.uses for each in use.resources)
        return all(self.schedule.timeline(each).times[-1] <= tick for each in resources)

    def _drop_delay(self, steps: Iterable[int], not_before: int, requirement: Requirement) -> None:
        """Waiting for a held resource is this schedule's doing: the search need not."""
        for position in steps:
            step = self.instance.steps[position]
            if step.window.start_min == not_before:
                self.instance.steps[position] = step._replace(
                    window=step.window._replace(start_min=requirement.window.start_min)
                )

    def _hold(self, hold: Hold) -> int:
        found = fit_hold(self.schedule, hold, self.instance.hold_modes(hold))
        if isinstance(found, int):
            return found
        self.schedule.hold(self.schedule.append(self.instance.holds, hold), found)
        return 0

    def _work(
        self, node: int, lot: LotTerms, requirement: Requirement, cycles: tuple[Booking, ...]
    ) -> list[Span]:
        operation = self.recipes.operation(lot.group[0])
        if operation.type not in (OperationType.ROUTING, OperationType.SPLIT):
            return [self._leaf(node, lot, requirement, cycles)]
        parts = self.recipes.parts(lot.group[0], lot.epoch)
        if not parts:
            raise UnavailableError(f"{operation.name} has no suboperation in force")
        requirement = requirement._replace(
            parent=node, own_lot=operation.type == OperationType.SPLIT
        )
        if operation.type == OperationType.ROUTING:
            return self._steps(lot, parts, requirement)
        pairs = zip(parts, shares(parts, lot.required or lot.quantity), strict=True)
        return [
            s
            for part, share in pairs
            for s in self.cover(part.groups, share, requirement, lot.stock_item)
        ]

    def _leaf(
        self, node: int, lot: LotTerms, requirement: Requirement, cycles: tuple[Booking, ...]
    ) -> Span:
        step = self._add_step(lot, requirement, rigid=bool(cycles))
        self.instance.nodes[node] = self.instance.nodes[node]._replace(step=step)
        if self.instance.steps[step].kind == StepKind.WORK:
            placed = place(self.schedule, step, requirement.need) is not None
        else:
            yields = [booking.output / booking.runs for booking in cycles]
            placed = place_campaign(self.schedule, step, requirement.need, yields=yields)
        if not placed:
            raise UnavailableError(why_no_room(self.schedule, step))
        rank = self.instance.ways[self.schedule.bookings[step][0].mode.alternative].rank
        return Span(node, lot.quantity, (step,), (step,), {}, self.schedule.end(step), 0, rank)

    def _add_step(self, lot: LotTerms, requirement: Requirement, *, rigid: bool = False) -> int:
        operation = self.recipes.operation(lot.group[0])
        kind = StepKind.CAMPAIGN if operation.cycle else StepKind.WORK
        step = Step(
            kind,
            lot.group,
            lot.quantity,
            requirement.window,
            requirement.cause,
            requirement.release,
            rigid,
            resource=requirement.resource,
        )
        position = self.draft.add_step(step, requirement.gates)
        cycles = [mode.cycle for mode in self.instance.modes[position] if mode.cycle]
        if cycles:
            runs = lot.quantity / min(cycle.output for cycle in cycles)
            if runs > min(MOST_RUNS, MOST_LOTS * cycles[0].most_runs):
                raise InputError(
                    f"{plain(lot.quantity)} on {operation.name!r} would take up to {runs:,.0f} "
                    f"runs, over the limit of {MOST_LOTS:,} cycles or {MOST_RUNS:,} runs: "
                    "check its yield"
                )
        return position

    def _trial_cycles(
        self, lot: LotTerms, requirement: Requirement, in_force: tuple[int, ...]
    ) -> tuple[Booking, ...]:
        """Cycles that consume by their own yield have to be chosen before their materials."""
        alternative = self.instance.ways[lot.group[0]]
        materials = (alternative.materials[position] for position in in_force)
        own = [m.flow for m in materials if m.level == len(alternative.path) - 1]
        if all(flow.quantity >= 0 and amount(flow, ZERO) >= 0 for flow in own):
            return ()
        mark = self.schedule.mark()
        step = self._add_step(lot, requirement)
        if not place_campaign(self.schedule, step, requirement.need):
            raise UnavailableError(why_no_room(self.schedule, step))
        cycles = self.schedule.bookings[step]
        self.schedule.undo(mark)
        return cycles

    def _steps(self, lot: LotTerms, parts: list[Part], requirement: Requirement) -> list[Span]:
        quantity, (waits, order) = lot.quantity, self._step_graphs(lot.group[0], lot.epoch)
        needs = dict.fromkeys(order, requirement.need)
        for i in reversed(order):
            if waits[i]:
                start = self.recipes.part_start(parts[i], quantity, needs[i])
                needs |= {j: min(needs[j], start - gap[0]) for j, gap in waits[i].items()}
        awaited = {j for each in waits.values() for j in each}
        spans: dict[int, list[Span]] = {}
        for i in order:
            gates = [
                Gate(Anchor(step, offset=hard), soft_lag=max(span.soft_lag - hard, soft - hard, 0))
                for j, (hard, soft) in waits[i].items()
                for span in spans[j]
                for step in span.lasts
            ]
            start_min, start_max, end_min, end_max = requirement.window
            window = Window(
                start_min, NEVER if gates else start_max, 0 if i in awaited else end_min, end_max
            )
            step_requirement = requirement._replace(
                need=needs[i], window=window, gates=tuple(gates) or requirement.gates
            )
            spans[i] = self.cover(parts[i].groups, quantity, step_requirement, None)
        return [s._replace(lasts=()) if i in awaited else s for i in order for s in spans[i]]


def holding_levels(instance: Instance, position: int) -> list[int]:
    """The levels of an alternative's path that have both children and loads, innermost first."""
    alternative = instance.ways[position]
    if alternative.kind != OrderKind.MANUFACTURING:
        return []
    operations = [instance.plant.operations[name] for name in alternative.path]
    return [level for level, op in enumerate(operations) if op.loads and op.suboperations][::-1]


def at_first_start(gate: Gate) -> Gate:
    """What an operation with children consumes is there from its start, which is always safe."""
    return gate._replace(after=gate.after._replace(part=0, whole=1))


def added(outputs: list[dict[StockItem, Decimal]]) -> dict[StockItem, Decimal]:
    total: dict[StockItem, Decimal] = {}
    for output in outputs:
        for stock_item, quantity in output.items():
            total[stock_item] = total.get(stock_item, ZERO) + quantity
    return total
