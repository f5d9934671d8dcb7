"""The earliest date for a new order that delays nothing in a plan."""

from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import datetime
from decimal import Decimal

from scheduling.engine.instance.materials import Stock
from scheduling.engine.network import Network
from scheduling.engine.output.assembly import assemble
from scheduling.engine.plan import Plan, Task
from scheduling.engine.problem import Order, Problem
from scheduling.engine.replan.restoring import Restored
from scheduling.engine.schedule.fitting import move_changeovers_up
from scheduling.engine.settings import Objective, Timing
from scheduling.engine.supply.draft import Draft
from scheduling.engine.supply.ledger import Release, StockItem
from scheduling.engine.supply.lots import LotMaker
from scheduling.engine.supply.shipping import OrderDesk


@dataclass(frozen=True, slots=True, kw_only=True)
class Promise:
    date: datetime | None
    """`None` if it cannot be supplied."""
    reason: str = ""
    """Why not."""
    tasks: tuple[Task, ...] = ()
    """The work that it would add; none if it comes from stock or from what is left of lots."""


def promise(
    problem: Problem,
    plan: Plan,
    item: str,
    location: str | None,
    quantity: Decimal,
    batch: str = "",
) -> Promise:
    """Serves the order from free stock and from the gaps in the plan. Nothing moves."""
    names = {order.name for order in problem.orders}
    name = next(
        n for count in range(len(names) + 1) if (n := "New order" + "'" * count) not in names
    )
    order = Order(
        name=name,
        item=item,
        location=location,
        quantity=quantity,
        due=problem.now,
        min_shipment=quantity,
        batch=batch,
    )
    # Under `makespan` every choice goes to whatever ends soonest.
    settings = replace(problem.settings, objective=Objective.MAKESPAN, timing=Timing.EARLY)
    restored = Restored(replace(problem, orders=(*problem.orders, order), settings=settings), plan)
    draft = Draft(restored.plant, restored.schedule())
    lots = LotMaker(draft)
    offer_what_is_free(draft, lots, restored.network)
    short, reason = OrderDesk(draft, lots).serve(order, quantity)
    if short:
        return Promise(date=None, reason=reason)
    move_changeovers_up(draft.schedule)
    whole = assemble(draft.network(restored.network.ahead), draft.schedule)
    new = {
        a.id
        for a in whole.activities
        if a.step is not None and a.step >= len(restored.network.steps)
    }
    date = max(delivery.date for delivery in whole.deliveries)
    return Promise(date=date, tasks=tuple(task for task in whole.tasks if task.activity in new))


def offer_what_is_free(draft: Draft, lots: LotMaker, network: Network) -> None:
    steps: dict[int, list[int]] = defaultdict(list)
    for position in reversed(range(len(network.nodes))):
        node = network.nodes[position]
        steps[position] += [] if node.step is None else [node.step]
        if node.parent is not None:
            steps[node.parent] += steps[position]
    for position in range(len(network.nodes)):
        lots.flows.produce(position, tuple(steps[position]), 0, None)
    pegged: dict[tuple[StockItem, int | None], Decimal] = defaultdict(Decimal)
    for item, location, quantity, producer, consumer, _, batch in network.claims:
        if item is not None:
            pegged[Stock(item, location, batch), producer] += quantity
        elif producer is not None and consumer is not None:
            blockers, blocked = (
                network.ways[network.nodes[n].alternative].path for n in (producer, consumer)
            )
            for pair in (Release(a, b) for a in blockers for b in blocked):
                pegged[pair, producer] += quantity
    for stock_item in dict.fromkeys(stock_item for stock_item, _ in pegged):
        for supply in draft.ledger.free(stock_item):
            if wanted := pegged.get((stock_item, supply.node)):
                pegged[stock_item, supply.node] -= draft.ledger.take(
                    stock_item, supply, wanted
                ).quantity
