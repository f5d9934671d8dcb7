"""Each public format, on an instance small enough to solve on paper."""

import json

import pytest

from benchmarks.command import FailedError
from benchmarks.public.readers import read
from benchmarks.public.tables import instance_tables, objective_value
from masterdata.exchange.importing import import_files
from scheduling import snapshot
from scheduling.engine.solver import solve
from scheduling.plans import planfile

SINGLE_MACHINE = """Problem Instance: 1
Problem Size: 2
Begin Generator Parameters
Tau: 0.3
End Generator Parameters
Begin Problem Specification
Process Times:
4
6
Weights:
3
2
Duedates:
2
9
Setup Times:
-1 0 1
-1 1 5
0 1 2
1 0 7
End Problem Specification
"""
PARALLEL_MACHINES = "2 2 1\n2\n0 3 1 50\n0 4 1 50\nSSD\nM0\n0 2\n9 0\nM1\n0 1\n1 0\n"
MULTI_MODE = """jobs  (incl. supersource/sink ): 3
RESOURCES
- renewable : 1 R
- nonrenewable : 1 N
- doubly constrained : 0 D
****
PRECEDENCE RELATIONS:
jobnr. #modes #successors successors
1 1 1 2
2 2 1 3
3 1 0
REQUESTS/DURATIONS
jobnr. mode dur R1 N1
----
1 1 0 0 0
2 1 2 1 9
  2 5 1 3
3 1 0 0 0
RESOURCE AVAILABILITIES
R 1 N 1
2 4
"""
INSTANCES = {
    # The first job takes the slower machine, which leaves the faster to the second.
    "flexible": ("jobshop", "2 2 1.5\n1 2 1 3 2 4\n1 1 1 3\n", 4),
    "machines from 0": ("jobshop", "2 2\n1 2 0 3 1 4\n1 1 0 3\n", 4),
    "flexible with setups": ("jobshop", "2 1 1\n1 1 1 3\n1 1 1 4\n\n0 9\n2 0\n", 4 + 2 + 3),
    # Due at 13 and 26, with weights 4 and 2. The second ends at 30.
    "tardiness": ("twt", "2 1\n0 10\n0 20\n", 2 * 4),
    # The jobs end at 5 and 13.
    "single machine": ("wtsds", SINGLE_MACHINE, 3 * 3 + 2 * 4),
    "parallel machines": ("upms", PARALLEL_MACHINES, 3 + 2 + 4),
    "two machines, one worker": ("workers", "2 2 1\n1 1 1 1 1 3\n1 1 2 1 1 4\n", 3 + 4),
    "two machines, then one": ("hfs", "2\n2\n2 1\n5 1\n5 2\n", 5 + 1 + 2),
    # The first two activities fit side by side, and the third follows the first.
    "project": ("rcpsp", "5 1\n3\n0 0 2 2 3\n4 2 1 4\n5 1 1 5\n2 2 1 5\n0 0 0\n", 4 + 2),
    "the quick mode lacks material": ("mmrcpsp", MULTI_MODE, 5),
    "re-entrant": ("large", "1 2\n0 3 1 4 0 5 -1 -1\n", 3 + 4 + 5),
}


@pytest.mark.parametrize(("family", "text", "optimum"), INSTANCES.values(), ids=INSTANCES)
def test_the_tables_have_the_optimum_of_the_instance(db, tmp_path, family, text, optimum):
    file = tmp_path / "tiny+wt1.3.txt"
    file.write_text(text)
    instance = read(family, file)
    instance_tables(instance).write(tmp_path / "tables")
    report = import_files([tmp_path / "tables"])
    assert report.ok, report.errors

    parameters = {"objective": instance.objective, "work_limit": "4", "workers": "1"}
    problem = snapshot.take(parameters).problem
    plan = json.loads(planfile.render(problem, solve(problem), "json"))

    assert plan["summary"]["unplanned_orders"] == 0
    assert objective_value(instance, plan) == optimum


@pytest.mark.parametrize("text", ["", "two jobs", "2 2\n1 1 1 3\n", "0 0\n"])
def test_a_damaged_file_is_refused_by_name(tmp_path, text):
    (tmp_path / "shop.txt").write_text(text)

    with pytest.raises(FailedError, match=r"shop\.txt"):
        read("jobshop", tmp_path / "shop.txt")
