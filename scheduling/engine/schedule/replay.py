"""Turning a proposed order of work into a valid schedule, by handing it to the decoder."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from scheduling.engine.instance.instance import Instance
from scheduling.engine.network import STOCK, Anchor, Link, StepKind
from scheduling.engine.schedule.bookings import Booking, Changeover
from scheduling.engine.schedule.decoder import Decoder, place_next
from scheduling.engine.schedule.fitting import (
    blank,
    blank_hold,
    follow_turns,
    force,
    given_hold,
    resume,
    take_current_turn,
)
from scheduling.engine.schedule.schedule import Schedule
from scheduling.engine.schedule.tasks import DecoderTask, HeldSpan, Point, Precedence


def is_fixed(instance: Instance, booking: Booking) -> bool:
    return booking.pinned or instance.steps[booking.step].kind == StepKind.CONFIRMED


def replay(
    instance: Instance,
    proposal: Iterable[Booking],
    *,
    keep_times: bool = False,
    changeovers: Mapping[Booking, Changeover] | None = None,
) -> Schedule | None:
    """Places the bookings in the order of their starts, each as early as it then can be.

    With `keep_times` none moves earlier than proposed, or to another member of its pools.
    Changeovers start no sooner than those given. `None` means that one found no room.
    """
    bookings = in_order(instance, proposal)
    schedule = with_given_work(instance, bookings)
    if schedule is None:
        return None
    tasks: dict[int, list[DecoderTask]] = defaultdict(list)
    for booking in schedule:
        tasks[booking.step].append(task_of(instance, booking, fixed=True))
    order = []
    for booking in bookings:
        if not is_fixed(instance, booking) and booking.step not in instance.underway:
            order.append(task := task_of(instance, booking))
            tasks[booking.step].append(task)
            task.hint = (changeovers or {}).get(booking)
            if booking.runs:
                follow_turns(task, booking.turns)
            if keep_times:
                task.start_min = max(task.start_min, booking.start)
                task.keeps_members = bool(booking.taken)
    for task in order:
        task.links = [p for k in instance.links_in[task.step] for p in waits(instance, k, tasks)]
    holds = held_spans(schedule, tasks)
    return schedule if decode(schedule, held_together(order), holds) else None


def in_order(instance: Instance, proposal: Iterable[Booking]) -> list[Booking]:
    """By start. Work whose predecessor was put off goes back with it, and pulls nothing forward."""
    turn: dict[Booking, int] = {}
    last: dict[int, int] = {}
    for booking in sorted(proposal, key=lambda booking: booking.step):
        step = booking.step
        earlier = (last.get(each, 0) for each in instance.predecessors(step))
        turn[booking] = max([booking.start, *earlier])
        last[step] = max(turn[booking], last.get(step, 0))
    return sorted(turn, key=lambda booking: (turn[booking], booking.step, booking.start))


def with_given_work(instance: Instance, bookings: list[Booking]) -> Schedule | None:
    """A schedule of what is running, confirmed or pinned, and of what that holds."""
    schedule = Schedule(instance)
    running = [booking for booking in bookings if booking.step in instance.underway]
    for booking in running:
        take_current_turn(schedule, booking.step)
    for booking in bookings:
        if is_fixed(instance, booking):
            force(schedule, booking)
    for booking in running:
        if not booking.pinned:
            if not (rest := resume(schedule, booking.step, booking.turns)):
                return None
            rest.number = booking.number
            force(schedule, rest)
    for position, hold in enumerate(instance.holds):
        confirmed = instance.steps[hold.steps[0]].kind == StepKind.CONFIRMED
        if confirmed and all(step in schedule.bookings for step in hold.steps):
            schedule.hold(position, given_hold(schedule, hold))
    schedule.trail.clear()
    return schedule


def task_of(instance: Instance, booking: Booking, *, fixed: bool = False) -> DecoderTask:
    task = blank(DecoderTask, instance, booking.step, booking.mode, booking.runs)
    task.start, task.end, task.number = booking.start, booking.end, booking.number
    task.taken, task.fixed = [*booking.taken] or task.taken, fixed
    task.queues_were = [0] * len(task.taken)
    return task


def point_of(instance: Instance, anchor: Anchor, usual: int) -> Point | None:
    """`None` for the `usual` share, 0 or 1, with no offset."""
    _, part, whole, offset, calendar = anchor
    if part == usual * whole and not offset:
        return None
    return Point(part / whole, offset, instance.plant.calendars.work_time(calendar))


def waits(
    instance: Instance, link: Link, tasks: Mapping[int, list[DecoderTask]]
) -> list[Precedence]:
    made, needed = point_of(instance, link.before, 1), point_of(instance, link.after, 0)
    if link.before.step == STOCK:
        return [Precedence(None, made, needed)]
    return [Precedence(before, made, needed) for before in tasks.get(link.before.step, ())]


def held_spans(schedule: Schedule, tasks: Mapping[int, list[DecoderTask]]) -> dict[int, HeldSpan]:
    """Attaches to the tasks the holds that are still to be booked, and gives them by position."""
    instance, spans = schedule.instance, {}
    for position, hold in enumerate(instance.holds):
        if position not in schedule.held and all(tasks.get(step) for step in hold.steps):
            modes, members = instance.hold_modes(hold), [t for s in hold.steps for t in tasks[s]]
            spans[position] = span = HeldSpan(modes, members, blank_hold(instance, hold, modes))
            for task in members:
                task.holds.append(span)
    return spans


def held_together(order: list[DecoderTask]) -> list[DecoderTask]:
    """The tasks of a hold follow each other, so that putting them off disturbs nothing else."""
    listed: dict[DecoderTask, None] = {}
    for task in order:
        # Holds are listed inner first.
        members = task.holds[-1].tasks if task.holds and task not in listed else [task]
        outside = [k.before for each in members for k in each.links if k.before not in members]
        listed |= {each: None for each in outside if each and not each.fixed and not each.holds}
        listed |= dict.fromkeys(sorted(members, key=lambda each: (each.step, each.start)))
    return list(listed)


def decode(schedule: Schedule, order: list[DecoderTask], holds: dict[int, HeldSpan]) -> bool:
    """Places the tasks on the schedule, each behind the last on a resource that has a queue."""
    order += [t for span in holds.values() for t in span.tasks if t.fixed and t not in order]
    for position, task in enumerate(order):
        task.position = position
    decoder = Decoder(schedule.site, order, repairs_left=len(order) ** 2)
    for timeline in schedule.site.timelines:
        timeline.queued = timeline.resource.single
    while decoder.placed < len(order):
        placed = place_next(decoder)
        if placed is None or placed.faults:
            return False
    for task in (task for task in order if not task.fixed):
        schedule.bookings[task.step] = (*schedule.bookings.get(task.step, ()), task)
        if task.displaced and task.mode.setup_on:
            schedule.unprepared.pop(following(schedule, task), None)
        task.links, task.holds = [], []
    schedule.held |= {position: span.booking for position, span in holds.items()}
    schedule.changeovers.clear()
    for timeline in schedule.site.timelines:
        timeline.queued, timeline.queue_end = False, 0
        pairs = zip(timeline.sequence, timeline.changeovers, strict=True)
        schedule.changeovers |= {booking: change for booking, change in pairs if change.needed}
    return True


def following(schedule: Schedule, booking: Booking) -> Booking:
    assert booking.mode.setup_on is not None
    return schedule.timeline(booking.mode.setup_on).sequence[schedule.place_of(booking) + 1]
