"""Past a limit comes a refusal that names the file and the limit."""

import io
import json
import zipfile

import pytest
from openpyxl import Workbook

from masterdata.exchange import limits
from tests.masterdata.exchange.helpers import plan_xml, refusal, zipped

pytestmark = pytest.mark.django_db

ITEMS = "name,cost\n" + "".join(f"item {number},1\n" for number in range(20))


@pytest.mark.parametrize(
    ("limit", "value", "files", "error"),
    [
        ("FILE_BYTES", 100, {"item.csv": ITEMS}, "item.csv: The file is larger than the limit"),
        ("UNPACKED_BYTES", 5000, {"a.zip": zipped({"item.csv": " " * 9000})}, "a.zip: Unpacked"),
        ("FILES", 1, {"a.zip": zipped({"a.csv": "", "b.csv": ""})}, "The limit is 1 files"),
        ("ROWS", 19, {"item.csv": ITEMS}, "item.csv: There are more rows than the limit of 19"),
        (
            "ROWS",
            39,
            {"item.csv": ITEMS, "items.csv": ITEMS},
            "items.csv: The import has more rows",
        ),
        ("COLUMNS", 1, {"item.csv": ITEMS}, "more columns than the limit of 1"),
        ("CELLS", 30, {"item.csv": ITEMS}, "more cells than the limit of 30"),
        ("XML_ELEMENTS", 5, plan_xml("<items/>" * 5), "model.xml: There are more elements"),
        ("XML_ATTRIBUTES", 1, plan_xml('<a b="" c=""/>'), "more attributes than the limit of 1"),
        ("JSON_VALUES", 5, {"a.json": json.dumps([1] * 9)}, "a.json: It has more values"),
    ],
)
def test_sizes(monkeypatch, limit, value, files, error):
    monkeypatch.setattr(limits, limit, value)
    assert error in refusal(files)


def test_a_zip_that_understates_its_size_is_not_unpacked():
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("item.csv", " " * 10**6)
        archive.getinfo("item.csv").file_size = 10
    assert "a.zip: The file is damaged" in refusal({"a.zip": stream.getvalue()})


def test_a_zip_in_a_zip():
    assert "zip inside a zip" in refusal({"a.zip": zipped({"b.zip": zipped({"item.csv": ITEMS})})})


def test_a_small_workbook_that_spans_billions_of_cells():
    book = Workbook()
    book.active["A1"] = book.active["XFD1048576"] = "name"
    book.save(stream := io.BytesIO())
    assert "item.xlsx: Its sheets span more cells" in refusal({"item.xlsx": stream.getvalue()})


def test_a_damaged_workbook():
    damaged = zipped({"[Content_Types].xml": "<a/>"})
    assert "item.xlsx: The workbook is damaged" in refusal({"item.xlsx": damaged})


@pytest.mark.parametrize("entity", ['"&b;&b;&b;"', 'SYSTEM "item.csv"'])
def test_xml_entities(entity):
    text = f'<!DOCTYPE plan [<!ENTITY a {entity}>]><plan><items><item name="&a;"/></items></plan>'
    assert "declares XML entities" in refusal({"model.xml": text})


def test_deep_nesting():
    assert "limit of 200" in refusal(plan_xml("<a>" * 300 + "</a>" * 300))
    assert "nested beyond the limit" in refusal({"a.json": "[" * 100_000})
    routings = "".join(f"r{n},routing\n" for n in range(60))
    links = "".join(f"r{n},r{n + 1}\n" for n in range(59))
    files = {
        "operation.csv": "name,type\n" + routings,
        "suboperation.csv": "operation,suboperation\n" + links,
    }
    assert "beyond the limit of 50 levels" in refusal(files)


@pytest.mark.parametrize("number", ["NaN", "Infinity", "-Infinity", "1e999", "1e12"])
@pytest.mark.parametrize("column", ["cost", "sizeminimum", "priority", "duration", "effective_end"])
def test_numbers_that_are_not_finite(number, column):
    for files in (
        {"operation.csv": f"name,{column}\nmix,{number}"},
        {"a.json": f'{{"operation": [{{"name": "mix", "{column}": {number}}}]}}'},
    ):
        assert f"column '{column}'" in refusal(files)


def test_a_long_pattern():
    files = {
        "setup matrix.csv": "name\nm",
        "setup rule.csv": f"matrix,priority,from\nm,1,{'a?' * 151}",
    }
    assert "at most 300 characters" in refusal(files)
