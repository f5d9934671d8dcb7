"""The energy's weights and the temperature over a run, from the plant's own scales.

The objective is lexicographic, but annealing needs one sum in which the lower levels already
count: work and changeovers that are saved free capacity long before that shows in lateness. The
polish then weighs the levels as the objective does.
"""

from random import Random
from statistics import fmean, median

from scheduling.engine.network import NEVER
from scheduling.engine.search.local.best import FAULTS, MAIN
from scheduling.engine.search.local.model import SearchModel

WeightValues = dict[str, float]

FIRST_LATE, LAST_LATE = 0.4, 4.0
"""For a tick late on an order of average weight. Orders that stay late are stressed beyond it."""
STRESS_RATE = 10.0
"""An order that is late throughout a run would have its weight multiplied by e to this power."""
COST, CHANGEOVER, EFFORT = 2.0, 0.3, 0.4
"""For the cost of a tick of changeover, for that tick itself, and for a tick of work."""
MACHINE_END = 0.01
"""For each working tick until a resource is done."""
DELAY = 0.1
"""For the last tie, in a plant without changeovers."""
HEATS = (1.0, 2.0, 4.0)
"""A run starts at one of these times the unit of temperature."""
LAST_HEAT = 0.2
CHANGEOVER_UNIT, WORK_UNIT = 0.3, 0.01
"""That unit, in mean changeovers and median tasks."""
PRESSED_SHARE = 0.25
"""With more of its orders late, a plant's energy is so rugged that it needs more heat."""
MOST_SETBACKS, TRIALS_TO_AFFORD, LAST_SETBACKS = 0.12, 1500, 0.04
"""Heat is then added until this share of the trials is accepted though clearly worse, if each
task has so many trials. The share falls to the given part of that by the run's end."""
FEWEST_TRIALS = 300
"""From which that share is estimated."""
WINDOW_HEAT, WINDOW_LATE, WINDOW_MACHINE_END = 0.4, 30.0, 0.5
"""In a window, where there is little time and idle resources delay all that follows."""
WINDOW_FRONTIER = 6.0
"""Less than lateness, since the latest starts beyond the window are estimates."""
FAULT, UNPLANNED = 1e4, 1e3
"""In median tasks."""
SCARCITY_STEP = 1.4
"""Where materials are a scarce choice, a shortage is tolerated at a weight that adapts by this."""
LEVEL = 1e3
"""How much more a level of the objective counts than the next, in the polish."""


