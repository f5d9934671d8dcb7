from datetime import UTC, datetime, timedelta
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from hypothesis import given
from hypothesis import strategies as st

from masterdata.admin.forms import SpanFormField
from masterdata.models import (
    Calendar,
    Change,
    Item,
    Operation,
    OperationMaterial,
    Revision,
    SalesOrder,
    SetupMatrix,
    SetupRule,
)
from masterdata.tables.display import admin_url, show
from tests.masterdata.office import inputs, new_rows, stop_the_clock, store, submit


def form_of(model, name):
    return admin_url(model, "change", model.objects.get(name=name).pk)


def item(name):
    return Item.objects.get(name=name).pk


@given(st.timedeltas(timedelta(days=-36_500), timedelta(days=36_500)))
def test_a_duration_is_read_as_it_is_shown(duration):
    assert SpanFormField().clean(show(duration)) == duration


@pytest.mark.parametrize(("typed", "minutes"), [("1h 30", 90), ("1,5 hours", 90), ("", 0)])
def test_durations_are_typed_as_people_type_them(planner_client, typed, minutes):
    store(operation=[{"name": "cut", "duration": "5 min"}])
    submit(planner_client, form_of(Operation, "cut"), duration=typed)
    assert Operation.objects.get().duration == timedelta(minutes=minutes)


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ({"duration": "90"}, "Add a unit, such as 90 min"),
        ({"duration": "soon"}, "is not a duration"),
        ({"duration": "-1 h"}, "cannot be negative"),
        ({"sizeminimum": "1e400"}, "finite number"),
        ({"sizeminimum": "NaN"}, "Enter a number"),
        ({"sizeminimum": "9", "sizemaximum": "5"}, "is above the size maximum"),
        ({"effective_start_1": "08:00"}, "Enter a date as well"),
        ({"effective_start_0": "0001-01-01"}, "in the years 1900"),
        ({"type": "cycle"}, "A cycle needs its number of runs"),
    ],
)
def test_a_bad_value_is_refused_with_its_cause(planner_client, typed, cause):
    page = planner_client.post(admin_url(Operation, "add"), {"name": "cut"} | typed)
    assert cause in str(page.context["adminform"].form.errors)


def test_moments_are_on_the_plants_clock_and_quantities_are_exact(planner_client):
    stop_the_clock("Europe/Rome")
    store(item=["A"])
    typed = {"name": "O1", "item": item("A"), "quantity": "157.0625", "due_0": "2026-07-01"}
    submit(planner_client, admin_url(SalesOrder, "add"), typed)
    order = SalesOrder.objects.get()
    assert (order.due, order.quantity) == (
        datetime(2026, 6, 30, 22, tzinfo=UTC),
        Decimal("157.0625"),
    )
    shown = inputs(planner_client.get(form_of(SalesOrder, "O1")))
    assert (shown["due_0"], shown["due_1"], shown["quantity"]) == (
        "2026-07-01",
        "00:00",
        "157.0625",
    )


def test_saving_an_untouched_form_does_not_outdate_the_plan(planner_client):
    store(calendar=["shift"], calendar_bucket=[{"calendar": "shift", "starttime": "08:00"}])
    revision = Revision.current()
    assert submit(planner_client, form_of(Calendar, "shift")).status_code == 302
    assert Revision.current() == revision


def test_a_new_routing_is_saved_with_its_steps_and_materials(planner_client):
    store(item=["table", "plank"])
    typed = {"name": "make", "type": "routing", "item": item("table")}
    typed |= new_rows(
        "members", {"name": "saw", "duration": "2 h"}, {"name": "glue", "priority": 2}
    )
    typed |= new_rows("materials", {"item": item("plank"), "quantity": -4})
    assert submit(planner_client, admin_url(Operation, "add"), typed).status_code == 302
    routing = Operation.objects.get(name="make")
    assert {step.name: step.priority for step in routing.members.all()} == {"saw": 1, "glue": 2}
    assert routing.materials.get().type == "start"
    assert Change.objects.filter(user="planner", action="added").count() == 4


def test_a_fault_in_a_column_that_the_rows_do_not_show_is_reported(planner_client):
    store(operation=[{"name": "make", "type": "routing"}])
    typed = new_rows("members", {"name": "spin", "type": "cycle"})
    page = submit(planner_client, form_of(Operation, "make"), typed)
    assert "A cycle needs its number of runs" in page.text


def test_a_loop_that_takes_two_new_rows_is_refused_and_the_typing_kept(planner_client):
    store(
        item=["A", "B"],
        operation=[
            {"name": "make A", "type": "routing", "item": "A"},
            {"name": "make B", "item": "B"},
            "mix",
        ],
        operation_material=[{"operation": "make B", "item": "A", "quantity": -1}],
    )
    typed = {"item": item("A"), "description": "my notes"}
    typed |= new_rows("materials", {"item": item("B"), "quantity": -1})
    page = submit(planner_client, form_of(Operation, "mix"), typed)
    assert "made from each other in a loop" in page.text
    assert inputs(page)["description"] == "my notes"
    assert (OperationMaterial.objects.count(), Operation.objects.get(name="mix").item) == (1, None)
    assert not Change.objects.filter(user="planner").exists()


