"""Large neighbourhood search: CP-SAT re-plans a part, while the work around it floats."""

import time
from collections import defaultdict
from dataclasses import dataclass
from random import Random

from scheduling.engine.search.cpsat.answer import proposal_of
from scheduling.engine.search.cpsat.model import Model, TurnOverError
from scheduling.engine.search.cpsat.objective import Level
from scheduling.engine.search.cpsat.scope import Scope
from scheduling.engine.search.cpsat.selection import Selector
from scheduling.engine.search.incumbent import merit
from scheduling.engine.search.slices import Effort, Proposal, Solution
from scheduling.engine.settings import Objective

SOLVE_SECONDS = 0.2
"""For one figure in one neighbourhood."""
BUILDS = 6
"""A large model gets this many times as long as it took to build, since it loads slowly too."""
TIE_SHARE = 0.25
"""Of that, for drawing the work forward."""
FIRST_SIZE, LEAST_SIZE, MOST_SIZE = 12.0, 3.0, 400.0
LEAST_STEP = 0.08
"""A size at first doubles or halves, and in the end changes by this share."""
RANKED = 6
"""The figures of a merit that are not ties."""
MOST_WEIGHT = 9
"""A step sideways draws each start forward with a random weight up to this."""
WORK_WEIGHT, OVERHANG_WEIGHT = 20, 1
"""Beside those, for each start: of a tick of work, and of a tick in the schedule's last share."""
MOST_OVERHANG = 0.1


@dataclass(slots=True)
class Size:
    """Of one kind of neighbourhood. It settles where half of them are solved in time."""

    value: float = FIRST_SIZE
    turns: int = 0
    """How often it has changed direction."""
    grew: bool = True

    def adapt(self, solved: bool) -> None:
        self.turns, self.grew = self.turns + (solved != self.grew), solved
        factor = 1 + max(LEAST_STEP, 1 / (1 + self.turns))
        self.value = min(MOST_SIZE, max(LEAST_SIZE, self.value * factor ** (1 if solved else -1)))


class Neighbourhoods:
    """It walks on among schedules that tie with the best, which the incumbent would refuse."""

    def __init__(self) -> None:
        self.sizes: dict[str, Size] = defaultdict(Size)
        self.current: Solution | None = None

    def work(self, solution: Solution, effort: Effort) -> Proposal:
        current = self.current
        if not current or current.network is not solution.network or is_better(solution, current):
            current = solution
        selector = Selector(current, effort.chance)
        if not selector.loaded:
            return Proposal(exhausted=True)
        name, kind = effort.chance.choice(list(selector.kinds().items()))
        try:
            found, proved = solve(current, kind(round(self.sizes[name].value)), effort)
        except TurnOverError:
            return Proposal()
        if proved or effort.seconds_left > 0:
            self.sizes[name].adapt(proved)
        self.current = found if found and not is_better(current, found) else current
        return proposal_of(found) if found and merit(found) < merit(solution) else Proposal()


def is_better(one: Solution, other: Solution) -> bool:
    return merit(one)[:RANKED] < merit(other)[:RANKED]


def solve(solution: Solution, scope: Scope, effort: Effort) -> tuple[Solution | None, bool]:
    """The decoded answer if it differs, and whether it is the neighbourhood's best."""
    begun, model = time.monotonic(), Model(solution, scope, effort)
    seconds = max(SOLVE_SECONDS, 0 if effort.counted else BUILDS * (time.monotonic() - begun))
    model.parameters.max_presolve_iterations = 1
    variables, figures, chance = model.variables, model.figures, effort.chance
    levels = figures.ranked()
    if solution.stability:
        levels = [levels[0], Level(variables, figures.net_hours(solution.stability))]
    proved = True
    for level in levels:
        model.keep(level)
        if level.value(variables.hints):
            outcome = model.minimise(level, seconds, gain=1)
            proved &= outcome.proved
            if outcome.improved and not solution.stability:
                return model.answer().decoded(solution), proved
            if outcome.improved:
                model.keep(level)
    moved = model.minimise(sideways(model, chance), TIE_SHARE * seconds).improved
    return (model.answer().decoded(solution) if moved or solution.stability else None), proved


def sideways(model: Model, chance: Random) -> Level:
    """Leads to another schedule of the same score, with more room: earlier, and with less work."""
    figures = model.figures
    total = figures.starts(lambda: chance.randint(1, MOST_WEIGHT))
    count = len(total.terms)
    total.add(figures.effort, WORK_WEIGHT * count)
    if figures.objective.kind == Objective.MAKESPAN:
        total.add(figures.overhang(chance.uniform(0, MOST_OVERHANG)), OVERHANG_WEIGHT * count)
    return Level(model.variables, total)
