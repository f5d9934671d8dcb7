"""A single stage of lines as the kernel's arrays, and back."""

from collections import defaultdict
from math import floor

import numpy as np

from scheduling.engine.instance.modes import Mode
from scheduling.engine.instance.plant import LeafResource
from scheduling.engine.schedule.bookings import Booking
from scheduling.engine.schedule.fitting import ready
from scheduling.engine.schedule.replay import is_fixed
from scheduling.engine.search.slices import Solution
from scheduling.engine.search.special.kernels import line_costs as kernel
from scheduling.engine.search.special.kernels.arrays import Ints, Ints2, floats, ints, offsets
from scheduling.engine.search.special.kernels.line_costs import NONE, LineShop, Queues
from scheduling.engine.search.special.suitability import is_line_work, is_loaded, limited_uses
from scheduling.engine.search.special.tables import Setups, tabulated, typical, without
from scheduling.engine.settings import Objective
from scheduling.engine.time.clock import NEVER
from scheduling.engine.time.worktime import WorkTime

DEADLINE_WEIGHT = 100.0
"""A tick beyond a limit that must be kept, in ticks late for the heaviest order."""
RANK_COST = 100.0
"""A mean lot that is made one rank down, in typical changeovers."""


class LineTables:
    """Its tasks are the free lots, and the fixed ones that leave their line in a setup."""

    def __init__(self, solution: Solution, setups: Setups, *, excused: bool) -> None:
        """`excused` is as in `_dues`."""
        self.schedule, self.objective, self.setups = solution.schedule, solution.objective, setups
        loaded = sorted(filter(is_loaded, self.schedule), key=lambda b: (b.start, b.end))
        self.bookings = [
            booking
            for booking in loaded
            if not self._is_fixed(booking) or (booking.mode.setup_on and is_line_work(booking.mode))
        ]
        self.choices = [self._choices(booking) for booking in self.bookings]
        self.modes = [mode for each in self.choices for mode in each.values()]
        self.calendars: dict[WorkTime, int] = {}
        self.deadlines: dict[int, int] = defaultdict(lambda: NEVER)
        self.shop = self._shop(self._dues(excused))

    def _is_fixed(self, booking: Booking) -> bool:
        return is_fixed(self.schedule.instance, booking)

    def _choices(self, booking: Booking) -> dict[LeafResource, Mode]:
        """One mode for each line: the present one first, and elsewhere the most preferred."""
        own = limited_uses(booking.mode)[0].resources
        found = {next((r for r, _ in booking.uses if r in own), own[0]): booking.mode}
        for mode in () if self._is_fixed(booking) else self.schedule.instance.modes[booking.step]:
            if is_line_work(mode) and mode.window.may_start(booking.start):
                for line in limited_uses(mode)[0].resources:
                    found.setdefault(line, mode)
        return found

    def _leads(self) -> dict[int, dict[int, int]]:
        """For each step, the free lots that it waits for, with the ticks from their end to its.

        Sets the deadlines that fixed work and windows downstream give these lots.
        """
        schedule, leads = self.schedule, defaultdict[int, dict[int, int]](dict)
        leads |= {each.step: {each.step: 0} for each in self.bookings if not self._is_fixed(each)}
        for step in sorted(schedule.bookings.keys() - leads.keys()):
            own, end = leads[step], schedule.end(step)
            for link in schedule.instance.links_in[step]:
                for lot, lead in leads[link.before.step].items():
                    gap = end - schedule.end(link.before.step) - schedule.slack(link)
                    own[lot] = max(own.get(lot, -NEVER), lead + gap)
            fixed = self._is_fixed(schedule.bookings[step][0])
            latest = end if fixed else schedule.instance.steps[step].window.end_max
            for lot, lead in own.items():
                self.deadlines[lot] = min(self.deadlines[lot], latest - lead)
        return leads

    def _dues(self, excused: bool) -> list[list[tuple[float, float]]]:
        """For each task, the due tick and the weight of each order that it serves.

        An order with several lots counts for each, which can only overstate its lateness. With
        `excused` it is due no sooner than its last lot but one now arrives. The present lateness
        is then exact, so that what the kernel takes for a gain is one.
        """
        schedule, objective, leads = self.schedule, self.objective, self._leads()
        dues: dict[int, list[tuple[float, float]]] = defaultdict(list)
        counts = objective.hard or objective.kind != Objective.MAKESPAN
        for promise in objective.promises if counts else ():
            pairs = (pair for step in promise.steps for pair in leads[step].items())
            lots = dict(sorted(pairs))
            arrivals = sorted(schedule.end(lot) + lead for lot, lead in lots.items())
            delivered = max(map(schedule.end, promise.steps))
            due = max([promise.due, *arrivals[:-1]]) if excused else promise.due
            if arrivals and delivered > arrivals[-1]:
                due = max(due, delivered)
            for lot, lead in lots.items():
                dues[lot].append((due - lead, promise.weight))
        return [dues[booking.step] for booking in self.bookings]

    def _calendar(self, time: WorkTime) -> int:
        return NONE if time.unbroken else self.calendars.setdefault(time, len(self.calendars))

    def _timing(self, booking: Booking, mode: Mode) -> tuple[int, int, int, int]:
        """An option's work, calendar, release and deadline."""
        if self._is_fixed(booking):
            start = max(0, booking.start)
            return max(0, booking.end - start), NONE, start, max(0, booking.end)
        step, work, time = booking.step, mode.work(booking.quantity), mode.time
        window = self.schedule.instance.steps[step].window.within(mode.window)
        release = max(ready(self.schedule, step, mode), time.reaching(window.end_min, work))
        deadline = min(self.deadlines[step], window.end_max, time.add(window.start_max, work))
        return work, self._calendar(time), release, deadline

    def _shop(self, dues: list[list[tuple[float, float]]]) -> LineShop:
        schedule, setups, rows, costs, ranks = self.schedule, self.setups, [], [], []
        for task, booking in enumerate(self.bookings):
            for line, mode in self.choices[task].items():
                setup = setups.setup(mode) if mode.setup_on else NONE
                timing = self._timing(booking, mode)
                first_due = min([timing[-1], *(floor(due) for due, _ in dues[task])])
                rows.append((task, setups.resource(line), setup, *timing, first_due))
                costs.append(mode.cost(booking.quantity, timing[0], 0))
                ranks.append(mode.rank * booking.quantity)
        options, first_option = ints(rows), offsets(self.choices)
        option_on = np.full((len(dues), len(setups.resources)), NONE, np.int64)
        option_on[options[:, kernel.TASK], options[:, kernel.LINE]] = np.arange(len(rows))
        tables, changeovers = setups.tables(schedule.site)
        spreads = floats([np.ptp(each) for each in np.split(floats(costs), first_option[1:-1])])
        self.typical_cost = typical(changeovers[:, 1]) or typical(spreads) or 1.0
        mean_lot = float(np.mean([booking.quantity for booking in self.bookings])) or 1.0
        heaviest = max((promise.weight for promise in self.objective.promises), default=1.0)
        lines = list(setups.resources)
        calendars = ints([self._calendar(line.time) for line in lines])
        rest, end = without(schedule, self.bookings), max(each.end for each in self.bookings)
        return LineShop(
            options=options,
            costs=floats(costs) + floats(ranks) * RANK_COST * self.typical_cost / mean_lot,
            first_option=first_option,
            option_on=option_on,
            first_due=offsets(dues),
            dues=floats([due for each in dues for due in each], 2),
            deadline_weight=DEADLINE_WEIGHT * heaviest,
            calendars=calendars,
            tables=tables,
            changeovers=changeovers,
            times=tabulated(rest, [*self.calendars] or [lines[0].time], lines, end),
            typical_cost=typical(changeovers[:, 1]),
        )

    def present(self, seed: int) -> Queues:
        """The solution's own sequences."""
        lines, count = self.shop.options[:, kernel.LINE], len(self.setups.resources)
        queue = np.zeros((count, np.bincount(lines).max() + 1), np.int64)
        length = np.zeros(count, np.int64)
        for option in self.shop.first_option[:-1]:
            queue[lines[option], length[lines[option]]] = option
            length[lines[option]] += 1
        return self.queues(queue, length, seed)

    def queues(self, queue: Ints2, length: Ints, seed: int) -> Queues:
        """The kernel's first call fills in the running totals."""
        return Queues(
            queue=queue.copy(),
            length=length.copy(),
            where=np.zeros((len(self.bookings), 2), np.int64),
            setup=np.zeros_like(queue),
            end=np.zeros_like(queue),
            cost=np.zeros(queue.shape),
            late=np.zeros(queue.shape),
            felt=np.zeros(queue.shape),
            stress=np.ones(len(self.bookings)),
            spare=np.zeros((2, queue.shape[1]), np.int64),
            best_queue=queue.copy(),
            best_length=length.copy(),
            best=np.full(3, np.inf),
            seed=ints([seed]),
        )

    def proposal(self, state: Queues) -> list[Booking]:
        moved = {}
        for old, (line, place) in zip(self.bookings, state.where.tolist(), strict=True):
            if not self._is_fixed(old):
                mode, end = self.modes[state.queue[line, place]], int(state.end[line, place + 1])
                start = mode.time.subtract(end, mode.work(old.quantity))
                moved[old] = Booking(old.step, mode, start, end)
        return [moved.get(booking, booking) for booking in self.schedule]
