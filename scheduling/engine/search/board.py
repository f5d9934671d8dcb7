"""The planning board: a schedule with what it takes of each station. Each change can be undone."""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator
from operator import attrgetter
from typing import Any

from scheduling.engine.calendars import value_at
from scheduling.engine.clock import NEVER
from scheduling.engine.network import STOCK, Anchor, Link
from scheduling.engine.plant import UNIT, Station
from scheduling.engine.search.bookings import Booking, Changeover, Fit
from scheduling.engine.search.profile import WHOLE, Profile
from scheduling.engine.search.shop import Shop

TAKE, GIVE = -1, 1
START = attrgetter("start")
TOLERANCE = 1e-7


class Profiles(dict[Station, Profile]):
    def __missing__(self, station: Station) -> Profile:
        self[station] = Profile(station.capacity)
        return self[station]


class Board:
    def __init__(self, shop: Shop) -> None:
        self.shop = shop
        self.calendars = shop.plant.calendars
        self.bookings: dict[int, tuple[Booking, ...]] = {}
        self.held: dict[int, Booking] = {}
        """By position in `Shop.holds`."""
        self.changeovers: dict[Booking, Changeover] = {}
        self.unprepared: dict[Booking, bool] = {}
        """Bookings that cannot move and have no room for their changeover."""
        self.profiles = Profiles()
        self.drawn: dict[tuple[Station, int], float] = {}
        self.lineups: dict[Station, list[Booking]] = {}
        """For each station with a matrix, the work that names a setup, in order."""
        self.trail: list[tuple[Callable[..., object], tuple[Any, ...]]] = []
        self.crowded: dict[Station, int] | None = None
        """While lots are first placed: up to where a station is not worth searching for gaps."""

    @classmethod
    def joined(cls, boards: Iterable["Board"], shop: Shop) -> "Board":
        """A copy of boards that share no station."""
        whole = cls(shop)
        for board in boards:
            whole.bookings |= board.bookings
            whole.held |= board.held
            whole.changeovers |= board.changeovers
            whole.unprepared |= board.unprepared
            whole.drawn |= board.drawn
            whole.profiles |= {s: profile.copy() for s, profile in list(board.profiles.items())}
            whole.lineups |= {s: lineup[:] for s, lineup in board.lineups.items()}
        return whole

    def copy(self) -> "Board":
        return Board.joined([self], self.shop)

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
            tick = part_way(self.bookings[step][0], part, whole, outward)
        return self.calendars.work_time(calendar).shift(tick, offset) if offset else tick

    def slack(self, link: Link) -> int:
        return self.moment(link.after, outward=-1) - self.moment(link.before)

    def period_room(self, station: Station, tick: int) -> tuple[int, float]:
        """The period that holds this tick, and what is left of it."""
        assert station.periods is not None
        period = bisect_right(station.periods, tick, key=lambda each: each[0]) - 1
        return period, station.periods[period][1] - self.drawn.get((station, period), 0.0)

    def drained_until(self, station: Station, amount: float, tick: int) -> int:
        """0 if the period of this tick has room, else the start of the next period."""
        assert station.periods is not None
        period, room = self.period_room(station, tick)
        if at_efficiency(station, amount, tick) <= room + TOLERANCE:
            return 0
        return station.periods[period + 1][0] if period + 1 < len(station.periods) else NEVER

    def book(self, fit: Fit) -> Booking:
        booking = fit.booking
        self.put(self.bookings, booking.step, (*self.bookings.get(booking.step, ()), booking))
        if station := booking.mode.setup_on:
            lineup = self.lineups.setdefault(station, [])
            # What is running was there first, even if confirmed work starts now too.
            running = booking.step in self.shop.underway
            place = 0 if running else bisect_right(lineup, booking.start, key=START)
            if place < len(lineup):
                self.prepare(lineup[place], fit.onward)
            lineup.insert(place, booking)
            self.trail.append((lineup.pop, (place,)))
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
        lineup = self.lineups[booking.mode.setup_on]
        place = self.place_of(booking)
        for each in lineup[place : place + 2]:
            self.prepare(each, None)
        del lineup[place]
        self.trail.append((lineup.insert, (place, booking)))
        return place

    def place_of(self, booking: Booking) -> int:
        assert booking.mode.setup_on is not None
        lineup = self.lineups[booking.mode.setup_on]
        place = bisect_right(lineup, booking.start, key=START) - 1
        while lineup[place] is not booking:
            place -= 1
        return place

    def prepare(self, booking: Booking, changeover: Changeover | None) -> None:
        """Replaces the changeover into a booking."""
        station = booking.mode.setup_on
        assert station is not None
        for each, sign in ((self.changeovers.get(booking), GIVE), (changeover, TAKE)):
            if each and each.work:
                self.load(station, each.start, each.end, UNIT if station.single else WHOLE, sign)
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
        for station, units in booking.mode.uses:
            self.load(station, booking.start, booking.end, units, sign)
        for station, amount in booking.mode.draws:
            key = station, self.period_room(station, booking.start)[0]
            taken = at_efficiency(station, amount, booking.start)
            self.put(self.drawn, key, self.drawn.get(key, 0.0) - sign * taken)
        for crew, start, end in booking.turns:
            if crew.station:
                self.load(crew.station, start, end, UNIT, sign)

    def load(self, station: Station, start: int, end: int, units: int, sign: int) -> None:
        change = self.profiles[station].change
        change(start, end, units, sign)
        self.trail.append((change, (start, end, units, -sign)))


def store(table: dict[Any, Any], key: object, value: object | None) -> None:
    if value is None:
        del table[key]
    else:
        table[key] = value


def at_efficiency(station: Station, amount: float, tick: int) -> float:
    return amount * 100 / (value_at(station.efficiency, tick) or TOLERANCE)


def part_way(booking: Booking, part: int, whole: int, outward: int) -> int:
    time = booking.mode.time
    work = time.between(booking.start, booking.end)
    if not work:
        return booking.end if outward > 0 else booking.start
    if outward > 0:
        return time.add(booking.start, -(-work * part // whole))
    return time.tick_at(time.position(booking.start) + work * part // whole)
