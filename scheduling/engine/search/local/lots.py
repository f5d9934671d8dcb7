"""Opening, resizing and closing lots, and making every inventory balance again after that."""

from scheduling.engine.compiler import kernel
from scheduling.engine.network import NEVER
from scheduling.engine.schedule.tasks import UNLISTED
from scheduling.engine.search.local.chance import below, coin, uniform
from scheduling.engine.search.local.journal import (
    delist,
    enlist,
    is_within_reach,
    position_at,
    take_option,
    touch_inventory,
    touch_lot,
)
from scheduling.engine.search.local.pegging import (
    derive_dates,
    dust_at,
    match,
    measure_strain,
    pass_dates_upstream,
    touch_repegged,
)
from scheduling.engine.search.local.sizing import output_at, size_for
from scheduling.engine.search.local.state import (
    LotRecipe,
    LotTransfer,
    SearchInventory,
    SearchLot,
    SearchState,
)

MOST_NEW_LOTS = 8
"""That one shortage may be covered with."""
VISITS_PER_INVENTORY = 8
"""A trial that has not settled by then is going round a loop of supply."""


@kernel
def amount_of(transfer: LotTransfer, size: float) -> float:
    idle = transfer.variant >= 0 and transfer.tasks[0].option.variant != transfer.variant
    return (
        0.0 if idle or not (size and transfer.chosen) else transfer.fixed + transfer.per_unit * size
    )


@kernel
def refresh(lot: SearchLot) -> None:
    """Works out all that follows from the lot's size, its options and its materials."""
    rank = lot.unit_rank
    for transfer in lot.transfers:
        transfer.amount = amount_of(transfer, lot.size)
        rank += transfer.rank if transfer.amount else 0
    if lot.tasks:
        lot.tasks[0].lot_rank, lot.tasks[0].lot_cost = rank * lot.size, lot.unit_cost * lot.size
    for i in range(len(lot.tasks) if lot.recipe else 0):
        lot.tasks[i].quantity = lot.size
        for hold in lot.tasks[i].holds:
            hold.booking.quantity = lot.size


@kernel
def sequence_of(transfer: LotTransfer) -> list[LotTransfer]:
    return transfer.inventory.entries if transfer.entering else transfer.inventory.exits


@kernel
def place_of(transfer: LotTransfer) -> int:
    """In its inventory's sequence; -1 if it is not in it."""
    sequence = sequence_of(transfer)
    for i in range(len(sequence)):
        if sequence[i] is transfer:
            return i
    return -1


@kernel
def moment_of(transfer: LotTransfer) -> int:
    """About when it takes place."""
    if not transfer.tasks:
        return transfer.need
    return transfer.tasks[0].kept_end if transfer.entering else transfer.tasks[0].kept_start


@kernel
def place_by_time(transfer: LotTransfer) -> int:
    sequence, tick = sequence_of(transfer), moment_of(transfer)
    place = len(sequence)
    while place and moment_of(sequence[place - 1]) > tick:
        place -= 1
    return place


@kernel
def resize(search: SearchState, lot: SearchLot, size: float) -> None:
    """Also after a change of its variants or materials. A size of 0 closes the lot."""
    if not is_within_reach(search, lot):
        search.blocked = True
        return
    touch_lot(search, lot)
    search.unplanned -= lot.unit_penalty * (size - lot.size)
    lot.size = size
    for transfer in lot.transfers:
        amount = amount_of(transfer, size)
        if amount != transfer.amount:
            touch_inventory(search, transfer.inventory)
            if not amount:
                sequence_of(transfer).pop(place_of(transfer))
            elif not transfer.amount:
                transfer.signature = -1
                sequence_of(transfer).insert(place_by_time(transfer), transfer)
        if not amount:
            transfer.first, transfer.last = 0, -1
    refresh(lot)
    if size and lot.proposed:
        derive_dates(search, lot)
    for task in lot.tasks:
        if not size and task.position != UNLISTED:
            delist(search, task)


@kernel
def spare_lot(search: SearchState, recipe: LotRecipe, like: SearchLot | None) -> SearchLot | None:
    """With the options and materials of `like`, if that has the same recipe."""
    for i in range(len(recipe.lots) - 1, -1, -1):
        lot = recipe.lots[i]
        if not (lot.size or lot.changed):
            touch_lot(search, lot)
            if like and like.recipe is recipe:
                for k in range(len(lot.tasks)):
                    take_option(lot.tasks[k], like.tasks[k].option)
                for k in range(len(lot.transfers)):
                    lot.transfers[k].chosen = like.transfers[k].chosen
            elif coin(search):
                task = lot.tasks[below(search, len(lot.tasks))]
                take_option(task, task.options[below(search, len(task.options))])
            return lot
    return None


