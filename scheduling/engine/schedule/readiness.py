"""The rules for waiting: for earlier steps, for materials and for transfer batches."""

from math import ceil

from scheduling.engine.compiler import kernel
from scheduling.engine.instance.materials import MOST_BATCHES
from scheduling.engine.instance.modes import start_for
from scheduling.engine.schedule.tasks import DUST, DecoderTask, Point, Transfer


@kernel
def made_at(task: DecoderTask, point: Point | None, share: float) -> int:
    """`share` replaces the point's own, unless it is 0."""
    if not point:
        return task.end
    tick = task.part_way(share or point.share, True)
    return point.calendar.shift(tick, point.offset) if point.offset else tick


@kernel
def start_if_there(task: DecoderTask, point: Point | None, share: float, tick: int) -> int:
    """The earliest start for a task that needs something which is there at `tick`."""
    if not point:
        return tick
    share = share or point.share
    if task.fixed:
        needed = task.part_way(share, False)
        needed = point.calendar.shift(needed, point.offset) if point.offset else needed
        return task.start + tick - needed
    tick = point.calendar.unshift(tick, point.offset) if point.offset else tick
    return start_for(task.mode, task.mode.work(task.quantity), tick, share)


@kernel
def batch_size(transfer: Transfer) -> float:
    return (
        max(transfer.batch, transfer.amount / MOST_BATCHES) if transfer.batch else transfer.amount
    )


@kernel
def entered_at(entry: Transfer, amount: float) -> int:
    """When the first `amount` of an entry is there."""
    share, tick = 0.0, 0
    if entry.batch:
        size = batch_size(entry)
        share = min(1.0, max(1, ceil(amount / size - DUST)) * size / entry.amount)
    for task in entry.tasks:
        tick = max(tick, made_at(task, entry.point, share))
    return tick


@kernel
def available_at(taking: Transfer, first: float, last: float) -> int:
    """When the part of an exit from `first` to `last` is there."""
    entries, tick = taking.inventory.entries, 0
    for i in range(taking.first, taking.last + 1):
        entry = entries[i]
        low, high = entry.before - taking.before, entry.before + entry.amount - taking.before
        if low < last - DUST and (high > first + DUST or taking.inventory.owed):
            tick = max(tick, entered_at(entry, min(high, last) - low))
    return tick


@kernel
def start_with_material(task: DecoderTask, taking: Transfer) -> int:
    if not taking.batch:
        return start_if_there(task, taking.point, 0.0, available_at(taking, 0.0, taking.amount))
    size, done, tick = batch_size(taking), 0.0, 0
    while done < taking.amount - DUST:
        there = available_at(taking, done, min(done + size, taking.amount))
        tick = max(tick, start_if_there(task, taking.point, done / taking.amount, there))
        done += size
    return tick


@kernel
def find_ready(task: DecoderTask, placed: int) -> DecoderTask | None:
    """Sets `task.ready`, or gives a task that has to be placed before that can be known."""
    tick = 0
    for link in task.links:
        before = link.before
        if before and before.position >= placed and not before.fixed:
            return before
        there = made_at(before, link.made, 0.0) if before else 0
        tick = max(tick, start_if_there(task, link.needed, 0.0, there))
    for taking in task.inputs:
        if taking.amount and not taking.excused:
            entries, plain, there = taking.inventory.entries, not (taking.point or task.fixed), 0
            for i in range(taking.first, taking.last + 1):
                plain = plain and not entries[i].point
                for supplier in entries[i].tasks:
                    if supplier.position >= placed and not supplier.fixed:
                        return supplier
                    there = max(there, supplier.end)
            tick = max(tick, there if plain else start_with_material(task, taking))
    for hold in task.holds:
        tick = max(tick, 0 if task.fixed else hold.not_before)
    task.ready = tick
    return None
