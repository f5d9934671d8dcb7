"""The decoder's step: the earliest time at which a booking obeys every capacity rule."""

from scheduling.engine.compiler import kernel
from scheduling.engine.instance.modes import Occupancy
from scheduling.engine.instance.plant import UNIT
from scheduling.engine.network import NEVER
from scheduling.engine.schedule.bookings import Booking, Placement
from scheduling.engine.schedule.changeovers import fit_changeover, occupy_changeover
from scheduling.engine.schedule.cycles import lay_out_turns
from scheduling.engine.schedule.timeline import Site, Timeline

TAKE, GIVE = -1, 1
PATIENCE = 12
"""Gaps that a hurried first plan tries before it skips to where a resource was last found free."""


@kernel
def fit(site: Site, booking: Placement, ready: int) -> bool:
    """Fills in the booking's times, members and changeovers, without booking it."""
    mode = booking.mode
    tick = max(ready, booking.start_min, mode.start_min)
    for i in range(len(mode.uses)):
        if mode.uses[i].exclusive:
            tick = max(tick, first_in_queue(site, booking, i))
    if not mode.setup_on:
        return fit_slot(site, booking, tick, NEVER)
    line, tries = site.timelines[mode.setup_on.number], 0
    place = line.place_after(tick)
    sequence, least = line.sequence, least_work(booking)
    while place <= len(sequence):
        inner = 0 < place < len(sequence)
        narrow = inner and sequence[place].start - sequence[place - 1].end < least
        if not narrow and fit_at(site, booking, tick, place):
            if tries >= PATIENCE and site.hurried:
                line.crowded = booking.start
            return True
        bounded = booking.start_max < NEVER and not booking.lenient
        if bounded and line.end_before(place) > booking.start_max:
            return False
        place, tries = place + 1, tries + 1
        if tries == PATIENCE and may_skip(site, booking):
            place = max(place, line.place_after(line.crowded))
    return False


@kernel
def least_work(booking: Placement) -> int:
    mode = booking.mode
    if mode.efficiencies:
        return 0
    return mode.cycle.shortest(booking.runs) if mode.cycle else mode.work(booking.quantity)


@kernel
def first_in_queue(site: Site, booking: Placement, use: int) -> int:
    if booking.keeps_members:
        return site.timelines[booking.taken[use]].queue_end
    first = NEVER
    for member in booking.mode.uses[use].members:
        first = min(first, site.timelines[member].queue_end)
    return first


@kernel
def may_skip(site: Site, booking: Placement) -> bool:
    mode = booking.mode
    deadline = min(booking.start_max, booking.end_max, mode.start_max, mode.end_max)
    return site.hurried and deadline == NEVER


@kernel
def fit_at(site: Site, booking: Placement, tick: int, place: int) -> bool:
    """Fits work that names a setup at this place in its line's sequence, with both changeovers."""
    mode = booking.mode
    assert mode.setup_on
    line, booking.place = site.timelines[mode.setup_on.number], place
    if place == len(line.sequence):
        return fit_behind(site, booking, line, tick, NEVER)
    following, theirs = line.sequence[place], line.changeovers[place]
    if following.start - max(tick, line.end_before(place)) < least_work(booking):
        return False
    occupy_changeover(site, line, theirs, GIVE)
    fits = fit_behind(site, booking, line, tick, following.start)
    if fits:
        booking.onward.old, booking.onward.technician = mode.setup_number, None
        after = max(booking.end, following.release)
        fits = fit_changeover(site, line, booking.onward, following.mode.setup_number, after)
    occupy_changeover(site, line, theirs, TAKE)
    return fits and booking.onward.end <= following.start


@kernel
def fit_behind(site: Site, booking: Placement, line: Timeline, tick: int, deadline: int) -> bool:
    """Fits the changeover from the work before it in the sequence, and then the work."""
    into, free = booking.into, max(line.end_before(booking.place), booking.release)
    into.old, into.technician = line.setup_before(booking.place), None
    if booking.hint and booking.hint.old == into.old:
        free, into.technician = max(free, booking.hint.start), booking.hint.technician
    if not fit_changeover(site, line, into, booking.mode.setup_number, free):
        if not booking.lenient or deadline < NEVER:
            return False
        into.end = free
    return fit_slot(site, booking, max(tick, into.end), deadline)


