from datetime import time, timedelta
from decimal import Decimal

import pytest

from masterdata import models
from masterdata.exchange.importing import import_files
from tests.masterdata.exchange.helpers import load, refusal, stored, utc, warnings
from tests.masterdata.mill_files import FILES, write_mill

pytestmark = pytest.mark.django_db


def edited(name, old, new):
    assert old in FILES[name]
    return FILES | {name: FILES[name].replace(old, new)}


def machine_row(item, machine):
    return models.OperationResource.objects.get(operation__item__name=item, resource__name=machine)


def test_an_item_becomes_a_cycle_with_a_yield_and_times_for_each_machine(tmp_path):
    assert import_files([write_mill(tmp_path)]).saved
    cycle = models.Operation.objects.get(name="cover 200SF mini")
    assert (cycle.type, cycle.runs_per_cycle, cycle.run_time) == ("cycle", 2, timedelta(hours=30.5))
    assert (cycle.setup_time, cycle.crew.name) == (timedelta(hours=4), "Crews")
    wide = machine_row("200SF mini", "2")
    assert wide.yield_per_run == Decimal("66.71875")  # 1.25 kg x 30.5 h x 448 / 256
    assert (wide.load_time, wide.unload_time) == (timedelta(hours=10.5), timedelta(hours=3.5))


def test_two_crews_of_four_work_one_shift_on_six_days():
    load(FILES)
    crews = models.Resource.objects.filter(owner__name="Crews", crew=True)
    assert [(crew.name, crew.headcount) for crew in crews] == [("Group 1", 4), ("Group 2", 4)]
    shift = crews[0].available.buckets.get()
    assert (shift.starttime, shift.endtime, shift.weekdays) == (
        time(8),
        time(16),
        (0, 1, 2, 3, 4, 5),
    )
    assert models.Parameter.stored() == {"time_units_per_day": "24"}


def test_orders_are_named_by_row_and_a_bare_due_date_is_that_days_end():
    load(edited("new_orders.csv", "2026-04-17", "2026-04-17 10:00"))
    orders = {order.name: order for order in models.SalesOrder.objects.all()}
    assert list(orders) == ["N1", "N2", "N3", "R1"]
    assert (orders["N1"].release, orders["N1"].due) == (utc(2026, 3, 2), utc(2026, 3, 28))
    assert orders["N2"].due == utc(2026, 4, 17, 10)
    running = models.RunningProduct.objects.get()
    assert (running.order, running.machine.name, running.crew.name) == (
        orders["R1"],
        "1",
        "Group 1",
    )
    assert (running.phase, running.phase_end, running.runs_left) == (
        "run",
        utc(2026, 3, 2, 21, 30),
        2,
    )


def test_files_that_an_italian_spreadsheet_saved_give_the_same_data():
    load(FILES)
    clean = stored()
    italian = {
        n: t.replace(",", ";").replace(".", ",") for n, t in FILES.items() if n.endswith("csv")
    }
    assert all(not (t.added or t.changed) for t in load(FILES | italian).tables.values())
    assert stored() == clean


def test_a_new_import_replaces_the_orders_and_keeps_the_planners_edits():
    load(FILES)
    models.Resource.objects.filter(name="Crews").update(name="Floor")
    models.Resource.objects.filter(name="Group 1").update(name="Early", headcount=3)
    models.Resource.objects.filter(name="Group 2").delete()
    models.CalendarBucket.objects.update(endtime=time(18))
    models.Operation.objects.update(setup_time=timedelta(hours=1))
    models.Parameter.objects.update(value="96")
    models.SalesOrder.objects.filter(name="N1").update(priority=1)
    item = models.Item.objects.first()
    models.SalesOrder.objects.create(name="rush", item=item, quantity=1, due=utc(2026, 3, 9))
    before = stored()
    load(FILES | {"new_orders.csv": "\n".join(FILES["new_orders.csv"].splitlines()[::3])})
    after = stored()
    assert {table for table in after if after[table] != before[table]} == {"sales order"}
    orders = models.SalesOrder.objects.values_list("name", "item__name", "priority")
    assert set(orders) == {("N1", "300DN", 10), ("R1", "100ZN", 10), ("rush", "100ZN", 10)}


