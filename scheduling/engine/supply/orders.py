"""Serving the sales orders one by one, then the safety stocks."""

from collections.abc import Callable
from datetime import timedelta
from decimal import Decimal
from functools import partial
from typing import NamedTuple

from scheduling.engine.instance.materials import Stock, plain, stock_of
from scheduling.engine.instance.plant import Plant
from scheduling.engine.network import IN_TURN, Ahead, Network, Note
from scheduling.engine.plan import FindingKind
from scheduling.engine.problem import Order, Problem
from scheduling.engine.schedule.schedule import Schedule
from scheduling.engine.settings import Objective
from scheduling.engine.stopping import never
from scheduling.engine.supply.draft import Draft
from scheduling.engine.supply.firm import FirmWork
from scheduling.engine.supply.forecast import quantities_ahead
from scheduling.engine.supply.lots import LotMaker
from scheduling.engine.supply.recipes import Recipes
from scheduling.engine.supply.safety import SafetyNeed, keep_safety_stock
from scheduling.engine.supply.shipping import OrderDesk

MOST_FORECASTS = 3
"""Passes in which orders share lots. If the last still leaves a surplus, they share none."""


class Supplied(NamedTuple):
    network: Network
    schedule: Schedule
    """A first valid schedule."""
    short: dict[str, Decimal]
    """What is left unplanned of each order."""
    had_choices: bool
    safety: list[SafetyNeed]
    recipes: Recipes


def longest_cycles(problem: Problem) -> dict[str | None, timedelta]:
    """By item. For the makespan these go first, or their runs would outlast the crews' work."""
    if problem.settings.objective != Objective.MAKESPAN or problem.settings.hard_due_dates:
        return {}
    return {
        o.item: o.cycle.runs_per_cycle * o.cycle.run_time for o in problem.operations if o.cycle
    }


def in_turn(problem: Problem, ahead: Ahead) -> list[Order]:
    lengths = longest_cycles(problem)
    of_all, of_theirs = (
        {name: i - len(names) for i, name in enumerate(names)}
        for names in (ahead.of_all, ahead.of_their_priority)
    )

    def turn(order: Order) -> tuple[float, ...]:
        rank = 0 if ahead.by_due_date else order.priority
        name, due = order.name, order.due.timestamp()
        length = lengths.get(order.item, timedelta()).total_seconds()
        return of_all.get(name, 0), rank, of_theirs.get(name, 0), -length, due, order.priority

    return sorted(problem.orders, key=turn)


def supply(
    plant: Plant, ahead: Ahead = IN_TURN, should_stop: Callable[[], bool] = never
) -> Supplied:
    """Decides the first lots. Raises `StoppedError` soon after `should_stop` turns true.

    Orders share lots as the forecast plans them. Where that leaves a surplus, they are served
    again without sharing those stocks. Where it may have cost an order, they share none.
    """
    attempt = partial(SupplyPass, plant, ahead, should_stop)
    unshared: set[Stock] = set()
    for _ in range(MOST_FORECASTS):
        shared = attempt()
        supplied = shared.serve_all(unshared)
        if not (surplus := shared.lots.sharing.surplus()):
            break
        unshared |= shared.with_materials(surplus)
    else:
        return attempt().serve_all(None)
    if not supplied.short or not shared.made_ahead or attempt().cannot_improve(supplied.short):
        return supplied
    apart = attempt().serve_all(None)
    return min(supplied, apart, key=lambda each: unplanned_shares(plant.problem, each.short))


def unplanned_shares(problem: Problem, short: dict[str, Decimal]) -> tuple[float, ...]:
    """How many orders' worth is left unplanned at each priority, the most urgent first."""
    shares = dict.fromkeys(sorted({order.priority for order in problem.orders}), 0.0)
    for order in problem.orders:
        if order.name in short:
            shares[order.priority] += float(short[order.name] / order.quantity)
    return tuple(round(share, 9) for share in shares.values())


class SupplyPass:
    """One pass over the orders, on a plant that has only its firm work booked."""

    def __init__(self, plant: Plant, ahead: Ahead, should_stop: Callable[[], bool]) -> None:
        self.ahead, self.orders = ahead, in_turn(plant.problem, ahead)
        self.draft = Draft(plant, should_stop=should_stop)
        self.lots = LotMaker(self.draft)
        FirmWork(self.draft, self.lots).book()

    @property
    def made_ahead(self) -> bool:
        return any(lot.for_later_orders for lot in self.lots.sharing.lots)

    def serve_all(self, unshared: set[Stock] | None) -> Supplied:
        """Orders share lots of all stocks but these or, with `None`, of none."""
        draft, sharing = self.draft, self.lots.sharing
        if unshared is not None:
            sharing.ahead = quantities_ahead(draft, sharing.bills, self.orders, unshared)
        short, safety = self._serve_orders(), []
        for stock, buffer in draft.alternatives.buffers.items():
            safety += keep_safety_stock(draft, self.lots, stock, buffer)
            draft.schedule.trail.clear()
        draft.schedule.site.hurried = False
        network, recipes = draft.network(self.ahead), self.lots.recipes
        return Supplied(network, draft.schedule, short, draft.had_choices, safety, recipes)

    def cannot_improve(self, short: dict[str, Decimal]) -> bool:
        """Whether each of these orders is as short when it has the plant to itself."""
        desk, mark = OrderDesk(self.draft, self.lots), self.draft.schedule.mark()
        for order in self.orders:
            if order.name in short:
                if desk.serve(order, order.quantity)[0] < short[order.name]:
                    return False
                self.draft.schedule.undo(mark)
        return True

    def with_materials(self, stocks: set[Stock]) -> set[Stock]:
        """These stocks and all that goes into them, for which the forecast was wrong as well."""
        found, pending = set(stocks), list(stocks)
        while pending:
            bill = self.lots.sharing.bills.of(stock := pending.pop())
            flows = bill.inputs if bill else ()
            below = {stock_of(self.draft.plant, flow, stock.batch) for flow in flows}
            pending += below - found
            found |= below
        return found

    def _serve_orders(self) -> dict[str, Decimal]:
        """Gives what is left unplanned of each order."""
        draft, desk, queue = self.draft, OrderDesk(self.draft, self.lots), self.orders
        short = {order.name: order.quantity for order in queue}
        reasons: dict[str, str] = {}
        # What was booked meanwhile may help an order that failed, as a setup to change from does.
        while queue:
            before = len(draft.shipments)
            for order in queue:
                draft.poll()
                short[order.name], reasons[order.name] = desk.serve(order, short[order.name])
                draft.schedule.trail.clear()
            self.lots.sharing.ahead = {}
            queue = [o for o in queue if short[o.name] > 0 and len(draft.shipments) > before]
        for order in draft.plant.problem.orders:
            if (left := short[order.name]) > 0:
                part = f"{plain(left)} of {plain(order.quantity)} of " * (left != order.quantity)
                message = f"{part}{order.name} cannot be supplied: {reasons[order.name]}"
                draft.notes.append(Note(FindingKind.UNPLANNED, order.name, message))
        return {name: left for name, left in short.items() if left > 0}
