"""Material requirements planning (MRP): needs exploded level by level, with no regard to capacity.

The forecast groups the needs for each stock into planned lots, in the sequence in which the orders
will be served. All that supply keeps of it is how much to make ahead for the orders to come.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence, Set
from decimal import Decimal
from heapq import heappop, heappush
from typing import NamedTuple

from scheduling.engine.instance.materials import Stock, stock_at, stock_of
from scheduling.engine.problem import ZERO, Order
from scheduling.engine.supply.bills import NO_LIMIT, Bill, Bills
from scheduling.engine.supply.draft import Draft


class GrossNeed(NamedTuple):
    turn: int
    """The position, among the orders as they are served, of the one that sets it off."""
    quantity: Decimal
    tick: int
    release: int = 0


LotRule = Callable[[Stock, Bill, list[GrossNeed]], Iterable[GrossNeed]]
"""From the needs for a stock, one for each turn, to what has to be made."""


def materials_for(
    bills: Bills, bill: Bill, lot: GrossNeed, batch: str
) -> Iterator[tuple[Stock, GrossNeed]]:
    count, total = bill.lots_for(lot.quantity)
    start = lot.tick - bill.lead_ticks(total)
    for flow in bill.inputs:
        if (used := -(count * flow.fixed + total * flow.quantity)) > 0:
            yield stock_of(bills.plant, flow, batch), GrossNeed(lot.turn, used, start, lot.release)


def explode(bills: Bills, roots: Iterable[tuple[Stock, GrossNeed]], lot_rule: LotRule) -> None:
    """Applies the lot rule once to each stock, after those that consume it."""
    needs: dict[Stock, dict[int, GrossNeed]] = {}
    waiting: list[tuple[int, int, Stock, Bill]] = []

    def add(stock: Stock, need: GrossNeed) -> None:
        if stock not in needs:
            needs[stock] = {}
            if bill := bills.of(stock):
                heappush(waiting, (-bills.height(stock), len(needs), stock, bill))
        if other := needs[stock].get(need.turn):
            need = need._replace(
                quantity=need.quantity + other.quantity, tick=min(need.tick, other.tick)
            )
        needs[stock][need.turn] = need

    for root in roots:
        add(*root)
    while waiting:
        *_, stock, bill = heappop(waiting)
        for lot in lot_rule(stock, bill, sorted(needs[stock].values())):
            for material in materials_for(bills, bill, lot, stock.batch):
                add(*material)


def net_needs(draft: Draft, stock: Stock, bill: Bill, needs: list[GrossNeed]) -> list[GrossNeed]:
    """What is left after stock, receipts that new supply would not beat, and leftovers of lots."""
    supplies = draft.ledger.free(stock)
    dates = [supply.ready if supply.need is None else 0 for supply in supplies]
    free = sorted(zip(dates, (supply.free for supply in supplies), strict=True), reverse=True)
    fence, left = draft.plant.clock.ticks(draft.plant.settings.auto_fence), []
    for need in needs:
        short = need.quantity
        while free and short and free[-1][0] <= max(need.tick + fence, bill.lead_ticks(short)):
            ready, quantity = free.pop()
            free += [(ready, quantity - short)] if quantity > short else []
            short = max(ZERO, short - quantity)
        if short:
            left.append(need._replace(quantity=short))
    return left


def planned_lots(bill: Bill, needs: list[GrossNeed]) -> Iterator[list[GrossNeed]]:
    """Groups consecutive needs. One that overflows a full lot goes on in the next."""
    largest, (per_unit, fixed) = bill.limits.largest(), bill.output
    full = largest * per_unit + fixed if largest else NO_LIMIT
    enough = bill.economic_size * per_unit
    pending, spare = needs[::-1], ZERO
    while pending:
        first = pending.pop()
        if (spare := spare - first.quantity) >= 0:
            continue
        lot, total = [first._replace(quantity=-spare)], -spare
        room = full * bill.lots_for(total)[0]
        earliest = latest = first.tick
        while pending and total < min(enough, room):
            need = pending[-1]
            earliest, latest = min(earliest, need.tick), max(latest, need.tick)
            if latest - earliest > bill.window or need.release != first.release:
                break
            if float(need.quantity) * (need.tick - earliest) > bill.part_period:
                break
            if (overflow := total + need.quantity - room) > 0:
                if not bill.divisible or need.quantity > full or room % 1 > need.quantity % 1:
                    break
                pending[-1:] = (
                    need._replace(quantity=overflow),
                    need._replace(quantity=room - total),
                )
            lot.append(pending.pop())
            total += lot[-1].quantity
        spare = max(ZERO, bill.output_for(total) - total)
        yield lot


def quantities_ahead(
    draft: Draft, bills: Bills, orders: Sequence[Order], unshared: Set[Stock]
) -> dict[str, dict[Stock, Decimal]]:
    """By order: how much of each stock to make for later orders, if this one needs a new lot."""
    ahead: dict[str, dict[Stock, Decimal]] = defaultdict(dict)

    def lot_rule(stock: Stock, bill: Bill, needs: list[GrossNeed]) -> Iterator[GrossNeed]:
        draft.poll()
        if stock in unshared or not bill.made:
            bill = bill._replace(economic_size=ZERO)
        for lot in planned_lots(bill, net_needs(draft, stock, bill, needs)):
            rest = total = sum((need.quantity for need in lot), ZERO)
            for need in lot[:-1]:
                rest -= need.quantity
                ahead[orders[need.turn].name][stock] = rest
            yield lot[0]._replace(quantity=total, tick=min(need.tick for need in lot))

    explode(bills, order_needs(draft, bills, orders), lot_rule)
    return dict(ahead)


def order_needs(
    draft: Draft, bills: Bills, orders: Sequence[Order]
) -> Iterator[tuple[Stock, GrossNeed]]:
    clock = draft.plant.clock
    for turn, order in enumerate(orders):
        draft.poll()
        release = max(0, clock.up(order.release)) if order.release else 0
        quantity = max(order.quantity, order.min_shipment or ZERO)
        need = GrossNeed(turn, quantity, max(0, clock.down(order.due)), release)
        if order.operation is None:
            yield stock_at(draft.plant, order.item, order.location, order.batch), need
        elif bill := bills.running(
            draft.alternatives.running(order.operation, order.location, None), None
        ):
            yield from materials_for(bills, bill, need, order.batch)
