"""Netting today's needs against the last plan's lots, so that each keeps the needs it served.

A lot grows and shrinks with its own needs. A new need goes to the end of its inventory's sequence,
with what is left over and then with lots of its own, so that it shifts no other need's pegs.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import accumulate

from scheduling.engine.network import NEVER
from scheduling.engine.replan.pegs import Pegged, Pegging, PreviousPegs
from scheduling.engine.search.local.journal import take_option
from scheduling.engine.search.local.lots import moment_of, refresh, resizable
from scheduling.engine.search.local.pegging import dust_at, match
from scheduling.engine.search.local.replenishment import Commodity
from scheduling.engine.search.local.sizing import size_for
from scheduling.engine.search.local.state import LotTransfer, SearchInventory, SearchLot


def set_size(lot: SearchLot, size: float) -> None:
    lot.size = size
    refresh(lot)


def made_for(entry: LotTransfer) -> SearchLot | None:
    """The lot, if it is proposed for the sake of this entry alone."""
    return entry.lot if entry.lot and entry.lot.output is entry else None


def downstream_first(inventories: Iterable[SearchInventory]) -> list[SearchInventory]:
    """Each before those that its open lots touch, loops aside: a reversed depth-first postorder."""
    found, seen = [], set[SearchInventory]()
    stack = [(each, False) for each in inventories]
    while stack:
        inventory, finished = stack.pop()
        if finished:
            found.append(inventory)
        elif inventory not in seen:
            seen.add(inventory)
            lots = [lot for recipe in inventory.recipes for lot in recipe.lots if lot.size]
            lots += filter(None, map(made_for, inventory.entries))
            below = dict.fromkeys(t.inventory for lot in lots for t in lot.transfers if t.amount)
            stack += [(inventory, True), *((each, False) for each in below)]
    return found[::-1]


def merged_by_time(sequence: list[Pegged], others: Iterable[LotTransfer]) -> list[Pegged]:
    """Each of the others goes ahead of the first that is no earlier, with nothing pegged."""
    pending, merged = sorted(others, key=moment_of, reverse=True), []
    for each in sequence:
        own = each.transfers[0] if each.transfers else None
        while own and pending and moment_of(pending[-1]) <= moment_of(own):
            merged.append(Pegged([pending.pop()], 0.0))
        merged.append(each)
    return merged + [Pegged([transfer], 0.0) for transfer in reversed(pending)]


class Rebalancer:
    """Takes a model with today's sequences, and the matched lots open beside today's."""

    def __init__(self, pegs: PreviousPegs) -> None:
        self.pegs, self.model = pegs, pegs.model
        self.records = {record.lot: record for record in self.model.records}
        self.matched = {record.lot for record, _ in pegs.matcher.records.values()}
        self.suppliers: dict[LotTransfer, list[SearchLot]] = {}
        """By exit: today's proposed lots for it, which are the patterns for new ones."""
        self.pegged_today: set[LotTransfer] = set()
        self.transfers: dict[SearchInventory, list[LotTransfer]] = defaultdict(list)
        for inventory in self.model.search.inventories:
            match(inventory)
            self.pegged_today.update(entry for entry in inventory.entries if entry.last >= 0)
            self.transfers[inventory] += (e for e in inventory.entries[:1] if e.lot is None)
            for taking in inventory.exits:
                entries = inventory.entries[taking.first : taking.last + 1]
                self.suppliers[taking] = list(filter(None, map(made_for, entries)))
        for lot in self.matched:
            refresh(lot)
        inventories = downstream_first(self.model.search.inventories)
        lots = [record.lot for record in self.model.records if record.lot.size]
        for each in (*self.model.orders, *self.model.safety):
            self.transfers[each.inventory].append(each)
        for lot in lots:
            self._register(lot)
            if lot.output and lot not in self.matched:
                set_size(lot, 0.0)
        commodities = {inventory: each for each, inventory in pegs.inventories.items()}
        for inventory in inventories:
            self.model.poll()
            PegNetting(self, commodities[inventory], inventory).run(pegs.of(commodities[inventory]))
        for inventory in inventories:
            self._complete(inventory)

    def _register(self, lot: SearchLot) -> None:
        for transfer in lot.transfers:
            self.transfers[transfer.inventory].append(transfer)

    def _complete(self, inventory: SearchInventory) -> None:
        """By-products and loops of supply change an inventory after its turn."""
        every = dict.fromkeys((*inventory.entries, *inventory.exits, *self.transfers[inventory]))
        inventory.entries[:] = [each for each in every if each.amount and each.entering]
        inventory.exits[:] = [each for each in every if each.amount and not each.entering]

    def new_lot(self, commodity: Commodity, pattern: SearchLot) -> SearchLot:
        """With the options, the materials and the times of another."""
        record = self.model.pool.spare(commodity, self.records[pattern].layout)
        self.records[lot := record.lot] = record
        for task, like in zip(lot.tasks, pattern.tasks, strict=True):
            take_option(task, like.option)
            task.kept_start, task.kept_end = like.kept_start, like.kept_end
        for transfer, other in zip(lot.transfers, pattern.transfers, strict=True):
            transfer.chosen, self.suppliers[transfer] = other.chosen, self.suppliers.get(other, [])
        self._register(lot)
        return lot


