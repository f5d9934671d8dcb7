"""Give the whole model of a bakery problem to each solver in OR-Tools, on one thread.

python -m benchmarks.lotsizing.solvers FOLDER --rule RULE [--pattern] [--time-limit SECONDS]
"""

import argparse
import time
from datetime import timedelta
from pathlib import Path

from ortools.linear_solver.linear_solver_pb2 import MPModelProto
from ortools.math_opt.python import mathopt

from benchmarks import command
from benchmarks.lotsizing import sources
from benchmarks.lotsizing.__main__ import load
from scheduling.engine.lotsizing.construct import first_schedule
from scheduling.engine.lotsizing.problem import Rule
from scheduling.engine.lotsizing.search.incumbent import PROOF_GAP
from scheduling.engine.lotsizing.search.model import LotModel
from scheduling.engine.lotsizing.search.scope import everything

SOLVERS = {
    "SCIP": mathopt.SolverType.GSCIP,
    "HiGHS": mathopt.SolverType.HIGHS,
    "CP-SAT": mathopt.SolverType.CP_SAT,
}


def converted(proto: MPModelProto, *, all_integer: bool) -> mathopt.Model:
    """With whole demand every variable is whole at an optimum, as CP-SAT needs them to be."""
    model = mathopt.Model()
    variables = [
        model.add_variable(
            lb=each.lower_bound,
            ub=min(each.upper_bound, 1e6),
            is_integer=all_integer or each.is_integer,
        )
        for each in proto.variable
    ]
    for variable, each in zip(variables, proto.variable, strict=True):
        model.objective.set_linear_coefficient(variable, each.objective_coefficient)
    model.objective.offset = proto.objective_offset
    for row in proto.constraint:
        constraint = model.add_linear_constraint(lb=row.lower_bound, ub=row.upper_bound)
        for index, coefficient in zip(row.var_index, row.coefficient, strict=True):
            constraint.set_coefficient(variables[index], coefficient)
    return model


def measure(name: str, proto: MPModelProto, seconds: float) -> list[str]:
    parameters = mathopt.SolveParameters(
        time_limit=timedelta(seconds=seconds),
        relative_gap_tolerance=0,
        absolute_gap_tolerance=PROOF_GAP,
    )
    parameters.cp_sat.num_workers = 1
    parameters.cp_sat.linearization_level = 2
    model, began = converted(proto, all_integer=name == "CP-SAT"), time.process_time()
    result = mathopt.solve(model, SOLVERS[name], params=parameters)
    cost, bound = result.primal_bound(), result.dual_bound()
    proved = result.termination.reason is mathopt.TerminationReason.OPTIMAL
    gap = "optimal" if proved else f"{1 - bound / cost:.2%}"
    return [name, f"{cost:,.2f}", gap, f"{time.process_time() - began:.1f} s"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--rule", choices=[rule.value for rule in Rule], default=Rule.START.value)
    parser.add_argument("--pattern", action="store_true")
    parser.add_argument("--time-limit", type=float, default=20, metavar="SECONDS")
    options = parser.parse_args()
    parameters = {"lot_rule": options.rule, "lot_pattern": str(options.pattern)}
    problem, _ = load(sources.Bakery(options.folder), parameters)
    proto = LotModel(problem, first_schedule(problem), everything(problem)).mip.proto
    rows = [measure(name, proto, options.time_limit) for name in SOLVERS]
    print(command.markdown(("Solver", "Cost", "Gap to bound", "Processor time"), rows))


if __name__ == "__main__":
    main()