class Tuning:
    def __init__(self, model: SearchModel, chance: Random) -> None:
        self.search, self.mean_weight = model.search, model.mean_weight
        schedule, self.tasks = model.solution.schedule, len(model.search.order)
        loaded = [each for each in schedule if each.mode.picks] or list(schedule)
        self.work = max(1.0, median([each.work or each.end - each.start for each in loaded] or [1]))
        self.quantity = median([each.quantity for each in loaded] or [1]) or 1.0
        changes = list(schedule.changeovers.values())
        self.change = fmean([each.work for each in changes] or [0])
        cost = fmean([each.cost for each in changes] or [0])
        rate = self.search.site.changeover_rate or self.search.tick_cost or 1.0
        self.money = (self.change or self.work / 4) / cost if cost else 1 / rate
        """The ticks that a unit of cost is worth."""
        self.unit = CHANGEOVER_UNIT * self.change + WORK_UNIT * self.work
        self.heat = chance.choice(HEATS)
        promises = model.solution.objective.promises
        late = sum(max(map(schedule.end, each.steps)) > each.due for each in promises)
        pressed = self.search.by_makespan or late > PRESSED_SHARE * len(promises)
        self.heats = pressed and self.heat > min(HEATS)
        choices = (
            t for r in model.records for t in r.lot.transfers if max(t.variant, t.group) >= 0
        )
        scarce = any(not (each.entering or each.inventory.recipes) for each in choices)
        self._scarcity = self.work if scarce else None
        self._progress, self._counts, self._added_heat = 0.0, (0, 0), 0.0

    def annealing(self, progress: float) -> WeightValues:
        late = FIRST_LATE * (LAST_LATE / FIRST_LATE) ** progress
        cooling = self.unit * self.heat * (LAST_HEAT / self.heat) ** progress
        found = self._weights(late) | {"temperature": max(cooling, self._heating(progress))}
        if not (self.heats or self.search.by_cost):
            found["stress"] = STRESS_RATE * max(0.0, progress - self._progress)
        if self._scarcity:
            step = SCARCITY_STEP if self.search.score[FAULTS] else 1 / SCARCITY_STEP
            found["strain"] = self._scarcity = min(self._scarcity * step, found["strain"])
        self._progress = progress
        return found

    def _heating(self, progress: float) -> float:
        search = self.search
        trials, setbacks = search.trials - self._counts[0], search.setbacks - self._counts[1]
        if self.heats and progress and trials > FEWEST_TRIALS:
            affordable = min(1.0, search.trials / progress / self.tasks / TRIALS_TO_AFFORD)
            wanted = trials * MOST_SETBACKS * affordable * LAST_SETBACKS**progress
            step = min(1.5, max(0.5, ((wanted + 1) / (setbacks + 1)) ** 0.3))
            self._added_heat = search.weights.temperature * step
            self._counts = search.trials, search.setbacks
        return self._added_heat

    def in_window(self, progress: float) -> WeightValues:
        heat = WINDOW_HEAT * (LAST_HEAT / WINDOW_HEAT) ** progress
        found = self._weights(WINDOW_LATE) | {"temperature": self.unit * heat}
        found["frontier"] = min(found["frontier"], WINDOW_FRONTIER)
        idle = 0.0 if self.search.by_cost else WINDOW_MACHINE_END
        return found | {"machine_end": idle, "slack": idle * self.work, "delay": 0.0}

    def _weights(self, late: float) -> WeightValues:
        search, ties = self.search, 0.0 if self.change else DELAY
        found = {
            "fault": FAULT * self.work,
            "strain": FAULT * self.work,
            "unplanned": UNPLANNED * self.work / self.mean_weight,
            "late": late / self.mean_weight,
            "closed_time": 0.0,
            "stress": 0.0,
            "overshoot": 0.0,
            "target": NEVER,
            "rank": self.work / self.quantity,
            "cost": COST * self.money,
            "changeover": CHANGEOVER,
            "units_late": 0.0,
            "effort": EFFORT,
            "delay": ties,
            "last_end": ties * search.end_share,
            "machine_end": MACHINE_END,
            "frontier": late,
            "slack": (MACHINE_END + ties) * self.work,
        }
        if search.by_makespan:
            best = search.best_score[MAIN]
            found |= {"overshoot": late, "target": int(best) - 1 if 0 < best < NEVER else NEVER}
            found |= {"late": LEVEL * late if search.hard_due_dates else 0.0, "delay": 0.0}
            found |= {"cost": self.money / 50, "rank": found["rank"] / 50}
            found |= {"changeover": 1.0, "effort": 1.0}
        elif search.by_cost:
            late = search.tick_cost * self.money
            found |= dict.fromkeys(("changeover", "delay", "last_end", "machine_end"), 0.0)
            found |= {"late": late * (LEVEL if search.hard_due_dates else 1), "closed_time": 1.0}
            found |= {"cost": self.money, "effort": 1 / LEVEL, "rank": found["rank"] / LEVEL}
            found["frontier"] = late * self.mean_weight
        return found

    def polishing(self, _: float) -> WeightValues:
        search, found = self.search, self._weights(LAST_LATE)
        found |= {name: LEVEL**2 * found[name] for name in ("fault", "strain", "unplanned")}
        if not search.by_cost:
            found |= {name: LEVEL * found[name] for name in ("late", "overshoot", "frontier")}
            found |= {"cost": self.money, "rank": LEVEL / 10 * self.work / self.quantity}
            found["target"] = min(NEVER, found["target"] + 1)
        tie = 1 / LEVEL / 100
        return found | {
            "closed_time": 1.0,
            "changeover": 0.0,
            "units_late": 0.1 / self.quantity,
            "effort": 1 / LEVEL,
            "delay": tie,
            "last_end": tie * search.end_share,
            "machine_end": tie / 100,
            "slack": tie * self.work,
            "temperature": tie * self.work / 10,
        }

    def repairing(self, progress: float) -> WeightValues:
        """Only the faults count. It cools four times over, since any one valid solution will do."""
        found: WeightValues = dict.fromkeys(self._weights(1.0), 0)
        found |= {"target": NEVER, "fault": 1.0, "strain": 1.0, "unplanned": LEVEL**2}
        return found | {
            "late": 1e-7,
            "frontier": 1.0,
            "temperature": 0.3 / 20 ** (4 * progress % 1),
        }