@kernel
def open_lot(
    search: SearchState, lot: SearchLot, size: float, place: int, end: int, like: SearchLot | None
) -> None:
    """Gives it this place among its inventory's entries, and lists its tasks to end about then."""
    assert lot.output
    for i in range(len(lot.tasks) - 1, -1, -1):
        task = lot.tasks[i]
        task.kept_end, task.undecided = end, True
        task.kept_start = end = max(0, task.mode.time.subtract(end, task.mode.work(size)))
    for i in range(len(lot.tasks) if like and like.recipe is lot.recipe else 0):
        assert like
        later = lot.tasks[len(lot.tasks) - 1].kept_end - like.tasks[len(lot.tasks) - 1].kept_end
        lot.tasks[i].kept_start = like.tasks[i].kept_start + later + below(search, 2)
    position = 0
    for task in lot.tasks:
        enlist(search, task, max(position, position_at(search, task.kept_start)))
        position = task.position + 1
    resize(search, lot, size)
    move_transfer(search, lot.output, place)


@kernel
def move_transfer(search: SearchState, transfer: LotTransfer, place: int) -> None:
    sequence = sequence_of(transfer)
    sequence.pop(place_of(transfer))
    sequence.insert(min(max(place, 0), len(sequence)), transfer)
    touch_inventory(search, transfer.inventory)


@kernel
def resizable(entry: LotTransfer) -> SearchLot | None:
    """The lot, if it is made for this entry and may have another size."""
    lot = entry.lot
    return lot if lot and lot.recipe and lot.output is entry else None


@kernel
def set_output(search: SearchState, lot: SearchLot, output: float) -> float:
    """Makes at least this much if its limits allow, and gives what it then makes."""
    size = size_for(lot, output) if output > dust_at(output_at(lot, lot.size)) else 0.0
    if size != lot.size:
        resize(search, lot, size)
    return output_at(lot, size)


@kernel
def any_recipe(search: SearchState, inventory: SearchInventory) -> LotRecipe:
    """Mostly a preferred one."""
    return inventory.recipes[int(len(inventory.recipes) * uniform(search) * uniform(search))]


@kernel
def cover(
    search: SearchState, inventory: SearchInventory, amount: float, place: int, end: int
) -> None:
    """Opens lots for this amount, as far as there are spare ones."""
    recipe = any_recipe(search, inventory)
    for i in range(MOST_NEW_LOTS):
        lot = spare_lot(search, recipe, None)
        size = size_for(lot, amount) if lot else 0.0
        if not (lot and size):
            return
        open_lot(search, lot, size, place + i, end, None)
        amount -= output_at(lot, size)
        if amount <= dust_at(output_at(lot, size)):
            return


@kernel
def make_up_shortage(search: SearchState, inventory: SearchInventory) -> None:
    """Enlarges the last lot if the need is within its batch window, and else opens another."""
    entries, exits, short = inventory.entries, inventory.exits, -inventory.surplus
    unserved = len(exits) - 1
    while unserved and exits[unserved].before > total(entries):
        unserved -= 1
    taking = exits[unserved]
    for i in range(len(entries) - 1, -1, -1):
        lot, entry = resizable(entries[i]), entries[i]
        if lot and lot.recipe:
            if taking.need == NEVER or abs(taking.need - entry.need) <= lot.recipe.window:
                before = entry.amount
                short -= set_output(search, lot, before + short) - before
            break
    if short > dust_at(taking.before + taking.amount):
        end = min(moment_of(taking), search.site.horizon) if below(search, 4) else 0
        cover(search, inventory, short, len(entries), end)


@kernel
def total(entries: list[LotTransfer]) -> float:
    last = len(entries) - 1
    return entries[last].before + entries[last].amount if entries else 0.0


@kernel
def trim(search: SearchState, inventory: SearchInventory) -> None:
    """Takes what nothing is pegged to off the last lots."""
    taken = total(inventory.entries) - inventory.surplus
    for i in range(len(inventory.entries) - 1, -1, -1):
        entry = inventory.entries[i]
        lot, before = entry.lot, entry.before
        if lot and lot.output is entry:
            if lot.recipe:
                set_output(search, lot, taken - before if entry.last >= 0 else 0.0)
            elif entry.last < 0:
                resize(search, lot, 0.0)
        if before <= taken:
            return


@kernel
def settle(search: SearchState, balancing: bool) -> None:
    """Pegs every inventory that has changed, level by level upstream."""
    visits = VISITS_PER_INVENTORY * (len(search.inventories) + 25)
    while search.stale:
        inventory = search.stale.pop(0)
        match(inventory)
        visits -= 1
        search.blocked = search.blocked or visits < 0
        if balancing and inventory.surplus and not search.blocked:
            if inventory.surplus > 0:
                trim(search, inventory)
            elif inventory.recipes:
                make_up_shortage(search, inventory)
            match(inventory)
        inventory.stale = False
        touch_repegged(search, inventory)
        if visits > 0:
            pass_dates_upstream(search, inventory)
        measure_strain(search, inventory)
