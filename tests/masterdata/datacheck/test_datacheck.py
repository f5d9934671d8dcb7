"""Each case spoils a sound plant in one way: a table is made from a bought plank on a saw."""

import pytest
from django.core.management import CommandError, call_command

from masterdata.datacheck import check_data, work
from masterdata.models import Item, OperationMaterial
from masterdata.tables.display import admin_url
from tests.masterdata.office import CYCLE, stop_the_clock, store

NO_SUPPLIER = {"item_supplier": [{"item": "plank", "supplier": "mill", "action": "R"}]}
BROKEN = {"downtime": [{"resource": "saw"}]}
LOAD = {"operation": "cut", "resource": "saw"}
AS_CYCLE = {"name": "cut", "crew": "crew"} | CYCLE
RUNNING = {"machine": "saw", "operation": "cut", "phase": "run", "runs_left": 1}
RUNNING |= {"phase_end": "2026-03-03"}


@pytest.fixture(autouse=True)
def _sound_plant(db):
    stop_the_clock()
    store(
        calendar=["days"],
        calendar_bucket=[{"calendar": "days", "starttime": "08:00", "endtime": "16:00"}],
        supplier=["mill"],
        item=["table", "plank"],
        item_supplier=[{"item": "plank", "supplier": "mill"}],
        resource=[{"name": "saw", "available": "days"}, {"name": "crew", "crew": True}],
        operation=[{"name": "cut", "item": "table", "duration": "1 h"}],
        operation_resource=[LOAD],
        operation_material=[{"operation": "cut", "item": "plank", "quantity": -4}],
        sales_order=[{"name": "O1", "item": "table", "quantity": 2, "due": "2026-03-09"}],
    )


