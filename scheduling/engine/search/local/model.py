"""A solution as the local search holds it, with spare lots to open."""

from collections.abc import Iterator
from decimal import Decimal
from math import inf

from scheduling.engine.instance.materials import stock_at
from scheduling.engine.instance.modes import Mode
from scheduling.engine.network import ANY_TIME, NEVER
from scheduling.engine.problem import Order
from scheduling.engine.schedule.objective import weights
from scheduling.engine.schedule.replay import is_fixed, with_given_work
from scheduling.engine.schedule.tasks import DecoderTask, Terms
from scheduling.engine.search.local.assembling import Assembler, LotRecord
from scheduling.engine.search.local.importing import Importer
from scheduling.engine.search.local.journal import note_lot, touch_inventory
from scheduling.engine.search.local.layouts import LotLayout, Variant
from scheduling.engine.search.local.lots import refresh
from scheduling.engine.search.local.replenishment import (
    Outbound,
    Replenishment,
    option_of,
)
from scheduling.engine.search.local.sequences import (
    fill_inventories,
    set_shipping_rules,
)
from scheduling.engine.search.local.spares import LotPool
from scheduling.engine.search.local.state import (
    ListedTask,
    LotTransfer,
    Machine,
    SearchLot,
    SearchState,
    Sizes,
)
from scheduling.engine.search.slices import Solution
from scheduling.engine.settings import Objective, Timing
from scheduling.engine.stopping import Poll
from scheduling.engine.supply.shipping import least_shipment


class SearchModel:
    def __init__(self, replenishment: Replenishment, solution: Solution, poll: Poll) -> None:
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
        self.pool = LotPool(self.assembler, solution, poll)
        self.records = self.pool.records
        self.orders: dict[LotTransfer, tuple[Order, Decimal]] = {}
        """With the quantity that is planned."""
        self.safety: dict[LotTransfer, tuple[Decimal, int]] = {}
        """With the quantity and when it is wanted."""
        self.importer = Importer(self.assembler, solution, given, self.pool.spare)
        with replenishment.lock:
            for root in self.importer.cutter.trees:
                if (record := self.importer.lot(root)).lot.recipe is None:
                    self.pool.add(record)
            self._add_orders()
            self._add_safety_stocks()
            self.pool.add_spares(each.inventory for each in (*self.orders, *self.safety))
        self.now = self._open_stock()
        self.search = self._search()
        self._fill_inventories()
        self._choose_queues()

    def _add_orders(self) -> None:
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

    def _add_safety_stocks(self) -> None:
        for stock, quantity, need in self.replenishment.safety:
            taking = self.assembler.transfer(stock, (), entering=False)
            taking.amount, taking.need = float(quantity), NEVER
            self.safety[taking] = quantity, need

    def _open_stock(self) -> ListedTask:
        """A task of no length at the list's head, which makes all that is on hand."""
        mode = Mode(alternative=-1, time=self.plant.calendars.always)
        option = option_of(mode, 0, Variant((), ANY_TIME, ANY_TIME, ()), Sizes())
        now = self.assembler.add_task(LotRecord(SearchLot(), LotLayout()), 0, [option])
        now.fixed, now.chosen_work = True, False
        for commodity, inventory in self.assembler.inventories.items():
            onhand = float(self.replenishment.onhand(commodity))
            inventory.owed = max(0.0, -onhand)
            if onhand > 0:
                inventory.entries.append(self.assembler.transfer(commodity, [now], entering=True))
                inventory.entries[0].amount = onhand
        return now

    def _task_list(self) -> list[ListedTask]:
        """By start, unless a decoder has placed them: its list gives the same times again."""
        bookings = self.importer.bookings
        order = sorted(bookings, key=lambda task: (task.kept_start, bookings[task].step))
        free = [task for task in order if not task.fixed]
        positions = {t: b.position for t in free if isinstance(b := bookings[t], DecoderTask)}
        if len(positions) == len(free):
            listed = iter(sorted(free, key=positions.__getitem__))
            order = [task if task.fixed else next(listed) for task in order]
        for position, task in enumerate(order := [self.now, *order]):
            task.position = position
        return order

    def _search(self) -> SearchState:
        settings, objective = self.plant.settings, self.solution.objective
        cost = sum(booking.cost for booking in self.given)
        cost += sum(each.money for each in self.given.held.values())
        cost += sum(each.cost for each in self.given.changeovers.values())
        self.now.lot.size, self.now.lot.unit_cost, self.now.lot_cost = 1.0, cost, cost
        short = [each.lot for each in self.orders if each.lot]
        valued = any(each.holding_rate for each in self.assembler.inventories.values())
        return SearchState(
            self.given.site,
            order=self._task_list(),
            inventories=self.pool.downstream_first(),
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
        lots = [self.now.lot, *(each.lot for each in self.records), *self.search.short_orders]
        for lot in lots:
            note_lot(self.search, lot)
            refresh(lot)
        orders = {order.name: taking for taking, (order, _) in self.orders.items()}
        fill_inventories(self.importer, (lot for lot in lots if lot.size), orders, self.safety)
        for inventory in self.search.inventories:
            set_shipping_rules(inventory)
            touch_inventory(self.search, inventory)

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
