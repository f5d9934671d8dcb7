"""The decoder: a serial schedule generation scheme, which places a list of tasks one by one.

It is a stack machine. A search rewinds it to the first task that a move changes, and goes on
from there.
"""

from dataclasses import dataclass, field

from scheduling.engine.compiler import kernel, struct
from scheduling.engine.instance.modes import Mode
from scheduling.engine.network import NEVER
from scheduling.engine.schedule.bookings import Placement
from scheduling.engine.schedule.changeovers import occupy_changeover
from scheduling.engine.schedule.deliveries import charge_orders
from scheduling.engine.schedule.placing import GIVE, TAKE, blocked_until, fit, occupy
from scheduling.engine.schedule.readiness import find_ready
from scheduling.engine.schedule.tasks import BEYOND, OVERSHOOT, UNLISTED, DecoderTask, HeldSpan
from scheduling.engine.schedule.timeline import Site

MOST_RETRIES = 200
"""Times that a lot is put off until the resources that it holds are free throughout."""


@struct
@dataclass(eq=False, slots=True)
class Decoder:
    site: Site
    order: list[DecoderTask]
    placed: int = 0
    """How many of them, from the first, are on the site."""
    pulls: bool = True
    """If a task comes before one that it waits for: whether that comes forward, or it goes back."""
    repairs_left: int = 0
    first_changed: int = UNLISTED
    last_changed: int = -1
    """The positions between which the list has been altered."""
    delayed: list[HeldSpan] = field(default_factory=list)
    steps: int = 0
    """Tasks placed so far, which measures the work done."""


@kernel
def place_next(decoder: Decoder) -> DecoderTask | None:
    """Places the next task and gives it. `None` if the tasks wait for each other in a circle."""
    while True:
        task = decoder.order[decoder.placed]
        awaited = find_ready(task, decoder.placed)
        if not awaited:
            place(decoder.site, task)
            decoder.placed, decoder.steps = decoder.placed + 1, decoder.steps + 1
            if not task.holds or book_holds(decoder, task):
                charge_orders(task, decoder.steps)
                return task
        elif awaited.position >= BEYOND or awaited is task or decoder.repairs_left <= 0:
            return None
        else:
            decoder.repairs_left -= 1
            if decoder.pulls:
                move_in_list(decoder, awaited.position, task.position)
            else:
                move_in_list(decoder, task.position, awaited.position)


@kernel
def move_in_list(decoder: Decoder, source: int, target: int) -> None:
    order, step = decoder.order, 1 if target > source else -1
    task = order[source]
    for position in range(source, target, step):
        order[position] = order[position + step]
        order[position].position = position
    order[target], task.position = task, target
    decoder.first_changed = min(decoder.first_changed, source, target)
    decoder.last_changed = max(decoder.last_changed, source, target)


@kernel
def place(site: Site, task: DecoderTask) -> None:
    """A task that fits nowhere lawfully is placed all the same, with its faults counted."""
    task.faults = task.charge = task.late = task.felt = task.units_late = task.delay = 0.0
    task.booked = False
    if task.fixed:
        early = max(task.ready, task.release) - task.start
        task.faults = 1 + OVERSHOOT * early if early > 0 else 0.0
        return
    task.lenient = False
    while not task.booked:
        task.booked = fit(site, task, task.ready)
        if task.lenient and not task.booked:
            task.faults, task.start, task.end = 3.0, site.horizon, site.horizon
            return
        task.lenient = task.lenient or not task.booked
    if task.lenient:
        late_start = task.start - min(task.start_max, task.mode.start_max)
        late_end = task.end - min(task.end_max, task.mode.end_max)
        task.faults = 1 + min(1.0, OVERSHOOT * max(0, late_start, late_end))
    book(site, task)


