"""Each booking takes one mode, for as long as that needs, on its resources and in its window."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise, zip_longest

from scheduling.engine.instance.modes import Mode
from scheduling.engine.network import ANY_TIME, NEVER
from scheduling.engine.schedule.bookings import Booking
from scheduling.engine.search.cpsat.calendars import Duration, working
from scheduling.engine.search.cpsat.cycles import cycle_has_its_turns
from scheduling.engine.search.cpsat.pools import Pools, namings, one_for_each_pool
from scheduling.engine.search.cpsat.variables import (
    BookingVariables,
    LoadInterval,
    Members,
    ModeChoice,
    Variables,
    members,
)
from scheduling.engine.time.worktime import Span


def each_booking_takes_one_mode(variables: Variables) -> None:
    scope = variables.scope
    for booking in (*scope.free, *scope.floating):
        free, modes = booking in scope.free, scope.free.get(booking, [booking.mode])
        if booking.runs:
            modes = one_for_each_pool(variables.machines, booking.mode, modes)
            flags = variables.one_of([mode is booking.mode for mode in modes])
            options = [ModeChoice(mode, 0, flag) for mode, flag in zip(modes, flags, strict=True)]
            activity = cycle_has_its_turns(variables, booking, options)
        else:
            activity = ordinary_work(variables, booking, modes)
        variables.activities[booking] = activity
        takes_its_resources(variables, activity)
        for resource, units in () if free else booking.uses:
            variables.queues[resource].append((activity.stretch, units))
        variables.costs += (
            (chosen, mode.cost(booking.quantity, work, booking.runs))
            for mode, work, chosen, _ in activity.options
        )


def ordinary_work(variables: Variables, booking: Booking, modes: list[Mode]) -> BookingVariables:
    axis, free = variables.axis, booking in variables.scope.free
    first, last = variables.scope.span(booking, booking.start, booking.end)
    start = variables.moment(*map(axis.position, (first, last, booking.start)))
    found = [
        (mode, work, spans, named)
        for mode in modes
        for work, spans in work_by_start(mode, booking.quantity, first, last).items()
        for named in namings(mode, variables.contested, None if free else booking)
    ]
    own = booking.mode.work_at(booking.quantity, booking.start)
    hints = [
        mode is booking.mode
        and work == own
        and all(member in (None, taken) for member, taken in zip(named, booking.taken, strict=True))
        for mode, work, _, named in found
    ]
    flags = variables.one_of(hints)
    options = []
    for (mode, work, spans, named), chosen in zip(found, flags, strict=True):
        options.append(ModeChoice(mode, work, chosen, named))
        if mode.efficiencies:
            variables.within(start, [axis.starts(*span) for span in spans], chosen)
    durations = [Duration(mode.time, work, chosen) for mode, work, chosen, _ in options]
    stretch = working(variables, start, durations, axis.position(last))
    return BookingVariables(booking, free, stretch, options)


def work_by_start(mode: Mode, quantity: float, first: int, last: int) -> dict[int, list[Span]]:
    """Each amount of work, with the first and last starts at which the efficiency asks for it."""
    changes = {tick for each in mode.efficiencies for tick in each.ticks if first < tick <= last}
    found = defaultdict(list)
    for since, until in pairwise([first, *sorted(changes), last + 1]):
        if (work := mode.work_at(quantity, since)) < NEVER:
            found[work].append((since, until - 1))
    return found


def takes_its_resources(variables: Variables, activity: BookingVariables) -> None:
    """Options that take the same of the same resources share one interval there."""
    stretch, options, queued = activity.stretch, activity.options, not activity.free
    pools = variables.machines if chooses_a_machine(variables, activity) else {}
    takers: dict[tuple[Members, int], list[ModeChoice]] = defaultdict(list)
    for option in options:
        for need in needs(option, pools):
            takers[need].append(option)
    for (resources, units), some in takers.items():
        flags = [option.chosen for option in some]
        present = variables.true if len(some) == len(options) else variables.any_of(flags)
        works = {o.work if variables.axis.counts(o.mode.time) else 0 for o in some}
        interval = variables.interval(stretch, present, works.pop() if len(works) == 1 else None)
        variables.loads[resources].append(LoadInterval(interval, units, stretch, queued))


def chooses_a_machine(variables: Variables, activity: BookingVariables) -> bool:
    running = activity.booking.step in variables.instance.underway
    return activity.free and bool(activity.visits) and not running


def needs(option: ModeChoice, pools: Pools) -> Iterator[tuple[Members, int]]:
    mode = option.mode
    for use, named in zip_longest(mode.uses, option.named):
        resources = (each for each in use.resources if named in (None, each.number))
        yield pools.get(use.resources[0]) or members(resources), use.units
    # A resource that counts by the period is not occupied, but takes no work while it is down.
    yield from (((draw.resource,), 1) for draw in mode.draws if draw.resource.downtime)


def work_keeps_its_window(variables: Variables) -> None:
    axis, instance = variables.axis, variables.instance
    for booking, activity in variables.activities.items():
        if booking.step in instance.underway:
            continue
        start, _, end = activity.stretch
        for mode, work, chosen, _ in activity.options:
            window = instance.steps[booking.step].window.within(mode.window)
            if window == ANY_TIME:
                continue
            if work or mode.cycle:
                variables.within(start, [axis.starts(*window[:2])], chosen)
                variables.within(end, [axis.ends(*window[2:])], chosen)
            else:
                ticks = max(window.start_min, window.end_min), min(window.start_max, window.end_max)
                variables.within(start, [list(map(axis.position, ticks))], chosen)
