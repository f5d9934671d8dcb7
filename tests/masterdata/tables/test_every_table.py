"""The same checks for every table: its list, its form, its import and its API."""

from collections import defaultdict

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection, models
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils.html import escape

from masterdata.models import Change, OpenOrder, Parameter, Revision
from masterdata.parameters import DEFINITIONS
from masterdata.tables import TABLES
from masterdata.tables.display import admin_url
from tests.masterdata.office import CYCLE, store, submit

pytestmark = pytest.mark.parametrize("table", TABLES, ids=lambda table: table.slug)

AWKWARD = "<i>a/b</i> 'c' \"d\" è"
REFERENCES_NEED = {
    ("operation", "owner"): {"type": "routing"},
    ("suboperation", "operation"): {"type": "routing"},
    ("running product", "operation"): CYCLE,
}


def sample(table, number, into, tag="", *, full=True):
    """Adds a row, and a record of its own for each of its references."""
    row = {}
    for name, column in table.columns.items():
        if target := table.references.get(name):
            if full or name in table.required:
                other = sample(target, number, into, f"{tag} {name}", full=False)
                other |= REFERENCES_NEED.get((table.name, name), {})
                row[name] = other[target.key[0]]
        elif name in table.required:
            row[name] = value_for(column, number, tag)
    if table.model is Parameter:
        row["name"] = list(DEFINITIONS)[number]
    if issubclass(table.model, OpenOrder):
        row["enddate"] = "2026-03-02"
    into[table.name].append(row)
    return row


def value_for(column, number, tag):
    if column.choices:
        return column.choices[0][0]
    if isinstance(column, models.DateField):
        return f"2026-03-{number + 1:02}"
    if isinstance(column, models.DurationField):
        return "1 h"
    return f"{AWKWARD}{tag} {number}" if isinstance(column, models.CharField) else number + 1


def add(table, numbers):
    tables = defaultdict(list)
    for number in numbers:
        sample(table, number, tables)["source"] = f"sample {number}"
    store(**tables)
    return table.model.objects.get(source=f"sample {numbers[0]}")


def queries(client, url):
    with CaptureQueriesContext(connection) as captured:
        assert client.get(url).status_code == 200
    return len(captured)


def values(table):
    return list(table.model.objects.order_by("id").values())


def test_no_list_takes_more_queries_for_more_rows(table, viewer_client):
    page, route = admin_url(table.model), f"/api/{table.slug}/"
    urls = (page, route, f"{page}export.csv")
    add(table, [0])
    few = [queries(viewer_client, url) for url in urls]
    add(table, range(1, 5))
    assert [queries(viewer_client, url) for url in urls] == few


def test_the_list_finds_a_row_and_shows_its_name_as_text(table, planner_client):
    record = add(table, [0, 1])
    name = str(getattr(record, table.key[0]))
    page = planner_client.get(admin_url(table.model), {"q": name.rsplit(maxsplit=1)[-1], "o": "1"})
    assert record in page.context["cl"].result_list
    assert escape(name) in page.text
    assert "<i>" not in page.text
    assert f"{reverse('import')}?table={table.slug}" in page.text


def test_the_form_saves_and_logs_only_what_was_changed(table, planner_client):
    record = add(table, [0])
    before, revision = values(table), Revision.current()
    saved = submit(planner_client, admin_url(table.model, "change", record.pk), source="typed")
    assert saved.status_code == 302
    assert values(table) == [r | {"source": "typed"} if r["id"] == record.pk else r for r in before]
    change = Change.objects.get(user="planner")
    assert (change.record_id, change.details) == (record.pk, {"source": ["sample 0", "typed"]})
    assert Revision.current() > revision


def test_an_empty_form_is_refused(table, planner_client):
    page = planner_client.post(admin_url(table.model, "add"))
    assert set(page.context["adminform"].form.errors) == set(table.required)


def test_the_exported_list_imports_again(table, api):
    add(table, [0])
    exported = api.get(f"/api/{table.slug}/export/csv/").content
    upload = SimpleUploadedFile(f"{table.slug}.csv", exported.replace(b"sample 0", b"mended"))
    before = values(table)
    answer = api.post("/api/imports/", {"files": upload}, format="multipart").json()
    assert answer["status"] == "imported", answer
    assert values(table) == [r | {"source": "mended"} if r["source"] else r for r in before]


def test_the_api_takes_back_what_it_gives(table, api):
    record = add(table, [0])
    route = f"/api/{table.slug}/"
    row = api.get(f"{route}{record.pk}/").json()
    assert row in api.get(route, {table.key[0]: row[table.key[0]]}).json()["results"]
    assert api.put(f"{route}{record.pk}/", row).json() == row
    tallies = api.post(f"{route}bulk/", [row]).json()["tables"]
    assert tallies == {table.name: {"added": 0, "changed": 0, "removed": 0, "unchanged": 1}}
    assert api.post(route, row).status_code == 400
    assert api.delete(f"{route}{record.pk}/").status_code == 204
    assert api.post(route, row).json() | {"id": record.pk} == row
