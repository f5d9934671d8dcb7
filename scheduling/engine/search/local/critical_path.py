"""Shortening the makespan of a job shop, in the working time that its machines share."""

from collections.abc import Iterator

import numpy as np

from scheduling.engine.plant import Station
from scheduling.engine.search.board import Board
from scheduling.engine.search.bookings import Booking
from scheduling.engine.search.fitting import ready
from scheduling.engine.search.kernels import critical_path as kernel
from scheduling.engine.search.kernels.arrays import ints, offsets
from scheduling.engine.search.lanes import Effort, Proposal
from scheduling.engine.search.local.rounds import Pace
from scheduling.engine.search.local.surroundings import FORBIDDEN, changeover_tables
from scheduling.engine.search.modes import Mode
from scheduling.engine.search.structure import is_loaded, line_of

PATIENCE = 20_000
THRIFTS, TENURES = (4, 16, 16), (10, 16, 24)
"""Each slice draws one of each: loaded shops like thrift, and wide ones long tenures."""


class CriticalPath:
    def __init__(self) -> None:
        self.graph: Graph | None = None

    def work(self, board: Board, effort: Effort) -> Proposal:
        graph = self.graph = self.graph or Graph(board, effort.chance.randrange(1 << 62))
        before = graph.state.counters[kernel.BEST]
        style = PATIENCE, effort.chance.choice(THRIFTS), effort.chance.choice(TENURES)
        for moves in graph.pace.steps(effort):
            kernel.search(graph.shop, graph.state, moves, *style)
        return Proposal(graph.proposal() if graph.state.counters[kernel.BEST] < before else None)


class Graph:
    def __init__(self, board: Board, seed: int) -> None:
        self.board = board
        self.bookings = sorted(
            board, key=lambda booking: (booking.start, booking.end, booking.step)
        )
        self.time = next(booking.mode.time for booking in board if is_loaded(booking))
        self.setups: dict[Station, dict[str, int]] = {}
        self.choices = [self._choices(booking) for booking in self.bookings]
        self.modes = [mode for modes in self.choices for mode in modes]
        self.pace = Pace(1e7 / len(self.bookings))
        self.shop = self._shop()
        self.state = self._state(seed)

    def _choices(self, booking: Booking) -> list[Mode]:
        """The present mode, and the quickest on each other machine."""
        if not is_loaded(booking):
            return [booking.mode]
        found: dict[Station | None, Mode] = {}
        by_work = sorted(self.board.shop.modes[booking.step], key=lambda mode: mode.work)
        for mode in (booking.mode, *by_work):
            line = line_of(mode)
            if line and (mode is booking.mode or mode.window.may_start(booking.start)):
                found.setdefault(line, mode)
                known = self.setups.setdefault(line, {line.resource.setup: 0})
                known.setdefault(mode.setup or line.resource.setup, len(known))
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
        board, step = self.board, booking.step
        if any(True for _ in board.shop.predecessors(step)):
            return board.shop.steps[step].window.start_min
        return ready(board, step, booking.mode) if is_loaded(booking) else booking.start

    def _shop(self) -> kernel.Shop:
        board, time = self.board, self.time
        tasks = {booking.step: task for task, booking in enumerate(self.bookings)}
        before: list[list[tuple[int, int]]] = [[] for _ in tasks]
        after: list[list[tuple[int, int]]] = [[] for _ in tasks]
        for step, task in tasks.items():
            for earlier in (link.before for link in board.shop.links_in[step]):
                if earlier.step in tasks:
                    lag = max(0, time.between(board.end(earlier.step), board.moment(earlier)))
                    before[task].append((tasks[earlier.step], lag))
                    after[tasks[earlier.step]].append((task, lag))
        tables, changeovers = changeover_tables(board, self.setups)
        never = max(booking.end for booking in board)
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
        start = ints([self.shop.first_option[:-1], range(size), np.zeros(size)])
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
