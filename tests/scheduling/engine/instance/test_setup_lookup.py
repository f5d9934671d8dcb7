"""The engine and the verifier each find a changeover's rule by look-up."""

from itertools import product

import pytest

from scheduling.engine.instance import setups
from scheduling.engine.instance.setups import Matrix
from scheduling.engine.verify.setup_rules import RuleBook
from tests.scheduling.engine.builder import Shop, rule


def matrix_of(*sides, regex=False):
    shop = Shop()
    shop.matrix("M", *(rule(old, new, 1) for old, new in sides), regex=regex)
    return shop.tables["matrices"][0]


WILDCARDS = matrix_of(("red", "blue"), ("r*", "b?ue"), ("", "blue"), ("[a]*", ""), ("*n", "red"))
EXPRESSIONS = matrix_of(
    (r"(\w+)-\d", r"\1-\d"), ("reds?", "blue|green"), ("ab{0,1}", "c+"), ("x|y", ""), regex=True
)


@pytest.mark.parametrize("reader", [Matrix, RuleBook])
@pytest.mark.parametrize(
    ("matrix", "old", "new", "priority"),
    [
        (WILDCARDS, "red", "blue", 1),
        (WILDCARDS, "r", "blue", 2),
        (WILDCARDS, "Red", "blue", 3),
        (WILDCARDS, "", "blue", 3),
        (WILDCARDS, "[a]1", "red", 4),
        (WILDCARDS, "a1", "red", None),
        (WILDCARDS, "green", "red", 5),
        (WILDCARDS, "red", "blues", None),
        (EXPRESSIONS, "oak-1", "oak-2", 1),
        (EXPRESSIONS, "oak-1", "ash-2", None),
        (EXPRESSIONS, "red", "green", 2),
        (EXPRESSIONS, "a", "ccc", 3),
        (EXPRESSIONS, "y", "anything", 4),
    ],
)
def test_the_first_matching_rule_is_found(reader, matrix, old, new, priority):
    found = reader(matrix).rule(old, new)
    assert (found and found.priority) == priority


def test_names_that_match_the_same_rules_share_a_row_or_a_column():
    matrix = Matrix(matrix_of(("light*", ""), ("", "dark*"), ("", "light2")))
    rows, columns = matrix.classes(["light1", "light2", "dark1", "dark2", ""])
    assert rows == [0, 0, 1, 1, 2]
    assert columns == [0, 1, 2, 2, 0]


@pytest.mark.parametrize("record", [WILDCARDS, EXPRESSIONS])
def test_a_changeover_depends_only_on_its_row_and_its_column(record):
    names = ["", "red", "rose", "blue", "green", "oak-1", "oak-2", "ash-1", "ash-2", "x", "y", "c"]
    matrix, table = Matrix(record), {}
    rows, columns = matrix.classes(names)
    for (old, row), (new, column) in product(
        zip(names, rows, strict=True), zip(names, columns, strict=True)
    ):
        if old != new:
            found = matrix.changeover(old, new)
            assert table.setdefault((row, column), found) is found


def test_thousands_of_one_sided_rules_are_not_tried_one_by_one(monkeypatch):
    tried, captures = [], setups.captures
    monkeypatch.setattr(setups, "captures", lambda *given: tried.append(given) or captures(*given))
    names = [f"S{number:04}" for number in range(3000)]
    matrix = Matrix(matrix_of(("S000?", "S1*"), *(("", name) for name in names)))
    rows, columns = matrix.classes(names)
    assert (len(set(rows)), len(set(columns))) == (2, 3000)
    assert matrix.rule("S0005", "S1234").priority == 1
    assert matrix.rule("S0050", "S1234").priority == 1236
    assert len(tried) < 2 * len(names)
