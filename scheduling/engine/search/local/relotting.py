"""Changing many lots at once: sizing and pegging them by a rule, and enforcing batch windows."""

from math import ceil

from scheduling.engine.compiler import kernel
from scheduling.engine.search.local.evaluation import keep, rise_of_trial, undo
from scheduling.engine.search.local.journal import touch_inventory
from scheduling.engine.search.local.lot_moves import hand_over, set_about
from scheduling.engine.search.local.lots import moment_of, resizable, set_output, settle, spare_lot
from scheduling.engine.search.local.pegging import first_too_far, match
from scheduling.engine.search.local.sizing import is_whole, output_at, size_for
from scheduling.engine.search.local.state import (
    LotTransfer,
    SearchInventory,
    SearchLot,
    SearchState,
)


@kernel
def relot(search: SearchState) -> None:
    """Gives each lot the needs within the rule's window, up to the rule's longest task.

    The inventories are listed downstream first, so each is sized for the lots that it supplies.
    """
    for inventory in search.inventories:
        settle(search, True)
        i = 0
        while i < len(inventory.entries) and not (inventory.unloaded or inventory.indivisible):
            match(inventory)
            lot = resizable(inventory.entries[i])
            if lot and inventory.entries[i].last >= 0:
                size_lot(search, inventory, i, lot)
            i += 1
    settle(search, True)


@kernel
def size_lot(search: SearchState, inventory: SearchInventory, place: int, lot: SearchLot) -> None:
    """Takes from the lots that follow it, or leaves the rest to the next."""
    entry, entries = inventory.entries[place], inventory.entries
    wanted = ruled_output(search, entry, lot)
    while wanted > entry.amount and place + 1 < len(entries):
        following, had = resizable(entries[place + 1]), entry.amount
        if not following:
            return
        both = had + entries[place + 1].amount
        set_output(search, following, both - set_output(search, lot, min(wanted, both)))
        if entry.amount <= had or following.size:
            return
    rest = entry.amount - output_at(lot, size_for(lot, wanted))
    if rest > 1e-6 and lot.recipe:
        new = spare_lot(search, lot.recipe, lot)
        if new and output_at(new, size_for(new, rest)) < rest + 1e-5:
            hand_over(search, lot, new, rest, False, moment_of(entry))


@kernel
def ruled_output(search: SearchState, entry: LotTransfer, lot: SearchLot) -> float:
    """Whole needs if one fits, and else an even part of the first."""
    assert lot.recipe
    exits, rule, slowest = entry.inventory.exits, search.rule, 1e-9
    for task in lot.tasks:
        slowest = max(slowest, task.mode.unit_ticks)
    most, first = output_at(lot, rule.longest / slowest), exits[entry.first]
    wanted = first.before + first.amount - entry.before
    if wanted > most and entry.per_unit:
        size = (wanted / ceil(wanted / most) - entry.fixed) / entry.per_unit
        return output_at(lot, max(1, ceil(size - 1e-6)) if is_whole(lot.size) else size)
    for i in range(entry.first + 1, len(exits)):
        apart = abs(exits[i].need - first.need) > min(rule.window, lot.recipe.window)
        if apart or wanted + exits[i].amount > most or exits[i].release > first.release:
            break
        wanted += exits[i].amount
    return wanted


@kernel
def wanted_at(taking: LotTransfer) -> int:
    return taking.tasks[0].latest_start if taking.tasks else taking.need


@kernel
def peg_by_urgency(search: SearchState) -> None:
    for inventory in search.inventories:
        exits = inventory.exits
        for i in range(1, len(exits)):
            taking, place = exits[i], i
            while place and wanted_at(exits[place - 1]) > wanted_at(taking):
                exits[place], place = exits[place - 1], place - 1
            exits[place] = taking
            if place < i:
                touch_inventory(search, inventory)
        settle(search, True)
        i = 0
        while inventory.strain and i < len(inventory.entries):
            if divide_far_needs(search, inventory.entries[i]):
                settle(search, True)
            i += 1


@kernel
def divide_far_needs(search: SearchState, entry: LotTransfer) -> bool:
    """Gives the needs beyond the lot's batch window a lot of their own, if there are any."""
    lot, far = resizable(entry), first_too_far(entry)
    new = spare_lot(search, lot.recipe, lot) if lot and lot.recipe and far >= 0 else None
    if not (lot and new):
        return False
    amount = entry.before + entry.amount - entry.inventory.exits[far].before
    return hand_over(search, lot, new, amount, False, moment_of(entry))


@kernel
def mend_windows(search: SearchState, inventory: SearchInventory) -> None:
    """Divides the lots that have come to serve needs too far apart, where that delays nothing."""
    i = 0
    while i < len(inventory.entries):
        entry, i = inventory.entries[i], i + 1
        set_about(search, inventory, False)
        if divide_far_needs(search, entry):
            search.limit = search.weights.effort * entry.tasks[0].lot.tasks[0].lot_effort + 1e-3
            if rise_of_trial(search) <= search.limit:
                keep(search)
        undo(search)
