"""One turn of the local search: build the model, anneal, polish and hand in the best."""

import time
from math import inf

from scheduling.engine.search.incumbent import merit
from scheduling.engine.search.local.annealing import ANNEAL, MEND, MOVES, RECALL
from scheduling.engine.search.local.best import FAULTS
from scheduling.engine.search.local.export import Exporter
from scheduling.engine.search.local.model import Model
from scheduling.engine.search.local.replenishment import Replenishment
from scheduling.engine.search.local.runner import Runner
from scheduling.engine.search.local.state import MoveRecord
from scheduling.engine.search.local.tuning import Cooling, K
from scheduling.engine.search.slices import Effort, Proposal, Solution

LEAST = (0.03, 0.15, 0.05, 0.01, 0.005, 0.03, 0.03, 0.02, 0.02, 0.005, 0.005, 0.02, 0.01)


class InterruptedTurnError(Exception):
    pass


class LocalSearch:
    def __init__(self, replenishment: Replenishment) -> None:
        self.replenishment = replenishment

    def work(self, solution: Solution, effort: Effort) -> Proposal:
        def poll() -> None:
            if effort.interrupted:
                raise InterruptedTurnError

        t = time.monotonic()
        try:
            model = Model(self.replenishment, solution, poll)
            search = model.search
            search.moves = [MoveRecord(least_share=x) for x in LEAST]
            search.random_state = effort.chance.randrange(1, 2**31 - 1)
            search.window_tasks = int(K.get("W", 600))
            runner = Runner(model, wait=effort.counted or bool(K.get("wait")))
        except InterruptedTurnError:
            return Proposal()
        cooling = Cooling(model, K.get("HEAT", 1))
        runner.set(search.weights, **cooling.weights(0, False))
        if not runner.advance(ANNEAL, 0):
            return Proposal(exhausted=True)
        if K.get("v"):
            print(
                "built",
                time.monotonic() - t,
                len(search.order),
                len(model.records),
                sum(r.lot.recipe is None for r in model.records),
                search.score,
                solution.score,
            )
        total, begun = (
            max(0.05, effort.seconds_left - (time.monotonic() - t) * 0.7),
            time.monotonic(),
        )
        steps, polish, progress, shown = 2000, False, 0.0, 0
        while progress < 1 and not effort.interrupted:
            if progress > 0.95 and not polish:
                polish = True
                runner.advance(RECALL)
            self.share(runner)
            runner.set(search.weights, **cooling.weights(min(1, progress / 0.95), polish))
            t = time.monotonic()
            runner.advance(ANNEAL, steps)
            if effort.counted:
                progress += 0.025
                steps = min(30_000, 100 * len(search.order) ** 2)
                continue
            took = time.monotonic() - t
            steps = int(steps * min(4, min(0.05, total / 60) / took)) + 1
            progress = (time.monotonic() - begun) / total
            if K.get("v", 0) > 1 and progress > shown:
                shown += 0.1
                runner.read([search], "order")
                print(
                    f"{progress:.2f} T={search.weights.temperature:.1f} n={len(search.order)}",
                    [round(x / 60, 1) for x in search.score],
                    [round(x / 60, 1) for x in search.best_score[3:6]],
                )
        runner.advance(RECALL)
        runner.advance(MEND)
        if K.get("v"):
            print("steps", search.steps, [round(x, 2) for x in search.score])
            print(
                " ".join(
                    f"{n.split()[0]}-{n.split()[-1]}:{m.tries // 1000}k/{m.decoded//1000}k/{m.accepted} t{100*m.total//search.steps}% g{m.better/60:.0f}\n"
                    for n, m in zip(MOVES, search.moves)
                )
            )
        if search.score[FAULTS]:
            return Proposal()
        runner.read_solution()
        return Proposal(relotted=Exporter(model).relotted())

    def share(self, runner: Runner) -> None:
        moves = runner.search.moves
        runner.read(moves)
        rates = [m.gain / (m.steps + 100) for m in moves]
        costs = [(m.steps + 100) / (m.recent + 10) for m in moves]
        total = sum(rates) or 1
        # Shares of the time.
        shares = [
            (m.least_share + r / total * K.get("AD", 1)) / max(c, 20)
            for m, r, c in zip(moves, rates, costs)
        ]
        done = 0.0
        for m, s in zip(moves, shares):
            done += s / sum(shares)
            runner.set(
                m,
                share=done if m is not moves[-1] else 1.0,
                gain=m.gain * 0.9,
                steps=m.steps * 0.9,
                recent=m.recent * 0.9,
            )
