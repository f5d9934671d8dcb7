import io
from decimal import Decimal

import pytest

from masterdata import models
from masterdata.exchange.exporting import write_skipped
from masterdata.exchange.options import SheetMapping
from tests.masterdata.exchange.helpers import attempt, load, refusal, utc, warnings

pytestmark = pytest.mark.django_db

HISTORY = {
    "ordini.csv": """Cliente,n. ordine,cod articolo,quantità,data di consegna
Rossi,7,100ZN,"2.200,0",04/03/2026
Rossi,7,100ZM,"15,0",31/03/2026
Bianchi,,100ZN,"80,5",
Verdi,9,100ZN,"1,0",30/04/2026
"""
}
COLUMNS = {
    "Cliente": "customer",
    "cod articolo": "item",
    "quantità": "quantity",
    "data di consegna": "due",
}
MAPPED = {"mappings": {"ordini.csv": SheetMapping(table="sales order", columns=COLUMNS)}}


@pytest.fixture(autouse=True)
def _item():
    models.Item.objects.create(name="100ZN")


def test_a_file_with_other_headers_is_refused_with_a_suggestion():
    report = attempt(HISTORY)
    (sheet,) = report.sheets
    assert report.errors[0].option == "table"
    assert (sheet.suggested_table, sheet.suggested_columns) == ("sales order", COLUMNS)


def test_bad_rows_are_errors_unless_the_planner_skips_them():
    assert len(refusal(HISTORY, **MAPPED).splitlines()) == 2
    report = load(HISTORY, skip_bad_rows=True, **MAPPED)
    assert list(
        models.SalesOrder.objects.values_list("name", "customer__name", "quantity", "due")
    ) == [
        ("ordini 2", "Rossi", Decimal(2200), utc(2026, 3, 4)),
        ("ordini 5", "Verdi", Decimal(1), utc(2026, 4, 30)),
    ]
    assert [(row.place.row, row.reason) for row in report.skipped] == [
        (3, "cod articolo: There is no item '100ZM'. Did you mean '100ZN'?"),
        (4, "data di consegna: A value is required."),
    ]
    assert not models.Customer.objects.filter(name="Bianchi").exists()


def test_skipped_rows_can_be_mended_and_imported_with_the_remembered_mapping():
    stream = io.BytesIO()
    write_skipped(stream, load(HISTORY, skip_bad_rows=True, **MAPPED))
    mended = stream.getvalue().replace(b"100ZM,", b"100ZN,").replace(b'5",,', b'5",13/05/2026,')
    assert "with the column mapping of ordini.csv" in warnings(load({"mended.csv": mended}))
    assert models.SalesOrder.objects.count() == 4


def test_orders_without_a_key_replace_those_of_the_files_last_import():
    load(HISTORY, skip_bad_rows=True, **MAPPED)
    shorter = "\n".join(HISTORY["ordini.csv"].splitlines()[::4])
    assert str(load({"ordini.csv": shorter}).tables["sales order"]) == "1 changed, 1 removed"


def test_skipping_a_row_skips_the_rows_that_need_its_record():
    files = {"item.csv": "name,cost\nleg,cheap\ntop,2\n", "buffer.csv": "item\nleg\ntop\n"}
    report = load(files, skip_bad_rows=True)
    assert [str(row.place) for row in report.skipped] == ["buffer.csv, row 2", "item.csv, row 2"]
    assert models.Buffer.objects.get().item.name == "top"


def test_an_ambiguity_is_not_skipped():
    files = {"sales order.csv": "name,item,quantity,due\nS1,100ZN,1,03/04/2026"}
    assert "may be 3 April" in refusal(files, skip_bad_rows=True)


def test_a_mapping_to_a_column_that_does_not_exist():
    assert "has no column 'colour'" in refusal({"item.csv": "name,x\na,b"}, columns={"x": "colour"})
