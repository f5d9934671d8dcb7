"""Schedule lots first come, first served, each step on the machine that ends it soonest."""

from bisect import bisect_right, insort
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from heapq import heapify, heappop, heappush
from typing import NamedTuple

from benchmarks.factory.plant import Plant, Routing, Setup, Step
from benchmarks.factory.shifts import Shift


class Booking(NamedTuple):
    start: int
    end: int
    minutes: int
    """The working time between the two."""
    person: str | None


@dataclass(frozen=True)
class Task:
    step: Step
    machine: str
    work: Booking
    changeover: Booking | None
    setup_before: Setup | None


@dataclass(eq=False)
class Lot:
    routing: Routing
    quantity: int
    release: int
    components: Sequence["Lot"] = ()
    """The lots of parts that it consumes."""
    tasks: list[Task] = field(default_factory=list)

    @property
    def done(self) -> bool:
        return len(self.tasks) == len(self.routing.steps)

    @property
    def end(self) -> int:
        return self.tasks[-1].work.end


def dispatch(plant: Plant, lots: Sequence[Lot]) -> None:
    """Gives every lot its tasks. `lots` includes the lots of parts."""
    resources = _Resources(plant)
    consumers = {part: index for index, lot in enumerate(lots) for part in lot.components}
    queue = [(lot.release, index) for index, lot in enumerate(lots) if not lot.components]
    heapify(queue)
    while queue:
        ready, index = heappop(queue)
        lot = lots[index]
        lot.tasks.append(resources.place(lot.routing.steps[len(lot.tasks)], lot.quantity, ready))
        if not lot.done:
            heappush(queue, (lot.end, index))
        elif lot in consumers:
            parts = lots[consumers[lot]].components
            if all(part.done for part in parts):
                heappush(queue, (max(part.end for part in parts), consumers[lot]))


class _Resources:
    """A machine takes new work after its last. A person takes it in the first gap that fits."""

    def __init__(self, plant: Plant) -> None:
        self.plant = plant
        self.setups = {m: setup for d in plant.departments for m, setup in d.machines.items()}
        self.free_from = dict.fromkeys(self.setups, 0)
        self.bookings: dict[str, list[Booking]] = defaultdict(list)

    def place(self, step: Step, quantity: int, ready: int) -> Task:
        tasks = (self._task(step, quantity, ready, each) for each in step.department.machines)
        task = min(tasks, key=lambda task: (task.work.end, task.changeover is not None))
        self.setups[task.machine], self.free_from[task.machine] = step.setup, task.work.end
        for booking in (task.changeover, task.work):
            if booking and booking.person:
                insort(self.bookings[booking.person], booking)
        return task

    def _task(self, step: Step, quantity: int, ready: int, machine: str) -> Task:
        department, changeover = step.department, self._changeover(step, machine)
        earliest = max(ready, changeover.end if changeover else self.free_from[machine])
        work = self._first(department.operators, department.shift, earliest, step.minutes(quantity))
        return Task(step, machine, work, changeover, self.setups[machine])

    def _changeover(self, step: Step, machine: str) -> Booking | None:
        old, new = self.setups[machine], step.setup
        if old is None or new is None or old == new:
            return None
        rule, shift = step.department.matrix[old.family, new.family], step.department.shift
        people: Sequence[str] = ()
        if rule.needs_technician:
            people, shift = self.plant.technicians, shift.shared_with(self.plant.technician_shift)
        return self._first(people, shift, self.free_from[machine], rule.minutes)

    def _first(self, people: Iterable[str], shift: Shift, earliest: int, minutes: int) -> Booking:
        """The earliest booking with one of `people` or, if there are none, with nobody."""
        unattended = Booking(*shift.span(earliest, minutes), minutes, None)
        return min((self._gap(person, shift, unattended) for person in people), default=unattended)

    def _gap(self, person: str, shift: Shift, wanted: Booking) -> Booking:
        start, end, minutes, _ = wanted
        taken = self.bookings[person]
        for other in taken[bisect_right(taken, start, key=lambda booking: booking.end) :]:
            if end <= other.start:
                break
            start, end = shift.span(max(start, other.end), minutes)
        return Booking(start, end, minutes, person)
