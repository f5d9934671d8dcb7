"""The model as a whole: its rules in one place, and its solver."""

import logging
import time
from collections.abc import Callable
from typing import NamedTuple

from ortools.sat.python import cp_model

from scheduling.engine.search.cpsat.answer import Answer, answer_of
from scheduling.engine.search.cpsat.capacity import capacity_holds, floating_work_keeps_its_order
from scheduling.engine.search.cpsat.changeovers import changeovers_fit
from scheduling.engine.search.cpsat.holds import held_spans_take_their_resources
from scheduling.engine.search.cpsat.objective import Figures, Level
from scheduling.engine.search.cpsat.periods import periods_have_room
from scheduling.engine.search.cpsat.precedence import links_hold
from scheduling.engine.search.cpsat.scope import Scope
from scheduling.engine.search.cpsat.sequences import lines_have_a_sequence
from scheduling.engine.search.cpsat.variables import Variables
from scheduling.engine.search.cpsat.work import each_booking_takes_one_mode, work_keeps_its_window
from scheduling.engine.search.slices import Effort, Solution

logger = logging.getLogger(__name__)

DETERMINISTIC_SHARE = 0.2
"""CP-SAT's deterministic time for each second, where work is counted."""
FIRST_DIFFICULTY = 0.75
"""The share of the model that CP-SAT's own neighbourhoods begin by setting free."""
WORKERS_FOR_ALL = 6
"""With fewer, none is spared for the searches that rest on the linear relaxation."""


class TurnOverError(Exception):
    """The turn was interrupted while its model was being built."""


class InvalidModelError(Exception):
    pass


class Outcome(NamedTuple):
    proved: bool = False
    bound: float | None = None
    """As the score counts it."""
    improved: bool = False


class Model:
    def __init__(self, solution: Solution, scope: Scope, effort: Effort) -> None:
        self.effort = effort
        self.variables = variables = Variables(solution.schedule, scope, self._poll)
        each_booking_takes_one_mode(variables)
        work_keeps_its_window(variables)
        links_hold(variables)
        holds = held_spans_take_their_resources(variables)
        self.tended = changeovers_fit(variables, lines_have_a_sequence(variables))
        periods_have_room(variables, [*variables.activities.values(), *holds])
        capacity_holds(variables)
        floating_work_keeps_its_order(variables)
        self.figures = Figures(variables, solution.objective)
        self.solver = cp_model.CpSolver()
        self.parameters = self.solver.parameters
        self.parameters.num_workers = 1
        # These three take seconds on a model of cycles, and find next to nothing.
        self.parameters.cp_model_probing_level = self.parameters.symmetry_level = 0
        self.parameters.use_sat_inprocessing = False
        # The linear relaxation of a schedule is weak: proofs come many times sooner without it.
        self.parameters.linearization_level = 0
        self.parameters.catch_sigint_signal = False

    def _poll(self) -> None:
        if self.effort.interrupted:
            raise TurnOverError

    def use_workers(self, count: int) -> None:
        """Beyond one, CP-SAT runs neighbourhood searches of its own beside the exact search."""
        parameters = self.parameters
        parameters.num_workers, parameters.lns_initial_difficulty = count, FIRST_DIFFICULTY
        if 1 < count < WORKERS_FOR_ALL:
            parameters.subsolvers.extend(["no_lp", "quick_restart_no_lp"])
        parameters.use_feasibility_jump = parameters.use_feasibility_pump = False
        parameters.use_rins_lns = False

    def keep(self, level: Level, most: int | None = None) -> None:
        """Allows no more than this, or than the best solution so far has."""
        if level.terms:
            most = level.value(self.variables.hints) if most is None else most
            self.variables.model.add(level.expression <= most)

    def minimise(
        self,
        level: Level,
        seconds: float,
        found: Callable[[Answer], None] | None = None,
        *,
        gain: int = 0,
    ) -> Outcome:
        """Starts from the best solution so far, and passes each better one to `found`.

        Asking for a `gain` rules that solution out, so that the search does not cling to it. No
        bound is given then, since only the solution shows that the model allows what it should.
        """
        variables, model, effort = self.variables, self.variables.model, self.effort
        before = level.value(variables.hints)
        model.minimize(level.expression)
        if gain:
            model.proto.objective.domain.extend([0, before - gain])
        model.clear_hints()
        model.proto.solution_hint.vars.extend(range(len(variables.hints)))
        model.proto.solution_hint.values.extend(variables.hints)
        self.parameters.random_seed = effort.chance.randrange(1 << 30)
        if effort.counted:
            self.parameters.max_deterministic_time = seconds * DETERMINISTIC_SHARE
        else:
            self.parameters.max_time_in_seconds = max(0.0, min(seconds, effort.seconds_left))
        effort.stop_solver = self.solver.stop_search
        try:
            if effort.interrupted:
                return Outcome()
            listener = Listener(self, before, found) if found else None
            status = self.solver.solve(model, listener)
        finally:
            effort.stop_solver = None
        if status == cp_model.MODEL_INVALID:
            raise InvalidModelError(f"its model is invalid: {model.validate()[:200]}")
        if status == cp_model.INFEASIBLE and gain:
            return Outcome(proved=True)
        if status == cp_model.INFEASIBLE:
            logger.warning("A CP-SAT model rules out the schedule that it was built from")
        if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return Outcome()
        variables.hints = list(self.solver.response_proto.solution)
        after, proved = level.value(variables.hints), status == cp_model.OPTIMAL
        least = after if proved else max(0.0, self.solver.best_objective_bound)
        return Outcome(proved, None if gain else level.figure(least), after < before)

    def answer(self, values: list[int] | None = None) -> Answer:
        """The best solution so far, unless another's values are given."""
        return answer_of(self.variables, self.tended, values or self.variables.hints)


class Listener(cp_model.CpSolverSolutionCallback):
    """Passes better solutions on, but spends only a share of the search's time on that."""

    PAUSE = 10.0
    """After passing one on, it ignores others for this many times as long as that took."""

    def __init__(self, model: Model, before: int, found: Callable[[Answer], None]) -> None:
        super().__init__()
        self.model, self.before, self.found, self.quiet_until = model, before, found, 0.0

    def on_solution_callback(self) -> None:
        if self.objective_value < self.before and (begun := time.monotonic()) >= self.quiet_until:
            self.found(self.model.answer(list(self.response_proto.solution)))
            self.quiet_until = begun + self.PAUSE * (time.monotonic() - begun)
