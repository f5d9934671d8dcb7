"""Making a lot larger than the need in hand, for the needs that are known to follow."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from decimal import Decimal
from typing import NamedTuple

from scheduling.engine.instance.materials import Stock
from scheduling.engine.problem import ZERO
from scheduling.engine.supply.alternatives import Group
from scheduling.engine.supply.bills import Bill, Bills
from scheduling.engine.supply.draft import Draft, Requirement, Span
from scheduling.engine.supply.errors import UnavailableError
from scheduling.engine.supply.forecast import GrossNeed, explode, materials_for, net_needs
from scheduling.engine.supply.ledger import StockItem, Supply
from scheduling.engine.time.clock import NEVER

Cover = Callable[[list[Group], Decimal, Requirement, StockItem | None], list[Span]]

MOST_CORRECTIONS = 3
"""How often one order's explosion is corrected by what was really taken before it is dropped."""
MOST_BRANCHES = 1_000
"""Needs that get a lot each once a shared lot has failed. Their number doubles with each level."""
MOST_SMALL_LOT_TRIALS = 30
"""Late shared lots for which a pass tries a small one instead. Where more are late the plant is
overloaded, and small lots would only add fixed time."""


class SharedLot(NamedTuple):
    stock: Stock
    output: Decimal
    supplies: list[Supply]
    for_later_orders: bool


