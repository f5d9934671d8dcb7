"""A job shop as the kernels' arrays, in the working time that its resources share, and back."""

from collections.abc import Container, Iterator
from itertools import product

import numpy as np

from scheduling.engine.instance.modes import Mode
from scheduling.engine.schedule.bookings import Booking
from scheduling.engine.schedule.fitting import ready
from scheduling.engine.schedule.replay import is_fixed
from scheduling.engine.schedule.schedule import Schedule
from scheduling.engine.search.special.kernels.arrays import Ints2, ints, offsets
from scheduling.engine.search.special.kernels.graph import OPTION, START, Graph, Shop
from scheduling.engine.search.special.suitability import is_disjunctive, is_loaded, limited_uses
from scheduling.engine.search.special.tables import PROHIBITIVE, Setups

Team = tuple[int, int]
"""The numbers of an option's resources; -1 for none."""


class ShopTables:
    """Its tasks are the steps in their order, which is topological."""

    def __init__(self, schedule: Schedule, promised: Container[int] = ()) -> None:
        """The `promised` steps are tasks even if they only ship."""
        self.schedule, self.setups = schedule, Setups()
        self.bookings: list[Booking] = []
        self.shipments: list[Booking] = []
        """Those that nothing waits for, which are no part of the makespan."""
        for booking in sorted(schedule, key=lambda booking: booking.step):
            counts = booking.mode.alternative >= 0 or schedule.instance.links_out[booking.step]
            (self.bookings if counts or booking.step in promised else self.shipments).append(
                booking
            )
        self.time = next(booking.mode.time for booking in schedule if is_loaded(booking))
        self.choices = [self._choices(booking) for booking in self.bookings]
        self.modes = [mode for each in self.choices for _, mode in each.values()]
        self.shop = self._shop()

    def _choices(self, booking: Booking) -> dict[Team, tuple[int, Mode]]:
        """The quickest mode on each team of resources, with its work."""
        if not is_loaded(booking):
            return {(-1, -1): (self.time.between(booking.start, booking.end), booking.mode)}
        modes = self.schedule.instance.modes[booking.step]
        usable = [m for m in modes if is_disjunctive(m) and m.window.may_start(booking.start)]
        found: dict[Team, tuple[int, Mode]] = {}
        for mode in sorted([*usable, booking.mode], key=lambda m: m.work(booking.quantity)):
            for team in self._teams(mode):
                found.setdefault(team, (max(1, mode.work(booking.quantity)), mode))
        return found

    def _teams(self, mode: Mode) -> Iterator[Team]:
        first, *second = ([*map(self.setups.resource, use.resources)] for use in limited_uses(mode))
        return (
            team for team in product(first, second[0] if second else [-1]) if team[0] != team[1]
        )

    def _release(self, booking: Booking) -> int:
        schedule, step = self.schedule, booking.step
        if any(True for _ in schedule.instance.predecessors(step)):
            return schedule.instance.steps[step].window.start_min
        return ready(schedule, step, booking.mode) if is_loaded(booking) else booking.start

    def _shop(self) -> Shop:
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
        options = [
            (*team, work, self.setups.setup(mode))
            for each in self.choices
            for team, (work, mode) in each.items()
        ]
        tables, changeovers = self.setups.tables(schedule.site)
        never = max(booking.end for booking in schedule)
        return Shop(
            options=ints(options, 4),
            first_option=offsets(self.choices),
            release=ints([time.position(self._release(booking)) for booking in self.bookings]),
            first_before=offsets(before),
            before=ints([each for links in before for each in links], 2),
            first_after=offsets(after),
            after=ints([each for links in after for each in links], 2),
            tables=tables,
            changeovers=ints(np.where(changeovers[:, 1] < PROHIBITIVE, changeovers[:, 0], never)),
        )

    def graph(self) -> Graph:
        """An empty one."""
        size = len(self.bookings)
        lengths = dict.fromkeys(("previous", "following", "setup", "gap"), 2 * size + 1)
        lengths |= {"order": size, "first": len(self.setups.resources)}
        return Graph(*(np.zeros(lengths.get(name, size + 1), np.int64) for name in Graph._fields))

    def saved(self, schedule: Schedule) -> Ints2:
        """A schedule of the same steps, in the rows that the kernels keep one in."""
        options, starts = [], []
        for task, choices in enumerate(self.choices):
            booking = schedule.bookings[self.bookings[task].step][0]
            taken = {self.setups.resources.get(resource) for resource, _ in booking.uses} | {-1}
            own = next((i for i, team in enumerate(choices) if taken.issuperset(team)), 0)
            options.append(self.shop.first_option[task] + own)
            starts.append(self.time.position(booking.start))
        for task, links in enumerate(
            np.split(self.shop.before[:, 0], self.shop.first_before[1:-1])
        ):
            starts[task] = max([starts[task], *(starts[earlier] for earlier in links)])
        return ints([options, np.argsort(starts, kind="stable"), starts])

    def proposal(self, saved: Ints2) -> list[Booking]:
        bookings = self.shipments.copy()
        for old, (option, start) in zip(
            self.bookings, saved[[OPTION, START]].T.tolist(), strict=True
        ):
            tick, given = self.time.tick_at(start), is_fixed(self.schedule.instance, old)
            bookings.append(old if given else Booking(old.step, self.modes[option], tick, tick))
        return bookings