def test_a_folder_without_running_products_has_nothing_running():
    load(FILES)
    load({name: text for name, text in FILES.items() if name != "running_products.csv"})
    assert not models.RunningProduct.objects.exists()
    assert not models.SalesOrder.objects.filter(name="R1").exists()


def test_the_item_list_alone_rescales_the_machines_yields():
    load(FILES)
    header = "codarticolo,descrizione,kg_ora,no_cicli,ore_levata"
    load({"lista_articoli.csv": f'{header}\n100ZN,white,"5,0",3,20'})
    assert machine_row("100ZN", "2").yield_per_run == 175  # 5 kg x 20 h x 448 / 256
    assert models.Item.objects.get(name="100ZN").description == "white"
    assert models.SalesOrder.objects.count() == 4


def test_a_machine_that_leaves_an_items_list_no_longer_makes_it():
    load(FILES)
    load(edited("articoli_macchine.json", "[1, 2]", "[1]"))
    assert not models.OperationResource.objects.filter(
        operation__name="cover 100ZN", resource__name="2"
    )


def test_dirt_gets_warnings():
    files = edited(
        "running_products.csv",
        "2026-03-02 21:30:00,2026-03-13,2,2,0",
        "2026-02-23 21:30,2026-03-13,2,2,2",
    )
    files["lista_articoli.csv"] += "300DN,0.9,4,12.0\n400ZF,1,1,1\n"
    files["articoli_macchine.json"] = files["articoli_macchine.json"].replace("{", '{"OLD": [1], ')
    files["new_orders.csv"] = files["new_orders.csv"].replace("Stock", "NORTH KNITS")
    text = warnings(load(files))
    assert "row 5: The item '300DN' is in row 4 too, with other values; this row wins" in text
    assert "codes that the item list lacks: the code 'OLD'" in text
    assert "No machine can make the item '400ZF'" in text
    assert "The phase end 2026-02-23 is in the past" in text
    assert "running_products.csv: Crews up to 'Group 3' were added" in text
    assert "'NORTH KNITS' becomes a customer of its own" in text
    assert machine_row("300DN", "3").yield_per_run == Decimal("6.75")  # 0.9 kg x 12 h x 160 / 256


@pytest.mark.parametrize(
    ("name", "old", "new", "error"),
    [
        (
            "new_orders.csv",
            "300DN",
            "300DM",
            "row 4, column 'cod_articolo': There is no item '300DM'. Did you mean '300DN'?",
        ),
        ("new_orders.csv", "40.0", "-4", "row 4, column 'quantity': '-4': This must be above 0."),
        ("new_orders.csv", "quantity", "kg", "row 1, column 'quantity': To read it as new_orders"),
        ("lista_articoli.csv", "2.5", "", "row 2, column 'kg_ora': A value is required."),
        ("running_products.csv", ",2,2,0", ",2,4,0", "row 2, column 'tipo operazione attuale'"),
        (
            "running_products.csv",
            "Stock,1,",
            "Stock,9,",
            "column 'macchina': There is no resource '9'",
        ),
        (
            "running_products.csv",
            "Stock,1,",
            "Stock,3,",
            "'3' is not among those that can make '100ZN'",
        ),
        (
            "running_products.csv",
            ",0\n",
            ",0\nStock,1,100ZN,1,2026-03-03,2026-03-13,1,2,0",
            "row 2 already",
        ),
        (
            "articoli_macchine.json",
            "[3]",
            "[4]",
            "The machine '4' of '300DN' is not in macchine_info.json",
        ),
        ("macchine_info.json", '"448"', '"many"', "Entry '2': 'many' is not a number"),
        ("macchine_info.json", "}}", "},}", "row 1: It is not valid JSON"),
    ],
)
def test_bad_input_gets_one_error_with_its_place(name, old, new, error):
    (line,) = refusal(edited(name, old, new)).splitlines()
    assert line.startswith(name)
    assert error in line


def test_a_missing_file_is_named():
    files = {name: text for name, text in FILES.items() if name != "macchine_info.json"}
    assert "cannot be read without macchine_info.json" in refusal(files)
