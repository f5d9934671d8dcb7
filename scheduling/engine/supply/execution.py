"""Running one lot: claim its materials, book its steps and offer its output."""

from collections.abc import Callable, Iterable
from decimal import Decimal
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from scheduling.engine.clock import NEVER
from scheduling.engine.errors import InputError
from scheduling.engine.materials import amount, plain
from scheduling.engine.network import Anchor, Hold, Node, Step, StepKind, Window
from scheduling.engine.problem import ZERO, Operation, OperationType, OrderKind
from scheduling.engine.search.bookings import Booking
from scheduling.engine.search.dispatch import place, place_campaign
from scheduling.engine.search.fitting import fit_hold
from scheduling.engine.search.replay import MOST_RETRIES
from scheduling.engine.supply.draft import Call, Draft, Gate, Span
from scheduling.engine.supply.errors import MOST_LOTS, MOST_RUNS, UnavailableError
from scheduling.engine.supply.flows import Flows, Usage
from scheduling.engine.supply.ledger import Good
from scheduling.engine.supply.reasons import why_no_room
from scheduling.engine.supply.recipes import Part, Recipes, shares
from scheduling.engine.supply.ways import Group

Cover = Callable[[list[Group], Decimal, Call, Good | None], list[Span]]

OWN_RETRIES = 3
"""A lot whose own steps need the resource that it holds fares no better for starting later."""


class Lot(NamedTuple):
    ways: Group
    epoch: Window
    quantity: Decimal
    good: Good | None = None
    required: Decimal | None = None
    """How much of `good` a split's parts are to make between them."""


