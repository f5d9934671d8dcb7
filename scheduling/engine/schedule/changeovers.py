"""The rule for changeovers: when one is done, and by which technician."""

from scheduling.engine.compiler import kernel
from scheduling.engine.instance.changeover_table import FORBIDDEN, NOT_NEEDED
from scheduling.engine.instance.plant import UNIT, LeafResource
from scheduling.engine.network import NEVER
from scheduling.engine.schedule.bookings import Changeover
from scheduling.engine.schedule.timeline import WHOLE, Site, Timeline
from scheduling.engine.time.worktime import WorkTime


@kernel
def fit_changeover(site: Site, line: Timeline, change: Changeover, new: int, ready: int) -> bool:
    """Finds the earliest changeover from `change.old`. False if it is forbidden or has no room."""
    table = line.resource.changeovers
    assert table
    position = table.between(change.old, new)
    change.needed, change.start, change.end, change.work = False, ready, ready, 0
    change.money = change.cost = 0.0
    if position <= FORBIDDEN:
        return position == NOT_NEEDED
    transition, hourly = table.transitions[position], line.resource.hourly_cost
    change.work, usual = transition.work, change.technician
    change.technician = None
    if transition.pool >= 0:
        choose_technician(site, line, change, transition.pool, usual)
        hourly += change.technician.hourly_cost if change.technician else 0.0
    elif change.work:
        time, ready = line.resource.time, max(ready, line.queue_end)
        change.start, change.end = first_opening(line, None, time, change.work, ready, NEVER)
    change.needed = change.end < NEVER
    change.money = transition.cost + hourly * change.work * site.tick_hours
    change.cost = change.money + site.changeover_rate * change.work
    return change.needed


@kernel
def choose_technician(
    site: Site, line: Timeline, change: Changeover, pool: int, usual: LeafResource | None
) -> None:
    """Takes whoever is done first and, of those, the usual one or whoever came free last."""
    ready, change.end, latest = max(change.start, line.queue_end), NEVER, -1
    for technician in line.resource.technicians[pool]:
        theirs = site.timelines[technician.resource.number]
        free = 0 if theirs.profiled else theirs.queue_end
        tick, free = max(ready, free), NEVER if technician.resource is usual else free
        limit = change.end - (free <= latest)
        if tick + change.work <= limit:
            start, end = first_opening(line, theirs, technician.time, change.work, tick, limit)
            if end < NEVER:
                change.start, change.end, latest = start, end, free
                change.technician = technician.resource


@kernel
def first_opening(
    line: Timeline, technician: Timeline | None, time: WorkTime, work: int, tick: int, limit: int
) -> tuple[int, int]:
    """The first start and end at which both are free; `NEVER` if that ends after `limit`."""
    while True:
        start = time.next_open(tick)
        end = time.add(start, work)
        if end > limit or end >= NEVER:
            return NEVER, NEVER
        tick = line.blocked_until(start, end, UNIT if line.resource.single else WHOLE)
        if technician and not tick:
            tick = technician.blocked_until(start, end, UNIT)
        if not tick:
            return start, end


@kernel
def occupy_changeover(site: Site, line: Timeline, change: Changeover, sign: int) -> None:
    if not (change.needed and change.work):
        return
    line.change(change.start, change.end, UNIT if line.resource.single else WHOLE, sign)
    if change.technician:
        theirs = site.timelines[change.technician.number]
        if theirs.profiled:
            theirs.change(change.start, change.end, UNIT, sign)
        elif sign > 0:
            theirs.queue_end = change.queue_was
        elif theirs.queued:
            change.queue_was, theirs.queue_end = theirs.queue_end, change.end
        else:
            change.queue_was = 0
