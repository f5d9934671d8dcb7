"""frePPLe's XML and fixtures."""

import json
from datetime import time, timedelta

import pytest

from masterdata import models
from tests.masterdata.exchange.helpers import load, plan_xml, refusal, utc, warnings

pytestmark = pytest.mark.django_db

OPERATIONS = """
<operations>
  <operation name="buy hinge" xsi:type="operation_fixed_time"><duration>P1D</duration></operation>
  <operation xsi:type="operation_time_per" duration_per="PT5M">
    <name>press hinge</name><duration>PT1H</duration>
  </operation>
  <operation name="get hinge" xsi:type="operation_alternate"><suboperations>
    <suboperation><operation name="press hinge"/><priority>1</priority></suboperation>
    <suboperation><priority>2</priority><operation name="buy hinge"/></suboperation>
  </suboperations></operation>
  <operation name="build door" xsi:type="operation_routing"><suboperations>
    <suboperation><operation name="saw" duration="PT1H"/></suboperation>
    <suboperation><operation name="glue" duration="PT5M"/></suboperation>
  </suboperations></operation>
</operations>"""


def children(name):
    links = models.Suboperation.objects.filter(operation__name=name)
    return [(link.suboperation.name, link.priority) for link in links]


def test_operations_of_each_type_with_xsi_undeclared():
    load(plan_xml(OPERATIONS))
    press = models.Operation.objects.get(name="press hinge")
    assert (press.type, press.duration, press.duration_per) == (
        "time_per",
        timedelta(hours=1),
        timedelta(minutes=5),
    )
    assert children("get hinge") == [("press hinge", 1), ("buy hinge", 2)]
    assert children("build door") == [("saw", 1), ("glue", 1)]
    assert models.Operation.objects.get(name="glue").duration == timedelta(minutes=5)


def test_steps_keep_the_order_of_their_descriptions_rather_than_of_their_mentions():
    load(
        plan_xml("""<operations>
        <operation name="spray"><owner name="paint"/></operation>
        <operation name="sand"><owner name="finish"/></operation>
        <operation name="paint" xsi:type="operation_alternate"><owner name="finish"/></operation>
        <operation name="finish" xsi:type="operation_routing"/></operations>""")
    )
    steps = models.Operation.objects.filter(owner__name="finish").order_by("id")
    assert [step.name for step in steps] == ["sand", "paint"]


def test_actions():
    load(plan_xml(OPERATIONS))
    remove = plan_xml('<operations>\n<operation name="press hinge" action="R"/></operations>')
    load(remove)
    assert children("get hinge") == [("buy hinge", 2)]
    assert (
        "model.xml, row 2, column 'name': The operation 'press hinge' cannot be removed"
        in refusal(remove)
    )
    assert "exists already" in refusal(
        plan_xml('<operations><operation name="saw" action="A"/></operations>')
    )
    load(plan_xml('<operations><operation name="saw" action="C" cost="3"/></operations>'))
    saw = models.Operation.objects.get(name="saw")
    assert (saw.cost, saw.duration) == (3, timedelta(hours=1))


