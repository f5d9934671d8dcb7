"""Moves that change lots, pegging and materials. Each is false if it finds nothing to try."""

from math import floor, inf

from scheduling.engine.compiler import kernel
from scheduling.engine.network import NEVER
from scheduling.engine.schedule.tasks import DUST
from scheduling.engine.search.local.chance import below, coin, distance, offset, uniform
from scheduling.engine.search.local.journal import is_within_reach, take_option, touch_lot
from scheduling.engine.search.local.lots import (
    amount_of,
    cover,
    moment_of,
    move_transfer,
    open_lot,
    place_by_time,
    place_of,
    resizable,
    resize,
    sequence_of,
    set_output,
    spare_lot,
)
from scheduling.engine.search.local.sizing import is_whole, output_at, size_for
from scheduling.engine.search.local.state import (
    ListedTask,
    LotTransfer,
    SearchInventory,
    SearchLot,
    SearchState,
)


@kernel
def set_about(search: SearchState, inventory: SearchInventory, may_overmake: bool) -> None:
    search.subject, search.pulls, search.most_excess = inventory, True, inventory.excess
    search.most_surplus = inf if may_overmake else max(0.0, inventory.surplus) + 1e-5


@kernel
def neighbour(search: SearchState, entry: LotTransfer, reach: float) -> LotTransfer | None:
    entries = entry.inventory.entries
    place = place_of(entry) + offset(search, reach)
    return entries[place] if 0 <= place < len(entries) else None


@kernel
def merge_lots(search: SearchState, task: ListedTask) -> bool:
    """The task's lot takes over a neighbour's output, or as much of it as its size allows."""
    lot, entry = task.lot, task.lot.output
    other = neighbour(search, entry, 0.4) if entry and lot.recipe else None
    if not (entry and other and other.lot and other.lot.output is other):
        return False
    if not is_within_reach(search, other.lot):
        return False
    set_about(search, entry.inventory, False)
    touch_lot(search, lot)
    wanted, undecided = entry.amount + other.amount, coin(search)
    for each in lot.tasks:
        each.undecided = undecided
        make_room(search, each, (wanted - entry.fixed) / max(entry.per_unit, DUST))
    rest = wanted - set_output(search, lot, wanted)
    if other.lot.recipe:
        set_output(search, other.lot, rest)
    elif rest < DUST:
        resize(search, other.lot, 0.0)
    return True


@kernel
def make_room(search: SearchState, task: ListedTask, size: float) -> None:
    """Looks for an option that takes a larger lot, if the task's own does not take this one."""
    for _ in range(len(task.options) if size > task.option.sizes.largest else 0):
        option = task.options[below(search, len(task.options))]
        larger = option.sizes.largest > task.option.sizes.largest
        if larger and option.variant == task.option.variant and option.sizes.smallest <= size:
            take_option(task, option)


@kernel
def cut_point(search: SearchState, entry: LotTransfer, amount: float) -> float:
    """How much of this amount, which begins with the entry, goes into the first of two lots."""
    kind, lot = below(search, 8), entry.lot
    assert lot
    part = amount * uniform(search)
    if kind < 4:
        tick = entry.before + part
        for i in range(entry.first, len(entry.inventory.exits) if entry.last >= 0 else 0):
            taking = entry.inventory.exits[i]
            if taking.before + taking.amount > tick:
                inside = taking.before > entry.before + DUST
                edge = taking.before + (0.0 if inside else taking.amount) - entry.before
                part = edge if edge < amount - DUST else part
                break
    elif kind == 4:
        part = amount / (1 + distance(search, 0.7))
    elif kind == 5:
        part = supplied_first(search, lot) or part
    elif kind == 6:
        part = entry.amount + entry.per_unit * offset(search, 1 + lot.size / 20)
    if entry.per_unit and is_whole(lot.size):
        part = output_at(lot, floor((part - entry.fixed) / entry.per_unit + 1 - 1e-6) * 1.0)
    return part if DUST < part < amount - DUST else 0.0


@kernel
def supplied_first(search: SearchState, lot: SearchLot) -> float:
    """The output for which one of the lot's materials comes from its first few supplies."""
    taking = lot.transfers[below(search, len(lot.transfers))]
    if taking.entering or taking.first >= taking.last or taking.per_unit <= 0:
        return 0.0
    later = taking.inventory.entries[taking.first + 1 + below(search, taking.last - taking.first)]
    size = (later.before - taking.before - taking.fixed) / taking.per_unit
    return output_at(lot, max(0.0, floor(size + 1e-6) * 1.0 if is_whole(lot.size) else size))


@kernel
def divide_lot(search: SearchState, task: ListedTask) -> bool:
    """A new lot takes the first or the last part: side by side, or at the time it is needed."""
    lot, entry = task.lot, task.lot.output
    if not (entry and lot.recipe):
        return False
    front, inventory = cut_point(search, entry, entry.amount), entry.inventory
    recipe = (
        lot.recipe if below(search, 5) else inventory.recipes[below(search, len(inventory.recipes))]
    )
    new = spare_lot(search, recipe, lot) if front else None
    if not new:
        return False
    set_about(search, inventory, False)
    leads, end = not below(search, 3), moment_of(entry)
    need = need_at(entry, 0.0 if leads else front)
    if coin(search) and need < NEVER and (need < end) == leads:
        end += int((need - end) * uniform(search) * (1.5 if leads else 1.0))
    return hand_over(search, lot, new, front if leads else entry.amount - front, leads, end)


