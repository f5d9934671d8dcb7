"""Simulated annealing, and the one entry point of the compiled search."""

from scheduling.engine.compiler import kernel
from scheduling.engine.search.local.backward import pass_back
from scheduling.engine.search.local.best import note_score, recall_best
from scheduling.engine.search.local.chance import uniform
from scheduling.engine.search.local.clusters import gather, mark_cluster, scatter
from scheduling.engine.search.local.dispatching import dispatch, set_due_dates, sort_by_urgency
from scheduling.engine.search.local.evaluation import decode_window
from scheduling.engine.search.local.journal import touch_position
from scheduling.engine.search.local.lots import settle
from scheduling.engine.search.local.moves import try_move
from scheduling.engine.search.local.relotting import mend_windows, peg_by_urgency, relot
from scheduling.engine.search.local.state import SearchState
from scheduling.engine.search.local.stress import stress_late_orders
from scheduling.engine.search.local.windows import roll, widen

PROBE = 0
"""Scores the solution in hand, and finds out whether the plant falls into clusters."""
ANNEAL = 1
RECALL = 2
"""Returns to the best solution."""
MEND = 3
"""Enforces the batch windows of lots that take no resource."""
DISPATCH = 4
UNROLL, ROLL = 5, 6
"""Opens the first window, and the next."""

MOST_TURNS = 20
"""That a critical task has in one sweep, on average."""
FEWEST_TO_CLUSTER = 40
CLUSTER_STEPS, PASS_STEPS = 30, 40
"""In lengths of the list: spent on one cluster, and between two backward passes."""
MOST_CREDIT, LOST_CREDIT = 12, 4
"""A cluster that is too large costs the credit of this many that were found."""


@kernel
def sweep(search: SearchState, until: int) -> None:
    """Tries moves from the window's end to its start, so that little is placed twice."""
    if search.cursor < search.head or search.cursor >= len(search.order):
        search.cursor = len(search.order) - 1
    while search.cursor >= search.head and search.steps < until:
        task = search.order[min(search.cursor, len(search.order) - 1)]
        try_move(search, task)
        # Critical tasks have half of the trials, however few they are.
        others = len(search.order) - search.head - search.critical
        turns = min(MOST_TURNS, others / (search.critical + 1))
        if not task.pressure or uniform(search) * turns < 1:
            search.cursor -= 1


@kernel
def anneal(search: SearchState, until: int) -> bool:
    """The window if one is open, else a cluster of machines if one is found, else the list."""
    count = len(search.order)
    if search.head or search.tail:
        sweep(search, until)
        return True
    if search.steps >= search.next_pass or search.cluster_credit > 0:
        decode_window(search)
        pass_back(search, False)
        search.next_pass = search.steps + PASS_STEPS * count
    if search.cluster_credit > 0 and weigh_cluster(search):
        return anneal_cluster(search)
    search.cluster_credit += search.cluster_credit <= 0
    sweep(search, until)
    return True


@kernel
def weigh_cluster(search: SearchState) -> bool:
    """Marks one, and gives whether it is small enough to be worth searching apart."""
    count = len(search.order)
    worth = count >= FEWEST_TO_CLUSTER and not search.counts_holding
    worth = worth and mark_cluster(search, min(count // 3, search.window_tasks))
    search.cluster_credit = min(search.cluster_credit + (1 if worth else -LOST_CREDIT), MOST_CREDIT)
    return worth


@kernel
def anneal_cluster(search: SearchState) -> bool:
    gather(search)
    decode_window(search)
    search.frozen, until = search.head, search.steps + CLUSTER_STEPS * len(search.order)
    while search.steps < until and len(search.order) > search.head:
        sweep(search, until)
    search.frozen = 0
    decode_window(search)
    scatter(search)
    return score_afresh(search)


@kernel
def score_afresh(search: SearchState) -> bool:
    if not decode_window(search):
        return False
    note_score(search)
    return True


@kernel
def prepare_dispatch(search: SearchState, relots: bool) -> bool:
    """Leaves the list unplaced, the most urgent task first."""
    if relots:
        relot(search)
    for _ in range(2 if relots else 0):
        if not decode_window(search):
            return False
        set_due_dates(search)
        peg_by_urgency(search)
    if not decode_window(search):
        return False
    set_due_dates(search)
    if search.rule.candidates:
        sort_by_urgency(search)
    touch_position(search, 0)
    return True


@kernel
def act(search: SearchState, action: int, steps: int) -> bool:
    until = search.steps + steps
    for _ in range(2 * MOST_CREDIT if action == PROBE else 0):
        weigh_cluster(search)
    for inventory in search.inventories:
        if action == MEND and inventory.unloaded and inventory.excess:
            mend_windows(search, inventory)
    if action == DISPATCH:
        relots = search.rule.longest > 0
        return prepare_dispatch(search, relots) and dispatch(search, len(search.order))
    if action >= UNROLL:
        return (action == ROLL or prepare_dispatch(search, False)) and roll(search, steps)
    if action == ANNEAL and search.weights.stress:
        stress_late_orders(search)
        touch_position(search, 0)
        decode_window(search)
    while action == ANNEAL and search.steps < until:
        if not anneal(search, until):
            return False
    return True


@kernel
def advance(search: SearchState, action: int, steps: int) -> bool:
    """Does an action, for about so many placed tasks. False if tasks wait for each other."""
    settle(search, False)
    if action == RECALL:
        widen(search)
        recall_best(search)
    # The weights may have changed.
    touch_position(search, search.frozen)
    return score_afresh(search) and act(search, action, steps) and score_afresh(search)
