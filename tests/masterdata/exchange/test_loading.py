from datetime import time, timedelta

import pytest

from masterdata import models
from masterdata.exchange.files import Upload
from masterdata.exchange.importing import import_files, import_records
from masterdata.exchange.loading import saving
from masterdata.exchange.report import Example
from tests.masterdata.exchange.helpers import load, refusal, stored, utc, warnings

pytestmark = pytest.mark.django_db

PLANT = {
    "item.csv": "name,cost\ntable,80\nleg,5\n",
    "operation.csv": "name,type,item,owner,duration\nsand,,,build,0:20\nbuild,routing,table,,\n",
    "operation material.csv": "operation,item,quantity\nsand,leg,-4\n",
    "sales order.csv": "name,item,quantity,due\nS1,table,2,2026-03-04\n",
}


def test_tables_load_in_any_order_and_an_owner_may_follow_its_members():
    report = load(dict(reversed(PLANT.items())))
    sand = models.Operation.objects.get(name="sand")
    assert (sand.owner.name, sand.duration) == ("build", timedelta(minutes=20))
    assert sand.materials.get().type == "start"
    assert str(report.tables["operation"]) == "2 added"
    assert models.Change.objects.get().details["item"]["added"] == 2


def test_an_absent_column_stays_and_a_blank_cell_is_the_default():
    load(PLANT)
    load({"sales order.csv": "name,priority\nS1,3\n", "item.csv": "name,cost\nleg,\n"})
    order = models.SalesOrder.objects.get()
    assert (order.priority, order.quantity) == (3, 2)
    assert models.Item.objects.get(name="leg").cost == 0


def test_a_dry_run_shows_the_changes_and_makes_none():
    load(PLANT)
    before, revision = stored(), models.Revision.current()
    text = b"name,cost,action\ntable,90,C\nleg,,R\ntop,1,A\n"
    report = import_files([Upload("item.csv", text)], dry_run=True)
    assert str(report.tables["item"]) == "1 added, 1 changed, 1 removed"
    assert Example("changed", "table", {"cost": ("80", "90")}) in report.tables["item"].examples
    assert str(report.tables["operation material"]) == "1 removed"
    assert (stored(), models.Revision.current()) == (before, revision)


def test_importing_the_same_again_does_not_outdate_the_plan():
    load(PLANT)
    revision = models.Revision.current()
    assert str(load(PLANT).tables["item"]) == "2 unchanged"
    assert models.Revision.current() == revision
    load({"item.csv": "name,action\nleg,R\n"})
    assert models.Revision.current() > revision


@pytest.mark.parametrize(
    ("name", "text", "error"),
    [
        ("item", "name,action\nleg,A", "row 2, column 'name': The item 'leg' cannot be added"),
        (
            "item",
            "name,action\nlegs,C",
            "cannot be changed: it does not exist. Did you mean 'leg'?",
        ),
        ("item", "name,action\ntop,R", "'top' cannot be removed: it does not exist"),
        ("item", "name,action\nleg,D", "column 'action': 'D' is not one of A, C, AC, R"),
        (
            "item",
            "name,action\ntable,R",
            "'table' cannot be removed: the operation 'build' uses it",
        ),
        ("item", "name,owner\nleg,table\ntable,leg", "loop: leg > table > leg"),
        ("item", "name,cost\nleg,-1", "column 'cost': '-1': This cannot be negative"),
        (
            "buffer",
            "item\ntabel",
            "row 2, column 'item': There is no item 'tabel'. Did you mean 'table'?",
        ),
        (
            "operation",
            "name,size minimum,size maximum\nsand,5,4",
            "minimum 5 is above the size maximum 4",
        ),
        ("operation", "name,type\nsand,quick", "'quick' is not one of fixed_time"),
        (
            "operation",
            "name,type\nbuild,time_per",
            "column 'type': The operation 'sand': 'build' is of type",
        ),
        ("suboperation", "operation,suboperation\nbuild,build", "in a loop: build > build"),
        (
            "operation dependency",
            "operation,blocked by\nsand,build\nbuild,sand",
            "wait for each other",
        ),
        ("operation material", "operation,item,quantity\nsand,table,-1", "made from each other"),
        (
            "sales order",
            "name,item,due\nS2,leg,2026-01-01",
            "column 'quantity': The column is missing",
        ),
        ("sales order", "name,quantity\nS1,", "row 2, column 'quantity': A value is required"),
        ("parameter", "name,value\ntimezone,Mars", "timezone is 'Mars': it must be a time zone"),
        ("recipes", "dish,serves\nsoup,4", "Neither its name nor its headers"),
    ],
)
def test_bad_input_is_named_and_changes_nothing(name, text, error):
    load(PLANT)
    assert error in refusal({"customer.csv": "name\nAda", f"{name}.csv": text})


