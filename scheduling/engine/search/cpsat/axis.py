"""The scale on which a model counts time.

Where all its work follows one calendar, it counts that calendar's open ticks, and every task has a
fixed length. Otherwise it counts the clock's, and a task is longer by the closed time in it.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator
from operator import itemgetter

from scheduling.engine.instance.modes import Mode
from scheduling.engine.instance.plant import LeafResource
from scheduling.engine.network import NEVER
from scheduling.engine.schedule.schedule import Schedule
from scheduling.engine.search.cpsat.scope import Scope
from scheduling.engine.time.worktime import WorkTime

Lengths = dict[int, list[list[int]]]
"""For each length, the first and the last of each range of starts that gives it."""


class Axis:
    """A position stands for a tick or, at closing time, for all ticks up to the next opening."""

    def __init__(self, time: WorkTime) -> None:
        self.time, self.position = time, time.position
        self._counted = {time: True}
        self._waits: dict[int, list[tuple[int, int, int]]] = defaultdict(list)

    def counts(self, time: WorkTime) -> bool:
        """Whether each position is a tick of this calendar's working time."""
        if time not in self._counted:
            self._counted[time] = (time.starts, time.ends) == (self.time.starts, self.time.ends)
        return self._counted[time]

    def start_tick(self, position: int) -> int:
        return self.time.tick_at(position)

    def end_tick(self, position: int) -> int:
        return self.time.tick_at(position - 1) + 1 if position > 0 else 0

    def starts(self, first: int, last: int) -> tuple[int, int]:
        """The positions at which work starts between these ticks, both included."""
        return self.position(first), self.position(last + 1) - 1

    def ends(self, first: int, last: int) -> tuple[int, int]:
        return (self.position(first - 1) + 1 if first > 0 else 0), self.position(last)

    def gaps(self, low: int, high: int) -> Iterator[tuple[int, int]]:
        """Each position strictly between these at which closed time lies, with its ticks."""
        time = self.time
        for i in range(time.span_at(time.tick_at(low)) + 1, len(time.starts)):
            if time.before[i] >= high:
                return
            yield time.before[i], time.starts[i] - time.ends[i - 1]

    def waits(self, ticks: int, low: int, high: int) -> Lengths:
        """The positions that pass in so much clock time, from a position at which work ends.

        Of the positions whose waits end in the same closed time, only the last is listed.
        """
        known, found = self._waits[ticks], defaultdict(list)
        while (not known or known[-1][1] < high) and (
            following := self._wait_from(known[-1][1] + 1 if known else 1, ticks)
        ):
            known.append(following)
        first, last = (bisect_left(known, each, key=itemgetter(1)) for each in (low, high))
        for since, until, wait in known[first : last + 1]:
            found[wait].append([max(low, since), max(since, min(high, until))])
        return found

    def _wait_from(self, position: int, ticks: int) -> tuple[int, int, int] | None:
        """The first and the last of the next positions that have the same wait, and that wait."""
        time, tick = self.time, self.end_tick(position)
        if (opening := time.next_open(tick + ticks)) >= NEVER:
            return None
        room = time.closing_after(tick - 1) - tick
        skipped = min(room, opening - tick - ticks)
        position, stay = position + skipped, time.closing_after(opening) - opening - 1
        return position, position + min(room - skipped, stay), time.position(opening) - position


def lengths(time: WorkTime, work: int, first: int, last: int) -> Lengths:
    """In clock time, for work that starts between these ticks and pauses over closed time."""
    found = defaultdict(list)
    for start, closing in time.spans(first, last + 1):
        tick = start
        while tick < closing and (end := time.add(tick, work)) < NEVER:
            until = min(closing - 1, tick + time.closing_after(end - 1) - end)
            found[end - tick].append([tick, until])
            tick = until + 1
    return found


def axis_for(schedule: Schedule, scope: Scope) -> Axis:
    clock = Axis(schedule.calendars.always)
    modes = {m for each in scope.free.values() for m in each} | {b.mode for b in scope.floating}
    work = [mode for mode in modes if mode.alternative >= 0]
    times = sorted({t for mode in work for t in calendars_of(mode)}, key=lambda t: t.number)
    if not times or times[0].unbroken or not all(map((axis := Axis(times[0])).counts, times)):
        return clock
    steps = {booking.step for booking in (*scope.free, *scope.floating)}
    resources = {each for mode in work for each in resources_of(mode)}
    if (
        any(map(may_end_in_closed_time, work))
        or has_offsets_or_holds(schedule, steps)
        or any(is_down_only_while_closed(resource, axis) for resource in resources)
    ):
        return clock
    return axis


def calendars_of(mode: Mode) -> Iterator[WorkTime]:
    yield from (crew.time for crew in mode.cycle.crews) if mode.cycle else (mode.time,)
    if line := mode.setup_on:
        yield line.time
        yield from (each.time for pool in line.technicians for each in pool)


def resources_of(mode: Mode) -> Iterator[LeafResource]:
    yield from (each for pick in mode.picks for each in pick.members)
    if mode.cycle:
        yield from (crew.resource for crew in mode.cycle.crews if crew.resource)
    if mode.setup_on:
        yield from (each.resource for pool in mode.setup_on.technicians for each in pool)


def may_end_in_closed_time(mode: Mode) -> bool:
    """Work that takes no time does."""
    if mode.cycle:
        return not all(crew.load and crew.unload for crew in mode.cycle.crews)
    return not (mode.fixed_ticks or mode.unit_ticks)


def has_offsets_or_holds(schedule: Schedule, steps: Iterable[int]) -> bool:
    instance = schedule.instance
    held = {step for hold in instance.holds for step in hold.steps}
    return any(
        step in held
        or any(link.after.offset for link in instance.links_in[step])
        or any(link.before.offset for link in instance.links_out[step])
        for step in steps
    )


def is_down_only_while_closed(resource: LeafResource, axis: Axis) -> bool:
    """No work may span such downtime, which has no length in working time."""
    return any(not axis.time.between(start, end) for start, end in resource.downtime)
