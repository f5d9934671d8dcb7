"""The model as a whole: its rules in one place, its solver, and its answer as bookings."""

from ortools.sat.python import cp_model

from scheduling.engine.schedule.bookings import Booking, Turn
from scheduling.engine.schedule.objective import ObjectiveFunction
from scheduling.engine.schedule.schedule import Schedule
from scheduling.engine.search.cpsat.capacity import capacity_holds, without_the_free
from scheduling.engine.search.cpsat.objective import levels
from scheduling.engine.search.cpsat.precedence import links_hold, work_keeps_its_window
from scheduling.engine.search.cpsat.sequencing import changeovers_fit
from scheduling.engine.search.cpsat.variables import Free, Scope, Variables
from scheduling.engine.search.slices import Effort


class Model:
    def __init__(self, schedule: Schedule, objective: ObjectiveFunction, scope: Scope) -> None:
        self.variables = variables = Variables(schedule, scope)
        rest = without_the_free(variables)
        work_keeps_its_window(variables)
        links_hold(variables)
        capacity_holds(variables, rest)
        self.levels = levels(variables, objective, changeovers_fit(variables, rest))
        self.solver = cp_model.CpSolver()
        self.found: list[Booking] | None = None
        self.answered = False

    def minimise(
        self, objective: cp_model.LinearExpr | float, seconds: float, effort: Effort
    ) -> bool:
        """Whether the optimum was proved. A later call starts from this one's answer."""
        model, options = self.variables.model, self.solver.parameters
        model.minimize(objective)
        options.num_workers = 1
        options.random_seed = effort.chance.randrange(1 << 30)
        options.catch_sigint_signal = False
        if effort.seconds_left is None:
            options.max_deterministic_time = seconds / 20
        else:
            options.max_time_in_seconds = max(0.01, min(seconds, effort.seconds_left))
        effort.stop_solver = self.solver.stop_search
        status = cp_model.UNKNOWN if effort.interrupted else self.solver.solve(model)
        if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            self.found = self._bookings()
            model.clear_hints()
            model.proto.solution_hint.vars.extend(range(len(model.proto.variables)))
            model.proto.solution_hint.values.extend(self.solver.response_proto.solution)
        self.answered = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
        return status == cp_model.OPTIMAL

    def _bookings(self) -> list[Booking]:
        moved = {free.booking: self._booking(free) for free in self.variables.free}
        return [moved.get(booking, booking) for booking in self.variables.schedule]

    def _booking(self, free: Free) -> Booking:
        value, old = self.solver.value, free.booking
        mode = next(mode for mode, chosen in free.modes.items() if value(chosen))
        turns = tuple(
            Turn(crew, value(stretch.start), value(stretch.end))
            for stretch, crews in free.turns
            for crew, chosen in crews.items()
            if value(chosen)
        )
        return Booking(
            old.step, mode, value(free.start), value(free.end), old.runs, turns, number=old.number
        )
