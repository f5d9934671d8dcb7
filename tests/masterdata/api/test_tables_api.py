import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from masterdata.models import Change, Item, Operation, Revision, SalesOrder
from masterdata.tables.display import admin_url
from tests.masterdata.office import stop_the_clock, store


@pytest.fixture
def orders(db):
    rows = [
        ("O1", "A/1", 5, "2026-03-04"),
        ("O2", "B", 2.5, "2026-03-02"),
        ("O3", "B", 9, "2026-03-03"),
    ]
    columns = ("name", "item", "quantity", "due")
    store(item=["A/1", "B"], sales_order=[dict(zip(columns, row, strict=True)) for row in rows])


@pytest.mark.parametrize(
    ("query", "names"),
    [
        ("item=A%2F1", ["O1"]),
        ("quantity__gte=5&ordering=-quantity", ["O3", "O1"]),
        ("due__lte=2026-03-03", ["O2", "O3"]),
        ("customer__isnull=false", []),
        ("search=a/", ["O1"]),
        ("ordering=item,-due&page_size=2&page=2", ["O2"]),
    ],
)
def test_filters(api, orders, query, names):
    rows = api.get(f"/api/sales-orders/?{query}").json()["results"]
    assert [row["name"] for row in rows] == names


@pytest.mark.parametrize(
    "query", ["itme=B", "due=soon", "due=0001-01-01T00:00%2B14:00", "ordering=x"]
)
def test_a_bad_filter_is_named(api, query):
    answer = api.get(f"/api/sales-orders/?{query}")
    assert (answer.status_code, list(answer.json())) == (400, [query.partition("=")[0]])


def test_values_come_back_in_their_stored_form(api):
    stop_the_clock("Europe/Rome")
    store(item=["A"])
    sent = {"name": " O1 ", "item": "A", "quantity": 0.1 + 0.2, "due": "2026-07-01T08:00"}
    row = api.post("/api/sales-orders/", sent | {"maxlateness": 5400}).json()
    assert [row[name] for name in ("name", "quantity", "due", "maxlateness")] == [
        "O1",
        0.3,
        "2026-07-01T08:00:00+02:00",
        "01:30:00",
    ]


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"sizeminimum": 9, "sizemaximum": 5}, "The size minimum 9 is above the size maximum 5."),
        ({"duration": "-1 h"}, "This cannot be negative."),
        ({"type": "cycle", "runs_per_cycle": 2}, "A cycle needs a run time."),
        ({"cost": 1e13}, "Enter a finite number below the limit of 1,000,000,000,000."),
    ],
)
def test_api_import_and_form_refuse_in_the_same_words(api, planner_client, values, cause):
    row = {"name": "cut"} | values
    assert [cause] in api.post("/api/operations/", row).json().values()
    assert cause in api.post("/api/operations/bulk/", [row]).json()["errors"][0]["message"]
    assert cause in planner_client.post(admin_url(Operation, "add"), row).text
    assert not Operation.objects.exists()


def test_a_loop_is_refused(api):
    store(item=["A"], operation=[{"name": "make", "item": "A"}])
    answer = api.post(
        "/api/operation-materials/", {"operation": "make", "item": "A", "quantity": -1}
    )
    assert answer.json() == {
        "non_field_errors": ["The items are made from each other in a loop: A > A"]
    }


@pytest.mark.parametrize(
    "column", ["name", "item", "quantity", "due", "status", "priority", "maxlateness"]
)
def test_junk_in_any_column_is_a_clear_refusal(api, orders, column):
    url = f"/api/sales-orders/{SalesOrder.objects.first().pk}/"
    junk = [[], {"a": 1}, "a\0b", "\ud800", "9" * 5000, True]
    if column != "name":
        junk += ["NaN", "1e999999", 10**400, "0001-01-01T00:00:00+14:00"]
    for value in junk:
        answer = api.patch(url, json.dumps({column: value}), content_type="application/json")
        assert answer.status_code == 400, value


@pytest.mark.parametrize(
    "body", ["[" * 100_000, "{", "null", "3", "[3]", '[{"\\ud800": 1}]', '{"x": 1}']
)
@pytest.mark.parametrize("route", ["/api/items/", "/api/items/bulk/"])
def test_a_malformed_body_is_refused(api, route, body):
    assert api.post(route, body, content_type="application/json").status_code == 400


def test_a_posted_form_cannot_switch_off_what_it_does_not_mention(api):
    assert api.post("/api/resources/", {"name": "saw"}, format="multipart").status_code == 415


def test_a_record_in_use_is_kept_and_its_users_named(api, orders):
    answer = api.delete(f"/api/items/{Item.objects.get(name='A/1').pk}/")
    assert answer.status_code == 409
    assert answer.json()["detail"] == "'A/1' is still used by the sales order 'O1'."
    assert not Change.objects.filter(action="removed").exists()


def test_a_bulk_write_is_all_or_nothing(api, orders):
    rows = [{"name": "O1", "quantity": 6}, {"name": "O2", "action": "R"}]
    revision = Revision.current()
    refused = api.post("/api/sales-orders/bulk/", [*rows, {"name": "O3", "item": "C"}])
    assert refused.status_code == 400
    assert [(e["row"], e["column"]) for e in refused.json()["errors"]] == [(3, "item")]
    assert not api.post("/api/sales-orders/bulk/?dry_run=true", rows).json()["saved"]
    assert Revision.current() == revision
    assert api.post("/api/sales-orders/bulk/", rows).json()["saved"]
    assert dict(SalesOrder.objects.values_list("name", "quantity")) == {"O1": 6, "O3": 9}
    assert Change.objects.first().user == "planner"


def test_an_import_is_previewed_with_a_mapping_and_then_confirmed(api):
    upload = {
        "files": SimpleUploadedFile("list.csv", b"code;worth\nA;1,5\nB;much\n"),
        "table": "items",
        "columns": '{"code": "name", "worth": "cost"}',
        "skip_bad_rows": "true",
        "dry_run": "true",
    }
    job = api.post("/api/imports/", upload, format="multipart").json()
    assert (job["status"], job["report"]["skipped_count"], Item.objects.count()) == ("ready", 1, 0)
    url = f"/api/imports/{job['id']}/"
    assert api.post(f"{url}confirm/").json()["status"] == "imported"
    assert list(Item.objects.values_list("name", "cost")) == [("A", 1.5)]
    assert api.post(f"{url}confirm/").status_code == 409
    assert api.get(f"{url}skipped/").text.splitlines()[1].startswith("B,much,")


@pytest.mark.parametrize("extension", ["xlsx", "zip", "xml"])
def test_an_export_imports_again_with_no_change(api, orders, extension):
    upload = SimpleUploadedFile(f"all.{extension}", api.get(f"/api/export/{extension}/").content)
    tables = api.post("/api/imports/", {"files": upload}, format="multipart").json()["report"][
        "tables"
    ]
    assert tables["sales order"] == {"added": 0, "changed": 0, "removed": 0, "unchanged": 3}
