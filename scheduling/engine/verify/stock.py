"""Stock is never negative, unless confirmed work makes it so and the plan reports that."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal

from scheduling.engine.plan import FindingKind, Movement
from scheduling.engine.verify.case import Case
from scheduling.engine.verify.clock import seconds
from scheduling.engine.verify.plant import StockKey, stock_name

DUST = Decimal("1e-9")


def stock_is_never_negative(case: Case) -> Iterator[str]:
    ledgers: dict[StockKey, list[tuple[int, bool, Decimal]]] = defaultdict(list)
    for movement in case.plan.movements:
        taken = movement.quantity < 0
        if not (taken and _is_excused(case, movement)):
            entry = (seconds(movement.date), taken, movement.quantity)
            ledgers[movement.item, movement.location, movement.batch].append(entry)
    infinite = {(b.item, b.location) for b in case.problem.buffers if b.infinite}
    onhand: dict[StockKey, Decimal] = defaultdict(Decimal)
    for buffer in case.problem.buffers:
        onhand[case.plant.stock(buffer.item, buffer.location, buffer.batch)] += buffer.onhand
    for stock, ledger in ledgers.items():
        if stock[:2] in infinite:
            continue
        level = onhand[stock]
        for moment, taken, quantity in sorted(ledger):
            level += quantity
            if taken and level < -DUST:
                date = case.clock.show(moment)
                yield f"The stock of {stock_name(stock)} falls to {level:f} at {date}"
                break


def _is_excused(case: Case, movement: Movement) -> bool:
    if movement.activity is None or not case.works[movement.activity].frozen:
        return False
    operation = case.works[movement.activity].operation
    silent = operation is not None and not operation.detect_problems
    return silent or movement.item in case.reported[FindingKind.SHORTAGE]
