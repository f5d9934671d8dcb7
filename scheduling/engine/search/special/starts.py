"""Schedules for the tabu search to start from, and the makespan that none can beat."""

from collections import defaultdict
from collections.abc import Generator, Iterator
from math import ceil

import numpy as np

from scheduling.engine.compiler.loading import Entry
from scheduling.engine.search.special.kernels.arrays import (
    Floats,
    Ints,
    Ints2,
    floats,
    ints,
    offsets,
)
from scheduling.engine.search.special.kernels.graph import LONG, WORK, Shop
from scheduling.engine.search.special.kernels.priority_rules import Lists
from scheduling.engine.search.special.kernels.projection import Jobs, ProjectionTables

HASTES = 0.3, 4.0, 30.0, 1000.0
"""What an early start counts beside a task's priority; the last gives a non-delay schedule."""
HORIZONS = 0.0, 0.15, 0.3, 0.5
"""Those that projection tries, as shares of the way from the lower bound to the best makespan."""
ITERATIONS = 20
"""Of projection, between two list schedules."""
TRIAL_LOOKS, FINAL_LOOKS = 5, 50
"""The times that each horizon is looked at, and then the best of them."""
Start = tuple[int, Ints2]
"""A makespan and its schedule."""


class Starts:
    def __init__(self, shop: Shop, dispatch: Entry, iterate: Entry) -> None:
        self.shop, self.dispatch, self.iterate = shop, dispatch, iterate
        self.size, self.resources = len(shop.release), len(shop.tables)
        self.work = np.minimum.reduceat(shop.options[:, WORK], shop.first_option[:-1])
        tasks = np.repeat(np.arange(self.size), np.diff(shop.first_before)).tolist()
        self.links = list(zip(tasks, shop.before.tolist(), strict=True))
        self.heads, self.tails = self._job_paths()
        self.lower_bound, self.best = self._lower_bound(), LONG
        by_resource = np.zeros((2, self.resources + 1), np.int64)
        self.lists = Lists(*np.zeros((3, self.size), np.int64), *by_resource)

    def __iter__(self) -> Iterator[Start]:
        """Those of priority rules, and then those of projection."""
        shares = (self.heads + self.work / 2) / np.maximum(1, self.heads + self.tails)
        # Most work remaining, and least share of its job done.
        yield from self._list_schedules(floats(-self.tails))
        yield from self._list_schedules(shares * self.lower_bound)
        jobs, trials = self._jobs(), []
        for share in HORIZONS:
            horizon = max(1.0, self.lower_bound + share * (self.best - self.lower_bound))
            layout = self._layout(shares * horizon)
            makespan = yield from self._project(jobs, layout, horizon, TRIAL_LOOKS)
            trials.append((makespan, horizon, layout))
        _, horizon, layout = min(trials, key=lambda trial: trial[0])
        yield from self._project(jobs, layout, horizon, FINAL_LOOKS)

    def _project(
        self, jobs: Jobs, layout: ProjectionTables, horizon: float, looks: int
    ) -> Generator[Start, None, int]:
        best = LONG
        for _ in range(looks):
            self.iterate(self.shop, jobs, layout, horizon, ITERATIONS)
            best = min(best, (yield from self._list_schedules(layout.by_job)))
        return best

    def _list_schedules(self, priority: Floats) -> Generator[Start, None, int]:
        best = LONG
        for haste in HASTES:
            saved = np.zeros((3, self.size), np.int64)
            makespan = self.dispatch(self.shop, self.lists, priority, haste, saved)
            yield makespan, saved
            best, self.best = min(best, makespan), min(self.best, makespan)
        return best

    def _job_paths(self) -> tuple[Ints, Ints]:
        """Each task's earliest start and its tail, by the least work of its job alone."""
        work = self.work.tolist()
        heads, tails = self.shop.release.tolist(), work.copy()
        for task, (earlier, lag) in self.links:
            heads[task] = max(heads[task], heads[earlier] + work[earlier] + lag)
        for task, (earlier, lag) in reversed(self.links):
            tails[earlier] = max(tails[earlier], work[earlier] + lag + tails[task])
        return ints(heads), ints(tails)

    def _lower_bound(self) -> int:
        """The longest job, or the work of tasks that have the same first resources to share."""
        lines = np.split(self.shop.options[:, 0], self.shop.first_option[1:-1])
        everything = frozenset(range(self.resources))
        groups: dict[frozenset[int], list[int]] = defaultdict(list)
        for task, each in enumerate(lines):
            for group in {frozenset(each.tolist()), everything} if each[0] >= 0 else ():
                groups[group].append(task)
        bound, rests = int(max(self.heads + self.tails)), self.tails - self.work
        for group, tasks in groups.items():
            load = ceil(self.work[tasks].sum() / len(group))
            bound = max(bound, int(self.heads[tasks].min() + load + rests[tasks].min()))
        return bound

    def _jobs(self) -> Jobs:
        chains = [[task] for task in range(self.size)]
        for task, (earlier, _) in self.links:
            if len(chains[task]) == 1 and chains[earlier][-1] == earlier:
                chains[task] = chains[earlier]
                chains[task].append(task)
        chains = [chain for task, chain in enumerate(chains) if chain[0] == task]
        rests = self.tails - self.work
        margins = floats([(self.heads[chain[0]], rests[chain[-1]]) for chain in chains])
        return Jobs(ints(np.concatenate(chains)), offsets(chains), margins)

    def _layout(self, middles: Floats) -> ProjectionTables:
        resource, heap, order, queues = np.zeros((4, self.size), np.int64)
        return ProjectionTables(
            point=middles,
            by_job=middles.copy(),
            by_resource=middles.copy(),
            work=floats(self.work),
            resource=resource,
            heap=heap,
            order=order,
            queues=queues,
            blocks=np.zeros((self.size, 3)),
            queue_end=np.zeros(self.resources + 1, np.int64),
            free=np.zeros(self.resources + 1),
        )
