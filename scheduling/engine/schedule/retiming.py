"""Shifting a finished schedule's work within its slack: just in time, and to leave the soft lags.

Each booking moves alone and only where every rule still holds, so the schedule stays valid and no
delivery becomes later than it is due.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import islice
from math import floor, inf

from scheduling.engine.instance.changeover_table import FORBIDDEN
from scheduling.engine.instance.instance import Instance
from scheduling.engine.instance.materials import amount
from scheduling.engine.instance.plant import LeafResource
from scheduling.engine.network import STOCK
from scheduling.engine.problem import OrderKind
from scheduling.engine.schedule.bookings import Booking
from scheduling.engine.schedule.fitting import (
    fit_hold,
    move_changeovers_up,
    prepare_in_place,
    ready,
    refit,
)
from scheduling.engine.schedule.objective import ObjectiveFunction
from scheduling.engine.schedule.replay import is_fixed
from scheduling.engine.schedule.schedule import Schedule
from scheduling.engine.schedule.stability import Stability
from scheduling.engine.settings import Objective, Timing
from scheduling.engine.stopping import Poll, carry_on
from scheduling.engine.time.clock import NEVER

MOST_GAPS = 8
"""Later gaps on its line that a booking is tried in, the latest first."""


def retime(
    schedule: Schedule,
    objective: ObjectiveFunction,
    poll: Poll = carry_on,
    stability: Stability | None = None,
) -> None:
    """With `stability`, work that is where the last plan had it stays there."""
    plant = schedule.instance.plant
    shifter = Shifter(schedule, objective, poll)
    if stability:
        shifter.staying = {b for b in schedule if b.mode.picks and not stability.has_moved(b)}
    if plant.settings.timing == Timing.JUST_IN_TIME:
        shifter.late(list(schedule), soft_lags=True, overtake=True)
    else:
        if has_soft_lags(schedule):
            shifter.late(list(schedule), soft_lags=False)
            shifter.early()
        by_money = plant.settings.objective == Objective.COST
        waiting = [b for b in schedule if by_money or is_bought(schedule.instance, b)]
        kept_early = set(shifter.due) | (cheaper_early(schedule) if by_money else set())
        waiting = [booking for booking in waiting if booking.step not in kept_early]
        shifter.late(waiting, soft_lags=True, overtake=by_money)
    move_changeovers_up(schedule)
    schedule.trail.clear()


def has_soft_lags(schedule: Schedule) -> bool:
    instance = schedule.instance
    after_making = (
        link.soft_lag and not is_bought(instance, schedule.bookings[link.before.step][0])
        for links in instance.links_in
        for link in links
        if link.before.step != STOCK
    )
    return any(after_making) or any(most_early(schedule, booking) < NEVER for booking in schedule)


def is_bought(instance: Instance, booking: Booking) -> bool:
    alternative = booking.mode.alternative
    return alternative >= 0 and instance.ways[alternative].kind != OrderKind.MANUFACTURING


def cheaper_early(schedule: Schedule) -> set[int]:
    """The steps that make less value than they use of what comes at a fixed date."""
    instance, steps = schedule.instance, set()
    fixed = {booking.step for booking in schedule if is_fixed(instance, booking)}
    for leaf in instance.nodes if fixed else ():
        if leaf.step is None:
            continue
        used = {k.item for k in instance.links_in[leaf.step] if k.before.step in fixed}
        made, value, nodes = {k.item for k in instance.links_out[leaf.step]}, 0.0, [leaf]
        for node in nodes if used else ():
            nodes += [] if node.parent is None else [instance.nodes[node.parent]]
            for position in node.materials:
                flow = instance.ways[node.alternative].materials[position].flow
                moved = float(amount(flow, node.quantity))
                if flow.item in (used if moved < 0 else made):
                    value += moved * instance.plant.item_cost(flow.item)
        if value < 0:
            steps.add(leaf.step)
    return steps


def changeover_cost(schedule: Schedule, line: LeafResource, old: int, new: int) -> float:
    """What the objective counts between two setups, with the dearest technician."""
    assert line.changeovers is not None
    if (position := line.changeovers.between(old, new)) == FORBIDDEN:
        return inf
    transition, site = line.changeovers.transitions[position], schedule.site
    pool = line.technicians[transition.pool] if transition.pool >= 0 else []
    hourly = line.hourly_cost + max((each.resource.hourly_cost for each in pool), default=0.0)
    return transition.cost + transition.work * (hourly * site.tick_hours + site.changeover_rate)


def later_gaps(schedule: Schedule, booking: Booking, latest: int) -> Iterator[int]:
    """The places further down its line that may hold it at no more changeover cost, last first.

    They count the booking as lifted.
    """
    resource = booking.mode.setup_on
    assert resource is not None
    line, own = schedule.timeline(resource), schedule.place_of(booking)
    sequence, setup = line.sequence, booking.mode.setup_number

    def detour(old: int, place: int) -> float:
        """What it adds between a setup and the work at this place."""
        cost = changeover_cost(schedule, resource, old, setup)
        if place == len(sequence):
            return cost
        new = sequence[place].mode.setup_number
        cost += changeover_cost(schedule, resource, setup, new)
        return cost - changeover_cost(schedule, resource, old, new)

    places = range(line.place_after(latest), own + 1, -1)
    saved = detour(line.setup_before(own), own + 1) if places else 0.0
    for place in places if saved > -inf else ():
        before = sequence[place - 1]
        roomy = place == len(sequence) or sequence[place].start - before.end >= booking.work
        if roomy and before.end <= latest and detour(before.mode.setup_number, place) <= saved:
            yield place - 1


def most_early(schedule: Schedule, booking: Booking) -> int:
    limits = (pick.resource.record.max_early for pick in booking.mode.picks)
    clock = schedule.instance.plant.clock
    return min((clock.ticks(limit) for limit in limits if limit is not None), default=NEVER)


class Shifter:
    def __init__(
        self, schedule: Schedule, objective: ObjectiveFunction, poll: Poll = carry_on
    ) -> None:
        self.schedule, self.instance, self.poll = schedule, schedule.instance, poll
        self.staying: set[Booking] = set()
        self.last = NEVER
        if objective.kind == Objective.MAKESPAN:
            self.last = max(
                (booking.end for booking in schedule if booking.mode.alternative >= 0), default=0
            )
        self.due = {step: floor(p.due) for p in objective.promises for step in p.steps}
        self.holds: dict[int, list[int]] = defaultdict(list)
        for position in schedule.held:
            for step in self.instance.holds[position].steps:
                self.holds[step].append(position)

    def deadline(self, booking: Booking) -> int:
        """Work stays within the makespan, but a shipment may wait for its due date beyond it."""
        due = self.due.get(booking.step, NEVER)
        return min(due, self.last) if booking.mode.alternative >= 0 else due

    def movable(self, bookings: list[Booking]) -> list[Booking]:
        instance = self.instance
        free = (
            b for b in bookings if not is_fixed(instance, b) and b.step not in instance.underway
        )
        free = (each for each in free if each not in self.staying)
        return sorted(free, key=lambda booking: (booking.start, booking.end, booking.step))

    def late(self, bookings: list[Booking], *, soft_lags: bool, overtake: bool = False) -> None:
        """With `overtake` work may also change its place among the setups of its line."""
        by_end = sorted(self.movable(bookings), key=lambda booking: booking.end)
        for booking in reversed(by_end):
            if self.instance.links_out[booking.step] or booking.step in self.due:
                self.delay(booking, soft_lags, overtake)
                self.schedule.trail.clear()

    def early(self) -> None:
        """From a schedule that is as late as can be, back to the earliest that soft lags allow."""
        for booking in self.movable(list(self.schedule)):
            tick = ready(self.schedule, booking.step, booking.mode, soft_lags=True)
            if self.instance.links_out[booking.step] or booking.step in self.due:
                tick = max(tick, booking.start - most_early(self.schedule, booking))
            if tick < booking.start:
                self.try_from(booking, tick, booking.start - 1, soft_lags=False)
                self.schedule.trail.clear()

    def delay(self, booking: Booking, soft_lags: bool, overtake: bool) -> None:
        """Moves a booking to its latest start: by a guess, and failing that by bisection."""
        if overtake and booking.mode.setup_on:
            latest = self.latest_guess(booking, soft_lags, in_place=False)
            for place in islice(later_gaps(self.schedule, booking, latest), MOST_GAPS):
                first = booking.start
                if moved := self.try_from(booking, first, latest, soft_lags=soft_lags, to=place):
                    booking = moved
                    break
        low, high = booking.start, self.latest_guess(booking, soft_lags, in_place=True)
        tick = high
        while low < high:
            if moved := self.try_from(booking, tick, high, soft_lags=soft_lags):
                booking, low = moved, moved.start
            else:
                high = tick - 1
            tick = (low + high + 1) // 2

    def latest_guess(self, booking: Booking, soft_lags: bool, *, in_place: bool) -> int:
        """No start after this one will do."""
        schedule, mode = self.schedule, booking.mode
        end, start = self.deadline(booking), self.instance.plant.clock.horizon
        for link in self.instance.links_out[booking.step]:
            needed = schedule.moment(link.after, outward=-1) - (link.soft_lag if soft_lags else 0)
            _, part, whole, offset, calendar = link.before
            if offset:
                needed = schedule.calendars.work_time(calendar).unshift(needed + 1, offset) - 1
            start = min(start, needed)
            end = min(end, needed) if part == whole else end
        if mode.setup_on and in_place:
            place = schedule.place_of(booking) + 1
            following = schedule.timeline(mode.setup_on).sequence[place : place + 1]
            for each in following:
                change = schedule.changeovers.get(each)
                end = min(
                    end, mode.setup_on.time.subtract(each.start, change.work if change else 0)
                )
        if end >= NEVER or mode.efficiencies:
            return min(start, end)
        if mode.cycle:
            return min(start, end - mode.cycle.shortest(booking.runs))
        return min(start, mode.time.subtract(end, booking.work))

    def try_from(
        self, booking: Booking, first: int, last: int, *, soft_lags: bool, to: int | None = None
    ) -> Booking | None:
        """Moves a booking to its first start in this range, if nothing else has to move for it.

        `to` is a later place on its line, if it is not to keep its own.
        """
        self.poll()
        schedule, step = self.schedule, booking.step
        mark, latest_end = schedule.mark(), max(booking.end, self.deadline(booking))
        links = self.instance.links_out[step]
        wanted = [min(link.soft_lag, schedule.slack(link)) if soft_lags else 0 for link in links]
        held = {position: schedule.held[position].mode for position in self.holds.get(step, ())}
        for position in held:
            schedule.hold(position, None)
        place = schedule.lift(booking)
        found = refit(schedule, booking, place if to is None else to, first, last)
        if found and found.end <= latest_end:
            moved = schedule.book(found)
            valid = all(
                schedule.slack(link) >= gap for link, gap in zip(links, wanted, strict=True)
            )
            if to is not None and booking.mode.setup_on:
                left_behind = schedule.timeline(booking.mode.setup_on).sequence[place]
                prepare_in_place(schedule, left_behind)
                valid = valid and left_behind not in schedule.unprepared
            for position, mode in held.items():
                span = fit_hold(schedule, self.instance.holds[position], [mode])
                valid = valid and isinstance(span, Booking)
                schedule.hold(position, span if isinstance(span, Booking) else None)
            if valid:
                return moved
        schedule.undo(mark)
        return None