def test_two_new_rows_may_not_repeat_each_other(planner_client):
    typed = {"name": "shades"} | new_rows("rules", {"priority": 1}, {"priority": 1})
    page = submit(planner_client, admin_url(SetupMatrix, "add"), typed)
    assert "exists already" in page.text
    assert not SetupMatrix.objects.exists()


def test_two_rules_can_swap_places(planner_client):
    rules = [{"setupmatrix": "shades", "priority": n, "tosetup": to} for n, to in enumerate("AB")]
    store(setup_matrix=["shades"], setup_rule=rules)
    swapped = {"rules-0-priority": 1, "rules-1-priority": 0}
    submit(planner_client, form_of(SetupMatrix, "shades"), swapped)
    assert [rule.tosetup for rule in SetupRule.objects.all()] == ["B", "A"]
    history = admin_url(SetupMatrix, "history", SetupMatrix.objects.get().pk)
    assert planner_client.get(history, follow=True).context["cl"].result_count == 2


def test_a_row_on_a_later_page_can_be_removed(planner_client):
    rules = [{"setupmatrix": "shades", "priority": number} for number in range(52)]
    store(setup_matrix=["shades"], setup_rule=rules)
    url = form_of(SetupMatrix, "shades") + "?rules-page=2"
    assert submit(planner_client, url, {"rules-1-DELETE": "on"}).status_code == 302
    assert list(SetupRule.objects.values_list("priority", flat=True)) == list(range(51))
    history = admin_url(SetupMatrix, "history", SetupMatrix.objects.get().pk)
    (change,) = planner_client.get(history, follow=True).context["cl"].result_list
    assert str(change) == "planner removed shades / 51"


def test_junk_in_the_address_leaves_a_new_form_blank(planner_client):
    shown = inputs(planner_client.get(admin_url(SalesOrder, "add"), {"item": "x", "due": "x"}))
    assert (shown.get("item", ""), shown["due_0"]) == ("", "")


def test_a_viewer_sees_a_form_but_cannot_save_it(viewer_client):
    store(operation=["cut"])
    url = form_of(Operation, "cut")
    page = viewer_client.get(url)
    assert "duration" not in inputs(page)
    assert ("The time that a lot takes" in page.text, "Runs per cycle" in page.text) == (
        True,
        False,
    )
    assert viewer_client.post(url, {"name": "chop"}).status_code == 403


@pytest.mark.parametrize("theirs", [{"duration": "5 min"}, {"materials-0-quantity": "-3"}])
def test_a_form_does_not_overwrite_what_was_saved_since_it_was_opened(planner_client, theirs):
    material = {"operation": "cut", "item": "A", "quantity": -1}
    store(item=["A"], operation=["cut"], operation_material=[material])
    url = form_of(Operation, "cut")
    mine = inputs(planner_client.get(url)) | {"description": "mine"}
    assert submit(planner_client, url, theirs).status_code == 302
    revision = Revision.current()
    refused = planner_client.post(url, mine)
    assert "has been changed since you opened it" in refused.text
    assert inputs(refused)["description"] == "mine"
    assert planner_client.post(url, inputs(refused)).status_code == 200
    assert Revision.current() == revision


def test_a_change_to_another_record_does_not_hold_up_a_form(planner_client):
    store(operation=["cut", "sew"])
    mine = inputs(planner_client.get(form_of(Operation, "cut"))) | {"description": "mine"}
    submit(planner_client, form_of(Operation, "sew"), description="theirs")
    assert planner_client.post(form_of(Operation, "cut"), mine).status_code == 302


@pytest.mark.parametrize("page", ["\N{SUPERSCRIPT TWO}", "00", "9" * 5000], ids=len)
def test_a_mistyped_page_of_parts_is_the_first(planner_client, page):
    store(setup_matrix=["colours"])
    opened = planner_client.get(form_of(SetupMatrix, "colours"), {"rules-page": page})
    assert opened.context["inline_admin_formsets"][0].formset.page.number == 1


def test_a_forms_queries_do_not_grow_with_its_parts(planner_client):
    def queries(*machines):
        uses = [{"operation": "cut", "resource": name} for name in machines]
        store(operation=["cut"], resource=machines, operation_resource=uses)
        with CaptureQueriesContext(connection) as made:
            planner_client.get(form_of(Operation, "cut"))
        return len(made)

    few = queries("saw 1")
    assert queries("saw 2", "saw 3", "saw 4") <= few
