"""Rearranging all ordinary work at once, where routings weave through the same stations."""

from collections.abc import Iterator
from math import inf

import numpy as np

from scheduling.engine.clock import NEVER
from scheduling.engine.network import Link, StepKind
from scheduling.engine.plant import Station
from scheduling.engine.search.board import Board
from scheduling.engine.search.bookings import Booking
from scheduling.engine.search.goal import Goal
from scheduling.engine.search.kernels import task_list as kernel
from scheduling.engine.search.kernels.arrays import floats, ints, offsets
from scheduling.engine.search.local.rounds import between
from scheduling.engine.search.local.surroundings import (
    changeover_tables,
    tabulated,
    typical,
    without,
)
from scheduling.engine.search.modes import Mode
from scheduling.engine.search.replay import in_order, is_fixed
from scheduling.engine.search.structure import line_work, queues_of
from scheduling.engine.search.urgency import deadlines, urgencies
from scheduling.engine.settings import Objective

HOT, COLD = 1.5, 0.12
"""Temperatures, in typical changeovers or differences of price."""
LENIENT, STRICT = 1.5, 10.0
"""What being late by a typical task's length costs, in the same unit, as a round cools."""
HASTE = 5.0
"""Early in a round the mean end counts this many times as much as an order's lateness."""
MOVES_PER_TASK = 50_000
MOST_OPTIONS = 40


def next_list(goal: Goal, board: Board, _: int, seed: int) -> "TaskList | None":
    return TaskList(board, goal, seed) if line_work(board) else None


