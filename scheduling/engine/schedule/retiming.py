"""Shifting a finished schedule's work within its slack: just in time, and the soft soft lags.

Each booking moves alone and only where every rule still holds, so the schedule stays valid and no
delivery becomes later than it is due.
"""

from collections import defaultdict
from math import floor

from scheduling.engine.instance.instance import Instance
from scheduling.engine.network import STOCK
from scheduling.engine.problem import OrderKind
from scheduling.engine.schedule.bookings import Booking
from scheduling.engine.schedule.fitting import fit_hold, move_changeovers_up, ready, refit
from scheduling.engine.schedule.objective import ObjectiveFunction
from scheduling.engine.schedule.replay import is_fixed
from scheduling.engine.schedule.schedule import Schedule
from scheduling.engine.settings import Objective, Timing
from scheduling.engine.stopping import Poll, carry_on
from scheduling.engine.time.clock import NEVER


def retime(schedule: Schedule, objective: ObjectiveFunction, poll: Poll = carry_on) -> None:
    plant = schedule.instance.plant
    shifter = Shifter(schedule, objective, poll)
    if plant.settings.timing == Timing.JUST_IN_TIME:
        shifter.late(list(schedule), soft_lags=True)
    else:
        if has_soft_lags(schedule):
            shifter.late(list(schedule), soft_lags=False)
            shifter.early()
        held_back = [booking for booking in schedule if waits_for_its_consumer(schedule, booking)]
        shifter.late([b for b in held_back if b.step not in shifter.due], soft_lags=True)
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


def waits_for_its_consumer(schedule: Schedule, booking: Booking) -> bool:
    """Purchases and transfers do, and so does all work when holding stock is charged."""
    return (
        is_bought(schedule.instance, booking)
        or schedule.instance.plant.settings.objective == Objective.COST
    )


def most_early(schedule: Schedule, booking: Booking) -> int:
    limits = (pick.resource.record.max_early for pick in booking.mode.picks)
    clock = schedule.instance.plant.clock
    return min((clock.ticks(limit) for limit in limits if limit is not None), default=NEVER)


class Shifter:
    def __init__(
        self, schedule: Schedule, objective: ObjectiveFunction, poll: Poll = carry_on
    ) -> None:
        self.schedule, self.instance, self.poll = schedule, schedule.instance, poll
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
        return sorted(free, key=lambda booking: (booking.start, booking.end, booking.step))

    def late(self, bookings: list[Booking], *, soft_lags: bool) -> None:
        by_end = sorted(self.movable(bookings), key=lambda booking: booking.end)
        for booking in reversed(by_end):
            if self.instance.links_out[booking.step] or booking.step in self.due:
                self.delay(booking, soft_lags)
                self.schedule.trail.clear()

    def early(self) -> None:
        """From a schedule that is as late as can be, back to the earliest that the soft lags allow."""
        for booking in self.movable(list(self.schedule)):
            tick = ready(self.schedule, booking.step, booking.mode, soft_lags=True)
            if self.instance.links_out[booking.step] or booking.step in self.due:
                tick = max(tick, booking.start - most_early(self.schedule, booking))
            if tick < booking.start:
                self.try_from(booking, tick, booking.start - 1, soft_lags=False)
                self.schedule.trail.clear()

    def delay(self, booking: Booking, soft_lags: bool) -> None:
        """Moves a booking to its latest start: by a guess, and failing that by bisection."""
        low, high = booking.start, self.latest_guess(booking, soft_lags)
        tick = high
        while low < high:
            if moved := self.try_from(booking, tick, high, soft_lags=soft_lags):
                booking, low = moved, moved.start
            else:
                high = tick - 1
            tick = (low + high + 1) // 2

    def latest_guess(self, booking: Booking, soft_lags: bool) -> int:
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
        if mode.setup_on:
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
        self, booking: Booking, first: int, last: int, *, soft_lags: bool
    ) -> Booking | None:
        """Moves a booking to its first start in this range, if nothing else has to move for it."""
        self.poll()
        schedule, step = self.schedule, booking.step
        mark, latest_end = schedule.mark(), max(booking.end, self.deadline(booking))
        links = self.instance.links_out[step]
        wanted = [min(link.soft_lag, schedule.slack(link)) if soft_lags else 0 for link in links]
        held = {position: schedule.held[position].mode for position in self.holds.get(step, ())}
        for position in held:
            schedule.hold(position, None)
        place = schedule.lift(booking)
        found = refit(schedule, booking, place, first, last)
        if found and found.end <= latest_end:
            moved = schedule.book(found)
            valid = all(
                schedule.slack(link) >= gap for link, gap in zip(links, wanted, strict=True)
            )
            for position, mode in held.items():
                span = fit_hold(schedule, self.instance.holds[position], [mode])
                valid = valid and isinstance(span, Booking)
                schedule.hold(position, span if isinstance(span, Booking) else None)
            if valid:
                return moved
        schedule.undo(mark)
        return None
