"""Decoding a trial as far as it takes to judge it, and then keeping it or undoing it."""

from math import inf

from scheduling.engine.compiler import kernel, prefetch
from scheduling.engine.schedule.decoder import place_next, rewind
from scheduling.engine.schedule.placing import fit
from scheduling.engine.schedule.readiness import find_ready
from scheduling.engine.schedule.tasks import UNLISTED
from scheduling.engine.search.local.backward import holding_cost
from scheduling.engine.search.local.critical import trace
from scheduling.engine.search.local.journal import reach, take_option, touch_inventory
from scheduling.engine.search.local.lots import refresh, settle
from scheduling.engine.search.local.pegging import derive_dates
from scheduling.engine.search.local.sizing import allows
from scheduling.engine.search.local.state import ListedTask, LotTransfer, SearchState, TaskOption

TASK_LINES = 24
"""Cache lines that a task takes up, with its lists and transfers."""
MOST_REPAIRS = 40
"""Tasks that one trial may have moved for coming before what they wait for."""
MOST_OPTIONS = 12
"""That an undecided task tries."""
QUIET_TASKS = 30
"""A trial that is losing is given up after so many tasks in a row that are no earlier."""


@kernel
def is_open(search: SearchState, option: TaskOption, size: float) -> bool:
    shut = option.machine >= 0 and search.machines[option.machine].shut
    return not shut and allows(option.sizes, size)


@kernel
def work_energy(search: SearchState, task: ListedTask, option: TaskOption) -> float:
    mode, weights = option.mode, search.weights
    work = 0 if task.runs else mode.work(task.quantity)
    energy = weights.effort * work + weights.rank * mode.rank * task.quantity
    return energy + weights.cost * mode.cost(task.quantity, work, task.runs)


@kernel
def option_energy(search: SearchState, task: ListedTask) -> float:
    """Of a task that has been fitted: its work and the changeover into it."""
    energy, weights = work_energy(search, task, task.option), search.weights
    if task.mode.setup_on and task.into.needed:
        energy += weights.cost * task.into.cost + weights.changeover * task.into.work
    return energy


@kernel
def decide(search: SearchState, task: ListedTask) -> None:
    """Takes the option that is done soonest, counting what it costs."""
    best, least = task.option, inf
    count = len(task.options)
    for i in range(min(count, MOST_OPTIONS)):
        option = task.options[(i + search.random_state * (count > MOST_OPTIONS)) % count]
        if option.variant == best.variant and is_open(search, option, task.quantity):
            take_option(task, option)
            task.lenient = False
            if not find_ready(task, search.placed) and fit(search.site, task, task.ready):
                energy = task.end + option_energy(search, task)
                if energy < least:
                    best, least = option, energy
    take_option(task, best)
    if best.mode.setup_on and best.machine >= 0:
        for following in search.machines[best.machine].tasks:
            if following.position > task.position and following.position < UNLISTED:
                reach(search, following)
                return


@kernel
def add_up(search: SearchState, task: ListedTask) -> None:
    """Sets the energy of the list up to and with a task that has just been placed."""
    weights, mode = search.weights, task.mode
    distress = 0.0
    if task.late or task.faults:
        distress += weights.fault * task.faults + weights.units_late * task.units_late
        distress += weights.late * (task.felt + weights.closed_time * (task.late - task.felt))
    distress += weights.overshoot * max(0, task.end - weights.target)
    distress += weights.frontier * max(0, task.end - task.window_end)
    energy = distress + weights.rank * rank_of(task) + weights.cost * (task.charge + task.lot_cost)
    energy += weights.effort * effort_of(task) + weights.delay * task.delay
    if mode.setup_on and task.booked and task.into.needed:
        energy += weights.changeover * task.into.work
    task.energy, task.distress, task.last_end = energy, distress, task.end
    if task.position:
        before = search.order[task.position - 1]
        task.energy, task.distress = before.energy + energy, before.distress + distress
        task.last_end = max(before.last_end, task.end)