@kernel
def need_at(entry: LotTransfer, amount: float) -> int:
    """When the exit takes place that is pegged to the entry beyond this amount."""
    for i in range(entry.first, entry.last + 1):
        taking = entry.inventory.exits[i]
        if taking.before + taking.amount > entry.before + amount + DUST:
            return moment_of(taking)
    return NEVER


@kernel
def hand_over(
    search: SearchState, lot: SearchLot, new: SearchLot, amount: float, leads: bool, end: int
) -> bool:
    """Opens a spare lot for part of a lot's output, ahead of it or behind it."""
    entry, size = lot.output, size_for(new, amount)
    assert entry
    if not size:
        return False
    whole = entry.amount
    open_lot(search, new, size, place_of(entry) + (not leads), end, lot)
    set_output(search, lot, whole - output_at(new, size))
    return True


@kernel
def shift_quantity(search: SearchState, task: ListedTask) -> bool:
    """Between the task's lot and the next or, where stock would be left over, out of the lot."""
    lot, entry = task.lot, task.lot.output
    if not (entry and lot.recipe):
        return False
    inventory, place = entry.inventory, place_of(entry) + 1
    set_about(search, inventory, False)
    other = resizable(inventory.entries[place]) if place < len(inventory.entries) else None
    if inventory.surplus > 0 and not (other and coin(search)):
        spare = inventory.surplus if coin(search) else cut_point(search, entry, entry.amount)
        set_output(search, lot, entry.amount - min(spare, inventory.surplus))
        return True
    other = other if other and is_within_reach(search, other) else None
    both = entry.amount + inventory.entries[place].amount if other else 0.0
    front = cut_point(search, entry, both) if other else 0.0
    if other and front:
        set_output(search, other, both - set_output(search, lot, front))
    return front > 0


@kernel
def change_recipe(search: SearchState, task: ListedTask) -> bool:
    """Replaces the lot by new ones, made another way or within other size limits."""
    lot, entry = task.lot, task.lot.output
    if not (entry and entry.inventory.recipes):
        return False
    inventory = entry.inventory
    if lot.recipe and len(inventory.recipes) == 1 and not inventory.sizes_differ:
        return False
    set_about(search, inventory, True)
    amount, place, end = entry.amount, place_of(entry), moment_of(entry)
    resize(search, lot, 0.0)
    cover(search, inventory, amount - max(0.0, inventory.surplus) * coin(search), place, end)
    return True


@kernel
def change_material(search: SearchState, task: ListedTask) -> bool:
    """For an alternate one: in the whole lot, or in a part for which there is stock to spare."""
    lot = task.lot
    number = below(search, len(lot.transfers))
    if not (lot.recipe and lot.output and lot.transfers[number].group >= 0):
        return False
    wanted = lot.transfers[number]
    if wanted.chosen:
        return False
    size = (wanted.inventory.surplus - wanted.fixed) / max(wanted.per_unit, DUST)
    size = floor(size + 1e-6) * 1.0 if is_whole(lot.size) else size - 1e-6
    part = spare_lot(search, lot.recipe, lot) if 0 < size < lot.size and coin(search) else None
    changed = part or lot
    touch_lot(search, changed)
    for transfer in changed.transfers:
        if transfer.group == wanted.group:
            transfer.chosen = transfer is changed.transfers[number]
    set_about(search, lot.output.inventory, False)
    if part:
        return hand_over(search, lot, part, output_at(lot, size), True, moment_of(lot.output))
    resize(search, lot, lot.size)
    return amount_of(wanted, lot.size) > 0


@kernel
def change_turn(search: SearchState, task: ListedTask) -> bool:
    """Has one of the task's needs, or one that it meets, served sooner or later than others."""
    count = len(task.inputs) + len(task.outputs)
    i = below(search, count)
    if not count:
        return False
    transfer = task.inputs[i] if i < len(task.inputs) else task.outputs[i - len(task.inputs)]
    if transfer.entering and transfer.last >= 0 and below(search, 4):
        pegs = transfer.last + 1 - transfer.first
        transfer = transfer.inventory.exits[transfer.first + below(search, pegs)]
    if not transfer.amount or len(transfer.inventory.entries) < 2:
        return False
    sequence, place = sequence_of(transfer), place_of(transfer) + offset(search, 1.5)
    if not 0 <= place < len(sequence) or is_reserve(transfer) or is_reserve(sequence[place]):
        return False
    move_transfer(search, transfer, place)
    search.pulls = coin(search)
    return True


@kernel
def is_reserve(transfer: LotTransfer) -> bool:
    """Opening stock is always used first, and safety stock is served last."""
    return not transfer.lot if transfer.entering else not (transfer.tasks or transfer.terms)


@kernel
def admit_order(search: SearchState) -> bool:
    """Plans all of an order that is short."""
    if not search.unplanned > DUST or search.tail:
        return False
    drawn = below(search, len(search.short_orders))
    order = search.short_orders[drawn if search.admitted < 0 else search.admitted]
    if order.size == order.ordered:
        return False
    taking, amount = order.transfers[0], order.ordered - order.size
    inventory, search.pulls = taking.inventory, True
    resize(search, order, order.ordered)
    if inventory.recipes and amount > inventory.surplus and below(search, 4):
        other = search.order[below(search, len(search.order))]
        end = other.kept_end + 1 if coin(search) else other.kept_start
        place = 0
        while place < len(inventory.entries) and moment_of(inventory.entries[place]) <= end:
            place += 1
        cover(search, inventory, amount - max(0.0, inventory.surplus), place, end)
    elif coin(search):
        move_transfer(search, taking, place_by_time(taking) - below(search, len(inventory.exits)))
    return True
