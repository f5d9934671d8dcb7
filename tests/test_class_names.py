"""One name means one thing: no class outside the scheduling engine shares its name."""

import ast
from collections import defaultdict

from tests.compatibility.freeze import read_lines
from tests.deployment import ROOT

DJANGOS = {"Command", "Migration"}


def definitions():
    found = defaultdict(list)
    for package in ("planner", "masterdata", "scheduling"):
        for path in (ROOT / package).rglob("*.py"):
            for node in ast.parse(path.read_text()).body:
                if isinstance(node, ast.ClassDef) and node.name not in DJANGOS:
                    found[node.name].append(path.relative_to(ROOT).as_posix())
    return found


def test_no_class_name_is_defined_twice_unless_the_first_release_promised_it():
    promised = {name.partition(":")[2] for name in read_lines("1.0.0", "python")}
    twice = {
        name: paths
        for name, paths in definitions().items()
        if len(paths) > 1 and name not in promised
    }
    assert twice == {}


def in_the_engine(path):
    return path.startswith("scheduling/engine/") and "/lotsizing/" not in path
