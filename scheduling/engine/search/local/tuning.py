"""The energy's weights and the temperature over a run, from the plant's own scales."""

import os
from dataclasses import dataclass
from statistics import fmean, median

from scheduling.engine.network import NEVER
from scheduling.engine.search.local.best import MAIN
from scheduling.engine.search.local.model import Model

K = {k: float(v) for k, v in (p.split("=") for p in os.environ.get("K", "").split())}


WeightValues = dict[str, float]


class Tuning:
    def __init__(self, model: Model, chance) -> None:
        heat = K.get("HEAT", 3)
        model.search.window_tasks = int(K.get("W", 1200))
        self.model, self.search, self.heat = model, model.search, heat
        self.n = len(self.search.order)
        schedule = model.solution.schedule
        loaded = [b for b in schedule if b.mode.picks] or list(schedule)
        self.work = max(1.0, median([b.work or b.end - b.start for b in loaded] or [1]))
        self.quantity = median([b.quantity for b in loaded] or [1]) or 1.0
        changes = list(schedule.changeovers.values())
        self.change = fmean([c.work for c in changes]) if changes else 0.0
        cost = fmean([c.cost for c in changes]) if changes else 0.0
        self.cost_weight = (
            (self.change or self.work / 4) / cost
            if cost
            else 1 / (self.search.site.changeover_rate or self.search.tick_cost or 1.0)
        )

    def weights(self, progress: float, polish: bool) -> dict[str, float]:
        search, best = self.search, self.search.best_score
        late = K.get("L0", 4) * K.get("LR", 3) ** progress / self.model.mean_weight
        unit = self.work * K.get("TW", 0.1) + self.change * K.get("TC", 0.3)
        t0, t1 = unit * self.heat, unit * K.get("END", 0.1)
        found = {
            "fault": 1e4 * self.work,
            "unplanned": 1e3 * self.work / self.model.mean_weight,
            "late": late,
            "overshoot": 0.0,
            "target": NEVER,
            "rank": self.work / self.quantity,
            "cost": K.get("C", 2) * self.cost_weight,
            "units_late": 0.0,
            "effort": K.get("E", 0.4),
            "changeover": K.get("CH", 0.3),
            "delay": K.get("D", 0.0),
            "last_end": K.get("LE", 0.0),
            "machine_end": K.get("ME", 0.01),
            "frontier": late * self.model.mean_weight * K.get("F", 1),
            "hope": late * self.model.mean_weight * K.get("H", 1),
            "temperature": t0 * (t1 / t0) ** progress,
            "closed": 1.0 if polish else K.get("CL", 0.0),
            "passes": int(K.get("P", 12)),
            "crit": K.get("CR", 1.0),
            "quiet": int(K.get("Q", 30)),
            "fm": late * self.model.mean_weight * K.get("FM", 1),
            "x1": K.get("X1", 0.7),
            "x2": K.get("X2", 30.0),
            "few": K.get("FEW", .1), "cap": K.get("CAP", 30), "x3": -1.0 if polish or search.by_cost else K.get("X3", 10) * (progress - self.last),
        }
        if search.by_makespan:
            found |= {
                "late": late * 10 if search.hard_due_dates else 0.0,
                "overshoot": K.get("O", 1) * K.get("LR", 3) ** progress,
                "cost": self.cost_weight * K.get("MC", .02), "changeover": 1.0, "effort": 1.0, "hope": K.get("O", 1) * K.get("H", 1),
                "target": int(best[MAIN] * K.get("TG", 1)) - 1 if best[MAIN] < NEVER else NEVER,
            }
        if search.by_cost:
            found |= {
                "late": search.tick_cost * self.cost_weight,
                "cost": self.cost_weight,
                "changeover": 0,
                "effort": 1e-3,
                "machine_end": 0,
            }
        if polish:
            found |= {
                "late": found["late"] * (1 if search.by_cost else 1e3),
                "frontier": found["frontier"] * 1e3,
                "overshoot": found["overshoot"] * 1e3,
                "target": found["target"] + 1 if search.by_makespan else NEVER,
                "rank": found["rank"] * (1e-3 if search.by_cost else 100),
                "units_late": 1e-1 / self.quantity,
                "effort": 1e-3,
                "changeover": 0.0,
                "delay": 1e-5,
                "last_end": 1e-5 * search.end_share,
                "machine_end": 1e-7,
                "fault": 1e8 * self.work,
                "unplanned": 1e7 * self.work / self.model.mean_weight,
                "temperature": 1e-6 * self.work,
            }
        return found

    last = tr = sb = hot = 0

    def annealing(self, progress):
        found, s = self.weights(progress, False), self.search
        trials, backs = s.trials - self.tr, s.setbacks - self.sb
        if trials > 300:
            per_task = s.trials / max(progress, 1e-3) / self.n
            a0 = min(K.get("AM", .08), K.get("A", .02) * (per_task / 1000) ** .5)
            want = a0 * K.get("AE", .1) ** progress
            self.hot = s.weights.temperature * min(1.5, max(0.5, ((want * trials + 1) / (backs + 1)) ** .3))
            self.tr, self.sb = s.trials, s.setbacks
        self.last = progress
        found["temperature"] = max(found["temperature"], self.hot)
        return found

    def polishing(self, progress):
        return self.weights(1.0, True)

    def repairing(self, progress):
        found = dict.fromkeys(self.weights(0, False), 0)
        return found | {
            "target": NEVER,
            "fault": 1.0,
            "unplanned": 1e6,
            "hope": 1.0,
            "passes": 1,
            "quiet": 30,
            "late": 1e-7, "x2": 30, "crit": 1.0,
            "temperature": K.get("RT", 0.3) * 0.05 ** (progress * 4 % 1),
        }
