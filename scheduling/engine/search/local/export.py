"""Turning the search's solution in hand into a network with its schedule."""

from collections.abc import Iterator
from copy import copy
from dataclasses import replace
from decimal import Decimal

from scheduling.engine.network import Anchor, Hold, Link, Node, Step, StepKind, Window
from scheduling.engine.plan import FindingKind
from scheduling.engine.schedule.bookings import Booking, Turn
from scheduling.engine.schedule.fitting import blank, ready
from scheduling.engine.schedule.replay import with_given_work
from scheduling.engine.schedule.schedule import Schedule
from scheduling.engine.schedule.tasks import UNLISTED, DecoderTask
from scheduling.engine.search.local.assembling import LotRecord
from scheduling.engine.search.local.layouts import Variant
from scheduling.engine.search.local.linking import Linker, Placed
from scheduling.engine.search.local.model import SearchModel
from scheduling.engine.search.local.replenishment import same_mode
from scheduling.engine.search.local.sizing import allows
from scheduling.engine.search.local.state import ListedTask, SearchLot
from scheduling.engine.search.slices import Relotted


def exact(size: float) -> Decimal:
    quantity = Decimal(repr(size))
    return quantity.quantize(1) if quantity == quantity.to_integral_value() else quantity


def variant_number(record: LotRecord, element: int) -> int:
    return record.tasks[element][0].option.variant if element in record.tasks else 0


