import pytest

from tests.scheduling.lotsizing import bakehouse


@pytest.fixture
def plant(transactional_db):
    bakehouse.load()


@pytest.fixture
def lot_plan(plant):
    return bakehouse.sized().lot_plans.get()
