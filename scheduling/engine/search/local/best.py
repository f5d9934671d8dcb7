"""The score of the solution in hand, and the best solution so far."""

from scheduling.engine.compiler import kernel
from scheduling.engine.search.local.evaluation import copy_transfers, effort_of, rank_of, undo
from scheduling.engine.search.local.journal import touch_inventory, touch_lot, touch_position
from scheduling.engine.search.local.state import SearchState

FAULTS, UNPLANNED, OVERDUE, MAIN, RANK, COST, UNITS_LATE, EFFORT, DELAY = range(9)
"""Positions in a score."""
CLOSE = 1e-6


@kernel
def note_score(search: SearchState) -> None:
    """Scores the solution in hand, which has to be placed, and saves it if it is the best."""
    if search.tail:
        return
    score, last_end = search.score, search.order[len(search.order) - 1].last_end
    faults = late = rank = cost = units_late = effort = delay = 0.0
    for task in search.order:
        faults, late, rank = faults + task.faults, late + task.late, rank + rank_of(task)
        cost, units_late = cost + task.charge + task.lot_cost, units_late + task.units_late
        effort, delay = effort + effort_of(task), delay + task.delay
    score[FAULTS], score[UNPLANNED] = faults + search.strain, search.unplanned
    score[OVERDUE] = late if search.hard_due_dates else 0.0
    score[MAIN], score[RANK], score[COST] = last_end if search.by_makespan else late, rank, cost
    if search.by_cost:
        score[MAIN], score[COST] = late * search.tick_cost + cost + search.holding, 0.0
    score[UNITS_LATE], score[EFFORT] = units_late, effort
    score[DELAY] = delay + search.end_share * last_end
    for i in range(len(score)):
        if abs(score[i] - search.best_score[i]) > CLOSE:
            if score[i] < search.best_score[i]:
                save_best(search)
            return


@kernel
def save_best(search: SearchState) -> None:
    for i in range(len(search.score)):
        search.best_score[i] = search.score[i]
    search.best_order.clear()
    for task in search.order:
        task.best_option = task.option
        search.best_order.append(task)
    for lot in search.unsaved_lots:
        lot.best_size, lot.unsaved = lot.size, False
        for transfer in lot.transfers:
            transfer.best_chosen = transfer.chosen
    for inventory in search.unsaved_inventories:
        copy_transfers(inventory.entries, inventory.best_entries)
        copy_transfers(inventory.exits, inventory.best_exits)
        inventory.unsaved, inventory.best_tolerated = False, inventory.tolerated
    search.unsaved_lots.clear()
    search.unsaved_inventories.clear()


@kernel
def recall_best(search: SearchState) -> None:
    """Has the best solution stand in for the kept one, and undoes all that differs from it."""
    touch_position(search, 0)
    touch_lot(search, search.order[0].lot)
    search.kept_order.clear()
    for task in search.best_order:
        task.kept_option = task.best_option
        search.kept_order.append(task)
    for lot in search.unsaved_lots:
        touch_lot(search, lot)
        lot.kept_size = lot.best_size
        for transfer in lot.transfers:
            transfer.kept_chosen = transfer.best_chosen
    for inventory in search.unsaved_inventories:
        touch_inventory(search, inventory)
        copy_transfers(inventory.best_entries, inventory.kept_entries)
        copy_transfers(inventory.best_exits, inventory.kept_exits)
        inventory.tolerated = inventory.best_tolerated
    undo(search)