def test_a_mention_creates_a_record_and_nesting_implies_the_parent():
    load(
        plan_xml("""
        <current>2026-01-05T08:00:00</current><autofence>PT36H</autofence>
        <resources><resource name="fitters"><members>
          <resource name="Ada" xsi:type="resource_infinite">
            <resourceskills><resourceskill><skill name="welding"/></resourceskill></resourceskills>
            <location name="hall"><available name="days"><default>0</default><buckets>
              <bucket days="62" starttime="PT9H" endtime="PT24H" value="1"
                end="2030-12-31T00:00:00"/>
              <bucket start="2026-08-01T00:00:00" priority="-1"/>
            </buckets></available></location>
          </resource></members>
          <loads><load quantity="2"><operation name="weld"><dependencies>
            <dependency hard_safety_leadtime="P2D"><blockedby name="cut"/></dependency>
          </dependencies></operation></load></loads>
        </resource></resources>
        <demands><demand name="D1" quantity="3" due="2026-02-01T00:00:00"><item name="gate">
          <itemdistributions><itemdistribution>
            <origin name="hall"/><destination name="shop"/>
          </itemdistribution></itemdistributions>
        </item></demand></demands>""")
    )
    ada = models.Resource.objects.get(name="Ada")
    assert (ada.owner.name, ada.type, ada.skills.get().skill.name) == (
        "fitters",
        "infinite",
        "welding",
    )
    shift, closed = ada.location.available.buckets.all()
    assert (shift.weekdays, shift.starttime, shift.endtime, shift.enddate) == (
        (0, 1, 2, 3, 4),
        time(9),
        time(),
        None,
    )
    assert closed.value == 0
    assert (ada.owner.loads.get().operation.name, ada.owner.loads.get().quantity) == ("weld", 2)
    assert str(models.OperationDependency.objects.get()) == "weld / cut"
    assert str(models.ItemDistribution.objects.get()) == "gate / shop / hall"
    assert models.SalesOrder.objects.get().priority == 0
    assert models.Parameter.stored() == {"currentdate": "2026-01-05 08:00:00", "auto_fence": "1.5"}


def test_flows_may_name_buffers_that_are_described_later():
    load(
        plan_xml("""
        <operations><operation name="mix"><location name="hall"/><flows>
          <flow xsi:type="flow_end"><buffer name="tank"/><quantity>2</quantity></flow>
          <flow><buffer name="salt @ store"/><quantity_fixed>-3</quantity_fixed></flow>
        </flows></operation></operations>
        <buffers><buffer name="tank" onhand="7">
          <item name="brine"/><location name="hall"/><producing name="mix"/>
        </buffer></buffers>
        <demands>
          <demand name="D1" quantity="1" due="2026-02-01"><item name="brine"/></demand>
        </demands>""")
    )
    columns = ("item__name", "location__name", "quantity", "quantity_fixed", "type")
    assert list(models.OperationMaterial.objects.values_list(*columns)) == [
        ("brine", None, 2, 0, "end"),
        ("salt", "store", 0, -3, "start"),
    ]
    tank = models.Buffer.objects.get(item__name="brine")
    assert (tank.onhand, tank.producing.name) == (7, "mix")
    assert models.SalesOrder.objects.get().location.name == "hall"
    load(
        plan_xml(
            '<flows><flow action="R"><operation name="mix"/><item name="salt"/></flow></flows>'
        )
    )
    assert models.OperationMaterial.objects.get().item.name == "brine"


def test_two_buffers_of_one_item_stay_apart():
    report = load(
        plan_xml("""<buffers>
        <buffer name="wet" onhand="1"><item name="pot"/></buffer>
        <buffer name="dry" onhand="2"><item name="pot"/></buffer></buffers>""")
    )
    assert [str(buffer) for buffer in models.Buffer.objects.all()] == ["pot", "pot @ dry"]
    assert "at a location of its own name" in warnings(report)


def test_open_orders():
    report = load(
        plan_xml("""<operationplans>
        <operationplan id="1" quantity="5" start="2026-01-05T00:00:00" status="confirmed">
          <operation name="saw"/>
          <loadplans><loadplan><resource name="saw 2"/></loadplan></loadplans>
        </operationplan>
        <operationplan reference="2" quantity="5" end="2026-01-09T00:00:00">
          <operation name="door"/>
        </operationplan>
        <operationplan><reference>1</reference><owner reference="2"/></operationplan>
        <operationplan ordertype="DO" quantity="9" end="2026-01-07T00:00:00" locked="true">
          <item name="door"/><origin name="hall"/><location name="shop"/>
        </operationplan>
        <operationplan ordertype="DLVR" reference="3"/></operationplans>""")
    )
    step = models.ManufacturingOrder.objects.get(reference="1")
    assert (step.resource.name, step.owner.reference, step.owner.status) == (
        "saw 2",
        "2",
        "proposed",
    )
    transfer = models.DistributionOrder.objects.get()
    assert (transfer.destination.name, transfer.status) == ("shop", "confirmed")
    assert "the order type 'DLVR'" in warnings(report)


