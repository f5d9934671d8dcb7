"""The bars of one booking."""

from collections.abc import Iterator
from typing import NamedTuple

from scheduling.engine.instance.plant import LeafResource
from scheduling.engine.plan import TaskKind
from scheduling.engine.problem import OrderKind, Phase
from scheduling.engine.schedule.bookings import Booking, Turn
from scheduling.engine.schedule.schedule import Schedule

KINDS = {
    OrderKind.MANUFACTURING: TaskKind.PROCESS,
    OrderKind.PURCHASE: TaskKind.PURCHASE,
    OrderKind.TRANSFER: TaskKind.TRANSFER,
}


class Bar(NamedTuple):
    kind: TaskKind
    start: int
    end: int
    work: int
    operator: LeafResource | None = None


def resources(booking: Booking) -> tuple[LeafResource | None, LeafResource | None]:
    """Its resource and its operator: a crew if it has one, else its second resource."""
    used = booking.resources
    resource = booking.machine or next(iter(used), None)
    others = [each for each in used if each is not resource]
    crews = (each for each in (*others, resource) if each and each.crew)
    return resource, next(crews, next(iter(others), None))


def bars(schedule: Schedule, booking: Booking) -> Iterator[Bar]:
    if change := schedule.changeovers.get(booking):
        yield Bar(TaskKind.CHANGEOVER, change.start, change.end, change.work, change.technician)
    if booking.runs:
        yield from phases(schedule, booking)
    else:
        kind = KINDS[schedule.instance.ways[booking.mode.alternative].kind]
        work = booking.mode.time.between(booking.start, booking.end)
        yield Bar(kind, booking.start, booking.end, work, resources(booking)[1])


def phases(schedule: Schedule, booking: Booking) -> Iterator[Bar]:
    first = booking.runs + 2 - len(booking.turns)
    if booking.step in schedule.instance.underway:
        yield from current_phase(schedule, booking)
    for number, turn in enumerate(booking.turns, first):
        if number < 1:
            yield manual(TaskKind.SETUP, turn, turn.start, turn.crew.setup)
            continue
        free = turn.start
        if number > 1:
            yield (unload := manual(TaskKind.UNLOAD, turn, free, turn.crew.unload))
            free = unload.end
        if number <= booking.runs:
            yield from load_and_run(booking, turn, free)


def current_phase(schedule: Schedule, booking: Booking) -> Iterator[Bar]:
    instance = schedule.instance
    running = instance.plant.problem.running[instance.steps[booking.step].running or 0]
    end, crew = (
        max(0, instance.plant.clock.up(running.phase_end)),
        instance.underway[booking.step].crew,
    )
    if crew is None:
        yield Bar(TaskKind.RUN, 0, end, end)
        return
    turn = Turn(crew)
    yield Bar(TaskKind(running.phase), 0, end, turn.crew.time.between(0, end), turn.crew.resource)
    if running.phase == Phase.LOAD:
        yield run(booking, end)
    elif running.phase == Phase.UNLOAD and booking.runs > 1:
        yield from load_and_run(booking, turn, end)


def manual(kind: TaskKind, turn: Turn, free: int, work: int) -> Bar:
    start = turn.crew.time.next_open(free) if work else free
    return Bar(kind, start, turn.crew.time.add(start, work), work, turn.crew.resource)


def load_and_run(booking: Booking, turn: Turn, free: int) -> Iterator[Bar]:
    yield (load := manual(TaskKind.LOAD, turn, free, turn.crew.load))
    yield run(booking, load.end)


def run(booking: Booking, start: int) -> Bar:
    assert booking.mode.cycle is not None
    return Bar(TaskKind.RUN, start, start + booking.mode.cycle.run, booking.mode.cycle.run)
