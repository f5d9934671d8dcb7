"""The kinds of move, and one trial of a move by the Metropolis rule."""

from math import log

from scheduling.engine.compiler import kernel
from scheduling.engine.search.local import lot_moves, machine_moves, task_moves
from scheduling.engine.search.local.best import note_score
from scheduling.engine.search.local.chance import uniform
from scheduling.engine.search.local.evaluation import keep, rise_of_trial, undo
from scheduling.engine.search.local.journal import is_within_reach
from scheduling.engine.search.local.state import ListedTask, SearchState

MOVES = {
    "shift a task": 0.015,
    "insert a block": 0.075,
    "swap two tasks": 0.025,
    "change a mode": 0.005,
    "sort by start": 0.003,
    "overtake a blocker": 0.03,
    "shift a lot": 0.015,
    "merge lots": 0.015,
    "divide a lot": 0.01,
    "shift quantity": 0.01,
    "change the recipe": 0.003,
    "change a material": 0.003,
    "change the pegging": 0.01,
    "admit an order": 0.005,
}
"""In the order in which `propose` numbers them, each with its weight while it gains nothing."""
IDLE_STEPS, TRIAL_STEPS = 0.5, 8
"""What drawing a move counts as, and making it, in tasks placed."""
FEW_TASKS = 200
"""With more before the window, a solution is scored only when the window is left."""


@kernel
def propose(search: SearchState, kind: int, task: ListedTask) -> bool:
    """Makes a move, and gives whether it has found something to try."""
    if kind == 12:
        return lot_moves.change_turn(search, task)
    if kind == 13:
        return lot_moves.admit_order(search)
    if task.fixed:
        return False
    if kind < 6:
        return move_task(search, kind, task)
    return is_within_reach(search, task.lot) and move_lot(search, kind, task)


@kernel
def move_task(search: SearchState, kind: int, task: ListedTask) -> bool:
    if kind == 0:
        return task_moves.shift_task(search, task)
    if kind == 1:
        return machine_moves.insert_block(search, task)
    if kind == 2:
        return machine_moves.swap_tasks(search, task)
    if kind == 3:
        return task_moves.change_option(search, task)
    if kind == 4:
        return task_moves.sort_by_start(search, task)
    return task_moves.overtake_blocker(search, task)


@kernel
def move_lot(search: SearchState, kind: int, task: ListedTask) -> bool:
    if kind == 6:
        return task_moves.shift_lot(search, task)
    if kind == 7:
        return lot_moves.merge_lots(search, task)
    if kind == 8:
        return lot_moves.divide_lot(search, task)
    if kind == 9:
        return lot_moves.shift_quantity(search, task)
    if kind == 10:
        return lot_moves.change_recipe(search, task)
    return lot_moves.change_material(search, task)


@kernel
def try_move(search: SearchState, task: ListedTask) -> None:
    """One trial by the Metropolis rule. Its limit is drawn first, so that it can end early."""
    draw, kind = uniform(search), 0
    while draw > search.moves[kind].share:
        kind += 1
    record, steps = search.moves[kind], search.steps
    search.limit, search.reorders = -search.weights.temperature * log(uniform(search)), False
    record.tries += 1
    if propose(search, kind, task):
        search.steps += TRIAL_STEPS
        search.trials += 1
        rise = rise_of_trial(search)
        if rise <= search.limit:
            record.gain += min(abs(rise), 4 * search.weights.temperature)
            keep(search)
            search.setbacks += rise > search.weights.temperature / 4
            search.steps += (len(search.order) - search.head) // 4
            if search.head < FEW_TASKS:
                note_score(search)
    search.steps += 1
    record.steps += search.steps - steps - 1 + IDLE_STEPS
    if search.changed_lots or search.changed_inventories or search.last_changed >= 0:
        undo(search)
    search.subject = None
