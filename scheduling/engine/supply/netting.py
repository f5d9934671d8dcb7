"""Meeting a requirement from what is free, and replenishing the rest."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from decimal import Decimal

from scheduling.engine.errors import InputError
from scheduling.engine.materials import Stock
from scheduling.engine.problem import ZERO
from scheduling.engine.supply.draft import Call, Draft
from scheduling.engine.supply.errors import DEEPEST, UnavailableError
from scheduling.engine.supply.ledger import Good, Portion, Release, Supply
from scheduling.engine.supply.ways import Group

Replenish = Callable[[list[Group], Decimal, Call, Good], object]


def taken(portions: Iterable[Portion]) -> Decimal:
    return sum((portion.quantity for portion in portions), ZERO)


def ready_at(portions: Iterable[Portion]) -> int:
    return max((portion.supply.ready for portion in portions), default=0)


class Netting:
    def __init__(self, draft: Draft, replenish: Replenish) -> None:
        self.draft, self.ledger, self.replenish = draft, draft.ledger, replenish
        self._made_up: dict[Good, list[Portion]] = {}

    def claim(self, good: Good, quantity: Decimal, call: Call) -> list[Portion]:
        """Takes the quantity, in the order in which it is ready; `call.need` is when it is used."""
        buffer = self.draft.ways.buffers.get(good) if isinstance(good, Stock) else None
        if buffer and buffer.infinite:
            return [Portion(Supply(free=ZERO), quantity)]
        self._refuse_loop(good, call)
        self.draft.claimants[good].add(call.cause)
        owed = self._make_up(good, -buffer.onhand, call) if buffer and buffer.onhand < 0 else []
        return owed + self._claim(good, quantity, call)

    def _make_up(self, good: Good, deficit: Decimal, call: Call) -> list[Portion]:
        """A negative opening stock is covered once. Whoever uses the item waits for that."""
        if good not in self._made_up:
            portions = [Portion(supply, ZERO) for supply, _ in self._claim(good, deficit, call)]
            self.draft.board.put(self._made_up, good, portions)
        return self._made_up[good]

    def _claim(self, good: Good, quantity: Decimal, call: Call) -> list[Portion]:
        portions = self.take(good, quantity, call, lambda supply: self._in_time(supply, call))
        if short := quantity - taken(portions):
            portions += self._late_or_new(good, short, call)
        return sorted(portions, key=lambda portion: portion.supply.ready)

    def take(
        self, good: Good, quantity: Decimal, call: Call, accepts: Callable[[Supply], bool]
    ) -> list[Portion]:
        """What is reserved for the call's order, then what is free and accepted."""
        portions = []
        for owner in dict.fromkeys((call.cause, "")):
            for supply in self.ledger.free(good, owner):
                if quantity > 0 and (owner or accepts(supply)):
                    portions.append(self.ledger.take(good, supply, quantity, owner))
                    quantity -= portions[-1].quantity
                    if supply.node is None:
                        withdrawal = call.need, portions[-1].quantity
                        self.draft.board.append(self.draft.withdrawals[good], withdrawal)
                    if supply.cause != call.cause:
                        self.draft.shared.add(good)
        return portions

    def _in_time(self, supply: Supply, call: Call) -> bool:
        if supply.need is not None:
            # A lot that was wanted sooner is no later than a new one would be.
            return supply.ready <= call.need or supply.need <= call.need
        waiting = self.draft.plant.clock.ticks(self.draft.plant.settings.auto_fence)
        return supply.ready <= max(0, call.need) + waiting

    def _late_or_new(self, good: Good, quantity: Decimal, call: Call) -> list[Portion]:
        """Supply that comes late is taken wherever new supply would be no sooner."""
        late = self.ledger.free(good)
        if not late:
            return self._new(good, quantity, call)
        self.draft.had_choices = True
        mark, soonest = self.draft.board.mark(), late[-1].ready
        if not self.draft.out_of_trials:
            self.draft.trials += 1
            with suppress(UnavailableError):
                portions = self._new(good, quantity, call)
                if (soonest := ready_at(portions)) < late[0].ready:
                    return portions
        self.draft.board.undo(mark)
        portions = self.take(good, quantity, call, lambda supply: supply.ready <= soonest)
        short = quantity - taken(portions)
        return portions + (self._new(good, short, call) if short else [])

    def _new(self, good: Good, quantity: Decimal, call: Call) -> list[Portion]:
        ways = self.draft.ways
        groups = ways.alone(good.blocker) if isinstance(good, Release) else ways.supplying(good)
        if not groups:
            name = good.blocker if isinstance(good, Release) else good
            raise UnavailableError(f"{name} is short, and nothing in use makes, buys or ships it")
        passed_over = set(self.ledger.free(good))
        upstream = Call(call.need, call.cause, call.release, above=(*call.above, good))
        self.replenish(groups, quantity, upstream, good)
        return self.take(good, quantity, call, lambda supply: supply not in passed_over)

    def _refuse_loop(self, good: Good, call: Call) -> None:
        if len(call.above) >= DEEPEST:
            raise InputError(
                f"{call.above[0]} has more than the limit of {DEEPEST} levels of supply below it"
            )
        if good not in call.above:
            return
        loop = [*call.above[call.above.index(good) :], good]
        names = " needs ".join(g.blocker if isinstance(g, Release) else str(g) for g in loop)
        # Two sites may each ship to the other, rework may feed on what is also bought, and a
        # pallet may come back from the operation that uses it.
        if not all(self.draft.ways.is_only_made(each) for each in loop if isinstance(each, Stock)):
            raise UnavailableError(f"its supply goes round in a loop: {names}")
        raise InputError(f"These go round in a loop: {names}")
