"""Resequencing the lines of one production stage, between the work upstream and downstream."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from scheduling.engine.instance.modes import Mode
from scheduling.engine.instance.plant import LeafResource
from scheduling.engine.schedule.bookings import Booking
from scheduling.engine.schedule.fitting import ready
from scheduling.engine.schedule.objective import ObjectiveFunction
from scheduling.engine.schedule.schedule import Schedule
from scheduling.engine.search.special import structure
from scheduling.engine.search.special.fixed_tasks import (
    FORBIDDEN,
    blocked,
    changeover_tables,
    typical,
    without,
)
from scheduling.engine.search.special.kernels import lines as kernel
from scheduling.engine.search.special.kernels.arrays import floats, ints, offsets
from scheduling.engine.search.special.rounds import between
from scheduling.engine.search.special.urgency import deadlines, urgencies
from scheduling.engine.settings import Objective
from scheduling.engine.time.clock import NEVER

HOT, COLD = 0.4, 0.03
"""Temperatures, in typical changeovers."""
LENIENT, STRICT = 1.5, 150.0
"""What being late by a typical lot's length costs, in typical changeovers, as a round cools."""
MOVES_PER_LOT = 400_000
STAGED_MOVES_PER_LOT, STAGE_SHARE = 5_000, 0.5
"""Rounds are shorter where each changes what the other stages may do."""
SHORTER = 0.97
"""Under `makespan`, everything is due at this share of the present one."""


def next_stage(
    objective: ObjectiveFunction, schedule: Schedule, number: int, seed: int
) -> "Stage | None":
    """All the lines at once where none feeds another; else each stage in turn, the last first."""
    if not structure.line_work(schedule):
        return None
    if structure.is_flat(schedule) and objective.kind != Objective.MAKESPAN:
        return Stage(schedule, objective, structure.line_work(schedule), seed, 1.0)
    found = stages(schedule)
    bookings = found[-1 - number % len(found)]
    return Stage(
        schedule, objective, bookings, seed, STAGE_SHARE * len(bookings) / sum(map(len, found))
    )


def stages(schedule: Schedule) -> list[list[Booking]]:
    """The line work by depth, upstream first. Lines that can take each other's work go together."""
    work, groups = structure.line_work(schedule), structure.line_groups(schedule)
    depth: dict[int, int] = defaultdict(int)
    queued = {booking.step for booking in work}
    for step in sorted(schedule.bookings):
        depth[step] = max(
            (depth[p] + (p in queued) for p in schedule.instance.predecessors(step)), default=0
        )
    members = defaultdict(list)
    for booking in work:
        members[groups.leader(structure.line_of(booking.mode))].append(booking)
    levels: dict[int, list[Booking]] = defaultdict(list)
    for bookings in members.values():
        levels[max(depth[booking.step] for booking in bookings)] += bookings
    return [levels[level] for level in sorted(levels)]


