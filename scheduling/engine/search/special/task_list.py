"""Rearranging all ordinary work at once, where routings weave through the same resources."""

from collections.abc import Iterator
from math import inf

import numpy as np

from scheduling.engine.instance.modes import Mode
from scheduling.engine.instance.plant import LeafResource
from scheduling.engine.network import Link, StepKind
from scheduling.engine.schedule.bookings import Booking
from scheduling.engine.schedule.objective import ObjectiveFunction
from scheduling.engine.schedule.replay import in_order, is_fixed
from scheduling.engine.schedule.schedule import Schedule
from scheduling.engine.search.special.fixed_tasks import (
    changeover_tables,
    tabulated,
    typical,
    without,
)
from scheduling.engine.search.special.kernels import task_list as kernel
from scheduling.engine.search.special.kernels.arrays import floats, ints, offsets
from scheduling.engine.search.special.rounds import between
from scheduling.engine.search.special.structure import line_work, queues_of
from scheduling.engine.search.special.urgency import deadlines, urgencies
from scheduling.engine.settings import Objective
from scheduling.engine.time.clock import NEVER

HOT, COLD = 1.5, 0.12
"""Temperatures, in typical changeovers or differences of price."""
LENIENT, STRICT = 1.5, 10.0
"""What being late by a typical task's length costs, in the same unit, as a round cools."""
HASTE = 5.0
"""Early in a round the mean end counts this many times as much as an order's lateness."""
MOVES_PER_TASK = 50_000
MOST_OPTIONS = 40


def next_list(
    objective: ObjectiveFunction, schedule: Schedule, _: int, seed: int
) -> "TaskList | None":
    return TaskList(schedule, objective, seed) if line_work(schedule) else None


