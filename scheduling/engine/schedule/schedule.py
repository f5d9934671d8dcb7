"""The planning schedule: a schedule with what it takes of each resource. Each change can be undone."""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator
from operator import attrgetter
from typing import Any

from scheduling.engine.instance.instance import Instance
from scheduling.engine.instance.plant import UNIT, LeafResource
from scheduling.engine.network import STOCK, Anchor, Link
from scheduling.engine.schedule.bookings import Booking, Changeover, Fit
from scheduling.engine.schedule.profile import WHOLE, Profile
from scheduling.engine.time.calendars import value_at
from scheduling.engine.time.clock import NEVER

TAKE, GIVE = -1, 1
START = attrgetter("start")
TOLERANCE = 1e-7


class Profiles(dict[LeafResource, Profile]):
    def __missing__(self, resource: LeafResource) -> Profile:
        self[resource] = Profile(resource.capacity)
        return self[resource]


class Schedule:
    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.calendars = instance.plant.calendars
        self.bookings: dict[int, tuple[Booking, ...]] = {}
        self.held: dict[int, Booking] = {}
        """By position in `Instance.holds`."""
        self.changeovers: dict[Booking, Changeover] = {}
        self.unprepared: dict[Booking, bool] = {}
        """Bookings that cannot move and have no room for their changeover."""
        self.profiles = Profiles()
        self.drawn: dict[tuple[LeafResource, int], float] = {}
        self.sequences: dict[LeafResource, list[Booking]] = {}
        """For each resource with a matrix, the work that names a setup, in order."""
        self.trail: list[tuple[Callable[..., object], tuple[Any, ...]]] = []
        self.crowded: dict[LeafResource, int] | None = None
        """While lots are first placed: up to where a resource is not worth searching for gaps."""

    @classmethod
    def joined(cls, schedules: Iterable["Schedule"], instance: Instance) -> "Schedule":
        """A copy of schedules that share no resource."""
        whole = cls(instance)
        for schedule in schedules:
            whole.bookings |= schedule.bookings
            whole.held |= schedule.held
            whole.changeovers |= schedule.changeovers
            whole.unprepared |= schedule.unprepared
            whole.drawn |= schedule.drawn
            whole.profiles |= {s: profile.copy() for s, profile in list(schedule.profiles.items())}
            whole.sequences |= {s: sequence[:] for s, sequence in schedule.sequences.items()}
        return whole

    def copy(self) -> "Schedule":
        return Schedule.joined([self], self.instance)

    def __iter__(self) -> Iterator[Booking]:
        return (booking for each in self.bookings.values() for booking in each)

    def mark(self) -> int:
        return len(self.trail)

    def undo(self, mark: int) -> None:
        while len(self.trail) > mark:
            action, arguments = self.trail.pop()
            action(*arguments)

    def put(self, table: dict[Any, Any], key: object, value: object | None) -> None:
        """Sets an entry, or with `None` removes it, so that `undo` restores it."""
        old = table.get(key)
        if old is not value:
            store(table, key, value)
            self.trail.append((store, (table, key, old)))

    def append(self, records: list[Any], record: object) -> int:
        records.append(record)
        self.trail.append((records.pop, ()))
        return len(records) - 1

    def replace(self, records: list[Any], position: int, record: object) -> None:
        self.trail.append((records.__setitem__, (position, records[position])))
        records[position] = record

    def start(self, step: int) -> int:
        each = self.bookings[step]
        return each[0].start if len(each) == 1 else min(booking.start for booking in each)

    def end(self, step: int) -> int:
        each = self.bookings[step]
        return each[0].end if len(each) == 1 else max(booking.end for booking in each)

    def moment(self, anchor: Anchor, *, outward: int = 1) -> int:
        """Part-way moments round up for what is made (`outward` 1) and down for what is used."""
        step, part, whole, offset, calendar = anchor
        if step == STOCK:
            tick = 0
        elif part in (0, whole):
            tick = self.end(step) if part else self.start(step)
        else:
            tick = part_alternative(self.bookings[step][0], part, whole, outward)
        return self.calendars.work_time(calendar).shift(tick, offset) if offset else tick

    def slack(self, link: Link) -> int:
        return self.moment(link.after, outward=-1) - self.moment(link.before)

    def period_room(self, resource: LeafResource, tick: int) -> tuple[int, float]:
        """The period that holds this tick, and what is left of it."""
        assert resource.periods is not None
        period = bisect_right(resource.periods, tick, key=lambda each: each[0]) - 1
        return period, resource.periods[period][1] - self.drawn.get((resource, period), 0.0)

    def drained_until(self, resource: LeafResource, amount: float, tick: int) -> int:
        """0 if the period of this tick has room, else the start of the next period."""
        assert resource.periods is not None
        period, room = self.period_room(resource, tick)
        if at_efficiency(resource, amount, tick) <= room + TOLERANCE:
            return 0
        return resource.periods[period + 1][0] if period + 1 < len(resource.periods) else NEVER

    def book(self, fit: Fit) -> Booking:
        booking = fit.booking
        self.put(self.bookings, booking.step, (*self.bookings.get(booking.step, ()), booking))
        if resource := booking.mode.setup_on:
            sequence = self.sequences.setdefault(resource, [])
            # What is running was there first, even if confirmed work starts now too.
            running = booking.step in self.instance.underway
            place = 0 if running else bisect_right(sequence, booking.start, key=START)
            if place < len(sequence):
                self.prepare(sequence[place], fit.onward)
            sequence.insert(place, booking)
            self.trail.append((sequence.pop, (place,)))
            self.prepare(booking, fit.into)
        self.occupy(booking, TAKE)
        return booking

    def lift(self, booking: Booking) -> int:
        """Takes a booking off, with the changeovers on both sides, and gives its place in line."""
        others = tuple(each for each in self.bookings[booking.step] if each is not booking)
        self.put(self.bookings, booking.step, others or None)
        self.occupy(booking, GIVE)
        if not booking.mode.setup_on:
            return 0
        sequence = self.sequences[booking.mode.setup_on]
        place = self.place_of(booking)
        for each in sequence[place : place + 2]:
            self.prepare(each, None)
        del sequence[place]
        self.trail.append((sequence.insert, (place, booking)))
        return place

    def place_of(self, booking: Booking) -> int:
        assert booking.mode.setup_on is not None
        sequence = self.sequences[booking.mode.setup_on]
        place = bisect_right(sequence, booking.start, key=START) - 1
        while sequence[place] is not booking:
            place -= 1
        return place

    def prepare(self, booking: Booking, changeover: Changeover | None) -> None:
        """Replaces the changeover into a booking."""
        resource = booking.mode.setup_on
        assert resource is not None
        for each, sign in ((self.changeovers.get(booking), GIVE), (changeover, TAKE)):
            if each and each.work:
                self.load(resource, each.start, each.end, UNIT if resource.single else WHOLE, sign)
                if each.technician:
                    self.load(each.technician, each.start, each.end, UNIT, sign)
        self.put(self.changeovers, booking, changeover)
        self.put(self.unprepared, booking, None)

    def hold(self, position: int, booking: Booking | None) -> None:
        if position in self.held:
            self.occupy(self.held[position], GIVE)
        if booking:
            self.occupy(booking, TAKE)
        self.put(self.held, position, booking)

    def occupy(self, booking: Booking, sign: int) -> None:
        for resource, units in booking.mode.uses:
            self.load(resource, booking.start, booking.end, units, sign)
        for resource, amount in booking.mode.draws:
            key = resource, self.period_room(resource, booking.start)[0]
            taken = at_efficiency(resource, amount, booking.start)
            self.put(self.drawn, key, self.drawn.get(key, 0.0) - sign * taken)
        for crew, start, end in booking.turns:
            if crew.resource:
                self.load(crew.resource, start, end, UNIT, sign)

    def load(self, resource: LeafResource, start: int, end: int, units: int, sign: int) -> None:
        change = self.profiles[resource].change
        change(start, end, units, sign)
        self.trail.append((change, (start, end, units, -sign)))


def store(table: dict[Any, Any], key: object, value: object | None) -> None:
    if value is None:
        del table[key]
    else:
        table[key] = value


def at_efficiency(resource: LeafResource, amount: float, tick: int) -> float:
    return amount * 100 / (value_at(resource.efficiency, tick) or TOLERANCE)


def part_alternative(booking: Booking, part: int, whole: int, outward: int) -> int:
    time = booking.mode.time
    work = time.between(booking.start, booking.end)
    if not work:
        return booking.end if outward > 0 else booking.start
    if outward > 0:
        return time.add(booking.start, -(-work * part // whole))
    return time.tick_at(time.position(booking.start) + work * part // whole)
