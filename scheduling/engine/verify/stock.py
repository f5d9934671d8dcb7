"""Stock is never negative, unless confirmed work makes it so and the plan reports that."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal

from scheduling.engine.plan import FindingKind, Movement
from scheduling.engine.problem import ZERO
from scheduling.engine.verify.case import Case
from scheduling.engine.verify.clock import seconds
from scheduling.engine.verify.plant import Place

DUST = Decimal("1e-9")


def stock_is_never_negative(case: Case) -> Iterator[str]:
    ledgers: dict[Place, list[tuple[int, bool, Decimal]]] = defaultdict(list)
    for movement in case.plan.movements:
        taken = movement.quantity < 0
        if not (taken and _is_excused(case, movement)):
            entry = (seconds(movement.date), taken, movement.quantity)
            ledgers[movement.item, movement.location].append(entry)
    for (item, location), ledger in ledgers.items():
        buffer = case.plant.buffers.get((item, location))
        if buffer and buffer.infinite:
            continue
        level = buffer.onhand if buffer else ZERO
        for moment, taken, quantity in sorted(ledger):
            level += quantity
            if taken and level < -DUST:
                place = f"{item} at {location}" if location else item
                yield f"The stock of {place} falls to {level:f} at {case.clock.show(moment)}"
                break


def _is_excused(case: Case, movement: Movement) -> bool:
    if movement.activity is None or not case.works[movement.activity].frozen:
        return False
    operation = case.works[movement.activity].operation
    silent = operation is not None and not operation.detect_problems
    return silent or movement.item in case.reported[FindingKind.SHORTAGE]
