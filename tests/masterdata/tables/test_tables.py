from django.apps import apps

from masterdata.models import Record
from masterdata.tables import TABLES, table_named
from scripts import document_tables


def test_every_model_is_declared_after_those_that_it_refers_to():
    records = {m for m in apps.get_app_config("masterdata").get_models() if issubclass(m, Record)}
    assert {table.model for table in TABLES} == records
    for position, table in enumerate(TABLES):
        assert set(table.references.values()) <= set(TABLES[: position + 1]), table.name


def test_no_name_or_header_stands_for_two_things():
    for table in TABLES:
        assert {table_named(name) for name in (table.name, table.slug, *table.aliases)} == {table}
        for column in table.columns:
            assert table.column(column) == table.column(table.label(column)) == column


def test_the_manual_is_up_to_date():
    written = document_tables.PAGE.read_text(encoding="utf-8")
    assert written == document_tables.page(), "Run: python -m scripts.document_tables"
