"""The lot-sizing pages."""

import pytest
from pytest_django.asserts import assertContains, assertNotContains, assertRedirects

from masterdata import models as tables
from scheduling import runs
from scheduling.models import Run
from tests.scheduling.lotsizing import bakehouse

pytestmark = pytest.mark.django_db(transaction=True)

FORM = {"lot_rule": "start", "lot_pattern": "false", "lot_days": "7", "time_limit": "30"}


def test_with_no_lines_the_page_says_what_to_enter(planner_client):
    assertContains(planner_client.get("/lots/"), "There are no lines yet")


def test_the_form_queues_a_run_of_all_rules_that_leads_to_them_side_by_side(planner_client):
    bakehouse.load()
    response = planner_client.post("/lots/new/", FORM | {"lot_rule": "all"})
    assertRedirects(response, f"/runs/{Run.objects.get().pk}/")
    runs.execute(Run.objects.get().pk)
    page = planner_client.get(Run.objects.get().result["url"])
    assert [column["stored"].cost for column in page.context["columns"]] == [560, 530, 560, 560]
    assertContains(page, "Physical changeovers")


def test_a_bad_value_is_refused_beside_its_field(planner_client):
    bakehouse.load()
    page = planner_client.post("/lots/new/", FORM | {"lot_days": "0"})
    assertContains(page, "Enter a whole number from 1 to 1,100.")
    assert not Run.objects.exists()


def test_the_plan_warns_of_hidden_changeovers_and_shows_shortages(viewer_client):
    bakehouse.load()
    tables.Item.objects.filter(name="rye").update(name="<b>rye</b>")
    tables.SalesOrder.objects.update(quantity=400)
    tables.SalesOrder.objects.filter(name="rye 0").update(quantity=550)
    stored = bakehouse.sized(parameters={"lot_days": "30"}).lot_plans.get()
    page = viewer_client.get(f"/lots/{stored.pk}/")
    # Both start on Monday, which leaves Tuesday 580 of its 800 units and no time to switch.
    assertContains(page, "1 day would not fit")
    assert page.context["figures"]["short"] == 220
    assertNotContains(page, "<b>rye</b>")
    assertNotContains(page, "Schedule these lots")
    later = viewer_client.get(f"/lots/{stored.pk}/", {"page": 2})
    assert [column.day.day for column in later.context["grid"][0]["columns"]] == [2, 3]


def test_scheduling_needs_a_date_with_lots(planner_client):
    bakehouse.load()
    address = f"/lots/{bakehouse.sized().lot_plans.get().pk}/schedule/"
    assertContains(planner_client.post(address, {"until": "soon"}, follow=True), "as a date")
    assertContains(planner_client.post(address, {"until": "2020-01-01"}, follow=True), "no lots")
    assert not tables.ManufacturingOrder.objects.exists()
