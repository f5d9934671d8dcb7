"""A stop acts at every stage of the first plan, after its grace."""

import pytest

from scheduling.engine import solver, stopping
from scheduling.engine.errors import StoppedError
from tests.scheduling.engine.builder import Shop


@pytest.fixture
def problem(monkeypatch):
    monkeypatch.setattr(stopping, "ASKING_SECONDS", 0)
    monkeypatch.setattr(stopping, "GRACE_SECONDS", 0)
    shop = Shop(timing="just_in_time")
    shop.operation("cut", item="plank", duration=2, on=shop.resource("saw"))
    shop.order("O", "plank")
    return shop.problem()


@pytest.mark.parametrize("stage", ["supply", "retime", "assemble", "verify"])
def test_a_stop_ends_the_stage_in_which_it_comes(problem, monkeypatch, stage):
    usual, events = getattr(solver, stage), []

    def watched(*arguments, **named):
        events.append("begun")
        usual(*arguments, **named)
        events.append("ended")

    monkeypatch.setattr(solver, stage, watched)
    with pytest.raises(StoppedError, match="before there was a plan"):
        solver.solve(problem, should_stop=lambda: bool(events))
    assert events == ["begun"]


def test_a_first_plan_that_is_done_within_the_grace_is_kept(problem, monkeypatch):
    monkeypatch.setattr(stopping, "GRACE_SECONDS", 600)
    assert len(solver.solve(problem, should_stop=lambda: True).tasks) == 1


def test_a_stop_after_the_first_plan_keeps_a_plan(problem):
    seen = []
    assert solver.solve(problem, watch=seen.append, should_stop=lambda: bool(seen)).tasks
