"""What is peculiar to the files of Excel, old and new, and of OpenDocument."""

import io
from datetime import date
from decimal import Decimal

import pytest
import xlwt
from openpyxl import Workbook

from masterdata import models
from tests.masterdata.exchange.helpers import load, refusal, utc, zipped

pytestmark = pytest.mark.django_db

SPACES = " ".join(
    f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
    for name in ("office", "table", "text")
)
CALC = "urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0"
FORMULA = 'table:formula="of:=[.D1]"'
CALC_ERROR = (
    f'{FORMULA} office:value-type="string" office:string-value="" calcext:value-type="error"'
)


def xls(name, *rows):
    book = xlwt.Workbook()
    sheet = book.add_sheet(name)
    for number, row in enumerate(rows):
        for column, value in enumerate(row):
            if str(value).startswith("#"):
                sheet.row(number).set_cell_error(column, value)
            else:
                style = xlwt.easyxf(num_format_str="DD/MM/YY" if isinstance(value, date) else None)
                sheet.write(number, column, value, style)
    stream = io.BytesIO()
    book.save(stream)
    return {"plant.xls": stream.getvalue()}


def cell(text, attributes='office:value-type="string"'):
    paragraph = "" if text is None else f"<text:p>{text}</text:p>"
    return f"<table:table-cell {attributes}>{paragraph}</table:table-cell>"


def cells(row):
    return "".join(each if "<" in each else cell(each) for each in row)


def ods(name, *rows):
    """A row is its cells, or a number of empty rows."""
    body = "".join(
        f'<table:table-row table:number-rows-repeated="{row}">{cell(None, "")}</table:table-row>'
        if isinstance(row, int)
        else f"<table:table-row>{cells(row)}</table:table-row>"
        for row in rows
    )
    parts = {
        "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
        "META-INF/manifest.xml": "<manifest:manifest/>",
        "content.xml": f'<office:document-content {SPACES} xmlns:calcext="{CALC}">'
        f'<table:table table:name="{name}">{body}</table:table></office:document-content>',
    }
    return {"plant.ods": zipped(parts)}


@pytest.mark.parametrize(
    ("save", "quantity", "due"),
    [
        (xls, 1250.5, date(2026, 3, 4)),
        (ods, "1250.5", "2026-03-04"),
        (
            ods,
            cell("1.250,50", f'{FORMULA} office:value-type="float" office:value="1250.5"'),
            cell("04/03/26", 'office:value-type="date" office:date-value="2026-03-04"'),
        ),
    ],
)
def test_numbers_dates_and_accents_are_read(save, quantity, due):
    models.Item.objects.create(name="Crème")
    load(save("sales order", ["name", "item", "quantity", "due"], ["A1", "Crème", quantity, due]))
    stored = models.SalesOrder.objects.values_list("name", "item__name", "quantity", "due")
    assert list(stored) == [("A1", "Crème", Decimal("1250.5"), utc(2026, 3, 4))]


def test_an_error_in_xls_is_not_taken_for_a_blank():
    rows = [["name", "cost", "owner"], ["Salt", "#DIV/0!"], [], ["Sugar", 1, "#REF!"]]
    errors = refusal(xls("item", *rows))
    assert "plant.xls [item], row 2, column 'cost': '#DIV/0!'" in errors
    assert "row 4, column 'owner'" in errors


@pytest.mark.parametrize(
    ("text", "attributes"),
    [
        ("#DIV/0!", CALC_ERROR),
        ("Err:502", CALC_ERROR),
        ("#N/A", f'{FORMULA} office:value-type="float" office:value="0"'),
        (None, FORMULA),
    ],
)
def test_an_error_in_ods_is_not_taken_for_a_blank_or_a_zero(text, attributes):
    gap = cell(None, 'table:number-columns-repeated="2"')
    header = ["name", "category", "subcategory", "cost", "owner"]
    errors = refusal(ods("item", header, 3, ["Salt", gap, *[cell(text, attributes)] * 2]))
    assert f"row 5, column 'cost': '{text or '#NOT CALCULATED!'}'" in errors
    assert "row 5, column 'owner'" in errors


def test_a_formula_in_ods_that_gives_no_text_is_a_blank():
    load(ods("item", ["name", "description"], ["Salt", cell("", FORMULA)]))
    assert models.Item.objects.get().description == ""


def test_a_cell_that_is_merged_down_a_column_holds_for_each_row():
    book, stream = Workbook(), io.BytesIO()
    for row in (["name", "cost"], ["Salt", 2], [], ["Sugar"], ["Water"]):
        book.active.append(row)
    book.active.merge_cells("B2:B4")
    book.save(stream)
    load({"item.xlsx": stream.getvalue()})
    costs = dict(models.Item.objects.values_list("name", "cost"))
    assert costs == {"Salt": 2, "Sugar": 2, "Water": 0}
