import csv
import io
import os

import pytest
from django.db import transaction
from openpyxl import load_workbook

from masterdata import models
from masterdata.exchange.exporting import export, template
from masterdata.tables import TABLES, table_of
from tests.masterdata.exchange import random_records
from tests.masterdata.exchange.helpers import load, stored

pytestmark = pytest.mark.django_db

FORMULAS = ["=1+1", "+1+1", "-1+1", "@SUM(A1)"]


def exported(file_format, querysets=None):
    stream = io.BytesIO()
    export(stream, file_format, querysets)
    return stream.getvalue()


@pytest.mark.parametrize("seed", range(int(os.environ.get("PLANLOOM_FUZZ_EXAMPLES", "40")) // 20))
def test_export_then_import_is_the_identity(seed):
    with transaction.atomic():
        random_records.fill(seed)
        original = stored()
        files = {f"plant.{kind}": exported(kind) for kind in ("xlsx", "zip", "xml")}
        for name, data in files.items():
            tallies = load({name: data}).tables.values()
            assert [tally.examples for tally in tallies if tally.examples] == [], name
        transaction.set_rollback(True)
    assert len(original) >= len(TABLES) - 2
    for name, data in files.items():
        with transaction.atomic():
            report = load({name: data})
            assert stored() == original, name
            assert report.omissions == []
            transaction.set_rollback(True)


def test_text_that_looks_like_a_formula_stays_text():
    items = models.Item.objects.all()
    items.bulk_create(models.Item(name=name) for name in FORMULAS)
    rows = list(csv.reader(io.StringIO(exported("csv", [items]).decode("utf-8-sig"))))
    assert [row[0] for row in rows[1:]] == [f"'{name}" for name in FORMULAS]
    cells = load_workbook(io.BytesIO(exported("xlsx", [items])))["item"]["A"][1:]
    assert [(cell.value, cell.data_type) for cell in cells] == [(name, "s") for name in FORMULAS]


def test_operations_are_exported_with_their_level_and_cluster():
    load(
        {
            "item.csv": "name\ntable\nleg\njam",
            "operation.csv": "name,item\nbuild,table\nturn,leg\nboil,jam",
            "flows.csv": "operation,item,quantity\nbuild,leg,-4",
        }
    )
    text = exported("csv", [models.Operation.objects.all()]).decode("utf-8-sig")
    rows = {row["name"]: row for row in csv.DictReader(io.StringIO(text))}
    assert [rows[name]["level"] for name in ("build", "turn")] == ["0", "1"]
    assert rows["build"]["cluster"] == rows["turn"]["cluster"] != rows["boil"]["cluster"]


def test_a_template_explains_its_columns_and_imports_once_it_is_filled_in():
    stream = io.BytesIO()
    template(stream, table_of(models.Item), "xlsx")
    book = load_workbook(stream)
    assert book["item"]["A1"].comment.text.startswith("Required.")
    book["item"].append(["leg"])
    book.save(filled := io.BytesIO())
    load({"template.xlsx": filled.getvalue()})
    assert models.Item.objects.get().name == "leg"
