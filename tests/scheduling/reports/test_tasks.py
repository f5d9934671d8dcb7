import pytest

from scheduling.reports.dispatch import dispatch_lists
from scheduling.reports.index import natural
from scheduling.reports.tasks import ResourceGroup, TaskFilter
from scheduling.reports.timeline import timeline
from tests.scheduling.engine.builder import at, hours
from tests.scheduling.reports.shops import indexed, painting, spinning


@pytest.mark.parametrize(
    ("wanted", "starts"),
    [
        ({}, [0, 2, 3]),
        ({"q": "WALL"}, [0]),
        ({"order": "B"}, [2, 3]),
        ({"item": "white"}, [0]),
        ({"item": "whit"}, []),
        ({"customer": "Boats", "resource": "fitter"}, [2]),
        ({"late": True}, [2, 3]),
        ({"start": at(2), "end": at(3)}, [2]),
    ],
)
def test_filters(wanted, starts):
    found = TaskFilter(**wanted).apply(indexed(painting()))
    assert [hours(task.start) for task in found] == starts


def test_hidden_operations_are_left_out_unless_asked_for():
    shop = painting()
    shop.change("operations", "mix white", hidden=True)
    index = indexed(shop)
    assert {task.operation for task in TaskFilter().apply(index)} == {"mix black"}
    assert len(TaskFilter(hidden=True).apply(index)) == 3


def test_a_crews_dispatch_list_has_its_manual_work_in_order():
    (found,) = dispatch_lists(indexed(spinning()), group=ResourceGroup.OPERATORS, days=2)
    assert found.resource == "crew"
    assert [(task.kind, hours(task.start)) for task in found.tasks] == [
        ("setup", 8),
        ("load", 12),
        ("unload", 32),
        ("load", 33),
    ]


def test_a_machines_dispatch_list_begins_with_what_is_under_way():
    (found,) = dispatch_lists(indexed(spinning()), start=at(15), days=1)
    assert [hours(task.start) for task in found.tasks] == [14, 32, 33, 35]


def test_the_timeline_has_each_task_in_seconds_and_the_crews_hours():
    columns = timeline(indexed(spinning()))
    tasks, names = columns["tasks"], columns["resources"]["name"]
    assert [start / 3600 for start in tasks["start"]] == [8, 12, 14, 32, 33, 35, 56]
    assert [[names[each] for each in row] for row in tasks["resources"][1:3]] == [
        ["frame", "crew"],
        ["frame"],
    ]
    assert [seconds / 3600 for seconds in columns["attended"][:4]] == [8, 16, 32, 40]


def test_machine_9_comes_before_machine_10():
    assert sorted(["m10", "M9", "m9a", "2"], key=natural) == ["2", "M9", "m9a", "m10"]
