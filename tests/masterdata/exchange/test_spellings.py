"""However an office saves a table, the result is the clean file's or a message with the cause."""

from datetime import date, datetime, time, timedelta
from decimal import Decimal

import pytest

from masterdata import models
from tests.masterdata.exchange.helpers import load, refusal, utc, warnings, workbook, zipped

pytestmark = pytest.mark.django_db

CLEAN = "name,item,quantity,due\nA1,Crème,1250.5,2026-03-04\nA2,Crème,8,2026-03-25\n"
ORDERS = [
    ("A1", "Crème", Decimal("1250.5"), utc(2026, 3, 4)),
    ("A2", "Crème", Decimal(8), utc(2026, 3, 25)),
]
VARIANTS = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-le"),
    "cp1252": CLEAN.encode("cp1252"),
    "separate accents": CLEAN.replace("è", "e\N{COMBINING GRAVE ACCENT}"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "stated separator": "sep=|\r\n" + CLEAN.replace(",", "|"),
    "stray spaces": CLEAN.replace(",", " , ").replace("A1", "\N{NO-BREAK SPACE}A1"),
    "headers in capitals": CLEAN.replace(
        "name,item,quantity,due", "#NAME,Item_ID,Quantity (kg),Due Date"
    ),
    "title and empty rows": "Orders, week 10\n\n" + CLEAN.replace("\nA2", "\n,,,\nA2"),
    "totals row": CLEAN + "Total,,1258.5,\n",
    "European": "name;item;quantity;due\nA1;Crème;1.250,5;04.03.2026\nA2;Crème;8;25.03.2026\n",
    "American": 'name,item,quantity,due\nA1,Crème,"1,250.5",3/4/2026\nA2,Crème,8,3/25/2026\n',
    "day first": CLEAN.replace("2026-03-04", "04/03/2026").replace("2026-03-25", "25/03/2026"),
    "serial dates": CLEAN.replace("2026-03-04", "46085").replace("2026-03-25", "46106"),
    "zip": zipped({"week 10/sales order.csv": CLEAN, "__MACOSX/._x.csv": b"\0"}),
}


@pytest.fixture(autouse=True)
def _item():
    models.Item.objects.create(name="Crème")


def orders():
    return list(models.SalesOrder.objects.values_list("name", "item__name", "quantity", "due"))


def order_file(*rows, separator=","):
    lines = [
        ("name", "item", "quantity", "due"),
        *((f"A{n}", "Crème", *r) for n, r in enumerate(rows)),
    ]
    return {"sales order.csv": "\n".join(map(separator.join, lines))}


@pytest.mark.parametrize("variant", VARIANTS)
def test_a_variant_gives_the_clean_result(variant):
    load({"Sales Orders (2).CSV": VARIANTS[variant]})
    assert orders() == ORDERS


def test_pasted_cells_take_the_table_that_is_chosen_or_that_their_headers_show():
    assert "going by its headers" in warnings(load({"pasted": CLEAN.replace(",", "\t")}))
    load({"pasted": "name\nSalt"}, table="item")
    assert orders() == ORDERS
    assert models.Item.objects.filter(name="Salt").exists()


def test_a_date_that_may_be_either_needs_the_option():
    files = order_file(("1", "03/04/2026"))
    assert "row 2, column 'due': '03/04/2026' may be 3 April or 4 March" in refusal(files)
    load(files, date_order="month")
    assert orders()[0][3] == utc(2026, 3, 4)


def test_a_number_that_may_be_either_needs_the_option():
    files = order_file(("1.250", "2026-03-04"), separator=";")
    assert "'1.250' may be 1.250 or 1250" in refusal(files)
    load(files, decimal=",")
    assert orders()[0][2] == 1250


def test_one_clear_cell_decides_for_its_column():
    load(order_file(("1.250", "2026-03-04"), ("0,5", "2026-03-04"), separator=";"))
    assert [order[2] for order in orders()] == [1250, Decimal("0.5")]


def test_a_point_in_a_comma_separated_file_is_decimal_with_a_warning():
    assert "read as the decimal mark" in warnings(load(order_file(("1.250", "2026-03-04"))))
    assert orders()[0][2] == Decimal("1.25")


