"""Each booking takes one mode, for as long as that needs, on its resources and in its window."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from scheduling.engine.instance.modes import Mode
from scheduling.engine.network import ANY_TIME, NEVER
from scheduling.engine.schedule.bookings import Booking
from scheduling.engine.search.cpsat.calendars import Duration, working
from scheduling.engine.search.cpsat.cycles import cycle_has_its_turns
from scheduling.engine.search.cpsat.variables import (
    Activity,
    Load,
    Members,
    Option,
    Stretch,
    Variables,
    members,
)
from scheduling.engine.time.worktime import Span


def each_booking_takes_one_mode(variables: Variables) -> None:
    scope = variables.scope
    for booking in (*scope.free, *scope.floating):
        free, modes = booking in scope.free, scope.free.get(booking, [booking.mode])
        if booking.runs:
            flags = variables.one_of([mode is booking.mode for mode in modes])
            options = [Option(mode, 0, flag) for mode, flag in zip(modes, flags, strict=True)]
            activity = cycle_has_its_turns(variables, booking, options)
        else:
            activity = ordinary_work(variables, booking, modes)
        variables.activities[booking] = activity
        takes_its_resources(variables, activity.stretch, activity.options, queued=not free)
        for resource, units in () if free else booking.uses:
            variables.queues[resource].append((activity.stretch, units))
        variables.costs += (
            (chosen, mode.cost(booking.quantity, work, booking.runs))
            for mode, work, chosen in activity.options
        )


def ordinary_work(variables: Variables, booking: Booking, modes: list[Mode]) -> Activity:
    axis = variables.axis
    first, last = variables.scope.span(booking, booking.start, booking.end)
    start = variables.moment(*map(axis.position, (first, last, booking.start)))
    found = [
        (mode, work, spans)
        for mode in modes
        for work, spans in work_by_start(mode, booking.quantity, first, last).items()
    ]
    own = booking.mode.work_at(booking.quantity, booking.start)
    flags = variables.one_of([mode is booking.mode and work == own for mode, work, _ in found])
    options = []
    for (mode, work, spans), chosen in zip(found, flags, strict=True):
        options.append(Option(mode, work, chosen))
        if mode.efficiencies:
            variables.within(start, [axis.starts(*span) for span in spans], chosen)
    durations = [Duration(mode.time, work, chosen) for mode, work, chosen in options]
    stretch = working(variables, start, durations, axis.position(last))
    return Activity(booking, booking in variables.scope.free, stretch, options)


def work_by_start(mode: Mode, quantity: float, first: int, last: int) -> dict[int, list[Span]]:
    """Each amount of work, with the first and last starts at which the efficiency asks for it."""
    changes = {tick for each in mode.efficiencies for tick in each.ticks if first < tick <= last}
    found = defaultdict(list)
    for since, until in pairwise([first, *sorted(changes), last + 1]):
        if (work := mode.work_at(quantity, since)) < NEVER:
            found[work].append((since, until - 1))
    return found


def takes_its_resources(
    variables: Variables, stretch: Stretch, options: Sequence[Option], *, queued: bool = False
) -> None:
    """Options that take the same of the same resources share one interval there."""
    takers: dict[tuple[Members, int], list[Option]] = defaultdict(list)
    for option in options:
        for need in needs(option.mode):
            takers[need].append(option)
    for (resources, units), some in takers.items():
        flags = [option.chosen for option in some]
        present = variables.true if len(some) == len(options) else variables.any_of(flags)
        works = {o.work if variables.axis.counts(o.mode.time) else 0 for o in some}
        interval = variables.interval(stretch, present, works.pop() if len(works) == 1 else None)
        variables.loads[resources].append(Load(interval, units, stretch, queued))


def needs(mode: Mode) -> Iterator[tuple[Members, int]]:
    yield from ((members(use.resources), use.units) for use in mode.uses)
    # A resource that counts by the period is not occupied, but takes no work while it is down.
    yield from (((draw.resource,), 1) for draw in mode.draws if draw.resource.downtime)


def work_keeps_its_window(variables: Variables) -> None:
    axis, instance = variables.axis, variables.instance
    for booking, activity in variables.activities.items():
        if booking.step in instance.underway:
            continue
        start, _, end = activity.stretch
        for mode, work, chosen in activity.options:
            window = instance.steps[booking.step].window.within(mode.window)
            if window == ANY_TIME:
                continue
            if work or mode.cycle:
                variables.within(start, [axis.starts(*window[:2])], chosen)
                variables.within(end, [axis.ends(*window[2:])], chosen)
            else:
                ticks = max(window.start_min, window.end_min), min(window.start_max, window.end_max)
                variables.within(start, [list(map(axis.position, ticks))], chosen)