@kernel
def book(site: Site, task: DecoderTask) -> None:
    mode, task.displaced = task.mode, None
    task.charge = mode.cost(task.quantity, task.work, task.runs)
    if mode.setup_on:
        line = site.timelines[mode.setup_on.number]
        if task.place < len(line.sequence):
            task.displaced = line.changeovers[task.place]
            occupy_changeover(site, line, line.changeovers[task.place], GIVE)
            occupy_changeover(site, line, task.onward, TAKE)
            task.charge += task.onward.cost - line.changeovers[task.place].cost
            line.changeovers[task.place] = task.onward
        line.sequence.insert(task.place, task)
        line.changeovers.insert(task.place, task.into)
        if task.into.needed:
            occupy_changeover(site, line, task.into, TAKE)
            task.charge += task.into.cost
    for i in range(len(mode.uses)):
        timeline = site.timelines[task.taken[i]]
        task.queues_were[i] = timeline.queue_end
        if timeline.queued and mode.uses[i].exclusive:
            timeline.queue_end = task.end
    occupy(site, task, TAKE)


@kernel
def unbook(site: Site, task: DecoderTask) -> None:
    mode = task.mode
    occupy(site, task, GIVE)
    for i in range(len(mode.uses)):
        site.timelines[task.taken[i]].queue_end = task.queues_were[i]
    if mode.setup_on:
        line = site.timelines[mode.setup_on.number]
        occupy_changeover(site, line, task.into, GIVE)
        line.sequence.pop(task.place)
        line.changeovers.pop(task.place)
        if task.place < len(line.sequence) and task.displaced:
            occupy_changeover(site, line, task.onward, GIVE)
            occupy_changeover(site, line, task.displaced, TAKE)
            line.changeovers[task.place] = task.displaced


@kernel
def take_back(decoder: Decoder, position: int) -> None:
    while decoder.placed > position:
        decoder.placed -= 1
        task = decoder.order[decoder.placed]
        for hold in task.holds:
            if hold.booked:
                occupy(decoder.site, hold.booking, GIVE)
            hold.booked = False
        if task.booked:
            unbook(decoder.site, task)
        task.booked = False


@kernel
def rewind(decoder: Decoder, position: int) -> None:
    """Takes the tasks from this position on off the site, and any that were put off for them."""
    take_back(decoder, position)
    i = 0
    while i < len(decoder.delayed):
        hold = decoder.delayed[i]
        if hold.booked:
            i += 1
        else:
            decoder.delayed.pop(i)
            hold.not_before = hold.retries = i = 0
            take_back(decoder, first_position(hold))


@kernel
def first_position(hold: HeldSpan) -> int:
    first = UNLISTED
    for task in hold.tasks:
        first = min(first, UNLISTED if task.fixed else task.position)
    return first


@kernel
def book_holds(decoder: Decoder, last: DecoderTask) -> bool:
    """Books the holds that this task completes. False if it took tasks back to try them later."""
    for hold in last.holds:
        start, end = NEVER, 0
        for task in hold.tasks:
            start = min(start, task.start)
            end = max(end, task.end if task.position < decoder.placed else NEVER)
        if end == NEVER:
            continue
        later = fit_span(decoder.site, hold.booking, hold.modes, start, end)
        if not later:
            occupy(decoder.site, hold.booking, TAKE)
            hold.booked = True
            last.charge += hold.booking.mode.money(hold.booking.quantity, end - start, 0)
        elif later >= NEVER or later <= hold.not_before or hold.retries >= MOST_RETRIES:
            last.faults += 1
        else:
            if not hold.retries:
                decoder.delayed.append(hold)
            hold.not_before, hold.retries = later, hold.retries + 1
            take_back(decoder, first_position(hold))
            return False
    return True


@kernel
def fit_span(site: Site, booking: Placement, modes: list[Mode], start: int, end: int) -> int:
    """0 if one of the modes is free from `start` to `end`, else the next start worth trying."""
    retry = NEVER
    booking.start, booking.end, booking.work = start, end, end - start
    for mode in modes:
        if start < mode.start_min:
            retry = min(retry, mode.start_min)
        elif start <= mode.start_max:
            booking.mode = mode
            later = blocked_until(site, booking, start, end)
            if not later:
                return 0
            retry = min(retry, later)
    return retry