class TaskList:
    def __init__(self, schedule: Schedule, objective: ObjectiveFunction, seed: int) -> None:
        self.schedule, self.objective, instance = schedule, objective, schedule.instance
        plain = (
            b for b in schedule if instance.steps[b.step].kind in (StepKind.WORK, StepKind.SHIPMENT)
        )
        self.bookings = in_order(instance, (b for b in plain if not is_fixed(instance, b)))
        self.tasks = {booking.step: task for task, booking in enumerate(self.bookings)}
        self.choices = [self._choices(booking) for booking in self.bookings]
        self.modes = [mode for modes in self.choices for mode in modes]
        self.setups: dict[LeafResource, dict[str, int]] = {}
        for mode in self.modes:
            for resource in queues_of(mode):
                known = self.setups.setdefault(resource, {resource.record.setup: 0})
                if resource is mode.setup_on:
                    known.setdefault(mode.setup, len(known))
        self.instance = self._instance()
        self.state = self._state(seed)
        self.pieces = len(self.bookings)
        self.moves = float(self.pieces * min(MOVES_PER_TASK, 200 * self.pieces))
        self.moves_per_second = 1e8 / (self.pieces + 20)
        # Cycles are other searches' work, and move meanwhile.
        self.share = 0.3 if any(booking.runs for booking in schedule) else 1.0
        self.length = float(np.mean([b.end - b.start for b in self.bookings if b.mode.uses])) + 1
        spreads = floats([np.ptp([mode.price for mode in modes]) for modes in self.choices])
        self.unit = typical(self.instance.changeovers[:, 1]) or typical(spreads) or 1.0

    def _choices(self, booking: Booking) -> list[Mode]:
        """The present mode first."""
        modes = self.schedule.instance.modes[booking.step]
        in_force = (m for m in modes if m.window.may_start(booking.start))
        return list(dict.fromkeys([booking.mode, *in_force]))[:MOST_OPTIONS]

    def _instance(self) -> kernel.Shop:
        resources = {resource: number for number, resource in enumerate(self.setups)}
        times = [mode.time for mode in self.modes] + [resource.time for resource in resources]
        calendars = {time: number for number, time in enumerate(dict.fromkeys(times))}
        width = max(len(queues_of(mode)) for mode in self.modes)
        options = []
        for booking, modes in zip(self.bookings, self.choices, strict=True):
            release = self._release(booking.step)
            for mode in modes:
                setup = self.setups[mode.setup_on][mode.setup] if mode.setup_on else -1
                queues = [*(resources[resource] for resource in queues_of(mode)), *[-1] * width][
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
        links = (self.schedule.instance.links_in[booking.step] for booking in self.bookings)
        before = [
            [self._wait(link) for link in each if link.before.step in self.tasks] for each in links
        ]
        tables, changeovers = changeover_tables(self.schedule, self.setups)
        return kernel.Shop(
            options=ints(options),
            prices=floats([mode.price for mode in self.modes]),
            first_option=offsets(self.choices),
            dates=floats(list(self._dates())),
            first_before=offsets(before),
            before=ints([wait for waits in before for wait in waits], 3),
            calendars=ints([calendars[resource.time] for resource in resources]),
            tables=tables,
            changeovers=changeovers,
            times=tabulated(
                without(self.schedule, self.bookings),
                list(calendars),
                list(resources),
                max(b.end for b in self.schedule),
            ),
        )

    def _release(self, step: int) -> int:
        schedule = self.schedule
        outside = (k for k in schedule.instance.links_in[step] if k.before.step not in self.tasks)
        waits = (schedule.start(step) - schedule.slack(link) for link in outside)
        return max([schedule.instance.steps[step].window.start_min, *waits])

    def _wait(self, link: Link) -> tuple[int, int, int]:
        """Offsets and overlaps count as the lags that they are now."""
        schedule, earlier = self.schedule, link.before.step
        start = schedule.start(link.after.step) - schedule.slack(link)
        if start >= schedule.end(earlier):
            return self.tasks[earlier], start - schedule.end(earlier), 0
        return self.tasks[earlier], max(0, start - schedule.start(earlier)), 1

    def _dates(self) -> Iterator[tuple[float, float, float]]:
        """Orders are charged to their last tasks, or to the last before work that is not listed."""
        schedule, objective = self.schedule, self.objective
        counts = objective.hard or objective.kind != Objective.MAKESPAN
        urgency, latest = urgencies(schedule, objective), deadlines(schedule, objective)
        promised = {step for promise in objective.promises for step in promise.steps}
        for booking in self.bookings:
            step, window = (
                booking.step,
                booking.mode.window.within(schedule.instance.steps[booking.step].window),
            )
            leaves = any(
                link.after.step not in self.tasks for link in schedule.instance.links_out[step]
            )
            weight = urgency[step].weight if counts and (leaves or step in promised) else 0.0
            deadline = min(latest[step] if leaves else NEVER, window.end_max)
            yield (
                urgency[step].due,
                weight,
                min(deadline, window.start_max + booking.end - booking.start),
            )

    def _state(self, seed: int) -> kernel.State:
        size, resources = len(self.bookings), len(self.setups)
        rows = ints([range(size), self.instance.first_option[:-1], [0] * size, [0] * size])
        return kernel.State(
            present=rows,
            trial=rows.copy(),
            best=rows.copy(),
            best_score=floats([inf]),
            totals=np.zeros((size + 1, 4)),
            trial_totals=np.zeros((size + 1, 4)),
            free=np.zeros(resources, np.int64),
            setup=np.zeros(resources, np.int64),
            marked=np.zeros(size, np.int64),
            seed=ints([seed]),
        )

    def anneal(self, moves: int, cooled: float) -> None:
        objective, unit = self.objective, self.unit
        in_money = objective.kind == Objective.COST and not objective.hard
        late = objective.tick_cost if in_money else 1000 * unit
        last_end = (late / 1000 if objective.hard else late) * (
            objective.kind == Objective.MAKESPAN
        )
        rate = min(late, between(LENIENT, STRICT, cooled) * unit / self.length)
        rates = kernel.Rates(rate, rate * bool(last_end), rate * HASTE / self.pieces * (1 - cooled))
        temperature = unit * between(HOT, COLD, cooled)
        kernel.search(
            self.instance, self.state, moves, temperature, rates, kernel.Rates(late, last_end, 0.0)
        )

    def best(self) -> float:
        return float(self.state.best_score[0])

    def proposal(self, schedule: Schedule) -> list[Booking]:
        _, options, starts, ends = self.state.best.tolist()
        rows = zip(self.bookings, options, starts, ends, strict=True)
        moved = {
            old.step: Booking(old.step, self.modes[option], start, end)
            for old, option, start, end in rows
        }
        return [moved.get(booking.step, booking) for booking in schedule]