class PegNetting:
    """One inventory's turn. Its entries are listed one by one, against its exits' running total."""

    def __init__(self, owner: Rebalancer, commodity: Commodity, inventory: SearchInventory) -> None:
        self.owner, self.commodity, self.inventory = owner, commodity, inventory
        self.entries: list[LotTransfer] = []
        self.exits: list[LotTransfer] = []
        self.totals: list[float] = []
        """What the exits take, up to and with each."""
        self.supplied = -inventory.owed
        self._opened: dict[SearchLot, SearchLot] = {}
        """By pattern, the last lot that was opened."""

    def run(self, pegging: Pegging) -> None:
        known = {transfer for side in pegging for each in side for transfer in each.transfers}
        others = [t for t in self.owner.transfers[self.inventory] if t.amount and t not in known]
        needs = self._list_exits(pegging.exits, [each for each in others if not each.entering])
        then = [0.0, *accumulate(each.quantity for each in needs)]
        now = [0.0, *accumulate(sum(t.amount for t in each.transfers) for each in needs)]
        receipts = [each for each in others if each.entering]
        if self.inventory.owed and self.exits:
            # What makes up a stock below zero has no pegs.
            for entry in sorted(filter(made_for, receipts), key=moment_of):
                self._list(entry)
        else:
            for lot in filter(None, map(made_for, receipts)):
                set_size(lot, 0.0)
        useful = [t for t in receipts if t in self.owner.pegged_today and not made_for(t)]
        drawn = 0.0
        for transfers, quantity in merged_by_time(pegging.entries, useful):
            if quantity:
                dust = dust_at(then[-1])
                first = min(bisect_right(then, drawn + dust), len(needs)) - 1
                drawn += quantity
                last = min(max(bisect_left(then, drawn - dust), 1), len(needs))
                target = now[last]
                if drawn < then[last] - dust:
                    target = min(target, now[last - 1] + drawn - then[last - 1])
                self._serve(transfers, quantity, now[bisect_left(then, then[first])], target)
            else:
                self._list(transfers[0])
        self._cover(self.totals[-1] if self.totals else self.supplied)
        self.inventory.entries[:], self.inventory.exits[:] = self.entries, self.exits

    def _list_exits(self, known: list[Pegged], others: list[LotTransfer]) -> list[Pegged]:
        """Open orders take their turn by time. Other new needs go last but for safety stock."""
        firm = {t: None for t in others if t.tasks and t.lot and not t.lot.proposed}
        needs = merged_by_time(known, firm)
        new = sorted((each for each in others if each not in firm), key=moment_of)
        last = needs[-1].transfers if needs else []
        place = len(needs) - bool(last and not last[0].tasks and last[0].need == NEVER)
        needs[place:place] = [Pegged([each], 0.0) for each in new]
        self.exits = [taking for each in needs for taking in each.transfers if taking.amount]
        self.totals = list(accumulate(taking.amount for taking in self.exits))
        return needs

    def _list(self, entry: LotTransfer) -> None:
        self.entries.append(entry)
        self.supplied += entry.amount

    def _serve(self, entries: list[LotTransfer], pegged: float, start: float, end: float) -> None:
        """For what served the needs that now lie between these running totals."""
        for entry in entries:
            if lot := made_for(entry):
                if start:
                    self._cover(start)
                wanted, dust = end - self.supplied, dust_at(end)
                if wanted <= dust:
                    set_size(lot, 0.0)
                elif lot.recipe and not pegged - dust <= wanted <= entry.amount + dust:
                    set_size(lot, size_for(lot, wanted))
            self._list(entry)
        for lot in filter(None, map(resizable, entries)):
            self._open_up_to(end, lot)

    def _cover(self, target: float) -> None:
        """Opens lots up to this running total, like those that supply made for each need."""
        first = bisect_right(self.totals, self.supplied + dust_at(abs(target)))
        for place in range(first, len(self.exits)):
            end = min(target, self.totals[place])
            for pattern in self._patterns(self.exits[place]):
                if self._open_up_to(end, pattern):
                    break
            if end >= target:
                return

    def _patterns(self, taking: LotTransfer) -> Iterator[SearchLot]:
        yield from self.owner.suppliers.get(taking, ())
        yield from filter(None, map(made_for, self.entries[-1:]))
        yield from filter(None, map(made_for, self.inventory.entries))

    def _open_up_to(self, target: float, pattern: SearchLot) -> bool:
        """Gives whether that running total is reached."""
        while self.supplied < target - dust_at(abs(target)):
            self.owner.model.poll()
            if not self._open(pattern, target - self.supplied):
                return False
        return True

    def _open(self, pattern: SearchLot, wanted: float) -> bool:
        """Gives whether that supplied more. Needs that share a lot of today's share the new one."""
        assert pattern.output is not None
        if not pattern.recipe:
            if pattern.size or pattern in self.owner.matched:
                return False
            set_size(pattern, 1.0)
            self._list(pattern.output)
            return True
        last = resizable(self.entries[-1]) if self.entries else None
        if last and last is self._opened.get(pattern):
            before = self.entries[-1].amount
            set_size(last, max(last.size, size_for(last, before + wanted)))
            self.supplied += self.entries[-1].amount - before
            if self.entries[-1].amount > before:
                return True
        self._opened[pattern] = lot = self.owner.new_lot(self.commodity, pattern)
        set_size(lot, size_for(lot, wanted))
        assert lot.output is not None
        self._list(lot.output)
        return lot.output.amount > 0
