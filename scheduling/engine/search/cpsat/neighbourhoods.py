"""Large neighbourhood search: CP-SAT re-plans a part, while the work around it floats."""

from collections import defaultdict

from scheduling.engine.search.cpsat.answer import proposal_of
from scheduling.engine.search.cpsat.model import Model, TurnOverError
from scheduling.engine.search.cpsat.objective import Level
from scheduling.engine.search.cpsat.scope import Scope
from scheduling.engine.search.cpsat.selection import Selector
from scheduling.engine.search.incumbent import merit
from scheduling.engine.search.slices import Effort, Proposal, Solution

SOLVE_SECONDS = 0.2
"""For one neighbourhood."""
FIRST_SIZE, LEAST_SIZE, MOST_SIZE = 12.0, 3.0, 200.0
GROWTH, SHRINKAGE = 1.1, 0.9
"""Of a kind's size, after a neighbourhood that was solved in time and after one that was not."""
RANKED = 6
"""The figures of a merit that are not ties."""
COUNTED_ROUNDS = 2
"""Neighbourhoods in a turn, where work is counted."""


class Neighbourhoods:
    """It walks on among schedules that tie with the best, which the incumbent would refuse."""

    def __init__(self) -> None:
        self.sizes: dict[str, float] = defaultdict(lambda: FIRST_SIZE)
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
            found, proved = solve(current, kind(round(self.sizes[name])), effort)
        except TurnOverError:
            return Proposal()
        if proved or effort.seconds_left > 0:
            size = self.sizes[name] * (GROWTH if proved else SHRINKAGE)
            self.sizes[name] = min(MOST_SIZE, max(LEAST_SIZE, size))
        self.current = found if found and not is_better(current, found) else current
        return proposal_of(found) if found and merit(found) < merit(solution) else Proposal()


def is_better(one: Solution, other: Solution) -> bool:
    return merit(one)[:RANKED] < merit(other)[:RANKED]


def solve(solution: Solution, scope: Scope, effort: Effort) -> tuple[Solution | None, bool]:
    """The decoded answer if it differs, and whether it is the neighbourhood's best."""
    model = Model(solution, scope, effort)
    p = model.parameters
    p.linearization_level = 0
    p.cp_model_probing_level = 0
    p.symmetry_level = 0
    p.max_presolve_iterations = 1
    levels = model.figures.ranked()
    if solution.stability:
        levels = [levels[0], Level(model.variables, model.figures.net_hours(solution.stability))]
    levels.append(Level(model.variables, model.figures.starts(lambda: effort.chance.randint(1, 9))))
    proved, improved, seconds = True, False, SOLVE_SECONDS
    for level in levels:
        model.keep(level)
        if level.value(model.variables.hints):
            outcome = model.minimise(level, seconds if level is not levels[-1] else seconds / 4)
            model.keep(level)
            improved |= outcome.improved
            proved &= outcome.proved or level is levels[-1]
    return (model.answer().decoded(solution) if improved else None), proved