class Stage:
    def __init__(
        self,
        schedule: Schedule,
        objective: ObjectiveFunction,
        bookings: list[Booking],
        seed: int,
        share: float,
    ) -> None:
        self.schedule, self.objective, self.bookings = (
            schedule,
            objective,
            sorted(bookings, key=lambda b: b.start),
        )
        self.share, self.pieces, self.moves_per_second = share, len(bookings), 4e6
        per_lot = MOVES_PER_LOT if share >= 1 else STAGED_MOVES_PER_LOT
        self.moves = float(len(bookings) * min(per_lot, 3000 * len(bookings)))
        self.setups: dict[LeafResource, dict[str, int]] = {}
        self.choices = [self._choices(booking) for booking in self.bookings]
        self.modes = [mode for choices in self.choices for mode in choices.values()]
        self.lines = {line: number for number, line in enumerate(self.setups)}
        self.plant = self._plant()
        self.state = self._state(seed)
        self.length = float(np.mean(self.plant.terms[:, kernel.WORK])) + 1

    def _choices(self, booking: Booking) -> dict[LeafResource, Mode]:
        """One mode for each line: the present one, or else the cheapest."""
        found: dict[LeafResource, Mode] = {}
        for mode in (booking.mode, *self.schedule.instance.modes[booking.step]):
            line = structure.line_of(mode)
            in_force = mode is booking.mode or mode.window.may_start(booking.start)
            if line and in_force and line not in found:
                found[line] = mode
                known = self.setups.setdefault(line, {line.record.setup: 0})
                if mode.setup_on:
                    known.setdefault(mode.setup, len(known))
        return found

    def _plant(self) -> kernel.Plant:
        options = [
            (task, self.lines[line], self.setups[line][mode.setup] if mode.setup_on else -1)
            for task, choices in enumerate(self.choices)
            for line, mode in choices.items()
        ]
        option_on = np.full((len(self.bookings), len(self.lines)), -1, np.int64)
        for option, (task, number, _) in enumerate(options):
            option_on[task, number] = option
        tables, changeovers = changeover_tables(self.schedule, self.setups)
        rest = without(self.schedule, self.bookings)
        blocks = [
            [tuple(map(line.time.position, span)) for span in blocked(rest, line)]
            for line in self.lines
        ]
        prices = ([mode.price for mode in choices.values()] for choices in self.choices)
        return kernel.Plant(
            options=ints(options, 3),
            terms=floats(list(self._terms()), 7),
            first_option=offsets(self.choices),
            option_on=option_on,
            tables=tables,
            changeovers=changeovers,
            first_block=offsets(blocks),
            blocks=floats([span for spans in blocks for span in spans], 2),
            unit=typical(changeovers[:, 1]) or typical(floats([np.ptp(p) for p in prices])) or 1.0,
        )

    def _terms(self) -> Iterator[tuple[float, ...]]:
        """A row for each option, in its line's working ticks."""
        schedule, objective, horizon = (
            self.schedule,
            self.objective,
            self.schedule.instance.plant.clock.horizon,
        )
        shorter = max(booking.end for booking in schedule) * SHORTER
        urgency = urgencies(
            schedule, objective, shorter if objective.kind == Objective.MAKESPAN else None
        )
        latest = {} if structure.is_flat(schedule) else deadlines(schedule, objective)
        heaviest = max((promise.weight for promise in objective.promises), default=1.0)
        for booking, choices in zip(self.bookings, self.choices, strict=True):
            step, (due, weight, _) = booking.step, urgency[booking.step]
            for line, mode in choices.items():
                window, position = (
                    schedule.instance.steps[step].window.within(mode.window),
                    line.time.position,
                )
                deadline = min(
                    latest.get(step, NEVER), window.end_max, window.start_max + mode.work
                )
                clock_ticks = horizon / max(1, line.time.total)
                yield (
                    mode.work * line.time.total / max(1, mode.time.total),
                    mode.price,
                    position(ready(schedule, step, mode)),
                    position(int(due)) + min(0, due) / clock_ticks,
                    weight * clock_ticks,
                    position(deadline),
                    2 * heaviest * clock_ticks,
                )

    def _state(self, seed: int) -> kernel.State:
        lines, longest = (
            len(self.lines),
            int(np.max(np.bincount(self.plant.options[:, kernel.LINE]))) + 1,
        )
        queue, count = np.zeros((lines, longest), np.int64), np.zeros(lines, np.int64)
        for option in self.plant.first_option[:-1]:
            line = self.plant.options[option, kernel.LINE]
            queue[line, count[line]] = option
            count[line] += 1
        return kernel.State(
            queue=queue,
            length=count,
            where=np.zeros((len(self.bookings), 2), np.int64),
            setup=np.zeros_like(queue),
            end=np.zeros(queue.shape),
            price=np.zeros(queue.shape),
            late=np.zeros(queue.shape),
            spare=np.zeros((2, longest), np.int64),
            best_queue=queue.copy(),
            best_length=count.copy(),
            best=floats([FORBIDDEN**2, 0]),
            seed=ints([seed]),
        )

    @property
    def worth(self) -> float:
        """What a weighted tick late really counts as, beside prices."""
        in_money = self.objective.kind == Objective.COST and not self.objective.hard
        return self.objective.tick_cost if in_money else 1000 * self.plant.unit

    def anneal(self, moves: int, cooled: float) -> None:
        unit = self.plant.unit
        rate = min(self.worth, between(LENIENT, STRICT, cooled) * unit / self.length)
        kernel.search(
            self.plant, self.state, moves, unit * between(HOT, COLD, cooled), rate, self.worth
        )

    def best(self) -> float:
        return float(self.state.best[0] * self.worth + self.state.best[1])

    def proposal(self, schedule: Schedule) -> list[Booking]:
        best = self._state(0)._replace(queue=self.state.best_queue, length=self.state.best_length)
        kernel.search(self.plant, best, 0, 1.0, 1.0, 1.0)
        moved = {}
        for line, number in self.lines.items():
            for place in range(best.length[number]):
                option = best.queue[number, place]
                old, end = (
                    self.bookings[self.plant.options[option, kernel.TASK]],
                    best.end[number, place + 1],
                )
                start = line.time.tick_at(int(end - self.plant.terms[option, kernel.WORK]))
                moved[old.step] = Booking(
                    old.step, self.modes[option], start, start + self.modes[option].work
                )
        return [moved.get(booking.step, booking) for booking in schedule]
