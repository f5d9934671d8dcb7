"""Placing a shop's tasks within a horizon by Douglas-Rachford iteration ("divide and concur").

Each task has a midpoint. It is easy to move the midpoints as little as possible so that no job's
tasks overlap, and likewise so that no resource's do. Reflecting in these two projections by turns
draws them towards times that suit both, which then serve list scheduling as priorities.
Changeovers, lags and second resources are left to that.
"""

from typing import NamedTuple

from scheduling.engine.search.special.kernels.arrays import Floats, Floats2, Ints, helper, pop, push
from scheduling.engine.search.special.kernels.graph import LONG, WORK, Shop
from scheduling.engine.search.special.kernels.priority_rules import TASK_BITS

LEAD, TRAIL = range(2)
START, WEIGHT, LAST = range(3)
SORT_STEPS = 1 << 24
"""The parts of the horizon that sorting tells apart."""


class Jobs(NamedTuple):
    """The precedence graph, cut into chains."""

    tasks: Ints
    first_task: Ints
    margins: Floats2
    """The least time before each chain and after it."""


class ProjectionTables(NamedTuple):
    point: Floats
    """What the iteration moves. The next two are the midpoints that it stands for."""
    by_job: Floats
    by_resource: Floats
    work: Floats
    resource: Ints
    heap: Ints
    order: Ints
    queues: Ints
    """The tasks, by resource and then in order."""
    blocks: Floats2
    queue_end: Ints
    free: Floats
    """These two are by resource, with a spare last element."""


@helper
def pack(layout: ProjectionTables, tasks: Ints, middles: Floats, low: float, high: float) -> None:
    """Moves midpoints so that the tasks follow each other between two times.

    This is isotonic regression by pooling adjacent violators, weighted by work.
    """
    blocks, count, total = layout.blocks, 0, 0.0
    for i in range(len(tasks)):
        work = layout.work[tasks[i]]
        start, weight = middles[tasks[i]] - work / 2 - total, work + 1
        while count and blocks[count - 1, START] > start:
            count -= 1
            theirs = blocks[count, WEIGHT]
            start = (start * weight + blocks[count, START] * theirs) / (weight + theirs)
            weight += theirs
        blocks[count, START], blocks[count, WEIGHT], blocks[count, LAST] = start, weight, i
        count, total = count + 1, total + work
    block, done = 0, 0.0
    for i in range(len(tasks)):
        block += i > blocks[block, LAST]
        work = layout.work[tasks[i]]
        middles[tasks[i]] = min(max(blocks[block, START], low), high - total) + done + work / 2
        done += work


@helper
def assign(shop: Shop, layout: ProjectionTables, task: int) -> None:
    """Gives a task the resource on which it ends first, with its work charged twice."""
    wanted, best = layout.by_resource[task] - layout.work[task] / 2, (float(LONG), 0.0)
    for option in range(shop.first_option[task], shop.first_option[task + 1]):
        resource, work = shop.options[option, 0], shop.options[option, WORK]
        merit = max(wanted, layout.free[resource]) + 2 * work, layout.free[resource]
        if merit < best:
            best, layout.resource[task], layout.work[task] = merit, resource, work
    layout.free[layout.resource[task]] = best[0] - layout.work[task]


@helper
def fill_queues(shop: Shop, layout: ProjectionTables, horizon: float) -> None:
    size, ends = len(layout.point), layout.queue_end
    for resource in range(len(ends)):
        ends[resource], layout.free[resource] = 0, -horizon
    for task in range(size):
        key = int(layout.by_resource[task] / horizon * SORT_STEPS)
        push(layout.heap, task, key << TASK_BITS | task)
    for i in range(size):
        task = layout.order[i] = layout.heap[0] & ((1 << TASK_BITS) - 1)
        pop(layout.heap, size - i)
        assign(shop, layout, task)
        ends[layout.resource[task]] += 1
    first = 0
    for resource in range(len(ends)):
        ends[resource], first = first, first + ends[resource]
    for i in range(size):
        resource = layout.resource[layout.order[i]]
        layout.queues[ends[resource]] = layout.order[i]
        ends[resource] += 1


def iterate(
    shop: Shop, jobs: Jobs, layout: ProjectionTables, horizon: float, iterations: int
) -> None:
    point, by_job, by_resource = layout.point, layout.by_job, layout.by_resource
    for _ in range(iterations):
        for task in range(len(point)):
            by_job[task] = point[task]
        for job in range(len(jobs.margins)):
            tasks = jobs.tasks[jobs.first_task[job] : jobs.first_task[job + 1]]
            pack(layout, tasks, by_job, jobs.margins[job, LEAD], horizon - jobs.margins[job, TRAIL])
        for task in range(len(point)):
            by_resource[task] = 2 * by_job[task] - point[task]
        fill_queues(shop, layout, horizon)
        first = 0
        for resource in range(len(layout.queue_end) - 1):
            last = layout.queue_end[resource]
            pack(layout, layout.queues[first:last], by_resource, 0.0, horizon)
            first = last
        for task in range(len(point)):
            point[task] += by_resource[task] - by_job[task]