class TaskList:
    def __init__(self, board: Board, goal: Goal, seed: int) -> None:
        self.board, self.goal, shop = board, goal, board.shop
        plain = (b for b in board if shop.steps[b.step].kind in (StepKind.WORK, StepKind.SHIPMENT))
        self.bookings = in_order(shop, (b for b in plain if not is_fixed(shop, b)))
        self.tasks = {booking.step: task for task, booking in enumerate(self.bookings)}
        self.choices = [self._choices(booking) for booking in self.bookings]
        self.modes = [mode for modes in self.choices for mode in modes]
        self.setups: dict[Station, dict[str, int]] = {}
        for mode in self.modes:
            for station in queues_of(mode):
                known = self.setups.setdefault(station, {station.resource.setup: 0})
                if station is mode.setup_on:
                    known.setdefault(mode.setup, len(known))
        self.shop = self._shop()
        self.state = self._state(seed)
        self.pieces = len(self.bookings)
        self.moves = float(self.pieces * min(MOVES_PER_TASK, 200 * self.pieces))
        self.moves_per_second = 1e8 / (self.pieces + 20)
        # Cycles are other lanes' work, and move meanwhile.
        self.share = 0.3 if any(booking.runs for booking in board) else 1.0
        self.length = float(np.mean([b.end - b.start for b in self.bookings if b.mode.uses])) + 1
        spreads = floats([np.ptp([mode.price for mode in modes]) for modes in self.choices])
        self.unit = typical(self.shop.changeovers[:, 1]) or typical(spreads) or 1.0

    def _choices(self, booking: Booking) -> list[Mode]:
        """The present mode first."""
        modes = self.board.shop.modes[booking.step]
        in_force = (m for m in modes if m.window.may_start(booking.start))
        return list(dict.fromkeys([booking.mode, *in_force]))[:MOST_OPTIONS]

    def _shop(self) -> kernel.Shop:
        stations = {station: number for number, station in enumerate(self.setups)}
        times = [mode.time for mode in self.modes] + [station.time for station in stations]
        calendars = {time: number for number, time in enumerate(dict.fromkeys(times))}
        width = max(len(queues_of(mode)) for mode in self.modes)
        options = []
        for booking, modes in zip(self.bookings, self.choices, strict=True):
            release = self._release(booking.step)
            for mode in modes:
                setup = self.setups[mode.setup_on][mode.setup] if mode.setup_on else -1
                queues = [*(stations[station] for station in queues_of(mode)), *[-1] * width][
                    :width
                ]
                options.append(
                    (
                        mode.work,
                        calendars[mode.time],
                        max(release, mode.window.start_min),
                        setup,
                        *queues,
                    )
                )
        links = (self.board.shop.links_in[booking.step] for booking in self.bookings)
        before = [
            [self._wait(link) for link in each if link.before.step in self.tasks] for each in links
        ]
        tables, changeovers = changeover_tables(self.board, self.setups)
        return kernel.Shop(
            options=ints(options),
            prices=floats([mode.price for mode in self.modes]),
            first_option=offsets(self.choices),
            dates=floats(list(self._dates())),
            first_before=offsets(before),
            before=ints([wait for waits in before for wait in waits], 3),
            calendars=ints([calendars[station.time] for station in stations]),
            tables=tables,
            changeovers=changeovers,
            times=tabulated(
                without(self.board, self.bookings),
                list(calendars),
                list(stations),
                max(b.end for b in self.board),
            ),
        )

    def _release(self, step: int) -> int:
        board = self.board
        outside = (k for k in board.shop.links_in[step] if k.before.step not in self.tasks)
        waits = (board.start(step) - board.slack(link) for link in outside)
        return max([board.shop.steps[step].window.start_min, *waits])

    def _wait(self, link: Link) -> tuple[int, int, int]:
        """Offsets and overlaps count as the lags that they are now."""
        board, earlier = self.board, link.before.step
        start = board.start(link.after.step) - board.slack(link)
        if start >= board.end(earlier):
            return self.tasks[earlier], start - board.end(earlier), 0
        return self.tasks[earlier], max(0, start - board.start(earlier)), 1

    def _dates(self) -> Iterator[tuple[float, float, float]]:
        """Orders are charged to their last tasks, or to the last before work that is not listed."""
        board, goal = self.board, self.goal
        counts = goal.hard or goal.objective != Objective.MAKESPAN
        urgency, latest = urgencies(board, goal), deadlines(board, goal)
        promised = {step for promise in goal.promises for step in promise.steps}
        for booking in self.bookings:
            step, window = (
                booking.step,
                booking.mode.window.within(board.shop.steps[booking.step].window),
            )
            leaves = any(link.after.step not in self.tasks for link in board.shop.links_out[step])
            weight = urgency[step].weight if counts and (leaves or step in promised) else 0.0
            deadline = min(latest[step] if leaves else NEVER, window.end_max)
            yield (
                urgency[step].due,
                weight,
                min(deadline, window.start_max + booking.end - booking.start),
            )

    def _state(self, seed: int) -> kernel.State:
        size, stations = len(self.bookings), len(self.setups)
        rows = ints([range(size), self.shop.first_option[:-1], [0] * size, [0] * size])
        return kernel.State(
            present=rows,
            trial=rows.copy(),
            best=rows.copy(),
            best_score=floats([inf]),
            totals=np.zeros((size + 1, 4)),
            trial_totals=np.zeros((size + 1, 4)),
            free=np.zeros(stations, np.int64),
            setup=np.zeros(stations, np.int64),
            marked=np.zeros(size, np.int64),
            seed=ints([seed]),
        )

    def anneal(self, moves: int, cooled: float) -> None:
        goal, unit = self.goal, self.unit
        in_money = goal.objective == Objective.COST and not goal.hard
        late = goal.tick_cost if in_money else 1000 * unit
        last_end = (late / 1000 if goal.hard else late) * (goal.objective == Objective.MAKESPAN)
        rate = min(late, between(LENIENT, STRICT, cooled) * unit / self.length)
        rates = kernel.Rates(rate, rate * bool(last_end), rate * HASTE / self.pieces * (1 - cooled))
        temperature = unit * between(HOT, COLD, cooled)
        kernel.search(
            self.shop, self.state, moves, temperature, rates, kernel.Rates(late, last_end, 0.0)
        )

    def best(self) -> float:
        return float(self.state.best_score[0])

    def proposal(self, board: Board) -> list[Booking]:
        _, options, starts, ends = self.state.best.tolist()
        rows = zip(self.bookings, options, starts, ends, strict=True)
        moved = {
            old.step: Booking(old.step, self.modes[option], start, end)
            for old, option, start, end in rows
        }
        return [moved.get(booking.step, booking) for booking in board]
