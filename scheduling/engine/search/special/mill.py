"""The campaigns that one pool of crews serves, as the kernel's arrays, and back as bookings."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from itertools import pairwise
from math import ceil

import numpy as np

from scheduling.engine.instance.modes import CrewWork, CycleWork, Mode
from scheduling.engine.instance.plant import LeafResource
from scheduling.engine.schedule.bookings import Booking, Turn
from scheduling.engine.schedule.fitting import ready
from scheduling.engine.schedule.objective import ObjectiveFunction
from scheduling.engine.schedule.schedule import Schedule
from scheduling.engine.search.special import structure
from scheduling.engine.search.special.fixed_tasks import changeover_tables, tabulated, without
from scheduling.engine.search.special.kernels import dispatching as kernel
from scheduling.engine.search.special.kernels.arrays import Ints2, floats, ints
from scheduling.engine.search.special.urgency import deadlines, urgencies
from scheduling.engine.settings import Objective
from scheduling.engine.time.clock import NEVER

LARGEST_YIELD = 10**17
"""No scaled quantity is larger, and sums of two fit in 64 bits."""


def cycle_of(mode: Mode) -> CycleWork:
    assert mode.cycle is not None
    return mode.cycle


def pools(schedule: Schedule) -> list[list[int]]:
    """The campaigns and running cycles of each pool of crews that has a campaign."""
    found: dict[frozenset[LeafResource | None], list[int]] = defaultdict(list)
    for step in structure.campaigns(schedule):
        found[
            frozenset(c.resource for c in cycle_of(schedule.bookings[step][0].mode).crews)
        ].append(step)
    machines = set()
    for step in schedule.instance.underway:
        for booking in schedule.bookings.get(step, ()):
            crews = frozenset(crew.resource for crew in cycle_of(booking.mode).crews)
            plain = (
                booking.turns and schedule.instance.underway[step].next_turn and not booking.pinned
            )
            if crews in found and plain and booking.mode.machine not in machines:
                found[crews].append(step)
                machines.add(booking.mode.machine)
    return list(found.values())


class Mill:
    def __init__(self, schedule: Schedule, objective: ObjectiveFunction, steps: list[int]) -> None:
        self.schedule, self.objective, self.steps, self.instance = (
            schedule,
            objective,
            steps,
            schedule.instance,
        )
        self.choices = [self._choices(step) for step in steps]
        self.modes = [mode for modes in self.choices for mode in modes]
        self.setups: dict[LeafResource, dict[str, int]] = {}
        for mode in self.modes:
            known = self.setups.setdefault(mode.uses[0][0], {mode.uses[0][0].record.setup: 0})
            if mode.setup_on:
                known.setdefault(mode.setup, len(known))
        self.machines = {machine: number for number, machine in enumerate(self.setups)}
        self.crews = [crew.resource for crew in cycle_of(self.modes[0]).crews]
        self.timings = list({id(cycle_of(m).crews): cycle_of(m).crews for m in self.modes}.values())
        self.slots = [
            self._slots(step, modes) for step, modes in zip(steps, self.choices, strict=True)
        ]
        self.flat = structure.is_flat(schedule)
        self.arrays = self._arrays()

    def _choices(self, step: int) -> list[Mode]:
        present, start = (
            {b.mode: None for b in self.schedule.bookings[step]},
            self.schedule.start(step),
        )
        usable = (m for m in self.instance.modes[step] if m.uses and m.window.may_start(start))
        return list({**dict.fromkeys(usable), **present})

    def _slots(self, step: int, modes: list[Mode]) -> int:
        record, count = self.instance.steps[step], len(self.schedule.bookings[step])
        if record.rigid or record.running is not None:
            return count
        least = min(cycle_of(mode).output * cycle_of(mode).most_runs for mode in modes)
        return max(count, ceil(record.quantity / least))

    def _arrays(self) -> kernel.Mill:
        schedule, (campaigns, weights) = self.schedule, self._campaigns()
        options = ints(list(self._options()), 6)
        option_on = np.full((len(self.steps), len(self.machines)), -1, np.int64)
        running = np.full(len(self.machines), -1, np.int64)
        for campaign, (row, following) in enumerate(pairwise(campaigns)):
            own = np.arange(row[kernel.FIRST_OPTION], following[kernel.FIRST_OPTION])[::-1]
            option_on[campaign, options[own, kernel.MACHINE]] = own
            if row[kernel.FIRST_TURN]:
                running[options[own[0], kernel.MACHINE]] = row[kernel.FIRST_SLOT]
        rest = without(schedule, (b for step in self.steps for b in schedule.bookings[step]))
        calendars = list({crew.time: None for crews in self.timings for crew in crews})
        times = [
            [(calendars.index(c.time), *c[2:]) for c in self._in_order(crews)]
            for crews in self.timings
        ]
        end = max(map(schedule.end, self.steps))
        tables, changeovers = changeover_tables(schedule, self.setups)
        return kernel.Mill(
            options=options,
            prices=floats([mode.price for mode in self.modes]),
            campaigns=campaigns,
            campaign_of=ints(np.repeat(np.arange(len(self.steps)), self.slots)),
            option_on=option_on,
            times=ints(times, 4 * len(self.crews)),
            clock=tabulated(rest, calendars, [*self.machines, *self.crews], end),
            running=running,
            tables=tables,
            changeovers=changeovers,
            weights=floats(weights),
            pace=(end + 1) / (calendars[0].position(end) + 1),
        )

    def _options(self) -> Iterator[tuple[int, ...]]:
        """A running cycle counts as a campaign for its runs, each of which yields 1."""
        timing = {id(crews): number for number, crews in enumerate(self.timings)}
        for step, modes in zip(self.steps, self.choices, strict=True):
            scale, underway = self._scale(step), self.instance.underway.get(step)
            for mode in modes:
                cycle, machine = cycle_of(mode), mode.uses[0][0]
                output = 1 if underway else max(1, min(int(cycle.output * scale), LARGEST_YIELD))
                most = underway.runs if underway else cycle.most_runs
                setup = self.setups[machine].get(mode.setup, 0)
                yield (
                    self.machines[machine],
                    output,
                    most,
                    cycle.run,
                    setup,
                    timing[id(cycle.crews)],
                )

    def _in_order(self, crews: tuple[CrewWork, ...]) -> list[CrewWork]:
        return sorted(crews, key=lambda crew: self.crews.index(crew.resource))

    def _scale(self, step: int) -> Decimal:
        """Yields become whole numbers, exactly unless they have very many decimals."""
        return Decimal(10) ** (
            16 - max(self.instance.steps[step].quantity, Decimal(1000)).adjusted()
        )

    def _campaigns(self) -> tuple[Ints2, list[float]]:
        schedule, objective = self.schedule, self.objective
        last = max(b.end for b in schedule) if objective.kind == Objective.MAKESPAN else None
        urgency, latest = (
            urgencies(schedule, objective, last),
            {} if self.flat else deadlines(schedule, objective),
        )
        orders = {urgency[step].order: urgency[step].weight for step in self.steps}
        numbers = {order: number for number, order in enumerate(orders)}
        rows, slots, options = [], 0, 0
        for step, modes, count in zip(self.steps, self.choices, self.slots, strict=True):
            record, underway = self.instance.steps[step], self.instance.underway.get(step)
            quantity = underway.runs if underway else ceil(record.quantity * self._scale(step))
            release = underway.ready if underway else ready(schedule, step, modes[0])
            deadline = min(latest.get(step, NEVER), record.window.end_max, modes[0].window.end_max)
            first_turn, (due, _, order) = underway.next_turn if underway else 0, urgency[step]
            rows.append(
                (
                    slots,
                    options,
                    quantity,
                    release,
                    first_turn,
                    record.rigid,
                    numbers[order],
                    int(due),
                    deadline,
                )
            )
            slots, options = slots + count, options + len(modes)
        weights = [0.0 if order < 0 else weight for order, weight in orders.items()]
        return ints([*rows, (slots, options, *[0] * 7)]), weights

    def genes(self) -> Ints2:
        """The present schedule, as the rows that `kernel.Plan` names and one more."""
        slots = sum(self.slots)
        genes = np.zeros((len(kernel.Plan._fields) + 1, slots + len(self.machines)), np.int64)
        plan, queues = self.plan(genes), defaultdict(list)
        plan.rank[:] = range(slots)
        for campaign, step in enumerate(self.steps):
            slot, option = self.arrays.campaigns[campaign, :2]
            bookings = sorted(
                self.schedule.bookings[step], key=lambda b: b.runs < cycle_of(b.mode).most_runs
            )
            for i in range(self.slots[campaign]):
                mode = bookings[min(i, len(bookings) - 1)].mode
                plan.option[slot + i] = option + self.choices[campaign].index(mode)
                if step not in self.instance.underway:
                    queues[mode.uses[0][0]].append(
                        (bookings[i].start if i < len(bookings) else NEVER, slot + i)
                    )
        for machine, number in self.machines.items():
            chain = [slots + number, *(slot for _, slot in sorted(queues[machine]))]
            plan.following[chain] = np.roll(chain, -1)
            plan.previous[chain] = np.roll(chain, 1)
        return genes

    def plan(self, genes: Ints2) -> kernel.Plan:
        """Views of the rows."""
        slots = sum(self.slots)
        option, runs, rank, bias = genes[:4, :slots]
        return kernel.Plan(option, runs, rank, bias, genes[4], genes[5])

    def floor(self) -> kernel.Floor:
        slots = sum(self.slots)
        most = (max(cycle_of(m).most_runs for m in modes) for modes in self.choices)
        running = sum(underway.runs for underway in self.instance.underway.values())
        turns = running + sum(
            count * (runs + 2) for count, runs in zip(self.slots, most, strict=True)
        )
        latest, turn, start, end, waiting, queued = np.zeros((6, slots + 1), np.int64)
        free, log = np.zeros(len(self.crews), np.int64), np.zeros((turns, 3), np.int64)
        return kernel.Floor(latest, turn, start, end, waiting, queued, free, log, np.zeros(4))

    def bookings(self, plan: kernel.Plan, floor: kernel.Floor) -> list[Booking]:
        """Of a dispatched plan. Only the starts of its turns count."""
        turns, ordered = (
            defaultdict(list),
            {id(crews): self._in_order(crews) for crews in self.timings},
        )
        for slot, crew, start in floor.log[: int(floor.totals[0])].tolist():
            turns[slot].append(
                Turn(ordered[id(cycle_of(self.modes[plan.option[slot]]).crews)][crew], start, start)
            )
        return [
            Booking(
                self.steps[self.arrays.campaign_of[slot]], self.modes[plan.option[slot]],
                int(floor.start[slot]), int(floor.end[slot]), int(plan.runs[slot]), tuple(each),
            )
            for slot, each in turns.items()
        ]  # fmt: skip
