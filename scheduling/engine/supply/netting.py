"""Meeting a requirement from what is free, and replenishing the rest."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from decimal import Decimal

from scheduling.engine.errors import InputError
from scheduling.engine.instance.materials import Stock
from scheduling.engine.problem import ZERO
from scheduling.engine.supply.draft import Draft, Requirement
from scheduling.engine.supply.errors import DEEPEST, UnavailableError
from scheduling.engine.supply.ledger import Portion, Release, StockItem, Supply
from scheduling.engine.supply.sharing import Sharing


def taken(portions: Iterable[Portion]) -> Decimal:
    return sum((portion.quantity for portion in portions), ZERO)


def ready_at(portions: Iterable[Portion]) -> int:
    return max((portion.supply.ready for portion in portions), default=0)


class Netting:
    def __init__(self, draft: Draft, sharing: Sharing) -> None:
        self.draft, self.ledger, self.sharing = draft, draft.ledger, sharing
        self._made_up: dict[StockItem, list[Portion]] = {}

    def allocate(
        self, stock_item: StockItem, quantity: Decimal, requirement: Requirement
    ) -> list[Portion]:
        """Takes the quantity for use at `requirement.need`, in the order in which it is ready."""
        buffer = None
        if isinstance(stock_item, Stock):
            if self.draft.alternatives.is_infinite(stock_item):
                return [Portion(Supply(free=ZERO), quantity)]
            buffer = self.draft.alternatives.buffers.get(stock_item)
            self.sharing.note_allocation(stock_item, quantity)
        self._refuse_loop(stock_item, requirement)
        owed = (
            self._make_up(stock_item, -buffer.onhand, requirement)
            if buffer and buffer.onhand < 0
            else []
        )
        return owed + self._allocate(stock_item, quantity, requirement)

    def _make_up(
        self, stock_item: StockItem, deficit: Decimal, requirement: Requirement
    ) -> list[Portion]:
        """A negative opening stock is covered once. Whoever uses the item waits for that."""
        if stock_item not in self._made_up:
            portions = [
                Portion(supply, ZERO)
                for supply, _ in self._allocate(stock_item, deficit, requirement)
            ]
            self.draft.schedule.put(self._made_up, stock_item, portions)
        return self._made_up[stock_item]

    def _allocate(
        self, stock_item: StockItem, quantity: Decimal, requirement: Requirement
    ) -> list[Portion]:
        portions = self.take(
            stock_item, quantity, requirement, lambda supply: self._in_time(supply, requirement)
        )
        if short := quantity - taken(portions):
            portions += self._late_or_new(stock_item, short, requirement)
        return sorted(portions, key=lambda portion: portion.supply.ready)

    def take(
        self,
        stock_item: StockItem,
        quantity: Decimal,
        requirement: Requirement,
        accepts: Callable[[Supply], bool],
    ) -> list[Portion]:
        """What is reserved for the requirement's order, then what is free and accepted."""
        portions = []
        for owner in dict.fromkeys((requirement.cause, "")):
            for supply in self.ledger.free(stock_item, owner):
                if quantity > 0 and (owner or accepts(supply)):
                    portions.append(self.ledger.take(stock_item, supply, quantity, owner))
                    quantity -= portions[-1].quantity
                    if supply.node is None:
                        withdrawal = requirement.need, portions[-1].quantity
                        self.draft.schedule.append(self.draft.withdrawals[stock_item], withdrawal)
        return portions

    def _in_time(self, supply: Supply, requirement: Requirement) -> bool:
        if supply.need is not None:
            # A lot that was wanted sooner is no later than a new one would be.
            return supply.ready <= requirement.need or supply.need <= requirement.need
        waiting = self.draft.plant.clock.ticks(self.draft.plant.settings.auto_fence)
        return supply.ready <= max(0, requirement.need) + waiting

    def _late_or_new(
        self, stock_item: StockItem, quantity: Decimal, requirement: Requirement
    ) -> list[Portion]:
        """Supply that comes late is taken wherever new supply would be no sooner."""
        late = self.ledger.free(stock_item)
        if not late:
            return self._new(stock_item, quantity, requirement)
        self.draft.had_choices = True
        mark, soonest = self.draft.schedule.mark(), late[-1].ready
        if not self.draft.out_of_trials:
            self.draft.trials += 1
            with suppress(UnavailableError):
                portions = self._new(stock_item, quantity, requirement)
                if (soonest := ready_at(portions)) < late[0].ready:
                    return portions
        self.draft.schedule.undo(mark)
        portions = self.take(
            stock_item, quantity, requirement, lambda supply: supply.ready <= soonest
        )
        short = quantity - taken(portions)
        return portions + (self._new(stock_item, short, requirement) if short else [])

    def _new(
        self, stock_item: StockItem, quantity: Decimal, requirement: Requirement
    ) -> list[Portion]:
        alternatives = self.draft.alternatives
        groups = (
            alternatives.alone(stock_item.blocker)
            if isinstance(stock_item, Release)
            else alternatives.supplying(stock_item)
        )
        if not groups:
            name = stock_item.blocker if isinstance(stock_item, Release) else stock_item
            raise UnavailableError(f"{name} is short, and nothing in use makes, buys or ships it")
        passed_over = set(self.ledger.free(stock_item))
        upstream = Requirement(
            requirement.need,
            requirement.cause,
            requirement.release,
            above=(*requirement.above, stock_item),
            batch=stock_item.batch if isinstance(stock_item, Stock) else requirement.batch,
        )
        self.sharing.replenish(groups, quantity, upstream, stock_item)
        return self.take(
            stock_item, quantity, requirement, lambda supply: supply not in passed_over
        )

    def _refuse_loop(self, stock_item: StockItem, requirement: Requirement) -> None:
        if len(requirement.above) >= DEEPEST:
            top = requirement.above[0]
            raise InputError(
                f"{top} has more than the limit of {DEEPEST} levels of supply below it"
            )
        if stock_item not in requirement.above:
            return
        loop = [*requirement.above[requirement.above.index(stock_item) :], stock_item]
        names = " needs ".join(g.blocker if isinstance(g, Release) else str(g) for g in loop)
        # Two sites may each ship to the other, rework may feed on what is also bought, and a
        # pallet may come back from the operation that uses it.
        if not all(
            self.draft.alternatives.is_only_made(each) for each in loop if isinstance(each, Stock)
        ):
            raise UnavailableError(f"its supply goes round in a loop: {names}")
        raise InputError(f"These go round in a loop: {names}")