@kernel
def rank_of(task: ListedTask) -> float:
    return task.lot_rank + task.mode.rank * task.quantity * task.chosen_work


@kernel
def effort_of(task: ListedTask) -> float:
    return task.lot_effort + (task.work if task.chosen_work and task.mode.uses else 0)


@kernel
def decode_next(search: SearchState) -> ListedTask | None:
    task = search.order[search.placed]
    prefetch(search.order[min(search.placed + 2, len(search.order) - 1)], TASK_LINES)
    if task.undecided:
        decide(search, task)
    if not place_next(search):
        return None
    task = search.order[search.placed - 1]
    task.undecided = False
    add_up(search, task)
    return task


@kernel
def outside_energy(search: SearchState) -> float:
    return search.weights.strain * search.strain + search.weights.unplanned * search.unplanned


@kernel
def closing_energy(search: SearchState) -> float:
    """What can be told only once the whole window is placed."""
    weights, energy = search.weights, 0.0
    for timeline in search.site.timelines:
        energy += weights.machine_end * timeline.resource.time.position(timeline.queue_end)

    if not search.tail:
        energy += weights.last_end * search.order[search.placed - 1].last_end
    whole = search.counts_holding and not (search.head or search.tail)
    search.holding = holding_cost(search) if whole else 0.0
    return energy + weights.cost * search.holding


@kernel
def rise_of_trial(search: SearchState) -> float:
    """How much the trial adds to the energy; `inf` once it is clear that this is over the limit.

    Beyond the last change the same tasks are placed as in the kept solution, so their energies
    compare. All that the rest of the list can still gain is its distress.
    """
    settle(search, True)
    outside = outside_energy(search) - search.kept_outside
    limit = search.limit - outside
    subject = search.subject
    if subject and (subject.surplus > search.most_surplus or subject.excess > search.most_excess):
        return inf
    if search.blocked or search.first_changed == UNLISTED or limit < -search.kept_distress:
        return inf
    search.repairs_left, quiet = MOST_REPAIRS, 0
    differs = search.reorders or len(search.changed_inventories) > 0
    while search.placed < len(search.order):
        task = decode_next(search)
        if not task:
            return inf
        differs = differs or task.end != task.kept_end or task.option is not task.kept_option
        quiet = 0 if task.end < task.kept_end or task.position <= search.last_changed else quiet + 1
        if task.position > search.last_changed:
            rise, hope = (
                task.energy - task.kept_energy,
                search.kept_distress - task.kept_distress,
            )
            hope = 0.0 if quiet > QUIET_TASKS and not search.counts_holding else hope
            if not (differs or rise) or rise - hope > limit:
                return inf
        elif task.energy - search.kept_energy > limit:
            return inf
    energy = search.order[search.placed - 1].energy + closing_energy(search)
    return energy - search.kept_energy + outside if differs else inf


@kernel
def decode_window(search: SearchState) -> bool:
    """Places the window afresh, as after a change of the weights, and keeps the result."""
    search.repairs_left, search.pulls = len(search.order) * 50, True
    while search.placed < len(search.order):
        if not decode_next(search):
            return False
    keep(search)
    return True


@kernel
def copy_transfers(source: list[LotTransfer], target: list[LotTransfer]) -> None:
    target.clear()
    for transfer in source:
        target.append(transfer)


@kernel
def keep(search: SearchState) -> None:
    """Makes the trial, which is placed to the window's end, the solution in hand."""
    order, kept, end = search.order, search.kept_order, len(search.order)
    first, end = min(search.first_changed, end), min(max(end, search.last_changed + 1), len(order))
    while len(kept) > len(order):
        kept.pop(len(kept) - 1)
    if len(kept) < len(order) or search.changed_lots:
        end = len(order)
    for i in range(first, end):
        if i < len(kept):
            kept[i] = order[i]
        else:
            kept.append(order[i])
    for i in range(first, len(search.order)):
        task = order[i]
        task.kept_energy, task.kept_distress = task.energy, task.distress
        task.kept_start, task.kept_end, task.kept_option = task.start, task.end, task.option
    closing, last = closing_energy(search), order[len(search.order) - 1]
    search.kept_energy, search.kept_outside = last.energy + closing, outside_energy(search)
    search.kept_distress = last.distress + search.weights.slack
    search.kept_distress += search.weights.cost * search.holding
    keep_lots(search)
    line_up(search)
    trace(search)
    forget(search)


