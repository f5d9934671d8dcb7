"""Pegging, which is derived: an inventory's entries meet its exits first in, first out.

From the pegs follow each lot's need date and release, and whether it keeps its batch window.
"""

from scheduling.engine.compiler import kernel
from scheduling.engine.network import NEVER
from scheduling.engine.schedule.tasks import DUST
from scheduling.engine.search.local.journal import (
    note_lot,
    notice,
    take_option,
    touch_inventory,
    touch_lot,
)
from scheduling.engine.search.local.sizing import most_output, size_for
from scheduling.engine.search.local.state import (
    NO_ORDER,
    LotTransfer,
    SearchInventory,
    SearchLot,
    SearchState,
)

DRIFT = 1e-14
"""The share of a running total that floating point may have added or lost."""
HASH_FACTOR, HASH_MASK = 1_000_003, (1 << 40) - 1


@kernel
def dust_at(total: float) -> float:
    return DUST / 2 + DRIFT * total


@kernel
def match(inventory: SearchInventory) -> None:
    """Sets each transfer's running total and its pegs, and the inventory's surplus."""
    entries, exits = inventory.entries, inventory.exits
    supplied, taken = 0.0, inventory.owed if exits else 0.0
    for entry in entries:
        entry.before, entry.first, entry.last = supplied, 0, -1
        supplied += entry.amount
    i = 0
    for position in range(len(exits)):
        taking = exits[position]
        taking.before, dust = taken, dust_at(taken + taking.amount)
        while i < len(entries) and entries[i].before + entries[i].amount <= taken + dust:
            i += 1
        taken += taking.amount
        taking.first, taking.last = 0 if inventory.owed else i, i - 1
        while taking.last + 1 < len(entries) and entries[taking.last + 1].before < taken - dust:
            taking.last += 1
        for pegged in range(taking.first, taking.last + 1):
            entry = entries[pegged]
            entry.first, entry.last = position if entry.last < 0 else entry.first, position
    inventory.surplus = supplied - taken if abs(supplied - taken) > dust_at(taken) else 0.0


@kernel
def mixed(signature: int, value: int) -> int:
    return 1 + ((signature * HASH_FACTOR + (value & HASH_MASK)) & HASH_MASK)


@kernel
def touch_repegged(search: SearchState, inventory: SearchInventory) -> None:
    """Has the decoder place again each task that waits for, or is charged for, something else."""
    for taking in inventory.exits:
        signature = 0
        for i in range(taking.first, taking.last + 1):
            entry = inventory.entries[i]
            signature = mixed(signature, entry.number)
            if entry.batch or taking.batch or (taking.terms and taking.first < taking.last):
                signature = mixed(signature, int(1000 * (taking.before - entry.before)))
                signature = mixed(signature, int(1000 * taking.amount))
        if signature != taking.signature:
            taking.signature = signature
            for task in taking.tasks:
                if task.position < len(search.order):
                    notice(search, task)
    for entry in inventory.entries:
        signature = 0
        for i in range(entry.first, entry.last + 1):
            taking = inventory.exits[i]
            if taking.terms:
                signature = mixed(mixed(signature, taking.number), taking.signature)
                signature = mixed(signature, int(1000 * taking.amount))
        if signature != entry.signature:
            entry.signature, entry.charged = signature, signature != 0
            for task in entry.tasks:
                notice(search, task)


@kernel
def last_chosen_peg(entry: LotTransfer) -> int:
    """The last exit for whose sake the lot is as large as it is. Later ones take its leftovers."""
    lot, last = entry.lot, entry.last
    if not (lot and lot.recipe and lot.output is entry):
        return min(entry.first, last)
    while last > entry.first:
        if size_for(lot, entry.inventory.exits[last].before - entry.before) < lot.size:
            break
        last -= 1
    return last


@kernel
def first_too_far(entry: LotTransfer) -> int:
    """The first exit that is outside the batch window of an earlier one; -1 if none is."""
    lot, exits = entry.lot, entry.inventory.exits
    if not (lot and lot.recipe and lot.output is entry):
        return -1
    earliest, latest = NEVER, 0
    for i in range(entry.first, entry.last + 1):
        if exits[i].need < NEVER:
            earliest, latest = min(earliest, exits[i].need), max(latest, exits[i].need)
            if latest - earliest > lot.recipe.window:
                return i if i <= last_chosen_peg(entry) else -1
    return -1


@kernel
def is_divided_needlessly(taking: LotTransfer) -> bool:
    """Whether fewer lots that may not be divided could have met this need."""
    count, amount, most = 0, 0.0, 0.0
    for i in range(taking.first, taking.last + 1):
        entry, lot = taking.inventory.entries[i], taking.inventory.entries[i].lot
        chosen = entry.inventory.exits[last_chosen_peg(entry)].before >= taking.before
        if chosen and lot and lot.recipe and lot.output is entry:
            end = min(entry.before + entry.amount, taking.before + taking.amount)
            count, amount = count + 1, amount + end - max(entry.before, taking.before)
            most = max(most, 0.0 if lot.recipe.divisible else most_output(lot))
    return count > 1 and (count - 1) * most >= amount - DUST


@kernel
def measure_strain(search: SearchState, inventory: SearchInventory) -> None:
    inventory.excess = 0
    for entry in inventory.entries:
        inventory.excess += entry.first < entry.last and first_too_far(entry) >= 0
    for i in range(len(inventory.exits) if inventory.indivisible else 0):
        inventory.excess += is_divided_needlessly(inventory.exits[i])
    strain = 0.0 if inventory.unloaded else max(0, inventory.excess - inventory.tolerated) * 1.0
    if inventory.surplus < 0:
        last = inventory.exits[len(inventory.exits) - 1]
        strain += 0.1 - inventory.surplus * len(inventory.exits) / (last.before + last.amount)
    search.strain += strain - inventory.strain
    search.strain = search.strain if search.strain > DUST else 0.0
    inventory.strain = strain


@kernel
def pass_dates_upstream(search: SearchState, inventory: SearchInventory) -> None:
    exits = inventory.exits
    for entry in inventory.entries:
        lot = entry.lot
        if not (lot and lot.proposed):
            continue
        need, first, latest = NEVER, NO_ORDER, NO_ORDER
        for i in range(entry.first, entry.last + 1):
            need, latest = min(need, exits[i].need), max(latest, exits[i].release)
            first = exits[i].release if first == NO_ORDER else first
        if latest > first:
            latest = first
            for i in range(entry.first, last_chosen_peg(entry) + 1):
                latest = max(latest, exits[i].release)
        if latest != entry.release or need != entry.need:
            entry.release, entry.need = latest, need
            derive_dates(search, lot)


@kernel
def derive_dates(search: SearchState, lot: SearchLot) -> None:
    """From what the lot is made for or, if no order wants that, from its other outputs."""
    need, release = NEVER, NO_ORDER
    for transfer in lot.transfers:
        if transfer.entering and transfer.amount:
            need, release = min(need, transfer.need), max(release, transfer.release)
    if lot.output and lot.output.release != NO_ORDER:
        need, release = lot.output.need, lot.output.release
    if max(release, 0) != lot.release:
        touch_lot(search, lot)
        lot.release = max(release, 0)
        for task in lot.tasks:
            take_option(task, task.option)
    note_lot(search, lot)
    for task in lot.tasks:
        need -= task.mode.work(task.quantity) if need < NEVER else 0
    for transfer in lot.transfers:
        if not transfer.entering and (transfer.need != max(need, 0) or transfer.release != release):
            transfer.need, transfer.release = max(need, 0), release
            if transfer.amount:
                touch_inventory(search, transfer.inventory)
