from scheduling.reports.setup_grid import SetupGrid
from tests.scheduling.engine.builder import Shop, rule


def grid(**filters):
    shop = Shop()
    shop.matrix("m", rule("*green", "*green"), rule("*", "black", 2, 30), rule("light*", "*", 5))
    return SetupGrid(shop.problem().matrices[0], ["black", "green", "lightgreen"], **filters)


def test_each_cell_has_the_first_rule_that_matches_or_is_forbidden():
    whole = grid()
    cells = [[whole.cell(old, new) for new in whole.columns] for old in whole.rows]
    assert [[cell.rule if cell.allowed else "no" for cell in row] for row in cells] == [
        [None, "no", "no"],
        [2, None, 1],
        [2, 1, None],
    ]
    assert (cells[2][0].hours, cells[2][0].cost) == (2, 30)


def test_rows_and_columns_are_filtered_apart():
    assert grid(from_setup="GREEN", to_setup="bl").pairs() == [
        ("green", "black"),
        ("lightgreen", "black"),
    ]
