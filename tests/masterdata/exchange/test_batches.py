"""Make-to-order batches and an operation's lot rules, from each format to the snapshot."""

import json
from datetime import timedelta

import pytest

from masterdata import models, scripting
from masterdata.datacheck import check_data
from scheduling import snapshot
from tests.masterdata.exchange.helpers import load, plan_xml, refusal, warnings, workbook
from tests.masterdata.mill_files import FILES

pytestmark = pytest.mark.django_db

ORDER = {"quantity": 1, "status": "confirmed", "enddate": "2026-03-01 08:00"}
TABLES = {
    "item": [{"name": "sign", "type": "make to order"}, {"name": "bolt", "type": ""}],
    "operation": [
        {"name": "paint", "item": "sign", "batchwindow": "30 d", "divisible": "false"},
        {"name": "cut", "item": "bolt", "batchwindow": "", "divisible": ""},
    ],
    "buffer": [
        {"item": "sign", "batch": "A", "onhand": 5},
        {"item": "sign", "batch": "", "onhand": 2},
    ],
    "demand": [{"name": "S1", "item": "sign", "quantity": 5, "due": "2026-03-04", "batch": "A"}],
    "manufacturingorder": [{"reference": "M", "operation": "paint", "batch": "B", **ORDER}],
    "purchaseorder": [{"reference": "P", "item": "sign", "batch": "C", **ORDER}],
    "distributionorder": [{"reference": "D", "item": "sign", "batch": "D", **ORDER}],
}
GRIDS = {
    name: [list(rows[0]), *(list(row.values()) for row in rows)] for name, rows in TABLES.items()
}
XML_ORDER = 'quantity="1" status="confirmed" end="2026-03-01T08:00:00"'
XML = f"""
<items><item name="sign" xsi:type="item_mto"/><item name="bolt" xsi:type="item_mts"/></items>
<operations>
  <operation name="paint" batchwindow="P30D" divisible="false"><item name="sign"/></operation>
  <operation name="cut"><item name="bolt"/></operation>
</operations>
<buffers>
  <buffer name="reserved" batch="A" onhand="5"><item name="sign"/></buffer>
  <buffer name="free" onhand="2"><item name="sign"/></buffer>
</buffers>
<demands>
  <demand name="S1" quantity="5" due="2026-03-04" batch="A"><item name="sign"/></demand>
</demands>
<operationplans>
  <operationplan reference="M" batch="B" {XML_ORDER}><operation name="paint"/></operationplan>
  <operationplan reference="P" ordertype="PO" batch="C" {XML_ORDER}><item name="sign"/>
  </operationplan>
  <operationplan reference="D" ordertype="DO" batch="D" {XML_ORDER}><item name="sign"/>
  </operationplan>
</operationplans>"""


def as_csv():
    return {
        f"{name}.csv": "".join(",".join(map(str, row)) + "\n" for row in grid)
        for name, grid in GRIDS.items()
    }


def as_fixture():
    records = [
        {"model": f"input.{name}", "fields": row} for name, rows in TABLES.items() for row in rows
    ]
    return {"plant.json": json.dumps(records)}


def stock():
    return [(each.item, each.batch, each.onhand) for each in snapshot.take().problem.buffers]


@pytest.mark.parametrize(
    "files",
    [as_csv, as_fixture, lambda: {"plant.xlsx": workbook(**GRIDS)}, lambda: plan_xml(XML)],
    ids=["csv", "fixture", "workbook", "xml"],
)
def test_every_format_brings_them_to_the_engine_without_a_warning(files):
    assert not warnings(load(files()))
    problem = snapshot.take().problem
    assert {i.name: i.make_to_order for i in problem.items} == {"sign": True, "bolt": False}
    assert {o.name: (o.batch_window, o.divisible) for o in problem.operations} == {
        "paint": (timedelta(days=30), False),
        "cut": (None, True),
    }
    assert stock() == [("sign", "A", 5), ("sign", "", 2)]
    assert [order.batch for order in (*problem.orders, *problem.open_orders)] == list("ABCD")
    assert problem.settings.batch_window == timedelta(days=14)


def test_a_window_of_zero_is_not_blank():
    load({"operation.csv": "name,batching window\nnow,0\n"})
    assert snapshot.take().problem.operations[0].batch_window == timedelta()


def test_a_row_changes_only_the_buffer_of_its_batch():
    load(as_csv())
    load({"buffer.csv": "item,onhand\nsign,9\n"})
    assert stock() == [("sign", "A", 5), ("sign", "", 9)]


def test_the_batches_of_an_item_that_is_made_to_stock_are_one_stock():
    buffers = "item,batch,onhand,minimum\nbolt,A,5,\nbolt,,2,4\n"
    load({"item.csv": "name\nbolt\n", "buffer.csv": buffers})
    assert stock() == [("bolt", "", 7)]
    assert snapshot.take().problem.buffers[0].minimum == 4


def test_the_data_check_counts_the_stock_of_every_batch():
    buffers = "item,batch,onhand\nbolt,A,5\nbolt,B,2\n"
    orders = "name,item,quantity,due\nS1,bolt,7,2099-03-14\n"
    load({"item.csv": "name\nbolt\n", "buffer.csv": buffers, "demand.csv": orders})
    assert [finding for finding in check_data() if finding.kind == "no_source"] == []


def test_an_xml_buffers_name_may_give_its_batch():
    load(plan_xml('<buffers><buffer name="sign @ A @ yard" onhand="5"/></buffers>'))
    buffer = models.Buffer.objects.get()
    assert (buffer.batch, buffer.location.name, str(buffer)) == ("A", "yard", "sign @ A @ yard")


def test_an_unknown_item_type_is_refused_with_the_choices():
    assert "make to stock, make to order" in refusal({"item.csv": "name,type\nsign,bought\n"})


def test_a_script_makes_an_item_to_order():
    sign = scripting.item_mto(name="sign")
    scripting.buffer(item=sign, batch="A", onhand=5)
    scripting.buffer(item=sign, batch="B", onhand=1)
    assert stock() == [("sign", "A", 5), ("sign", "B", 1)]


def test_a_mills_items_are_made_to_order_with_a_batch_for_each_order():
    load(FILES)
    problem = snapshot.take().problem
    assert {item.make_to_order for item in problem.items} == {True}
    assert {order.batch == order.name for order in problem.orders} == {True}
