"""Which bookings CP-SAT is given at once, and in which modes."""

from collections.abc import Iterable
from random import Random

from scheduling.engine.instance.modes import Mode
from scheduling.engine.instance.plant import LeafResource
from scheduling.engine.network import StepKind
from scheduling.engine.schedule.bookings import Booking
from scheduling.engine.schedule.objective import ObjectiveFunction
from scheduling.engine.schedule.replay import is_fixed
from scheduling.engine.schedule.schedule import Schedule
from scheduling.engine.settings import Objective

MOST_INTERVALS = 1500
MOST_ARCS = 6000


def movable(schedule: Schedule) -> list[Booking]:
    instance = schedule.instance
    free = (
        b
        for b in schedule
        if not is_fixed(instance, b) and (b.turns or b.step not in instance.underway)
    )
    return sorted(free, key=lambda booking: (booking.start, booking.step))


def alternatives(schedule: Schedule, booking: Booking) -> list[Mode]:
    """A cycle keeps its yield and its crews' times, so that its campaign stays as it is."""
    modes, cycle = schedule.instance.modes[booking.step], booking.mode.cycle
    if cycle is None:
        return modes
    return [
        m
        for m in modes
        if m.cycle and m.cycle.output == cycle.output and m.cycle.crews == cycle.crews
    ]


def covers_all_choices(schedule: Schedule, booking: Booking) -> bool:
    """Whether the model's modes and durations leave out no way to do this booking."""
    instance, modes = schedule.instance, schedule.instance.modes[booking.step]
    if instance.steps[booking.step].kind == StepKind.CAMPAIGN:
        return len(alternatives(schedule, booking)) == len(modes)
    return all(mode.nominal is None for mode in modes)


def is_small(schedule: Schedule) -> bool:
    """Whether CP-SAT can be given all of it."""
    intervals = 0
    sequences: dict[LeafResource, int] = {}
    for booking in schedule:
        modes = alternatives(schedule, booking)
        intervals += len(modes) + len(booking.turns) * len(
            booking.mode.cycle.crews if booking.mode.cycle else ()
        )
        for mode in modes:
            if mode.setup_on:
                sequences[mode.setup_on] = sequences.get(mode.setup_on, 0) + 1
        if intervals > MOST_INTERVALS:
            return False
    return sum(count * count for count in sequences.values()) <= MOST_ARCS


def neighbourhood(
    schedule: Schedule, objective: ObjectiveFunction, size: int, chance: Random
) -> list[Booking]:
    """About `size` pieces of work near in time: on any resource, or on a few that share work."""
    loaded = [booking for booking in movable(schedule) if booking.mode.picks or booking.runs]
    if not loaded:
        return []
    chain = troubled(schedule, objective, chance) if chance.random() < 0.5 else set()
    own = [booking for booking in loaded if booking.step in chain]
    seed = chance.choice(own or loaded)
    near = loaded
    if chance.random() < 0.7:
        resources = related(schedule, [seed, *own[-size // 4 :]], chance)
        near = [
            b for b in loaded if any(pick.resource in resources for pick in b.mode.picks)
        ] or loaded
    at = min(range(len(near)), key=lambda i: abs(near[i].start - seed.start))
    shift = chance.uniform(0, size / 2)
    ranked = sorted(range(len(near)), key=lambda i: abs(i - at + shift / 2))
    chosen: dict[Booking, None] = {}
    for booking in (seed, *own[-size // 4 :], *(near[i] for i in ranked)):
        if size > 0 and booking not in chosen:
            chosen[booking] = None
            size -= max(1, len(booking.turns) // 2)
    return with_followers(schedule, chosen)


def troubled(schedule: Schedule, objective: ObjectiveFunction, chance: Random) -> set[int]:
    """The steps that lead to one late order, or to the last end."""
    if objective.kind == Objective.MAKESPAN:
        pending = [max(schedule, key=lambda booking: booking.end).step]
    else:
        late = [p for p in objective.promises if max(map(schedule.end, p.steps)) > p.due]
        pending = list(chance.choice(late).steps) if late else []
    found: set[int] = set()
    while pending and len(found) < 200:
        if (step := pending.pop()) not in found:
            found.add(step)
            pending += schedule.instance.predecessors(step)
    return found


def related(schedule: Schedule, bookings: list[Booking], chance: Random) -> set[LeafResource]:
    found = set()
    for booking in bookings:
        modes = alternatives(schedule, booking)
        for mode in (booking.mode, *chance.sample(modes, min(2, len(modes)))):
            found |= {pick.resource for pick in mode.picks}
    return found


def with_followers(schedule: Schedule, bookings: Iterable[Booking]) -> list[Booking]:
    """Adds the work that loads nothing and only follows these, as shipments do."""
    found = dict.fromkeys(bookings)
    pending = list(found)
    while pending:
        for link in schedule.instance.links_out[pending.pop().step]:
            for each in schedule.bookings[link.after.step]:
                if not (
                    each.mode.picks
                    or each.runs
                    or each in found
                    or is_fixed(schedule.instance, each)
                ):
                    found[each] = None
                    pending.append(each)
    return list(found)
