from datetime import datetime

import pytest
from django.core.management import CommandError, call_command

from masterdata import demo
from masterdata.datacheck import check_data
from masterdata.models import Item, SalesOrder
from scheduling import snapshot
from scheduling.engine.solver import solve
from tests.masterdata.office import store

pytestmark = pytest.mark.django_db


@pytest.mark.parametrize("now", ["2026-03-02 05:00", "2026-03-05 15:30", "2026-03-07 23:00"])
def test_the_demo_plant_is_sound_and_shows_every_kind_of_work(now):
    store(parameter=[{"name": "currentdate", "value": now}])
    report = demo.load()
    assert (report.saved, report.warnings, check_data()) == (True, [], [])
    plan = solve(snapshot.take({"time_limit": "0"}).problem)
    kinds = {"process", "changeover", "purchase", "setup", "load", "run", "unload"}
    assert {task.kind for task in plan.tasks} == kinds
    problems = {(problem.kind, problem.subject) for problem in plan.problems}
    assert problems >= {("late", "SO-1007"), ("late", "SO-1008")}
    assert {kind for kind, _ in problems} == {"late"}
    assert len(problems) <= 4


def test_the_seed_decides_the_orders():
    now = datetime(2026, 3, 2)
    assert demo.rows(now, 1) == demo.rows(now, 1) != demo.rows(now, 2)


def test_the_command_replaces_stored_data_only_when_told():
    store(item=["mine"])
    with pytest.raises(CommandError, match="--replace"):
        call_command("load_demo")
    call_command("load_demo", "--replace")
    assert not Item.objects.filter(name="mine").exists()
    assert SalesOrder.objects.count() == 38
