"""The local search as one of a run's searches: what it does in a turn, and what it remembers."""

import time

from scheduling.engine.compiler.loading import compiled
from scheduling.engine.errors import StoppedError
from scheduling.engine.search.local.annealing import advance
from scheduling.engine.search.local.model import SearchModel
from scheduling.engine.search.local.phases import Phases
from scheduling.engine.search.local.replenishment import Replenishment
from scheduling.engine.search.local.rules import RuleSearch
from scheduling.engine.search.local.runner import CircleError
from scheduling.engine.search.slices import SLICE_SECONDS, Effort, Proposal, Solution

REPAIR_SHARE, DISPATCH_SHARE = 0.5, 0.25
"""Of a turn. Each is halved after a turn in which it gains nothing."""
LEAST_SHARE = 0.02
FAIR_TURN_SECONDS = 2.0
"""A repair that fails in a shorter turn is not held against repairing."""
FRUITLESS_RUNS = 12
"""The search retires after so many converged runs in a row that find nothing better."""
MOST_STEPS_BY_PYTHON = 150
"""A larger network waits for the compiler, which is done before Python would have gained much."""


class LocalSearch:
    def __init__(self, replenishment: Replenishment) -> None:
        self.replenishment = replenishment
        self._repair_share, self._dispatch_share = REPAIR_SHARE, DISPATCH_SHARE
        self._repairs = self._fruitless = 0
        self._last: Solution | None = None
        self._rules: RuleSearch | None = None

    def work(self, solution: Solution, effort: Effort) -> Proposal:
        def poll() -> None:
            if effort.interrupted:
                raise StoppedError

        is_large = len(solution.network.steps) > MOST_STEPS_BY_PYTHON
        if is_large and not compiled(advance, wait=effort.counted):
            time.sleep(SLICE_SECONDS / 2)
            return Proposal()
        if solution is not self._last:
            self._last, self._fruitless = solution, 0
        try:
            phases = Phases(SearchModel(self.replenishment, solution, poll), effort)
            if not (solution.short and self._repairs_an_order(phases)):
                self._improve(phases)
            return phases.proposal()._replace(exhausted=self._fruitless >= FRUITLESS_RUNS)
        except StoppedError:
            return Proposal()
        except CircleError:
            return Proposal(exhausted=True)

    def _repairs_an_order(self, phases: Phases) -> bool:
        """Now all at once, now one at a time, since some may be impossible."""
        self._repairs += 1
        repaired = phases.repair(self._repair_share, everything=self._repairs % 3 == 1)
        if repaired or phases.effort.seconds > FAIR_TURN_SECONDS:
            halved = max(self._repair_share / 2, LEAST_SHARE)
            self._repair_share = REPAIR_SHARE if repaired else halved
        return repaired

    def _improve(self, phases: Phases) -> None:
        self._rules = self._rules or RuleSearch(phases.search, phases.tuning.work)
        if self._dispatch_share > LEAST_SHARE:
            gained = phases.dispatch(self._dispatch_share, self._rules)
            self._dispatch_share /= 2 if gained else 4
        if phases.needs_windows():
            phases.roll(self._rules)
        else:
            self._fruitless += phases.anneal()