def test_scripts_are_never_run_and_all_that_is_left_out_is_named(tmp_path):
    witness = tmp_path / "ran"
    report = load(
        plan_xml(f"""<?python open({str(witness)!r}, "w") ?><solvers/>
        <items><item name="gate" xsi:type="item_mto" weight="2">
          <stringproperty name="colour" value="red"/><operation name="ship"/></item></items>
        <demands>
          <demand name="F" xsi:type="demand_forecast"/>
          <demand name="G" xsi:type="demand_group"><members>
            <demand name="G1" quantity="1" due="2026-02-01" batch="b"><item name="gate"/></demand>
          </members></demand></demands>""")
    )
    assert not witness.exists()
    named = (
        "scripts",
        "solvers",
        "weight",
        "colour",
        "operation",
        "forecast",
        "group",
    )
    assert [word for word in named if word not in warnings(report)] == []
    assert models.SalesOrder.objects.get().name == "G1"


def matrix(pattern, syntax=""):
    rule = f'<rule priority="1" fromsetup="{pattern}" duration="PT1H"/>'
    element = f'<setupmatrix name="m" {syntax}><rules>{rule}</rules></setupmatrix>'
    return plan_xml(f"<setupmatrices>{element}</setupmatrices>")


def test_a_matrix_gets_the_syntax_that_its_patterns_show():
    assert "regular expressions (regex), because of '.*red'" in warnings(load(matrix(".*red")))
    assert models.SetupMatrix.objects.get().syntax == "regex"
    load(matrix("*red"))
    assert models.SetupMatrix.objects.get().syntax == "wildcard"
    load(matrix("[a]", 'syntax="wildcard"'))
    assert models.SetupMatrix.objects.get().syntax == "wildcard"
    assert "is not a regular expression" in refusal(matrix("[red"))


@pytest.mark.parametrize("encoding", ["utf-16", "iso-8859-2", "utf-8"])
def test_xml_is_read_in_the_encoding_that_it_declares(encoding):
    declaration = f'<?xml version="1.0" encoding="{encoding}"?>'
    text = f'{declaration}<plan><items><item name="łódź"/></items></plan>'
    load({"model.xml": text.encode(encoding)})
    assert models.Item.objects.get().name == "łódź"


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ("<plan>\n<items></plan>", "row 2: It is not well-formed XML: mismatched tag"),
        ("<html/>", "The root element is <html>, not <plan>"),
        ("<plan><items><item/></items></plan>", "column 'name': A value is required"),
        (
            '<plan><operations><operation name="a" size_minimum="x"/></operations></plan>',
            "column 'size_minimum'",
        ),
        (
            '<plan><operations><operation name="a" xsi:type="operation_x"/></operations></plan>',
            "'x' is not one of",
        ),
    ],
)
def test_bad_xml(text, error):
    assert error in refusal({"model.xml": text})


def test_a_fixture():
    order = {"type": "PO", "reference": "P1", "item_id": "leg", "quantity": "4", "name": "Buy leg"}
    records = [
        {"model": "input.operationplan", "fields": order | {"enddate": "2026-01-09 00:00:00"}},
        {"model": "input.item", "pk": "leg", "fields": {"cost": "2.5", "lft": 1, "volume": 3}},
        {
            "model": "input.operation",
            "fields": {"name": "turn", "item": "leg", "duration": "86400.0"},
        },
        {"model": "common.parameter", "pk": "WIP.consume_material", "fields": {"value": "false"}},
        {"model": "common.userpreference", "fields": {}},
    ]
    report = load({"dump.json": json.dumps(records)})
    assert models.Operation.objects.get(item__cost=2.5).duration == timedelta(days=1)
    purchase = models.PurchaseOrder.objects.get()
    assert (purchase.enddate, purchase.status) == (utc(2026, 1, 9), "proposed")
    assert models.Parameter.stored() == {"wip_consume_material": "false"}
    assert [message.text for message in report.warnings] == [
        "Not modelled, so left out: the table 'userpreference'.",
        "Not modelled, so left out: the item field 'volume'.",
    ]
