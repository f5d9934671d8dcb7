"""Simulated annealing, and the one entry point of the compiled search."""

from math import log

from scheduling.engine.compiler import kernel
from scheduling.engine.network import NEVER
from scheduling.engine.schedule.deliveries import delivered_at
from scheduling.engine.search.local import lot_moves, task_moves
from scheduling.engine.search.local.backward import begin_pass, pass_back
from scheduling.engine.search.local.best import note_score, recall_best
from scheduling.engine.search.local.chance import below, uniform
from scheduling.engine.search.local.clusters import gather, scatter
from scheduling.engine.search.local.evaluation import (
    decode_window,
    keep,
    rise_of_trial,
    undo,
)
from scheduling.engine.search.local.journal import touch_position, window_end
from scheduling.engine.search.local.lots import moment_of, resizable, settle, spare_lot
from scheduling.engine.search.local.pegging import first_too_far
from scheduling.engine.search.local.state import ListedTask, Search, SearchInventory
from scheduling.engine.search.local.windows import focus, widen

ANNEAL, RECALL, MEND = range(3)
"""What `advance` is to do: search, return to the best solution, or enforce all batch windows."""
MOVES = {
    "shift a task": 0.03,
    "insert a block": 0.15,
    "swap two tasks": 0.05,
    "change a mode": 0.01,
    "sort by start": 0.005,
    "shift a lot": 0.03,
    "merge lots": 0.03,
    "divide a lot": 0.02,
    "shift quantity": 0.02,
    "change the recipe": 0.005,
    "change a material": 0.005,
    "change the pegging": 0.02,
    "admit an order": 0.01,
    "overtake a blocker": 0.1,
}
"""In the order in which `propose` numbers them, each with its least share of the time."""
PASSES_PER_WINDOW = 12
MOST_TURNS = 20
"""The chance that a task which makes something late has another turn."""
IDLE_STEPS = 0.5
"""What a move that is not decoded counts as, in tasks placed."""
TRIAL_STEPS = 8
FEW_TASKS = 200
FEWEST_TO_CLUSTER = 40


@kernel
def propose(search: Search, kind: int, task: ListedTask) -> bool:  # noqa: C901, PLR0911, PLR0912
    if kind == 11:
        return lot_moves.change_turn(search, task)
    if kind == 12:
        return lot_moves.admit_order(search)
    if task.fixed:
        return False
    if kind == 13:
        return task_moves.overtake_blocker(search, task)
    if kind == 0:
        return task_moves.shift_task(search, task)
    if kind == 1:
        return task_moves.insert_block(search, task)
    if kind == 2:
        return task_moves.swap_tasks(search, task)
    if kind == 3:
        return task_moves.change_option(search, task)
    if kind == 4:
        return task_moves.sort_by_start(search, task)
    if kind == 5:
        return task_moves.shift_lot(search, task)
    if kind == 6:
        return lot_moves.merge_lots(search, task)
    if kind == 7:
        return lot_moves.divide_lot(search, task)
    if kind == 8:
        return lot_moves.shift_quantity(search, task)
    if kind == 9:
        return lot_moves.change_recipe(search, task)
    return lot_moves.change_material(search, task)


@kernel
def try_move(search: Search, task: ListedTask) -> None:
    """One trial by the Metropolis rule. Its limit is drawn first, so that it can end early."""
    draw, kind = uniform(search), 0
    while draw > search.moves[kind].share:
        kind += 1
    record, steps = search.moves[kind], search.steps
    search.limit, search.reorders = -search.weights.temperature * log(uniform(search)), False
    record.tries += 1
    if propose(search, kind, task):
        search.steps += TRIAL_STEPS
        record.decoded += 1
        search.trials += 1
        rise = rise_of_trial(search)
        if rise <= search.limit:
            record.accepted += 1
            record.better -= min(0.0, rise)
            record.gain += min(abs(rise), 4 * search.weights.temperature)
            keep(search)
            search.setbacks += rise > search.weights.temperature / 4
            search.steps += (window_end(search) - search.head) // 4
            if not search.tail and search.head < FEW_TASKS:
                note_score(search)
    search.steps += 1
    record.total += search.steps - steps
    record.steps += search.steps - steps - 1 + IDLE_STEPS
    if search.changed_lots or search.changed_inventories or search.last_changed >= 0:
        undo(search)
    search.subject = None