@kernel
def fit_slot(site: Site, booking: Placement, tick: int, deadline: int) -> bool:
    """The earliest time from `tick` on within the booking's window, setups aside."""
    mode, tries, start_max = booking.mode, 0, NEVER - 1
    end_min, end_max = max(booking.end_min, mode.end_min), min(deadline, site.horizon)
    if not booking.lenient:
        start_max = min(start_max, booking.start_max, mode.start_max)
        end_max = min(end_max, booking.end_max, mode.end_max)
    while tick <= start_max:
        if not lay_out(site, booking, tick) or booking.start > start_max or booking.end > end_max:
            return False
        if booking.end < end_min:
            tick = max(booking.start + 1, start_to_reach(booking, end_min))
            continue
        tick = blocked_until(site, booking, booking.start, booking.end)
        if not tick:
            if tries >= PATIENCE and site.hurried and mode.uses:
                site.timelines[mode.uses[0].members[0]].crowded = booking.start
            return True
        tries += 1
        if tries == PATIENCE and mode.uses and may_skip(site, booking):
            tick = max(tick, site.timelines[mode.uses[0].members[0]].crowded)
    return False


@kernel
def start_to_reach(booking: Placement, end: int) -> int:
    """A start from which the work ends at `end`, or sooner where its length varies."""
    if booking.mode.cycle or booking.mode.efficiencies:
        return booking.start + (end - booking.end) // 2
    return booking.mode.time.reaching(end, booking.work)


@kernel
def lay_out(site: Site, booking: Placement, tick: int) -> bool:
    """Lays the work over its calendars from `tick` on, whether or not its resources are free."""
    mode = booking.mode
    if mode.cycle:
        return lay_out_cycle(site, booking, tick, max(1, mode.cycle.shortest(booking.runs)))
    booking.work = mode.work(booking.quantity)
    booking.start = mode.time.next_open(tick) if booking.work else tick
    while mode.efficiencies and booking.start < NEVER:
        booking.work = mode.work_at(booking.quantity, booking.start)
        if booking.work < NEVER:
            break
        tick = NEVER
        for efficiency in mode.efficiencies:
            tick = min(tick, efficiency.next_change(booking.start))
        booking.start = mode.time.next_open(tick)
    booking.end = mode.time.add(booking.start, booking.work)
    return booking.end < NEVER


@kernel
def lay_out_cycle(site: Site, booking: Placement, tick: int, shortest: int) -> bool:
    later = blocked_until(site, booking, tick, tick + shortest)
    while 0 < later < NEVER:
        tick, later = later, blocked_until(site, booking, later, later + shortest)
    if later or not lay_out_turns(site, booking, tick):
        return False
    booking.start, booking.end = booking.turns[0].start, booking.turns[len(booking.turns) - 1].end
    return True


@kernel
def blocked_until(site: Site, booking: Placement, start: int, end: int) -> int:
    """0 if the mode's resources have room, else the next start that is worth trying.

    Chooses the member of each pool as it goes.
    """
    mode = booking.mode
    for i in range(len(mode.uses)):
        use = mode.uses[i]
        if len(use.members) > 1 and not booking.keeps_members:
            later = choose_member(site, booking, i, start, end)
        else:
            booking.taken[i] = booking.taken[i] if booking.keeps_members else use.members[0]
            timeline = site.timelines[booking.taken[i]]
            later = timeline.blocked_until(start, end, use.units) if start < end else 0
        if later:
            return later
    for draw in mode.draws:
        timeline = site.timelines[draw.resource.number]
        later = timeline.blocked_until(start, end, 1) if start < end else 0
        later = later or timeline.drained_until(draw.amount(booking.quantity, start), start)
        if later:
            return later
    return 0


@kernel
def choose_member(site: Site, booking: Placement, position: int, start: int, end: int) -> int:
    """Takes the free member that came free last, which leaves the others for earlier work."""
    use: Occupancy = booking.mode.uses[position]
    soonest, latest = NEVER, -1
    for member in use.members:
        timeline = site.timelines[member]
        free = timeline.queue_end if use.exclusive else 0
        if free > start:
            soonest = min(soonest, free)
        elif free > latest:
            later = timeline.blocked_until(start, end, use.units) if start < end else 0
            if later:
                soonest = min(soonest, later)
            else:
                booking.taken[position], latest = member, free
    return 0 if latest >= 0 else soonest


@kernel
def occupy(site: Site, booking: Booking, sign: int) -> None:
    """Takes what a booking needs of the profiles and periods, or gives it back."""
    mode = booking.mode
    for i in range(len(mode.uses)):
        timeline = site.timelines[booking.taken[i]]
        if timeline.profiled:
            timeline.change(booking.start, booking.end, mode.uses[i].units, sign)
    for draw in mode.draws:
        amount = draw.amount(booking.quantity, booking.start)
        site.timelines[draw.resource.number].draw(-sign * amount, booking.start)
    for turn in booking.turns:
        if turn.crew.resource:
            site.timelines[turn.crew.resource.number].change(turn.start, turn.end, UNIT, sign)