def test_a_cell_that_breaks_its_columns_convention_is_named():
    rows = [("1,5", "13/01/2026"), ("2,5", "14/01/2026"), ("3.5", "01/15/2026")]
    errors = refusal(order_file(*rows, separator=";"))
    assert "row 4, column 'quantity': '3.5' has a decimal point, unlike the rest" in errors
    assert "row 4, column 'due': '01/15/2026' has the month first, unlike the rest" in errors


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (CLEAN.replace("1250.5", "1250,5"), "row 2: It has 5 cells for 4 headers"),
        (CLEAN.replace("A2", '"A2'), "row 3: The row cannot be read: a quote is opened"),
        (CLEAN.replace("A2", "1.23457E+11"), "row 3, column 'name': A spreadsheet has rounded"),
        (CLEAN.replace("A2", "#REF!"), "spreadsheet error #REF!"),
        (CLEAN.replace("name,", "due,"), "both stand for the column due"),
        (CLEAN.replace("name,", "label,"), "the column 'name' must be there"),
        (CLEAN.encode() + "A3,Crème,1,2026-01-01".encode("cp1252"), "row 4: The byte 0xE8"),
        ("", "The file is empty"),
    ],
)
def test_a_damaged_file_is_refused_with_the_cause(content, cause):
    assert cause in refusal({"sales order.csv": content})


def test_another_code_page_needs_the_option():
    files = {"item.csv": "name\nЛифт\n".encode("cp1251")}
    assert "name its encoding" in refusal(files)
    assert "There is no encoding 'kyrillic'" in refusal(files, encoding="kyrillic")
    load(files, encoding="cp1251")
    assert models.Item.objects.filter(name="Лифт").exists()


def test_a_code_that_lost_its_zeros_finds_its_record():
    report = load({"item.csv": "name\n007\n", "buffer.csv": "item,onhand\n7,3\n"})
    assert models.Buffer.objects.get().item.name == "007"
    assert "'7' was taken to be the item '007'" in warnings(report)


@pytest.mark.parametrize(
    ("header", "options", "seconds"),
    [
        ("duration", {}, 2),
        ("Duration (h)", {}, 7200),
        ("duration", {"duration_unit": "minutes"}, 120),
    ],
)
def test_what_a_bare_number_counts(header, options, seconds):
    report = load({"operation.csv": f"name,{header}\nmix,2\n"}, **options)
    assert models.Operation.objects.get().duration == timedelta(seconds=seconds)
    assert ("read as seconds" in warnings(report)) == (seconds == 2)


def test_a_workbooks_cells_of_every_type():
    book = workbook(
        notes=[["Ask Ada about week 10"]],
        demand=[
            ["Order book"],
            [],
            [None, "Name", "Item", "Quantity", "Due"],
            [None, 4711, 12, 2.5, date(2026, 3, 4)],
        ],
        item=[["name"], [12]],
        Operation=[
            ["name", "duration", "post-op time", "release fence", "hidden", "effective end"],
            ["mix", time(0, 10), timedelta(hours=36), 90, True, datetime(2030, 12, 31)],
        ],
    )
    assert "'notes', which is not the name of a table" in warnings(load({"plant.xlsx": book}))
    assert orders() == [("4711", "12", Decimal("2.5"), utc(2026, 3, 4))]
    mix = models.Operation.objects.get()
    assert [span.total_seconds() for span in (mix.duration, mix.posttime, mix.fence)] == [
        600,
        129600,
        90,
    ]
    assert (mix.hidden, mix.effective_end) == (True, None)


def test_a_workbooks_own_parameter_makes_its_numbers_days():
    book = workbook(
        operation=[["name", "duration", "posttime"], ["mix", 0.010416666666666666, "90"]],
        parameter=[
            ["name", "value"],
            ["excel_duration_in_days", True],
            ["currentdate", "2021/11/29"],
        ],
    )
    load({"plant.xlsx": book})
    mix = models.Operation.objects.get()
    assert (mix.duration, mix.posttime) == (timedelta(minutes=15), timedelta(seconds=90))
    assert models.Parameter.stored()["currentdate"] == "2021-11-29 00:00:00"


def test_error_cells_and_formulas_with_no_value_are_not_taken_for_blanks():
    rows = [["name", "cost"], ["Salt", "#DIV/0!"], ["Sugar", "=1+1"], [date(2026, 1, 2), 1]]
    errors = refusal({"items.xlsx": workbook(Sheet1=rows)})
    assert "items.xlsx [Sheet1], row 2, column 'cost': '#DIV/0!' is not a number" in errors
    assert "row 3, column 'cost': '#NOT CALCULATED!'" in errors
    assert "row 4, column 'name': The spreadsheet has made a date of this name" in errors


def test_a_code_that_is_written_as_a_formula_keeps_its_zeros():
    load({"item.csv": 'name,description\n="007",\'="008"\n'})
    assert models.Item.objects.get(name="007").description == '="008"'


def test_a_web_page_with_a_workbooks_name_is_called_that():
    assert "It is a web page" in refusal({"item.xls": "<html><table></table></html>"})


def test_xml_says_that_it_takes_a_decimal_point():
    plan = '<plan><items><item name="Salt" cost="1.250,5"/></items></plan>'
    assert "has a decimal comma. This format takes a point." in refusal({"plant.xml": plan})