@kernel
def keep_lots(search: SearchState) -> None:
    for lot in search.changed_lots:
        lot.kept_size = lot.size
        for task in lot.tasks:
            task.kept_option = task.option
        for transfer in lot.transfers:
            transfer.kept_chosen = transfer.chosen
        if not lot.unsaved:
            lot.unsaved = True
            search.unsaved_lots.append(lot)
    for inventory in search.changed_inventories:
        copy_transfers(inventory.entries, inventory.kept_entries)
        copy_transfers(inventory.exits, inventory.kept_exits)
        inventory.tolerated = min(inventory.tolerated, inventory.excess)
        if not inventory.unsaved:
            inventory.unsaved = True
            search.unsaved_inventories.append(inventory)


@kernel
def line_up(search: SearchState) -> None:
    """Lists each machine's tasks."""
    for machine in search.machines:
        machine.tasks.clear()
    for i in range(search.head, len(search.order)):
        task = search.order[i]
        task.place_on_machine = -1
        if task.option.machine >= 0 and not task.fixed:
            machine = search.machines[task.option.machine]
            if task.mode.setup_on and not machine.tasks:
                machine.first_setup = task.into.old
            task.place_on_machine = len(machine.tasks)
            machine.tasks.append(task)


@kernel
def forget(search: SearchState) -> None:
    for lot in search.changed_lots:
        lot.changed = False
    for inventory in search.changed_inventories:
        inventory.changed = False
    search.changed_lots.clear()
    search.changed_inventories.clear()
    search.first_changed, search.last_changed = UNLISTED, -1
    search.blocked, search.subject = False, None


@kernel
def undo(search: SearchState) -> None:
    """Returns to the solution in hand. Its tasks from the first change on are left unplaced."""
    order, kept = search.order, search.kept_order
    rewind(search, search.first_changed)
    end = min(search.last_changed + 1, len(order))
    if search.changed_lots:
        end = len(kept)
        for i in range(search.first_changed, len(order)):
            order[i].position = UNLISTED
        while len(order) > end:
            order.pop(len(order) - 1)
    for i in range(search.first_changed, end):
        task = kept[i]
        if i < len(order):
            order[i] = task
        else:
            order.append(task)
        task.position, task.undecided = i, False
        if task.option is not task.kept_option:
            take_option(task, task.kept_option)
    if search.changed_lots or search.changed_inventories:
        restore_lots(search)
    forget(search)


@kernel
def restore_lots(search: SearchState) -> None:
    for lot in search.changed_lots:
        search.unplanned -= lot.unit_penalty * (lot.kept_size - lot.size)
        lot.size = lot.kept_size
        for task in lot.tasks:
            take_option(task, task.kept_option)
        for transfer in lot.transfers:
            transfer.chosen, transfer.first, transfer.last = transfer.kept_chosen, 0, -1
        refresh(lot)
    for i in range(len(search.changed_lots)):
        lot = search.changed_lots[i]
        for transfer in lot.transfers:
            if transfer.amount:
                touch_inventory(search, transfer.inventory)
        if lot.size and lot.proposed:
            derive_dates(search, lot)
    for i in range(len(search.changed_inventories)):
        inventory = search.changed_inventories[i]
        copy_transfers(inventory.kept_entries, inventory.entries)
        copy_transfers(inventory.kept_exits, inventory.exits)
        touch_inventory(search, inventory)
    settle(search, False)
