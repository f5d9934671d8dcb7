"""The plan's movements are those that its work and its shipments cause."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from decimal import Decimal
from itertools import product

from scheduling.engine.problem import ZERO, Flow, FlowType, Operation, OperationType, OrderStatus
from scheduling.engine.verify.case import Case, Work
from scheduling.engine.verify.clock import in_force, seconds
from scheduling.engine.verify.operations import ROUNDING
from scheduling.engine.verify.plant import StockKey, stock_name

MOST_BATCHES = 50

Move = tuple[StockKey, int, Decimal]


def movements_follow_from_the_work(case: Case) -> Iterator[str]:
    stated: dict[int | str | None, list[Move]] = defaultdict(list)
    for each in case.plan.movements:
        mover = each.order if each.activity is None else each.activity
        stock = each.item, each.location, each.batch
        stated[mover].append((stock, seconds(each.date), each.quantity))
    for work in case.works:
        moves = stated.pop(work.activity.id, [])
        differences = (_difference(moves, expected) for expected in _possible_moves(case, work))
        if difference := min(differences, key=len):
            yield f"{work} {_describe(case, difference[0])}"
    shipped: dict[int | str | None, list[Move]] = defaultdict(list)
    for delivery in case.plan.deliveries:
        if delivery.activity is None:
            order = case.plant.orders[delivery.order]
            place = case.plant.stock(order.item, order.location, order.batch)
            shipped[order.name].append((place, seconds(delivery.date), -delivery.quantity))
    for name in {**shipped, **stated}:
        if difference := _difference(stated[name], shipped[name]):
            yield f"The shipment of {name or 'no order'} {_describe(case, difference[0])}"


def _difference(stated: list[Move], expected: list[Move]) -> list[Move]:
    if stated == expected:
        return []
    net: dict[tuple[StockKey, int], Decimal] = defaultdict(Decimal)
    for place, moment, quantity in stated:
        net[place, moment] += quantity
    for place, moment, quantity in expected:
        net[place, moment] -= quantity
    return [(*key, quantity) for key, quantity in net.items() if abs(quantity) > ROUNDING]


def _describe(case: Case, difference: Move) -> str:
    stock, moment, quantity = difference
    return f"moves {stock_name(stock)} wrongly: by {quantity:+f} at {case.clock.show(moment)}"


def _possible_moves(case: Case, work: Work) -> Iterator[list[Move]]:
    """What an activity moves, once for each choice among its alternate materials."""
    if work.operation is None:
        yield list(_receipt(case, work))
        return
    certain: list[Move] = []
    if output := _implicit_output(case, work):
        stock = case.plant.stock(*output, work.activity.batch)
        certain.append((stock, work.end, work.activity.quantity))
    groups = defaultdict(list)
    for flow in work.operation.flows:
        amount = flow.fixed + flow.quantity * work.activity.quantity
        at_start = _is_at_start(work, flow, amount)
        if not in_force(flow, work.start if at_start else work.end):
            continue
        if amount < 0 and not _consumes(case, work):
            continue
        moves = list(_flow_moves(case, work, flow, amount, at_start))
        if amount >= 0 or not flow.name:
            certain += moves
        elif flow.priority:
            groups[flow.name].append(moves)
    for choice in product(*groups.values()):
        yield [*(move for moves in choice for move in moves), *certain]


def _consumes(case: Case, work: Work) -> bool:
    if work.activity.running:
        return False
    completed = work.activity.status is OrderStatus.COMPLETED
    return case.settings.wip_consume_material or completed or not work.frozen


def _receipt(case: Case, work: Work) -> Iterator[Move]:
    activity = work.activity
    item, delay = activity.item or "", 0
    if activity.origin and _consumes(case, work):
        yield (
            case.plant.stock(item, activity.origin, activity.batch),
            work.start,
            -activity.quantity,
        )
    if activity.source is not None:
        delay = case.clock.length(case.problem.sources[activity.source].hard_safety)
    stock = case.plant.stock(item, activity.location, activity.batch)
    yield stock, work.end + delay, activity.quantity


def _is_at_start(work: Work, flow: Flow, amount: Decimal) -> bool:
    if flow.type is FlowType.TRANSFER_BATCH or work.type is OperationType.CYCLE:
        return amount < 0
    return flow.type is FlowType.START


def _flow_moves(
    case: Case, work: Work, flow: Flow, amount: Decimal, at_start: bool
) -> Iterator[Move]:
    batches: Iterable[tuple[int, Decimal]] = [(work.start if at_start else work.end, amount)]
    plain = work.type in (OperationType.FIXED_TIME, OperationType.TIME_PER)
    if flow.type is FlowType.TRANSFER_BATCH and flow.transfer_batch and plain and amount:
        batches = _batches(case, work, flow.transfer_batch, amount)
    stock = case.plant.stock(flow.item, flow.location or work.location, work.activity.batch)
    for moment, quantity in batches:
        yield stock, _offset(case, work, flow, moment), quantity


def _batches(
    case: Case, work: Work, size: Decimal, amount: Decimal
) -> Iterator[tuple[int, Decimal]]:
    whole, grid = abs(amount), case.clock.grid
    size = max(size, whole / MOST_BATCHES)
    open_time = case.working_time(work)
    ticks = open_time.work(work.start, work.end) // grid
    done = ZERO
    while done < whole:
        batch = min(size, whole - done)
        if amount < 0:
            worked = math.floor(ticks * done / whole) * grid
            yield open_time.resume(work.start, worked) if done and ticks else work.start, -batch
        else:
            worked = math.ceil(ticks * (done + batch) / whole) * grid
            partly = ticks and done + batch < whole
            yield open_time.finish(work.start, worked) if partly else work.end, batch
        done += batch


def _offset(case: Case, work: Work, flow: Flow, moment: int) -> int:
    if not flow.offset or work.activity.status is OrderStatus.COMPLETED:
        return moment
    open_time = case.clock.open_time([case.plant.location_calendar(work.location)])
    length = case.clock.length(abs(flow.offset))
    if flow.offset.total_seconds() > 0:
        return open_time.finish(moment, length)
    return max(case.clock.now, open_time.resume(moment, -length))


def _implicit_output(case: Case, work: Work) -> tuple[str, str | None] | None:
    if work.type in (OperationType.ALTERNATE, OperationType.SPLIT):
        return None
    return _owed(case, work)


def _owed(case: Case, work: Work) -> tuple[str, str | None] | None:
    """What an activity, or else its choice or its shares, makes without listing it."""
    operation = work.operation
    if operation is None or work.activity.delivers:
        return None
    if work.parent is None:
        named = _replenished(case, work)
        item = (operation.item or named) if named else _item(case, operation)
        owed = (item, work.location) if item else None
    else:
        owed = None if work.parent.type is OperationType.ROUTING else _owed(case, work.parent)
    return None if owed is None or _lists(case, operation, owed[0]) else owed


def _item(case: Case, operation: Operation) -> str | None:
    """The item of an operation that runs without a parent."""
    line = [operation]
    while line[-1].name in case.plant.owners:
        line.append(case.plant.owners[line[-1].name][0])
    if any(owner.type is OperationType.ROUTING for owner in line[1:]):
        return None
    return next((each.item for each in line if each.item), None)


def _replenished(case: Case, work: Work) -> str | None:
    item = work.activity.item or ""
    return (
        item if case.plant.producing.get((item, work.location)) == work.activity.operation else None
    )


def _lists(case: Case, operation: Operation, item: str, *, as_step: bool = False) -> bool:
    if any(f.item == item and (f.quantity > 0 or f.fixed > 0) for f in operation.flows):
        return True
    return (as_step or operation.type is OperationType.ROUTING) and any(
        _lists(case, case.plant.operations[row.operation], item, as_step=True)
        for row in operation.suboperations
    )
