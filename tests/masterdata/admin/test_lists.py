from datetime import timedelta

import pytest
from django.urls import reverse

from masterdata.models import Change, Item, Operation, OperationResource, Resource, SalesOrder
from masterdata.tables import TABLES
from masterdata.tables.display import admin_url
from tests.masterdata.office import stop_the_clock, store


@pytest.fixture
def orders(db):
    stop_the_clock("Europe/Rome")
    dues = {"O1": "2026-03-02 00:30", "O2": "2026-03-02 23:30", "O3": "2026-03-03 00:30"}
    rows = [{"name": name, "item": "A", "quantity": 5, "due": due} for name, due in dues.items()]
    store(item=["A"], sales_order=rows)


def act(client, action, records, query="", **values):
    chosen = {"action": action, "_selected_action": [each.pk for each in records]}
    return client.post(admin_url(type(records[0])) + query, chosen | values, follow=True)


def test_the_index_links_every_table(viewer_client):
    page = viewer_client.get(reverse("admin:index")).text
    assert [t.name for t in TABLES if admin_url(t.model) not in page] == ["parameter"]
    assert reverse("parameters") in page


def test_a_date_filter_takes_whole_days_and_the_export_follows_it(viewer_client, orders):
    day = {"due_from": "2026-03-02", "due_to": "2026-03-02"}
    listed = viewer_client.get(admin_url(SalesOrder), day).context["cl"].result_list
    assert [order.name for order in listed] == ["O1", "O2"]
    lines = viewer_client.get(admin_url(SalesOrder, "export", "csv"), day).text.splitlines()
    assert [line[:2] for line in lines[1:]] == ["O1", "O2"]


@pytest.mark.parametrize("query", ["due_from=soon", "item__id__exact=A", "colour=red"])
def test_a_bad_filter_exports_nothing(viewer_client, orders, query):
    assert viewer_client.get(f"{admin_url(SalesOrder)}?{query}").status_code == 302
    assert viewer_client.get(f"{admin_url(SalesOrder, 'export', 'csv')}?{query}").status_code == 400


def test_a_column_is_set_on_every_row_that_passes_the_filter(planner_client, orders):
    first = SalesOrder.objects.all()[:1]
    values = {"select_across": "1", "column": "status", "status": "closed", "quantity": "junk"}
    act(planner_client, "set_column", first, "?due_to=2026-03-02", **values)
    assert [order.status for order in SalesOrder.objects.all()] == ["closed", "closed", "open"]
    logged = [change.details for change in Change.objects.filter(user="planner")]
    assert logged == [{"status": ["open", "closed"]}] * 2


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"column": "sizeminimum", "sizeminimum": "7"}, "b: The size minimum 7 is above"),
        ({"column": "duration", "duration": "-1 h"}, "cannot be negative"),
        ({"column": "name", "name": "x"}, "Select a valid choice"),
    ],
)
def test_a_value_that_one_row_refuses_changes_none(planner_client, values, cause):
    store(operation=["a", {"name": "b", "sizemaximum": 5}])
    before = list(Operation.objects.values())
    assert cause in act(planner_client, "set_column", Operation.objects.all(), **values).text
    assert list(Operation.objects.values()) == before


def test_setting_the_owner_cannot_close_a_loop(planner_client):
    store(resource=["hall", {"name": "saw", "owner": "hall"}])
    hall, saw = Resource.objects.all()
    assert (
        "form a loop"
        in act(planner_client, "set_column", [hall], column="owner", owner=saw.pk).text
    )
    assert Resource.objects.get(name="hall").owner is None


def test_a_copy_has_steps_of_its_own_that_wait_for_each_other(planner_client):
    steps = [{"name": name, "owner": "make", "duration": "1 h"} for name in ("saw", "glue")]
    store(
        resource=["bench"],
        operation=[{"name": "make", "type": "routing"}, *steps, "make (copy)"],
        operation_resource=[{"operation": "glue", "resource": "bench"}],
        operation_dependency=[{"operation": "glue", "blockedby": "saw"}],
    )
    act(planner_client, "copy_operations", Operation.objects.filter(name__in=("make", "saw")))
    glue, saw = Operation.objects.get(name="make (copy 2)").members.all()
    assert (glue.name, saw.name, saw.duration) == ("glue (copy)", "saw (copy)", timedelta(hours=1))
    assert glue.dependencies.get().blockedby == saw
    assert [str(load) for load in OperationResource.objects.all()] == [
        "glue / bench",
        "glue (copy) / bench",
    ]
    assert Operation.objects.count() == 7


def test_removing_logs_what_went_with_the_record(planner_client):
    store(item=["A"], buffer=[{"item": "A", "onhand": 3}])
    act(planner_client, "delete_selected", Item.objects.all(), post="yes")
    logged = {(change.table, change.subject) for change in Change.objects.filter(action="removed")}
    assert logged == {("item", "A"), ("buffer", "1 that belonged to A")}


def test_an_item_that_is_ordered_is_kept(planner_client, orders):
    assert "O1" in act(planner_client, "delete_selected", Item.objects.all(), post="yes").text
    assert Item.objects.exists()


def test_the_history_shows_one_records_changes_and_the_log_shows_imports(api, orders):
    first, second = SalesOrder.objects.all()[:2]
    for order, quantity in ((first, 6), (second, 7)):
        api.patch(f"/api/sales-orders/{order.pk}/", {"quantity": quantity})
    history = api.get(admin_url(SalesOrder, "history", first.pk), follow=True).text
    assert "5 → 6" in history
    assert "5 → 7" not in history
    assert "<b>sales order</b>: 3 added" in api.get(admin_url(Change)).text
    assert api.post(admin_url(Change, "delete", Change.objects.first().pk)).status_code == 403


@pytest.mark.parametrize("lookup", ["item__id__exact", "id__in"])
def test_an_id_too_long_for_the_database_is_no_crash(viewer_client, orders, lookup):
    query = {lookup: "9" * 30}
    assert viewer_client.get(admin_url(SalesOrder), query, follow=True).status_code == 200
    assert "O1" not in viewer_client.get(admin_url(SalesOrder, "export", "csv"), query).text
