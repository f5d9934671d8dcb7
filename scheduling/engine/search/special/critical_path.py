"""Shortening the makespan of a job instance, in the working time that its machines share."""

from collections.abc import Iterator

import numpy as np

from scheduling.engine.instance.modes import Mode
from scheduling.engine.instance.plant import LeafResource
from scheduling.engine.schedule.bookings import Booking
from scheduling.engine.schedule.fitting import ready
from scheduling.engine.schedule.schedule import Schedule
from scheduling.engine.search.slices import Effort, Proposal
from scheduling.engine.search.special.fixed_tasks import FORBIDDEN, changeover_tables
from scheduling.engine.search.special.kernels import critical_path as kernel
from scheduling.engine.search.special.kernels.arrays import ints, offsets
from scheduling.engine.search.special.rounds import Pace
from scheduling.engine.search.special.structure import is_loaded, line_of

PATIENCE = 20_000
THRIFTS, TENURES = (4, 16, 16), (10, 16, 24)
"""Each slice draws one of each: loaded shops like thrift, and wide ones long tenures."""


class CriticalPath:
    def __init__(self) -> None:
        self.graph: Graph | None = None

    def work(self, schedule: Schedule, effort: Effort) -> Proposal:
        graph = self.graph = self.graph or Graph(schedule, effort.chance.randrange(1 << 62))
        before = graph.state.counters[kernel.BEST]
        style = PATIENCE, effort.chance.choice(THRIFTS), effort.chance.choice(TENURES)
        for moves in graph.pace.steps(effort):
            kernel.search(graph.instance, graph.state, moves, *style)
        return Proposal(graph.proposal() if graph.state.counters[kernel.BEST] < before else None)


class Graph:
    def __init__(self, schedule: Schedule, seed: int) -> None:
        self.schedule = schedule
        self.bookings = sorted(
            schedule, key=lambda booking: (booking.start, booking.end, booking.step)
        )
        self.time = next(booking.mode.time for booking in schedule if is_loaded(booking))
        self.setups: dict[LeafResource, dict[str, int]] = {}
        self.choices = [self._choices(booking) for booking in self.bookings]
        self.modes = [mode for modes in self.choices for mode in modes]
        self.pace = Pace(1e7 / len(self.bookings))
        self.instance = self._instance()
        self.state = self._state(seed)

    def _choices(self, booking: Booking) -> list[Mode]:
        """The present mode, and the quickest on each other machine."""
        if not is_loaded(booking):
            return [booking.mode]
        found: dict[LeafResource | None, Mode] = {}
        by_work = sorted(self.schedule.instance.modes[booking.step], key=lambda mode: mode.work)
        for mode in (booking.mode, *by_work):
            line = line_of(mode)
            if line and (mode is booking.mode or mode.window.may_start(booking.start)):
                found.setdefault(line, mode)
                known = self.setups.setdefault(line, {line.record.setup: 0})
                known.setdefault(mode.setup or line.record.setup, len(known))
        return list(found.values())

    def _options(self) -> Iterator[tuple[int, int, int]]:
        machines = {line: number for number, line in enumerate(self.setups)}
        for booking, modes in zip(self.bookings, self.choices, strict=True):
            for mode in modes:
                if line := line_of(mode):
                    yield machines[line], mode.work, self.setups[line].get(mode.setup, 0)
                else:
                    yield -1, self.time.between(booking.start, booking.end), 0

    def _release(self, booking: Booking) -> int:
        schedule, step = self.schedule, booking.step
        if any(True for _ in schedule.instance.predecessors(step)):
            return schedule.instance.steps[step].window.start_min
        return ready(schedule, step, booking.mode) if is_loaded(booking) else booking.start

    def _instance(self) -> kernel.Shop:
        schedule, time = self.schedule, self.time
        tasks = {booking.step: task for task, booking in enumerate(self.bookings)}
        before: list[list[tuple[int, int]]] = [[] for _ in tasks]
        after: list[list[tuple[int, int]]] = [[] for _ in tasks]
        for step, task in tasks.items():
            for earlier in (link.before for link in schedule.instance.links_in[step]):
                if earlier.step in tasks:
                    lag = max(0, time.between(schedule.end(earlier.step), schedule.moment(earlier)))
                    before[task].append((tasks[earlier.step], lag))
                    after[tasks[earlier.step]].append((task, lag))
        tables, changeovers = changeover_tables(schedule, self.setups)
        never = max(booking.end for booking in schedule)
        return kernel.Shop(
            options=ints(list(self._options()), 3),
            first_option=offsets(self.choices),
            release=ints([time.position(self._release(booking)) for booking in self.bookings]),
            first_before=offsets(before),
            before=ints([each for links in before for each in links], 2),
            first_after=offsets(after),
            after=ints([each for links in after for each in links], 2),
            tables=tables,
            changeovers=ints(
                [never if price >= FORBIDDEN else ticks for ticks, price in changeovers]
            ),
        )

    def _state(self, seed: int) -> kernel.State:
        size = len(self.bookings)
        start = ints([self.instance.first_option[:-1], range(size), np.zeros(size)])
        per_task = {name: np.zeros(size, np.int64) for name in kernel.State._fields}
        counters = ints([0, kernel.LONG, 0, kernel.LONG, 0, kernel.LONG])
        rest = {"first": np.zeros(len(self.setups), np.int64), "elite": start, "best": start.copy()}
        return kernel.State(**per_task | rest | {"counters": counters, "seed": ints([seed])})

    def proposal(self) -> list[Booking]:
        options, _, heads = self.state.best.tolist()
        starts = map(self.time.tick_at, heads)
        return [
            Booking(old.step, self.modes[option], start, start + self.modes[option].work)
            if is_loaded(old)
            else old
            for old, option, start in zip(self.bookings, options, starts, strict=True)
        ]
