"""On plants that mix every feature, each model allows the schedule in hand, at its true score."""

from random import Random

import pytest

from scheduling.engine.search.cpsat.model import Model
from scheduling.engine.search.cpsat.selection import Selector
from scheduling.engine.search.cpsat.whole import whole_scope
from tests.scheduling.engine.random_models import RandomShop
from tests.scheduling.engine.search.cpsat.shops import AMPLE, counted, first_solution


@pytest.mark.parametrize("seed", range(40))
def test_the_hint_is_a_solution_with_the_schedules_own_score(seed):
    solution = first_solution(RandomShop(seed))
    selector = Selector(solution, Random(seed))
    scopes = [kind(4) for kind in selector.kinds().values() if selector.loaded]
    without_holding = solution.objective.score(solution.schedule)
    for scope in filter(None, [whole_scope(solution)[0], *scopes]):
        model = Model(solution, scope, counted())
        levels = model.figures.ranked()
        figures = [level.figure(level.value(model.variables.hints)) for level in levels]
        assert figures == pytest.approx(without_holding[1:5], rel=1e-5, abs=0.01)
        model.parameters.fix_variables_to_their_hinted_value = True
        assert model.minimise(levels[1], AMPLE).proved
