import csv
import io
import json
from datetime import datetime

import openpyxl
import pytest

from scheduling.plans import planfile
from tests.scheduling.engine.builder import Shop

FORMULA = '=SUM(1;2) "<b>\x07'


def rendered(extension, timezone="UTC", order="O1"):
    shop = Shop(timezone=timezone)
    shop.operation("cut", item="plank", duration=2, on=shop.resource("saw"), uses={"log": 1})
    shop.supplier("log", lead_time=3, supplier="forest")
    shop.order(order, "plank", 1.25, due=5)
    solved = shop.solve()
    return planfile.render(solved.problem, solved.plan, extension)


def test_json_has_tasks_deliveries_and_proposals():
    file = json.loads(rendered("json"))
    cut = next(task for task in file["tasks"] if task["operation"] == "cut")
    assert (file["format"], file["summary"]["makespan_hours"]) == (1, 5)
    assert cut.items() >= {
        ("kind", "process"),
        ("resource", "saw"),
        ("operator", None),
        ("start", "2026-01-05T03:00:00"),
        ("end", "2026-01-05T05:00:00"),
        ("quantity", 1.25),
    }
    assert cut["orders"] == ["O1"]
    assert [(d["order"], d["quantity"], d["date"]) for d in file["deliveries"]] == [
        ("O1", 1.25, "2026-01-05T05:00:00")
    ]
    assert [(p["kind"], p["item"], p["supplier"]) for p in file["proposals"]] == [
        ("purchase", "log", "forest")
    ]


def test_outside_utc_times_carry_their_offset():
    assert json.loads(rendered("json", "Europe/Rome"))["now"] == "2026-01-05T01:00:00+01:00"


@pytest.mark.parametrize(("name", "cell"), [(FORMULA, f"'{FORMULA}"), ("Müller", "Müller")])
def test_csv_keeps_names_as_text(name, cell):
    rows = csv.DictReader(io.StringIO(rendered("csv", order=name).decode("utf-8-sig")))
    assert {row["orders"] for row in rows} == {cell}


def test_a_workbook_has_real_dates_and_numbers_and_no_formulas():
    workbook = openpyxl.load_workbook(io.BytesIO(rendered("xlsx", "Europe/Rome", FORMULA)))
    order, quantity, date = workbook["Deliveries"][2][:3]
    assert (order.data_type, order.value[:14]) == ("s", FORMULA[:14])
    assert (quantity.value, date.value) == (1.25, datetime(2026, 1, 5, 6))
