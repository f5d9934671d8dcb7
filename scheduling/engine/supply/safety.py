"""Safety stock, which comes after every order."""

from decimal import Decimal
from typing import NamedTuple

from scheduling.engine.instance.materials import Stock, plain
from scheduling.engine.network import Note, Step, StepKind, Window
from scheduling.engine.plan import FindingKind
from scheduling.engine.problem import ZERO, Buffer
from scheduling.engine.schedule.dispatch import place
from scheduling.engine.settings import Objective, Timing
from scheduling.engine.supply.draft import Draft, Requirement, gates_for
from scheduling.engine.supply.errors import UnavailableError
from scheduling.engine.supply.ledger import Portion
from scheduling.engine.supply.lots import LotMaker
from scheduling.engine.supply.netting import taken


class SafetyNeed(NamedTuple):
    """What a safety stock took, and for which tick: 0 is at once."""

    stock: Stock
    quantity: Decimal
    need: int


def keep_safety_stock(
    draft: Draft, lots: LotMaker, stock: Stock, buffer: Buffer
) -> list[SafetyNeed]:
    """Sets stock aside for each rise of the minimum."""
    levels = [(0, buffer.minimum)]
    if buffer.minimum_calendar:
        values = draft.plant.calendars.values(buffer.minimum_calendar)
        levels = [(tick, Decimal(str(value))) for tick, value in values]
    needs, kept = list[SafetyNeed](), ZERO
    for tick, level in levels:
        if level <= kept or draft.alternatives.is_infinite(stock):
            continue
        lots.begin_order()
        requirement = Requirement(max(tick, first_dip(draft, stock, level)))
        portions = lots.netting.take(stock, level - kept, requirement, lambda _: True)
        mark = draft.schedule.mark()
        if kept + taken(portions) < level:
            try:
                top_up = max(level, buffer.maximum or ZERO) - kept - taken(portions)
                portions += lots.netting.allocate(stock, top_up, requirement)
            except UnavailableError as error:
                draft.schedule.undo(mark)
                message = f"{stock} stays below its safety stock of {plain(level)}: {error}"
                draft.notes.append(Note(FindingKind.SAFETY_STOCK, buffer.item, message))
                break
        lots.flows.record(stock, portions, None)
        shelve(draft, buffer.item, portions, requirement.need)
        needs.append(SafetyNeed(stock, taken(portions), requirement.need))
        kept += taken(portions)
    return needs


def first_dip(draft: Draft, stock: Stock, level: Decimal) -> int:
    """When the opening stock falls below the level; work that is early may take it at once."""
    if draft.plant.settings.timing != Timing.JUST_IN_TIME:
        return 0
    left, dip = draft.alternatives.buffers[stock].onhand, 0
    for need, quantity in sorted(draft.withdrawals[stock]):
        if left < level:
            break
        left, dip = left - quantity, need
    return max(0, dip)


def shelve(draft: Draft, item: str, portions: list[Portion], need: int) -> None:
    """Marks when the stock is wanted, so that what is timed by its use waits until then."""
    gates = gates_for(item, portions)
    if need and gates and draft.plant.settings.objective != Objective.MAKESPAN:
        step = Step(StepKind.SHIPMENT, (), taken(portions), Window(start_min=need))
        place(draft.schedule, draft.add_step(step, gates), need)
