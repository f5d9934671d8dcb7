"""A solution as the local search holds it, with spare lots to open."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from decimal import Decimal
from math import inf

from scheduling.engine.instance.materials import Stock, stock_at
from scheduling.engine.instance.modes import Mode
from scheduling.engine.network import ANY_TIME, NEVER
from scheduling.engine.problem import Order
from scheduling.engine.schedule.objective import weights
from scheduling.engine.schedule.replay import is_fixed, with_given_work
from scheduling.engine.schedule.tasks import Task, Terms
from scheduling.engine.search.local.assembling import Assembler, LotRecord
from scheduling.engine.search.local.importing import Importer
from scheduling.engine.search.local.journal import note_lot, touch_inventory
from scheduling.engine.search.local.layouts import Layout, Variant
from scheduling.engine.search.local.lots import refresh
from scheduling.engine.search.local.replenishment import (
    Commodity,
    Outbound,
    Replenishment,
    option_of,
)
from scheduling.engine.search.local.sizing import limits_of
from scheduling.engine.search.local.state import (
    ListedTask,
    LotTransfer,
    Machine,
    Recipe,
    Search,
    SearchLot,
    Sizes,
)
from scheduling.engine.search.slices import Solution
from scheduling.engine.settings import Objective, Timing
from scheduling.engine.supply.shipping import least_shipment
from scheduling.engine.supply.sizes import is_divisible, window_of

ENDLESS = 1e15
"""The opening stock of an infinite buffer."""
SPARE_TASKS = 1200
"""Shared out among the recipes, beyond a part in proportion to the lots that each has."""
FEWEST_SPARES, MOST_SPARES = 1, 24


class Model:
    def __init__(
        self, replenishment: Replenishment, solution: Solution, poll: Callable[[], None]
    ) -> None:
        """`poll` is called often, and may raise to give up."""
        self.replenishment, self.solution, self.poll = replenishment, solution, poll
        self.plant, instance = replenishment.plant, solution.schedule.instance
        self.weights = weights(self.plant.problem)
        orders = self.plant.problem.orders
        self.mean_weight = (
            sum(self.weights[o.priority] for o in orders) / len(orders) if orders else 1.0
        )
        self.assembler = Assembler(replenishment, self.mean_weight)
        self.given_bookings = [
            b for b in solution.schedule if is_fixed(instance, b) or b.step in instance.underway
        ]
        given = with_given_work(instance, self.given_bookings)
        assert given is not None
        self.given = given
        self.given_changeovers = {c for line in given.site.timelines for c in line.changeovers}
        self.records: list[LotRecord] = []
        self.orders: dict[LotTransfer, tuple[Order, Decimal]] = {}
        """With the quantity that is planned."""
        self.safety: dict[LotTransfer, tuple[Decimal, int]] = {}
        """With the quantity and when it is wanted."""
        self._recipes: dict[tuple[Commodity, Layout], Recipe] = {}
        self.importer = Importer(self.assembler, solution, given, self.spare)
        with replenishment.lock:
            for root in self.importer.cutter.trees:
                if (record := self.importer.lot(root)).lot.recipe is None:
                    self._add(record)
            self._add_needs()
            self._add_spares()
        self.now = self._open_stock()
        self.search = self._search()
        self._fill_inventories()
        self._choose_queues()

    def spare(self, commodity: Commodity, layout: Layout) -> LotRecord:
        record = self._add(self.assembler.regular(commodity, layout))
        record.lot.recipe = self._recipe(commodity, layout)
        record.lot.recipe.lots.append(record.lot)
        return record

    def _add(self, record: LotRecord) -> LotRecord:
        self.poll()
        record.lot.tasks[0].lot_effort = self.solution.objective.lot_ticks
        self.records.append(record)
        return record

    def _recipe(self, commodity: Commodity, layout: Layout) -> Recipe:
        if (commodity, layout) not in self._recipes:
            ways = [
                self.assembler.instance.ways[each] for each in layout.elements[0].variants[0].ways
            ]
            around = [e.variants[0] for e in layout.elements if not e.is_leaf]
            sizes = [self.replenishment.sizes(each.ways[0], each.epoch) for each in around]
            self._recipes[commodity, layout] = Recipe(
                sizes=sizes,
                window=min(window_of(self.plant, each) for each in ways),
                divisible=all(is_divisible(self.plant, each) for each in ways),
            )
        return self._recipes[commodity, layout]

    def _add_needs(self) -> None:
        objective, clock = self.solution.objective, self.plant.clock
        shipped = {
            each.order: sum(shipment.quantity for shipment in each.shipments)
            for each in objective.promises
        }
        for order in self.plant.problem.orders:
            stock = stock_at(self.plant, order.item, order.location, order.batch)
            taking = self.assembler.transfer(
                Outbound(order.name) if order.operation else stock, (), entering=False
            )
            due, weight = (order.due - clock.origin) / clock.grid, self.weights[order.priority]
            last = order.max_lateness
            taking.terms = Terms(
                due=due,
                weight=weight,
                release=max(0, clock.up(order.release)) if order.release else 0,
                deadline=NEVER if last is None else min(NEVER, clock.down(order.due + last)),
                least_part=float(least_shipment(order)),
                urgency=objective.urgency_share * objective.urgency(due, weight),
            )
            self.orders[taking] = order, (planned := Decimal(shipped.get(order.name, 0)))
            taking.amount, taking.need = float(planned), min(max(0, int(due)), NEVER - 1)
            taking.release = taking.terms.release
            if order.name in self.solution.short:
                wanted = float(max(order.quantity, least_shipment(order)))
                taking.lot, taking.per_unit = SearchLot(size=taking.amount, ordered=wanted), 1.0
                taking.lot.transfers, taking.lot.unit_penalty = [taking], weight / wanted
        for stock, quantity, need in self.replenishment.safety:
            taking = self.assembler.transfer(stock, (), entering=False)
            taking.amount, taking.need, self.safety[taking] = (
                float(quantity),
                NEVER,
                (quantity, need),
            )

    def _add_spares(self) -> None:
        """For all that is needed, and in turn for all that those lots could need."""
        inventories, done = self.assembler.inventories, 0
        each_has = SPARE_TASKS // max(1, sum(len(r.lots[0].tasks) for r in self._recipes.values()))
        wanted = {t.inventory for t in (*self.orders, *self.safety)}
        supplied: set[Commodity] = set()
        while True:
            for record in self.records[done:]:
                wanted |= {t.inventory for t in record.lot.transfers if not t.entering}
            done = len(self.records)
            pending = [c for c, each in inventories.items() if each in wanted and c not in supplied]
            if not pending:
                return
            supplied.update(pending)
            for commodity in pending:
                if not self._is_infinite(commodity):
                    self._offer_recipes(commodity, min(max(each_has, FEWEST_SPARES), MOST_SPARES))

    def _is_infinite(self, commodity: Commodity) -> bool:
        return isinstance(commodity, Stock) and self.replenishment.alternatives.is_infinite(
            commodity
        )

    def _offer_recipes(self, commodity: Commodity, spares: int) -> None:
        inventory, tasks = self.assembler.inventory(commodity), list[ListedTask]()
        for layout in self.replenishment.layouts(commodity):
            recipe = self._recipe(commodity, layout)
            inventory.recipes.append(recipe)
            fixed_size = recipe.lots and self._cannot_divide(recipe)
            for _ in range(0 if fixed_size else spares + len(recipe.lots) // 3):
                self.spare(commodity, layout)
            tasks += recipe.lots[0].tasks
        options = [option for task in tasks for option in task.options]
        loaded = (o.mode.picks or o.mode.unit_ticks for o in options)
        inventory.unloaded = not any(loaded) and not any(task.holds for task in tasks)
        inventory.indivisible = not all(recipe.divisible for recipe in inventory.recipes)
        inventory.sizes_differ = any(len({o.sizes for o in task.options}) > 1 for task in tasks)

    def _cannot_divide(self, recipe: Recipe) -> bool:
        """Whether it has one lot, of one unit or the least size. A spare would never be used."""
        lot = recipe.lots[0]
        single = len(recipe.lots) == 1 and lot.size <= max(1.0, limits_of(lot)[0])
        return single and lot.size % 1 == 0 and not self.solution.short and len(lot.tasks) > 1

    def _open_stock(self) -> ListedTask:
        """A task of no length at the list's head, which makes all that is on hand."""
        mode = Mode(alternative=-1, time=self.plant.calendars.always)
        option = option_of(mode, 0, Variant((), ANY_TIME, ANY_TIME, ()), Sizes())
        now = self.assembler.add_task(LotRecord(SearchLot(), Layout()), 0, [option])
        now.fixed, now.chosen_work = True, False
        buffers = self.replenishment.alternatives.buffers
        for commodity, inventory in self.assembler.inventories.items():
            buffer = buffers.get(commodity) if isinstance(commodity, Stock) else None
            onhand = (
                ENDLESS if self._is_infinite(commodity) else float(buffer.onhand if buffer else 0)
            )
            inventory.owed = max(0.0, -onhand)
            if onhand > 0:
                inventory.entries.append(self.assembler.transfer(commodity, [now], entering=True))
                inventory.entries[0].amount = onhand
        return now

    def _search(self) -> Search:
        settings, objective, bookings = (
            self.plant.settings,
            self.solution.objective,
            self.importer.bookings,
        )
        # A list that a decoder has placed gives the same times again. An order by start may not.
        listed = all(isinstance(b, Task) for task, b in bookings.items() if not task.fixed)
        order = sorted(bookings, key=lambda task: (task.kept_start, bookings[task].step))
        if listed:
            free = iter(
                sorted((t for t in order if not t.fixed), key=lambda t: bookings[t].position)
            )  # type: ignore[attr-defined]
            order = [task if task.fixed else next(free) for task in order]
        for position, task in enumerate(order := [self.now, *order]):
            task.position = position
        cost = sum(booking.cost for booking in self.given)
        cost += sum(each.money for each in self.given.held.values())
        cost += sum(each.cost for each in self.given.changeovers.values())
        self.now.lot.size, self.now.lot.unit_cost, self.now.lot_cost = 1.0, cost, cost
        short = [each.lot for each in self.orders if each.lot]
        valued = any(each.holding_rate for each in self.assembler.inventories.values())
        return Search(
            self.given.site,
            order=order,
            inventories=list(self.assembler.inventories.values()),
            machines=[Machine() for _ in self.plant.leaves],
            short_orders=short,
            unplanned=sum(lot.unit_penalty * (lot.ordered - lot.size) for lot in short),
            by_makespan=settings.objective == Objective.MAKESPAN,
            by_cost=settings.objective == Objective.COST,
            hard_due_dates=settings.hard_due_dates,
            just_in_time=settings.timing == Timing.JUST_IN_TIME,
            counts_holding=valued and settings.objective == Objective.COST,
            tick_cost=objective.tick_cost,
            end_share=objective.end_share,
            score=[0.0] * 9,
            best_score=[inf] * 9,
        )

    def _fill_inventories(self) -> None:
        """Exits in order of time, and entries in the order in which they are first drawn on.

        First in, first out then gives each need supplies that are no later than those it had.
        """
        search, schedule = self.search, self.solution.schedule
        turn: dict[LotTransfer, float] = dict.fromkeys(self.safety, inf)
        ends = {p.order: max(map(schedule.end, p.steps)) for p in self.solution.objective.promises}
        for taking, (order, _) in self.orders.items():
            turn[taking] = max(ends.get(order.name, 0), taking.need)
        entries = []
        for lot in (self.now.lot, *(each.lot for each in self.records), *search.short_orders):
            note_lot(search, lot)
            refresh(lot)
            for transfer in (each for each in lot.transfers if each.amount and each.tasks):
                if transfer.entering:
                    entries.append(transfer)
                else:
                    turn[transfer] = time_of(transfer)
                    if not lot.proposed:
                        transfer.need, transfer.release = max(0, time_of(transfer)), 0
        for taking in sorted(
            (each for each in turn if each.amount), key=lambda t: (turn[t], t.need)
        ):
            taking.inventory.exits.append(taking)
        drawn = self._first_draws(turn)
        for entry in sorted(
            entries, key=lambda t: (drawn.get((t.lot, t.inventory), inf), time_of(t))
        ):
            entry.inventory.entries.append(entry)
        for inventory in search.inventories:
            whole = inventory.owed or any(t.runs for e in inventory.entries for t in e.tasks)
            for taking in inventory.exits if whole else ():
                if taking.terms:
                    taking.terms.least_part = inf
            if inventory.exits and all(taking.excused for taking in inventory.exits):
                inventory.owed = 0.0

        def lateness(inventory):
            return -max((t.position for e in inventory.entries for t in e.tasks), default=0)

        for inventory in sorted(search.inventories, key=lateness):
            touch_inventory(search, inventory)

    def _first_draws(self, turn: dict[LotTransfer, float]) -> dict[tuple[object, object], float]:
        """By lot and inventory."""
        records, inventories = self.importer.records, self.assembler.inventories
        by_order = {order.name: turn[taking] for taking, (order, _) in self.orders.items()}
        by_lot: dict[tuple[object, object], float] = defaultdict(lambda: inf)
        for taking, tick in turn.items():
            by_lot[taking.lot, taking.inventory] = min(tick, by_lot[taking.lot, taking.inventory])
        drawn: dict[tuple[object, object], float] = {}
        for item, location, _, producer, consumer, order, batch in self.solution.network.claims:
            if item and producer is not None:
                inventory = inventories[Stock(item, location, batch)]
                tick = by_order[order] if order else inf
                tick = tick if consumer is None else by_lot[records[consumer][0].lot, inventory]
                key = records[producer][0].lot, inventory
                drawn[key] = min(tick, drawn.get(key, inf))
        return drawn

    def modes(self) -> Iterator[Mode]:
        """All that the search may use."""
        tasks = (task for record in self.records for task in record.lot.tasks if not task.fixed)
        for options in {id(task.options): task.options for task in tasks}.values():
            yield from (option.mode for option in options)

    def _choose_queues(self) -> None:
        """A resource on which all work takes its turn needs no profile."""
        timelines, shared = self.given.site.timelines, set[int]()
        for mode in self.modes():
            shared.update(each for use in mode.uses if not use.exclusive for each in use.members)
            crews = mode.cycle.crews if mode.cycle else ()
            shared.update(crew.resource.number for crew in crews if crew.resource)
        for span in (span for record in self.records for span in record.holds.values()):
            shared.update(each for mode in span.modes for use in mode.uses for each in use.members)
        for line in timelines:
            if line.sequence or line.resource.number in shared or not line.resource.single:
                people = (each for pool in line.resource.technicians for each in pool)
                shared.update((line.resource.number, *(each.resource.number for each in people)))
        for line in timelines:
            line.queued, line.profiled = line.resource.single, line.resource.number in shared
            if line.resource.changeovers:
                line.resource.changeovers.complete(self.poll)


def time_of(transfer: LotTransfer) -> int:
    point = transfer.point
    at_end = point.share == 1 if point else transfer.entering
    ticks = [task.kept_end if at_end else task.kept_start for task in transfer.tasks]
    tick = max(ticks) if transfer.entering else min(ticks)
    return point.calendar.shift(tick, point.offset) if point and point.offset else tick
