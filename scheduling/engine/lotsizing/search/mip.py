"""A mixed-integer program as plain lists, and its solution by the SCIP inside OR-Tools.

SCIP is reached through the linear solver wrapper because MathOpt cannot interrupt it in OR-Tools
9.15. The search builds hundreds of programs in a run, so they are written straight into the
protocol buffer rather than through expression objects, which would hold up the other threads.
"""

import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from math import inf
from threading import Event, Lock, Thread

from ortools.linear_solver import linear_solver_pb2, pywraplp

from scheduling.engine.lotsizing.plan import ModelSize

Terms = list[tuple[int, float]]
"""A sum of variables, each with its coefficient."""

ALWAYS = {
    "misc/catchctrlc": "FALSE",
    # A hint has only the setups, and SCIP by default ignores one that leaves so much open.
    "heuristics/completesol/maxunknownrate": 1,
    "heuristics/completesol/minnodes": 1,
    "heuristics/completesol/maxnodes": 50,
}
_SLOW_HEURISTICS = (
    *("adaptivediving", "alns", "clique", "conflictdiving", "crossover", "distributiondiving"),
    *("farkasdiving", "feaspump", "fracdiving", "gins", "guideddiving", "linesearchdiving"),
    *("locks", "objpscostdiving", "pscostdiving", "rens", "rins", "rootsoldiving", "vbounds"),
    "veclendiving",
)
QUICK = {
    "presolving/maxrestarts": 0,
    "propagating/probing/maxprerounds": 0,
    "separating/maxroundsroot": 0,
    "separating/maxrounds": 0,
    "branching/relpscost/maxreliable": 1,
    "branching/relpscost/inititer": 20,
    **{f"heuristics/{name}/freq": -1 for name in _SLOW_HEURISTICS},
}
"""In a window, plain branching reaches the optimum sooner than cuts and heuristics do."""
DIVING = QUICK | {"heuristics/fracdiving/freq": 10, "heuristics/fracdiving/freqofs": 0}
"""Over a long horizon each node is slow, and a dive finds a good weekly pattern first."""
THOROUGH: dict[str, int] = {}
"""SCIP's own settings, which spend time on the bound."""
NO_BOUND = 1e19
"""SCIP reports a bound beyond this when it has none."""
INTERRUPT_EVERY_SECONDS = 0.02


def total(variables: Iterable[int], coefficient: float = 1.0) -> Terms:
    return [(variable, coefficient) for variable in variables]


def scaled(terms: Terms, factor: float) -> Terms:
    return [(variable, coefficient * factor) for variable, coefficient in terms]


class Interrupter:
    """Ends the solves that are under way, from any thread."""

    def __init__(self) -> None:
        self.interrupted = Event()
        self._solvers: list[pywraplp.Solver] = []
        self._lock = Lock()

    def interrupt(self) -> None:
        if not self.interrupted.is_set():
            self.interrupted.set()
            Thread(target=self._insist, name="lot-interrupt", daemon=True).start()

    def _insist(self) -> None:
        """SCIP forgets an interrupt that comes just before it starts."""
        while self._solvers:
            with self._lock:
                for solver in self._solvers:
                    solver.InterruptSolve()
            time.sleep(INTERRUPT_EVERY_SECONDS)

    @contextmanager
    def watching(self, solver: pywraplp.Solver) -> Iterator[None]:
        with self._lock:
            self._solvers.append(solver)
        try:
            yield
        finally:
            with self._lock:
                self._solvers.remove(solver)


@dataclass(frozen=True, slots=True, kw_only=True)
class Budget:
    seconds: float
    gap: float
    """The difference between cost and bound at which a solution is good enough."""
    tuning: Mapping[str, int]
    seed: int = 0
    interrupter: Interrupter = field(default_factory=Interrupter)


@dataclass(frozen=True, slots=True)
class MipAnswer:
    values: list[float] | None = None
    bound: float | None = None
    proven: bool = False


class Mip:
    """Minimises. Variables are numbered from 0."""

    def __init__(self) -> None:
        self.proto = linear_solver_pb2.MPModelProto()
        self.hint: dict[int, float] = {}

    def variable(
        self, upper: float = inf, *, lower: float = 0.0, cost: float = 0.0, integer: bool = False
    ) -> int:
        self.proto.variable.add(
            lower_bound=lower,
            upper_bound=upper,
            objective_coefficient=cost,
            is_integer=integer and lower < upper,
        )
        return len(self.proto.variable) - 1

    def charge(self, terms: Terms, constant: float = 0.0) -> None:
        self.proto.objective_offset += constant
        for variable, cost in terms:
            self.proto.variable[variable].objective_coefficient += cost

    def at_most(self, terms: Terms, limit: float = 0.0) -> None:
        self._row(terms, -inf, limit)

    def at_least(self, terms: Terms, limit: float = 0.0) -> None:
        self._row(terms, limit, inf)

    def equal(self, terms: Terms, value: float = 0.0) -> None:
        self._row(terms, value, value)

    def _row(self, terms: Terms, lower: float, upper: float) -> None:
        merged: dict[int, float] = {}
        for variable, coefficient in terms:
            merged[variable] = merged.get(variable, 0.0) + coefficient
        self.proto.constraint.add(
            lower_bound=lower, upper_bound=upper, var_index=merged, coefficient=merged.values()
        )

    @property
    def size(self) -> ModelSize:
        return ModelSize(
            variables=len(self.proto.variable),
            integers=sum(variable.is_integer for variable in self.proto.variable),
            constraints=len(self.proto.constraint),
        )

    def solve(self, budget: Budget) -> MipAnswer:
        solver = pywraplp.Solver.CreateSolver("SCIP")
        if error := solver.LoadModelFromProto(self.proto):
            raise ValueError(error)
        if self.hint:
            solver.SetHint([solver.variable(v) for v in self.hint], [*self.hint.values()])
        own = {"limits/absgap": budget.gap, "randomization/randomseedshift": budget.seed}
        settings = {**ALWAYS, **budget.tuning, **own}
        solver.SetSolverSpecificParametersAsString(
            "\n".join(f"{name} = {value}" for name, value in settings.items())
        )
        solver.SetTimeLimit(max(1, int(1000 * budget.seconds)))
        parameters = pywraplp.MPSolverParameters()
        parameters.SetDoubleParam(parameters.RELATIVE_MIP_GAP, 0.0)
        with budget.interrupter.watching(solver):
            if budget.interrupter.interrupted.is_set():
                return MipAnswer()
            status = solver.Solve(parameters)
        if status not in (solver.OPTIMAL, solver.FEASIBLE):
            return MipAnswer()
        response = linear_solver_pb2.MPSolutionResponse()
        solver.FillSolutionResponseProto(response)
        bound = response.best_objective_bound
        return MipAnswer(
            values=list(response.variable_value),
            bound=bound if abs(bound) < NO_BOUND else None,
            proven=status == solver.OPTIMAL,
        )