class Sharing:
    """Explodes an order's need when it first takes new supply, and sizes its lots by that.

    Each stock then gets one lot for all the branches of the bill of materials, plus what `ahead`
    holds for later orders. Only that first need is retried, so the work stays linear in the levels.
    """

    def __init__(self, draft: Draft, bills: Bills, cover: Cover) -> None:
        self.draft, self.schedule, self.bills, self.cover = draft, draft.schedule, bills, cover
        self.ahead: dict[str, dict[Stock, Decimal]] = {}
        """By order, from the forecast."""
        self.lots: list[SharedLot] = []
        self._to_take: dict[Stock, Decimal] | None = None
        """What the order in hand has yet to take. `None` between explosions."""
        self._ahead: dict[Stock, Decimal] = {}
        self._small_lot_trials = 0
        self._enlarged = False
        """Whether the last attempt differed from making just what is wanted."""
        self._failure = ""
        """Why the shared lots failed, while each branch is tried with a lot of its own."""
        self._branches = 0

    def note_allocation(self, stock: Stock, quantity: Decimal) -> None:
        if self._to_take and stock in self._to_take:
            self.schedule.put(self._to_take, stock, self._to_take[stock] - quantity)

    def replenish(
        self, groups: list[Group], wanted: Decimal, requirement: Requirement, item: StockItem | None
    ) -> list[Span]:
        """Like `cover`. It makes less ahead where that fails or is what makes the order late."""
        if self._to_take is not None:
            self._branches += 1
            if self._failure and self._branches > MOST_BRANCHES:
                raise UnavailableError(self._failure)
            return self._enlarged_cover(groups, wanted, requirement, item)
        mark, first_lot = self.schedule.mark(), len(self.lots)

        def attempt(ahead: dict[Stock, Decimal]) -> list[Span]:
            self.schedule.undo(mark)
            return self._exploded(groups, wanted, requirement, item, ahead)

        def is_late(spans: list[Span]) -> bool:
            return max(span.ready for span in spans) > requirement.need

        try:
            if ahead := self.ahead.get(requirement.cause):
                with suppress(UnavailableError):
                    spans = attempt(ahead)
                    shared = any(lot.for_later_orders for lot in self.lots[first_lot:])
                    if not shared or requirement.need <= 0 or not is_late(spans):
                        return spans
                    self._small_lot_trials += 1
                    if self._small_lot_trials > MOST_SMALL_LOT_TRIALS:
                        return spans
                    with suppress(UnavailableError):
                        if not is_late(spans := attempt({})):
                            return spans
                    return attempt(ahead)
            try:
                return attempt({})
            except UnavailableError as error:
                if not self._enlarged:
                    raise
                self._failure, self._branches = str(error), 0
            self.schedule.undo(mark)
            return self._plain_cover(groups, wanted, requirement, item)
        finally:
            self._to_take, self._failure = None, ""

    def surplus(self) -> set[Stock]:
        """The stocks of which more was made ahead than later orders took or size limits force."""
        return {
            stock
            for stock, output, supplies, for_later_orders in self.lots
            if for_later_orders
            and (left := sum(supply.free for supply in supplies))
            and (bill := self.bills.of(stock))
            and bill.output_for(output - left) < output
        }

    def _plain_cover(
        self, groups: list[Group], wanted: Decimal, requirement: Requirement, item: StockItem | None
    ) -> list[Span]:
        self._to_take, self._ahead = {}, {}
        return self.cover(groups, wanted, requirement, item)

    def _exploded(
        self,
        groups: list[Group],
        wanted: Decimal,
        requirement: Requirement,
        item: StockItem | None,
        ahead: dict[Stock, Decimal],
    ) -> list[Span]:
        mark, first_lot, trials = self.schedule.mark(), len(self.lots), self.draft.trials
        taken: dict[Stock, Decimal] = {}
        self._ahead, self._enlarged = ahead, False
        for _ in range(MOST_CORRECTIONS + 1):
            gross = self._gross_needs(groups, wanted, requirement, item, taken)
            self._to_take = left = dict(gross)
            spans = self._enlarged_cover(groups, wanted, requirement, item)
            wrong = [lot.stock for lot in self.lots[first_lot:] if left.get(lot.stock, ZERO) > 0]
            if not wrong:
                return spans
            taken |= {stock: gross[stock] - left[stock] for stock in wrong}
            self.schedule.undo(mark)
            self.draft.trials = trials
        return self._plain_cover(groups, wanted, requirement, item)

    def _gross_needs(
        self,
        groups: list[Group],
        wanted: Decimal,
        requirement: Requirement,
        item: StockItem | None,
        taken: dict[Stock, Decimal],
    ) -> dict[Stock, Decimal]:
        """For all the levels below. `taken` caps those that an earlier attempt overestimated."""
        gross: dict[Stock, Decimal] = {}

        def lot_rule(stock: Stock, bill: Bill, needs: list[GrossNeed]) -> Iterator[GrossNeed]:
            quantity = min(needs[0].quantity, taken.get(stock, needs[0].quantity))
            if bill.made:
                gross[stock] = quantity
            for need in net_needs(self.draft, stock, bill, [needs[0]._replace(quantity=quantity)]):
                yield need._replace(quantity=need.quantity + self._ahead.get(stock, ZERO))

        if isinstance(item, Stock):
            bill, wanted = self.bills.of(item), wanted + self._ahead.get(item, ZERO)
        else:
            bill = self.bills.running(groups, None)
        if bill and bill.inputs:
            lot = GrossNeed(0, wanted, requirement.need)
            explode(self.bills, materials_for(self.bills, bill, lot, requirement.batch), lot_rule)
        return gross

    def _enlarged_cover(
        self, groups: list[Group], wanted: Decimal, requirement: Requirement, item: StockItem | None
    ) -> list[Span]:
        assert self._to_take is not None
        if not isinstance(item, Stock):
            return self.cover(groups, wanted, requirement, item)
        ahead = self._ahead.get(item, ZERO)
        if not (extra := ahead + max(ZERO, self._to_take.get(item, ZERO))):
            return self.cover(groups, wanted, requirement, item)
        self._enlarged, before = True, set(self.draft.ledger.free(item))
        spans = self.cover(groups, wanted + extra, requirement, item)
        supplies = [supply for supply in self.draft.ledger.free(item) if supply not in before]
        for supply in supplies:
            supply.need = -NEVER  # The needs that it was sized for take it, whatever their dates.
        output = sum((supply.free for supply in supplies), ZERO)
        self.schedule.append(self.lots, SharedLot(item, output, supplies, bool(ahead)))
        return spans
