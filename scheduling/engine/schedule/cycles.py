"""Finding crews and times for a cycle's turns."""

from scheduling.engine.instance.modes import CrewWork, CycleWork
from scheduling.engine.instance.plant import UNIT
from scheduling.engine.schedule.bookings import Turn
from scheduling.engine.schedule.schedule import Schedule
from scheduling.engine.time.clock import NEVER


def crew_turn(
    schedule: Schedule, crew: CrewWork, work: int, ready: int, before: int
) -> Turn | None:
    """The crew's first free stretch for this work, if it ends before `before`."""
    if not work:
        return Turn(crew, ready, ready)
    time = crew.time
    if crew.resource is None:
        end = time.add(start := time.next_open(ready), work)
        return Turn(crew, start, end) if end < before else None
    # A busy crew's days are full of gaps that are too short, which are not worth trying twice.
    profile, tick = schedule.profiles[crew.resource], ready
    since, until = profile.full.get((time, work), (0, 0))
    while True:
        start = time.next_open(until if since <= tick < until else tick)
        end = time.add(start, work)
        if end >= before or not (tick := profile.blocked_until(start, end, UNIT)):
            break
    if ready <= until and since <= start:
        profile.full[time, work] = min(since, ready), max(until, start)
    elif start - ready > until - since:
        profile.full[time, work] = ready, start
    return Turn(crew, start, end) if end < before else None


def is_no_sooner(schedule: Schedule, crew: CrewWork, work: int, opens: int, best: Turn) -> bool:
    """Whether it works like the best crew so far, and is known not to start before that one."""
    if crew.resource is None or crew[1:] != best.crew[1:]:
        return False
    since, until = schedule.profiles[crew.resource].full.get((crew.time, work), (0, 0))
    return (until if since <= opens < until else opens) >= best.start


def lay_out(
    schedule: Schedule, cycle: CycleWork, runs: int, first: int, ready: int, hints: tuple[Turn, ...]
) -> tuple[Turn, ...] | None:
    """The turns from number `first` on, each with the crew that is done soonest.

    A hinted turn starts no sooner than its hint, and stays with the hint's crew on a tie.
    """
    turns: list[Turn] = []
    hinted = len(hints) == runs + 2 - first
    one_shift = all(crew.time is cycle.crews[0].time for crew in cycle.crews)
    for number in range(first, runs + 2):
        crews, best = cycle.crews, None
        if hinted:
            hint = hints[number - first]
            ready = max(ready, hint.start)
            crews = (*(crew for crew in crews if crew.resource is hint.crew.resource), *crews)
        opens, known = ready, None
        soonest = crews[0].time.next_open(ready) if one_shift else ready
        for crew in crews:
            if crew.time is not known:
                opens, known = crew.time.next_open(ready), crew.time
            work = crew.turn(number, runs)
            if best and is_no_sooner(schedule, crew, work, opens, best):
                continue
            best = crew_turn(schedule, crew, work, ready, best.end if best else NEVER) or best
            if best and best.start <= soonest:
                break
        if best is None:
            return None
        turns.append(best)
        ready = best.end + (cycle.run if number else 0)
    return tuple(turns)
