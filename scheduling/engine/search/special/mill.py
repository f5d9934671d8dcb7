"""The campaigns that one pool of crews serves, as the kernel's arrays, and back as bookings."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from itertools import pairwise
from math import ceil

import numpy as np

from scheduling.engine.instance.modes import CrewWork, Mode
from scheduling.engine.schedule.bookings import Booking, Turn
from scheduling.engine.schedule.fitting import ready
from scheduling.engine.search.slices import Solution
from scheduling.engine.search.special.kernels import playout as kernel
from scheduling.engine.search.special.kernels.arrays import Floats, Floats2, Ints2, floats, ints
from scheduling.engine.search.special.suitability import cycle_of, is_single_stage
from scheduling.engine.search.special.tables import Setups, tabulated, typical, without
from scheduling.engine.search.special.urgency import deadlines, urgencies
from scheduling.engine.settings import Objective
from scheduling.engine.time.clock import NEVER

LARGEST_YIELD = 10**17
"""No scaled quantity is larger, and sums of two fit in 64 bits."""
RANK_WORTH = 100.0
"""A typical yield at a worse rank counts as this many typical costs, since rank comes first."""
MONEY_RANK_WORTH = 1e-6
"""The same under the objective `cost`, where it comes second."""
TIE_TARGET = 0.9
"""While ties are settled, the crews aim to end at this share of the present last end."""


class MillTables:
    def __init__(self, solution: Solution, steps: list[int], ties: bool) -> None:
        """With `ties`, an order that is late counts as due when it is now delivered."""
        self.schedule, self.objective = solution.schedule, solution.objective
        self.instance, self.steps, self.ties = self.schedule.instance, steps, ties
        self.choices = [self._choices(step) for step in steps]
        self.modes = [mode for modes in self.choices for mode in modes]
        self.setups = Setups()
        self.machines = self.setups.resources
        self.crews = [crew.resource for crew in cycle_of(self.modes[0]).crews]
        self.timings = list({id(cycle_of(m).crews): cycle_of(m).crews for m in self.modes}.values())
        self.slots = [
            self._slots(step, modes) for step, modes in zip(steps, self.choices, strict=True)
        ]
        self.single_stage = is_single_stage(self.schedule)
        self.mill = self._mill()

    def _choices(self, step: int) -> list[Mode]:
        present = {booking.mode: None for booking in self.schedule.bookings[step]}
        start = self.schedule.start(step)
        usable = (m for m in self.instance.modes[step] if m.uses and m.window.may_start(start))
        return list({**dict.fromkeys(usable), **present})

    def _slots(self, step: int, modes: list[Mode]) -> int:
        record, count = self.instance.steps[step], len(self.schedule.bookings[step])
        if record.rigid or record.running is not None:
            return count
        least = min(cycle_of(mode).output * cycle_of(mode).most_runs for mode in modes)
        return max(count, ceil(record.quantity / least))

    def _mill(self) -> kernel.Mill:
        schedule, (campaigns, orders) = self.schedule, self._campaigns()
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
            [(calendars.index(c.time), c.setup, c.load, c.unload) for c in self._in_order(crews)]
            for crews in self.timings
        ]
        end = max(map(schedule.end, self.steps))
        tables, changeovers = self.setups.tables(schedule.site)
        return kernel.Mill(
            options=options,
            costs=self._costs(changeovers),
            campaigns=campaigns,
            campaign_of=ints(np.repeat(np.arange(len(self.steps)), self.slots)),
            option_on=option_on,
            times=ints(times, 4 * len(self.crews)),
            clock=tabulated(rest, calendars, [*self.machines, *self.crews], end),
            running=running,
            tables=tables,
            changeovers=changeovers,
            orders=orders,
            last_end=int(end * TIE_TARGET) if self.ties else NEVER,
            pace=(end + 1) / (calendars[0].position(end) + 1),
        )

    def _costs(self, changeovers: Floats2) -> Floats:
        """Of one run in each mode, with a charge for its rank."""
        yields = floats([cycle_of(mode).output for mode in self.modes])
        costs = floats([m.cost(y, 0, 1) for m, y in zip(self.modes, yields.tolist(), strict=True)])
        worth = MONEY_RANK_WORTH if self.objective.kind == Objective.COST else RANK_WORTH
        worth *= max(1.0, typical(costs), typical(changeovers[:, 1])) / (typical(yields) or 1)
        return floats(costs + worth * yields * [mode.rank for mode in self.modes])

    def _options(self) -> Iterator[tuple[int, ...]]:
        """A running cycle counts as a campaign for its runs, each of which yields 1."""
        timing = {id(crews): number for number, crews in enumerate(self.timings)}
        for step, modes in zip(self.steps, self.choices, strict=True):
            scale, underway = self._scale(step), self.instance.underway.get(step)
            for mode in modes:
                cycle, machine = cycle_of(mode), self.setups.resource(mode.uses[0].resources[0])
                output = 1 if underway else max(1, min(int(cycle.output * scale), LARGEST_YIELD))
                most = underway.runs if underway else cycle.most_runs
                setup = self.setups.setup(mode)
                yield machine, output, most, cycle.run, setup, timing[id(cycle.crews)]

    def _in_order(self, crews: list[CrewWork]) -> list[CrewWork]:
        return sorted(crews, key=lambda crew: self.crews.index(crew.resource))

    def _scale(self, step: int) -> Decimal:
        """Yields become whole numbers, exactly unless they have very many decimals."""
        quantity = max(self.instance.steps[step].quantity, Decimal(1000))
        return Decimal(10) ** (16 - quantity.adjusted())

    def _campaigns(self) -> tuple[Ints2, Floats2]:
        schedule, objective = self.schedule, self.objective
        last = max(b.end for b in schedule) if objective.kind == Objective.MAKESPAN else None
        urgency = urgencies(schedule, objective, last, excused=self.ties)
        latest = {} if self.single_stage else deadlines(schedule, objective)
        orders = list(dict.fromkeys(urgency[step].order for step in self.steps))
        numbers = {order: number for number, order in enumerate(orders)}
        rows, slots, options = [], 0, 0
        for step, modes, count in zip(self.steps, self.choices, self.slots, strict=True):
            record, underway = self.instance.steps[step], self.instance.underway.get(step)
            quantity = underway.runs if underway else ceil(record.quantity * self._scale(step))
            release = underway.ready if underway else ready(schedule, step, modes[0])
            deadline = min(latest.get(step, NEVER), record.window.end_max, modes[0].window.end_max)
            first_turn, (due, order) = underway.next_turn if underway else 0, urgency[step]
            supply = quantity, release, first_turn, record.rigid
            rows.append((slots, options, *supply, numbers[order], int(due), deadline))
            slots, options = slots + count, options + len(modes)
        return ints([*rows, (slots, options, *[0] * 7)]), floats([*map(self._order, orders)])

    def _order(self, number: int) -> tuple[float, float]:
        if number < 0:
            return 0, 0
        objective, promise = self.objective, self.objective.promises[number]
        urgency = objective.urgency_share * objective.urgency(promise.due, promise.weight)
        return promise.weight, urgency

    def genes(self) -> Ints2:
        """The present schedule, as the rows that `kernel.Sequences` names and one more."""
        slots = sum(self.slots)
        genes = np.zeros((len(kernel.Sequences._fields) + 1, slots + len(self.machines)), np.int64)
        plan, queues = self.plan(genes), defaultdict(list)
        plan.rank[:] = range(slots)
        for campaign, step in enumerate(self.steps):
            slot, option = self.mill.campaigns[campaign, :2]
            bookings = sorted(
                self.schedule.bookings[step], key=lambda b: b.runs < cycle_of(b.mode).most_runs
            )
            for i in range(self.slots[campaign]):
                mode = bookings[min(i, len(bookings) - 1)].mode
                plan.option[slot + i] = option + self.choices[campaign].index(mode)
                if step not in self.instance.underway:
                    queues[mode.uses[0].resources[0]].append(
                        (bookings[i].start if i < len(bookings) else NEVER, slot + i)
                    )
        for machine, number in self.machines.items():
            chain = [slots + number, *(slot for _, slot in sorted(queues[machine]))]
            plan.following[chain] = np.roll(chain, -1)
            plan.previous[chain] = np.roll(chain, 1)
        return genes

    def plan(self, genes: Ints2) -> kernel.Sequences:
        """Views of the rows."""
        slots = sum(self.slots)
        option, runs, rank, bias = genes[:4, :slots]
        return kernel.Sequences(option, runs, rank, bias, genes[4], genes[5])

    def playout(self) -> kernel.Playout:
        slots = sum(self.slots)
        most = (max(cycle_of(m).most_runs for m in modes) for modes in self.choices)
        running = sum(underway.runs for underway in self.instance.underway.values())
        turns = running + sum(
            count * (runs + 2) for count, runs in zip(self.slots, most, strict=True)
        )
        latest, turn, start, end, waiting, queued = np.zeros((6, slots + 1), np.int64)
        free, log = np.zeros(len(self.crews), np.int64), np.zeros((turns, 3), np.int64)
        return kernel.Playout(latest, turn, start, end, waiting, queued, free, log, np.zeros(4))

    def bookings(self, plan: kernel.Sequences, playout: kernel.Playout) -> list[Booking]:
        """Of a plan that is played out. Only the starts of its turns count."""
        turns = defaultdict(list)
        ordered = {id(crews): self._in_order(crews) for crews in self.timings}
        for slot, crew, start in playout.log[: int(playout.totals[kernel.TURNS])].tolist():
            crews = ordered[id(cycle_of(self.modes[plan.option[slot]]).crews)]
            turns[slot].append(Turn(crews[crew], start, start))
        return [
            Booking(
                self.steps[self.mill.campaign_of[slot]], self.modes[plan.option[slot]],
                int(playout.start[slot]), int(playout.end[slot]), int(plan.runs[slot]), each,
            )
            for slot, each in turns.items()
        ]  # fmt: skip