CASES = {
    "sound": ({}, []),
    "no supplier": (NO_SUPPLIER, ["error no_source plank"]),
    "only stock": (
        NO_SUPPLIER | {"buffer": [{"item": "plank", "onhand": 8}]},
        ["warning no_source plank"],
    ),
    "infinite stock": (NO_SUPPLIER | {"buffer": [{"item": "plank", "type": "infinite"}]}, []),
    "bought through its group": (
        {
            "item": ["wood", {"name": "plank", "owner": "wood"}],
            "item_supplier": [*NO_SUPPLIER["item_supplier"], {"item": "wood", "supplier": "mill"}],
        },
        [],
    ),
    "made elsewhere": (
        {"location": ["shed"], "operation": [{"name": "cut", "location": "shed"}]},
        ["error no_source table"],
    ),
    "made elsewhere and moved": (
        {
            "location": ["shed"],
            "operation": [{"name": "cut", "location": "shed"}],
            "item_distribution": [{"item": "table", "origin": "shed"}],
        },
        [],
    ),
    "expired operation": (
        {"operation": [{"name": "cut", "effective_end": "2026-01-01"}]},
        ["error no_source table"],
    ),
    "ordered from stock": (
        {"operation": [{"name": "cut", "priority": 0}], "buffer": [{"item": "table", "onhand": 2}]},
        [],
    ),
    "unused item": ({"item": ["stool"]}, ["warning no_source stool"]),
    "breakdown": (BROKEN, ["error no_resource cut"]),
    "maintenance": ({"downtime": [{"resource": "saw", "enddate": "2026-03-04"}]}, []),
    "breakdown with another source": (
        BROKEN | {"item_supplier": [{"item": "table", "supplier": "mill"}]},
        ["warning no_resource cut"],
    ),
    "too small": ({"operation_resource": [LOAD | {"quantity": 2}]}, ["error no_resource cut"]),
    "no skill": (
        {
            "skill": ["mitre"],
            "resource": [{"name": "saw 1", "owner": "saw"}],
            "operation_resource": [LOAD | {"skill": "mitre"}],
        },
        ["error no_resource cut"],
    ),
    "cycle with no machine": (
        {"operation": [AS_CYCLE], "operation_resource": [LOAD | {"action": "R"}]},
        ["error no_resource cut"],
    ),
    "cycle with no crew": ({"operation": [{"name": "cut"} | CYCLE]}, ["warning no_crew cut"]),
    "empty routing": ({"operation": [{"name": "cut", "type": "routing"}]}, ["error no_steps cut"]),
    "no time": ({"operation": [{"name": "cut", "duration": 0}]}, ["warning no_time cut"]),
    "closed over its shift": (
        {"calendar_bucket": [{"calendar": "days", "priority": -1, "value": 0}]},
        ["error no_resource cut", "error never_open days"],
    ),
    "closed until next year": (
        {
            "calendar_bucket": [
                {"calendar": "days", "priority": -1, "value": 0, "enddate": "2027-01-01"}
            ]
        },
        [],
    ),
    "setup with no matrix": (
        {"operation_resource": [LOAD | {"setup": "oak"}]},
        ["warning no_matrix saw"],
    ),
    "matrix with no rules": (
        {"setup_matrix": ["blades"], "resource": [{"name": "saw", "setupmatrix": "blades"}]},
        ["warning no_matrix blades"],
    ),
    "running": ({"operation": [AS_CYCLE], "running_product": [RUNNING]}, []),
    "two running": (
        {"operation": [AS_CYCLE], "running_product": [RUNNING, RUNNING | {"order": "O1"}]},
        ["error double_running cut on saw"] * 2,
    ),
    "too many runs, long over": (
        {
            "operation": [AS_CYCLE],
            "running_product": [RUNNING | {"runs_left": 4, "phase_end": "2026-02-01"}],
        },
        ["warning odd_running cut on saw", "warning stale cut on saw"],
    ),
    "negative stock": (
        {"buffer": [{"item": "plank", "onhand": -1}]},
        ["warning negative_stock plank"],
    ),
    "overdue": ({"sales_order": [{"name": "O1", "due": "2026-03-01"}]}, ["warning odd_order O1"]),
    "closed orders need nothing": (
        BROKEN | {"sales_order": [{"name": "O1", "due": "2026-03-01", "status": "closed"}]},
        ["warning no_resource cut"],
    ),
    "missed receipt": (
        {
            "purchase_order": [
                {"reference": "P1", "item": "plank", "quantity": 1, "enddate": "2026-03-01"}
            ]
        },
        ["warning stale P1"],
    ),
}


def found():
    return [f"{each.severity} {each.kind} {each.record}" for each in check_data()]


@pytest.mark.parametrize("case", CASES)
def test_findings(case):
    changes, expected = CASES[case]
    if changes:
        store(**changes)
    assert found() == expected


def test_a_loop_that_was_stored_past_the_checks_is_found():
    OperationMaterial.objects.update(item=Item.objects.get(name="table"))
    assert found() == ["error loop cut / table"]


def test_overdue_orders_beyond_the_limit_are_counted(monkeypatch):
    monkeypatch.setattr(work, "MOST_ORDERS", 2)
    late = {"item": "table", "quantity": 1, "due": "2026-01-01"}
    store(sales_order=[{"name": name} | late for name in "ABCDE"])
    first, last = check_data()
    assert last.message == f"{first.message} Another 3 such orders are not listed."


def test_page_api_and_command_agree_and_link_the_record(api, capsys):
    call_command("check_data")
    store(**NO_SUPPLIER)
    url = admin_url(Item, "change", Item.objects.get(name="plank").pk)
    (finding,) = api.get("/api/data-check/").json()["results"]
    assert (finding["severity"], finding["url"]) == ("error", url)
    assert finding["message"] == (
        "Nothing makes, buys or transfers it, and the operation 'cut' needs it."
    )
    assert f'<a href="{url}">plank</a>' in api.get("/data/check/").text
    with pytest.raises(CommandError) as failure:
        call_command("check_data")
    assert failure.value.returncode == 2
    assert finding["message"] in capsys.readouterr().out
