import pytest

from scheduling.engine import solver


@pytest.fixture(autouse=True)
def alone(monkeypatch):
    """No other search can make up for a fault of the general one."""
    contenders = solver.contenders
    monkeypatch.setattr(
        solver,
        "contenders",
        lambda *given: [c for c in contenders(*given) if c.name == "Local search"],
    )