class Executor:
    def __init__(self, draft: Draft, recipes: Recipes, flows: Flows, cover: Cover) -> None:
        self.draft, self.shop, self.board = draft, draft.shop, draft.board
        self.recipes, self.flows, self.cover = recipes, flows, cover

    def run(self, lot: Lot, call: Call) -> Span:
        lead = lot.ways[0]
        way, operation = self.shop.ways[lead], self.recipes.operation(lead)
        node = self.draft.add_node(
            Node(lead, lot.quantity, call.parent, own_lot=call.own_lot, required=lot.required)
        )
        window = call.window.within(lot.epoch).within(Window(start_min=call.release))
        call = call._replace(
            window=window.within(way.window) if operation.suboperations else window
        )
        in_force = self.recipes.materials(lead, lot.epoch)
        cycles = self._trial_cycles(lot, call, in_force) if operation.cycle else ()
        start = self.recipes.latest_start(lot.ways, lot.epoch, lot.quantity, call.need)
        usage = Usage(node, way, lot.quantity, tuple(booking.output for booking in cycles))
        inputs = self.flows.consume(usage, in_force, call._replace(need=start))
        self.shop.nodes[node] = self.shop.nodes[node]._replace(materials=inputs.materials)
        gates = inputs.gates if not operation.suboperations else map(at_first_start, inputs.gates)
        parts = self._held(node, lot, call._replace(gates=(*call.gates, *gates)), cycles)
        steps = tuple(step for part in parts for step in part.steps)
        lasts = tuple(step for part in parts for step in part.lasts)
        wish = max(way.posttime, *(part.wish for part in parts if part.lasts))
        made, ready = self.flows.produce(node, lasts, wish, call)
        ready = max(ready, *(part.ready for part in parts))
        rank = way.rank if operation.suboperations else parts[0].rank
        return Span(
            node,
            lot.quantity,
            steps,
            lasts,
            added([made, *(p.made for p in parts)]),
            ready,
            wish,
            rank,
        )

    def _held(self, node: int, lot: Lot, call: Call, cycles: tuple[Booking, ...]) -> list[Span]:
        """The work, put off until the resources of the operations around it are free throughout."""
        way, floor, own_doing = self.shop.ways[lot.ways[0]], 0, 0
        levels = holding_levels(self.draft, lot.ways[0])
        for _ in range(MOST_RETRIES):
            mark = self.board.mark()
            later = call._replace(window=call.window.within(Window(start_min=floor)))
            first = len(self.shop.steps)
            parts = self._work(node, lot, later, cycles)
            steps = tuple(step for part in parts for step in part.steps)
            holds = [Hold(node, level, steps) for level in levels]
            retry = max(map(self._hold, holds), default=0)
            if not retry:
                self._unfloor(range(first, len(self.shop.steps)) if floor else (), floor, call)
                return parts
            self.board.undo(mark)
            own_doing += self._all_idle(holds, floor)
            if (floor := retry) >= NEVER or own_doing > OWN_RETRIES:
                break
        raise UnavailableError(
            f"the resources of {way.path[levels[0]]} are never free for all of it"
        )

    def _all_idle(self, holds: list[Hold], tick: int) -> bool:
        """Whether nothing is booked from this tick on, so that the lot is in its own way."""
        modes = (mode for hold in holds for mode in self.shop.hold_modes(hold))
        profiles = (self.board.profiles[station] for mode in modes for station, _ in mode.uses)
        return all(profile.times[-1] <= tick for profile in profiles)

    def _unfloor(self, steps: Iterable[int], floor: int, call: Call) -> None:
        """Waiting for a held resource is this schedule's doing: the search need not."""
        for position in steps:
            step = self.shop.steps[position]
            if step.window.start_min == floor:
                self.shop.steps[position] = step._replace(
                    window=step.window._replace(start_min=call.window.start_min)
                )

    def _hold(self, hold: Hold) -> int:
        found = fit_hold(self.board, hold, self.shop.hold_modes(hold))
        if isinstance(found, int):
            return found
        self.board.hold(self.board.append(self.shop.holds, hold), found)
        return 0

    def _work(self, node: int, lot: Lot, call: Call, cycles: tuple[Booking, ...]) -> list[Span]:
        operation = self.recipes.operation(lot.ways[0])
        if operation.type not in (OperationType.ROUTING, OperationType.SPLIT):
            return [self._leaf(node, lot, call, cycles)]
        parts = self.recipes.parts(lot.ways[0], lot.epoch)
        if not parts:
            raise UnavailableError(f"{operation.name} has no suboperation in force")
        call = call._replace(parent=node, own_lot=operation.type == OperationType.SPLIT)
        if operation.type == OperationType.ROUTING:
            return self._steps(operation, parts, lot.quantity, call)
        pairs = zip(parts, shares(parts, lot.required or lot.quantity), strict=True)
        return [s for part, share in pairs for s in self.cover(part.groups, share, call, lot.good)]

    def _leaf(self, node: int, lot: Lot, call: Call, cycles: tuple[Booking, ...]) -> Span:
        step = self._add_step(lot, call, rigid=bool(cycles))
        self.shop.nodes[node] = self.shop.nodes[node]._replace(step=step)
        if self.shop.steps[step].kind == StepKind.WORK:
            placed = place(self.board, step, call.need) is not None
        else:
            yields = [booking.output / booking.runs for booking in cycles]
            placed = place_campaign(self.board, step, call.need, yields=yields)
        if not placed:
            raise UnavailableError(why_no_room(self.board, step))
        rank = self.shop.ways[self.board.bookings[step][0].mode.way].rank
        return Span(node, lot.quantity, (step,), (step,), {}, self.board.end(step), 0, rank)

    def _add_step(self, lot: Lot, call: Call, *, rigid: bool = False) -> int:
        operation = self.recipes.operation(lot.ways[0])
        kind = StepKind.CAMPAIGN if operation.cycle else StepKind.WORK
        step = Step(kind, lot.ways, lot.quantity, call.window, call.cause, call.release, rigid)
        position = self.draft.add_step(step._replace(resource=call.resource), call.gates)
        cycles = [mode.cycle for mode in self.shop.modes[position] if mode.cycle]
        if cycles:
            runs = lot.quantity / min(cycle.output for cycle in cycles)
            if runs > min(MOST_RUNS, MOST_LOTS * cycles[0].most_runs):
                raise InputError(
                    f"{plain(lot.quantity)} on {operation.name!r} would take up to {runs:,.0f} "
                    f"runs, over the limit of {MOST_LOTS:,} cycles or {MOST_RUNS:,} runs: "
                    "check its yield"
                )
        return position

    def _trial_cycles(self, lot: Lot, call: Call, in_force: tuple[int, ...]) -> tuple[Booking, ...]:
        """Cycles that consume by their own yield have to be chosen before their materials."""
        way = self.shop.ways[lot.ways[0]]
        materials = (way.materials[position] for position in in_force)
        own = [m.flow for m in materials if m.level == len(way.path) - 1]
        if all(flow.quantity >= 0 and amount(flow, ZERO) >= 0 for flow in own):
            return ()
        mark = self.board.mark()
        step = self._add_step(lot, call)
        if not place_campaign(self.board, step, call.need):
            raise UnavailableError(why_no_room(self.board, step))
        cycles = self.board.bookings[step]
        self.board.undo(mark)
        return cycles

    def _steps(
        self, routing: Operation, parts: list[Part], quantity: Decimal, call: Call
    ) -> list[Span]:
        waits = self._precedences(routing, parts)
        try:
            order = list(TopologicalSorter(waits).static_order())
        except CycleError as error:
            loop = " > ".join(parts[i].row.operation for i in error.args[1])
            raise InputError(
                f"Steps of {routing.name!r} block each other in a loop: {loop}"
            ) from error
        needs = dict.fromkeys(order, call.need)
        for i in reversed(order):
            if waits[i]:
                start = self.recipes.part_start(parts[i], quantity, needs[i])
                needs |= {j: min(needs[j], start - gap[0]) for j, gap in waits[i].items()}
        awaited = {j for each in waits.values() for j in each}
        spans: dict[int, list[Span]] = {}
        for i in order:
            gates = [
                Gate(Anchor(step, offset=hard), wish=max(span.wish - hard, soft - hard, 0))
                for j, (hard, soft) in waits[i].items()
                for span in spans[j]
                for step in span.lasts
            ]
            start_min, start_max, end_min, end_max = call.window
            window = Window(
                start_min, NEVER if gates else start_max, 0 if i in awaited else end_min, end_max
            )
            step_call = call._replace(
                need=needs[i], window=window, gates=tuple(gates) or call.gates
            )
            spans[i] = self.cover(parts[i].groups, quantity, step_call, None)
        return [s._replace(lasts=()) if i in awaited else s for i in order for s in spans[i]]

    def _precedences(
        self, routing: Operation, parts: list[Part]
    ) -> dict[int, dict[int, tuple[int, int]]]:
        """For each step, those that it waits for, with the hard and the soft gap."""
        plant, ticks = self.draft.plant, self.draft.plant.clock.ticks
        steps = [plant.operations[part.row.operation] for part in parts]
        places = {step.name: i for i, step in enumerate(steps)}
        waits = {
            i: {
                places[each.blocked_by]: (ticks(each.hard_gap), ticks(each.soft_gap))
                for each in step.dependencies
                if each.blocked_by in places
            }
            for i, step in enumerate(steps)
        }
        if not any(waits.values()):
            waits = {i: {i - 1: (0, 0)} if i else {} for i in waits}
        if routing.hard_posttime:
            for each in waits.values():
                each |= {
                    j: (max(hard, ticks(steps[j].posttime)), soft)
                    for j, (hard, soft) in each.items()
                }
        return waits


def holding_levels(draft: Draft, position: int) -> list[int]:
    """The levels of a way's path whose operations have both children and loads, innermost first."""
    way = draft.shop.ways[position]
    if way.kind != OrderKind.MANUFACTURING:
        return []
    operations = [draft.plant.operations[name] for name in way.path]
    return [level for level, op in enumerate(operations) if op.loads and op.suboperations][::-1]


def at_first_start(gate: Gate) -> Gate:
    """What an operation with children consumes is there from its start, which is always safe."""
    return gate._replace(after=gate.after._replace(part=0, whole=1))


def added(outputs: list[dict[Good, Decimal]]) -> dict[Good, Decimal]:
    total: dict[Good, Decimal] = {}
    for output in outputs:
        for good, quantity in output.items():
            total[good] = total.get(good, ZERO) + quantity
    return total
