from datetime import datetime, time
from pathlib import Path

import pytest

from masterdata import models
from masterdata import scripting as plant

pytestmark = pytest.mark.django_db


def test_an_alternate_and_a_routing():
    buy = plant.operation_fixed_time(name="buy hinge", duration=24 * 3600)
    press = plant.operation_time_per(name="press hinge", duration=3600, duration_per=300)
    get = plant.operation_alternate(name="get hinge")
    plant.suboperation(owner=get, operation=press, priority=2, effective_end=datetime(2026, 10, 10))
    plant.suboperation(owner=get, operation=buy, priority=1)
    build = plant.operation_routing(name="build door")
    plant.suboperation(owner=build, operation=plant.operation_fixed_time(name="glue"), priority=2)
    plant.operation_fixed_time(name="saw", owner=build, priority=1)

    assert [(sub.operation, sub.effective_end) for sub in get.suboperations] == [
        (buy, None),
        (press, datetime(2026, 10, 10)),
    ]
    assert [sub.operation.name for sub in build.suboperations] == ["saw", "glue"]
    assert (press.type, press.duration_per) == ("time_per", 300)

    assert plant.operation(name="press hinge", action="R") is None
    assert [sub.operation for sub in get.suboperations] == [buy]
    with pytest.raises(plant.DataError, match="has been removed"):
        _ = press.duration


def test_walking_over_operations_with_their_loads_and_flows():
    hall, leg = plant.location(name="hall"), plant.item(name="leg")
    build = plant.operation(name="build", location=hall, item=plant.item(name="table"))
    plant.operation(name="turn", location=hall, item=leg)
    plant.load(operation=build, resource=plant.resource(name="bench"), quantity=2)
    plant.flow(operation=build, item=leg, quantity=-4)
    plant.flow_start(
        operation=build, buffer=plant.buffer(item=plant.item(name="glue")), quantity=-0.1
    )

    assert [
        (
            each.name,
            each.level,
            [(load.resource.name, load.quantity) for load in each.loads],
            [(flow.buffer.name, flow.quantity, flow.effective_start) for flow in each.flows],
        )
        for each in plant.operations()
    ] == [
        ("build", 0, [("bench", 2)], [("leg @ hall", -4, None), ("glue @ hall", -0.1, None)]),
        ("turn", 1, [], []),
    ]


def test_naming_a_record_again_finds_it_and_setting_an_attribute_saves():
    press = plant.operation_time_per(name="press", size_minimum=5)
    assert plant.operation(name="press") == press
    press.size_maximum = 50
    assert models.Operation.objects.get(type="time_per").sizemaximum == 50
    with pytest.raises(plant.DataError, match="minimum 5 is above the size maximum 4"):
        press.size_maximum = 4
    with pytest.raises(plant.DataError, match="cannot change"):
        press.name = "stamp"


def test_the_other_tables():
    days = plant.calendar(name="days", default=0)
    shift = plant.bucket(calendar=days, days=62, starttime=8 * 3600, endtime="16:00")
    plant.bucket(calendar=days, days=62, starttime="18:00", endtime="22:00")
    shift.endtime = time(17)
    assert {(b.starttime, b.endtime, b.sunday) for b in days.buckets} == {
        (time(8), time(17), False),
        (time(18), time(22), False),
    }
    assert shift.endtime == time(17)
    colours = plant.setupmatrix(name="colours")
    plant.setupmatrixrule(setupmatrix=colours, priority=1, tosetup="*white", duration=600)
    assert [rule.duration for rule in colours.rules] == [600]
    leg = plant.item(name="leg")
    plant.demand(name="D1", item=leg, quantity=4, due=datetime(2026, 3, 4))
    plant.operationplan(ordertype="PO", reference="P1", item=leg, quantity=9, end="2026-03-01")
    assert [order.quantity for order in (*plant.demands(), *plant.operationplans())] == [4, 9]


@pytest.mark.parametrize(
    ("arguments", "error"),
    [
        ({"name": "saw", "action": "A"}, "exists already"),
        ({"name": "sew", "action": "C"}, "does not exist. Did you mean 'saw'"),
        ({"name": "sew", "action": "R"}, "cannot be removed"),
        ({"name": "sew", "duraton": 1}, "Did you mean 'duration'"),
        ({"name": "sew", "item": "shirt"}, "There is no item 'shirt'"),
        ({"duration": 1}, "A value is required"),
    ],
)
def test_a_refused_call_ends_its_transaction(arguments, error):
    def script():
        with plant.transaction():
            plant.operation(name="saw")
            plant.operation(**arguments)

    with pytest.raises(plant.DataError, match=error):
        script()
    assert list(plant.operations()) == []


def test_the_manuals_example_runs(capsys):
    page = (Path(__file__).parents[2] / "docs" / "scripting.md").read_text(encoding="utf-8")
    exec(page.split("```python")[1].split("```")[0], {})
    assert "press hinge 0\n  needs press 1.0\n  moves steel -0.2\n" in capsys.readouterr().out
    assert [each.name for each in plant.operations()] == ["get hinge", "press hinge"]
