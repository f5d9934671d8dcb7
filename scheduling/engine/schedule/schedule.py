"""A schedule: the bookings of each step, on the timelines of a site. Each change can be undone."""

from collections.abc import Callable, Iterator
from copy import copy
from typing import Any

from scheduling.engine.instance.instance import Instance
from scheduling.engine.instance.plant import LeafResource
from scheduling.engine.network import STOCK, Anchor, Link
from scheduling.engine.schedule.bookings import Booking, Changeover, Placement
from scheduling.engine.schedule.changeovers import occupy_changeover
from scheduling.engine.schedule.placing import GIVE, TAKE, occupy
from scheduling.engine.schedule.timeline import Site, Timeline

NO_CHANGEOVER = Changeover()


class Schedule:
    def __init__(self, instance: Instance, site: Site | None = None) -> None:
        self.instance, self.calendars = instance, instance.plant.calendars
        self.site = site or Site(instance.plant)
        self.bookings: dict[int, tuple[Booking, ...]] = {}
        self.held: dict[int, Booking] = {}
        """By position in `Instance.holds`."""
        self.changeovers: dict[Booking, Changeover] = {}
        self.unprepared: dict[Booking, bool] = {}
        """Bookings that cannot move and have no room for their changeover."""
        self.trail: list[tuple[Callable[..., object], tuple[Any, ...]]] = []

    def copy(self) -> "Schedule":
        site = copy(self.site)
        site.timelines = [timeline.twin() for timeline in site.timelines]
        twin = Schedule(self.instance, site)
        twin.bookings, twin.held = self.bookings.copy(), self.held.copy()
        twin.changeovers, twin.unprepared = self.changeovers.copy(), self.unprepared.copy()
        return twin

    def __iter__(self) -> Iterator[Booking]:
        return (booking for each in self.bookings.values() for booking in each)

    def timeline(self, resource: LeafResource) -> Timeline:
        return self.site.timelines[resource.number]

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
            tick = self.bookings[step][0].part_way(part / whole, outward > 0)
        return self.calendars.work_time(calendar).shift(tick, offset) if offset else tick

    def slack(self, link: Link) -> int:
        return self.moment(link.after, outward=-1) - self.moment(link.before)

    def state_before(self, line: LeafResource, place: int) -> tuple[str, int]:
        """The setup that precedes this place in a line's sequence, and when its work ends."""
        timeline = self.timeline(line)
        setup = timeline.sequence[place - 1].mode.setup if place else line.record.setup
        return setup, timeline.end_before(place)

    def book(self, placed: Placement) -> Placement:
        """Books what the decoder has fitted, with the changeovers into it and out of it."""
        place = self.add(placed)
        if line := placed.mode.setup_on:
            for following in self.timeline(line).sequence[place + 1 : place + 2]:
                self.prepare(following, placed.onward, place + 1)
            self.prepare(placed, placed.into, place)
        return placed

    def add(self, booking: Booking) -> int:
        """Puts a booking on without a changeover, and gives its place in its line's sequence."""
        self.put(self.bookings, booking.step, (*self.bookings.get(booking.step, ()), booking))
        self.occupy(booking, TAKE)
        if not booking.mode.setup_on:
            return 0
        line = self.timeline(booking.mode.setup_on)
        # What is running was there first, even if confirmed work starts now too.
        place = 0 if booking.step in self.instance.underway else line.place_after(booking.start)
        line.sequence.insert(place, booking)
        line.changeovers.insert(place, NO_CHANGEOVER)
        self.trail += (line.sequence.pop, (place,)), (line.changeovers.pop, (place,))
        return place

    def lift(self, booking: Booking) -> int:
        """Takes a booking off, with the changeovers on both sides, and gives its place in line."""
        others = tuple(each for each in self.bookings[booking.step] if each is not booking)
        self.put(self.bookings, booking.step, others or None)
        self.occupy(booking, GIVE)
        if not booking.mode.setup_on:
            return 0
        line, place = self.timeline(booking.mode.setup_on), self.place_of(booking)
        for position, each in enumerate(line.sequence[place : place + 2], place):
            self.prepare(each, None, position)
        for records in (line.sequence, line.changeovers):
            self.trail.append((records.insert, (place, records.pop(place))))
        return place

    def place_of(self, booking: Booking) -> int:
        assert booking.mode.setup_on is not None
        line = self.timeline(booking.mode.setup_on)
        place = line.place_after(booking.start) - 1
        while line.sequence[place] is not booking:
            place -= 1
        return place

    def prepare(
        self, booking: Booking, changeover: Changeover | None, place: int | None = None
    ) -> None:
        """Replaces the changeover into a booking."""
        assert booking.mode.setup_on is not None
        line = self.timeline(booking.mode.setup_on)
        place = self.place_of(booking) if place is None else place
        new = changeover if changeover and changeover.needed else NO_CHANGEOVER
        if new is not (old := line.changeovers[place]):
            for each, sign in ((old, GIVE), (new, TAKE)):
                occupy_changeover(self.site, line, each, sign)
                self.trail.append((occupy_changeover, (self.site, line, each, -sign)))
            self.replace(line.changeovers, place, new)
            self.put(self.changeovers, booking, new if new.needed else None)
        if self.unprepared:
            self.put(self.unprepared, booking, None)

    def hold(self, position: int, booking: Booking | None) -> None:
        if position in self.held:
            self.occupy(self.held[position], GIVE)
        if booking:
            self.occupy(booking, TAKE)
        self.put(self.held, position, booking)

    def occupy(self, booking: Booking, sign: int) -> None:
        if booking.mode.picks:
            occupy(self.site, booking, sign)
            self.trail.append((occupy, (self.site, booking, -sign)))

    def load(self, resource: LeafResource, start: int, end: int, units: int, sign: int) -> None:
        change = self.timeline(resource).change
        change(start, end, units, sign)
        self.trail.append((change, (start, end, units, -sign)))


def store(table: dict[Any, Any], key: object, value: object | None) -> None:
    if value is None:
        del table[key]
    else:
        table[key] = value