def test_every_error_is_listed_once_in_the_files_order():
    errors = refusal(
        {
            "item.csv": "name,cost\nleg,cheap\n",
            "buffer.csv": "item,onhand\ntop,1\nleg,many\n",
        }
    )
    assert [error.partition(":")[0] for error in errors.splitlines()] == [
        "item.csv, row 2, column 'cost'",
        "buffer.csv, row 2, column 'item'",
        "buffer.csv, row 3, column 'onhand'",
    ]


def test_removing_a_record_takes_its_parts_and_frees_its_members():
    load(PLANT)
    load({"operation.csv": "name,action\nbuild,R\n"})
    assert models.Operation.objects.get().owner is None
    load({"operation.csv": "name,action\nsand,R\nsand,A\n"})
    assert not models.OperationMaterial.objects.exists()
    assert models.Operation.objects.get().duration == timedelta()


def test_a_record_may_be_removed_together_with_what_uses_it():
    load(PLANT)
    load(
        {
            "item.csv": "name,action\ntable,R\n",
            "operation.csv": "name,item\nbuild,\n",
            "sales order.csv": "name,action\nS1,R\n",
        }
    )
    assert [item.name for item in models.Item.objects.all()] == ["leg"]


def test_of_repeated_rows_the_last_wins_with_a_warning():
    assert "row 3: The item 'leg' is in row 2 too" in warnings(
        load({"item.csv": "name,cost\nleg,1\nleg,2"})
    )
    assert models.Item.objects.get().cost == 2


def test_shifts_with_one_key_stay_apart_and_each_finds_itself_again():
    head = "calendar,start time,end time,value\n"
    load(
        {"calendar.csv": "name\nday", "shifts.csv": head + "day,6:00,13:59:59,1\nday,14:00,22:00,1"}
    )
    load({"shifts.csv": head + "day,14:00,23:00,2\nday,6:00,14:00,1"})
    assert list(models.CalendarBucket.objects.values_list("starttime", "endtime", "value")) == [
        (time(6), time(14), 1),
        (time(14), time(23), 2),
    ]


def test_times_are_on_the_clock_that_the_same_import_sets():
    load(PLANT | {"parameter.csv": "name,value\nTimeZone,Europe/Rome\n"})
    assert models.SalesOrder.objects.get().due == utc(2026, 3, 3, 23)


def test_what_is_not_modelled_is_remembered_until_the_file_no_longer_has_it():
    files = {
        "item.csv": "name,weight,last modified\nleg,2,2026-01-01\n",
        "forecast.csv": "name,item\nF,leg\n",
        "parameter.csv": "name,value\nplan.loglevel,2\nplan.autoFenceOperations,3\n",
        "resource.csv": "name,subcategory\nmould,tool\n",
    }
    load(files)
    remembered = " ".join(map(str, models.Omission.objects.all()))
    assert all(
        word in remembered for word in ("'weight'", "'forecast'", "'plan.loglevel'", "'mould'")
    )
    assert models.Parameter.stored() == {"auto_fence": "3"}
    load({"item.csv": "name\nleg\n"})
    assert models.Omission.objects.count() == 3


def test_values_that_are_probably_not_meant_get_a_warning():
    files = {
        "resource.csv": "name,efficiency\nsaw,1.2",
        "operation.csv": "name,duration_per\ncut,5 min",
    }
    text = warnings(load(files))
    assert "Normal speed is 100" in text
    assert "'cut' is of type fixed_time, so this has no effect" in text


def test_each_batch_is_a_buffer_of_its_own():
    load({"item.csv": "name\nleg", "buffer.csv": "item,batch,onhand\nleg,a,2\nleg,b,3\n"})
    assert sorted(models.Buffer.objects.values_list("onhand", flat=True)) == [2, 3]


def test_records_from_a_program_are_refused_for_an_unknown_column():
    report = import_records({"item": [{"name": "leg"}, {"name": "top", "costs": 2}]})
    assert list(map(str, report.errors)) == [
        "item, row 2, column 'costs': There is no such column. Did you mean 'cost'?"
    ]


def test_the_queries_do_not_grow_with_the_rows(django_assert_max_num_queries):
    rows = "".join(f"S{n},table,1,2026-03-04\n" for n in range(500))
    with django_assert_max_num_queries(30):
        load(PLANT | {"sales order.csv": "name,item,quantity,due\n" + rows})


def test_an_edit_made_while_the_import_was_checked_is_not_overlooked():
    load(PLANT)

    def meddle(stage, *_):
        if stage == "Saving":
            models.Item.objects.filter(name="leg").delete()

    report = import_files([Upload("buffer.csv", b"item\nleg")], progress=meddle)
    assert "There is no item 'leg'" in str(report.errors[0])
    assert not models.Buffer.objects.exists()


def test_a_failure_while_writing_leaves_the_data_as_it_was(monkeypatch):
    write = saving.write

    def write_and_fail(staging):
        write(staging)
        raise OSError("disk full")

    monkeypatch.setattr(saving, "write", write_and_fail)
    with pytest.raises(OSError, match="disk full"):
        load(PLANT)
    assert stored() == {}