@kernel
def sweep(search: Search, until: int) -> None:
    """Tries moves from the window's end to its start, so that little is placed twice."""
    if search.cursor < search.head or search.cursor >= window_end(search):
        search.cursor = window_end(search) - 1
    while search.cursor >= search.head and search.steps < until:
        task = search.order[min(search.cursor, window_end(search) - 1)]
        try_move(search, task)
        # Critical tasks have a set share of the trials, however few they are.
        others = window_end(search) - search.head - search.critical
        turns = min(MOST_TURNS, search.weights.crit * others / (search.critical + 1))
        if not task.pressure or uniform(search) * turns < 1:
            search.cursor -= 1


@kernel
def anneal(search: Search, until: int) -> bool:
    """A cluster of machines, if one is found, and else a window of time or the whole list."""
    count = len(search.order)
    if search.steps >= search.next_pass or search.cluster_credit > 0:
        decode_window(search)
        begin_pass(search)
        pass_back(search, 0, count, False)
        search.next_pass = search.steps + 40 * count
    if count >= FEWEST_TO_CLUSTER and search.cluster_credit > 0 and not search.counts_holding:
        gathered = gather(search, min(count // 3, search.window_tasks))
        search.cluster_credit = min(search.cluster_credit + (1 if gathered else -4), 12)
        return anneal_cluster(search, count - gathered) if gathered else True
    search.cluster_credit += 1
    if count > search.window_tasks:
        return decode_window(search) and anneal_window(search)
    sweep(search, until)
    return True


@kernel
def anneal_cluster(search: Search, head: int) -> bool:
    search.head = head
    decode_window(search)
    search.floor = head
    until = search.steps + int(search.weights.x2) * len(search.order)
    while search.steps < until and len(search.order) > head:
        sweep(search, until)
    search.floor = 0
    decode_window(search)
    scatter(search)
    if not decode_window(search):
        return False
    note_score(search)
    return True


@kernel
def anneal_window(search: Search) -> bool:
    """The next one, which overlaps the last by half."""
    size, count = search.window_tasks, len(search.order)
    if search.next_head + size // 2 >= count:
        search.next_head = -below(search, size // 2)
    head = max(0, search.next_head)
    focus(search, head, min(count, search.next_head + size))
    search.next_head += size // 2
    for _ in range(search.weights.passes):
        search.cursor = -1
        sweep(search, NEVER)
    if not widen(search):
        return False
    note_score(search)
    return True


@kernel
def stress_late_orders(search: Search) -> None:
    """Orders that stay late weigh more and more, until the search finds a way out for them.

    This is the breakout method. It rests while many are late, as the weights would then mislead.
    """
    late = count = 0
    for inventory in search.inventories:
        for order in inventory.exits:
            if order.terms:
                late, count = late + (delivered_at(order, order.terms) > order.terms.due), count + 1
    growth = search.weights.x3 if late < search.weights.few * count + 1 else 0.0
    for inventory in search.inventories:
        for order in inventory.exits:
            terms = order.terms
            if terms and growth > 0 and delivered_at(order, terms) > terms.due:
                terms.stress = min(search.weights.cap, terms.stress * (1 + growth))
            elif terms:
                terms.stress = max(1.0, terms.stress * (1 - growth / 8) if growth > 0 else 1.0)


@kernel
def mend_windows(search: Search, inventory: SearchInventory) -> None:
    """Divides the lots that have come to serve needs too far apart."""
    i = 0
    while i < len(inventory.entries):
        entry = inventory.entries[i]
        lot, far, i = resizable(entry), first_too_far(entry), i + 1
        new = spare_lot(search, lot.recipe, lot) if lot and lot.recipe and far >= 0 else None
        if lot and new:
            amount = entry.before + entry.amount - inventory.exits[far].before
            lot_moves.set_about(search, inventory, False)
            lot_moves.hand_over(search, lot, new, amount, False, moment_of(entry))
            search.limit = search.weights.effort * lot.tasks[0].lot_effort + 1e-3
            if rise_of_trial(search) <= search.limit:
                keep(search)
            undo(search)


@kernel
def advance(search: Search, action: int, steps: int) -> bool:
    """Does one of the actions, for about so many placed tasks. False if the list has a circle."""
    settle(search, False)
    if action == RECALL:
        recall_best(search)
    touch_position(search, 0)
    if not decode_window(search):
        return False
    note_score(search)
    if action == ANNEAL and search.weights.x3:
        stress_late_orders(search)
        touch_position(search, 0)
        decode_window(search)
    until = search.steps + steps
    if action == MEND:
        for inventory in search.inventories:
            if inventory.unloaded and inventory.excess:
                mend_windows(search, inventory)
    while action == ANNEAL and search.steps < until:
        if not anneal(search, until):
            return False
    decode_window(search)
    note_score(search)
    return True
