"""A turn of the local search: repair what is unplanned, anneal, polish, and hand in the best."""

import time
from collections.abc import Callable

from scheduling.engine.errors import StoppedError
from scheduling.engine.search.local.annealing import ANNEAL, MEND, RECALL
from scheduling.engine.search.local.best import FAULTS, UNPLANNED
from scheduling.engine.search.local.model import Model
from scheduling.engine.search.local.replenishment import Replenishment
from scheduling.engine.search.local.runner import CircleError, Runner
from scheduling.engine.search.local.tuning import K, Tuning, WeightValues
from scheduling.engine.search.slices import Effort, Proposal, Solution

REPAIR_SHARE = 0.5
"""Of a turn, for orders that are short. It is halved after each turn in which none is planned."""
POLISH_SHARE = 0.04
CHUNKS, LONGEST_CHUNK_SECONDS = 50, 0.05
"""A phase is at least this many calls of the kernel, between which its weights change."""
COUNTED_STEPS = 600_000
"""Tasks placed in a turn that goes by work done."""
CONVERGED_STEPS = 3_000
"""Times the cube of its tasks: by then a small problem has nothing left to gain."""
FRUITLESS_RUNS = 12
"""The search retires after so many converged runs in a row that find nothing better."""
OFFER_SHARE = 0.03
"""Of the time, for handing in solutions on the way."""


class LocalSearch:
    def __init__(self, replenishment: Replenishment) -> None:
        self.replenishment = replenishment
        self._repair_share, self._repairs = REPAIR_SHARE, 0
        self._last: Solution | None = None
        self._fruitless = 0

    def work(self, solution: Solution, effort: Effort) -> Proposal:
        def poll() -> None:
            if effort.interrupted:
                raise StoppedError

        if solution is not self._last:
            self._last, self._fruitless = solution, 0
        try:
            run = Run(Model(self.replenishment, solution, poll), effort)
            if solution.short and self._repairs_an_order(run):
                return run.proposal()
            self._fruitless += run.anneal()
            return run.proposal()._replace(exhausted=self._fruitless >= FRUITLESS_RUNS)
        except StoppedError:
            return Proposal()
        except CircleError:
            return Proposal(exhausted=True)

    def _repairs_an_order(self, run: "Run") -> bool:
        """All at once first. After that one at a time, since some may be impossible."""
        self._repairs += 1
        repaired = run.repair(self._repair_share, everything=self._repairs % 3 == 1)
        self._repair_share = REPAIR_SHARE if repaired else max(self._repair_share / 2, POLISH_SHARE)
        return repaired


class Run:
    def __init__(self, model: Model, effort: Effort) -> None:
        begun = time.monotonic()
        self.effort, self.search = effort, model.search
        self.tuning = Tuning(model, effort.chance)
        self.runner = Runner(model, effort.chance, wait=effort.counted)
        self.runner.advance(ANNEAL, 0, self.tuning.annealing(0.0))
        self.export_seconds = (time.monotonic() - begun) / 2
        """An estimate, until there has been an export."""
        self._offered, self._offered_at = self.search.score, time.monotonic()
        lots = (each.lot for each in model.records if each.lot.size or model.solution.short)
        self._most_steps = CONVERGED_STEPS * (1 + sum(len(lot.tasks) for lot in lots)) ** 3

    def repair(self, share: float, *, everything: bool) -> bool:
        """Forces orders in, and then searches for a solution without the faults that follow."""
        short, before = len(self.search.short_orders), self.search.best_score[UNPLANNED]
        only = -1 if everything else self.effort.chance.randrange(short)
        self.runner.set(self.search, admitted=only)

        def is_repaired() -> bool:
            return self.search.best_score[UNPLANNED] < before and not self.search.best_score[FAULTS]

        self._phase(share, self.tuning.repairing, is_repaired)
        self.runner.set(self.search, admitted=-1)
        self.runner.advance(RECALL)
        return is_repaired()

    def anneal(self) -> bool:
        """Gives whether it had all the time that it could use."""
        converged = self._phase(1 - POLISH_SHARE, self.tuning.annealing, self._offer)
        self.runner.advance(RECALL)
        self._most_steps = int(self._most_steps * POLISH_SHARE)
        self._phase(POLISH_SHARE if self.effort.counted else 1.0, self.tuning.polishing, bool)
        self.runner.advance(RECALL)
        return converged

    def _phase(
        self, share: float, weights: Callable[[float], WeightValues], is_done: Callable[[], bool]
    ) -> bool:
        """Takes this share of the time that is left. Gives whether its steps ran out first."""
        effort, first, begun = self.effort, self.search.steps, time.monotonic()
        seconds = share * max(effort.seconds_left - self.export_seconds, effort.seconds_left / 2)
        most = min(self._most_steps, COUNTED_STEPS * share) if effort.counted else self._most_steps
        progress, steps = 0.0, len(self.search.order)
        while progress < 1 and not (effort.interrupted or is_done()):
            called = time.monotonic()
            self.runner.advance(ANNEAL, steps, weights(progress))
            progress, now = (self.search.steps - first) / most, time.monotonic()
            wanted = most / CHUNKS
            if not effort.counted:
                progress = max(progress, (now - begun) / max(seconds, 1e-3))
                chunk = min(LONGEST_CHUNK_SECONDS, seconds / CHUNKS)
                wanted = min(wanted, steps * min(4.0, chunk / max(now - called, 1e-6)))
            steps = max(1, int(wanted))
            if K.get("v", 0) > 1 and progress > getattr(self, "shown", 0):
                self.shown = progress + 0.1
                self.runner._read([self.search], "order", "critical")
                print(f"{progress:.2f} T={self.search.weights.temperature:.1f} n={len(self.search.order)} c={self.search.critical} {self.search.steps} L={self.search.weights.late*self.tuning.model.mean_weight or self.search.weights.overshoot:.3g} tr={self.search.trials-getattr(self,'tr',0)} a={1000*(self.search.setbacks-getattr(self,'sb',0))/(1+self.search.trials-getattr(self,'tr',0)):.1f}", [round(x) for x in self.search.score[3:8]], [round(x) for x in self.search.best_score[3:6]])
            if progress+.1==getattr(self,'shown',0): self.tr,self.sb=self.search.trials,self.search.setbacks
        return self.search.steps - first >= most

    def _offer(self) -> bool:
        """The solution in hand, now and then, if it is the best so far."""
        waited = time.monotonic() - self._offered_at
        due = not self.effort.counted and not K.get('quiet') and waited > max(1.0, self.export_seconds / OFFER_SHARE)
        if due and self.search.score < self._offered:
            self._offered, begun = self.search.score, time.monotonic()
            self.effort.offer(self.proposal())
            self._offered_at = time.monotonic()
            self.export_seconds = self._offered_at - begun
        return False

    def proposal(self) -> Proposal:
        self.runner.advance(MEND)
        if K.get("v"):
            print("steps", self.search.steps, [round(x, 2) for x in self.search.score])
            self.runner.show()
        return Proposal() if self.search.score[FAULTS] else Proposal(relotted=self.runner.export())