class Exporter:
    """The model's objects have to hold what the decoder last placed."""

    def __init__(self, model: SearchModel) -> None:
        self.model, self.replenishment = model, model.replenishment
        self.instance = model.solution.schedule.instance.sibling()
        self.records = {record.lot: record for record in model.records if record.lot.size}
        self.placed = Placed()
        self._causes: dict[SearchLot, str] = {}

    def relotted(self) -> Relotted:
        instance, tasks = self.instance, self.model.search.order[1:]
        elements = {t: e for r in self.records.values() for e, own in r.tasks.items() for t in own}
        for task in tasks:
            if task not in self.placed.steps:
                record = self.records[task.lot]
                step = instance.add_step(self._step(record, elements[task]))
                self.placed.steps |= dict.fromkeys(record.tasks[elements[task]], step)
        lots = dict.fromkeys(task.lot for task in tasks)
        spans = [span for lot in lots for span in self._add_lot(self.records[lot])]
        linker = Linker(self.model, instance, self.records, self.placed)
        short = linker.link_all()
        schedule = self._schedule(tasks, spans)
        old = self.model.solution.network
        notes = (n for n in old.notes if n.kind != FindingKind.UNPLANNED or n.subject in short)
        network = replace(
            old,
            ways=tuple(instance.ways),
            steps=tuple(instance.steps),
            links=tuple(link for links in instance.links_in for link in links),
            nodes=tuple(instance.nodes),
            holds=tuple(instance.holds),
            claims=tuple(linker.pegs),
            shipments=tuple(linker.shipments),
            notes=tuple(notes),
        )
        return Relotted(network, schedule, short)

    def _variant(self, record: LotRecord, element: int) -> Variant:
        return record.layout.elements[element].variants[variant_number(record, element)]

    def _step(self, record: LotRecord, element: int) -> Step:
        given, lot = record.layout.elements[element].step, record.lot
        if given and not lot.proposed:
            return given
        variant = self._variant(record, element)
        terms = lot.output.inventory.exits[0].terms if record.delivers and lot.output else None
        limits = Window(lot.release, end_max=terms.deadline) if terms else Window(lot.release)
        if given:
            return given._replace(window=given.window.within(limits), release=lot.release)
        sizes = self.replenishment.sizes
        ways = tuple(way for way in variant.ways if allows(sizes(way, variant.epoch), lot.size))
        window, cause = variant.window.within(limits), self._cause(lot)
        return Step(StepKind.WORK, ways, exact(lot.size), window, cause, lot.release)

    def _cause(self, lot: SearchLot) -> str:
        """The first order that a lot is made for, however far downstream."""
        chain = []
        while lot not in self._causes:
            chain.append(lot)
            self._causes[lot], entry = "", lot.output
            taking = entry.inventory.exits[entry.first] if entry and entry.last >= 0 else None
            if taking and taking.tasks:
                lot = taking.tasks[0].lot
            elif taking in self.model.orders:
                self._causes[lot] = self.model.orders[taking][0].name
        self._causes |= dict.fromkeys(chain, self._causes[lot])
        return self._causes[lot]

    def _add_lot(self, record: LotRecord) -> list[tuple[int, Booking]]:
        """Gives the holds that the search has placed, each with its position."""
        instance, layout, first = self.instance, record.layout, len(self.instance.nodes)
        self.placed.first_nodes[record.lot] = first
        steps = {element: self.placed.steps[tasks[0]] for element, tasks in record.tasks.items()}
        idle = {
            (t.element, t.material)
            for each, t in record.traffic.items()
            if not each.chosen and t.variant == variant_number(record, t.element)
        }
        for position, element in enumerate(layout.elements):
            parent = None if element.parent is None else first + element.parent
            step = steps.get(position)
            variant = self._variant(record, position)
            node = element.node or Node(
                variant.ways[0] if step is None else instance.steps[step].ways[0],
                exact(record.lot.size),
                materials=tuple(i for i in variant.materials if (position, i) not in idle),
                own_lot=parent is None,
                delivers=None if position else record.delivers,
                batch=record.batch,
            )
            instance.nodes.append(node._replace(parent=parent, step=step))
        for before, after, soft_lag, _ in layout.links:
            posttime = self.placed.posttime(instance, record, before.step, after.step)
            anchors = before._replace(step=steps[before.step]), Anchor(steps[after.step], part=0)
            instance.add_link(Link(*anchors, max(soft_lag, posttime - before.offset)))
        return list(self._add_holds(record, steps))

    def _add_holds(self, record: LotRecord, steps: dict[int, int]) -> Iterator[tuple[int, Booking]]:
        """The inner ones first."""
        instance, layout, first = self.instance, record.layout, self.placed.first_nodes[record.lot]
        for position, element in reversed(list(enumerate(layout.elements))):
            for level in element.holds:
                within = tuple(steps[leaf] for leaf in layout.leaves[position])
                instance.holds.append(Hold(first + position, level, within))
                if span := record.holds.get((position, level)):
                    taken = span.booking.taken[: len(span.booking.mode.uses)]
                    yield len(instance.holds) - 1, replace(span.booking, taken=taken)

    def _schedule(self, tasks: list[ListedTask], holds: list[tuple[int, Booking]]) -> Schedule:
        instance, model = self.instance, self.model
        steps = {model.importer.bookings[t].step: self.placed.steps[t] for t in tasks if t.fixed}
        given = [replace(booking, step=steps[booking.step]) for booking in model.given_bookings]
        schedule = with_given_work(instance, given)
        assert schedule is not None
        for task in tasks:
            if not task.fixed:
                schedule.add(self._booking(task))
        for position, booking in holds:
            schedule.hold(position, booking)
        for theirs, line in zip(model.search.site.timelines, schedule.site.timelines, strict=True):
            for place, change in enumerate(theirs.changeovers):
                if change not in model.given_changeovers:
                    schedule.prepare(line.sequence[place], copy(change), place)
        for step, record in enumerate(instance.steps):
            if record.kind == StepKind.SHIPMENT:
                booking = blank(DecoderTask, instance, step, instance.modes[step][0])
                booking.start = booking.end = ready(schedule, step, booking.mode)
                booking.position = UNLISTED
                schedule.add(booking)
        schedule.trail.clear()
        return schedule

    def _booking(self, task: ListedTask) -> DecoderTask:
        step, mode = self.placed.steps[task], task.mode
        if mode not in (modes := self.instance.modes[step]):
            mode = next((each for each in modes if same_mode(each) == same_mode(mode)), mode)
        booking = blank(DecoderTask, self.instance, step, mode, task.runs)
        booking.start, booking.end, booking.work = task.start, task.end, task.work
        booking.taken, booking.number = task.taken[: len(mode.uses)], task.number
        booking.turns = [Turn(turn.crew, turn.start, turn.end) for turn in task.turns]
        booking.position = task.position
        return booking
