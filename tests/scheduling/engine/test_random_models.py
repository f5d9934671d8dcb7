"""Whatever the mix of features, objective and timing, the plan is valid and complete."""

import pytest

from scheduling.engine.verify import verify
from tests.scheduling.engine.random_models import RandomShop


@pytest.mark.parametrize("seed", range(90))
def test_a_random_nested_model_gets_a_valid_plan(seed):
    solved = RandomShop(seed).solve()
    assert verify(solved.problem, solved.plan) == []
    assert all(solved.problems("unplanned").values())
