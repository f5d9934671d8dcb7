"""The phases of one run of the local search, each with its share of the time or of the work."""

import time
from collections.abc import Callable
from math import inf

from scheduling.engine.search.local.annealing import (
    ANNEAL,
    DISPATCH,
    MEND,
    PROBE,
    RECALL,
    ROLL,
    UNROLL,
)
from scheduling.engine.search.local.best import FAULTS, MAIN, UNPLANNED
from scheduling.engine.search.local.model import SearchModel
from scheduling.engine.search.local.rules import RuleSearch, fields
from scheduling.engine.search.local.runner import Runner
from scheduling.engine.search.local.tuning import Tuning, WeightValues
from scheduling.engine.search.slices import Effort, Proposal

POLISH_SHARE = 0.04
CHUNKS, WINDOW_CHUNKS, LONGEST_CHUNK_SECONDS = 50, 6, 0.05
"""A phase is at least this many calls of the kernel, between which its weights change."""
COUNTED_STEPS = 400_000
"""Tasks placed in a turn that goes by work done."""
CONVERGED_STEPS = 3_000
"""Times the cube of its tasks: by then a small problem has nothing left to gain."""
MOST_DISPATCHES, COUNTED_DISPATCHES = 200, 6
WINDOW_TASKS, MOST_TASKS_AT_ONCE = 400, 1500
OFFER_SHARE = 0.03
"""Of the time, for handing in solutions on the way."""


class Phases:
    def __init__(self, model: SearchModel, effort: Effort) -> None:
        begun = time.monotonic()
        self.effort, self.search = effort, model.search
        self.tuning = Tuning(model, effort.chance)
        self.search.window_tasks = WINDOW_TASKS
        self.runner = Runner(model, effort.chance, wait=effort.counted)
        self.runner.advance(PROBE, 0, self.tuning.annealing(0.0))
        self.export_seconds = 2 * (time.monotonic() - begun)
        """An estimate, until there has been an export."""
        self._offered, self._offered_at = self.search.score, time.monotonic()
        longest = max((len(each.lot.tasks) for each in model.records), default=0)
        tasks = self.tuning.tasks + 2 * longest * len(model.solution.short)
        self._most_steps: float = CONVERGED_STEPS * tasks**3

    def repair(self, share: float, *, everything: bool) -> bool:
        """Forces orders in, and then searches for a solution without the faults that follow."""
        search, before = self.search, self.search.best_score[UNPLANNED]
        only = -1 if everything else self.effort.chance.randrange(len(search.short_orders))

        def is_repaired() -> bool:
            return search.best_score[UNPLANNED] < before and not search.best_score[FAULTS]

        self.runner.set(search, admitted=only)
        self._anneal(share, self.tuning.repairing, is_repaired)
        self.runner.set(search, admitted=-1)
        self.runner.advance(RECALL, 0, self.tuning.annealing(0.0))
        return is_repaired()

    def dispatch(self, share: float, rules: RuleSearch) -> bool:
        """Gives whether a rule made a better solution."""
        effort, before = self.effort, self.search.best_score.copy()
        until = time.monotonic() + share * effort.seconds_left
        for _ in range(COUNTED_DISPATCHES if effort.counted else MOST_DISPATCHES):
            self.runner.set(self.search.rule, **rules.draw(effort.chance))
            self.runner.set(self.search.weights, **self.tuning.in_window(0.0))
            placed = self.runner.try_to(DISPATCH)
            # By energy, since the annealing that follows mends lateness more easily than waste.
            rules.learn([self.search.score[FAULTS], self.search.kept_energy] if placed else [inf])
            self.runner.advance(RECALL)
            self._offer()
            if effort.interrupted or (not effort.counted and time.monotonic() > until):
                break
        return self.search.best_score < before

    def needs_windows(self) -> bool:
        """Whether the list is too long to be searched whole, and is not made of clusters."""
        return self.tuning.tasks > MOST_TASKS_AT_ONCE and self.search.cluster_credit <= 0

    def roll(self, rules: RuleSearch) -> None:
        """Once through the list, which is dispatched anew as it goes unless it is on time."""
        search, step = self.search, WINDOW_TASKS // 2
        rule = fields(rules.best, relots=False)
        keeps_order = not search.best_score[MAIN] and self.effort.chance.random() < 0.5
        self.runner.set(search.rule, **rule | ({"candidates": 0} if keeps_order else {}))
        placed = self.runner.try_to(UNROLL, WINDOW_TASKS)
        while placed:
            share = 1 / (search.tail / step + 1)
            self._anneal(share, self.tuning.in_window, bool, WINDOW_CHUNKS)
            if not search.tail:
                break
            is_over = self.effort.interrupted or self.effort.seconds_left <= 0
            placed = self.runner.try_to(ROLL, search.tail if is_over else step)
        self.runner.advance(RECALL)

    def anneal(self) -> bool:
        """Gives whether it had all the time that it could use."""
        converged = self._anneal(1 - POLISH_SHARE, self.tuning.annealing, self._offer)
        self.runner.advance(RECALL)
        self._most_steps *= POLISH_SHARE
        self._anneal(POLISH_SHARE if self.effort.counted else 1.0, self.tuning.polishing, bool)
        self.runner.advance(RECALL)
        return converged

    def _anneal(
        self,
        share: float,
        weights: Callable[[float], WeightValues],
        is_done: Callable[[], bool],
        chunks: int = CHUNKS,
    ) -> bool:
        """Takes this share of the time that is left. Gives whether its steps ran out first."""
        effort, first, begun = self.effort, self.search.steps, time.monotonic()
        seconds = share * max(effort.seconds_left - self.export_seconds, effort.seconds_left / 2)
        most = min(self._most_steps, COUNTED_STEPS * share) if effort.counted else self._most_steps
        progress, steps = 0.0, min(self.tuning.tasks, most / chunks)
        while progress < 1 and not (effort.interrupted or is_done() or self.runner.is_outdone()):
            called = time.monotonic()
            self.runner.advance(ANNEAL, int(steps) + 1, weights(progress))
            progress, now = (self.search.steps - first) / most, time.monotonic()
            if effort.counted:
                steps = most / chunks
                continue
            progress = max(progress, (now - begun) / max(seconds, 1e-3))
            chunk = min(LONGEST_CHUNK_SECONDS, seconds / chunks)
            steps *= min(16.0, chunk / max(now - called, 1e-6))
            # Each call places the list afresh, which must not be most of its work.
            steps = min(max(steps, 4 * min(self.tuning.tasks, WINDOW_TASKS)), most / chunks)
        return self.search.steps - first >= most

    def _offer(self) -> bool:
        """The solution in hand, now and then, if it is the best so far."""
        waited = time.monotonic() - self._offered_at
        due = not self.effort.counted and waited > max(1.0, self.export_seconds / OFFER_SHARE)
        if due and self.search.score < self._offered:
            self._offered, begun = self.search.score, time.monotonic()
            self.effort.offer(self.proposal())
            self._offered_at = time.monotonic()
            self.export_seconds = self._offered_at - begun
        return False

    def proposal(self) -> Proposal:
        self.runner.advance(MEND)
        return Proposal() if self.search.score[FAULTS] else Proposal(relotted=self.runner.export())
