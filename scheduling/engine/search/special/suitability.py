"""The shapes of problem that the accelerators recognise."""

from collections import defaultdict
from collections.abc import Iterable

from scheduling.engine.instance.modes import CycleWork, Mode, Occupancy
from scheduling.engine.instance.plant import UNLIMITED, LeafResource
from scheduling.engine.network import StepKind
from scheduling.engine.schedule.bookings import Booking
from scheduling.engine.schedule.replay import is_fixed
from scheduling.engine.schedule.schedule import Schedule
from scheduling.engine.search.slices import Solution
from scheduling.engine.settings import Objective

MOST_CHANGEOVERS = 1_000_000
"""In a kernel's tables. More would take many seconds to look up."""


def is_loaded(booking: Booking) -> bool:
    return bool(limited_uses(booking.mode) or booking.mode.draws or booking.runs)


def limited_uses(mode: Mode) -> list[Occupancy]:
    """Of the resources that can be full; that of the mode's setup comes first."""
    uses = [use for use in mode.uses if use.resources[0].peak < UNLIMITED]
    return sorted(uses, key=lambda use: mode.setup_on not in use.resources)


def is_disjunctive(mode: Mode) -> bool:
    """Whether the work has a fixed length, and one or two resources to itself."""
    uses = limited_uses(mode)
    alone = all(use.exclusive and use.resources[0].single for use in uses)
    return alone and 1 <= len(uses) <= 2 and not mode.draws and not mode.efficiencies


def is_job_shop(solution: Solution) -> bool:
    """Whether the makespan counts, in a shop that a disjunctive graph describes."""
    objective = solution.objective
    return (
        objective.kind == Objective.MAKESPAN
        and not objective.hard
        and fits_graph(solution.schedule)
    )


def is_due_date_shop(solution: Solution) -> bool:
    """Whether lateness counts, in a shop of several stages that a disjunctive graph describes."""
    schedule, counts = solution.schedule, solution.objective.kind == Objective.LATENESS
    return counts and fits_graph(schedule) and not is_single_stage(schedule)


def fits_graph(schedule: Schedule) -> bool:
    """Whether all loaded work is disjunctive, free and on one calendar."""
    instance = schedule.instance
    if schedule.held:
        return False
    modes: set[Mode] = set()
    for booking in schedule:
        if any(schedule.end(each) > booking.start for each in instance.predecessors(booking.step)):
            return False
        if is_loaded(booking):
            free = instance.steps[booking.step].kind == StepKind.WORK and not booking.pinned
            if not free or not is_disjunctive(booking.mode):
                return False
            modes.update(instance.modes[booking.step])
    return has_few_setups(modes) and len({mode.time for mode in modes}) == 1


def has_few_setups(modes: Iterable[Mode]) -> bool:
    setups: dict[LeafResource | None, set[int]] = defaultdict(set)
    for mode in modes:
        setups[mode.setup_on].add(mode.setup_number)
    return sum(len(each) ** 2 for each in setups.values()) <= MOST_CHANGEOVERS


def cycle_of(mode: Mode) -> CycleWork:
    assert mode.cycle is not None
    return mode.cycle


def crew_pools(schedule: Schedule) -> list[list[int]]:
    """For each pool of crews, the steps that are free to move: campaigns and running cycles."""

    def crews(booking: Booking) -> frozenset[LeafResource | None]:
        return frozenset(crew.resource for crew in cycle_of(booking.mode).crews)

    instance, machines = schedule.instance, set()
    pools: dict[frozenset[LeafResource | None], list[int]] = defaultdict(list)
    for step, bookings in schedule.bookings.items():
        free = all(booking.mode.uses and not booking.pinned for booking in bookings)
        if free and instance.steps[step].kind == StepKind.CAMPAIGN:
            pools[crews(bookings[0])].append(step)
    for step, underway in instance.underway.items():
        for booking in schedule.bookings.get(step, ()):
            free = bool(booking.turns and underway.next_turn) and not booking.pinned
            if free and crews(booking) in pools and booking.machine not in machines:
                pools[crews(booking)].append(step)
                machines.add(booking.machine)
    return list(pools.values())


def is_single_stage(schedule: Schedule) -> bool:
    """Whether no loaded work waits for other loaded work, and each takes a single resource."""
    instance = schedule.instance
    fed: set[int] = set()
    for step in sorted(schedule.bookings):
        booking, waits = schedule.bookings[step][0], not fed.isdisjoint(instance.predecessors(step))
        if is_loaded(booking) and not is_fixed(instance, booking):
            if waits or len(booking.mode.picks) > 1 or not is_disjunctive(booking.mode):
                return False
            fed.add(step)
        elif waits:
            fed.add(step)
    return not schedule.held


def is_line_work(mode: Mode) -> bool:
    """Whether the work has one line to itself, whose changeovers need no technician."""
    alone = is_disjunctive(mode) and len(limited_uses(mode)) == 1 and not mode.cycle
    return alone and not (mode.setup_on and mode.setup_on.technicians)


def is_line_shop(schedule: Schedule) -> bool:
    """Whether there is free loaded work, and it is all line work of a single stage."""
    instance = schedule.instance
    free = [each for each in schedule if is_loaded(each) and not is_fixed(instance, each)]
    if not free or not all(is_line_work(each.mode) for each in free):
        return False
    modes = (mode for each in free for mode in instance.modes[each.step])
    return has_few_setups(modes) and is_single_stage(schedule)
