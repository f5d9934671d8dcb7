"""The backward pass: how late each task could be, if every resource kept its sequence.

It tells how much slack each task has, and how long stock is held once the work is retimed.
"""

from scheduling.engine.compiler import kernel
from scheduling.engine.network import NEVER
from scheduling.engine.schedule.deliveries import delivered_at
from scheduling.engine.search.local.state import (
    ListedTask,
    LotTransfer,
    SearchInventory,
    SearchState,
)


@kernel
def pass_back(search: SearchState, retimed: bool) -> None:
    """Sets the latest times of all tasks, which have to be placed.

    `retimed` asks for the times that the plan will have: no order is then wanted before it is
    delivered, and no task moves earlier.
    """
    for machine in search.machines:
        machine.needed_from = NEVER
    for position in range(len(search.order) - 1, -1, -1):
        task = search.order[position]
        if task.fixed:
            task.latest_start, task.latest_end = task.start, task.end
            continue
        tick = wanted_by(search, task, retimed)
        for i in range(len(task.mode.uses)):
            if task.mode.uses[i].exclusive and search.site.timelines[task.taken[i]].queued:
                tick = min(tick, search.machines[task.taken[i]].needed_from)
        if retimed and (tick < task.end or tick == NEVER):
            tick = task.end
        task.latest_end, task.latest_start = tick, start_to_end_by(task, tick)
        for i in range(len(task.mode.uses)):
            if task.mode.uses[i].exclusive:
                search.machines[task.taken[i]].needed_from = task.latest_start
        line = task.mode.setup_on
        if line and task.into.needed and task.latest_start < NEVER:
            tick = line.time.subtract(task.latest_start, task.into.work)
            search.machines[line.number].needed_from = tick


@kernel
def start_to_end_by(task: ListedTask, end: int) -> int:
    if end == NEVER:
        return NEVER
    if task.runs or end == task.end:
        return task.start + end - task.end
    return task.mode.time.subtract(end, task.work)


@kernel
def wanted_by(search: SearchState, task: ListedTask, retimed: bool) -> int:
    """The latest end that the task's orders and the tasks that wait for it allow."""
    tick = min(search.weights.target, task.end_max)
    for successor in task.successors:
        tick = min(tick, before_start(task, successor))
    for entry in task.outputs:
        lag = entry.point.offset if entry.point else 0
        for i in range(entry.first, entry.last + 1):
            taking = entry.inventory.exits[i]
            if taking.tasks or not search.by_makespan:
                wanted = taken_at(search, taking, retimed)
                tick = min(tick, wanted - lag if wanted < NEVER else NEVER)
    return tick


@kernel
def before_start(task: ListedTask, successor: ListedTask) -> int:
    if successor.latest_start == NEVER:
        return NEVER
    return successor.latest_start + max(0, task.end - successor.start)


@kernel
def taken_at(search: SearchState, taking: LotTransfer, retimed: bool) -> int:
    tick, terms = NEVER, taking.terms
    for task in taking.tasks:
        late_use = taking.point and taking.point.share
        tick = min(tick, task.latest_end if late_use else task.latest_start)
    if taking.tasks or not terms:
        return tick
    if not retimed:
        return int(terms.due)
    return max(delivered_at(taking, terms), int(terms.due) if search.just_in_time else 0)


@kernel
def holding_cost(search: SearchState) -> float:
    """Of the stock that the plan adds, until the item's last use."""
    pass_back(search, True)
    cost = 0.0
    for inventory in search.inventories:
        if inventory.holding_rate and inventory.entries:
            cost += inventory.holding_rate * unit_ticks(search, inventory)
    return cost


@kernel
def unit_ticks(search: SearchState, inventory: SearchInventory) -> float:
    """Opening stock is not the plan's doing, so the first exits are set against the first lots."""
    exits, total, last = inventory.exits, 0.0, 0
    for taking in exits:
        tick = taken_at(search, taking, True)
        last = max(last, tick if tick < NEVER else 0)
    i, used, made = 0, 0.0, 0.0
    for entry in inventory.entries:
        if not entry.lot:
            continue
        there, left = 0, entry.amount
        for task in entry.tasks:
            there = max(there, task.latest_end)
        while left > 0 and i < len(exits):
            part = min(left, used + exits[i].amount - made)
            total += part * max(0, min(last, taken_at(search, exits[i], True)) - there)
            left, made = left - part, made + part
            if left > 0:
                used, i = made, i + 1
        total += left * max(0, last - there)
    return total
